package smtlib

import (
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// A macro is a function from define-fun. Its body is a term over fresh variables.
type macro struct {
	parameters []term.Term
	steps      []term.Term // the terms that depend on a parameter, arguments first
	body       term.Term
}

func (el *elaborator) defineFunction(name sexp.Expr, parameters []sexp.Expr, sortExpr, body sexp.Expr) error {
	sort, err := el.sort(sortExpr)
	if err != nil {
		return err
	}
	f, err := el.macro(parameters, sort, body)
	if err != nil {
		return err
	}
	m, err := el.introduce(name, definedFunction)
	switch {
	case err != nil:
	case len(parameters) == 0:
		m.value = f.body
	default:
		m.macro = f
	}
	return err
}

func (el *elaborator) macro(parameters []sexp.Expr, sort term.Sort, body sexp.Expr) (*macro, error) {
	defer el.unbind(len(el.shadows))
	f, names := &macro{}, len(el.declarations)
	for _, p := range parameters {
		sort, err := el.sort(item(p, 1))
		if err != nil {
			return nil, err
		}
		v := el.store.Fresh("parameter", sort)
		f.parameters = append(f.parameters, v)
		el.bind(item(p, 0).Atom(), v)
	}
	var err error
	if f.body, err = el.termOfSort(body, sort); err != nil || len(parameters) == 0 {
		return f, err
	}
	if len(el.declarations) > names {
		return nil, refuse(body, "a named term inside a function with parameters")
	}
	f.steps = el.dependents(f.parameters, f.body)
	return f, nil
}

// dependents returns the terms that were built on the parameters and that body needs.
func (el *elaborator) dependents(parameters []term.Term, body term.Term) []term.Term {
	s := el.store
	first := parameters[len(parameters)-1] + 1
	if body < first {
		return nil
	}
	// Arguments have smaller ids than their terms, so one sweep downward finds all.
	needed := make([]bool, body-first+1)
	need := func(t term.Term) {
		if t >= first {
			needed[t-first] = true
		}
	}
	need(body)
	for t := body; t >= first; t-- {
		if !needed[t-first] {
			continue
		}
		for _, a := range s.Args(t) {
			need(a)
		}
		if d, ok := el.divisions.byResult[t]; ok {
			need(d.dividend)
		}
	}
	var steps []term.Term
	for i, isNeeded := range needed {
		if isNeeded {
			steps = append(steps, first+term.Term(i))
		}
	}
	return steps
}

// expand returns the body of f with the arguments in place of its parameters.
func (el *elaborator) expand(e sexp.Expr, f *macro, args []term.Term) (term.Term, error) {
	s := el.store
	if len(args) != len(f.parameters) {
		return term.None, e.Errorf("%s takes %d arguments, not %d", item(e, 0), len(f.parameters), len(args))
	}
	for i, p := range f.parameters {
		arg, err := el.convert(e, args[i], s.Sort(p))
		if err != nil {
			return term.None, err
		}
		el.images.Set(p, arg)
	}
	image := func(t term.Term) term.Term {
		if t < f.parameters[0] {
			return t
		}
		return el.images.Get(t)
	}
	var operands []term.Term
	for _, t := range f.steps {
		if d, ok := el.divisions.byResult[t]; ok {
			el.images.Set(t, el.divisions.atZero(d.kind, image(d.dividend)))
			continue
		}
		operands = operands[:0]
		for _, a := range s.Args(t) {
			operands = append(operands, image(a))
		}
		el.images.Set(t, s.Rebuild(t, operands))
	}
	return image(f.body), nil
}
