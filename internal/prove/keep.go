package prove

import (
	"context"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/contracts/records"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A keeper proves the demands of a trial, or drops their facts.
type keeper struct {
	*settings
	// callees holds what is known of each, for all arguments and without any invariant of a record.
	callees map[*cfg.Function]*helper
	order   []*helper
	budgets map[*records.Case]*budget.Budget
	proofs  map[*records.Case]*examiner // the last ones, if they are to be certified
	memo    *memo.Memo
}

// A helper is a callee with its summary.
type helper struct {
	*block.Encoder
	summary *block.Summary
	related bool
}

// Keep goes over the functions of a trial until all that they demand is proved under what they are told.
// It goes one function at a time, so that a fact which one drops is no work for the next.
func Keep(ctx context.Context, trial *records.Trial, options Options, certify bool) *Kept {
	k := &keeper{
		settings: &settings{Options: options, Limits: options.Effort.Limits(), ctx: ctx},
		callees:  map[*cfg.Function]*helper{}, budgets: map[*records.Case]*budget.Budget{},
	}
	k.memo = k.newKeepMemo()
	if certify {
		k.proofs = map[*records.Case]*examiner{}
	}
	for again := true; again; {
		again = false
		for _, c := range trial.Cases {
			for c.IsStale() {
				k.examine(c)
				again = true
			}
		}
	}
	kept := &Kept{invariants: trial.Conclude()}
	for _, c := range trial.Cases {
		if x := k.proofs[c]; x != nil && slices.ContainsFunc(x.demands, records.Demand.IsOpen) {
			kept.proofs, kept.helpers = append(kept.proofs, x), k.order
		}
	}
	return kept
}

func (k *keeper) examine(c *records.Case) {
	defer func() {
		if recover() != nil {
			c.Abandon()
		}
	}()
	delete(k.proofs, c)
	f, demands := c.Open()
	if len(demands) == 0 {
		return
	}
	if k.budgets[c] == nil {
		k.budgets[c] = budget.New(k.ctx, tuning.KeepSteps+tuning.KeepInstrSteps*int64(len(f.Instrs)))
	}
	x := &examiner{keeper: k, budget: k.budgets[c], demands: demands, solved: map[*cfg.Loop]bool{}}
	x.learn(f, func() *block.Encoder { return block.Analyze(f, k.summaryOf, nil) })
	for len(demands) > 0 {
		n := 1
		for n < len(demands) && demands[n].Group == demands[0].Group {
			n++
		}
		x.decide(demands[:n])
		demands = demands[n:]
	}
	if k.proofs != nil {
		k.proofs[c] = x
	}
}

func (k *keeper) summaryOf(f *cfg.Function) *block.Summary {
	h, known := k.callees[f]
	switch {
	case f.Opaque:
		return nil
	case !f.HasBody():
		if s := k.Imported.Of(f); s != nil && s.Params == len(f.Params) && (!s.Returns || len(s.Results) == len(f.Results)) {
			return s
		}
		return nil
	case !known:
		h = &helper{}
		k.callees[f] = h // a recursive call finds no summary
		h.Encoder = block.Analyze(f, k.summaryOf, nil)
		h.summary, k.order = contracts.Outline(h.Encoder), append(k.order, h)
	}
	return h.summary
}

// relate gives a small callee a relational summary, and reports whether that is new.
func (k *keeper) relate(b *budget.Budget, f *cfg.Function) bool {
	h := k.callees[f]
	if h == nil || h.related || !h.summary.Returns || len(f.Instrs) > tuning.HelperSize {
		return false
	}
	h.related = true
	if len(f.Loops) > 0 {
		h.Encoder = h.With(k.search(f).Solve(b, h.Encoder, decider{k.settings, h.Encoder, b}.firstFocus(nil))).Tighten()
	}
	m := contracts.Member{Encoder: h.Encoder, Source: f, Known: contracts.Outline(h.Encoder)}
	if !m.Known.Returns {
		return false
	}
	if m.Draft = contracts.NewDraft(h.Encoder, k.strategy(), false); m.Draft != nil {
		h.summary = contracts.Group{Members: []contracts.Member{m}, Budget: b}.Summarize()[0]
	}
	return m.Draft != nil
}

func (k *keeper) search(f *cfg.Function) loops.Search {
	s := loops.Search{Strategy: k.strategy()}
	s.Names = facts.NewScopes(f).Bindings
	return s
}

// An examiner decides the demands of one function.
type examiner struct {
	*keeper
	*block.Encoder
	budget  *budget.Budget
	demands []records.Demand
	solved  map[*cfg.Loop]bool
	code    memo.Key
}

// decide proves or drops the demands of one probe. It learns more of callees and loops only for those that need it.
func (x *examiner) decide(group []records.Demand) {
	far := block.Query{Limit: x.FarSlice}
	open, slice := x.failing(group, block.Query{Limit: x.NearSlice})
	if len(open) > 0 && slice.Truncated {
		open, slice = x.failing(open, far)
	}
	if len(open) > 0 && x.learnOfCallees(slice) {
		open, slice = x.failing(open, far)
	}
	if len(open) > 0 && slices.ContainsFunc(slice.Loops(), func(l *cfg.Loop) bool { return !x.solved[l.Outermost()] }) {
		hopeless, _ := x.failing(open, block.Query{Limit: x.FarSlice, FirstPass: true})
		for _, d := range hopeless {
			d.Drop()
		}
		if len(hopeless) < len(open) {
			x.learnOfLoops(slice)
			open, _ = x.failing(open, far)
		}
	}
	for _, d := range open {
		d.Drop()
	}
}

// failing returns those of some demands that are still open and not proved. One model shows that of several.
func (x *examiner) failing(demands []records.Demand, q block.Query) (failing []records.Demand, slice *block.Slice) {
	left := slices.DeleteFunc(slices.Clone(demands), func(d records.Demand) bool { return !d.IsOpen() || x.Ranges.Proves(d.Check) })
	if len(left) == 0 {
		return nil, nil
	}
	at := x.F.Before(left[len(left)-1].Check)
	for _, d := range left {
		cond := x.F.At(d.Check).Args[0]
		q.Values, q.Path = append(q.Values, cond), q.Path || x.Ranges.Of(cond).IsPoint()
	}
	q.Points, q.Limit = []cfg.Point{at}, q.Limit+2*len(left)
	slice = x.Slice(q)
	if x.Effort == tuning.Low || !x.budget.Spend(tuning.ValueSteps*int64(len(slice.Values))) {
		return left, slice
	}
	f := slice.Encode(block.Linear)
	holds := func(d records.Demand) term.Term { return f.Holds(x.F.At(d.Check).Args[0]) }
	for reach := f.Reach(at); len(left) > 0; {
		var all []term.Term
		for _, d := range left {
			all = append(all, holds(d))
		}
		switch f.Check(x.budget.Sub(tuning.QueryShare().Of(tuning.Promising, x.CheckSteps)), reach, f.Store.Not(f.Store.And(all...))) {
		case smt.Unsat:
			return failing, slice
		case smt.Unknown:
			return append(failing, left...), slice
		}
		before := len(failing)
		left = slices.DeleteFunc(left, func(d records.Demand) bool {
			if !f.Model().Holds(holds(d)) {
				failing = append(failing, d)
				return true
			}
			return false
		})
		if len(failing) == before {
			return append(failing, left...), slice
		}
	}
	return failing, slice
}

func (x *examiner) learnOfCallees(slice *block.Slice) (learnt bool) {
	for _, v := range slice.Values {
		if in := x.F.At(v); in.Op == cfg.OpResult && x.relate(x.budget.Sub(tuning.SummaryChecks*x.CheckSteps), x.F.At(in.Args[0]).Callee) {
			learnt = true
		}
	}
	if learnt {
		x.learn(x.F, x.Calling(x.summaryOf).Refresh)
	}
	return learnt
}

func (x *examiner) learnOfLoops(slice *block.Slice) {
	focus := loops.Focus{}
	for _, loop := range slice.Loops() {
		if nest := loop.Outermost(); !x.solved[nest] {
			focus[nest] = slice.Values
		}
	}
	for nest := range focus {
		x.solved[nest] = true
	}
	x.learn(x.F, func() *block.Encoder {
		return x.With(x.search(x.F).Solve(x.budget.Sub(x.RefineSteps), x.Encoder, focus)).Tighten()
	}, focus)
}
