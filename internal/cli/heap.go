package cli

import (
	"os"
	"runtime"
)

// heapFloor is how far the heap may grow between collections, however little is live.
const heapFloor = 64 << 20

// raiseHeapFloor holds until release is called. The analysis makes much garbage
// over a small live heap, which by default is collected hundreds of times. The
// ballast counts as live, but is never touched and so takes no memory itself.
func raiseHeapFloor() (release func()) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	ballast := make([]byte, heapFloor)
	return func() { runtime.KeepAlive(ballast) }
}
