package driver

import (
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/pb"
	"github.com/pincer/pincer/internal/solver/term"
)

// Objective is a term to maximize or minimize, or a group of soft constraints.
type Objective struct {
	Name     string
	Term     term.Term // an Int, a Real or a bit-vector; None for a group
	Minimize bool
	Signed   bool // a bit-vector counts as signed
	softs    []maxsmt.Soft
}

// Optimum encloses the best value of an objective. It is known exactly if the bounds are equal.
type Optimum struct {
	Lower, Upper num.Ext
	// Model attains the optimum, if some model does; else it is the best one found, or nil.
	Model *term.Model
}

// Exact reports whether the optimum is known.
func (o Optimum) Exact() bool { return o.Lower.Eq(o.Upper) }

// The search always maximizes an objective's gain, which is its value, negated if it is minimized.

// oriented turns bounds on the gain into bounds on the value.
func (o Objective) oriented(gain Optimum) Optimum {
	if o.Minimize {
		gain.Lower, gain.Upper = gain.Upper.Neg(), gain.Lower.Neg()
	}
	return gain
}

func (o Objective) isSoft() bool { return o.Term == term.None }

// gain returns the gain in a model.
func (o Objective) gain(s *term.Store, m *term.Model) num.Rat {
	if o.isSoft() {
		return maxsmt.Cost(m, o.softs).Neg()
	}
	v := m.Eval(o.Term)
	if o.Signed && s.Sort(o.Term).IsBitVec() {
		v = v.Num().Wrap(s.Width(o.Term), true).Rat()
	}
	if o.Minimize {
		return v.Neg()
	}
	return v
}

// gainTerm returns the gain of an arithmetic objective.
func (o Objective) gainTerm(s *term.Store) term.Term {
	if o.Minimize {
		return s.Neg(o.Term)
	}
	return o.Term
}

// asSofts returns soft constraints whose cost is the negated gain, if the objective is a group or,
// for the default engine, a sum that only counts which formulas hold.
func (o Objective) asSofts(s *term.Store, engine Engine) []maxsmt.Soft {
	if o.isSoft() || engine != Auto || s.Kind(o.Term) != term.Sum {
		return o.softs
	}
	gain := s.Linear(o.gainTerm(s))
	var softs []maxsmt.Soft
	for _, m := range gain.Monomials {
		if s.Kind(m.Term) != term.Ite {
			return nil
		}
		then, thenConstant := s.Value(s.Arg(m.Term, 1))
		otherwise, otherwiseConstant := s.Value(s.Arg(m.Term, 2))
		if !thenConstant || !otherwiseConstant {
			return nil
		}
		gain.Const = gain.Const.Add(m.Coef.Mul(then))
		softs = append(softs, maxsmt.Soft{Formula: s.Arg(m.Term, 0), Weight: m.Coef.Mul(then.Sub(otherwise))})
	}
	return append(softs, maxsmt.Soft{Formula: term.False, Weight: gain.Const.Neg()})
}

// rank returns a bit-vector whose unsigned value is the gain of a bit-vector objective less offset.
func (o Objective) rank(s *term.Store) (rank term.Term, offset num.Int) {
	rank, width := o.Term, s.Width(o.Term)
	if o.Signed {
		rank, offset = s.BVXor(rank, s.BV(width, num.Pow2(width-1))), num.Pow2(width-1).Neg()
	}
	if o.Minimize {
		rank, offset = s.BVNot(rank), num.I(1).Sub(num.Pow2(width)).Sub(offset)
	}
	return rank, offset
}

// reaches returns the formula for a gain of at least v, or of more than v if strict. Unless the
// objective is arithmetic, v must be a gain that it can have.
func (o Objective) reaches(s *term.Store, v num.Rat, strict bool) term.Term {
	switch {
	case o.isSoft():
		return costAtMost(s, o.softs, v.Neg(), strict)
	case s.Sort(o.Term).IsArith() && strict:
		return s.Not(s.AtMost(o.gainTerm(s), v))
	case s.Sort(o.Term).IsArith():
		return s.AtLeast(o.gainTerm(s), v)
	}
	rank, offset := o.rank(s)
	bound := s.BV(s.Width(rank), v.Num().Sub(offset))
	if strict {
		return s.BVUlt(bound, rank)
	}
	return s.BVUle(bound, rank)
}

func costAtMost(s *term.Store, softs []maxsmt.Soft, cost num.Rat, strict bool) term.Term {
	scale := num.I(1)
	for _, soft := range softs {
		scale = num.LCM(scale, soft.Weight.Den())
	}
	sum := make([]pb.Addend, len(softs))
	for i, soft := range softs {
		sum[i] = pb.Addend{Literal: s.Not(soft.Formula), Weight: soft.Weight.Mul(scale.Rat()).Num()}
	}
	bound := cost.Mul(scale.Rat()).Num()
	if strict {
		bound = bound.Sub(num.I(1))
	}
	return pb.AtMost(s, sum, bound)
}
