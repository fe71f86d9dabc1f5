package invariant

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

const (
	// A summary pairs each result with parameters that it may have little to do with.
	summaryHorizon = 32
	maxResults     = 6
	maxRelated     = 6 // parameters that one result is related to
)

// A Summarizer finds how a function's results relate to its parameters.
type Summarizer struct {
	e         *block.Encoder
	strategy  Strategy
	recursive bool
	template  *template
	state     state
	copies    []domains.Constraint // the bounds of parameters, and which results are mere copies
	positions []int                // of the template's dimensions, among parameters and then results
}

// NewSummarizer prepares the summary of a function that may return. That of a
// recursive one starts at "never returns", and takes calls of Absorb until it is stable.
func NewSummarizer(e *block.Encoder, s Strategy, recursive bool) *Summarizer {
	f := e.F
	z := &Summarizer{e: e, strategy: s, recursive: recursive}
	for i, p := range f.Params {
		r, all := e.Ranges.At(f.Param(i), f.Exit.Finish()), ranges.OfType(p.Type)
		if all.Lo.Less(r.Lo) && isSmall(r.Lo) {
			z.copies = append(z.copies, domains.AtLeast(domains.Var(i), r.Lo))
		}
		if r.Hi.Less(all.Hi) && isSmall(r.Hi) {
			z.copies = append(z.copies, domains.AtMost(domains.Var(i), r.Hi))
		}
	}
	var results []cfg.Value
	var related [][]cfg.Value
	for i, v := range f.Exit.Results {
		position := len(f.Params) + i
		same := len(f.Params) + slices.Index(f.Exit.Results, v)
		if in := f.At(v); in.Op == cfg.OpParam {
			same = int(in.Index)
		}
		if e.Ranges.Of(v).IsPoint() {
			continue
		} else if same != position {
			z.copies = append(z.copies, domains.Equal(domains.Var(position).Sub(domains.Var(same)), num.Int{}))
		} else if params, worthwhile := z.sources(v); worthwhile && len(results) < maxResults {
			results, related, z.positions = append(results, v), append(related, params), append(z.positions, position)
		}
	}
	if len(results) > 0 {
		z.plan(results, related)
	}
	return z
}

// sources returns the parameters that a result depends on, and whether the
// solver may find more about it than its range.
func (z *Summarizer) sources(result cfg.Value) (params []cfg.Value, worthwhile bool) {
	f := z.e.F
	if z.strategy.Limit == 0 || f.At(result).Op == cfg.OpHavoc && !z.e.IsGuarded(result, f.Exit.Finish()) {
		return nil, false
	}
	slice := z.e.Slice(block.Query{Points: []cfg.Point{f.Exit.Finish()}, Values: []cfg.Value{result}, Limit: z.strategy.Limit / 2})
	for _, v := range slice.Values {
		if f.At(v).Op == cfg.OpParam && len(params) < maxRelated {
			params = append(params, v)
		}
	}
	return params, z.recursive || len(slice.Loops()) > 0 || len(params) > 0
}

func (z *Summarizer) plan(results []cfg.Value, related [][]cfg.Value) {
	f := z.e.F
	t := newTemplate(results, len(results)+maxAnchors)
	s := newShaper(f, z.e.Ranges, cfg.Point{Block: f.Blocks[0], Next: f.Param(len(f.Params))})
	t.equalities, t.congruences = z.strategy.Domain == Auto, z.recursive
	t.horizon = num.I(summaryHorizon)
	var flags dividers
	for i, r := range results {
		self := domains.Var(int(r))
		if f.At(r).Type.IsBool() {
			flags = flags.add(self, num.Int{})
			for _, p := range related[i] {
				t.dim(block.Dim{Value: p})
			}
			continue
		}
		t.bound(domains.Var(i), true, num.I(-1), num.Int{}, num.I(1))
		if z.strategy.Domain == Interval {
			continue
		}
		for _, other := range slices.Concat(related[i], results[:i]) {
			if !f.At(other).Type.IsBool() {
				t.boundValues(self.Sub(domains.Var(int(other))), true, num.Int{})
			}
		}
		for _, x := range s.of(r) {
			if x.offset.FewerThan(1<<16) && z.strategy.Domain != Zone && z.strategy.Domain != Octagon {
				t.boundValues(self.Sub(x.form), true, x.offset.Lo, x.offset.Hi)
			}
		}
	}
	if z.strategy.ownTemplates() && z.strategy.Domain == Auto {
		t.splitBy(z.dividers(s, flags))
		z.boundParams(t)
	}
	for _, d := range t.dims[len(results):] {
		z.positions = append(z.positions, int(f.At(d.Value).Index))
	}
	z.template, z.state = t, newState(z.e, t, f.Exit.Finish(), z.strategy)
}

