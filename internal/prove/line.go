package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// describeLines adds what holds before a line, if there is one, to the result of the function that has it,
// or of each instance of that. Others may have a copy of the line, but they start elsewhere.
func (a *analysis) describeLines(onLine func(cfg.Pos) bool) {
	var homes []*function
	for _, f := range a.functions {
		if onLine == nil || !f.wanted || f.skipped != "" || !f.source.HasBody() {
			continue
		}
		_, pos, found := describer{f}.pointOf(onLine)
		switch start := f.source.Pos; {
		case !found || start.File != pos.File || start.Line > pos.Line:
		case len(homes) == 0 || homes[0].source.Pos.Line < start.Line:
			homes = []*function{f}
		case homes[0].source.Pos.Line == start.Line:
			homes = append(homes, f)
		}
	}
	for _, f := range homes {
		guard(func() { f.result.Invariants = append(f.result.Invariants, describer{f}.describeLine(onLine)) }, f)
	}
}

// pointOf returns where the function's own code on a line starts: for a loop's line, each iteration.
func (d describer) pointOf(onLine func(cfg.Pos) bool) (at cfg.Point, pos cfg.Pos, found bool) {
	for _, b := range d.F.Blocks {
		if b.LoopPos.IsValid() && onLine(b.LoopPos) {
			return d.F.AfterPhis(b), b.LoopPos, true
		}
	}
	for _, b := range d.F.Blocks {
		if b.Index > 0 && onLine(b.Pos) {
			return d.F.AfterPhis(b), b.Pos, true
		}
		for _, v := range b.Instrs {
			in := d.F.At(v)
			place := in.Pos
			if in.Via != nil {
				place = &in.Via.Pos
			} else if in.Site != nil {
				place = &in.Site.Pos
			}
			// The position of a havoc is where its fact was lost.
			if place != nil && in.Op != cfg.OpHavoc && onLine(*place) {
				return d.F.Before(v), *place, true
			}
		}
		if b.End != cfg.Jump && onLine(b.EndPos) {
			return b.Finish(), b.EndPos, true
		}
	}
	return at, pos, false
}

// describeLine bounds the variables that are still read at the line, and the differences of some.
func (d describer) describeLine(onLine func(cfg.Pos) bool) Invariant {
	at, pos, _ := d.pointOf(onLine)
	e := d.Encoder
	if d.restricted && d.inlined.Load() {
		e = d.demands.general // what the remaining calls pass says nothing of the copies
	}
	from := pos.Line
	if loop := at.Block.Loop; loop != nil && loop.Head.LoopPos.IsValid() {
		from = min(from, loop.Head.LoopPos.Line) // the next iteration reads the lines above again
	}
	scope := d.scopes.Within(e.Ranges, at, from)
	var subjects []cfg.Value
	for _, b := range scope.Bindings {
		if b.Variable.LastLine >= from && scope.Variable(b.Value) != nil && d.F.At(b.Value).Op != cfg.OpConst && !slices.Contains(subjects, b.Value) {
			subjects = append(subjects, b.Value)
		}
	}
	var relations []block.Relation
	steps := budget.New(d.ctx, tuning.LineSteps)
	bound := func(dims []block.Dim, forms []domains.Form) {
		if len(forms) > 0 && e.Ranges.Reaches(at) {
			relations = append(relations, d.boundAt(steps, e, at, dims, forms))
		}
	}
	related := d.mostRelevant(subjects, onLine)
	bound(block.Dims(related), append(zone(len(related)), d.definitions(related)...))
	for loop := at.Block.Loop; loop != nil && len(e.Invariants) > 0; loop = loop.Parent {
		for _, r := range e.Invariants[loop.Index] {
			relations = append(relations, r)
			bound(d.carried(r, loop, scope.Bindings))
		}
	}
	described := scope.Describe(budget.New(d.ctx, tuning.DescribeSteps), subjects, relations)
	return Invariant{Place: AtLine, Pos: pos, Description: described, Noise: facts.NewSieve(d.F).Sift(described)}
}

// mostRelevant picks the values that the line's checks are computed from, and then the latest.
func (d describer) mostRelevant(values []cfg.Value, onLine func(cfg.Pos) bool) []cfg.Value {
	used := map[cfg.Value]bool{}
	for i := len(d.F.Instrs) - 1; i > 0; i-- {
		if in := &d.F.Instrs[i]; in.Site != nil && onLine(in.Site.Pos) || used[cfg.Value(i)] && in.Op.IsPure() {
			for _, a := range in.Args {
				used[a] = true
			}
		}
	}
	var first, rest []cfg.Value
	for _, v := range slices.Backward(values) {
		if used[v] {
			first = append(first, v)
		} else {
			rest = append(rest, v)
		}
	}
	return append(first, rest...)[:min(len(values), tuning.LineVariables)]
}

// definitions returns the forms over some values that are constant because one is computed from the others.
func (d describer) definitions(values []cfg.Value) (forms []domains.Form) {
	for i, v := range values {
		form := domains.Var(i)
		for _, t := range d.sum(v, slices.Concat(values[:i], values[i+1:]), maxSumDepth) {
			if j := slices.Index(values, cfg.Value(t.Dim)); j >= 0 {
				form = form.Sub(domains.Var(j).Scale(t.Coef))
			}
		}
		if len(form) > 1 {
			forms = append(forms, form, form.Neg())
		}
	}
	return forms
}

// zone returns the forms that bound n dimensions and their differences.
func zone(n int) (forms []domains.Form) {
	for i := range n {
		forms = append(forms, domains.Var(i), domains.Var(i).Neg())
		for j := range i {
			forms = append(forms, domains.Var(i).Sub(domains.Var(j)), domains.Var(j).Sub(domains.Var(i)))
		}
	}
	return forms
}
