// Package refute searches for runs that fail checks.
//
// Candidates come from path exploration, from boundary values and the program's
// constants, and from a solver's models of the code with its loops unrolled.
// None of these needs to be right: a run counts only once the interpreter has
// replayed it on the original functions, choosing nothing but free arguments
// and inputs, and without a branch or a fatal check on anything unknown.
package refute

import (
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute/explore"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// A Problem is what the analysis has left to refute in a program.
type Problem struct {
	// Open reports whether a failure of a check is sought, and Proved whether there is none.
	Open, Proved func(*cfg.Site) bool
	// Leads returns what exploration found in a function.
	Leads func(*cfg.Function) []Lead
}

// A Lead is a way in which a check may fail in Body, a function with some of its callees inlined.
type Lead struct {
	Site *cfg.Site
	Body *cfg.Function
	*explore.Lead
}

// A Run is a replayed run that fails a check.
type Run struct {
	Site  *cfg.Site
	Entry *cfg.Function
	// NeedsArguments is set unless the run fails with all its arguments unknown.
	NeedsArguments bool
	// Steps is its length.
	Steps int64
	seed
}

// A finder looks for the runs that start in one function.
type finder struct {
	Problem
	tuning.Search
	budget *budget.Budget
	entry  *cfg.Function
	runs   []*Run
	found  map[*cfg.Site]*Run
	// visits holds the first time that a run entered each function that has leads.
	visits  []visit
	entered map[*cfg.Function]bool
}

// A visit is a call of f, with the choices that lead up to it.
type visit struct {
	f    *cfg.Function
	args []cfg.Datum
	seed
}

// FindRuns returns runs from entry that fail open checks, one for each at most.
func (p Problem) FindRuns(b *budget.Budget, entry *cfg.Function, limits tuning.Search) []*Run {
	s := &finder{
		Problem: p, Search: limits, budget: b, entry: entry,
		found: map[*cfg.Site]*Run{}, entered: map[*cfg.Function]bool{entry: true},
	}
	// A run that needs no arguments says the most, so those come first.
	unknown := make([]cfg.Datum, len(entry.Params))
	first := s.try(seed{args: unknown}, s.RunSteps)
	hasFree := slices.ContainsFunc(entry.Params, func(p cfg.Param) bool { return p.Free })
	if len(first.inputs) == 0 && (!hasFree || first.outcome != cfg.Blocked && !s.passedSought()) {
		return s.runs // there was nothing to choose
	}
	for _, lead := range p.Leads(entry) {
		s.tryArguments(lead)
	}
	s.followCallees()
	if !hasFree {
		// A route is the better bet, and here no run could do with fewer arguments.
		s.followLeads(visit{f: entry})
	}
	if len(first.inputs) > 0 {
		s.unroll(unknown)
	}
	if hasFree {
		s.unroll(nil)
		s.followLeads(visit{f: entry})
	}
	s.followCallees()
	return s.runs
}

func (s *finder) isSought(site *cfg.Site) bool { return s.Open(site) && s.found[site] == nil }

// passedSought reports whether a run may have gone past a sought check without deciding it, as it
// can if the check does not end the run.
func (s *finder) passedSought() bool {
	for f := range s.entered {
		for i := range f.Instrs {
			if site := f.Instrs[i].Site; site != nil && !site.Fatal && s.isSought(site) {
				return true
			}
		}
	}
	return false
}

// try replays a seed, and keeps it for each open check that it is the best run to fail so far.
func (s *finder) try(choices seed, steps int64) *replay {
	r := s.newReplay(s.entry, choices, min(steps+cfg.CallSteps(s.entry), s.budget.Left()))
	r.Visit = func(f *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
		if b.Index == 0 && !s.entered[f] {
			s.entered[f] = true
			s.visits = append(s.visits, visit{f, slices.Clone(values[1 : 1+len(f.Params)]), r.seed})
		}
		return true
	}
	var failed []*Run
	r.Fail = func(site *cfg.Site) {
		seen := slices.ContainsFunc(failed, func(run *Run) bool { return run.Site == site })
		if !seen && s.isSought(site) {
			failed = append(failed, &Run{Site: site, Entry: s.entry, Steps: r.used(), seed: r.seed})
		}
	}
	r.run()
	s.budget.Spend(r.used())
	for _, run := range failed {
		if slices.ContainsFunc(run.args, func(d cfg.Datum) bool { return d.Known }) {
			general := seed{make([]cfg.Datum, len(run.args)), run.inputs}
			if run.NeedsArguments = !s.fails(s.budget, run, general); !run.NeedsArguments {
				run.seed = general
			}
		}
		s.found[run.Site], s.runs = run, append(s.runs, run)
	}
	return r
}

// tryArguments tries the least arguments that a lead allows, and then the two extremes.
func (s *finder) tryArguments(lead Lead) {
	picks := []func(interval.Interval) num.Int{
		func(r interval.Interval) num.Int { return num.Max(r.Lo, num.Min(r.Hi, num.Int{})) },
		func(r interval.Interval) num.Int { return r.Hi },
		func(r interval.Interval) num.Int { return r.Lo },
	}
	for i, pick := range picks {
		if !s.isSought(lead.Site) {
			return
		}
		steps := s.RunSteps
		if i > 0 {
			steps = tuning.GuessSteps
		}
		s.try(seed{args: s.arguments(func(i int) num.Int { return pick(lead.Args[i]) })}, steps)
	}
}

// arguments returns the chosen values for the free parameters, and leaves the others unknown.
func (s *finder) arguments(choose func(param int) num.Int) []cfg.Datum {
	args := make([]cfg.Datum, len(s.entry.Params))
	for i, p := range s.entry.Params {
		if p.Free {
			args[i] = cfg.Known(p.Type.Wrap(choose(i)))
		}
	}
	return args
}

// followCallees follows the leads of the functions that runs have entered, from there on.
func (s *finder) followCallees() {
	for len(s.visits) > 0 {
		at := s.visits[0]
		s.visits = s.visits[1:]
		s.followLeads(at)
	}
}

func (s *finder) followLeads(from visit) {
	for _, lead := range s.Leads(from.f) {
		s.follow(lead, from)
	}
}

// guess tries values that often matter: those at the ends of types and next to the constants of code.
func (s *finder) guess(code *cfg.Function, withArguments bool) {
	var constants []num.Int
	for i := range code.Instrs {
		if in := &code.Instrs[i]; in.Op == cfg.OpConst {
			constants = append(constants, in.Const)
		}
	}
	random := rand.New(rand.NewPCG(0, 0))
	for round := 0; round < s.Guesses && slices.ContainsFunc(code.Sites, s.isSought); round++ {
		draw := func(t cfg.Type) num.Int {
			boundaries := [...]num.Int{{}, t.Max(), t.Min(), num.I(-1), num.I(1)}
			switch {
			case round < len(boundaries):
				return boundaries[round]
			case len(constants) == 0 || random.Uint32()%2 == 0:
				return boundaries[random.Uint32()%uint32(len(boundaries))]
			}
			return constants[random.Uint32()%uint32(len(constants))].Add(num.I(int64(random.Uint32()%3) - 1))
		}
		choices := seed{args: make([]cfg.Datum, len(s.entry.Params))}
		if withArguments {
			choices.args = s.arguments(func(i int) num.Int { return draw(s.entry.Params[i].Type) })
		}
		for i := range code.Instrs {
			if in := &code.Instrs[i]; in.Op == cfg.OpInput {
				choices.inputs = append(choices.inputs, draw(in.Type))
			}
		}
		s.try(choices, tuning.GuessSteps)
	}
}
