// Package template chooses what to seek at a cut point, from what the code compares and counts
// with, and composes the state that holds it. Its choices are guesses: nothing rests on them.
package template

import (
	"math"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/post"
	"github.com/pincer/pincer/internal/tuning"
)

// A Domain is a class of invariants.
type Domain uint8

// The domains.
const (
	Auto Domain = iota // templates in reduced product with the strategy's factors
	Interval
	Zone
	Octagon
	TCM // octagons, and templates from the program's own conditions
	Polyhedra
	Affine // equations modulo a power of two
)

// A Level is how hard the Auto domain tries.
type Level uint8

// The levels.
const (
	Basic         Level = iota // bounds, the forms that the code compares or counts with, and equalities
	Wide                       // also octagons, congruences and products
	Peeled                     // as Wide, apart from the first iteration
	Split                      // as Wide, for each outcome of the loop's conditions
	SplitByChecks              // likewise, of those that the open checks test first
	Polynomial                 // equalities alone, between the monomials of what the code compares
	Modular                    // those modulo the word size, which hold through wrap-around
)

// A Factor returns the empty element of a domain whose chains are finite.
type Factor func(*Template) domains.Element

// Factors returns the domains that the default analysis has in reduced product with templates.
func Factors() []Factor {
	return []Factor{
		func(t *Template) domains.Element { return t.grid },
	}
}

// A Strategy says how to look for invariants.
type Strategy struct {
	Domain  Domain
	Factors []Factor
	Alpha   alpha.Options
	Level   Level
	// Limit is the number of values that a formula defines.
	Limit int
	// Templates are the user's linear forms, by the names of their variables.
	Templates []map[string]num.Int
	// Names, if set, returns the source's variables at the start of a block.
	Names func(*cfg.Block) []cfg.Binding
}

// isFirstLook reports whether the strategy is the one that every loop gets, which must be quick.
func (s Strategy) isFirstLook() bool { return s.Domain == Auto && s.Level == Basic }

// Delay is the number of exact steps before widening, and of rounds of narrowing after it.
func (s Strategy) Delay() int {
	if s.isFirstLook() {
		return tuning.FirstDelay
	}
	return tuning.Delay
}

// Transformer returns the strategy's way to compute α within a budget.
func (s Strategy) Transformer(b *budget.Budget) post.Transformer {
	return post.Transformer{Alpha: s.Alpha, Budget: b, QuerySteps: tuning.QuerySteps, Limit: s.Limit}
}

// LoopTransformer is like Transformer, but gives up sooner in the first look, unless a method is named.
func (s Strategy) LoopTransformer(b *budget.Budget) post.Transformer {
	t := s.Transformer(b)
	if s.isFirstLook() && s.Alpha.Method == alpha.Auto {
		t.QuerySteps = tuning.FirstQuerySteps
	}
	return t
}

// Empty composes the state of a template at a point, before any run has got there.
func (s Strategy) Empty(t *Template, e *block.Encoder, at cfg.Point) domains.Partition {
	var thresholds []domains.Constraint
	rows, space := make([]tcm.Row, len(t.rows)), domains.Integers(len(t.Dims))
	for i, r := range t.rows {
		// A bound is no news if the ranges give it, or if it is so large that it only echoes the types.
		ceiling := e.RangeOf(r.form, t.Dims, at).Hi
		if len(r.form) > 1 {
			ceiling = num.Min(ceiling, num.Max(t.horizon, r.largest.Lsh(1)))
		}
		rows[i] = tcm.Row{Form: r.form, Ceiling: ceiling.Ext(), Wanted: r.wanted}
		for _, k := range r.thresholds {
			thresholds = append(thresholds, domains.AtMost(r.form, k))
		}
	}
	empty := domains.Product{Value: tcm.WithHints(space, rows).Bottom()}
	if s.Domain == Polyhedra {
		empty.Value = polyhedra.Top(space).Bottom()
	} else if s.Domain == Auto && s.Alpha.Method.IsFromBelow() {
		for _, factor := range s.Factors {
			empty.Finite = append(empty.Finite, factor(t))
		}
	}
	p := domains.NewPartition(empty, t.cells, s.Delay())
	p.First, p.Thresholds = t.first, thresholds
	return p
}

// Wrap turns a state of the Modular level into the one to go on from. The first ascent finds equalities
// as if nothing wrapped, which is easy on a solver and proves nothing; the second takes them modulo 2^Width.
func (t *Template) Wrap(s domains.Partition) domains.Partition {
	words := domains.Space{Dims: slices.Repeat([]domains.Dim{{Width: t.Width}}, len(t.Dims))}
	return domains.NewPartition(domains.Product{Value: affine.Solutions(words, s.Predicate().Facts)}, nil, math.MaxInt)
}
