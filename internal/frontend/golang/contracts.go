package golang

import (
	"go/ast"
	"go/token"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// contractScope returns what the names of the arguments stand for.
func (l library) contractScope(c *callee) map[string]operand {
	scope := map[string]operand{}
	for i, name := range c.contract.Arguments {
		if c.callback == nil || c.function == nil || i < len(c.arguments)-1 {
			scope[name] = l.operand(code.Unwrap(c.arguments[i]))
		}
	}
	return scope
}

func (l library) assumeContract(site *ssa.CallCommon, c *callee, results []cfg.Value) {
	scope := l.contractScope(c)
	for i, result := range l.split(site.Signature().Results(), results) {
		scope[c.contract.Results[i]] = result
	}
	l.assumeEach(c.contract.Ensures, scope)
}

// assumeEach assumes the conjuncts one by one, where intervals can use them.
func (l library) assumeEach(e ast.Expr, scope map[string]operand) {
	if both, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && both.Op == token.LAND {
		l.assumeEach(both.X, scope)
		l.assumeEach(both.Y, scope)
		return
	}
	l.assume(l.evaluate(e, scope))
}

// evaluate returns the exact value of an expression of a contract.
func (l library) evaluate(e ast.Expr, scope map[string]operand) cfg.Value {
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
		n, _ := strconv.ParseInt(e.Value, 0, 64)
		return l.number(n)
	case *ast.Ident:
		return l.evaluateName(e.Name, scope)
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return l.b.Not(l.evaluate(e.X, scope))
		}
		return l.b.Exact(cfg.OpSub, l.number(0), l.evaluate(e.X, scope))
	case *ast.CallExpr:
		switch e.Fun.(*ast.Ident).Name {
		case "len":
			return l.partOf(scope[e.Args[0].(*ast.Ident).Name], shape.Length)
		case "cap":
			return l.partOf(scope[e.Args[0].(*ast.Ident).Name], shape.Capacity)
		}
		return l.b.Binary(cfg.OpMax, cfg.Signed(65), l.evaluate(e.Args[0], scope), l.evaluate(e.Args[1], scope))
	default:
		return l.evaluateBinary(e.(*ast.BinaryExpr), scope)
	}
}

func (l library) evaluateName(name string, scope map[string]operand) cfg.Value {
	switch name {
	case "true", "false", "nil":
		return l.b.Bool(name == "true")
	case "maxInt":
		return l.b.Const(l.layout.Int(), l.layout.Int().Max())
	case "intBits":
		return l.number(int64(l.layout.Int().Width))
	}
	if shape.Find(l.layout.Leaves(scope[name].typ), nil, shape.Handle) >= 0 {
		return l.b.Not(l.isNull(l.partOf(scope[name], shape.Handle)))
	}
	return l.partOf(scope[name], shape.Scalar)
}

func (l library) evaluateBinary(e *ast.BinaryExpr, scope map[string]operand) cfg.Value {
	x, y := l.evaluate(e.X, scope), l.evaluate(e.Y, scope)
	switch e.Op {
	case token.LAND:
		return l.and(x, y)
	case token.LOR:
		return l.or(x, y)
	case token.EQL:
		return l.b.Eq(x, y)
	case token.NEQ:
		return l.b.Ne(x, y)
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		return l.compare(e.Op, x, y)
	case token.SHL:
		return l.b.Binary(cfg.OpShl, cfg.Signed(66), x, y)
	}
	return l.b.Exact(operator(e.Op), x, y)
}
