package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
	"github.com/pincer/pincer/internal/solver/term"
)

// A relaxation reads facts as linear constraints, in which each power product is a real unknown.
type relaxation struct {
	budget   *budget.Budget
	lp       *simplex.Solver
	unknowns map[string]simplex.Var
	products []powerProduct
	facts    []fact // by their reasons in the simplex
	absurd   *fact  // one that is a false statement about a constant
}

func newRelaxation(b *budget.Budget) *relaxation {
	r := &relaxation{budget: b, lp: simplex.New(), unknowns: map[string]simplex.Var{}}
	r.lp.Push() // or else explanations would be empty
	return r
}

func (r *relaxation) add(f fact) {
	r.budget.Spend(stepsPerSummand * int64(1+len(f.polynomial)))
	scale := num.I(1)
	for _, s := range f.polynomial {
		scale = num.LCM(scale, s.coef.Den())
	}
	var terms []simplex.Term
	var bound simplex.Value
	if f.strict {
		bound.Eps = num.R(1)
	}
	for _, s := range f.polynomial {
		if coef := s.coef.Mul(scale.Rat()); len(s.factors) == 0 {
			bound.Real = coef.Neg()
		} else {
			terms = append(terms, simplex.Term{Coef: coef.Num(), Var: r.unknown(s.factors)})
		}
	}
	if len(terms) > 0 {
		r.lp.Assert(r.lp.AddForm(terms), simplex.Lower, &bound, simplex.Reason(len(r.facts))) // a new form has no other bound
		r.facts = append(r.facts, f)
	} else if bound.Cmp(&simplex.Value{}) > 0 {
		r.absurd = new(f)
	}
}

func (r *relaxation) unknown(m powerProduct) simplex.Var {
	key := monomialKey(m)
	v, ok := r.unknowns[key]
	if !ok {
		v = r.lp.AddUnknown(false)
		r.unknowns[key], r.products = v, append(r.products, m)
	}
	return v
}

// nonlinear returns the power products of two or more factors that have occurred, in order.
func (r *relaxation) nonlinear() []powerProduct {
	all := slices.DeleteFunc(slices.Clone(r.products), func(m powerProduct) bool { return len(m) < 2 })
	slices.SortFunc(all, powerProduct.compare)
	return all
}

// refute returns the premises of facts that contradict each other, and whether it found some.
func (r *relaxation) refute() (premises []term.Term, ok bool) {
	if r.absurd != nil {
		return r.absurd.premises, true
	}
	if r.lp.Check(r.budget) != sat.Unsat {
		return nil, false
	}
	for _, i := range r.lp.Explain(nil, r.lp.Conflict()...) {
		premises = union(premises, r.facts[i].premises)
	}
	return premises, true
}
