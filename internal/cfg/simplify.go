package cfg

import "math/bits"

// A simplifier folds constants and identities, and gives equal computations one value.
type simplifier struct {
	*Builder
	same []Value // by value: the value that replaces it
	// seen is a hash table with the latest value of each bucket, and shadowed has, by value, the one before.
	// That may still dominate later code, as the blocks that leave a loop stand after all of it.
	seen, shadowed []Value
}

// simplifyRounds bounds the passes. A further one is needed only when a loop's
// phi turns out to be constant in the loop.
const simplifyRounds = 4

// maxShadowed is the number of values in a bucket among which an equal one that dominates is sought.
const maxShadowed = 64

func newSimplifier(b *Builder) *simplifier {
	n := len(b.f.Instrs)
	return &simplifier{Builder: b, seen: make([]Value, 1<<bits.Len(uint(n))), same: make([]Value, n), shadowed: make([]Value, n)}
}

func (b *Builder) simplify() {
	s := newSimplifier(b)
	for round := 1; s.pass() && round < simplifyRounds; round++ {
		clear(s.seen)
	}
	for _, block := range b.f.Blocks {
		for _, v := range block.Instrs {
			s.resolveAll(b.f.At(v).Args)
		}
		s.resolveAll(block.Results)
		block.Cond = s.resolve(block.Cond)
	}
}

// pass reports whether it removed a loop's phi, after its uses had been seen.
func (s *simplifier) pass() (again bool) {
	f := s.f
	for _, block := range f.Blocks[1:] {
		kept := block.Instrs[:0]
		for _, v := range block.Instrs {
			if s.same[v] == None {
				s.resolveAll(f.At(v).Args)
				s.same[v] = s.replacement(v)
			}
			if s.same[v] == None {
				kept = append(kept, v)
			}
		}
		block.Instrs = kept
		for loop := block.Loop; loop != nil && loop.Last == block; loop = loop.Parent {
			for _, phi := range f.Phis(loop.Head) {
				s.resolveAll(f.At(phi).Args)
				s.same[phi] = s.soleOperand(phi)
				again = again || s.same[phi] != None
			}
		}
	}
	return again
}

func (s *simplifier) resolve(v Value) Value {
	for int(v) < len(s.same) && s.same[v] != None {
		v = s.same[v]
	}
	return v
}

func (s *simplifier) resolveAll(values []Value) {
	for i, v := range values {
		values[i] = s.resolve(v)
	}
}

// replacement returns an earlier value that always equals v, or None.
func (s *simplifier) replacement(v Value) Value {
	in := s.f.At(v)
	if in.Op == OpPhi {
		return s.soleOperand(v)
	}
	if !in.Op.IsPure() {
		return None
	}
	if same := s.fold(in); same != None {
		return same
	}
	key := expressionOf(in)
	bucket := &s.seen[key.hash()&uint64(len(s.seen)-1)]
	for earlier, n := *bucket, 0; earlier != None && n < maxShadowed; earlier, n = s.shadowed[earlier], n+1 {
		if other := s.f.At(earlier); other.Op == in.Op && expressionOf(other) == key && other.Block.Dominates(in.Block) {
			return earlier
		}
	}
	s.shadowed[v], *bucket = *bucket, v
	return None
}

// An expression is all that decides the value of a pure instruction.
type expression struct {
	op        Op
	typ, into Type
	args      [3]Value
	count     int32
	table     *Table
	object    *Object
}

func expressionOf(in *Instr) expression {
	e := expression{op: in.Op, typ: in.Type, into: in.Into, count: in.Index, table: in.Table, object: in.Object}
	if copy(e.args[:], in.Args); commutes(in.Op) && e.args[0] > e.args[1] {
		e.args[0], e.args[1] = e.args[1], e.args[0]
	}
	return e
}

