package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// heapFloor is how far the heap may grow between collections, however little is live.
const heapFloor = 64 << 20

// raiseHeapFloor holds until release is called. The analysis makes much garbage
// over a small live heap, which by default is collected hundreds of times. The
// ballast counts as live, but is never touched and so takes no memory itself. It
// does count against a limit on memory, so it is left out where that is tight.
func raiseHeapFloor() (release func()) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" || debug.SetMemoryLimit(-1) < 8*heapFloor {
		return func() {}
	}
	ballast := make([]byte, heapFloor)
	return func() { runtime.KeepAlive(ballast) }
}
