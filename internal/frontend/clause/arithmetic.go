package clause

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

const (
	// maxShift is the greatest amount of a shift that is not constant, since the result needs a width.
	maxShift = 64
	// maxWidth bounds the bits of an intermediate result.
	maxWidth = 1024
)

// compute returns the exact value of a literal or an operation.
func (c *compiler) compute(e *node) (x cfg.Value) {
	b := c.b
	switch {
	case e.form == atom:
		n, _ := literal(e.text, c.language)
		x = c.constant(n)
	case isLogical(e), e.form == unary && e.text == "!":
		x = c.choose(e, func() cfg.Value { return b.Bool(true) }, func() cfg.Value { return b.Bool(false) })
	case e.form == choice:
		x = c.choose(e.args[0], func() cfg.Value { return c.integer(e.args[1]) }, func() cfg.Value { return c.integer(e.args[2]) })
	case e.form == conversion:
		x = c.convert(e)
	case e.form == call:
		x = c.call(e)
	case e.form == unary && e.text == "+":
		x = c.integer(e.args[0])
	case e.form == unary && e.text == "-":
		x = b.Exact(cfg.OpSub, c.constant(num.Int{}), c.integer(e.args[0]))
	case e.form == unary:
		x = c.complement(c.integer(e.args[0]))
	case isComparison(e.text):
		x = c.compare(e, c.scalar(e.args[0]), c.scalar(e.args[1]))
	default:
		x = c.arithmetic(e.text, c.integer(e.args[0]), c.integer(e.args[1]))
	}
	if b.Type(x).Width > maxWidth {
		return c.fail(e, "this may need more than %d bits", maxWidth)
	}
	return x
}

func (c *compiler) complement(x cfg.Value) cfg.Value {
	return c.b.Exact(cfg.OpSub, c.constant(num.I(-1)), x)
}

// common returns a type that has the values of both integers.
func (c *compiler) common(x, y cfg.Value) cfg.Type {
	s, t := c.b.Type(x), c.b.Type(y)
	if s == t {
		return s
	}
	return cfg.Signed(int(max(s.Width, t.Width)) + 1)
}

func (c *compiler) convert(e *node) cfg.Value {
	t, ok := c.scope.Type(e.text)
	if !ok {
		return c.fail(e, "%s is not an integer type", e.text)
	}
	return c.b.Convert(t, c.integer(e.args[0]))
}

func (c *compiler) call(e *node) cfg.Value {
	_, isType := c.scope.Type(e.text)
	switch {
	case (e.text == "min" || e.text == "max") && len(e.args) == 2:
		op, x, y := cfg.OpMin, c.integer(e.args[0]), c.integer(e.args[1])
		if e.text == "max" {
			op = cfg.OpMax
		}
		return c.b.Binary(op, c.common(x, y), x, y)
	case len(e.args) != 1:
		return c.fail(e, "a clause cannot call %s with %d arguments", e.text, len(e.args))
	case isType:
		return c.convert(e)
	}
	x, err := c.operand(e.args[0]).Measure(e.text)
	if err != nil {
		return c.fail(e, "%v", err)
	}
	return x
}

func (c *compiler) compare(e *node, x, y cfg.Value) cfg.Value {
	b := c.b
	if b.Type(x).Pointer != b.Type(y).Pointer {
		for _, side := range []*cfg.Value{&x, &y} {
			if n, constant := b.Constant(*side); constant && n.IsZero() && c.language == C {
				*side = b.Null()
			}
		}
	}
	if b.Type(x).Pointer != b.Type(y).Pointer {
		return c.fail(e, "this compares a pointer with a number")
	}
	if c.language == Go && b.Type(x).Pointer && (direction(e.text) != 0 || x != b.Null() && y != b.Null()) {
		return c.fail(e, "a clause can only tell whether this is nil")
	}
	if direction(e.text) < 0 {
		x, y = y, x
	}
	switch e.text {
	case "==":
		return b.Eq(x, y)
	case "!=":
		return b.Ne(x, y)
	case "<", ">":
		return b.Lt(x, y)
	}
	return b.Le(x, y)
}

func (c *compiler) arithmetic(op string, x, y cfg.Value) cfg.Value {
	b := c.b
	switch op {
	case "+":
		return b.Exact(cfg.OpAdd, x, y)
	case "-":
		return b.Exact(cfg.OpSub, x, y)
	case "*":
		return b.Exact(cfg.OpMul, x, y)
	case "/", "%":
		if b.Need(b.Ne(y, c.constant(num.Int{}))); op == "/" {
			return b.Exact(cfg.OpDiv, x, y)
		}
		return b.Binary(cfg.OpRem, b.Type(x), x, y)
	case "<<", ">>":
		return c.shift(op, x, y)
	case "&^":
		return c.arithmetic("&", x, c.complement(y))
	}
	return b.Binary(map[string]cfg.Op{"&": cfg.OpAnd, "|": cfg.OpOr, "^": cfg.OpXor}[op], c.common(x, y), x, y)
}

func (c *compiler) shift(op string, x, y cfg.Value) cfg.Value {
	b, t := c.b, c.b.Type(x)
	if b.Need(b.Le(c.constant(num.Int{}), y)); op == ">>" {
		return b.Binary(cfg.OpShr, t, x, y)
	}
	most := int64(maxShift)
	if n, constant := b.Constant(y); constant {
		most, _ = num.Max(num.Int{}, num.Min(n, num.I(maxWidth))).Int64()
	} else {
		b.Need(b.Le(y, c.constant(num.I(most))))
	}
	return b.Binary(cfg.OpShl, cfg.Signed(int(t.Width)+int(most)+1), x, y)
}
