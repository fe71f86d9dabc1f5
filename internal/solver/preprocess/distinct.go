package preprocess

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	manyDisequations = 24      // fewer are no trouble as inequalities
	valuesPerMember  = 8       // a member of a clique with more, for each member, seldom meets another
	maxValueAtoms    = 1 << 18 // in all cliques
	stepsPerPair     = 200     // the search for cliques, for each disequation
)

// AllDifferent returns equivalent formulas in which disequations between integers of small ranges say
// that no two of them take the same value. As inequalities, they would have the search put the
// integers in order, where it learns little. If it finds a Distinct among the conjuncts, and leaves
// it, that is one of the results.
func AllDifferent(b *budget.Budget, store *term.Store, formulas []term.Term) []term.Term {
	if !hasManyDisequations(store, formulas) {
		return formulas
	}
	conjuncts := backend.Conjuncts(store, formulas)
	c := &cliques{store: store, domains: findDomains(store, conjuncts), pairs: map[pair]*disequation{}, room: maxValueAtoms}
	for i, f := range conjuncts {
		if store.Kind(f) == term.Distinct && c.crowded(store.Args(f)) {
			conjuncts[i] = store.Pairwise(store.Args(f))
		}
	}
	conjuncts = backend.Conjuncts(store, conjuncts)
	all := make([]*disequation, len(conjuncts))
	for i, f := range conjuncts {
		all[i] = c.add(f)
	}
	c.budget = b.Sub(stepsPerPair * int64(len(c.pairs)))
	var result []term.Term
	for i, d := range all {
		if d != nil && !d.visited && !c.budget.Exhausted() {
			result = append(result, c.encode(c.around(d.pair))...)
		}
		if d == nil || !d.replaced {
			result = append(result, conjuncts[i])
		}
	}
	return result
}

// hasManyDisequations is a quick look, which spares most queries the list of their conjuncts.
func hasManyDisequations(s *term.Store, formulas []term.Term) bool {
	var seen term.Map[bool]
	count := 0
	for stack := append(make([][]term.Term, 0, 16), formulas); len(stack) > 0 && count < manyDisequations; {
		conjuncts := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, f := range conjuncts {
			switch inner, negated := s.Unsigned(f); {
			case negated && s.Kind(inner) == term.Eq:
				count++
			case s.Kind(f) == term.Distinct:
				return true
			case s.Kind(f) == term.And && !seen.Get(f):
				if s.Shared(f) {
					seen.Set(f, true)
				}
				stack = append(stack, s.Args(f))
			}
		}
	}
	return count >= manyDisequations
}

// A member of a clique is a variable plus an offset.
type member struct {
	variable term.Term
	offset   int64
}

// A pair says that left ≠ right + offset, where left comes first.
type pair struct {
	left  term.Term
	right member
}

func pairOf(a, b member) pair {
	if a.variable > b.variable {
		a, b = b, a
	}
	return pair{a.variable, member{b.variable, b.offset - a.offset}}
}

type disequation struct {
	pair
	visited, replaced bool
}

// cliques covers the disequations with sets of members that all differ.
type cliques struct {
	store      *term.Store
	budget     *budget.Budget
	domains    *domains
	pairs      map[pair]*disequation
	neighbours term.Map[[]member] // what a variable differs from
	room       int64              // for atoms
}

// crowded reports whether most of some terms have a variable with few values.
func (c *cliques) crowded(terms []term.Term) bool {
	most := min(valuesPerMember*int64(len(terms)), c.room/int64(len(terms)))
	others := slices.DeleteFunc(slices.Clone(terms), func(t term.Term) bool {
		return slices.ContainsFunc(c.store.Linear(t).Monomials, func(m term.Monomial) bool {
			return m.Term != c.domains.origin && c.domains.has(m.Term) && c.domains.size(m.Term) <= most
		})
	})
	return 2*len(others) < len(terms)
}

// add notes a formula if it is a disequation between variables with domains.
func (c *cliques) add(formula term.Term) *disequation {
	atom, negated := c.store.Unsigned(formula)
	if !negated || c.store.Kind(atom) != term.Eq {
		return nil
	}
	x, y, k, ok := integerDifference(c.store, atom)
	if !ok || y == term.None || !c.domains.has(x) || !c.domains.has(y) {
		return nil
	}
	d := &disequation{pair: pair{x, member{y, k}}}
	c.pairs[d.pair] = d
	c.neighbours.Set(x, append(c.neighbours.Get(x), member{y, k}))
	c.neighbours.Set(y, append(c.neighbours.Get(y), member{x, -k}))
	return d
}

