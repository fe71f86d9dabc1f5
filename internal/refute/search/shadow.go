package search

import "github.com/pincer/pincer/internal/tuning"

// A Type is that of integers of up to 64 bits.
type Type struct {
	Width  uint8
	Signed bool
}

// Wrap returns n as a value of t. One of 64 bits that is not signed stays as it is.
func (t Type) Wrap(n int64) int64 {
	shift := (64 - t.Width) & 63
	if t.Signed {
		return n << shift >> shift
	}
	return int64(uint64(n) << shift >> shift)
}

// An Op is an operation on two integers of one type.
type Op uint8

// The operations. Convert wraps its first operand. The last three compare, and give 0 or 1.
const (
	constant Op = iota
	unknown
	Convert
	Add
	Sub
	Mul
	Quo
	Rem
	And
	Or
	Xor
	Shl
	Shr
	Eq
	Lt
	Le
)

// Apply returns the wrapped result of an operation. A division by zero gives 0, and a long shift 0 or -1.
func (op Op) Apply(t Type, x, y int64) int64 {
	switch op {
	case Add:
		x += y
	case Sub:
		x -= y
	case Mul:
		x *= y
	case Quo, Rem:
		x = divide(op, t, x, y)
	case And:
		x &= y
	case Or:
		x |= y
	case Xor:
		x ^= y
	case Shl:
		x <<= uint64(y)
	case Shr:
		if t.Signed {
			return x >> uint64(y)
		}
		return int64(uint64(x) >> uint64(y))
	case Eq, Lt, Le:
		if op.Holds(t, x, y) {
			return 1
		}
		return 0
	}
	return t.Wrap(x)
}

func divide(op Op, t Type, x, y int64) int64 {
	switch {
	case y == 0:
		return 0
	case t.Signed && op == Quo:
		return x / y
	case t.Signed:
		return x % y
	case op == Quo:
		return int64(uint64(x) / uint64(y))
	}
	return int64(uint64(x) % uint64(y))
}

// Holds returns the outcome of a comparison.
func (op Op) Holds(t Type, x, y int64) bool {
	if x == y || op == Eq {
		return x == y && op != Lt
	}
	return t.Signed && x < y || !t.Signed && uint64(x) < uint64(y)
}

// A Shadow says how an integer of one run depends on the input. It is 0 if that is not known.
type Shadow int32

// A Value is an integer of a run.
type Value struct {
	N      int64
	Shadow Shadow
}

// An expression is what a shadow stands for.
type expression struct {
	op  Op
	typ Type
	// size counts its operations as in a tree, up to a little more than is worth evaluating.
	size  uint16
	x, y  Shadow
	value int64
	// An unknown is a part of a node: its number or its length if at is whole, or else one of its bytes.
	node *Node
	at   int
}

const whole = -1

func (t *Trace) add(e expression) Shadow {
	t.expressions = append(t.expressions, e)
	return Shadow(len(t.expressions) - 1)
}

func (t *Trace) shadow(v Value) Shadow {
	if v.Shadow == 0 {
		return t.add(expression{value: v.N})
	}
	return v.Shadow
}

// Derive returns the shadow of the result of an operation that is no comparison.
func (t *Trace) Derive(op Op, typ Type, x, y Value) Shadow {
	if x.Shadow|y.Shadow == 0 || len(t.expressions) >= tuning.Shadows {
		return 0
	}
	a, b := t.shadow(x), t.shadow(y)
	size := min(1+t.expressions[a].size+t.expressions[b].size, tuning.ShadowSize+1)
	return t.add(expression{op: op, typ: typ, size: size, x: a, y: b, value: op.Apply(typ, x.N, y.N)})
}

// evaluate returns the value of a small expression if one unknown had another value.
func (t *Trace) evaluate(s, changed Shadow, value int64) int64 {
	e := &t.expressions[s]
	switch {
	case s == changed:
		return value
	case e.op <= unknown:
		return e.value
	}
	return e.op.Apply(e.typ, t.evaluate(e.x, changed, value), t.evaluate(e.y, changed, value))
}

// unknowns returns those that some shadows depend on.
func (t *Trace) unknowns(shadows ...Shadow) (found []Shadow) {
	t.visit++
	t.visited = append(t.visited, make([]uint32, max(0, len(t.expressions)-len(t.visited)))...)
	for t.stack = append(t.stack[:0], shadows...); len(t.stack) > 0; {
		s := t.stack[len(t.stack)-1]
		if t.stack = t.stack[:len(t.stack)-1]; t.visited[s] == t.visit {
			continue
		}
		t.visited[s] = t.visit
		t.Steps--
		if e := &t.expressions[s]; e.op == unknown {
			found = append(found, s)
		} else if e.op != constant {
			t.stack = append(t.stack, e.x, e.y)
		}
	}
	return found
}
