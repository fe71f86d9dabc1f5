// Package abstract computes α: the strongest value of an abstract domain that an SMT-LIB formula
// implies. Containment, the reduced product and conversion between domains are built on it.
//
// Effort is bounded by counted steps, so results do not depend on the machine. When the steps
// run out or the context ends, the result is still sound, and says that it may not be the best.
package abstract

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/alpha"
)

// Domain names a class of constraints.
type Domain string

// The domains.
const (
	Interval  Domain = "interval"  // bounds on x
	Zone      Domain = "zone"      // also on x − y
	Octagon   Domain = "octagon"   // also on x + y
	TCM       Domain = "tcm"       // bounds on x, and on the sums that the formula compares
	Polyhedra Domain = "polyhedra" // any linear inequalities
	Affine    Domain = "affine"    // linear equations modulo powers of two, up to 2^64
)

// Method names a way to compute α.
type Method string

// The methods.
const (
	Auto      Method = "auto"      // from below, and from above if the steps do not suffice for that
	Symba     Method = "symba"     // from below, by models
	Stalmarck Method = "stalmarck" // from above, by deduction
	Bilateral Method = "bilateral" // from both sides
)

// DefaultSteps is the effort that is spent unless Options say otherwise.
const DefaultSteps = 200_000_000

// Options say which value is wanted, and how to find it. The zero Options ask for a polyhedron
// over all variables.
type Options struct {
	Domain Domain
	Method Method
	// Vars names the variables that the value ranges over; the others are projected away. The
	// default is every Int, Real and bit-vector constant. Bit-vectors count as unsigned.
	Vars []string
	// Templates are further sums to bound from both sides, such as "x + 2*y", in the interval,
	// zone, octagon and TCM domains.
	Templates []string
	// K is how deep Stålmarck's method nests case splits; a negative K means none. By default it
	// tries all cases of a small formula, and takes 1 for a large one.
	K int
	// Steps limits the effort.
	Steps int64
}

// Result encloses α between two values.
type Result struct {
	// Upper is implied by the formula. It is the answer.
	Upper *Value
	// Lower implies α. It shows how much better an answer could be.
	Lower *Value
	// Met reports that the two are equal, so that Upper is α itself.
	Met bool
}

// Alpha abstracts the conjunction of the assertions of an SMT-LIB script. An error in the script
// is reported with its line and column.
func Alpha(ctx context.Context, script io.Reader, o Options) (Result, error) {
	store := term.NewStore()
	s, err := smtlib.Read(store, textio.NewReader(script))
	if err != nil {
		return Result{}, err
	}
	return formula{store, s.Vars, s.Assertions, s.Relaxed}.abstract(ctx, o)
}

// formula is a conjunction with the variables that a value may range over.
type formula struct {
	store     *term.Store
	vars      []term.Term
	conjuncts []term.Term
	relaxed   bool // the conjuncts have more models than the script
}

func (f formula) abstract(ctx context.Context, o Options) (Result, error) {
	method, ok := map[Method]alpha.Method{Auto: alpha.Auto, Symba: alpha.Symba, Stalmarck: alpha.Stalmarck, Bilateral: alpha.Bilateral}[cmp.Or(o.Method, Auto)]
	if !ok {
		return Result{}, fmt.Errorf("unknown method %q", o.Method)
	}
	if o.Steps < 0 {
		return Result{}, fmt.Errorf("the number of steps is negative: %d", o.Steps)
	}
	dims, err := f.choose(o.Vars)
	if err != nil {
		return Result{}, err
	}
	top, err := f.top(dims, o)
	if err != nil {
		return Result{}, err
	}
	return f.enclose(ctx, dims, top, alpha.Options{Method: method, K: o.K}, cmp.Or(o.Steps, DefaultSteps)), nil
}

// grace is how many steps may go to finishing the values once the budget has run out.
const grace = 1 << 26

func (f formula) enclose(ctx context.Context, dims []term.Term, top *Value, o alpha.Options, steps int64) Result {
	b := budget.New(ctx, steps)
	result := Result{Upper: top.withConstraints(), Lower: top.withConstraints(domains.False())}
	// If the work is cut off, the result so far stands.
	_ = f.store.Metered(b, grace, func() {
		p, exact := f.problem(dims, b)
		// Simplifying the answer has steps of its own. Affine values cannot be left unsimplified.
		space := top.space()
		if space.Meter = budget.Steps(grace); top.domain.name == Affine {
			space.Meter = b
		}
		r := alpha.Compute(p, top.domain.top(space), o)
		if !exact {
			r.Lower, r.Met = r.Lower.Bottom(), r.Upper.IsBottom()
		}
		result = Result{top.with(r.Upper), top.with(r.Lower), r.Met}
	})
	return result
}

// problem returns the problem of f. Non-linear terms become variables, which loses no model; it
// reports false if that may have added some.
func (f formula) problem(dims []term.Term, b *budget.Budget) (p *transformers.Problem, exact bool) {
	s := f.store
	exact = !f.relaxed
	linear := s.NewRewriter(func(t term.Term) term.Term {
		switch kind := s.Kind(t); {
		case kind == term.Mul, kind == term.Quo, (kind == term.Div || kind == term.Mod) && s.Kind(s.Arg(t, 1)) != term.Const:
			exact = false
			return s.Fresh("product", s.Sort(t))
		}
		return t
	})
	p = &transformers.Problem{Store: s, Solver: smt.New(s), Dims: dims, Budget: b}
	for _, t := range f.conjuncts {
		p.Formula = append(p.Formula, linear.Rewrite(t))
	}
	if p.Features()&term.HasBitVec != 0 {
		p.Solver = bitvec.New(s)
	}
	return p, exact
}

// choose returns the variables of the given names, or all numeric ones.
func (f formula) choose(names []string) ([]term.Term, error) {
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(f.vars), func(v term.Term) bool { return f.store.Sort(v) == term.Bool }), nil
	}
	var dims []term.Term
	for _, name := range names {
		at := slices.IndexFunc(f.vars, func(v term.Term) bool { return f.store.Name(v) == name })
		switch {
		case at < 0:
			return nil, fmt.Errorf("no variable is named %q", name)
		case f.store.Sort(f.vars[at]) == term.Bool:
			return nil, fmt.Errorf("%q is a Bool, and values range over numbers and bit-vectors", name)
		case !slices.Contains(dims, f.vars[at]):
			dims = append(dims, f.vars[at])
		}
	}
	return dims, nil
}

// compared returns the sums over dims that the atoms of f bound.
func (f formula) compared(dims []term.Term, space domains.Space) []domains.Form {
	var forms []domains.Form
	vocabulary := transformers.NewVocabulary(f.store, dims, space)
	f.store.Walk(func(t term.Term) {
		if c, ok := vocabulary.Constraint(t); ok && len(c.Form) > 0 && c.Form[len(c.Form)-1].Dim < len(dims) {
			forms = append(forms, c.Form)
		}
	}, f.conjuncts...)
	return forms
}
