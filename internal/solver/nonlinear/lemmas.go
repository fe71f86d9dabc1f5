package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// A lemmaSearch is incremental linearization: it finds a linear model, and adds valid linear facts
// about products that this model breaks.
type lemmaSearch struct {
	linear
	purifier *purifier
	rounds   int
}

func (l *lemmaSearch) update(s *Solver) *lemmaSearch {
	l.catchUp(s)
	return l
}

func (l *lemmaSearch) run(b *budget.Budget, q *query) sat.Status {
	for {
		if status := l.Check(b, q.assumptions...); status != sat.Sat {
			return status
		}
		r := &round{purifier: l.purifier, model: l.Model(), budget: b}
		if q.accept(r.model) {
			return sat.Sat
		}
		r.cone = l.purifier.cone(q.roots, r.model)
		b.Spend(20 * r.cone.size)
		l.rounds++
		if q.rounds++; q.rounds <= firstAlgebra+q.patience {
			r.refine(l.rounds%tangentPeriod == 0)
		} else if !r.refute(b.Sub(b.Left() / algebraShare)) {
			q.patience = 2 * q.rounds
			r.refine(l.rounds%tangentPeriod == 0)
		}
		if len(r.lemmas) == 0 {
			return sat.Unknown
		}
		for _, lemma := range r.lemmas {
			l.Assert(lemma)
		}
	}
}

// Tangent planes are added when nothing else applies, and once in so many rounds, since lemmas from
// bounds can go on for ever without closing in.
const tangentPeriod = 3

// Algebra is dear, so it waits for some rounds, and after each failure for twice as many as there
// have been. One attempt may take a share of what is left of the turn.
const (
	firstAlgebra = 4
	algebraShare = 2
)

// A round finds lemmas that one model breaks.
type round struct {
	*purifier
	model  *term.Model
	budget *budget.Budget
	cone   *cone
	lemmas []term.Term
}

// refine tries the families of lemmas from the most general to the most specific.
func (r *round) refine(withTangents bool) {
	wrong := broken(slices.Concat(r.cone.products, r.cone.compounds), r.model)
	for _, p := range wrong {
		r.signs(p)
	}
	if len(r.lemmas) > 0 {
		return
	}
	wrong = slices.DeleteFunc(wrong, func(p product) bool { return tooLong(r.model.Eval(p.left)) || tooLong(r.model.Eval(p.right)) })
	r.factorings(wrong)
	r.envelopes(wrong)
	for _, p := range wrong {
		r.orders(p)
		r.binomials(p)
	}
	r.multiples(wrong)
	if len(r.lemmas) == 0 || withTangents {
		for _, p := range wrong {
			r.tangents(p)
		}
	}
}

// add keeps the lemma premises → conclusion if the model breaks it, and reports whether it does.
func (r *round) add(conclusion term.Term, premises ...term.Term) bool {
	r.budget.Spend(100)
	lemma := r.Implies(r.And(premises...), conclusion)
	if r.model.Holds(lemma) {
		return false
	}
	r.lemmas = append(r.lemmas, lemma)
	return true
}

// beyond returns t ≥ k for a positive side, and t ≤ k for a negative one.
func (p *purifier) beyond(t term.Term, side int, k num.Rat) term.Term {
	if side > 0 {
		return p.AtLeast(t, k)
	}
	return p.AtMost(t, k)
}

// hasSign returns the formula for t having the sign.
func (r *round) hasSign(t term.Term, sign int) term.Term {
	if sign == 0 {
		return r.Compare(term.Eq, t, num.Rat{})
	}
	return r.Not(r.beyond(t, -sign, num.Rat{}))
}

// signs adds the rule of signs, and reports whether the model breaks it. Over the integers a factor
// other than 0 is also at least 1 in size, so the product is no smaller than the other factor.
func (r *round) signs(p product) bool {
	before := len(r.lemmas)
	x, y := r.model.Eval(p.left).Sign(), r.model.Eval(p.right).Sign()
	if r.model.Eval(p.result).Sign() != x*y {
		r.planes(p, num.Rat{}, num.Rat{})
		r.add(r.hasSign(p.result, x*y), r.hasSign(p.left, x), r.hasSign(p.right, y))
	}
	if x*y != 0 {
		unit := func(t term.Term, sign int) num.Rat {
			if r.Sort(t) == term.Int {
				return num.R(int64(sign))
			}
			return num.Rat{}
		}
		r.plane(p, unit(p.left, x), x, unit(p.right, y), y)
	}
	return len(r.lemmas) > before
}

// tangent returns the formula that gives (left − a)·(right − b) the sign of side, or makes it 0.
func (p *purifier) tangent(of product, a, b num.Rat, side int) term.Term {
	return p.beyond(p.Sub(of.result, p.combine(b, of.left, a, of.right, num.Rat{})), side, a.Mul(b).Neg())
}

