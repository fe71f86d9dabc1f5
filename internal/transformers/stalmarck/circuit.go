package stalmarck

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
)

// literal is Boolean number l/2, negated if l is odd.
type literal int32

// always is the literal that is true in every state.
const always literal = 0

func (l literal) not() literal { return l ^ 1 }

// link ties a literal to the abstract value: where the literal is true, the constraint holds.
type link struct {
	literal    literal
	constraint domains.Constraint
	// converse is set if the constraint implies the literal, too, and no other link says so.
	converse bool
}

// reason says what makes a literal true: all of some others, or any one of them.
type reason struct {
	literals []literal
	any      bool
}

// circuit names each subformula by a Boolean, in post-order.
type circuit struct {
	store      *term.Store
	vocabulary *transformers.Vocabulary
	names      term.Map[literal] // 0 for a term that has none yet
	clauses    [][]literal       // the meaning of the connectives
	falsifies  [][]int           // by literal: the clauses that have its negation
	links      []link
	implies    [][]int // by literal: its links
	mentions   [][]int // by dimension: the links that have it
	roots      []literal
	guards     []literal // the conditions of the vocabulary's facts, and their negations
	reasons    []reason  // by literal
}

// compile returns the circuit of a conjunction, with the definitions of all terms that it mentions.
func compile(p *transformers.Problem, vocabulary *transformers.Vocabulary, o Options) *circuit {
	c := &circuit{store: p.Store, vocabulary: vocabulary}
	c.roots = append(c.roots, c.fresh())
	for _, f := range slices.Concat(p.Formula, p.Asserted) {
		c.roots = append(c.roots, c.name(f))
	}
	if o.Literal != nil {
		c.abstractLiterals(p, o.Literal)
	}
	for fact := range vocabulary.Facts() {
		guard := c.name(fact.Guard)
		c.tie(link{literal: guard, constraint: fact.Constraint})
		if guard != always {
			c.guards = append(c.guards, guard, guard.not())
		}
	}
	c.mentions = make([][]int, len(vocabulary.Terms()))
	for i, k := range c.links {
		for _, t := range k.constraint.Form {
			c.mentions[t.Dim] = append(c.mentions[t.Dim], i)
		}
	}
	return c
}

func (c *circuit) fresh() literal {
	c.falsifies, c.implies = append(c.falsifies, nil, nil), append(c.implies, nil, nil)
	c.reasons = append(c.reasons, reason{}, reason{})
	return literal(len(c.implies) - 2)
}

func (c *circuit) clause(literals ...literal) {
	for _, l := range literals {
		c.falsifies[l.not()] = append(c.falsifies[l.not()], len(c.clauses))
	}
	c.clauses = append(c.clauses, literals)
}

func (c *circuit) tie(k link) {
	c.implies[k.literal] = append(c.implies[k.literal], len(c.links))
	c.links = append(c.links, k)
}

func (c *circuit) name(root term.Term) literal {
	named := func(t term.Term) bool {
		return t == term.True || c.store.Sort(t) != term.Bool || c.names.Get(t) != 0
	}
	c.store.PostOrder(root, named, func(t term.Term) { c.names.Set(t, c.define(t)) })
	return c.names.Get(root)
}

// define returns the name of a Boolean term whose Boolean arguments have one.
func (c *circuit) define(t term.Term) literal {
	var args []literal
	for _, arg := range c.store.Args(t) {
		args = append(args, c.names.Get(arg))
	}
	switch c.store.Kind(t) {
	case term.Const:
		return always.not()
	case term.Not:
		return args[0].not()
	case term.And:
		return c.and(args...)
	case term.Or:
		for i := range args {
			args[i] = args[i].not()
		}
		return c.and(args...).not()
	case term.Iff:
		return c.ite(args[0], args[1], args[1].not())
	case term.Ite:
		return c.ite(args[0], args[1], args[2])
	}
	if constraint, ok := c.vocabulary.Constraint(t); ok {
		return c.atom(constraint)
	}
	return c.fresh()
}

func (c *circuit) and(args ...literal) literal {
	out := c.fresh()
	all := []literal{out}
	for _, arg := range args {
		c.clause(out.not(), arg)
		all = append(all, arg.not())
	}
	c.clause(all...)
	c.reasons[out], c.reasons[out.not()] = reason{args, false}, reason{all[1:], true}
	return out
}

func (c *circuit) ite(condition, then, otherwise literal) literal {
	return c.and(c.and(condition, then).not(), c.and(condition.not(), otherwise).not()).not()
}

// atom names a constraint. No convex value can hold the negation of an equality, so its two
// inequalities get names of their own to split on.
func (c *circuit) atom(k domains.Constraint) (out literal) {
	switch k.Op {
	case domains.EQ:
		sides := k.Inequalities()
		out = c.and(c.atom(sides[0]), c.atom(sides[1]))
		c.reasons[out] = reason{}
	case domains.Mod:
		out = c.fresh()
	default:
		out = c.fresh()
		c.tie(link{literal: out.not(), constraint: k.Negate()})
	}
	c.tie(link{out, k, k.Op == domains.EQ || k.Op == domains.Mod})
	return out
}

// forms returns the directions that the links bound.
func (c *circuit) forms() []domains.Form {
	var forms []domains.Form
	for _, k := range c.links {
		if k.constraint.Op != domains.Mod {
			forms = append(forms, k.constraint.Form)
		}
	}
	return forms
}

func (c *circuit) postOrder() []int {
	order := make([]int, len(c.implies)/2)
	for b := range order {
		order[b] = b
	}
	return order
}

// sortByDistance sorts Booleans by the number of links that lie between them and the first dimensions.
func (c *circuit) sortByDistance(booleans []int, dims int) {
	distance, seen := slices.Repeat([]int{len(c.links)}, len(booleans)), make([]bool, len(c.mentions))
	var front []int
	for d := range dims {
		front, seen[d] = append(front, d), true
	}
	for n := 0; len(front) > 0; n++ {
		var next []int
		for _, i := range slices.Concat(domains.Select(c.mentions, front)...) {
			k := c.links[i]
			distance[k.literal/2] = min(distance[k.literal/2], n)
			for _, t := range k.constraint.Form {
				if !seen[t.Dim] {
					next, seen[t.Dim] = append(next, t.Dim), true
				}
			}
		}
		front = next
	}
	slices.SortStableFunc(booleans, func(a, b int) int { return distance[a] - distance[b] })
}
