package memory

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/pointsto"
)

// Indirect returns what the weaving of contracts needs to know of calls through pointers.
func Indirect(p *cfg.Program) cfg.Indirect {
	points := pointsto.Analyze(p, func(*cfg.Function, int) bool { return true })
	return cfg.Indirect{Targets: points.Targets, Escapes: func(f *cfg.Function) bool {
		id := points.ID(f.Code())
		return points.Object(id) == f.Code() && points.Reach(id) != 0 || points.IsPostponed(f)
	}}
}
