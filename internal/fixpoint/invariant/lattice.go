package invariant

import (
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// lattice is a state that is a value of a domain, with α by any method.
type lattice struct {
	value      domains.Value
	options    alpha.Options
	thresholds []domains.Constraint
	delay      int // joins that are left before widening
	entries    int // times that the entry grew
	unmet      bool
}

// maxEntries is how often an inner loop's entry may grow before that is widened too.
const maxEntries = 6

// imageShare divides the steps that are left among the transformers still to come. One that is
// cut short loses some precision, but a nest that is cut short has no invariant at all.
const imageShare = 8

func newLattice(t *template, s Strategy) *lattice {
	space := domains.Integers(len(t.dims))
	l := &lattice{options: alpha.Options{Method: s.Method, K: s.K, Rough: true}, delay: s.delay()}
	var rows []domains.Form
	for _, r := range t.rows {
		rows = append(rows, r.form)
		for _, k := range r.thresholds {
			l.thresholds = append(l.thresholds, domains.AtMost(r.form, k))
		}
	}
	if s.Domain == Polyhedra {
		l.value = polyhedra.Top(space).Bottom()
	} else {
		l.value = tcm.New(space, rows).Bottom()
	}
	return l
}

func (l *lattice) best() bool { return !l.unmet }

func (l *lattice) predicate() block.Predicate { return block.Predicate{Facts: l.value.Constraints()} }

// image returns a value that includes lower and all that the edge delivers.
func (l *lattice) image(e edge, lower domains.Value) domains.Value {
	dims := make([]term.Term, len(e.dims))
	for i := range dims {
		dims[i] = e.f.Dim(e.dims[i])
	}
	problem := &transformers.Problem{
		Store: e.f.Store, Solver: e.f.Backend(), Dims: dims, Budget: e.budget.Sub(min(4*queryLimit, e.budget.Left()/imageShare)),
		Formula: append(e.given[:len(e.given):len(e.given)], e.f.Background...),
	}
	options := l.options
	options.Lower = lower
	result := alpha.Compute(problem, l.value.Top(), options)
	l.unmet = l.unmet || !result.Met
	return options.Round(result.Upper)
}

func (l *lattice) absorb(e edge) bool {
	next := l.image(e, l.value)
	switch {
	case next.Leq(l.value):
		return false
	case !e.back && l.entries < maxEntries:
		l.entries++
		l.value = next
	case e.back && l.delay > 0:
		l.delay--
		l.value = next
	default:
		l.value = l.options.Round(l.value.Widen(next, l.thresholds))
	}
	return true
}

func (l *lattice) narrow(entry, latch edge, _ bool) bool {
	next := l.image(latch, l.image(entry, l.value.Bottom()))
	if l.value.Leq(next) {
		return false
	}
	l.value = l.value.Meet(next)
	return true
}
