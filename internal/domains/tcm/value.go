package tcm

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/solver/num"
)

// Value bounds each row of a template. It is closed on demand, a pack at a time.
type Value struct {
	template *Template
	parts    []*part // by pack
	empty    bool
}

// Template returns the template that v has bounds for.
func (v *Value) Template() *Template { return v.template }

// Bounds returns the least bound of each row, which is −∞ in an empty value.
func (v *Value) Bounds() []num.Ext {
	bounds := slices.Repeat([]num.Ext{num.NegInf()}, len(v.template.rows))
	if !v.IsBottom() {
		for _, p := range v.parts {
			for i, bound := range p.closed() {
				bounds[p.indexes[i]] = bound
			}
		}
	}
	return bounds
}

// Max returns an upper bound of any form: the least one, unless that takes integer reasoning
// beyond rounding.
func (v *Value) Max(f domains.Form) num.Ext {
	if v.IsBottom() {
		return num.NegInf()
	}
	row, scale := f.Primitive()
	if at, ok := v.template.places[row.Key()]; ok {
		return v.parts[at.pack].max(at.row).Scale(scale.Rat())
	}
	pieces := map[int]domains.Form{}
	for _, t := range row {
		p := v.template.packOf[t.Dim]
		if p < 0 {
			return num.PosInf()
		}
		pieces[p] = append(pieces[p], t)
	}
	var sum num.Ext
	for _, p := range v.template.packsOf(row) {
		sum = sum.Add(v.parts[p].program().Max(pieces[p]))
	}
	return v.Space().Round(row, sum).Scale(scale.Rat())
}

// packsOf returns the packs that have a dimension of one of forms, in increasing order.
func (t *Template) packsOf(forms ...domains.Form) []int {
	packs := slices.DeleteFunc(domains.Select(t.packOf, domains.Support(forms...)), func(p int) bool { return p < 0 })
	slices.Sort(packs)
	return slices.Compact(packs)
}

// Space implements [domains.Value].
func (v *Value) Space() domains.Space { return v.template.space }

// Top implements [domains.Value].
func (v *Value) Top() domains.Value { return v.template.Top() }

// Bottom implements [domains.Value].
func (v *Value) Bottom() domains.Value { return v.template.Bottom() }

// IsBottom implements [domains.Value].
func (v *Value) IsBottom() bool {
	v.Space().Scan(len(v.parts))
	return v.empty || slices.ContainsFunc(v.parts, (*part).isEmpty)
}

// Leq implements [domains.Value].
func (v *Value) Leq(w domains.Value) bool {
	if v.IsBottom() || w.IsBottom() {
		return v.IsBottom()
	}
	for p, theirs := range w.(*Value).parts {
		for i, bound := range theirs.bounds {
			if ours := v.parts[p]; bound.Less(ours.bounds[i]) && bound.Less(ours.max(i)) {
				return false
			}
		}
	}
	return true
}

// Entails implements [domains.Value].
func (v *Value) Entails(c domains.Constraint) bool {
	return v.IsBottom() || domains.Satisfies(v.Max, c)
}

// Excludes implements [domains.Value].
func (v *Value) Excludes(c domains.Constraint) bool {
	return v.IsBottom() || domains.Violates(v.Max, c)
}

// combine returns the value whose parts are op of those that differ between v and w.
func (v *Value) combine(w *Value, op func(a, b *part) *part) *Value {
	parts := slices.Clone(v.parts)
	for p, a := range parts {
		if b := w.parts[p]; a != b {
			v.Space().Meter.Spend(int64(len(a.rows)))
			parts[p] = op(a, b)
		}
	}
	return &Value{template: v.template, parts: parts}
}

// Join implements [domains.Value].
func (v *Value) Join(w domains.Value) domains.Value {
	switch {
	case v.IsBottom():
		return w
	case w.IsBottom():
		return v
	}
	return v.combine(w.(*Value), func(a, b *part) *part {
		bounds := slices.Clone(a.closed())
		for i := range bounds {
			if bounds[i].Less(b.bounds[i]) {
				bounds[i] = domains.MaxExt(bounds[i], b.max(i))
			}
		}
		return &part{pack: a.pack, bounds: bounds, tight: bounds} // the maximum of closed bounds is closed
	})
}

// Meet implements [domains.Value].
func (v *Value) Meet(w domains.Value) domains.Value {
	if v.empty || w.(*Value).empty {
		return v.Bottom()
	}
	return v.combine(w.(*Value), func(a, b *part) *part {
		bounds := slices.Clone(a.best())
		for i, bound := range b.best() {
			bounds[i] = domains.MinExt(bounds[i], bound)
		}
		return &part{pack: a.pack, bounds: bounds}
	})
}