// planeLemma returns what (left − a)·(right − b) is known to be on one side of a and one side of b.
func (r *round) planeLemma(p product, a num.Rat, sideA int, b num.Rat, sideB int) (conclusion term.Term, premises []term.Term) {
	conclusion = r.tangent(p, a, b, sideA*sideB)
	if p.left == p.right && sideA == sideB && a.Eq(b) {
		return conclusion, nil // a square is nowhere below its tangent
	}
	return conclusion, []term.Term{r.beyond(p.left, sideA, a), r.beyond(p.right, sideB, b)}
}

// plane adds that lemma if the model breaks it.
func (r *round) plane(p product, a num.Rat, sideA int, b num.Rat, sideB int) bool {
	x, y := r.model.Eval(p.left), r.model.Eval(p.right)
	r.budget.Spend(20)
	if x.Cmp(a)*sideA < 0 || y.Cmp(b)*sideB < 0 ||
		r.model.Eval(p.result).Add(a.Mul(b)).Cmp(b.Mul(x).Add(a.Mul(y)))*sideA*sideB >= 0 {
		return false
	}
	conclusion, premises := r.planeLemma(p, a, sideA, b, sideB)
	return r.add(conclusion, premises...)
}

// planes adds the lemmas for all four quadrants around (a, b), if the model breaks one. Together
// they make the product exact wherever left = a or right = b.
func (r *round) planes(p product, a, b num.Rat) bool {
	quadrants := [...][2]int{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}}
	i := slices.IndexFunc(quadrants[:], func(q [2]int) bool { return r.plane(p, a, q[0], b, q[1]) })
	for j, q := range quadrants {
		if i >= 0 && j != i {
			conclusion, premises := r.planeLemma(p, a, q[0], b, q[1])
			r.lemmas = append(r.lemmas, r.Implies(r.And(premises...), conclusion))
		}
	}
	return i >= 0
}

// envelopes adds McCormick's planes at the corners of the box that propagation finds around the model.
func (r *round) envelopes(wrong []product) {
	n := newNetwork(r.Store, r.cone.literals, r.cone)
	n.keep = r.model
	n.propagate(r.budget, n.start)
	for _, p := range wrong {
		corners(n.bounds(n.start, p.left), n.bounds(n.start, p.right), func(a num.Rat, sideA int, b num.Rat, sideB int) {
			r.plane(p, a, sideA, b, sideB)
		})
	}
}

// corners visits the finite corners of a rectangle, with the sides of them on which it lies.
func corners(x, y interval, visit func(a num.Rat, sideA int, b num.Rat, sideB int)) {
	for i, a := range [...]num.Ext{x.low, x.high} {
		for j, b := range [...]num.Ext{y.low, y.high} {
			if a.IsFinite() && b.IsFinite() {
				visit(a.Val, 1-2*i, b.Val, 1-2*j)
			}
		}
	}
}

// tangents adds the planes at the model's own point, or at a shorter one nearby that does as well.
func (r *round) tangents(p product) {
	x, y := r.model.Eval(p.left), r.model.Eval(p.right)
	r.leap(p, x, y)
	if p.left == p.right {
		// A square lies below its chords, and a square of integers above those between neighbours.
		r.plane(p, x.Abs().Neg(), 1, x.Abs(), -1)
		if next := x.Add(num.R(1)); r.Sort(p.left) == term.Int {
			r.add(r.AtLeast(r.combine(num.R(1), p.result, x.Add(next).Neg(), p.left, x.Mul(next)), num.Rat{}))
		}
	}
	for bits := 0; bits < max(x.Den().BitLen(), y.Den().BitLen())-1; bits += 1 + bits/2 {
		unit := num.Pow2(bits)
		shorten := func(v num.Rat) num.Rat { return num.Frac(v.Mul(unit.Rat()).Floor(), unit) }
		if r.planes(p, shorten(x), shorten(y)) {
			return
		}
	}
	r.planes(p, x, y)
}

// leap bounds a product over a box around 0 that is larger than its factors, if the model has it far
// beyond them. Planes at the model's own point would make the factors grow by 1 in each round.
func (r *round) leap(p product, x, y num.Rat) {
	a, b := x.Abs().Add(num.R(1)), y.Abs().Add(num.R(1))
	excess := r.model.Eval(p.result).Abs().Sub(num.R(1)).Quo(a.Mul(b))
	if tooLong(excess) || !num.R(1).Less(excess) {
		return
	}
	factor := sqrt(excess.Ext(), false).Val
	a, b = a.Mul(factor).Floor().Rat(), b.Mul(factor).Floor().Rat()
	within := func(t term.Term, k num.Rat) term.Term { return r.And(r.AtLeast(t, k.Neg()), r.AtMost(t, k)) }
	r.add(within(p.result, a.Mul(b)), within(p.left, a), within(p.right, b))
}
