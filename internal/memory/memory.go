// Package memory ends work with an error shortly before the process would run out of memory, which
// the Go runtime answers with a stack trace and the kernel by killing it.
package memory

import (
	"context"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"time"
)

const (
	pollPeriod = 5 * time.Millisecond
	lastWords  = time.Second // for canceled work to report what it has
)

// Guard runs work and returns its error. If memory runs short it cancels work's context, and
// returns an error that says so, if need be while work still runs: the process should then exit.
// It knows the limits of Linux only.
func Guard(ctx context.Context, work func(context.Context) error) error {
	limit := available(os.DirFS("/"))
	if limit == math.MaxInt64 {
		return work(ctx)
	}
	return guard(ctx, limit, work)
}

func guard(ctx context.Context, limit int64, work func(context.Context) error) error {
	// The collector does all it can first, so that garbage is no reason to give up.
	previous := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(previous, limit/10*7))
	defer debug.SetMemoryLimit(previous)

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	if ended, err := await(done, limit/10*8, nil); ended {
		return err
	}
	cancel()
	_, _ = await(done, limit, time.After(lastWords)) // whatever work returns, the cause is the memory
	return fmt.Errorf("out of memory: the input needs more than the %d MiB that can be used here", limit>>20)
}

// await waits for work to end, unless memory passes a limit or the deadline comes first.
func await(done <-chan error, limit int64, deadline <-chan time.Time) (ended bool, err error) {
	poll := time.NewTicker(pollPeriod)
	defer poll.Stop()
	for {
		select {
		case err := <-done:
			return true, err
		case <-deadline:
			return false, nil
		case <-poll.C:
			if inUse() > limit {
				return false, nil
			}
		}
	}
}

func inUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// available returns how many bytes the process can safely use, or math.MaxInt64 if nothing says.
func available(root fs.FS) int64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // a missing file sets no limit
		return string(text)
	}
	least := int64(math.MaxInt64)
	if kib, ok := number(read("proc/meminfo"), "MemTotal:"); ok {
		least = kib << 10
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		if group, unified := strings.CutPrefix(strings.TrimSpace(line), "0::"); unified {
			if bytes, ok := number(read(path.Join("sys/fs/cgroup", group, "memory.max")), ""); ok {
				least = min(least, bytes)
			}
		}
	}
	// Of an address space, much is reserved from the start, and a growing array leaves holes behind.
	limits := read("proc/self/limits")
	for _, space := range [...][2]string{{"Max address space", "VmSize:"}, {"Max data size", "VmData:"}} {
		if bytes, ok := number(limits, space[0]); ok {
			kib, _ := number(read("proc/self/status"), space[1])
			least = min(least, max((bytes-kib<<10)/5*3, leastHeap))
		}
	}
	return least
}

// leastHeap is a part of what the runtime has reserved by the time a program starts.
const leastHeap = 32 << 20

// number returns the number that follows a label in a text.
func number(text, label string) (int64, bool) {
	_, rest, _ := strings.Cut(text, label)
	for field := range strings.FieldsSeq(rest) {
		n, err := strconv.ParseInt(field, 10, 64)
		return n, err == nil
	}
	return 0, false
}
