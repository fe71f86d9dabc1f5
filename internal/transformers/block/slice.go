package block

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// Everything is the limit of a query that leaves nothing out.
const Everything = -1

// A Query says what a formula is for.
type Query struct {
	// Points are the places whose reachability will be asked for.
	Points []cfg.Point
	// Values are those that the questions will be about.
	Values []cfg.Value
	// Path is set if reachability itself is in question, so that the branches
	// before the points matter whatever they test.
	Path bool
	// Limit is the number of values that keep their definition, nearest first.
	Limit int
	// Open lists the loops whose invariants are being sought. Each of their heads
	// gets a variable; see [Formula.Hypothesis].
	Open []*cfg.Loop
	// Carried is set if what the loops' phis get matters too, as it does to their invariants.
	Carried bool
	// FirstPass makes the formula an under-approximation of the loops: it has
	// only their first iterations.
	FirstPass bool
	// Flags asks for values with small ranges as Booleans; see [Formula.IsFlag].
	Flags bool
	// Unwrapped, unless it is 0, reads known facts as if nothing of that width wrapped. That is for guesses only.
	Unwrapped int
}

// A Slice is the part of a function that a query depends on.
type Slice struct {
	// Values are those that keep their definition, nearest first.
	Values []cfg.Value
	// Truncated is set if the limit left something out.
	Truncated bool

	encoder *Encoder
	query   Query
	roles   map[cfg.Value]role
	parts   map[*cfg.Block]*part
	members []cfg.Value
	marked  []int // the indexes of the blocks in parts, sorted
}

type role uint8

const (
	free    role = iota + 1 // a variable with a range
	defined                 // a value with its definition, or a condition that is kept
)

// A part is what a slice keeps of one block.
type part struct {
	instrs []cfg.Value
	branch bool
	gated  bool // the branches that lead here are kept
}

func (s *Slice) part(b *cfg.Block) *part {
	p := s.parts[b]
	if p == nil {
		p = &part{}
		s.parts[b] = p
	}
	return p
}

// Loops returns the loops whose variables the slice has, in order of nearness.
func (s *Slice) Loops() []*cfg.Loop {
	var loops []*cfg.Loop
	for _, v := range s.Values {
		if in := s.encoder.F.At(v); in.IsLoopPhi() && !slices.Contains(loops, in.Block.Loop) {
			loops = append(loops, in.Block.Loop)
		}
	}
	return loops
}

// Sources returns the values that roots are computed from within the slice,
// conditions aside, and whether the slice has all of them.
func (s *Slice) Sources(roots ...cfg.Value) (sources []cfg.Value, complete bool) {
	seen, complete := map[cfg.Value]bool{}, true
	for roots = slices.Clone(roots); len(roots) > 0; roots = roots[1:] {
		v := roots[0]
		if seen[v] || s.roles[v] == 0 {
			continue
		}
		seen[v] = true
		switch in := s.encoder.F.At(v); {
		case !s.Has(v):
			complete = false
		case in.Op.IsPure() || in.Op == cfg.OpPhi && !in.Block.IsHead():
			roots = append(roots, in.Args...)
		default:
			sources = append(sources, v)
		}
	}
	return sources, complete
}

// Members returns the values that the slice has, with or without their definition, in order.
func (s *Slice) Members() []cfg.Value {
	if s.members == nil {
		s.members = slices.DeleteFunc(slices.Sorted(maps.Keys(s.roles)), func(v cfg.Value) bool { return s.encoder.F.At(v).Type.Width == 0 })
	}
	return s.members
}

// Has reports whether the slice has a definition for v.
func (s *Slice) Has(v cfg.Value) bool { return s.roles[v] == defined }
