package optimize

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// goal is an objective as scale·term + offset with scale > 0, where term takes all integers or all
// reals. The bounds are those of term.
type goal struct {
	Bound
	term          term.Term
	isInt         bool
	scale, offset num.Rat
	floor         num.Ext // the objective's own
	enough        num.Ext // the objective's ceiling, as a value of term
	raised        bool    // since it was last pursued
	hint          num.Ext // where the maximum probably is, if that is above Lower
}

func (g *goal) open() bool { return g.Lower.Less(g.Upper) && g.Lower.Less(g.enough) }

// inward converts a value of the objective to the greatest one of term that is not above it.
func (g *goal) inward(v num.Ext) num.Ext {
	if !v.IsFinite() {
		return v
	}
	v = num.Ext{Val: v.Val.Sub(g.offset).Quo(g.scale), Eps: num.R(int64(min(v.Eps.Sign(), 0)))}
	if g.isInt {
		return v.Floor().Ext()
	}
	return v
}

func (g *goal) outward(v num.Ext) num.Ext {
	if v.IsFinite() {
		v.Val = v.Val.Mul(g.scale).Add(g.offset)
	}
	if v.Less(g.floor) {
		return g.floor
	}
	return v
}

// cap notes that no model takes the goal above both v and its lower bound.
func (g *goal) cap(v num.Ext) {
	if v.Less(g.Upper) {
		g.Upper = v
	}
	if g.Upper.Less(g.Lower) {
		g.Upper = g.Lower
	}
}

// search is what all engines share.
type search struct {
	budget  *budget.Budget
	store   *term.Store
	oracle  backend.Checker
	options Options
	goals   []*goal
	query   []term.Term
	queries int
	stopped bool // the oracle answered Unknown
}

func newSearch(b *budget.Budget, store *term.Store, oracle backend.Checker, objectives []Objective, options Options) *search {
	s := &search{budget: b.Sub(budget.Unlimited), store: store, oracle: oracle, options: options}
	goals := make([]goal, len(objectives))
	for i, o := range objectives {
		goals[i] = newGoal(store, o)
		s.goals = append(s.goals, &goals[i])
	}
	return s
}

func newGoal(store *term.Store, o Objective) goal {
	g := goal{Bound: Bound{Upper: num.PosInf()}, floor: num.NegInf(), enough: num.PosInf(), hint: num.NegInf()}
	switch g.term, g.scale, g.offset = store.Form(o.Term); g.scale.Sign() {
	case 0:
		g.term, g.scale, g.Upper = store.Int64(0), num.R(1), num.Ext{}
	case -1:
		g.term, g.scale = store.Neg(g.term), g.scale.Neg()
	}
	g.isInt = store.Sort(g.term) == term.Int
	if o.Floor != nil {
		g.floor = *o.Floor
	}
	g.Lower = g.inward(g.floor)
	if o.Ceiling != nil {
		if g.enough = g.inward(*o.Ceiling); g.outward(g.enough).Less(*o.Ceiling) {
			g.enough = g.enough.Add(num.R(1).Ext())
		}
	}
	g.cap(g.Upper)
	return g
}

// run asks for a first model, hands it to start, and lets finish do the rest.
func (s *search) run(start, finish func()) Result {
	status := s.check()
	result := Result{Status: status, Feasible: status == smt.Sat, Bounds: make([]Bound, len(s.goals))}
	switch status {
	case smt.Sat:
		start()
		finish()
	case smt.Unsat:
		for _, g := range s.goals {
			g.Upper = g.Lower
		}
	}
	for i, g := range s.goals {
		result.Bounds[i] = Bound{g.outward(g.Lower), g.outward(g.Upper), g.Witness}
		if g.open() {
			result.Status = smt.Unknown
		}
	}
	result.Queries = s.queries
	return result
}

// check asks the oracle, under the caller's assumptions and some more.
func (s *search) check(more ...term.Term) smt.Status {
	if s.stopped {
		return smt.Unknown
	}
	s.queries++
	s.query = append(append(s.query[:0], s.options.Assumptions...), more...)
	status := s.oracle.Check(s.budget, s.query...)
	s.stopped = status == smt.Unknown || !s.budget.Spend(1)
	return status
}

// raise notes a value that the oracle's model attains or approaches.
func (s *search) raise(g *goal, v num.Ext, model func() *term.Model) {
	if !g.Lower.Less(v) {
		return
	}
	g.Lower, g.raised = v, true
	if s.options.Witnesses {
		g.Witness = model()
	}
}

func (s *search) unfinished() bool { return !s.stopped && slices.ContainsFunc(s.goals, (*goal).open) }

// improvable asks for a model that raises any open goal, and closes those if there is none.
func (s *search) improvable() bool {
	var better []term.Term
	for _, g := range s.goals {
		if g.open() {
			better = append(better, s.store.Exceeds(g.term, g.Lower))
		}
	}
	s.budget.Spend(int64(8 * len(better)))
	status := s.check(s.store.Or(better...))
	for _, g := range s.goals {
		if status == smt.Unsat && g.open() {
			g.Upper = g.Lower
		}
	}
	return status == smt.Sat
}

// exceeds asks for a model that takes a goal above a value, and caps the goal if there is none.
func (s *search) exceeds(g *goal, v num.Ext) bool {
	status := s.check(s.store.Exceeds(g.term, v))
	if status == smt.Unsat {
		g.cap(v)
	}
	return status == smt.Sat
}

// symba is SYMBA's schedule: after each global push, pursue the goals that rose, as far as the
// balance allows.
func (s *search) symba(push func(), pursue func(*goal)) {
	pursuing, next := int64(0), 0
	for s.unfinished() {
		for range s.goals {
			if 100*pursuing > balance*s.budget.Used() {
				break
			}
			g := s.goals[next]
			if next = (next + 1) % len(s.goals); g.raised && g.open() {
				before := s.budget.Used()
				g.raised = false
				pursue(g)
				pursuing += s.budget.Used() - before
			}
		}
		if s.unfinished() {
			push()
		}
	}
}

// bisect closes the gap between a goal's lower bound and a finite value above it to at most 1, so that
// integers are not counted through one by one. The maximum is usually near one end: it tries near
// the top first, and now and then whether there is anything better at all. After each model it calls
// absorb, and stops if that reports a local maximum.
func (s *search) bisect(g *goal, top num.Rat, absorb func() bool) {
	const bottomPeriod = 4
	step := num.R(1)
	for round := 2; g.open() && g.Lower.IsFinite() && !s.stopped; round++ {
		for _, limit := range []num.Ext{g.Upper, g.enough} {
			if limit.IsFinite() && limit.Val.Less(top) {
				top = limit.Val
			}
		}
		gap := top.Sub(g.Lower.Val)
		if !num.R(1).Less(gap) {
			return
		}
		if half := gap.Quo(num.R(2)).Ceil().Rat(); half.Less(step) {
			step = half
		}
		target := g.Lower
		if round%bottomPeriod != 0 {
			target, step = top.Sub(step).Ext(), step.Mul(step).Add(num.R(15))
		}
		if s.exceeds(g, target) && absorb() {
			return
		}
	}
}
