// Package simplex decides and optimizes conjunctions of linear constraints over the rationals,
// exactly and incrementally, after Dutertre and de Moura.
//
// A constraint is a bound on a variable, which is either an unknown or a form: an integer
// combination of unknowns. Only basic unknowns have a row in the tableau. The row of a form is
// worked out from its definition when a pivot needs it, so a form costs next to nothing while its
// bounds hold, and the tableau's size depends on the number of unknowns alone.
package simplex

import (
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/grow"
	"github.com/pincer/pincer/internal/solver/num"
)

// Var is an unknown or a form.
type Var int32

// None is no variable.
const None Var = -1

// Term is Coef·Var.
type Term struct {
	Coef num.Int
	Var  Var
}

// use says that term at of a form's definition has a certain unknown.
type use struct {
	form     Var
	at       int32
	negative bool
}

type summand struct {
	coef   num.Rat
	v      Var
	listed bool // among v's uses
}

type variable struct {
	asserted [2]Bound // by Side: what the simplex must respect
	implied  [2]Bound // by Side: at least as tight, from propagation

	isInt   bool
	basic   bool
	frozen  bool // fixed for good; rows may leave it out
	watched bool // bounds on it are worth deriving
	suspect bool // in Solver.suspects
	queued  bool // in Solver.violated

	derivations uint8 // of its bounds, in round
	round       uint32
	moved       uint32 // the last call of Check that moved it

	def    []summand // of a form
	uses   []use     // of an unknown: at least the forms that are bounded or watched
	column []cell    // of a non-basic variable
	row    *row      // of a basic unknown
	value  Value     // of a basic form, only as last computed
}

func (x *variable) bounded() bool { return x.asserted[Lower]|x.asserted[Upper] != 0 }

// Solver holds variables, a stack of bounds, and an assignment that satisfies all definitions.
// Once Check has run, non-basic variables lie within their bounds, but not always on one.
type Solver struct {
	vars []variable
	boundStack

	suspects []Var   // variables that may have left their bounds
	violated varHeap // basic variables that had, when last seen

	pivotRow, goal *row
	spareRows      []*row
	spareSummands  []summand
	position       []int32 // by variable, scratch; all 0 between operations
	moving         []Var
	rates          []num.Rat

	checks uint32
	steps  int64 // not yet charged to a budget
}

// New returns a solver without variables.
func New() *Solver {
	return &Solver{boundStack: boundStack{bounds: make([]bound, 1, 8), propagated: 1}, pivotRow: &row{}, goal: &row{}}
}

// AddUnknown returns a new unknown, with the value 0. The simplex itself ignores that it is an
// integer, but propagation rounds its bounds.
func (s *Solver) AddUnknown(isInt bool) Var {
	s.vars = grow.Push(s.vars, variable{isInt: isInt})
	s.position = grow.Push(s.position, 0)
	return Var(len(s.vars) - 1)
}

// AddForm returns a new variable that equals a non-empty sum over distinct unknowns.
func (s *Solver) AddForm(terms []Term) Var {
	if len(s.spareSummands) < len(terms) {
		s.spareSummands = make([]summand, len(terms)+min(len(s.vars), 256))
	}
	def := s.spareSummands[:len(terms):len(terms)]
	s.spareSummands = s.spareSummands[len(terms):]
	isInt := true
	for i, t := range terms {
		def[i] = summand{coef: t.Coef.Rat(), v: t.Var}
		isInt = isInt && s.vars[t.Var].isInt
	}
	v := s.AddUnknown(isInt)
	s.vars[v].def, s.vars[v].basic = def, true
	return v
}

// Len returns the number of variables.
func (s *Solver) Len() int { return len(s.vars) }

// IsInt reports whether v is an integer unknown or a form over such.
func (s *Solver) IsInt(v Var) bool { return s.vars[v].isInt }

// Terms appends to list v as a sum over unknowns.
func (s *Solver) Terms(list []Term, v Var) []Term {
	if s.vars[v].def == nil {
		return append(list, Term{num.I(1), v})
	}
	for _, d := range s.vars[v].def {
		list = append(list, Term{d.coef.Num(), d.v})
	}
	return list
}

// Value returns the current value of v. It is valid until the solver is next changed.
func (s *Solver) Value(v Var) *Value {
	x := &s.vars[v]
	if x.basic && x.def != nil {
		var sum Value
		for i := range x.def {
			sum.addScaled(x.def[i].coef, &s.vars[x.def[i].v].value)
		}
		x.value = sum
		s.steps += int64(len(x.def)) * sum.Real.Cost()
	}
	return &x.value
}

// Epsilon returns a positive number that can stand for ε without breaking a bound that holds now.
func (s *Solver) Epsilon() num.Rat {
	epsilon := num.R(1)
	if !s.hasStrict {
		return epsilon
	}
	for i := range s.bounds[1:] {
		b := &s.bounds[i+1]
		if s.vars[b.v].asserted[b.side] != Bound(i+1) {
			continue
		}
		if gap := *s.Value(b.v); gap.Eps != b.value.Eps {
			gap.subtract(&b.value)
			if gap.Real.Sign()*gap.Eps.Sign() < 0 {
				if limit := gap.Real.Quo(gap.Eps).Neg(); limit.Less(epsilon) {
					epsilon = limit
				}
			}
		}
	}
	return epsilon
}

// enlist makes sure that each unknown of a form lists it.
func (s *Solver) enlist(form Var) {
	def := s.vars[form].def
	for i := range def {
		if d := &def[i]; !d.listed {
			d.listed = true
			s.vars[d.v].uses = append(s.vars[d.v].uses, use{form, int32(i), d.coef.Sign() < 0})
		}
	}
}

// liveUses returns the uses of an unknown, after dropping forms that are neither bounded nor watched.
func (s *Solver) liveUses(v Var) []use {
	uses := s.vars[v].uses
	for i := len(uses) - 1; i >= 0; i-- {
		if f := &s.vars[uses[i].form]; !f.watched && !f.bounded() {
			f.def[uses[i].at].listed = false
			uses[i], uses = uses[len(uses)-1], uses[:len(uses)-1]
			s.vars[v].uses = uses
		}
	}
	s.steps += int64(len(uses)) / 2
	return uses
}

func (s *Solver) charge(b *budget.Budget) bool {
	steps := s.steps + 1
	s.steps = 0
	return b.Spend(steps)
}
