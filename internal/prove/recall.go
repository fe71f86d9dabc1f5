package prove

import (
	"encoding/json"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
)

// A recall saves the state of functions after each pass, and restores it instead of making the pass again.
//
// The key of the first pass covers the settings, the code and what is known of the callees. That of a later one covers
// the key before it, the state, and what else the pass reads of other functions. The nil recall just does the work.
type recall struct {
	a        *analysis
	memo     *memo.Memo
	settings memo.Key
	pasts    map[*function]*past
}

// A past is what has led to the state of a function.
type past struct {
	body *cfg.Function
	// code covers the source and the body, given also the settings and the callees, and state what the passes have made of that.
	code, given, state memo.Key
}

func newRecall(a *analysis) *recall {
	m := a.newMemo(a.program.Functions)
	if m == nil {
		return nil
	}
	memo.Convert(m, func(f *function) *cfg.Function {
		if f == nil {
			return nil
		}
		return f.source
	}, func(f *cfg.Function) *function { return a.functionOf[f] })
	standIn(m, a.settings)
	standIn(m, block.Summaries(a.summaryOf))
	standIn[*facts.Scopes](m, nil)
	r := &recall{a: a, memo: m, settings: a.hash(m), pasts: map[*function]*past{}}
	for _, f := range a.functions {
		r.pasts[f] = &past{}
	}
	return r
}

// newMemo returns nil without a store, or if texts are asked for, which have lines in them.
func (s *settings) newMemo(functions []*cfg.Function) *memo.Memo {
	if s.Store == nil || s.Trace || s.Formulas || s.Certify != nil {
		return nil
	}
	m := memo.New(s.ctx, s.Store, functions)
	memo.Convert(m, func(b *budget.Budget) [2]int64 { return [2]int64{b.Used(), b.Left()} }, func(steps [2]int64) *budget.Budget {
		if steps[1] == budget.Unlimited {
			return nil
		}
		b := budget.New(s.ctx, steps[0]+steps[1])
		b.Spend(steps[0])
		return b
	})
	return m
}

// hash names the options that no state depends on, so that a new one is covered without further thought.
func (s *settings) hash(m *memo.Memo) memo.Key {
	o := s.Options
	o.Wanted, o.Imported, o.Kept, o.Execute, o.Jobs, o.Progress, o.Store = nil, nil, nil, nil, 0, nil, nil
	o.Line, o.Ranges = nil, nil
	return m.Hash(nil, o, s.Limits)
}

// standIn has each T in a state restored as the given one.
func standIn[T any](m *memo.Memo, the T) {
	memo.Convert(m, func(T) struct{} { return struct{}{} }, func(struct{}) T { return the })
}

// own returns what a pass may write of f, and no other function reads meanwhile.
func (f *function) own() []any {
	return []any{&f.skipped, &f.prover, &f.runs, &f.violations, &f.assumes, &f.ending, &f.demands, &f.evidence, &f.result}
}

// offer returns what the first pass finds for the callers of f.
func (f *function) offer() []any { return []any{&f.summary, &f.fitToInline, &f.inlinable, &f.pending} }

// pass does some work on the own state of some functions and on more, or restores those.
func (r *recall) pass(name string, functions []*function, inputs any, more []any, work func()) (restored bool) {
	step := memo.Step{State: more}
	var keys []memo.Key
	for _, f := range functions {
		p := r.pasts[f]
		step.State, step.Scope, keys = append(step.State, f.own()...), append(step.Scope, p.body), append(keys, p.given, p.state)
	}
	step.Inputs = r.memo.Hash(step.Scope, name, keys, inputs)
	key, restored := r.memo.Do(step, work)
	for i, f := range functions {
		if r.pasts[f].state = key; len(functions) > 1 {
			// An edit of one member of a recursion leaves most others as they were.
			r.pasts[f].state = r.memo.Hash(step.Scope[i:i+1], append(append(f.own(), f.offer()...), &f.entry, &f.inlined)...)
		}
		if restored && f.Encoder != nil {
			f.scopes = facts.NewScopes(f.F)
		}
	}
	return restored
}

