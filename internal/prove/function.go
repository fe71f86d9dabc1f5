package prove

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/transformers/block"
)

// A function is a node of the call graph, with what the passes have found in it.
type function struct {
	source *cfg.Function
	group  *group
	// callees include originals, whose code the source holds a copy of.
	callees, originals []*function
	copied             bool // it is the original of some copy
	wanted             bool
	skipped            string // why, if so

	// The prover's function is the source with small callees inlined.
	prover

	// What callers read. It is fixed once the first pass is done with the function.
	summary *block.Summary
	// A function that is fit to inline is inlinable if it is also small.
	fitToInline, inlinable bool
	pending                map[*cfg.Site]bool // the open checks that callers might prove

	// What callers write, unless the function is exposed.
	entry   *contracts.Entry
	inlined atomic.Bool // into a function that runs

	runs       []*refute.Run                        // that start here
	violations map[*cfg.Site]*refute.Counterexample // of its own checks, if it is wanted
	assumes    map[*cfg.Site]kinds                  // the left-out checks that its proofs may rest on
	ending     ending
	demands    demands
	evidence   evidence
	result     Result
}

// isExposed reports whether the function counts as called with anything.
func (f *function) isExposed() bool { return f.entry == nil }

// isEntered reports whether the function's own body may run, as opposed to copies of it.
func (f *function) isEntered() bool { return f.isExposed() || f.entry.IsCalled() }

// startsRuns reports whether a counterexample may start here. Not so where failures
// are recovered from, or where the linker may replace the body.
func (f *function) startsRuns() bool {
	return f.source.Visibility == cfg.Exported && !f.source.Opaque && f.source.HasBody()
}

// allowAnything records a caller of which nothing is known.
func (f *function) allowAnything() {
	if !f.isExposed() {
		f.entry.AllowAnything()
	}
}

// guard does work on some functions unless one was skipped, and skips them if the work fails.
func guard(work func(), functions ...*function) {
	defer func() {
		if failure := recover(); failure != nil {
			for _, f := range functions {
				f.skipped = fmt.Sprint("internal error: ", failure)
			}
		}
	}()
	if !slices.ContainsFunc(functions, func(f *function) bool { return f.skipped != "" }) {
		work()
	}
}
