package smtlib

import (
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// An operator is a built-in function.
type operator struct {
	name     string
	indices  int // how many it takes, or many
	min, max int // arguments; max may be many
	operands operands
	build    func(c *call) term.Term
}

const many = -1

// operands says which sorts an operator's arguments have.
type operands uint8

const (
	booleans    operands = iota
	numbers              // Int or Real
	integers             // Int
	alike                // of any one sort, or numbers
	branches             // a Boolean, then alike
	words                // bit-vectors of one width
	mixedWords           // bit-vectors of any widths
	arrayAccess          // an array, an index and perhaps an element
)

// A call is an application of an operator to arguments of the right sorts.
type call struct {
	*term.Store
	builtin func(term.Declaration) term.Function
	settings
	name    string
	expr    sexp.Expr
	indices []num.Int
	args    []term.Term
	err     error // what build found wrong
}

// operatorOf returns the built-in that a symbol or an indexed symbol names, or nil.
func (el *elaborator) operatorOf(head sexp.Expr) *operator {
	if head.Kind() == sexp.List && head.Len() >= 2 && item(head, 0).Is("_") {
		head = item(head, 1)
	}
	if head.Kind() != sexp.Symbol {
		return nil
	}
	return el.meaningOf(head.Atom()).operator
}

// checkFunction reports an unknown function before anything in its arguments.
func (el *elaborator) checkFunction(head sexp.Expr) error {
	if el.operatorOf(head) != nil || head.Kind() == sexp.Symbol && el.meaningOf(head.Atom()).isFunction() || isConstantArray(head) || isMap(head) {
		return nil
	}
	return refuse(head, "function %s", brief(head))
}

// apply returns the value of the application e, given its function and the values of its arguments,
// which it may change.
func (el *elaborator) apply(e, head sexp.Expr, args []term.Term) (term.Term, error) {
	switch {
	case isConstantArray(head):
		return el.constantArray(e, head, args)
	case isMap(head):
		return el.mapArrays(e, head, args)
	case head.Kind() != sexp.Symbol:
	case el.meaningOf(head.Atom()).macro != nil:
		return el.expand(e, el.meaningOf(head.Atom()).macro, args)
	case el.meaningOf(head.Atom()).function != 0:
		return el.applyFunction(e, el.meaningOf(head.Atom()).function, args)
	}
	op, c := el.operatorOf(head), &el.call
	*c = call{Store: el.store, builtin: c.builtin, settings: el.settings, name: op.name, expr: e, indices: c.indices[:0], args: args}
	if err := c.readIndices(op, head); err != nil {
		return term.None, err
	}
	if len(args) < op.min || op.max != many && len(args) > op.max {
		// Z3 is lenient with arity, so this may be a formula that it reads.
		return term.None, refusal{e.Errorf("wrong number of arguments (%d) for %s", len(args), op.name)}
	}
	if err := el.convertOperands(e, op.operands, args); err != nil {
		return term.None, err
	}
	t := op.build(c)
	return t, c.err
}

func (c *call) readIndices(op *operator, head sexp.Expr) error {
	if head.Kind() == sexp.List {
		for _, index := range head.Items()[2:] {
			v, ok := num.ParseInt(index.Text())
			if !ok {
				return refuse(index, "index %s of %s", brief(index), op.name)
			}
			c.indices = append(c.indices, v)
		}
	}
	if op.indices != many && len(c.indices) != op.indices {
		return head.Errorf("%s takes %d indices, not %d", op.name, op.indices, len(c.indices))
	}
	return nil
}

func (el *elaborator) convertOperands(e sexp.Expr, rule operands, args []term.Term) (err error) {
	s := el.store
	if rule == arrayAccess {
		return el.convertAccess(e, args)
	}
	if rule == branches {
		if _, err := el.convert(e, args[0], term.Bool); err != nil {
			return err
		}
		rule, args = alike, args[1:]
	}
	widest := term.Bool
	for _, a := range args {
		widest = max(widest, s.Sort(a))
	}
	for i, a := range args {
		have, want := s.Sort(a), widest
		switch {
		case rule == booleans:
			want = term.Bool
		case rule == integers:
			want = term.Int
		case rule == numbers || rule == alike && widest.IsArith():
			want = min(max(have, term.Int), term.Real)
		case rule != alike && !have.IsBitVec():
			return e.Errorf("sort mismatch in %s: expected a bit-vector, found %s", brief(e), s.SortName(have))
		case rule == mixedWords:
			want = have
		}
		if args[i], err = el.convert(e, a, want); err != nil {
			return err
		}
	}
	return nil
}

// index returns index i, and fails the call unless it lies between least and most.
func (c *call) index(i, least, most int) int {
	v, ok := c.indices[i].Int64()
	if !ok || v < int64(least) || v > int64(most) {
		c.err = refusal{c.expr.Errorf("index %s of %s is not between %d and %d", c.indices[i], brief(item(c.expr, 0)), least, most)}
		return least
	}
	return int(v)
}

type (
	unaryFunction    = func(*term.Store, term.Term) term.Term
	binaryFunction   = func(*term.Store, term.Term, term.Term) term.Term
	variadicFunction = func(*term.Store, ...term.Term) term.Term
)

func unary(f unaryFunction) func(*call) term.Term {
	return func(c *call) term.Term { return f(c.Store, c.args[0]) }
}

func variadic(f variadicFunction) func(*call) term.Term {
	return func(c *call) term.Term { return f(c.Store, c.args...) }
}

func complemented(f variadicFunction) func(*call) term.Term {
	return func(c *call) term.Term { return c.BVNot(f(c.Store, c.args...)) }
}

func swapped(f binaryFunction) func(*call) term.Term {
	return func(c *call) term.Term { return f(c.Store, c.args[1], c.args[0]) }
}

func leftAssociative(f binaryFunction) func(*call) term.Term {
	return func(c *call) term.Term {
		t := c.args[0]
		for _, a := range c.args[1:] {
			t = f(c.Store, t, a)
		}
		return t
	}
}

// chainable applies a relation to each argument and the next.
func chainable(f binaryFunction) func(*call) term.Term {
	return func(c *call) term.Term {
		links := c.args[:len(c.args)-1]
		for i := range links {
			links[i] = f(c.Store, c.args[i], c.args[i+1])
		}
		return c.And(links...)
	}
}
