package memory

import (
	"context"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/execute"
)

// Executor returns [execute.Program.Prove] for the program with pointers, or nil if that has no entry.
func (r *Result) Executor() func(context.Context, []*cfg.Site, func(*cfg.Site) bool, int64) (map[*cfg.Site]bool, int64) {
	if r.cells.Entry == nil || r.cells.Typed {
		return nil
	}
	p := &execute.Program{Program: r.cells.Program, Points: r.cells.Points, Effects: r.cells.Effects}
	return p.Prove
}
