package template

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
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
		p.first = append(p.first, domains.Equal(domains.Var(i).Sub(domains.Var(p.extraDim(block.Dim{Value: start}))), num.Int{}))
	}
}

// A divider is a form over values, with the cuts at which the code's behaviour
// changes, or else the modulus by whose residues it does.
type divider struct {
	form    domains.Form
	cuts    []num.Int
	modulus int64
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
	i := slices.IndexFunc(list, func(d divider) bool { return d.form.Cmp(form) == 0 && d.modulus == 0 })
	if i < 0 {
		return append(list, divider{form: form, cuts: cuts})
	}
	if len(list[i].cuts)+len(cuts) < tuning.Cells {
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
	if !in.Op.IsComparison() {
		if s.f.Available(cond, s.base) {
			list = list.add(domains.Var(int(cond)), num.Int{})
		}
		return list
	}
	if d, ok := s.residues(in.Args[0]); ok {
		if !slices.ContainsFunc(list, func(known divider) bool { return known.form.Cmp(d.form) == 0 && known.modulus == d.modulus }) {
			list = append(list, d)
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

// residues returns the divider that decides v, if that is a small remainder or the low bits of a form.
func (s *shaper) residues(v cfg.Value) (divider, bool) {
	in := s.f.At(v)
	if in.Op != cfg.OpRem && in.Op != cfg.OpAnd || s.f.Available(v, s.base) || s.f.At(in.Args[1]).Op != cfg.OpConst {
		return divider{}, false
	}
	modulus, _ := s.f.At(in.Args[1]).Const.Int64()
	if in.Op == cfg.OpAnd {
		modulus++
	}
	x, ok := exactly(s.of(in.Args[0]))
	return divider{form: x.form, modulus: modulus}, ok && 1 < modulus && modulus <= tuning.Modes
}

// branches adds what the loop branches on.
func (p *planner) branches(list dividers) dividers {
	for _, b := range p.f.Body(p.loop) {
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
	return list
}

// modes adds the values of its flags and modes.
func (p *planner) modes(list dividers) dividers {
	for _, phi := range p.phis {
		if r := p.ranges.Of(phi); r.FewerThan(tuning.Modes + 1) {
			for k := r.Lo; k.Less(r.Hi); k = k.Add(num.I(1)) {
				list = list.add(domains.Var(int(phi)), k)
			}
		}
	}
	return list
}

// tests adds the comparisons that bear on the open checks. One of values that go round
// the loop is taken for one of the phis that get them.
func (p *planner) tests(list dividers) dividers {
	next := newShaper(p.f, p.ranges, p.base)
	next.named = p.named
	for _, phi := range p.phis {
		if operand := p.f.At(phi).Args[1]; p.f.At(operand).Op == cfg.OpPhi && !p.f.Available(operand, p.base) {
			next.memo[operand] = []shape{{form: domains.Var(int(phi))}}
		}
	}
	for _, c := range p.tested[:min(len(p.tested), tuning.Comparisons)] {
		list = next.condition(list, c)
	}
	return list
}

func (t *Template) splitBy(list dividers) {
	for _, d := range list {
		if form, ok := t.local(d.form); ok && d.modulus == 0 {
			t.split(around(form, d.cuts), tuning.Cells)
		} else if ok {
			t.split(modulo(form, d.modulus), tuning.Cells)
		}
	}
}