func (e expression) hash() uint64 {
	const golden = 0x9E3779B97F4A7C15
	h := uint64(e.op)<<32 | uint64(e.typ.Width)
	for _, a := range e.args {
		h = (h + uint64(a)) * golden
	}
	return h >> 32
}

// fold returns a constant or an operand that the pure instruction always equals, or None.
func (s *simplifier) fold(in *Instr) Value {
	if n, ok := s.f.evalConstant(in); ok {
		return s.Const(in.Type, n)
	}
	return s.identity(in)
}

func commutes(op Op) bool {
	switch op {
	case OpAdd, OpMul, OpAnd, OpOr, OpXor, OpMin, OpMax, OpEq:
		return true
	}
	return false
}

func (s *simplifier) soleOperand(phi Value) Value {
	sole := None
	for _, a := range s.f.At(phi).Args {
		switch {
		case a == phi || a == sole:
		case sole == None:
			sole = a
		default:
			return None
		}
	}
	return sole
}

// identity returns a value that the pure instruction in always equals, or None.
// In that case it may have rewritten in to something simpler.
func (s *simplifier) identity(in *Instr) Value {
	f := s.f
	if commutes(in.Op) && f.At(in.Args[0]).Op == OpConst {
		in.Args[0], in.Args[1] = in.Args[1], in.Args[0]
	}
	x, y := in.Args[0], in.Args[len(in.Args)-1]
	switch in.Op {
	case OpAdd, OpSub, OpOr, OpXor, OpShl, OpShr:
		if s.is(y, 0) {
			return s.convert(in, x)
		} else if in.Op == OpOr && in.Type.IsBool() && s.is(y, 1) {
			return s.Bool(true)
		}
	case OpMul, OpDiv:
		if s.is(y, 1) {
			return s.convert(in, x)
		}
	case OpAnd:
		if s.is(y, 1) && f.At(x).Type.IsBool() {
			return s.convert(in, x)
		} else if s.is(y, 0) {
			return s.Int(in.Type, 0)
		}
	case OpConvert:
		return s.convert(in, x)
	case OpPointsInto:
		if p := f.At(x); p.Op == OpAddress {
			return s.Bool(p.Object == in.Object)
		}
	case OpOffset, OpWander:
		if s.is(in.Args[1], 0) {
			return x
		}
	case OpSelect:
		if s.is(x, 0) || in.Args[1] == y {
			return y
		} else if s.is(x, 1) {
			return in.Args[1]
		}
	case OpNot:
		if f.At(x).Op == OpNot {
			return f.At(x).Args[0]
		}
	case OpEq, OpLe, OpLt:
		return s.comparison(in, x, y)
	case OpFits:
		if in.Into.Includes(f.At(x).Type) {
			return s.Bool(true)
		}
	}
	return None
}

func (s *simplifier) comparison(in *Instr, x, y Value) Value {
	switch {
	case x == y:
		return s.Bool(in.Op != OpLt)
	case in.Op != OpEq || !s.f.At(x).Type.IsBool():
	case s.is(y, 1):
		return x
	case s.is(y, 0):
		in.Op, in.Args = OpNot, in.Args[:1]
		return s.identity(in)
	}
	return None
}

// convert makes in the conversion of x, or returns a value that it equals.
func (s *simplifier) convert(in *Instr, x Value) Value {
	for !in.Type.Includes(s.f.At(x).Type) {
		inner := s.f.At(x)
		// Only the low bits count, and a conversion to a type as wide keeps those.
		if inner.Op != OpConvert || inner.Type.Width < in.Type.Width || !in.Type.Includes(s.f.At(inner.Args[0]).Type) {
			in.Op, in.Args = OpConvert, append(in.Args[:0], x)
			return None
		}
		x = inner.Args[0]
	}
	return x
}

func (s *simplifier) is(v Value, n int64) bool {
	in := s.f.At(v)
	c, ok := in.Const.Int64()
	return in.Op == OpConst && ok && c == n
}
