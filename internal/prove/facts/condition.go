package facts

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// OnEntry states a condition on parameters. Unlike what [Tidy] returns, the description implies the
// facts, given that a pointer whose length it mentions lies inside its object. They must bound room only from below.
func OnEntry(b *budget.Budget, params []cfg.Param, facts []domains.Constraint) (d Description) {
	for _, p := range params {
		name := Name{Text: p.Name, Values: ranges.OfType(p.Type)}
		if p.Unit > 0 {
			name = Name{Text: "length(" + p.Measures + ")", Values: ranges.OfType(cfg.Signed(64))} // no object is larger
		}
		d.Names = append(d.Names, name)
	}
	for _, c := range facts {
		c.Form = slices.Clone(c.Form)
		for i, t := range c.Form {
			c.Form[i].Coef = t.Coef.Mul(num.I(max(1, params[t.Dim].Unit)))
		}
		if d.Names[c.Form[0].Dim].Text != "" {
			d.Facts = append(d.Facts, domains.Integers(len(params)).Tighten(c))
		}
	}
	d.Facts = (&minimizer{budget: b, names: d.Names}).minimize(nil, d.Facts)
	for i := len(d.Facts) - 1; i >= 0; i-- {
		c := d.Facts[i]
		if j := slices.IndexFunc(d.Facts[:i], func(o domains.Constraint) bool { return o.Cmp(domains.AtLeast(c.Form, c.Const)) == 0 }); j >= 0 {
			d.Facts[j] = domains.Equal(c.Form, c.Const).Normalize()
			d.Facts = slices.Delete(d.Facts, i, i+1)
		}
	}
	slices.SortStableFunc(d.Facts, func(a, b domains.Constraint) int { return len(a.Form) - len(b.Form) })
	return d
}
