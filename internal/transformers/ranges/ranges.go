// Package ranges is the plain interval analysis that runs before any solver.
// It settles most checks, and shows which operations cannot wrap, so that their
// formulas need no case split.
package ranges

import (
	"iter"
	"sort"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// Ranges holds the range of each value at each point of a function. It is
// sparse: a value has one range where it is defined, and a list of the places
// from which on a smaller one holds.
type Ranges struct {
	f        *cfg.Function
	defined  []interval.Interval // by value
	narrowed [][]narrowing       // by value, in program order
	live     []bool              // by block
	leaves   [][2]bool           // by block: whether the edge to each successor is taken
	dead     []cfg.Value         // by block: no run gets to this value or later ones
}

// A narrowing holds at the points that its own dominates.
type narrowing struct {
	from  cfg.Point
	outer int // the narrowing that held before it, or -1
	r     interval.Interval
}

// Of returns the range of v where it is defined. It is empty if no run does.
func (r *Ranges) Of(v cfg.Value) interval.Interval { return r.defined[v] }

// At returns the range of v at a point that its definition dominates.
func (r *Ranges) At(v cfg.Value, p cfg.Point) interval.Interval {
	if i := r.narrowingAt(v, p); i >= 0 {
		return r.narrowed[v][i].r
	}
	return r.defined[v]
}

// Narrowings yields each smaller range of v, with the point from which on it holds.
func (r *Ranges) Narrowings(v cfg.Value) iter.Seq2[cfg.Point, interval.Interval] {
	return func(yield func(cfg.Point, interval.Interval) bool) {
		for _, n := range r.narrowed[v] {
			if !yield(n.from, n.r) {
				return
			}
		}
	}
}

// Operand returns the range of operand i of v, there.
func (r *Ranges) Operand(v cfg.Value, i int) interval.Interval {
	return r.At(r.f.At(v).Args[i], r.f.Before(v))
}

// Unwrapped returns the range of a pure instruction before it is wrapped.
func (r *Ranges) Unwrapped(v cfg.Value) interval.Interval {
	var args [3]interval.Interval
	for i := range r.f.At(v).Args {
		args[i] = r.Operand(v, i)
	}
	return Unwrapped(r.f.At(v), args[0], args[1], args[2])
}

func (r *Ranges) narrowingAt(v cfg.Value, p cfg.Point) int {
	list := r.narrowed[v]
	i := len(list) - 1
	if i >= 0 && p.Precedes(list[i].from) {
		i = sort.Search(len(list), func(i int) bool { return p.Precedes(list[i].from) }) - 1
	}
	for i >= 0 && !list[i].from.Block.Dominates(p.Block) {
		i = list[i].outer
	}
	return i
}

// Reaches reports whether a run may get to p.
func (r *Ranges) Reaches(p cfg.Point) bool {
	return r.live[p.Block.Index] && p.Next < r.dead[p.Block.Index]
}

// Takes reports whether a run may go from b to its successor number i.
func (r *Ranges) Takes(b *cfg.Block, i int) bool { return r.leaves[b.Index][i] }

// Proves reports whether the check v holds in every run.
func (r *Ranges) Proves(v cfg.Value) bool {
	return !r.Reaches(r.f.Before(v)) || r.Operand(v, 0).Is(1)
}

// Trivial returns the ranges that assume nothing: each value may be anything
// that its type allows, and each edge may be taken.
func Trivial(f *cfg.Function) *Ranges {
	r := newRanges(f)
	for i := range f.Instrs {
		if in := &f.Instrs[i]; in.Op == cfg.OpConst {
			r.defined[i] = interval.Point(in.Const)
		} else if in.Type.Width > 0 {
			r.defined[i] = OfType(in.Type)
		}
	}
	for i, b := range f.Blocks {
		r.live[i], r.leaves[i], r.dead[i] = true, [2]bool{true, true}, b.Limit+1
	}
	return r
}

func newRanges(f *cfg.Function) *Ranges {
	return &Ranges{
		f:        f,
		defined:  make([]interval.Interval, len(f.Instrs)),
		narrowed: make([][]narrowing, len(f.Instrs)),
		live:     make([]bool, len(f.Blocks)),
		leaves:   make([][2]bool, len(f.Blocks)),
		dead:     make([]cfg.Value, len(f.Blocks)),
	}
}