// dividers returns what the summary has cases for: a result that is a flag, or
// else the tests of the parameters that end a recursion.
func (z *Summarizer) dividers(s *shaper, flags dividers) dividers {
	if len(flags) > 0 {
		return flags[len(flags)-1:]
	}
	var list dividers
	for _, b := range z.e.F.Blocks {
		if z.recursive && b.End == cfg.Branch {
			list = s.condition(list, b.Cond)
		}
	}
	return list[:min(len(list), 2)]
}

// boundParams asks what each case of a flag says about the parameters.
func (z *Summarizer) boundParams(t *template) {
	if t.cells == nil || z.recursive {
		return
	}
	for i := t.changing; i < len(t.dims); i++ {
		t.bound(domains.Var(i), false)
	}
}

// Absorb takes in the runs that return, given what the encoder knows of the
// callees. It reports whether the summary grew, and whether the budget sufficed.
func (z *Summarizer) Absorb(b *budget.Budget) (grew, ok bool) {
	if z.state == nil {
		return false, true
	}
	exit, dims := z.e.F.Exit.Finish(), z.template.dims
	query := block.Query{Points: []cfg.Point{exit}, Values: block.ValuesOf(dims), Limit: z.strategy.Limit}
	f := z.e.Slice(query).Encode(block.Linear)
	e := edge{f: f, budget: b, patience: queryLimit, given: []term.Term{f.Reach(exit)}, dims: dims, back: z.recursive}
	for z.state.absorb(e) {
		if grew = true; !b.Spend(1) {
			return true, false
		}
	}
	return grew, !b.Exhausted()
}

// Copies returns the part of the summary that needs no solver.
func (z *Summarizer) Copies() block.Predicate { return block.Predicate{Facts: z.copies} }

// Predicate returns the summary so far, over the parameters and then the results.
func (z *Summarizer) Predicate() block.Predicate {
	if z.state == nil {
		return z.Copies()
	}
	p := z.state.predicate().Rename(func(d int) int { return z.positions[d] })
	p.Facts = slices.Concat(z.copies, p.Facts)
	return p
}

// Best reports whether the transformers are known to have been the best ones.
func (z *Summarizer) Best() bool { return z.state != nil && z.state.best() }

// Maximize returns an upper bound of each form over dims at a point, which is
// −∞ if no run gets there.
func Maximize(b *budget.Budget, e *block.Encoder, at cfg.Point, dims []block.Dim, forms []domains.Form, limit int) []num.Ext {
	query := block.Query{Points: []cfg.Point{at}, Limit: limit}
	goals := make([]goal, len(forms))
	for i, form := range forms {
		goals[i] = goal{form, num.NegInf(), e.RangeOf(form, dims, at).Hi.Ext()}
		for _, t := range form {
			query.Values = append(query.Values, dims[t.Dim].Value)
		}
	}
	f := e.Slice(query).Encode(block.Linear)
	found, _ := edge{f: f, budget: b, patience: queryLimit, given: []term.Term{f.Reach(at)}, dims: dims}.maximize(goals)
	return found
}
