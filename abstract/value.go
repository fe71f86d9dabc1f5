package abstract

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/alpha"
)

// Value is a conjunction of constraints of one domain over named variables. It is immutable, and
// safe for concurrent use. Operations on two values match variables by name.
type Value struct {
	domain      domain
	vars        []variable
	constraints []domains.Constraint
}

type variable struct {
	name string
	sort term.Sort
}

// ErrUndecided reports that the steps ran out, or the context ended, before a question was answered.
var ErrUndecided = errors.New("abstract: not decided within the limits")

// Vars returns the names of the variables that v ranges over.
func (v *Value) Vars() []string {
	names := make([]string, len(v.vars))
	for d, x := range v.vars {
		names[d] = x.name
	}
	return names
}

func (v *Value) with(element domains.Value) *Value {
	return v.withConstraints(element.Constraints()...)
}

func (v *Value) withConstraints(cs ...domains.Constraint) *Value { return &Value{v.domain, v.vars, cs} }

func (v *Value) space() domains.Space {
	space := domains.Space{Dims: make([]domains.Dim, len(v.vars))}
	for d, x := range v.vars {
		space.Dims[d] = transformers.DimOf(x.sort)
	}
	return space
}

func (v *Value) terms(store *term.Store) []term.Term {
	terms := make([]term.Term, len(v.vars))
	for d, x := range v.vars {
		terms[d] = store.Var(x.name, x.sort)
	}
	return terms
}

// conjoin returns the formula that says that all the values hold.
func conjoin(values ...*Value) formula {
	f := formula{store: term.NewStore()}
	for _, v := range values {
		dims := v.terms(f.store)
		f.vars = append(f.vars, dims...)
		f.conjuncts = append(f.conjuncts, transformers.Encode(f.store, dims, v.constraints...))
	}
	return f
}

func compatible(v, w *Value) error {
	for _, x := range v.vars {
		if at := slices.IndexFunc(w.vars, func(y variable) bool { return y.name == x.name && y.sort != x.sort }); at >= 0 {
			return fmt.Errorf("%q is %v in one value and %v in the other", x.name, x.sort, w.vars[at].sort)
		}
	}
	return nil
}

// Contains reports whether every point of w is one of v. The two may be of different domains.
func (v *Value) Contains(ctx context.Context, w *Value) (bool, error) {
	if err := compatible(v, w); err != nil {
		return false, err
	}
	f := conjoin(w)
	p, _ := f.problem(v.terms(f.store), budget.New(ctx, DefaultSteps))
	status := p.Escape(v.constraints...)
	if status == sat.Unknown {
		return false, ErrUndecided
	}
	return status == sat.Unsat, nil
}

// Convert abstracts v in another domain, or over fewer variables.
func (v *Value) Convert(ctx context.Context, o Options) (Result, error) {
	return conjoin(v).abstract(ctx, o)
}

// Reduce returns the reduced product of v and w: each in its own domain and over its own
// variables, made as strong as their conjunction allows.
func Reduce(ctx context.Context, v, w *Value) (reducedV, reducedW *Value, err error) {
	if err := compatible(v, w); err != nil {
		return nil, nil, err
	}
	f := conjoin(v, w)
	reduce := func(x *Value) *Value {
		upper := f.enclose(ctx, x.terms(f.store), x, alpha.Options{}, DefaultSteps).Upper
		// If the work was cut short, x itself may still be the stronger in places.
		return x.with(x.domain.top(x.space()).Assume(slices.Concat(x.constraints, upper.constraints)...))
	}
	return reduce(v), reduce(w), nil
}
