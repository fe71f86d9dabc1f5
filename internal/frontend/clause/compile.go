package clause

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// A Scope says what the names of a clause mean.
type Scope interface {
	Name(name string) (Operand, error)
	// Type returns the integer type of the given name, if there is one.
	Type(name string) (cfg.Type, bool)
}

// An Operand is a value of the source language. An error says why it has no such part, and gets its position later.
type Operand interface {
	// Scalar returns it as an integer, a condition or a pointer.
	Scalar() (cfg.Value, error)
	// Member returns x.name or x->name.
	Member(name string) (Operand, error)
	// Target returns *x.
	Target() (Operand, error)
	// Element returns x[index].
	Element(index cfg.Value) (Operand, error)
	// Measure returns function(x) or x.function(), as for len and length.
	Measure(function string) (cfg.Value, error)
}

// A Builder writes the test of a clause.
type Builder struct {
	*cfg.Builder
	broken   *cfg.Block
	compiler *compiler
}

// Need makes the whole clause false unless cond holds, as it must before a read through a pointer.
func (b *Builder) Need(cond cfg.Value) {
	next := b.NewBlock()
	b.Branch(cond, next, b.broken)
	b.SetBlock(next)
}

// Number returns an operand that is x and has no parts.
func (*Builder) Number(x cfg.Value) Operand { return number(x) }

// Expand returns the value of a name that stands for the given expression, as a macro does.
func (b *Builder) Expand(name, text string) (Operand, error) {
	const maxDepth = 8
	outer := b.compiler
	inner := &compiler{Clause: &Clause{Text: text, language: outer.language}, b: b, scope: outer.scope, depth: outer.depth + 1}
	root, err := parse(inner.Clause)
	// The source's own arithmetic wraps, and these are the usual ways to make use of that.
	wraps := regexp.MustCompile(`[~!]|(^|\() *- *\d\w*[uU]`).MatchString(text)
	if err == nil && !wraps && inner.depth <= maxDepth {
		b.compiler = inner
		x := inner.operand(root)
		if b.compiler = outer; inner.err == nil {
			return x, nil
		}
	}
	return nil, fmt.Errorf("%s stands for %q, which a clause cannot evaluate", name, text)
}

type number cfg.Value

func (n number) Scalar() (cfg.Value, error)       { return cfg.Value(n), nil }
func (number) Member(string) (Operand, error)     { return nil, errors.New("a number has no members") }
func (number) Target() (Operand, error)           { return nil, errors.New("a number is not a pointer") }
func (number) Element(cfg.Value) (Operand, error) { return nil, errors.New("a number has no elements") }
func (number) Measure(function string) (cfg.Value, error) {
	return cfg.None, errors.New("a number has no " + function)
}

// Compile returns the clause with a test that takes the given parameters. An error is a *textio.Error.
func (c *Clause) Compile(params []cfg.Param, scope func(*Builder) Scope) (*cfg.Clause, error) {
	test := &cfg.Function{Name: c.Text, Pos: c.Pos, Params: params}
	b := &Builder{Builder: cfg.NewBuilder(test)}
	b.broken = b.NewBlock()
	x, holds := &compiler{Clause: c, b: b, scope: scope(b)}, b.NewBlock()
	b.compiler = x
	if x.branch(c.root, holds, b.broken); x.err != nil {
		return nil, x.err
	}
	b.SetBlock(holds)
	b.Return(nil)
	b.Finish()
	return &cfg.Clause{Text: c.Text, Pos: c.Pos, Test: test}, nil
}

// A compiler keeps its first error, and goes on with zeros.
type compiler struct {
	*Clause
	b     *Builder
	scope Scope
	depth int // of expansions
	err   error
}

func (c *compiler) fail(at *node, format string, args ...any) cfg.Value {
	if c.err == nil {
		c.err = c.Errorf(at.offset, format, args...)
	}
	return c.b.Bool(false)
}

func (c *compiler) constant(n num.Int) cfg.Value { return c.b.Const(cfg.Signed(n.BitLen()+2), n) }

func isLogical(e *node) bool { return e.form == binary && (e.text == "&&" || e.text == "||") }

// branch ends the block with a branch on e. Each comparison has its own, where ranges can use it.
func (c *compiler) branch(e *node, then, otherwise *cfg.Block) {
	b := c.b
	switch {
	case e.form == unary && e.text == "!":
		c.branch(e.args[0], otherwise, then)
	case isLogical(e):
		second := b.NewBlock()
		if e.text == "&&" {
			c.branch(e.args[0], second, otherwise)
		} else {
			c.branch(e.args[0], then, second)
		}
		b.SetBlock(second)
		c.branch(e.args[1], then, otherwise)
	default:
		x := c.scalar(e)
		if t := b.Type(x); !t.IsBool() && c.language != C {
			c.fail(e, "this is not a condition")
		} else if !t.IsBool() {
			x = b.Ne(x, b.Int(t, 0))
		}
		b.Branch(x, then, otherwise)
	}
}

// choose returns the first value if cond holds, and otherwise the second. It evaluates only that one.
func (c *compiler) choose(cond *node, values ...func() cfg.Value) cfg.Value {
	b := c.b
	blocks, join := []*cfg.Block{b.NewBlock(), b.NewBlock()}, b.NewBlock()
	c.branch(cond, blocks[0], blocks[1])
	var results [2]cfg.Value
	for i, value := range values {
		b.SetBlock(blocks[i])
		results[i] = value()
		blocks[i] = b.Block()
	}
	cell := b.NewCell(c.common(results[0], results[1]), nil)
	for i, block := range blocks {
		b.SetBlock(block)
		b.Store(cell, results[i])
		b.Jump(join)
	}
	b.SetBlock(join)
	return b.Load(cell)
}

func (c *compiler) scalar(e *node) cfg.Value {
	x, err := c.operand(e).Scalar()
	if err != nil {
		return c.fail(e, "%v", err)
	}
	return x
}

func (c *compiler) integer(e *node) cfg.Value {
	x := c.scalar(e)
	if c.b.Type(x).Pointer {
		return c.fail(e, "this is a pointer, where a number is needed")
	}
	return x
}

func (c *compiler) operand(e *node) Operand {
	var x Operand
	var err error
	switch {
	case e.form == atom && e.kind == nameToken:
		x, err = c.name(e.text)
	case e.form == member:
		x, err = c.operand(e.args[0]).Member(e.text)
	case e.form == element:
		x, err = c.operand(e.args[0]).Element(c.integer(e.args[1]))
	case e.form == unary && e.text == "*":
		x, err = c.operand(e.args[0]).Target()
	default:
		x = number(c.compute(e))
	}
	if err != nil {
		return number(c.fail(e, "%v", err))
	}
	return x
}

func (c *compiler) name(name string) (Operand, error) {
	switch {
	case name == "true" || name == "false":
		return number(c.b.Bool(name == "true")), nil
	case c.language == Go && name == "nil", c.language == C && (name == "NULL" || name == "nullptr"):
		return number(c.b.Null()), nil
	}
	return c.scope.Name(name)
}
