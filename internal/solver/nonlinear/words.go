package nonlinear

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	maxWords   = 12 // integer variables; with more, the circuits are no match for the case splits
	firstWidth = 5  // smaller models are found by the case splits
	lastWidth  = 32
)

// A wordSearch looks for a model in which each integer fits into some bits, one more each time there
// is none. It serves one query, and never refutes it.
type wordSearch struct {
	backend.Solver // for the current width, or nil
	store          *term.Store
	formulas       []term.Term
	width          int
}

func (w *wordSearch) run(b *budget.Budget, q *query) sat.Status {
	integers := slices.DeleteFunc(w.store.Vars(w.formulas...), func(v term.Term) bool { return w.store.Sort(v) != term.Int })
	for ; len(integers) <= maxWords && w.width <= lastWidth; w.Solver, w.width = nil, w.width+1 {
		if w.Solver == nil {
			w.open(integers)
		}
		switch status := w.Check(b); {
		case status == sat.Sat && q.accept(w.Model()):
			return sat.Sat
		case status != sat.Unsat:
			return sat.Unknown
		}
	}
	return sat.Unknown
}

func (w *wordSearch) open(integers []term.Term) {
	s := w.store
	w.Solver = bitvec.New(s)
	for _, x := range integers {
		w.Assert(s.Eq(x, s.AddConst(s.BVToInt(s.Fresh("word", term.BitVec(w.width))), num.Pow2(w.width-1).Neg().Rat())))
	}
	w.Assert(s.And(w.formulas...))
}
