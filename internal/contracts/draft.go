package contracts

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// position returns the first dimension of a summary that has the value v.
func position(f *cfg.Function, v cfg.Value) int {
	if in := f.At(v); in.Op == cfg.OpParam {
		return int(in.Index)
	}
	return len(f.Params) + slices.Index(f.Exit.Results, v)
}

// evident returns the bounds of the parameters on return, and which results are mere copies.
func evident(e *block.Encoder) (facts []domains.Constraint) {
	f := e.F
	for i, p := range f.Params {
		r, all := e.Ranges.At(f.Param(i), f.Exit.Finish()), ranges.OfType(p.Type)
		if all.Lo.Less(r.Lo) && r.Lo.BitLen() <= tuning.SmallBits {
			facts = append(facts, domains.AtLeast(domains.Var(i), r.Lo))
		}
		if r.Hi.Less(all.Hi) && r.Hi.BitLen() <= tuning.SmallBits {
			facts = append(facts, domains.AtMost(domains.Var(i), r.Hi))
		}
	}
	for i, v := range f.Exit.Results {
		if self, same := len(f.Params)+i, position(f, v); same != self && !e.Ranges.Of(v).IsPoint() {
			facts = append(facts, domains.Equal(domains.Var(self).Sub(domains.Var(same)), num.Int{}))
		}
	}
	return facts
}

// A draft is a state like that of a loop's head, at the exit of a function.
type draft struct {
	f        *cfg.Function
	strategy template.Strategy
	template *template.Template
	state    domains.Partition
	// unwrapped is the template's width during the first ascent of the Modular level.
	unwrapped int
}

// NewDraft returns the empty draft of a function that may return, or nil if the solver would find nothing.
func NewDraft(e *block.Encoder, s template.Strategy, recursive bool) Draft {
	f, exit := e.F, e.F.Exit.Finish()
	var results []template.Result
	var passed []cfg.Value // what the results of a recursion may come to depend on
	for i := 0; i < len(f.Instrs) && recursive && s.Level != template.Basic; i++ {
		if f.Instrs[i].Op == cfg.OpCall {
			passed = append(passed, f.Instrs[i].Args...)
		}
	}
	for i, v := range f.Exit.Results {
		isArbitrary := f.At(v).Op == cfg.OpHavoc && !e.IsGuarded(v, exit)
		if s.Limit == 0 || e.Ranges.Of(v).IsPoint() || position(f, v) != len(f.Params)+i || isArbitrary || len(results) == tuning.SummaryResults {
			continue
		}
		r, slice := template.Result{Value: v}, e.Slice(block.Query{Points: []cfg.Point{exit}, Values: append([]cfg.Value{v}, passed...), Limit: s.Limit / 2})
		r.Slice = slice.Values
		for _, source := range slice.Values {
			if f.At(source).Op == cfg.OpParam && len(r.Params) < tuning.SummaryParams {
				r.Params = append(r.Params, source)
			}
		}
		if recursive || len(slice.Loops()) > 0 || len(r.Params) > 0 {
			results = append(results, r)
		}
	}
	if len(results) == 0 {
		return nil
	}
	t := s.ForSummary(e, results, recursive)
	if t == nil {
		return nil
	}
	return draft{f, s, t, s.Empty(t, e, exit), t.Width}
}

func (d draft) Grow(b *budget.Budget, e *block.Encoder) (next Draft, grew bool) {
	t := d.strategy.Transformer(b)
	t.Unwrapped = d.unwrapped
	edge := t.To(e, d.f.Exit.Finish(), d.template.Dims)
	edge.Width = d.template.Width
	d.state, grew = edge.Image(d.state)
	return d, grew
}

func (d draft) Widen(next Draft) Draft {
	d.state = d.state.Widen(next.(draft).state)
	return d
}

func (d draft) wrap() Draft {
	d.state, d.unwrapped = d.template.Wrap(d.state), 0
	return d
}

func (d draft) Summary() block.Summary {
	s := block.Summary{Best: !d.state.Inexact}
	var ports []int
	for _, dim := range d.template.Dims {
		var factors []int
		for v := range dim.Values() {
			factors = append(factors, position(d.f, v))
		}
		if ports = append(ports, factors[0]); dim.IsProduct() {
			ports[len(ports)-1], s.Products = len(d.f.Params)+len(d.f.Results)+len(s.Products), append(s.Products, factors)
		}
	}
	s.Predicate = d.state.Predicate().Rename(func(i int) int { return ports[i] })
	return s
}
