package prove_test

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/template"
)

// parts is the domain of the facts a + b <= c. An element is those that no point has broken yet.
type parts []domains.Constraint

func newParts(t *template.Template) domains.Element {
	var all parts
	for c := range t.Dims {
		for a := range t.Dims {
			for b := range a {
				if c != a && c != b {
					sum := domains.Var(a).Add(domains.Var(b))
					all = append(all, domains.AtMost(sum.Sub(domains.Var(c)), num.I(0)))
				}
			}
		}
	}
	return all
}

func (p parts) Facts() []domains.Constraint { return p }

func (p parts) Include(point domains.Point) domains.Element {
	return slices.DeleteFunc(slices.Clone(p), func(c domains.Constraint) bool { return !c.Holds(point) })
}
