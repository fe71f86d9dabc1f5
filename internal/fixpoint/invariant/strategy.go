// Package invariant finds the invariants of loops and the summaries of
// functions, by iterating best transformers of block formulas.
//
// The loops of a nest are solved together on one formula, in weak topological
// order, with delayed widening, then narrowing, then a check that the result is
// inductive. Each result takes the earlier ones as given, so an analysis can
// start cheaply and come back with a stronger strategy where a check is open.
package invariant

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
)

// A Domain is a class of invariants.
type Domain uint8

// The domains.
const (
	Auto Domain = iota // templates in reduced product with equalities and congruences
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
	Basic      Level = iota // bounds, the forms that the code compares or counts with, and equalities
	Wide                    // also octagons, congruences and products
	Peeled                  // as Wide, apart from the first iteration
	Split                   // as Wide, for each outcome of some conditions
	Polynomial              // equalities alone, between the monomials of what the code compares
)

// A Strategy says how to look for invariants.
type Strategy struct {
	Domain Domain
	Method alpha.Method
	K      int // the depth of Stålmarck's method
	Level  Level
	// Variant picks the conditions of the Split level.
	Variant int
	// Limit is the number of values that a formula defines.
	Limit int
	// Templates are the user's linear forms, by the names of their variables.
	Templates []map[string]num.Int
	// Names, if set, returns the source's variables at the start of a block.
	Names func(*cfg.Block) []cfg.Binding
}

// queryLimit is the number of steps after which one query is given up.
const queryLimit = 1_000_000

// patience is the limit for one of the strategy's queries. The first look at a
// loop is taken everywhere, so it must be quick.
func (s Strategy) patience() int64 {
	if s.Domain == Auto && s.Level == Basic && s.ownTemplates() {
		return queryLimit / 10
	}
	return queryLimit
}

// ownTemplates reports whether the strategy runs on this package's template
// bounds. Otherwise it runs on a domain's values, by the method that it names.
func (s Strategy) ownTemplates() bool { return s.Method == alpha.Auto && s.Domain <= TCM }

// delay is the number of exact steps before widening.
func (s Strategy) delay() int {
	if s.Domain == Auto && s.Level == Basic {
		return 1
	}
	return 2
}
