package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

func (l *function) binary(instr *ssa.BinOp) []cfg.Value {
	switch instr.Op {
	case token.EQL:
		return []cfg.Value{l.equal(instr.X, instr.Y)}
	case token.NEQ:
		return []cfg.Value{l.b.Not(l.equal(instr.X, instr.Y))}
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		return []cfg.Value{l.order(instr)}
	}
	if isRangeIndex(instr.X) {
		return l.leaves(instr.X)
	}
	l.checkOperand(instr)
	if shape.Is(instr.Type(), types.IsString) {
		return l.sequence(instr.Type(), l.b.Exact(cfg.OpAdd, l.part(instr.X, shape.Length), l.part(instr.Y, shape.Length)), cfg.None)
	}
	hull, common, ok := l.layout.Integer(instr.Type())
	if !ok {
		return l.havoc(instr.Type(), "floating-point arithmetic")
	}
	x, y := l.scalar(instr.X), l.scalar(instr.Y)
	if instr.Op == token.AND_NOT {
		y = l.complement(hull, common, y)
	}
	return []cfg.Value{l.arithmetic(operator(instr.Op), hull, common, x, y)}
}

func operator(op token.Token) cfg.Op {
	return [...]cfg.Op{
		token.ADD: cfg.OpAdd, token.SUB: cfg.OpSub, token.MUL: cfg.OpMul, token.QUO: cfg.OpDiv, token.REM: cfg.OpRem,
		token.AND: cfg.OpAnd, token.OR: cfg.OpOr, token.XOR: cfg.OpXor, token.AND_NOT: cfg.OpAnd,
		token.SHL: cfg.OpShl, token.SHR: cfg.OpShr,
	}[op]
}

// checkOperand checks a divisor or a shift amount. Neither MinInt / -1 nor a long shift fails in Go.
func (l *function) checkOperand(instr *ssa.BinOp) {
	switch instr.Op {
	case token.QUO, token.REM:
		if !shape.MayBe(instr.Type(), types.IsInteger) {
			return
		}
		divisor := l.scalar(instr.Y)
		holds := l.b.Ne(divisor, l.number(0))
		if c, ok := instr.Y.(*ssa.Const); ok && c.Value != nil && c.Float64() != 0 {
			holds = l.b.Bool(true)
		}
		l.check(checkkind.Division, instr.Pos(), divisionMessage, holds, divisor)
	case token.SHL, token.SHR:
		amount := l.scalar(instr.Y)
		l.check(checkkind.Shift, instr.Pos(), shiftMessage, l.notNegative(amount), amount)
	}
}

// arithmetic returns x op y in an integer type. If that is a parameter, hull and common differ,
// and a result is known only if it wraps in no instance.
func (l *function) arithmetic(op cfg.Op, hull, common cfg.Type, x, y cfg.Value) cfg.Value {
	if hull == common || !slices.Contains([]cfg.Op{cfg.OpAdd, cfg.OpSub, cfg.OpMul, cfg.OpDiv, cfg.OpShl}, op) {
		return l.b.Binary(op, hull, x, y)
	}
	if op == cfg.OpShl {
		return l.b.Havoc(hull, "the width of a type parameter")
	}
	exact := l.b.Exact(op, x, y)
	return l.b.Select(hull, l.fitsInstance(common, exact, x, y), exact, l.b.Havoc(hull, "the width of a type parameter"))
}

// fitsInstance returns a condition under which n is a value of the running instance of a type
// parameter: it is one of every instance, or lies between zero and a value that is.
func (l *function) fitsInstance(common cfg.Type, n cfg.Value, witnesses ...cfg.Value) cfg.Value {
	holds, zero := l.b.Fits(common, n), l.number(0)
	for _, w := range witnesses {
		holds = l.or(holds, l.or(l.and(l.b.Le(zero, n), l.b.Le(n, w)), l.and(l.b.Le(w, n), l.b.Le(n, zero))))
	}
	return holds
}

// complement returns ^x, as a subtraction from all ones, which is linear.
func (l *function) complement(hull, common cfg.Type, x cfg.Value) cfg.Value {
	if hull != common && !common.Signed {
		return l.b.Havoc(hull, "the width of a type parameter")
	}
	return l.b.Binary(cfg.OpSub, hull, l.b.Int(hull, -1), x)
}

func (l *function) order(instr *ssa.BinOp) cfg.Value {
	if !shape.Is(instr.X.Type(), types.IsInteger) {
		return l.b.Havoc(cfg.Bool(), "a comparison that is not of integers")
	}
	return l.compare(instr.Op, l.scalar(instr.X), l.scalar(instr.Y))
}

func (l *function) compare(op token.Token, x, y cfg.Value) cfg.Value {
	if op == token.GTR || op == token.GEQ {
		x, y = y, x
	}
	if op == token.LSS || op == token.GTR {
		return l.b.Lt(x, y)
	}
	return l.b.Le(x, y)
}

