package refute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/refute/search"
)

// Cause returns what a run needs that fails a check of owner. The arguments of the
// integer form are all numbers, and its inputs are what the program reads.
func (r *Run) Cause(owner *cfg.Function) search.Cause {
	switch {
	case r.Site.Kind == checkkind.Panic && r.Site.Since != checkkind.Libraries && onlyPanics(owner): // nobody intends a library's
		return search.Intended
	case r.NeedsArguments:
		return search.ByCaller
	case len(r.inputs) > 0:
		return search.ByInput
	}
	return search.Always
}

// onlyPanics reports whether f goes straight to a panic. A branch on a havoc is none of the source's.
func onlyPanics(f *cfg.Function) bool {
	decides := func(b *cfg.Block) bool { return b.End == cfg.Branch && f.At(b.Cond).Op != cfg.OpHavoc }
	return f.Exit == nil && !slices.ContainsFunc(f.Blocks, decides)
}
