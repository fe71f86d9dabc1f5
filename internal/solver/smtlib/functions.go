package smtlib

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

var arrayOperators = []operator{
	{"select", 0, 2, 2, arrayAccess, leftAssociative((*term.Store).Read)},
	{"store", 0, 3, 3, arrayAccess, func(c *call) term.Term { return c.Write(c.args[0], c.args[1], c.args[2]) }},
}

func (in *interpreter) declareFun(_ sexp.Expr, args []sexp.Expr) error {
	switch {
	case args[1].Kind() != sexp.List:
		return args[1].Errorf("expected a list of sorts, found %s", brief(args[1]))
	case args[1].Len() == 0:
		return in.declareConstant(args[0], args[2])
	}
	var sorts []term.Sort
	for _, e := range append(args[1].Items(), args[2]) {
		sort, err := in.sort(e)
		if err != nil {
			return err
		}
		sorts = append(sorts, sort)
	}
	m, err := in.introduce(args[0], declaredFunction)
	if err != nil {
		return refusal{err} // Z3 would overload the name
	}
	m.function = in.newFunction(args[0].Text(), sorts)
	return nil
}

// newFunction declares a function by the sorts of its arguments, and then that of its result.
func (el *elaborator) newFunction(name string, sorts []term.Sort) term.Function {
	last := len(sorts) - 1
	return el.store.Declare(term.Declaration{Name: name, Domain: sorts[:last], Range: sorts[last]})
}

// convertArguments converts the arguments of the application e to their sorts, in place.
func (el *elaborator) convertArguments(e sexp.Expr, args []term.Term, sorts []term.Sort) (err error) {
	if len(args) != len(sorts) {
		return e.Errorf("%s takes %d arguments, not %d", brief(item(e, 0)), len(sorts), len(args))
	}
	for i := 0; i < len(args) && err == nil; i++ {
		args[i], err = el.convert(e, args[i], sorts[i])
	}
	return err
}

func (el *elaborator) applyFunction(e sexp.Expr, f term.Function, args []term.Term) (term.Term, error) {
	if err := el.convertArguments(e, args, el.store.Declaration(f).Domain); err != nil {
		return term.None, err
	}
	return el.store.Apply(f, args...), nil
}

// convertAccess converts the index, and the element if there is one, to the sorts of the array.
func (el *elaborator) convertAccess(e sexp.Expr, args []term.Term) error {
	sort := el.store.Sort(args[0])
	if !sort.IsArray() {
		return e.Errorf("sort mismatch in %s: expected an array, found %s", brief(e), el.store.SortName(sort))
	}
	index, element := el.store.ArrayParts(sort)
	return el.convertArguments(e, args, []term.Sort{sort, index, element}[:len(args)])
}

// isConstantArray reports whether the head of an application is (as const sort).
func isConstantArray(head sexp.Expr) bool {
	return head.Len() == 3 && item(head, 0).Is("as") && item(head, 1).Is("const")
}

func (el *elaborator) constantArray(e, head sexp.Expr, args []term.Term) (term.Term, error) {
	sortExpr := item(head, 2)
	sort, err := el.sort(sortExpr)
	if err != nil {
		return term.None, err
	}
	if !sort.IsArray() {
		return term.None, sortExpr.Errorf("expected a sort of arrays, found %s", brief(sortExpr))
	}
	_, element := el.store.ArrayParts(sort)
	if err := el.convertArguments(e, args, []term.Sort{element}); err != nil {
		return term.None, err
	}
	return el.store.Fill(sort, args[0]), nil
}

// isMap reports whether the head of an application is Z3's (_ map f).
func isMap(head sexp.Expr) bool {
	return head.Len() == 3 && item(head, 0).Is("_") && item(head, 1).Is("map")
}

// mapArrays applies an operator or a declared function, which may come with its sorts, at each index.
func (el *elaborator) mapArrays(e, head sexp.Expr, arrays []term.Term) (term.Term, error) {
	s, name := el.store, item(head, 2)
	if name.Len() == 3 && item(name, 1).Kind() == sexp.List {
		name = item(name, 0)
	}
	if name.Kind() != sexp.Symbol || el.meaningOf(name.Atom()).macro != nil || len(arrays) == 0 {
		return term.None, refuse(head, "function %s", brief(head))
	}
	d := term.Declaration{Name: name.Text()}
	var index term.Sort
	for i, a := range arrays {
		if !s.Sort(a).IsArray() {
			return term.None, e.Errorf("sort mismatch in %s: expected an array, found %s", brief(e), s.SortName(s.Sort(a)))
		}
		own, element := s.ArrayParts(s.Sort(a))
		if i > 0 && own != index {
			return term.None, e.Errorf("sort mismatch in %s: the indices differ", brief(e))
		}
		index, d.Domain, d.Parameters = own, append(d.Domain, element), append(d.Parameters, el.parameter(parameter{i, element}))
	}
	err := el.checkFunction(name)
	if err == nil {
		d.Body, err = el.apply(e, name, slices.Clone(d.Parameters))
	}
	if err != nil {
		return term.None, err
	}
	d.Range = s.Sort(d.Body)
	return s.Pointwise(el.builtin(d), arrays...), nil
}

// builtin returns a function that no script has declared, the same one each time.
func (el *elaborator) builtin(d term.Declaration) term.Function {
	for _, f := range el.builtins {
		if known := el.store.Declaration(f); known.Name == d.Name && known.Body == d.Body && slices.Equal(known.Domain, d.Domain) {
			return f
		}
	}
	el.builtins = append(el.builtins, el.store.Declare(d))
	return el.builtins[len(el.builtins)-1]
}

// atZero returns what an operator makes of t and 0 where SMT-LIB leaves that open: some function of t.
// The 0 is an argument too, so that the term prints as it was written.
func (c *call) atZero(operator string, t term.Term) term.Term {
	sort := c.Sort(t)
	return c.Apply(c.builtin(term.Declaration{Name: operator, Domain: []term.Sort{sort, sort}, Range: sort}), t, c.Const(sort, num.Rat{}))
}
