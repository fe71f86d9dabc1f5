package preprocess

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxBranches  = 16
	maxVertices  = 64 // that the branches of one disjunction mention
	maxNeighbors = 8  // that facts add to those
	maxDegree    = 32 // of a vertex whose facts are looked at
)

// edge says that from − to ≤ bound. A vertex is a term, or None for zero.
type edge struct {
	from, to term.Term
	bound    num.Ext
}

// Dilemmas returns consequences of the formulas, found by the Dilemma Rule: assume each branch of a
// disjunction in turn, deduce bounds on differences, and keep what all branches agree on.
//
// Clause learning can only speak of the atoms that it has. On a chain of n diamonds it needs 2^n
// clauses, while n of these new atoms settle the matter.
func Dilemmas(b *budget.Budget, store *term.Store, formulas []term.Term) (lemmas []term.Term) {
	d := dilemma{store: store, budget: b}
	facts, disjunctions := d.read(formulas)
	for _, e := range facts {
		d.facts.Set(e.from, append(d.facts.Get(e.from), e))
		d.facts.Set(e.to, append(d.facts.Get(e.to), e))
	}
	for _, disjunction := range disjunctions {
		if b.Exhausted() {
			break
		}
		lemmas = append(lemmas, d.split(disjunction)...)
		if store.Features(disjunction)&term.HasSame != 0 {
			lemmas = append(lemmas, d.splitEqualities(disjunction)...)
		}
	}
	return lemmas
}

type dilemma struct {
	store  *term.Store
	budget *budget.Budget
	facts  term.Map[[]edge] // by either end
}

// operands returns the arguments of t if it amounts to a junction of this kind, with nested ones
// flattened, and else t alone.
func (d *dilemma) operands(kind term.Kind, roots ...term.Term) (list []term.Term) {
	st, seen := d.store, map[term.Term]bool{}
	for pending := slices.Clone(roots); len(pending) > 0 && d.budget.Spend(4); {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch inner, negated := st.Unsigned(t); {
		case seen[t]:
		case st.Kind(t) == kind:
			pending = append(pending, st.Args(t)...)
		case negated && st.Kind(inner) == term.And+term.Or-kind:
			for _, a := range st.Args(inner) {
				pending = append(pending, st.Not(a))
			}
		default:
			list = append(list, t)
		}
		seen[t] = true
	}
	if d.budget.Exhausted() {
		return roots
	}
	return list
}

// read returns the edges among the conjuncts of some formulas, and the conjuncts that are not atoms.
func (d *dilemma) read(formulas []term.Term) (edges []edge, others []term.Term) {
	st := d.store
	for _, t := range d.operands(term.And, formulas...) {
		atom, negated := st.Unsigned(t)
		kind := st.Kind(atom)
		if !kind.IsAtom() {
			others = append(others, t)
			continue
		}
		form, limit := st.Atom(atom)
		x, y := d.difference(form)
		up, down := edge{x, y, limit.Ext()}, edge{y, x, limit.Neg().Ext()}
		switch {
		case kind == term.Eq && !negated:
			edges = append(edges, up, down)
		case kind == term.Eq:
		case !negated && kind == term.Le:
			edges = append(edges, up)
		case !negated:
			edges = append(edges, down)
		case kind == term.Le:
			edges = append(edges, down.strict(st.Sort(form)))
		default:
			edges = append(edges, up.strict(st.Sort(form)))
		}
	}
	return edges, others
}

func (e edge) strict(sort term.Sort) edge {
	if sort == term.Int {
		e.bound.Val = e.bound.Val.Sub(num.R(1))
	} else {
		e.bound.Eps = num.R(-1)
	}
	return e
}

// difference writes a form as x − y. Any other form is a vertex of its own, less zero.
func (d *dilemma) difference(form term.Term) (x, y term.Term) {
	if args := d.store.Args(form); d.store.Kind(form) == term.Sum && len(args) == 2 {
		if coefs, _ := d.store.Coefs(form); coefs[0].Is(1) && coefs[1].Is(-1) {
			return args[0], args[1]
		}
	}
	return form, term.None
}

// split applies the rule to one formula, if it is a disjunction with edges in every branch.
func (d *dilemma) split(t term.Term) []term.Term {
	options := d.operands(term.Or, t)
	if len(options) < 2 || len(options) > maxBranches {
		return nil
	}
	var branches [][]edge
	var vertices []term.Term
	for _, option := range options {
		edges, _ := d.read([]term.Term{option})
		for _, e := range edges {
			vertices = addVertices(vertices, e, maxVertices)
		}
		if branches = append(branches, edges); len(edges) == 0 {
			return nil
		}
	}
	known := d.surroundings(vertices)
	var joined *zone
	for _, edges := range branches {
		if z := known.clone(); z.add(edges...) {
			joined = z.join(joined)
		}
	}
	if joined == nil {
		return []term.Term{term.False}
	}
	var lemmas []term.Term
	for _, e := range joined.beyond(known) {
		lemmas = append(lemmas, d.store.Not(d.store.Exceeds(d.store.Sub(d.vertex(e.from), d.vertex(e.to)), e.bound)))
	}
	return lemmas
}

func (d *dilemma) vertex(v term.Term) term.Term {
	if v == term.None {
		return d.store.Int64(0)
	}
	return v
}

func addVertices(vertices []term.Term, e edge, limit int) []term.Term {
	for _, v := range []term.Term{e.from, e.to} {
		if len(vertices) < limit && !slices.Contains(vertices, v) {
			vertices = append(vertices, v)
		}
	}
	return vertices
}

// surroundings returns what the facts say about some vertices and the nearest others.
func (d *dilemma) surroundings(vertices []term.Term) *zone {
	var edges []edge
	for i, limit := 0, len(vertices)+maxNeighbors; i < len(vertices); i++ {
		if facts := d.facts.Get(vertices[i]); vertices[i] != term.None && len(facts) <= maxDegree {
			for _, e := range facts {
				vertices, edges = addVertices(vertices, e, limit), append(edges, e)
			}
		}
	}
	z := newZone(vertices, d.budget)
	for _, e := range edges {
		z.add(e) // a fact that contradicts the others is left for the search to find
	}
	return z
}
