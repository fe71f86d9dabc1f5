// Package memlimit ends work with an error shortly before the process would run out of memory, which
// the Go runtime answers with a stack trace and the kernel by killing it.
package memlimit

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

	// The collector does all it can before work is canceled, so garbage is no reason to give up.
	collectPercent = 70
	cancelPercent  = 85
)

// Guard runs work and returns its error. If memory runs short it cancels work's context, and
// returns an error that says so, if need be while work still runs: the process should then exit.
// It knows the limits of Linux only.
func Guard(ctx context.Context, work func(context.Context) error) error {
	limits := available(os.DirFS("/"))
	if limits.least() == math.MaxInt64 {
		return work(ctx)
	}
	return guard(ctx, limits, work)
}

// An amount is bytes of memory, counted in two ways. Pages that the runtime has given back keep
// their addresses, and a growing array leaves such holes behind.
type amount struct{ resident, mapped int64 }

func (a amount) least() int64 { return min(a.resident, a.mapped) }

func guard(ctx context.Context, limit amount, work func(context.Context) error) error {
	g := gauge{limit: limit, collectAt: debug.SetMemoryLimit(-1)}
	defer debug.SetMemoryLimit(g.collectAt)
	_, g.allocated = measure()
	g.exceeds(100) // sets the collector's limit before work can read it

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	if ended, err := g.await(done, cancelPercent, nil); ended {
		return err
	}
	cancel()
	_, _ = g.await(done, 100, time.After(lastWords)) // whatever work returns, the cause is the memory
	return fmt.Errorf("out of memory: the work has come too close to the %d MiB that are available", limit.least()>>20)
}

// A gauge compares the memory in use with what can safely be used.
type gauge struct {
	limit     amount
	collectAt int64 // the collector's limit
	allocated int64 // in all, at the last look
	burst     int64 // the most that was allocated between two looks
}

// await waits for work to end, unless memory passes a share of what is safe or the deadline comes.
func (g *gauge) await(done <-chan error, percent int64, deadline <-chan time.Time) (ended bool, err error) {
	poll := time.NewTicker(pollPeriod)
	defer poll.Stop()
	for {
		select {
		case err := <-done:
			return true, err
		case <-deadline:
			return false, nil
		case <-poll.C:
			if g.exceeds(percent) {
				return false, nil
			}
		}
	}
}

// exceeds reports whether more than a share of what is safe is in use. An address space must keep
// room for the largest arrays to double, and no array is larger than the largest burst.
func (g *gauge) exceeds(percent int64) bool {
	used, allocated := measure()
	g.burst, g.allocated = max(g.burst, allocated-g.allocated), allocated
	safe := amount{g.limit.resident, g.limit.mapped - min(4*g.burst, g.limit.mapped/2)}
	if collectAt := safe.least() / 100 * collectPercent; collectAt < g.collectAt {
		g.collectAt = collectAt
		debug.SetMemoryLimit(collectAt)
	}
	return used.resident > safe.resident/100*percent || used.mapped > safe.mapped/100*percent
}

func measure() (used amount, allocated int64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/allocs:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	return amount{value(0) - value(1), value(0)}, value(2)
}

// available returns how much the process can use, which is math.MaxInt64 where nothing says.
func available(root fs.FS) amount {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // a missing file sets no limit
		return string(text)
	}
	least := amount{math.MaxInt64, math.MaxInt64}
	if kib, ok := number(read("proc/meminfo"), "MemTotal:"); ok {
		least.resident = kib << 10
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		if group, unified := strings.CutPrefix(strings.TrimSpace(line), "0::"); unified {
			if bytes, ok := number(read(path.Join("sys/fs/cgroup", group, "memory.max")), ""); ok {
				least.resident = min(least.resident, bytes)
			}
		}
	}
	// Of an address space, much is reserved from the start.
	limits := read("proc/self/limits")
	for _, space := range [...][2]string{{"Max address space", "VmSize:"}, {"Max data size", "VmData:"}} {
		if bytes, ok := number(limits, space[0]); ok {
			kib, _ := number(read("proc/self/status"), space[1])
			least.mapped = min(least.mapped, max(bytes-kib<<10-threadSpace, leastHeap))
		}
	}
	return least
}

const (
	leastHeap   = 60 << 20  // the runtime has reserved this by the time a program starts
	threadSpace = 144 << 20 // what the C library reserves for two more threads
)

// number returns the number that follows a label in a text.
func number(text, label string) (int64, bool) {
	_, rest, _ := strings.Cut(text, label)
	for field := range strings.FieldsSeq(rest) {
		n, err := strconv.ParseInt(field, 10, 64)
		return n, err == nil
	}
	return 0, false
}
