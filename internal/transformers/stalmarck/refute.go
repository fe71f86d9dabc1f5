package stalmarck

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/tuning"
)

// Refute reports whether k-assume over polyhedra reaches bottom on the formula, which is then
// unsatisfiable. It splits within a window around each clause first, so that a chain of local
// reasons takes linear time, and only then on the formula as a whole.
func Refute(store *term.Store, formula term.Term, k int, b *budget.Budget) bool {
	w := newWindows(store, formula, b)
	if w.learn(k); w.contradictory() {
		return true
	}
	if b.Left() > budget.Unlimited/2 {
		b = b.Sub(tuning.RefuteSteps)
	}
	p := &transformers.Problem{Store: store, Formula: append(w.lemmas, formula), Budget: b}
	return !b.Exhausted() && Alpha(p, polyhedra.Top(domains.Space{}), Options{K: k}).IsBottom()
}

// windows sorts the conjuncts of a formula into facts, which are constraints, and clauses.
type windows struct {
	store      *term.Store
	budget     *budget.Budget
	vocabulary *transformers.Vocabulary
	facts      []domains.Constraint
	mentions   map[int][]int // by dimension: the facts that have it
	distinct   []domains.Constraint
	clauses    []term.Term
	lemmas     []term.Term
}

func newWindows(store *term.Store, formula term.Term, b *budget.Budget) *windows {
	w := &windows{store: store, budget: b, vocabulary: transformers.NewVocabulary(store, nil, domains.Space{}), mentions: map[int][]int{}}
	var seen term.Map[bool]
	for work := []term.Term{formula}; len(work) > 0; work = work[1:] {
		if seen.Get(work[0]) {
			continue
		}
		seen.Set(work[0], true)
		t, negated := store.Unsigned(work[0])
		c, isAtom := w.vocabulary.Constraint(t)
		switch kind := store.Kind(t); {
		case kind == term.And && !negated:
			work = append(work, store.Args(t)...)
		case kind == term.Or && negated:
			for _, arg := range store.Args(t) {
				work = append(work, store.Not(arg))
			}
		case !isAtom:
			w.clauses = append(w.clauses, work[0])
		case !negated:
			w.add(c)
		case c.Op == domains.EQ:
			w.distinct = append(w.distinct, c)
		case c.Op != domains.Mod:
			w.add(c.Negate())
		}
	}
	return w
}

func (w *windows) add(c domains.Constraint) {
	for _, t := range c.Form {
		w.mentions[t.Dim] = append(w.mentions[t.Dim], len(w.facts))
	}
	w.facts = append(w.facts, c)
}

// learn runs k-assume on each clause with the facts that share a dimension with it, and keeps
// what is new as facts.
func (w *windows) learn(k int) {
	for _, clause := range w.clauses {
		if facts, dims, ok := w.around(clause); w.budget.Exhausted() || ok && w.split(clause, facts, dims, k) {
			return
		}
	}
}

// split learns from one window, and reports whether that is contradictory.
func (w *windows) split(clause term.Term, facts []domains.Constraint, dims []int, k int) bool {
	p := &transformers.Problem{Store: w.store, Formula: []term.Term{clause}, Dims: domains.Select(w.vocabulary.Terms(), dims), Budget: w.budget}
	for i, c := range facts {
		facts[i] = c.Rename(func(d int) int { at, _ := slices.BinarySearch(dims, d); return at })
	}
	known := polyhedra.Top(domains.Space{Dims: domains.Select(w.vocabulary.Space(nil).Dims, dims), Meter: w.budget}).Assume(facts...)
	for _, c := range Alpha(p, known, Options{K: k}).Constraints() {
		if c.IsFalse() || !known.Entails(c) {
			known = known.Assume(c)
			w.lemmas = append(w.lemmas, transformers.Encode(w.store, p.Dims, c))
			w.add(c.Rename(func(d int) int { return dims[d] }))
		}
	}
	return known.IsBottom()
}

// around returns the facts near a clause and the dimensions of both, unless the clause is too large
// or says nothing about numbers.
func (w *windows) around(clause term.Term) (facts []domains.Constraint, dims []int, ok bool) {
	var forms []domains.Form
	seen := map[term.Term]bool{}
	done := func(t term.Term) bool { return seen[t] || w.store.Sort(t) != term.Bool }
	for work := []term.Term{clause}; len(work) > 0; work = work[1:] {
		if t := work[0]; !done(t) {
			if seen[t], work = true, append(work, w.store.Args(t)...); len(seen) > tuning.WindowTerms {
				return nil, nil, false
			}
			if c, isAtom := w.vocabulary.Constraint(t); isAtom {
				forms = append(forms, c.Form)
			}
		}
	}
	w.budget.Spend(int64(4 * len(seen)))
	var near []int
	for _, d := range domains.Support(forms...) {
		near = append(near, w.mentions[d][:min(len(w.mentions[d]), tuning.WindowFacts)]...)
	}
	slices.Sort(near)
	near = slices.Compact(near)
	facts = domains.Select(w.facts, near[:min(len(near), tuning.WindowFacts)])
	return facts, domains.Support(append(forms, domains.Forms(facts)...)...), len(forms) > 1
}

// contradictory reports whether the facts have no solution, or none on either side of an equality
// that the formula denies.
func (w *windows) contradictory() bool {
	empty := func(extra ...domains.Constraint) bool {
		rest, _ := polyhedra.Eliminate(w.vocabulary.Space(w.budget), slices.Concat(w.facts, extra), func(int) bool { return true })
		return slices.ContainsFunc(rest, domains.Constraint.IsFalse)
	}
	return empty() || slices.ContainsFunc(w.distinct, func(c domains.Constraint) bool {
		return !w.budget.Exhausted() && empty(domains.Below(c.Form, c.Const)) && empty(domains.Below(c.Form.Neg(), c.Const.Neg()))
	})
}
