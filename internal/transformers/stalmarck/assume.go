// Package stalmarck computes α from above, by Thakur and Reps's generalization of Stålmarck's
// method: deduction on a partial assignment and an abstract value, and case splits whose results
// are joined. Every state on the way includes all models, so the search may stop at any time.
package stalmarck

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/tuning"
)

// Options tune Alpha.
type Options struct {
	// K is how deep case splits are nested.
	K int
	// Unbounded is a number of steps to spend first on splits nested to any depth. On a small
	// formula that ends sooner than sweeps at a small depth do, and loses nothing.
	Unbounded int64
	// Nearest splits first on what is closest to the problem's dimensions, which makes the most of few steps.
	Nearest bool
	// Literal, if set, returns constraints that a small formula implies of some terms. It is asked
	// about single equations between bit-vectors that are not affine.
	Literal func(formula term.Term, terms []term.Term) []domains.Constraint
}

// Alpha returns a value of before's domain that includes every model of the problem that before
// includes. It does not call the problem's solver.
func Alpha(p *transformers.Problem, before domains.Value, o Options) domains.Value {
	if p.Budget.Exhausted() {
		return before
	}
	vocabulary := transformers.NewVocabulary(p.Store, p.Dims, before.Space())
	e := engine{circuit: compile(p, vocabulary, o), budget: p.Budget}
	if e.order = e.postOrder(); o.Nearest {
		e.sortByDistance(e.order, len(p.Dims))
	}
	p.Budget.Spend(int64(8 * (len(e.clauses) + len(e.links))))
	if p.Budget.Canceled() {
		return before
	}
	s := &state{
		holds: make([]bool, len(e.implies)),
		value: before.Extend(vocabulary.Space(p.Budget), e.forms()),
	}
	// The projection is what makes the work count, so a share of the steps is left for it.
	reserve := p.Budget.Left() / 4
	e.reserve = reserve
	e.propagate(s, e.roots, everywhere)
	if o.Unbounded > 0 {
		e.reserve = max(2*reserve, p.Budget.Left()-o.Unbounded)
		e.assume(s, len(s.holds))
		e.reserve = reserve
	}
	e.assume(s, o.K)
	return before.Meet(s.value.Project(before.Top()))
}

// state is what is known of the models under some assumptions.
type state struct {
	holds []bool // by literal
	value domains.Value
	// final is set when no further split can tighten the value: it is a join of cases in which
	// every Boolean that matters is decided.
	final bool
}

func (s *state) decided(l literal) bool { return s.holds[l] || s.holds[l.not()] }

func (s *state) refute() { s.value, s.final = s.value.Bottom(), true }

type engine struct {
	*circuit
	order   []int // of the Booleans to split on
	budget  *budget.Budget
	reserve int64 // the steps that deduction must leave
}

func (e *engine) spent() bool { return e.budget.Exhausted() || e.budget.Left() <= e.reserve }

// assume is k-assume on a state that is closed under propagation.
func (e *engine) assume(s *state, k int) {
	open := e.open(s)
	for sweep := 0; sweep < tuning.Sweeps && k > 0; sweep++ {
		changed := false
		for _, b := range e.order {
			if s.final || e.spent() {
				return
			}
			if open[b] && e.dilemma(s, literal(2*b), k) {
				changed, open = true, e.open(s)
			}
		}
		if !changed || s.final {
			break
		}
		e.propagate(s, nil, everywhere)
		open = e.open(s)
	}
}

// open marks the undecided Booleans on which the truth of the formula still depends. If there are
// none, it marks s as final.
func (e *engine) open(s *state) []bool {
	open, seen := make([]bool, len(s.holds)/2), make([]bool, len(s.holds))
	work := slices.Concat(e.roots, e.guards)
	for i := 0; i < len(work); i++ {
		l := work[i]
		if seen[l] || s.holds[l.not()] {
			continue
		}
		seen[l], open[l/2] = true, !s.holds[l]
		r := e.reasons[l]
		if at := slices.IndexFunc(r.literals, func(m literal) bool { return s.holds[m] }); r.any && at >= 0 {
			r.literals = r.literals[at : at+1]
		}
		work = append(work, r.literals...)
	}
	e.budget.Spend(int64(len(work) / 4))
	s.final = s.final || !slices.Contains(open, true)
	return open
}

