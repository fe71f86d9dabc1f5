package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxFacts        = 96  // the literals, nearest to a wrong product first, that algebra looks at
	fewFacts        = 16  // up to so many, any two are multiplied
	maxSummands     = 256 // a longer polynomial is dropped
	stepsPerSummand = 8
)

// A fact says that a polynomial is at least 0 where some literals hold.
type fact struct {
	polynomial
	strict   bool
	premises []term.Term
}

func (f fact) times(g fact) fact {
	return fact{f.polynomial.times(g.polynomial), f.strict && g.strict, union(f.premises, g.premises)}
}

func union(a, b []term.Term) []term.Term {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// A rule is a polynomial that is 0 where its premises hold, used to replace one of its summands.
type rule struct {
	fact
	head summand
}

// An algebra refutes a conjunction of literals by identities of polynomials. It substitutes the
// equations into the inequalities, multiplies those with each other, and looks for a sum of the results
// that is absurd. The monomials that this brings up stay here, and so do not burden the search.
type algebra struct {
	*round
	budget *budget.Budget
	rules  []rule
	sums   *relaxation
}

// refute adds a lemma against the literals of the model, and reports whether it found one.
func (r *round) refute(b *budget.Budget) bool {
	a := &algebra{round: r, budget: b, sums: newRelaxation(b)}
	wrong := broken(r.cone.products, r.model)
	equations, facts := a.read(a.near(wrong))
	a.orient(equations)
	for i, f := range facts {
		facts[i] = a.add(f)
	}
	premises, refuted := a.sums.refute()
	if !refuted {
		a.multiply(facts, wrong)
		premises, refuted = a.sums.refute()
	}
	return refuted && r.add(term.False, premises...)
}

// near returns the literals that share variables with the products, or with literals that do.
func (a *algebra) near(products []product) (literals []term.Term) {
	variables := func(literal term.Term) (all []term.Term) {
		if atom, _ := a.Unsigned(literal); a.Kind(atom).IsAtom() {
			for _, m := range a.Linear(a.Arg(atom, 0)).Monomials {
				all = append(all, a.factors(m.Term)...)
			}
		}
		return all
	}
	var uses term.Map[[]term.Term]
	for _, literal := range a.cone.literals {
		for _, x := range variables(literal) {
			uses.Set(x, append(uses.Get(x), literal))
		}
	}
	a.budget.Spend(stepsPerSummand * int64(len(a.cone.literals)))
	var queue []term.Term
	for _, p := range products {
		queue = append(queue, a.factors(p.result)...)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, literal := range uses.Get(queue[0]) {
			if len(literals) < maxFacts && !slices.Contains(literals, literal) {
				literals, queue = append(literals, literal), append(queue, variables(literal)...)
			}
		}
		uses.Set(queue[0], nil)
	}
	return literals
}

// read turns literals into facts. Two bounds that meet are an equation, and a disequation is the
// inequality that the model chose.
func (a *algebra) read(literals []term.Term) (equations, inequalities []fact) {
	for _, literal := range literals {
		atom, negated := a.Unsigned(literal)
		form, bound := a.Atom(atom)
		value := a.model.Eval(form)
		switch atMost, atLeast := a.AtMost(form, value), a.AtLeast(form, value); {
		case !a.model.Holds(literal):
		case a.Kind(atom) == term.Eq && negated:
			inequalities = append(inequalities, a.fact(a.Not(a.beyond(form, bound.Cmp(value), bound))))
		case a.Kind(atom) == term.Eq:
			equations = append(equations, a.fact(literal))
		case literal == atMost && slices.Contains(literals, atLeast):
			equations = append(equations, a.fact(literal))
			equations[len(equations)-1].premises = []term.Term{atMost, atLeast}
		default:
			inequalities = append(inequalities, a.fact(literal))
		}
	}
	return equations, inequalities
}

// fact returns what a literal other than a disequation says.
func (a *algebra) fact(literal term.Term) fact {
	atom, negated := a.Unsigned(literal)
	form, bound := a.Atom(atom)
	side, strict := num.R(1), negated
	if (a.Kind(atom) == term.Le) != negated {
		side = num.R(-1)
	}
	if negated && a.Sort(form) == term.Int {
		bound, strict = bound.Add(side), false
	}
	all := []summand{{coef: bound.Mul(side).Neg()}}
	for _, m := range a.Linear(form).Monomials {
		all = append(all, summand{m.Coef.Mul(side), a.factors(m.Term)})
	}
	return fact{collect(all), strict, []term.Term{literal}}
}

// orient makes rules of equations: first of those that define a variable, and then of the others,
// which replace their greatest summand. No rule brings back what an earlier one replaces, or raises
// the order of what remains, so rewriting ends.
func (a *algebra) orient(equations []fact) {
	var others []fact
	for _, e := range equations {
		e = a.reduce(e)
		if i := e.solvable(); i >= 0 {
			a.rules = append(a.rules, rule{e, e.polynomial[i]})
		} else {
			others = append(others, e)
		}
	}
	for _, e := range others {
		if e = a.reduce(e); len(e.polynomial) > 0 && len(e.polynomial[0].factors) > 0 {
			a.rules = append(a.rules, rule{e, e.polynomial[0]})
		} else if len(e.polynomial) > 0 {
			a.sums.add(e.times(fact{polynomial: polynomial{{coef: e.polynomial[0].coef.Neg()}}}))
		}
	}
}

// reduce applies the rules for as long as one fits. If that gets out of hand, it returns 0 ≥ 0.
func (a *algebra) reduce(f fact) fact {
	for i := 0; i < len(f.polynomial); i++ {
		s := f.polynomial[i]
		if len(f.polynomial) > maxSummands || len(s.factors) > maxDegree || tooLong(s.coef) || !a.budget.Spend(int64(len(a.rules))) {
			return fact{}
		}
		for _, r := range a.rules {
			if rest, ok := s.factors.over(r.head.factors); ok {
				f.polynomial = f.plusProduct(r.polynomial, polynomial{{s.coef.Quo(r.head.coef).Neg(), rest}})
				f.premises, i = union(f.premises, r.premises), -1
				a.budget.Spend(stepsPerSummand * int64(len(f.polynomial)+len(r.polynomial)))
				break
			}
		}
	}
	return f
}

// add reduces a fact, hands it to the relaxation, and returns it.
func (a *algebra) add(f fact) fact {
	f = a.reduce(f)
	a.sums.add(f)
	return f
}

// multiply adds products of the facts and of the signs of factors. Unless they are few, it keeps to
// those that say something about a monomial of the facts.
func (a *algebra) multiply(facts []fact, wrong []product) {
	known := a.sums.nonlinear()
	facts = slices.DeleteFunc(facts, func(f fact) bool { return len(f.polynomial) == 0 || len(f.polynomial[0].factors) == 0 })
	a.complete(facts, known)
	if len(facts) <= fewFacts {
		a.complete(facts, slices.DeleteFunc(a.sums.nonlinear(), func(m powerProduct) bool { return among(known, m) }))
	}
	a.squares(known)
	var factors []term.Term
	for _, p := range wrong {
		factors = union(factors, a.factors(p.result))
	}
	for _, x := range factors[:min(len(factors), maxFacts)] {
		facts = append(facts, a.add(a.magnitude(powerProduct{x})))
	}
	for i, f := range facts {
		for _, g := range facts[:i+1] {
			size := len(f.polynomial) * len(g.polynomial)
			if size > maxSummands || !a.budget.Spend(stepsPerSummand*int64(size)) {
				continue
			}
			if both := f.times(g); len(facts) <= fewFacts || slices.ContainsFunc(both.polynomial, func(s summand) bool { return among(known, s.factors) }) {
				a.add(both)
			}
		}
	}
}

// complete multiplies each fact by the two or more factors that make one of its summands a target.
func (a *algebra) complete(facts []fact, targets []powerProduct) {
	for _, f := range facts {
		for _, s := range f.polynomial {
			for i := 0; i < len(targets) && len(s.factors) > 0 && a.budget.Spend(1); i++ {
				if rest, ok := targets[i].over(s.factors); ok && len(rest) > 1 {
					a.add(f.times(a.magnitude(rest)))
				}
			}
		}
	}
}

func among(sorted []powerProduct, m powerProduct) bool {
	_, found := slices.BinarySearchFunc(sorted, m, powerProduct.compare)
	return found
}

// magnitude returns the fact that m or −m is at least 0, by the signs of its factors in the model.
func (a *algebra) magnitude(m powerProduct) fact {
	f := fact{polynomial: polynomial{{coef: num.R(1)}}, strict: true}
	for _, x := range m {
		literal := a.AtLeast(x, num.Rat{})
		sign := a.model.Eval(x).Sign()
		if sign != 0 {
			literal = a.hasSign(x, sign)
		}
		f = f.times(fact{polynomial{{num.R(int64(sign | 1)), a.factors(x)}}, sign != 0, []term.Term{literal}})
	}
	return f
}

// squares adds u² ≥ 0 and (u ± v)² ≥ 0 for the power products where all of that is known.
func (a *algebra) squares(known []powerProduct) {
	var roots []powerProduct
	for _, m := range known {
		u, odd := m.halve()
		if len(odd) > 0 {
			continue
		}
		a.add(fact{polynomial: polynomial{{num.R(1), m}}})
		for _, v := range roots {
			if a.budget.Spend(stepsPerSummand) && among(known, u.times(v)) {
				for _, sign := range [...]int64{1, -1} {
					base := collect([]summand{{num.R(1), u}, {num.R(sign), v}})
					a.add(fact{polynomial: base.times(base)})
				}
			}
		}
		roots = append(roots, u)
	}
}
