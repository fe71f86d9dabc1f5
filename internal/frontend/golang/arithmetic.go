package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// arithmetic lowers the operators, and conversions between integers.
type arithmetic struct{ *frame }

func (l arithmetic) binary(instr *ssa.BinOp) []cfg.Value {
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
		return l.sequence(instr.Type(), l.b.Exact(cfg.OpAdd, l.part(instr.X, shape.Length), l.part(instr.Y, shape.Length)), cfg.None, cfg.None)
	}
	hull, common, ok := l.layout.Integer(instr.Type())
	if !ok {
		return l.havoc(instr.Type(), "floating-point arithmetic")
	}
	x, y := l.scalar(instr.X), l.scalar(instr.Y)
	if instr.Op == token.AND_NOT {
		y = l.complement(hull, common, y)
	}
	return []cfg.Value{l.apply(operator(instr.Op), hull, common, x, y)}
}

func operator(op token.Token) cfg.Op {
	return [...]cfg.Op{
		token.ADD: cfg.OpAdd, token.SUB: cfg.OpSub, token.MUL: cfg.OpMul, token.QUO: cfg.OpDiv, token.REM: cfg.OpRem,
		token.AND: cfg.OpAnd, token.OR: cfg.OpOr, token.XOR: cfg.OpXor, token.AND_NOT: cfg.OpAnd,
		token.SHL: cfg.OpShl, token.SHR: cfg.OpShr,
	}[op]
}

// checkOperand checks a divisor or a shift amount. Neither MinInt / -1 nor a long shift fails in Go.
func (l arithmetic) checkOperand(instr *ssa.BinOp) {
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

// apply returns x op y in an integer type. If that is a parameter, hull and common differ,
// and a result is known only if it wraps in no instance.
func (l arithmetic) apply(op cfg.Op, hull, common cfg.Type, x, y cfg.Value) cfg.Value {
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
func (l arithmetic) fitsInstance(common cfg.Type, n cfg.Value, witnesses ...cfg.Value) cfg.Value {
	holds, zero := l.b.Fits(common, n), l.number(0)
	for _, w := range witnesses {
		holds = l.or(holds, l.or(l.and(l.b.Le(zero, n), l.b.Le(n, w)), l.and(l.b.Le(w, n), l.b.Le(n, zero))))
	}
	return holds
}

// complement returns ^x, as a subtraction from all ones, which is linear.
func (l arithmetic) complement(hull, common cfg.Type, x cfg.Value) cfg.Value {
	if hull != common && !common.Signed {
		return l.b.Havoc(hull, "the width of a type parameter")
	}
	return l.b.Binary(cfg.OpSub, hull, l.b.Int(hull, -1), x)
}

func (l arithmetic) order(instr *ssa.BinOp) cfg.Value {
	if !shape.Is(instr.X.Type(), types.IsInteger) {
		return l.b.Havoc(cfg.Bool(), "a comparison that is not of integers")
	}
	return l.compare(instr.Op, l.scalar(instr.X), l.scalar(instr.Y))
}

func (l arithmetic) equal(x, y ssa.Value) cfg.Value {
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
		// Following the pointer of each slice in memory or among the parameters would cost more than it shows.
		switch x.(type) {
		case *ssa.Call, *ssa.Extract, *lift.Phi:
			unknown = l.or(l.isNull(l.part(x, shape.Data)), unknown)
		}
		return l.and(l.b.Eq(l.part(x, shape.Length), l.number(0)), unknown)
	case isNil(y) && class == shape.Reference:
		return l.isNull(l.part(x, shape.Handle))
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

// unary lowers !, - and ^.
func (l arithmetic) unary(instr *ssa.UnOp) []cfg.Value {
	hull, common, ok := l.layout.Integer(instr.Type())
	switch {
	case instr.Op == token.NOT:
		return []cfg.Value{l.b.Not(l.scalar(instr.X))}
	case !ok:
		return l.havoc(instr.Type(), "floating-point arithmetic")
	case instr.Op == token.SUB:
		return []cfg.Value{l.apply(cfg.OpSub, hull, common, l.number(0), l.scalar(instr.X))}
	}
	return []cfg.Value{l.complement(hull, common, l.scalar(instr.X))}
}

// extreme lowers min and max.
func (l arithmetic) extreme(instr *ssa.Call, name string) []cfg.Value {
	hull, _, ok := l.layout.Integer(instr.Type())
	if !ok {
		return l.havoc(instr.Type(), "a comparison that is not of integers")
	}
	op := cfg.OpMin
	if name == "max" {
		op = cfg.OpMax
	}
	result := l.scalar(instr.Call.Args[0])
	for _, arg := range instr.Call.Args[1:] {
		result = l.b.Binary(op, hull, result, l.scalar(arg))
	}
	return []cfg.Value{result}
}

func (p *lowerer) conversionMessage(to types.Type) string {
	return "the value fits in " + types.TypeString(to, func(other *types.Package) string {
		if other == p.pkg.Pkg {
			return ""
		}
		return other.Name()
	})
}

func (l arithmetic) convertInteger(x ssa.Value, to types.Type, pos token.Pos) []cfg.Value {
	if !shape.MayBe(to, types.IsInteger) || !shape.MayBe(x.Type(), types.IsInteger) {
		return l.havoc(to, "a conversion that is not of integers")
	}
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