// dilemma applies the Dilemma Rule: what follows both from l and from its negation holds.
// It reports whether s changed.
func (e *engine) dilemma(s *state, l literal, k int) bool {
	branch := func(l literal) *state {
		e.budget.Spend(int64(len(s.holds) / 16))
		b := &state{holds: slices.Clone(s.holds), value: s.value}
		e.propagate(b, []literal{l}, nearby)
		e.assume(b, k-1)
		return b
	}
	yes, no := branch(l), branch(l.not())
	switch {
	case yes.value.IsBottom():
		*s = *no
		return true
	case no.value.IsBottom():
		*s = *yes
		return true
	}
	var agreed []literal
	for m, holds := range yes.holds {
		if holds && no.holds[m] && !s.holds[m] {
			agreed = append(agreed, literal(m))
		}
	}
	tighter := false
	if yes.value != s.value && no.value != s.value {
		joined := yes.value.Join(no.value)
		if tighter = !s.value.Leq(joined); tighter {
			s.value = s.value.Meet(joined) // a join past its size limit may have lost some of s
		}
	}
	e.propagate(s, agreed, nearby)
	s.final = s.final || yes.final && no.final
	return tighter || len(agreed) > 0
}

// reach says which atoms propagation tests against the value.
type reach bool

const (
	nearby     reach = false // those close to a dimension that has a new constraint
	everywhere reach = true
)

// propagate is 0-assume: it makes the literals in the worklist true, and alternates between the
// connectives and the abstract value until neither has anything new for the other.
func (e *engine) propagate(s *state, worklist []literal, r reach) {
	for first := true; len(worklist) > 0 || first && r == everywhere; first = false {
		constraints, ok := e.connect(s, worklist)
		if ok && len(constraints) > 0 {
			s.value = s.value.Assume(constraints...)
		}
		if !ok || s.value.IsBottom() {
			s.refute()
			return
		}
		worklist = nil
		for _, i := range e.affected(constraints, r) {
			switch k := e.links[i]; {
			case s.holds[k.literal] || e.spent():
			case !s.holds[k.literal.not()] && s.value.Excludes(k.constraint):
				worklist = append(worklist, k.literal.not())
			case k.converse && s.value.Entails(k.constraint):
				worklist = append(worklist, k.literal)
			}
		}
	}
}

// connect propagates literals through the connectives. It returns the constraints of those that
// became true, and false on a conflict.
func (e *engine) connect(s *state, worklist []literal) ([]domains.Constraint, bool) {
	var constraints []domains.Constraint
	for worklist = slices.Clone(worklist); len(worklist) > 0; worklist = worklist[1:] {
		l := worklist[0]
		if s.decided(l) {
			if !s.holds[l] {
				return nil, false
			}
			continue
		}
		s.holds[l] = true
		for _, i := range e.implies[l] {
			constraints = append(constraints, e.links[i].constraint)
		}
		for _, i := range e.implies[l.not()] {
			if k := e.links[i]; k.converse && k.constraint.Op == domains.Mod && s.value.Entails(k.constraint) {
				return nil, false
			}
		}
		e.budget.Spend(int64(1 + len(e.falsifies[l])))
		for _, i := range e.falsifies[l] {
			if last, ok := e.unitLiteral(s, e.clauses[i]); ok {
				worklist = append(worklist, last)
			}
		}
	}
	return constraints, true
}

// unitLiteral returns the literal that has to be true if at most one in the clause is not false.
func (e *engine) unitLiteral(s *state, clause []literal) (literal, bool) {
	if s.holds[clause[0]] {
		return 0, false // a long conjunction that holds is not read again for each of its members
	}
	e.store.Charge(len(clause) / 8)
	last, left := clause[0], 0
	for _, l := range clause {
		if !s.holds[l.not()] {
			if last, left = l, left+1; left > 1 {
				return 0, false
			}
		}
	}
	return last, true
}

// affected returns the links to test after the value gained constraints: all of them, or those
// at most two links away.
func (e *engine) affected(constraints []domains.Constraint, r reach) []int {
	var links []int
	if r == everywhere {
		for i := range e.links {
			links = append(links, i)
		}
		return links
	}
	forms := domains.Forms(constraints)
	for range 2 {
		for _, d := range domains.Support(forms...) {
			links = append(links, e.mentions[d]...)
		}
		e.budget.Spend(int64(len(links)))
		slices.Sort(links)
		links, forms = slices.Compact(links), nil
		for _, i := range links {
			forms = append(forms, e.links[i].constraint.Form)
		}
	}
	return links
}
