package smtlib

import (
	"encoding/binary"
	"slices"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// A macro is a function from define-fun. Its body is a term over its parameters.
type macro struct {
	domain     []term.Sort
	parameters []term.Term
	body       term.Term
}

// macros is what all definitions share. Those with the same sorts have the same parameters, and
// expansions with the same arguments remember their parts. So a circuit that is written as one
// function of the state for each wire takes linear time, and not quadratic.
type macros struct {
	parameters map[parameter]term.Term
	dependence term.Map[dependence]
	bindings   map[string]int32 // numbers each list of arguments
	instances  map[instance]term.Term
}

type parameter struct {
	position int
	sort     term.Sort
}

// dependence says whether a term has a parameter in it.
type dependence uint8

const (
	unexamined dependence = iota
	closed
	open
)

// An instance is a part of a body under one list of arguments.
type instance struct {
	binding int32
	part    term.Term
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
	for i, p := range parameters {
		sort, err := el.sort(item(p, 1))
		if err != nil {
			return nil, err
		}
		f.domain, f.parameters = append(f.domain, sort), append(f.parameters, el.parameter(parameter{i, sort}))
		el.bind(item(p, 0).Atom(), f.parameters[i])
	}
	var err error
	if f.body, err = el.termOfSort(body, sort); err != nil || len(parameters) == 0 {
		return f, err
	}
	if len(el.declarations) > names {
		return nil, refuse(body, "a named term inside a function with parameters")
	}
	el.examine(f.body)
	return f, nil
}

func (el *elaborator) parameter(p parameter) term.Term {
	ms := &el.macros
	if ms.parameters == nil {
		ms.parameters, ms.bindings, ms.instances = map[parameter]term.Term{}, map[string]int32{}, map[instance]term.Term{}
	}
	if ms.parameters[p] == term.None {
		ms.parameters[p] = el.store.Fresh("parameter", p.sort)
		ms.dependence.Set(ms.parameters[p], open)
	}
	return ms.parameters[p]
}

// examine finds the parts of a body that depend on a parameter.
func (el *elaborator) examine(body term.Term) {
	known := &el.macros.dependence
	el.store.PostOrder(body, func(t term.Term) bool { return known.Get(t) != unexamined }, func(t term.Term) {
		d := closed
		for _, a := range el.store.Args(t) {
			d = max(d, known.Get(a))
		}
		known.Set(t, d)
	})
}

// expand returns the body of f with the arguments in place of its parameters.
func (el *elaborator) expand(e sexp.Expr, f *macro, args []term.Term) (term.Term, error) {
	if err := el.convertArguments(e, args, f.domain); err != nil || slices.Equal(args, f.parameters) {
		return f.body, err
	}
	s, ms, binding := el.store, &el.macros, el.macros.bind(f.parameters, args)
	image := func(t term.Term) term.Term {
		if ms.dependence.Get(t) == closed {
			return t
		}
		return ms.instances[instance{binding, t}]
	}
	var operands []term.Term
	s.PostOrder(f.body, func(t term.Term) bool { return image(t) != term.None }, func(t term.Term) {
		operands = operands[:0]
		for _, a := range s.Args(t) {
			operands = append(operands, image(a))
		}
		s.Charge(stepsPerInstance)
		ms.instances[instance{binding, t}] = s.Rebuild(t, operands)
	})
	return image(f.body), nil
}

// bind returns the number of a list of arguments.
func (ms *macros) bind(parameters, args []term.Term) int32 {
	var key []byte
	for i, a := range args {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(parameters[i])), uint64(a))
	}
	binding, known := ms.bindings[string(key)]
	if !known {
		binding = int32(len(ms.bindings))
		ms.bindings[string(key)] = binding
		for i, p := range parameters {
			ms.instances[instance{binding, p}] = args[i]
		}
	}
	return binding
}
