package abstract

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/term"
)

// maxPairedVars keeps the quadratic number of rows of zones and octagons within reason.
const maxPairedVars = 200

// domain is a Domain with its template, if it has one.
type domain struct {
	name Domain
	rows []domains.Form
}

func (d domain) top(space domains.Space) domains.Value {
	switch d.name {
	case Polyhedra:
		return polyhedra.Top(space)
	case Affine:
		return affine.Top(space)
	}
	return tcm.New(space, d.rows).Top()
}

// top returns the value without constraints over dims, in the domain that o asks for.
func (f formula) top(dims []term.Term, o Options) (*Value, error) {
	v := &Value{domain: domain{name: cmp.Or(o.Domain, Polyhedra)}}
	all := make([]int, len(dims))
	for d, t := range dims {
		all[d], v.vars = d, append(v.vars, variable{f.store.Name(t), f.store.Sort(t)})
	}
	sums, err := v.parse(o.Templates)
	if err != nil {
		return nil, err
	}
	switch name := v.domain.name; {
	case (name == Zone || name == Octagon) && len(dims) > maxPairedVars:
		return nil, fmt.Errorf("the %s domain takes at most %d variables, not %d; name those that matter", name, maxPairedVars, len(dims))
	case name == Interval:
		v.domain.rows = tcm.Intervals(all)
	case name == Zone:
		v.domain.rows = tcm.Zones(all)
	case name == Octagon:
		v.domain.rows = tcm.Octagons(all)
	case name == TCM:
		v.domain.rows, sums = tcm.Intervals(all), append(sums, f.compared(dims, v.space())...)
	case name != Polyhedra && name != Affine:
		return nil, fmt.Errorf("unknown domain %q", name)
	case len(sums) > 0:
		return nil, fmt.Errorf("the %s domain takes no templates", name)
	}
	if at := slices.IndexFunc(v.vars, func(x variable) bool { return x.sort == term.Real }); at >= 0 && v.domain.name == Affine {
		return nil, fmt.Errorf("%q is a Real, and the affine domain ranges over integers and bit-vectors", v.vars[at].name)
	}
	for _, sum := range sums {
		v.domain.rows = append(v.domain.rows, sum, sum.Neg())
	}
	return v, nil
}

func (v *Value) parse(templates []string) ([]domains.Form, error) {
	var forms []domains.Form
	for _, text := range templates {
		sum, err := domains.ParseSum(text)
		if err != nil {
			return nil, fmt.Errorf("template %q: %w", text, err)
		}
		var terms []domains.Term
		for _, name := range slices.Sorted(maps.Keys(sum)) {
			d := slices.Index(v.Vars(), name)
			if d < 0 {
				return nil, fmt.Errorf("template %q: %q is not one of the value's variables", text, name)
			}
			terms = append(terms, domains.Term{Dim: d, Coef: sum[name]})
		}
		forms = append(forms, domains.NewForm(terms...))
	}
	return forms, nil
}
