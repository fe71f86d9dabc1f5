package search

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/tuning"
)

// A search is the state of Find.
type search struct {
	tuning.Hunt
	machine Machine
	budget  *budget.Budget
	random  *rand.Rand
	// The shadows of one run are in use while other runs are made.
	plain, shadowed *Trace

	// seen has a bit for each count of hits that an edge has had.
	seen [tuning.CoverageSize]uint8
	// The corpus has the inputs that covered something new. Those in fresh have yet to be run with shadows, and
	// so have the leads, which covered nothing new but may have turned a comparison.
	corpus, fresh []*entry
	leads         []*Node
	goals         []goal
	// turns counts the attempts at each outcome of a comparison, and has done for those that were seen.
	turns      map[uint64]int
	tried      map[uint64]bool
	dictionary dictionary
	// joins counts the mutants that were two sequences of calls, and goodJoins those that were kept.
	joins, goodJoins int
	parts            []*Node // room for mutate
	// progress is the step at which the search last took a new edge, and arrival that at which it first came by a goal.
	progress, arrival int64
	// solving counts the steps of the solver.
	solving int64
	// left counts the targets without a finding that cannot be bettered.
	left, runs int
}

// An entry is an input worth changing.
type entry struct {
	input *Node
	// spent counts the steps of its mutants, and steps those of its own run.
	spent, steps int64
	// The goals are those that it approaches, and the words what its bytes were compared to.
	goals []int
	words [][]byte
}

// A goal is the failure of a target, or the outcome of a guard.
type goal struct {
	reached bool
	// nearest is the input with the least gap, and near has others that get there.
	nearest *entry
	gap     uint64
	near    []*entry
	// spent counts the steps of their mutants, and tries the attempts to solve for it.
	spent int64
	tries int
	// advances counts the times that its gap has narrowed.
	advances int
	// failures counts the runs that failed a target, and found is the best of them.
	failures int
	found    *Finding
}

// Work is what a search has done.
type Work struct {
	Steps        int64
	Runs, Corpus int
	// Stops counts the runs that the machine gave up, by their reason.
	Stops map[string]int
}

// String names the most frequent reasons, a line for each.
func (w Work) String() string {
	text := fmt.Sprintf("%d steps, %d runs, %d inputs kept\n", w.Steps, w.Runs, w.Corpus)
	reasons := slices.SortedFunc(maps.Keys(w.Stops), func(a, b string) int { return cmp.Or(w.Stops[b]-w.Stops[a], cmp.Compare(a, b)) })
	for _, reason := range reasons[:min(len(reasons), tuning.ShownStops)] {
		text += fmt.Sprintf("  %d runs given up at %q\n", w.Stops[reason], reason)
	}
	return text
}

// Find searches for runs that fail the targets of a machine, of which there are so many.
// It returns one for each at most, in their order, and what that took.
func Find(ctx context.Context, m Machine, targets int, limits tuning.Hunt) (found []Finding, work Work) {
	s := &search{
		Hunt: limits, machine: m, budget: budget.New(ctx, limits.Steps), random: rand.New(rand.NewPCG(1, 1)),
		plain: NewTrace(targets, 0), shadowed: NewTrace(targets, 0),
		goals: make([]goal, targets), turns: map[uint64]int{}, tried: map[uint64]bool{}, left: targets,
	}
	for _, seed := range m.Seeds() {
		s.try(seed, false)
	}
	s.progress, s.arrival = s.budget.Used(), s.budget.Used()
	for len(s.corpus) > 0 && s.goesOn() {
		s.round()
	}
	for _, g := range s.goals[:targets] {
		if g.found != nil {
			found = append(found, *g.found)
		}
	}
	return found, Work{s.budget.Used(), s.runs, len(s.corpus), s.plain.stops}
}

// goesOn lets a search that has long got further go on for longer without.
func (s *search) goesOn() bool {
	used := s.budget.Used()
	return s.left > 0 && !s.budget.Exhausted() && used < 2*s.progress+s.Patience && used < tuning.GoalPatience*(s.arrival+s.Patience)
}

// round solves for a while, and then mutates for about as long.
func (s *search) round() {
	start := s.budget.Used()
	for s.budget.Used()-start < tuning.RoundSteps && len(s.fresh) > 0 && s.goesOn() {
		e := s.fresh[0]
		s.fresh = s.fresh[1:]
		s.expand(e)
		s.vary(e)
	}
	start = s.budget.Used()
	for s.budget.Used()-start < tuning.RoundSteps/8 && len(s.leads) > 0 && s.goesOn() {
		lead := s.leads[0]
		s.leads = s.leads[1:]
		s.expand(&entry{input: lead})
	}
	start = s.budget.Used()
	for s.budget.Used()-start < tuning.RoundSteps && s.goesOn() {
		before := s.budget.Used()
		e, g := s.pick()
		if joined := s.join(e); joined == nil {
			s.try(s.mutate(e), true)
		} else if s.joins++; s.try(joined, true) {
			s.goodJoins++
		}
		if s.plain.gaveUp {
			e.spent += tuning.GiveUpCost
		}
		if e.spent += s.budget.Used() - before; g != noGoal {
			s.goals[g].spent += s.budget.Used() - before
		}
	}
}