// inequalities returns the tightened inequalities of cs that have a dimension.
func inequalities(space domains.Space, cs []domains.Constraint) []domains.Constraint {
	var all []domains.Constraint
	for _, c := range cs {
		if c = space.Tighten(c); len(c.Form) > 0 {
			all = append(all, c.Inequalities()...)
		}
	}
	return all
}

// Assume implements [domains.Value]. A constraint on a row only lowers its bound; the others
// take linear programming over the packs that they touch. A congruence rounds the rows that it
// speaks of.
func (v *Value) Assume(cs ...domains.Constraint) domains.Value {
	if v.empty || slices.ContainsFunc(cs, func(c domains.Constraint) bool { return v.Space().Tighten(c).IsFalse() }) {
		return v.Bottom()
	}
	e := edit{v, &Value{template: v.template, parts: slices.Clone(v.parts)}}
	var foreign []domains.Constraint
	for _, c := range inequalities(v.Space(), cs) {
		row, bound := c.Bound()
		if at, ok := v.template.places[row.Key()]; ok {
			e.lower(at, bound)
		} else {
			foreign = append(foreign, c)
		}
	}
	if len(foreign) > 0 && !e.optimize(foreign) {
		return v.Bottom()
	}
	return e.to.align(cs)
}

// edit derives a value from another, copying each part when it first changes.
type edit struct{ from, to *Value }

func (e edit) lower(at place, bound num.Ext) {
	p := e.to.parts[at.pack]
	if !bound.Less(p.best()[at.row]) {
		return
	}
	if p == e.from.parts[at.pack] {
		p.space.Meter.Spend(int64(len(p.rows)))
		p = &part{pack: p.pack, bounds: slices.Clone(p.best())}
		e.to.parts[at.pack] = p
	}
	p.bounds[at.row] = bound
}

// optimize lowers the bounds to their maxima under cs, and reports whether cs can hold.
func (e edit) optimize(cs []domains.Constraint) bool {
	packs := e.to.template.packsOf(domains.Forms(cs)...)
	for _, p := range packs {
		cs = append(cs, e.to.parts[p].constraints()...)
	}
	system := lp.New(e.to.Space(), cs)
	if !system.Feasible() {
		return false
	}
	for _, p := range packs {
		for i, row := range e.to.parts[p].rows {
			e.lower(place{p, i}, e.to.Space().Round(row, system.Max(row)))
		}
	}
	return true
}

func (v *Value) align(cs []domains.Constraint) *Value {
	for _, c := range cs {
		if c.Op != domains.Mod || v.IsBottom() {
			continue
		}
		e := edit{v, &Value{template: v.template, parts: slices.Clone(v.parts)}}
		c = c.Normalize()
		for _, p := range v.template.packsOf(c.Form) {
			for i, row := range v.parts[p].rows {
				if len(row) == len(c.Form) && v.Space().Integral(row) {
					e.lower(place{p, i}, domains.Align(row, v.parts[p].max(i), c))
				}
			}
		}
		v = e.to
	}
	return v
}

// Extend implements [domains.Value]. The wider template also bounds each new dimension, and each
// of forms, from both sides.
func (v *Value) Extend(wider domains.Space, forms []domains.Form) domains.Value {
	rows := slices.Clone(v.template.rows)
	for d := len(v.Space().Dims); d < len(wider.Dims); d++ {
		rows = append(rows, Intervals([]int{d})...)
	}
	for _, f := range forms {
		rows = append(rows, f, f.Neg())
	}
	t := New(wider, rows)
	if v.IsBottom() {
		return t.Bottom()
	}
	return t.Value(append(v.Bounds(), slices.Repeat([]num.Ext{num.PosInf()}, len(t.rows)-len(v.template.rows))...))
}

// Project implements [domains.Value].
func (v *Value) Project(top domains.Value) domains.Value {
	t := top.(*Value).template
	if v.IsBottom() {
		return t.Bottom()
	}
	bounds := make([]num.Ext, len(t.rows))
	for i, row := range t.rows {
		bounds[i] = v.Max(row)
	}
	return t.Value(bounds)
}

// Constraints implements [domains.Value]. It leaves out the bounds that simpler ones imply.
func (v *Value) Constraints() []domains.Constraint {
	if v.IsBottom() {
		return []domains.Constraint{domains.False()}
	}
	var all []domains.Constraint
	for _, p := range v.parts {
		cs, ok := v.Space().Simplify((&part{pack: p.pack, bounds: p.closed()}).constraints())
		if !ok {
			return []domains.Constraint{domains.False()}
		}
		all = append(all, lp.Irredundant(v.Space(), cs)...)
	}
	return all
}