// A calleeView is what a pass may read of a callee, besides what a digest of the caller covers.
type calleeView struct {
	summary *block.Summary
	// imported is the summary of another program's function, in the form in which it may have been stored.
	imported         []byte
	inGroup, exposed bool
	forms            []domains.Form
}

// viewOfCallees hashes what f may read of its callees now.
func (r *recall) viewOfCallees(f *function) memo.Key {
	var views []calleeView
	for _, source := range r.pasts[f].callees(f) {
		var view calleeView
		if callee := r.a.functionOf[source]; callee == nil {
			view.imported, _ = json.Marshal(r.a.summaryOf(source)) // it holds only numbers
		} else {
			view = calleeView{summary: r.a.summaryOf(source), inGroup: callee.group == f.group, exposed: callee.isExposed()}
			if !view.exposed {
				view.forms = callee.entry.Forms
			}
		}
		views = append(views, view)
	}
	return r.memo.Hash(nil, views)
}

// An expansion is the body to analyze, with the checks of the inlined callees that are now its to prove.
type expansion struct {
	body      *cfg.Function
	inherited map[*cfg.Site]bool
}

// begin wraps the first pass, once the calls are inlined.
func (r *recall) begin(g *group, bodies map[*function]expansion, work func()) {
	if r == nil {
		work()
		return
	}
	var more []any
	for _, f := range g.members {
		p := r.pasts[f]
		if p.code = r.memo.Digest(f.source); bodies[f].body != nil && bodies[f].body != f.source {
			r.memo.Adopt(bodies[f].body, f.source)
			p.code = r.memo.Hash(nil, p.code, r.memo.Digest(bodies[f].body))
		}
		p.body = bodies[f].body
		p.given, p.state = r.memo.Hash(nil, r.settings, p.code, bodies[f].inherited, g.recursive, f.wanted, f.copied), r.viewOfCallees(f)
		more = append(append(more, f.offer()...), &f.entry)
	}
	r.pass("begin", g.members, struct{}{}, more, work)
	for _, f := range g.members {
		if p := r.pasts[f]; len(g.members) > 1 {
			p.given = r.memo.Hash(nil, p.given, r.viewOfCallees(f))
		}
	}
}

// callees returns those of the source and of the body, and the originals.
func (p *past) callees(f *function) []*cfg.Function {
	callees := slices.Concat(f.source.Callees(), f.source.Copies)
	if p.body != nil && p.body != f.source {
		callees = append(callees, p.body.Callees()...)
	}
	return callees
}

// entering wraps the second pass.
func (r *recall) entering(work func(*group)) func(*group) {
	if r == nil {
		return work
	}
	return func(g *group) {
		more, reads := []any{&g.sent}, []bool{len(g.callers) == 0, r.a.program.Entry == nil}
		for _, f := range g.members {
			more = append(more, &f.entry, &f.inlined)
			for _, callee := range f.callees {
				reads = append(reads, callee.inlinable)
			}
		}
		if r.pass("enter", g.members, reads, more, func() { work(g) }) {
			for _, m := range g.sent {
				if m.to.group != g {
					m.deliver()
				}
			}
		}
	}
}

// alone wraps work on the open checks of f that reads no more of other functions than the first pass.
func (r *recall) alone(name string, f *function, work func()) {
	if r == nil {
		work()
		return
	}
	r.pass(name, []*function{f}, struct{}{}, nil, work)
}

// requiring wraps the pass that finds preconditions for the open checks.
func (r *recall) requiring(open map[*cfg.Site]bool, work func(*group)) func(*group) {
	if r == nil {
		return work
	}
	return func(g *group) {
		var reads struct {
			open    []bool
			demands [][]demand
		}
		for _, f := range g.members {
			for _, site := range f.source.Sites {
				reads.open = append(reads.open, open[site])
			}
			for _, source := range r.pasts[f].callees(f) {
				if callee := r.a.functionOf[source]; callee != nil {
					reads.demands = append(reads.demands, callee.demands.list)
				}
			}
		}
		r.pass("require", g.members, reads, nil, func() { work(g) })
	}
}