// pick returns an input to mutate: half the time one that approaches a goal, which it returns too.
// Of some that it draws it takes those that have had the least.
func (s *search) pick() (*entry, int) {
	pool, best := s.corpus, noGoal
	if s.random.IntN(2) == 0 {
		for draws, hits := 0, 0; draws < 16 && hits < 2; draws++ {
			g := s.random.IntN(len(s.goals))
			if !s.goals[g].reached && s.goals[g].nearest != nil {
				if hits++; best == noGoal || s.goals[g].spent < s.goals[best].spent {
					best = g
				}
			}
		}
	}
	if best != noGoal {
		if pool = s.goals[best].near; len(pool) == 0 || s.random.IntN(2) == 0 {
			return s.goals[best].nearest, best
		}
	}
	a, b := pool[s.random.IntN(len(pool))], pool[s.random.IntN(len(pool))]
	if b.spent < a.spent {
		return b, best
	}
	return a, best
}

// run runs an input, which is left with what the run has read.
func (s *search) run(input *Node, t *Trace) (steps int64) {
	t.reset(s.RunSteps, t == s.shadowed)
	s.machine.Run(input, t)
	s.runs++
	input.prune()
	steps = s.RunSteps - t.Steps + tuning.RunCost + int64(len(t.covered))
	s.budget.Spend(steps)
	return steps
}

// try runs an input of which nothing has been read, and reports whether it was worth keeping.
// One that is untidy is first made small.
func (s *search) try(input *Node, untidy bool) bool {
	hash := input.hash(1)
	if s.budget.Exhausted() || s.tried[hash] {
		s.budget.Spend(tuning.RepeatCost)
		return false
	}
	t := s.plain
	s.tried[hash] = true
	e := &entry{input: input, steps: s.run(input, t)}
	var news []uint32
	for _, edge := range t.covered {
		if s.seen[edge]>>t.hits[edge]&1 == 0 {
			news = append(news, edge)
		}
	}
	failures := slices.Clone(t.failures)
	if untidy && len(news) > 0 {
		e.input = s.trim(input, news).clone()
		e.steps = s.run(e.input, t)
	}
	kept := s.keep(e, len(news) > 0)
	for _, f := range failures {
		s.judge(input, f.target)
	}
	return kept
}

// trim makes an input smaller while it takes some edges as often as in the last run.
func (s *search) trim(input *Node, edges []uint32) *Node {
	hits := make([]uint8, len(edges))
	for i, edge := range edges {
		hits[i] = s.plain.hits[edge]
	}
	return s.shrink(input, tuning.TrimRuns, false, func() bool {
		for i, edge := range edges {
			if s.plain.hits[edge] != hits[i] {
				return false
			}
		}
		return true
	})
}

// keep records the last run, which was that of e, and reports whether it got further than any before.
func (s *search) keep(e *entry, isNew bool) bool {
	t, isFirst, closer := s.plain, false, false
	for _, edge := range t.covered {
		if s.seen[edge] == 0 {
			s.progress = s.budget.Used()
		}
		s.seen[edge] |= 1 << t.hits[edge]
	}
	s.goals = append(s.goals, make([]goal, max(0, len(t.gaps)+1-len(s.goals)))...)
	for _, i := range t.approached {
		if i >= t.targets { // to approach one outcome of a guard is to have the other
			s.goals[t.targets+((i-t.targets)^1)].reached = true
		}
	}
	for _, i := range t.approached {
		g := &s.goals[i]
		if g.reached {
			continue
		}
		if e.goals = append(e.goals, i); isNew {
			g.near = append(g.near, e)
		}
		if g.nearest == nil || t.gaps[i] < g.gap {
			if isFirst = isFirst || g.nearest == nil; g.nearest != nil && g.advances < s.Tries {
				g.advances++
				closer = true
			}
			g.nearest, g.gap = e, t.gaps[i]
		}
	}
	if isNew {
		s.corpus = append(s.corpus, e)
	}
	if isFirst {
		s.fresh, s.arrival = slices.Insert(s.fresh, 0, e), s.budget.Used()
	} else if isNew || closer {
		s.fresh = append(s.fresh, e)
	}
	return isNew || isFirst || closer
}
