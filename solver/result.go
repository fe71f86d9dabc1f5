package solver

import (
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Status is the answer to a query.
type Status uint8

// The answers. With objectives, Sat means that the search for the optima is complete.
const (
	Unknown = Status(sat.Unknown)
	Sat     = Status(sat.Sat)
	Unsat   = Status(sat.Unsat)
)

// String returns the answer as SMT-LIB spells it.
func (s Status) String() string { return sat.Status(s).String() }

// Result is the outcome of [Problem.Solve].
type Result struct {
	Status Status
	Reason string    // with Unknown: why
	Model  *Model    // with Sat; with Unknown, the best one found, or nil
	Optima []Optimum // in the order of the objectives; none with Unsat
	Core   []Expr    // with Unsat: assumptions that contradict the assertions
}

// Optimum encloses the best value of an objective.
type Optimum struct {
	Lower, Upper Value
	// Model attains the optimum if any model does. Else it is the best one found, or nil.
	Model *Model
}

// String returns the optimum, or the interval that it lies in.
func (o Optimum) String() string {
	if low, high := o.Lower.String(), o.Upper.String(); low != high {
		return "[" + low + ", " + high + "]"
	}
	return o.Lower.String()
}

// Value is Infinity·∞ + Finite + Epsilon·ε. The maximum of x under x < 3 is 3 − ε.
type Value struct {
	Infinity int // −1, 0 or 1
	Finite   *big.Rat
	Epsilon  int // −1, 0 or 1
}

// String returns v as "oo", "-oo", "3/2" or "3-e".
func (v Value) String() string {
	finite := num.Rat{}
	if v.Finite != nil {
		finite = num.Frac(num.FromBig(v.Finite.Num()), num.FromBig(v.Finite.Denom()))
	}
	return num.Ext{Inf: v.Infinity, Val: finite, Eps: num.R(int64(v.Epsilon))}.String()
}

// Model gives each variable a value.
type Model struct {
	problem *Problem
	model   *term.Model
}

// Value returns the value of an expression; that of a formula is 0 or 1, and the elements of an
// uninterpreted sort are numbered. It returns nil for an array, and if the expression is not a valid
// one of the model's problem.
func (m *Model) Value(e Expr) *big.Rat {
	if !m.has(e) || m.problem.store.Sort(e.term).IsArray() {
		return nil
	}
	v := m.model.Eval(e.term)
	if sort := m.problem.store.Sort(e.term); e.signed && sort.IsBitVec() {
		v = v.Num().Wrap(sort.Width(), true).Rat()
	}
	return bigRat(v)
}

func (m *Model) has(e Expr) bool { return e.problem == m.problem && e.term != term.None }

// Text returns the value of an expression of any sort in SMT-LIB, or "" if it is not a valid one.
func (m *Model) Text(e Expr) string {
	if !m.has(e) {
		return ""
	}
	return m.problem.store.ValueString(m.problem.store.Sort(e.term), m.model.Eval(e.term))
}

// Holds reports whether a formula is true.
func (m *Model) Holds(formula Expr) bool {
	v := m.Value(formula)
	return v != nil && v.Sign() != 0
}

func bigRat(v num.Rat) *big.Rat { return new(big.Rat).SetFrac(v.Num().Big(), v.Den().Big()) }

func (p *Problem) result(outcome driver.Outcome, assumptions []Expr) *Result {
	model := func(m *term.Model) *Model {
		if m == nil {
			return nil
		}
		return &Model{p, m}
	}
	r := &Result{Status: Status(outcome.Status), Reason: outcome.Reason, Model: model(outcome.Model)}
	value := func(v num.Ext) Value { return Value{v.Inf, bigRat(v.Val), v.Eps.Sign()} }
	for _, o := range outcome.Optima {
		r.Optima = append(r.Optima, Optimum{value(o.Lower), value(o.Upper), model(o.Model)})
	}
	for _, a := range assumptions {
		if slices.Contains(outcome.Core, a.term) {
			r.Core = append(r.Core, a)
		}
	}
	return r
}
