// Package alpha computes α in any domain by any method.
package alpha

import (
	"cmp"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/bilateral"
	"github.com/pincer/pincer/internal/transformers/stalmarck"
	"github.com/pincer/pincer/internal/transformers/symba"
	"github.com/pincer/pincer/internal/tuning"
)

// Method is a way to compute α.
type Method uint8

// The methods.
const (
	Auto      Method = iota // from below, then from above if that is cut short
	Symba                   // from below, by models
	Stalmarck               // from above, by deduction
	Bilateral               // from both sides
	Fallback                // what Auto goes on with, for a formula that is known to be too hard from below
)

// IsFromBelow reports whether m starts with models alone.
func (m Method) IsFromBelow() bool { return m == Auto || m == Symba }

// Options tune Compute. The zero Options are the defaults.
type Options struct {
	Method Method
	// K is how deep Stålmarck's method nests case splits; a negative K means none. By default it
	// tries all cases of a small formula, and takes 1 for a large one.
	K int
	// Lower, if set, is a value of the domain to start from. The result is then α of the formula
	// joined with it.
	Lower domains.Value
	// Rough accepts a polyhedron whose corners are not integer points, and that lacks the facets
	// with large numbers. That saves most of the work, but the two values seldom meet.
	Rough bool
}

// Round returns v, or if it is a polyhedron and o is Rough, what is left of it without large numbers.
func (o Options) Round(v domains.Value) domains.Value {
	if p, ok := v.(*polyhedra.Polyhedron); ok && o.Rough {
		return p.Rough()
	}
	return v
}

// Compute encloses α of the problem in the domain of top.
func Compute(p *transformers.Problem, top domains.Value, o Options) transformers.Result {
	if o.Lower == nil {
		o.Lower = top.Bottom()
	}
	if solver, ok := p.Solver.(*smt.Solver); ok && o.Method != Stalmarck && o.Method != Fallback {
		solver.Push()
		defer solver.Pop()
		for _, t := range p.Dims {
			solver.Observe(t)
		}
	}
	switch o.Method {
	case Symba:
		return fromBelow(p, o)
	case Stalmarck, Fallback:
		return fromAbove(p, transformers.Result{Lower: o.Lower, Upper: top}, o)
	case Bilateral:
		start := fromAbove(p.Within(min(p.Budget.Left()/4, tuning.BilateralStart)), transformers.Result{Lower: o.Lower, Upper: top}, o)
		return bilateral.Close(p, start.Lower, start.Upper, o.Rough)
	}
	first := p.Within(p.Budget.Left() / 4 * 3)
	result := fromBelow(first, o)
	if first.Budget.Exhausted() {
		return fromAbove(p, result, o)
	}
	return result
}

// fromAbove lowers the upper value of a result.
func fromAbove(p *transformers.Problem, r transformers.Result, o Options) transformers.Result {
	above := stalmarck.Options{K: cmp.Or(o.K, 1), Nearest: o.Method == Auto || o.Method == Fallback}
	if o.K == 0 && o.Method == Stalmarck {
		above.Unbounded = tuning.UnboundedSteps
	}
	if !transformers.IsConvex(r.Upper) {
		above.Literal = func(literal term.Term, terms []term.Term) []domains.Constraint {
			p.Store.Charge(tuning.SolverSteps)
			small := &transformers.Problem{Store: p.Store, Solver: bitvec.New(p.Store), Formula: []term.Term{literal}, Dims: terms, Budget: p.Budget}
			return symba.Affine(small.Within(min(tuning.LiteralSteps, p.Budget.Left()/4)), affine.Top(small.Space()).Bottom()).Upper.Constraints()
		}
	}
	r.Upper = o.Round(o.Round(stalmarck.Alpha(p, r.Upper, above)).Join(r.Lower))
	r.Met = r.Upper.Leq(r.Lower)
	return r
}

func fromBelow(p *transformers.Problem, o Options) transformers.Result {
	result := transformers.Result{Lower: o.Lower, Upper: o.Lower.Top()}
	solver, arithmetic := p.Solver.(*smt.Solver)
	switch lower := o.Lower.(type) {
	case *affine.Relation:
		return symba.Affine(p, lower)
	case *tcm.Value:
		if arithmetic {
			return symba.Templates(p, solver, lower)
		}
	case *polyhedra.Polyhedron:
		if arithmetic {
			if result = symba.Polyhedra(p, lower, o.Rough); o.Rough || result.Met {
				return result
			}
		}
	}
	// What the simplex cannot reach, integer corners and bit-vectors, takes a search by models.
	return bilateral.Close(p, result.Lower, result.Upper, false)
}
