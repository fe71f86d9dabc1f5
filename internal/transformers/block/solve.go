package block

import (
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
)

// A Backend is an incremental decision procedure for one encoding.
type Backend interface {
	Assert(term.Term)
	Check(b *budget.Budget, assumptions ...term.Term) smt.Status
	Model() *term.Model
}

// Backend returns the formula's one solver, with all of the background asserted.
func (f *Formula) Backend() Backend {
	if f.solver == nil {
		switch f.encoding {
		case Bits:
			f.solver = bitvec.New(f.Store)
		case Nonlinear:
			f.solver = nonlinear.New(f.Store)
		default:
			f.solver = smt.New(f.Store)
		}
	}
	for ; f.asserted < len(f.Background); f.asserted++ {
		f.solver.Assert(f.Background[f.asserted])
	}
	return f.solver
}

// Check decides whether the assumptions can hold together with the background.
func (f *Formula) Check(b *budget.Budget, assumptions ...term.Term) smt.Status {
	return f.Backend().Check(b, assumptions...)
}

// Model returns a model, after Check found that there is one.
func (f *Formula) Model() *term.Model { return f.solver.Model() }

// Solver returns the solver of a Linear formula. It knows the background of the
// terms that were asked for before this call.
func (f *Formula) Solver() *smt.Solver { return f.Backend().(*smt.Solver) }