func (c *cliques) differ(a, b member) bool {
	c.budget.Spend(2)
	if a.variable == b.variable {
		return a.offset != b.offset
	}
	return c.pairs[pairOf(a, b)] != nil
}

// around grows a clique from a pair greedily, trying first the members that differ from most others.
func (c *cliques) around(p pair) []member {
	clique := []member{{p.left, 0}, p.right}
	var candidates []member
	for i, end := range clique {
		for _, m := range c.neighbours.Get(end.variable) {
			// The first end lists all that differ from both, but for those of its own variable.
			if m.offset += end.offset; (i == 0 || m.variable == p.left) && c.differ(m, clique[1-i]) {
				candidates = append(candidates, m)
			}
		}
	}
	degree := map[member]int{}
	for i, a := range candidates {
		for _, b := range candidates[:i] {
			if c.differ(a, b) {
				degree[a]++
				degree[b]++
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b member) int { return cmp.Compare(degree[b], degree[a]) })
	for _, a := range candidates {
		if !slices.ContainsFunc(clique, func(b member) bool { return !c.differ(a, b) }) {
			clique = append(clique, a)
		}
	}
	return clique
}

// encode returns formulas that replace the disequations of a clique, unless its members have too
// many values.
func (c *cliques) encode(clique []member) (formulas []term.Term) {
	s, atoms := c.store, int64(0)
	for _, m := range clique {
		atoms += c.domains.size(m.variable)
	}
	worthwhile := atoms <= min(valuesPerMember*int64(len(clique)*len(clique)), c.room)
	for i, a := range clique {
		for _, b := range clique[:i] {
			if d := c.pairs[pairOf(a, b)]; d != nil {
				d.visited, d.replaced = true, d.replaced || worthwhile
			}
		}
	}
	if !worthwhile {
		return nil
	}
	c.room -= atoms
	takers := map[int64][]term.Term{}
	for _, m := range clique {
		low, cases := c.domains.cases(m.variable)
		formulas = append(formulas, s.Or(cases...))
		for i, is := range cases {
			takers[low+int64(i)+m.offset] = append(takers[low+int64(i)+m.offset], is)
		}
	}
	if len(takers) < len(clique) {
		return []term.Term{term.False}
	}
	for _, value := range slices.Sorted(maps.Keys(takers)) {
		formulas = append(formulas, atMostOne(s, takers[value])...)
		if len(takers) == len(clique) { // no value can be spared
			formulas = append(formulas, s.Or(takers[value]...))
		}
	}
	return formulas
}

// atMostOne returns clauses, linear in number, that no two of the formulas hold.
func atMostOne(s *term.Store, formulas []term.Term) (clauses []term.Term) {
	const few = 4
	if len(formulas) > few {
		var groups []term.Term
		for group := range slices.Chunk(formulas, few) {
			clauses, groups = append(clauses, atMostOne(s, group)...), append(groups, s.Or(group...))
		}
		return append(clauses, atMostOne(s, groups)...)
	}
	for i := 1; i < len(formulas); i++ {
		clauses = append(clauses, s.Not(s.And(formulas[i], s.Or(formulas[:i]...))))
	}
	return clauses
}

// maxConstant keeps sums of a few constants from overflowing.
const maxConstant = 1 << 40

// integerDifference reads an atom over the integers as x − y against k, where y may be None.
func integerDifference(s *term.Store, atom term.Term) (x, y term.Term, k int64, ok bool) {
	form, bound := s.Atom(atom)
	if k, ok = bound.Int64(); !ok || s.Sort(form) != term.Int || k < -maxConstant || k > maxConstant {
		return x, y, k, false
	}
	if s.Kind(form) != term.Sum {
		return form, term.None, k, true
	}
	coefs, _ := s.Coefs(form)
	return s.Arg(form, 0), s.Arg(form, len(coefs)-1), k, len(coefs) == 2 && coefs[0].Is(1) && coefs[1].Eq(num.R(-1))
}
