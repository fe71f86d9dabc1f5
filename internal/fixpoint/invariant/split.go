package invariant

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
)

const (
	maxCells     = 12
	maxModeCount = 6 // values up to which a variable counts as a mode or a flag
)

// peel describes the first iteration exactly, which leaves the later ones a
// convex set of their own.
func (p *planner) peel() {
	p.first = []domains.Constraint{{}}
	for i, phi := range p.phis {
		start := p.f.At(phi).Args[0]
		if r := p.ranges.Of(start); r.IsPoint() {
			p.first = append(p.first, domains.Equal(domains.Var(i), r.Lo))
			continue
		}
		p.maxDims++
		p.first = append(p.first, domains.Equal(domains.Var(i).Sub(domains.Var(p.dim(block.Dim{Value: start}))), num.Int{}))
	}
}

// A divider is a form over values, with the cuts at which the code's behaviour changes.
type divider struct {
	form domains.Form
	cuts []num.Int
}

type dividers []divider

func (list dividers) add(form domains.Form, cuts ...num.Int) dividers {
	if len(form) == 0 {
		return list
	}
	form, factor := form.Primitive()
	for i, k := range cuts {
		if cuts[i] = k.FloorDiv(factor); form[0].Coef.Sign() < 0 {
			cuts[i] = cuts[i].Not() // f <= k is the negation of -f <= -k-1
		}
	}
	if form[0].Coef.Sign() < 0 {
		form = form.Neg()
	}
	i := slices.IndexFunc(list, func(d divider) bool { return d.form.Cmp(form) == 0 })
	if i < 0 {
		return append(list, divider{form, cuts})
	}
	if len(list[i].cuts)+len(cuts) < maxCells {
		list[i].cuts = append(list[i].cuts, cuts...)
	}
	return list
}

// condition adds what a condition tests, if that is a form over the values at the base.
func (s *shaper) condition(list dividers, cond cfg.Value) dividers {
	in := s.f.At(cond)
	if s.ranges.Of(cond).IsPoint() {
		return list
	}
	if !isComparison(in.Op) {
		if s.f.Available(cond, s.base) {
			list = list.add(domains.Var(int(cond)), num.Int{})
		}
		return list
	}
	x, ok := exactly(s.difference(cond))
	if !ok {
		return list
	}
	k := x.offset.Lo.Neg()
	switch below := k.Sub(num.I(1)); in.Op {
	case cfg.OpEq:
		return list.add(x.form, below, k)
	case cfg.OpLt:
		return list.add(x.form, below)
	}
	return list.add(x.form, k)
}

// addSplits partitions the states by what the loop branches on, by its flags
// and modes, and by what the open checks test. Each variant starts elsewhere in that list.
func (p *planner) addSplits() {
	var list dividers
	for _, b := range p.f.Blocks[p.loop.Head.Index : p.loop.Last.Index+1] {
		var conds []cfg.Value
		for _, v := range b.Instrs {
			if in := p.f.At(v); in.Op == cfg.OpSelect {
				conds = p.atoms(conds, in.Args[0])
			}
		}
		if b.End == cfg.Branch && p.loop.Contains(b.Succs[0]) && p.loop.Contains(b.Succs[1]) {
			conds = p.atoms(conds, b.Cond)
		}
		for _, cond := range conds {
			list = p.condition(list, cond)
		}
	}
	for _, phi := range p.phis {
		if r := p.ranges.Of(phi); r.FewerThan(maxModeCount + 1) {
			for k := r.Lo; k.Less(r.Hi); k = k.Add(num.I(1)) {
				list = list.add(domains.Var(int(phi)), k)
			}
		}
	}
	for _, c := range slices.Backward(p.comparisons[:min(len(p.comparisons), maxComparisons)]) {
		list = p.condition(list, c)
	}
	p.splitBy(list[min(p.Variant, len(list)):])
}

func (t *template) splitBy(list dividers) {
	for _, d := range list {
		if form, ok := t.local(d.form); ok {
			t.split(around(form, d.cuts), maxCells)
		}
	}
}