func (l *function) equal(x, y ssa.Value) cfg.Value {
	if shape.Is(x.Type(), types.IsInteger|types.IsBoolean) && len(l.layout.Leaves(x.Type())) > 0 {
		return l.b.Eq(l.scalar(x), l.scalar(y))
	}
	unknown := l.b.Havoc(cfg.Bool(), "a comparison that is not of integers")
	if shape.Is(x.Type(), types.IsString) {
		m, n := l.part(x, shape.Length), l.part(y, shape.Length)
		return l.and(l.b.Eq(m, n), l.or(l.or(l.b.Eq(m, l.number(0)), l.b.Eq(n, l.number(0))), unknown))
	}
	if isNil(x) {
		x, y = y, x
	}
	switch class := shape.ClassOf(x.Type()); {
	case isNil(y) && class == shape.Slice:
		return l.and(l.b.Eq(l.part(x, shape.Length), l.number(0)), unknown)
	case isNil(y) && class == shape.Reference:
		return l.b.Not(l.part(x, shape.Present))
	case !isNil(y) && !comparesSafely(x.Type()):
		l.mayPanic("whether the contents of an interface can be compared")
	}
	return unknown
}

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

// comparesSafely reports whether comparing or hashing values of type t is sure not to panic.
func comparesSafely(t types.Type) bool {
	switch shape.Core(t).(type) {
	case *types.Basic, *types.Pointer, *types.Chan:
		return true
	}
	return false
}

// convert lowers a conversion that may change the representation.
func (l *function) convert(result, x ssa.Value, pos token.Pos) []cfg.Value {
	from, to := x.Type(), result.Type()
	if shape.MayBe(from, types.IsInteger) && shape.MayBe(to, types.IsInteger) {
		return l.convertInteger(x, to, pos)
	}
	if shape.MayBeArray(to) && slices.ContainsFunc(shape.Terms(from), isSlice) {
		l.checkArrayLength(x, to, pos)
	}
	fromText, toText := isText(from), isText(to)
	switch {
	case fromText && toText:
		return l.sequence(to, l.part(x, shape.Length), cfg.None)
	case shape.Is(to, types.IsString) && shape.Is(from, types.IsInteger):
		return l.encoded(to, l.number(1), true)
	case shape.Is(to, types.IsString) && shape.ClassOf(from) == shape.Slice:
		return l.encoded(to, l.part(x, shape.Length), true)
	case shape.Is(from, types.IsString) && shape.ClassOf(to) == shape.Slice:
		return l.encoded(to, l.part(x, shape.Length), false)
	}
	return l.havoc(to, "a conversion that is not of integers")
}

func isSlice(t types.Type) bool { return shape.ClassOf(t) == shape.Slice }

// isText reports whether t is sure to be a string or a slice of bytes.
func isText(t types.Type) bool {
	terms := shape.Terms(t)
	return len(terms) > 0 && !slices.ContainsFunc(terms, func(u types.Type) bool { return !shape.Is(u, types.IsString) && !isBytes(u) })
}

// encoded returns the string for so many runes, or else the runes for a string of that length.
func (l *function) encoded(t types.Type, length cfg.Value, encoding bool) []cfg.Value {
	result := l.b.Havoc(l.layout.Count(), "the contents of a string")
	runes, bytes := result, length
	if encoding {
		runes, bytes = length, result
	}
	l.assume(l.and(l.b.Le(runes, bytes), l.b.Le(bytes, l.b.Exact(cfg.OpMul, runes, l.number(4)))))
	return l.sequence(t, result, cfg.None)
}

func (l *function) convertInteger(x ssa.Value, to types.Type, pos token.Pos) []cfg.Value {
	message := l.conversionMessage(to)
	hull, common, ok := l.layout.Integer(to)
	n := l.scalar(x)
	if !ok {
		// Some instances are not integers; all numeric types have these values.
		l.check(checkkind.Conversion, pos, message, l.or(l.b.Fits(cfg.Unsigned(7), n), l.b.Havoc(cfg.Bool(), "the width of a type parameter")), n)
		return l.havoc(to, "a value whose type is a parameter")
	}
	fits := l.b.Fits(common, n)
	if hull == common {
		l.check(checkkind.Conversion, pos, message, fits, n)
		return []cfg.Value{l.b.Convert(hull, n)}
	}
	l.check(checkkind.Conversion, pos, message, l.or(fits, l.b.Havoc(cfg.Bool(), "the width of a type parameter")), n)
	return []cfg.Value{l.b.Select(hull, fits, n, l.b.Havoc(hull, "the width of a type parameter"))}
}

// conversionPos finds the position of a conversion that go/ssa gave none.
func conversionPos(v ssa.Value) token.Pos {
	if v.Pos().IsValid() {
		return v.Pos()
	}
	for _, user := range *v.Referrers() {
		if ref, ok := user.(*ssa.DebugRef); ok {
			if call, ok := ref.Expr.(*ast.CallExpr); ok {
				return call.Lparen
			}
		} else if _, ok := user.(*ssa.UnOp); ok {
			return user.Pos()
		}
	}
	return token.NoPos
}
