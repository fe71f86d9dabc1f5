package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	manyTies      = 16      // fewer are parted soon enough by lemmas
	maxBadGuesses = 3       // in one query
	guessSteps    = 1 << 21 // for a guess, beyond those that the query has taken
)

// A guess puts in order arguments that a model has made equal for no reason. Arithmetic likes
// to give many numbers one value, and lemmas alone would part them pair by pair.
type guess struct {
	orders []term.Term // formulas of the inner solver
	bad    int
}

// tie notes the arguments or indices of an earlier term and a later one, whose being equal has caused a
// clash, and reports whether they can be put in order.
func (t *trial) tie(u, v term.Term) bool {
	if u == v || t.isAbstract(u) || t.isAbstract(v) || t.Sort(u) == term.Bool {
		return false
	}
	t.ties = append(t.ties, [2]term.Term{t.image(u), t.image(v)})
	return true
}

func (g *guess) add(s *term.Store, ties [][2]term.Term) {
	if len(ties) < manyTies || g.bad >= maxBadGuesses {
		return
	}
	for _, pair := range ties {
		switch low, high := pair[0], pair[1]; {
		case !s.Sort(low).IsBitVec():
			g.orders = append(g.orders, s.Lt(low, high))
		case g.bad == 0: // a successor takes no search
			g.orders = append(g.orders, s.Eq(high, s.BVAdd(low, s.BV(s.Width(low), num.I(1)))))
		default:
			g.orders = append(g.orders, s.BVUlt(low, high))
		}
	}
}

// check puts a query to the inner solver, under the guess for as long as that has models.
func (g *guess) check(b *budget.Budget, inner backend.Solver, assumptions []term.Term) sat.Status {
	if len(g.orders) > 0 {
		status := inner.Check(b.Sub(guessSteps+b.Used()), slices.Concat(assumptions, g.orders)...)
		if status == sat.Sat {
			return status
		}
		g.orders, g.bad = nil, g.bad+1
	}
	return inner.Check(b, assumptions...)
}
