package prove

import (
	"iter"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/contracts/requires"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/transformers/post"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// entryForms returns the forms over the parameters whose bounds might prove an open check, here or in a callee.
func (a *analysis) entryForms(f *function) (forms []domains.Form) {
	b := f.budget.Sub(f.CheckSteps)
	for _, o := range f.open {
		if len(o.params) > 1 && !o.contextFree && !o.undecided && !b.Exhausted() {
			forms = append(forms, requires.Forms(b, f.Encoder, o.check, 2*f.NearSlice)...)
		}
	}
	for _, o := range f.open {
		params := o.params[:min(len(o.params), tuning.EntryParams)]
		for i, p := range params {
			self := domains.Var(int(f.F.At(p).Index))
			forms = append(forms, self)
			for _, q := range params[:i] {
				forms = append(forms, self.Sub(domains.Var(int(f.F.At(q).Index))))
			}
		}
	}
	for call, callee := range a.internalCalls(f) {
		args := f.F.At(call).Args
		if callee.group != f.group {
			forms = append(forms, template.OverParams(f.Encoder, callee.entry.Forms, args)...)
		}
	}
	return forms
}

// internalCalls yields the calls that may be reached of functions that are not exposed.
func (a *analysis) internalCalls(f *function) iter.Seq2[cfg.Value, *function] {
	return func(yield func(cfg.Value, *function) bool) {
		for i := range f.F.Instrs {
			v, callee := cfg.Value(i), a.functionOf[f.F.Instrs[i].Callee]
			if callee != nil && !callee.isExposed() && f.Ranges.Reaches(f.F.Before(v)) && !yield(v, callee) {
				return
			}
		}
	}
}

// A message tells a function of a caller: that it has a copy, that it may pass anything, or else what one call passes.
type message struct {
	to                *function
	inlined, anything bool
	passing           contracts.Passing
}

func (m message) deliver() {
	switch {
	case m.inlined:
		m.to.inlined.Store(true)
	case m.anything:
		m.to.allowAnything()
	default:
		m.to.entry.Receive(m.passing)
	}
}

// send is the only way in which the second pass may write outside its group, as the cache must do the same.
func (g *group) send(m message) {
	g.sent = append(g.sent, m)
	m.deliver()
}

// enter is the second pass.
func (a *analysis) enter(g *group) {
	g.each(func(f *function) {
		f.fund()
		f.demands = demands{general: f.Encoder, unproved: slices.Clone(f.open)}
	})
	// Without an entry point, what nothing calls is there for someone to call.
	uncalled := len(g.callers) == 0 && a.program.Entry == nil && !slices.ContainsFunc(g.members, (*function).isExposed)
	for _, f := range g.members {
		// The invariants of a function's loops speak for their inlined copies too, and so do their rankings.
		if uncalled || f.copied && a.Kinds[checkkind.Termination] || f.inlined.Load() && f.isEntered() && len(f.F.Loops) > 0 {
			f.allowAnything()
		}
	}
	if g.recursive && slices.ContainsFunc(g.members, (*function).isEntered) && !a.closeEntries(g) {
		for _, f := range g.members {
			f.allowAnything()
		}
	}
	g.each(a.applyEntry)
	for _, f := range g.members {
		for _, callee := range f.callees {
			if f.skipped != "" {
				g.send(message{to: callee, anything: true})
			}
		}
	}
}

// closeEntries reports whether the calls within a recursive group could be kept inside its entries.
func (a *analysis) closeEntries(g *group) (closed bool) {
	if len(g.members) > 1 && g.size() > tuning.EntrySize {
		return false
	}
	guard(func() {
		callers := make([]contracts.Caller, len(g.members))
		for i, f := range g.members {
			callers[i] = contracts.Caller{Encoder: f.Encoder, Entry: f.entry, Transformer: f.callTransformer, Calls: map[int][]cfg.Value{}}
			for call, callee := range a.internalCalls(f) {
				if to := slices.Index(g.members, callee); to >= 0 {
					callers[i].Calls[to] = append(callers[i].Calls[to], call)
				}
			}
		}
		closed = contracts.CloseEntries(callers)
	}, g.members...)
	return closed
}

// callTransformer returns the means to bound the arguments of one call.
func (p *prover) callTransformer() post.Transformer {
	t := p.strategy().Transformer(p.budget.Sub(p.CheckSteps))
	t.Limit = 2 * p.NearSlice
	return t
}

func (a *analysis) applyEntry(f *function) {
	inlined := f.inlined.Load()
	for _, callee := range f.callees {
		if (callee.inlinable || slices.Contains(f.originals, callee)) && (inlined || f.isEntered()) && !callee.isExposed() {
			f.group.send(message{to: callee, inlined: true})
		}
	}
	if !f.isEntered() {
		// The copies in its callers stand for the function, but for what they were spared.
		open := len(f.open)
		f.open = f.goals(func(o *obligation) bool { return inlined && !f.pending[o.site] })
		f.trace.attempt("callers, by their copies", open, open-len(f.open), 0)
		return
	}
	for _, o := range f.open {
		o.frozen = inlined && !f.pending[o.site]
	}
	if !f.isExposed() {
		given := f.entry.Assume(f.Encoder)
		if f.Encoder, f.restricted = given, given != f.Encoder; f.restricted && f.relations != nil {
			f.relate()
		}
		f.try(entering)
	}
	before := f.budget.Used()
	for call, callee := range a.internalCalls(f) {
		if callee.group != f.group {
			f.group.send(message{to: callee, passing: callee.entry.Passing(f.callTransformer(), f.Encoder, call)})
		}
	}
	f.trace.work("entry facts of callees", f.budget.Used()-before)
}
