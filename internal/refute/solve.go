package refute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// unroll looks for runs with few iterations, and then with more. Its args are as in [cfg.Unrolling].
func (s *finder) unroll(args []cfg.Datum) {
	for rounds := tuning.FirstRounds; rounds <= s.Rounds && !s.budget.Exhausted(); rounds *= 4 {
		code, partial := cfg.Unroll(s.entry, cfg.Unrolling{Args: args, Rounds: rounds, Size: s.Size, Proved: s.Proved}, s.isSought)
		if code != nil {
			s.budget.Spend(tuning.UnrollSteps * int64(len(code.Instrs)))
			if rounds == tuning.FirstRounds {
				s.guess(code, args == nil)
			}
			s.solve(code, visit{f: s.entry, args: args, seed: seed{args: args}})
		}
		if !partial {
			return
		}
	}
}

// follow looks for a run that goes on from a visit along the route of a lead.
func (s *finder) follow(lead Lead, from visit) {
	if !s.isSought(lead.Site) || len(lead.Route) == 0 || s.budget.Exhausted() {
		return
	}
	how := cfg.Unrolling{Args: from.args, Rounds: tuning.FirstRounds, Route: lead.Route, Size: tuning.RouteFactor * s.Size, Proved: s.Proved}
	if code, _ := cfg.Unroll(lead.Body, how, func(site *cfg.Site) bool { return site == lead.Site }); code != nil {
		s.budget.Spend(tuning.UnrollSteps * int64(len(code.Instrs)))
		s.solve(code, from)
	}
}

// A query asks for failures of the checks in unrolled code, which goes on from a visit.
type query struct {
	*finder
	code     *cfg.Function
	from     visit
	ranges   *ranges.Ranges
	formulas [block.Bits + 1]*block.Formula
}

// solve tries the runs that the solver finds. It uses the cheapest encoding
// first, and an exact one if the replay shows that this was too loose.
func (s *finder) solve(code *cfg.Function, from visit) {
	if !slices.ContainsFunc(code.Sites, s.isSought) {
		return
	}
	q := &query{finder: s, code: code, from: from, ranges: ranges.Analyze(code, ranges.Givens{})}
	var sites []*cfg.Site
	copies := map[*cfg.Site][]cfg.Value{}
	for i := range code.Instrs {
		if v, site := cfg.Value(i), code.Instrs[i].Site; site != nil && !q.ranges.Proves(v) {
			if copies[site] = append(copies[site], v); len(copies[site]) == 1 {
				sites = append(sites, site)
			}
		}
	}
	for _, site := range sites {
		checks := copies[site][max(0, len(copies[site])-tuning.Copies):]
		if !q.misses(block.Linear, site, checks) {
			continue
		}
		if bounded := q.formulas[block.Linear].Bounded; bounded.Bits {
			q.misses(block.Bits, site, checks)
		} else if bounded.Products {
			q.misses(block.Nonlinear, site, checks)
		}
	}
}

// misses tries a model of a failure, and reports whether there was one that is no failing run.
func (q *query) misses(encoding block.Encoding, site *cfg.Site, checks []cfg.Value) bool {
	if !q.isSought(site) || q.budget.Exhausted() {
		return false
	}
	f := q.formula(encoding)
	failures := make([]term.Term, len(checks))
	for i, v := range checks {
		failures[i] = f.Store.And(f.Failure(v)...)
	}
	q.budget.Spend(tuning.UnrollSteps * int64(len(f.Values)))
	if f.Check(q.budget.Sub(q.QuerySteps), f.Store.Or(failures...)) != smt.Sat {
		return false
	}
	q.try(q.seedOf(f), q.RunSteps)
	return q.isSought(site)
}

func (q *query) formula(encoding block.Encoding) *block.Formula {
	if q.formulas[encoding] == nil {
		end := q.code.Blocks[len(q.code.Blocks)-1].Finish()
		f := block.NewEncoder(q.code, q.ranges).Slice(block.Query{Points: []cfg.Point{end}, Limit: block.Everything}).Encode(encoding)
		for _, v := range f.Values {
			if op := q.code.At(v).Op; op == cfg.OpParam || op == cfg.OpInput {
				f.Number(v) // so that each model keeps it in its range
			}
		}
		q.budget.Spend(tuning.EncodeSteps * int64(len(f.Values)))
		q.formulas[encoding] = f
	}
	return q.formulas[encoding]
}

// seedOf runs the unrolled code on the formula's model, which puts the inputs in order.
func (q *query) seedOf(f *block.Formula) seed {
	model := f.Model()
	valueOf := func(v cfg.Value) num.Int {
		if q.ranges.Of(v).IsEmpty() {
			return num.Int{}
		}
		return model.Int(f.Number(v))
	}
	choices, args := seed{q.from.seed.args, slices.Clone(q.from.inputs)}, q.from.args
	if args == nil {
		args = q.arguments(func(i int) num.Int { return valueOf(q.code.Param(i)) })
		choices.args = args
	}
	m := cfg.Interpreter{Steps: q.RunSteps, Choose: func(_ *cfg.Function, v cfg.Value) cfg.Datum {
		choices.inputs = append(choices.inputs, valueOf(v))
		return cfg.Known(valueOf(v))
	}}
	m.Run(q.code, args)
	return choices
}
