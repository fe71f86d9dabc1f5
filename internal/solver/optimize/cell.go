package optimize

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// part is the terms that are linked through shared variables. Only its own part is relevant to a goal.
type part struct {
	terms      []term.Term // all that are arithmetic, or have an arithmetic argument
	boundaries []term.Term // its atoms as equations
	hasInts    bool
}

// partition finds the part of each goal.
func (x *blackBox) partition(roots []term.Term) {
	st := x.store
	for _, g := range x.goals {
		roots = append(roots, g.term)
	}
	var parent term.Map[term.Term]
	find := func(t term.Term) term.Term {
		for parent.Get(t) != t {
			parent.Set(t, parent.Get(parent.Get(t)))
			t = parent.Get(t)
		}
		return t
	}
	var linked []term.Term
	link := func(t term.Term) {
		parent.Set(t, t)
		if st.Kind(t) == term.Distinct {
			roots = append(roots, st.Pairwise(st.Args(t))) // for its atoms
			return
		}
		member := st.Sort(t).IsArith()
		for _, a := range st.Args(t) {
			if st.Sort(a).IsArith() && st.Kind(a) != term.Const {
				parent.Set(find(a), t)
				member = true
			}
		}
		if member {
			linked = append(linked, t)
		}
	}
	for i := 0; i < len(roots); i++ {
		st.PostOrder(roots[i], func(t term.Term) bool { return parent.Get(t) != term.None }, link)
	}
	parts := map[term.Term]*part{}
	x.partOf = map[*goal]*part{}
	for _, g := range x.goals {
		if parts[find(g.term)] == nil {
			parts[find(g.term)] = &part{}
		}
		x.partOf[g] = parts[find(g.term)]
	}
	var seen term.Map[bool]
	for _, t := range linked {
		if p := parts[find(t)]; p != nil {
			p.terms = append(p.terms, t)
			p.hasInts = p.hasInts || st.Sort(t) == term.Int
			if st.Kind(t).IsAtom() {
				if b := st.Eq(st.Arg(t, 0), st.Arg(t, 1)); !seen.Get(b) {
					seen.Set(b, true)
					p.boundaries = append(p.boundaries, b)
				}
			}
		}
	}
}

// shadow returns the change of a term, over a new variable for the change of each leaf.
func (x *blackBox) shadow(t term.Term) term.Term {
	if known := x.shadows.Get(t); known != term.None {
		return known
	}
	st := x.store
	var change term.Term
	if kind := st.Kind(t); kind == term.Sum || kind == term.Const {
		sum := st.Linear(t)
		for i, m := range sum.Monomials {
			sum.Monomials[i].Term = x.shadow(m.Term)
		}
		change = st.FromLinear(term.Linear{Monomials: sum.Monomials})
	} else {
		change = st.Fresh("d", st.Sort(t))
	}
	x.shadows.Set(t, change)
	return change
}

// cell returns constraints on the shadows under which every atom of a part stays on its side of its
// boundary, as in m. For a ray they allow the directions that can be followed for ever; otherwise
// the changes of reals that lead to the closure of that region, whose boundaries it also returns.
func (x *blackBox) cell(p *part, m *term.Model, ray bool) (constraints, boundaries []term.Term) {
	st := x.store
	for _, t := range p.terms {
		if !st.Kind(t).IsAtom() {
			constraints = append(constraints, x.leafChange(t, m, ray))
			continue
		}
		form, bound := st.Atom(t)
		room := bound.Sub(m.Eval(form))
		relation := side(st.Kind(t), room.Sign())
		if ray {
			room = num.Rat{}
		}
		constraints = append(constraints, st.Compare(relation, x.shadow(form), room))
		boundaries = append(boundaries, st.Compare(term.Eq, x.shadow(form), room))
	}
	x.budget.Spend(int64(16 * len(p.terms)))
	return slices.Clip(constraints), boundaries
}

// side returns the relation to its bound that keeps an atom as it is, given the sign of bound − form.
func side(atom term.Kind, room int) term.Kind {
	return [...]term.Kind{term.Ge, atom, term.Le}[room+1]
}

// leafChange ties the shadow of a term other than an atom to those of its arguments.
func (x *blackBox) leafChange(t term.Term, m *term.Model, ray bool) term.Term {
	st, args := x.store, x.store.Args(t)
	still := func(u term.Term) term.Term { return st.Compare(term.Eq, x.shadow(u), num.Rat{}) }
	switch kind := st.Kind(t); {
	case kind == term.Sum || kind == term.Const || kind == term.Var && (ray || st.Sort(t) == term.Real):
		return term.True
	case kind == term.Ite && m.Holds(args[0]):
		return st.Eq(x.shadow(t), x.shadow(args[1]))
	case kind == term.Ite:
		return st.Eq(x.shadow(t), x.shadow(args[2]))
	case kind == term.ToInt && ray:
		return st.Eq(x.shadow(t), x.shadow(args[0]))
	case kind == term.ToInt:
		fraction := m.Eval(args[0]).Sub(m.Eval(t))
		return st.And(still(t), st.AtLeast(x.shadow(args[0]), fraction.Neg()), st.AtMost(x.shadow(args[0]), num.R(1).Sub(fraction)))
	case (kind == term.Div || kind == term.Mod) && st.Kind(args[1]) == term.Const:
		// The dividend moves by multiples of the divisor, which leaves the remainder as it is.
		quotient := x.shadow(st.Div(args[0], args[1]))
		moves := st.Eq(x.shadow(args[0]), st.Mul(args[1], quotient))
		if kind == term.Mod {
			return st.And(moves, still(t))
		}
		return moves
	}
	var fixed []term.Term
	for _, u := range append([]term.Term{t}, args...) {
		if st.Sort(u).IsArith() {
			fixed = append(fixed, still(u))
		}
	}
	return st.And(fixed...)
}
