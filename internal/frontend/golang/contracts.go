package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A scope says what the names of a contract stand for.
type scope map[string]operand

// contractScope has the names of the arguments.
func (l library) contractScope(c *callee) scope {
	names := scope{}
	for i, name := range c.contract.Arguments {
		if c.callback == nil || c.function == nil || i < len(c.arguments)-1 {
			names[name] = l.operand(code.Unwrap(c.arguments[i]))
		}
	}
	return names
}

func (l library) assumeContract(site *ssa.CallCommon, c *callee, results []cfg.Value) {
	names := l.contractScope(c)
	for i, result := range l.split(site.Signature().Results(), results) {
		names[c.contract.Results[i]] = result
	}
	l.assumeEach(c.contract.Ensures, names, true)
	if c.contract.Search != nil {
		l.search(c, names)
	}
}

// assumeOfElement states what a contract says of the elements of its result, if load reads one that is still there.
func (l library) assumeOfElement(load *ssa.UnOp, values []cfg.Value) {
	address, ok := load.X.(*ssa.IndexAddr)
	if !ok {
		return
	}
	slice := address.X
	for part, ok := slice.(*ssa.Slice); ok; part, ok = slice.(*ssa.Slice) {
		slice = part.X
	}
	call, ok := slice.(*ssa.Call)
	if !ok {
		return
	}
	c := l.program.callee(call.Common())
	if c.contract == nil || c.contract.Element == nil {
		return
	}
	if c.untouched == nil {
		c.untouched, c.allUntouched = code.Untouched(call, false, l.program.onlyReads), code.Untouched(call, true, l.program.onlyReads)
	}
	if c.untouched(load) {
		names := l.contractScope(c)
		names[c.contract.Element.Parameters[0]] = operand{load.Type(), values}
		l.assumeEach(c.contract.Element.Requires, names, c.allUntouched(load))
	}
}

// assumeEach assumes the conjuncts one by one, where intervals can use them. Those about elements count only if contents is set.
func (l library) assumeEach(e ast.Expr, names scope, contents bool) {
	pair, _ := ast.Unparen(e).(*ast.BinaryExpr)
	switch {
	case pair != nil && pair.Op == token.LAND:
		l.assumeEach(pair.X, names, contents)
		l.assumeEach(pair.Y, names, contents)
	case !contents && readsElement(e):
	case pair != nil && pair.Op == token.LOR && readsElement(pair.Y) && !readsElement(pair.X):
		present, onward := l.b.NewBlock(), l.b.NewBlock()
		l.b.Branch(l.evaluate(pair.X, names), onward, present)
		l.b.SetBlock(present)
		l.assumeEach(pair.Y, names, contents)
		l.b.Jump(onward)
		l.b.SetBlock(onward)
	default:
		l.assume(l.evaluate(e, names))
	}
}

func readsElement(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		if _, ok := node.(*ast.IndexExpr); ok {
			return true
		}
	}
	return false
}

// operandOf returns what a name or an element stands for.
func (l library) operandOf(e ast.Expr, names scope) operand {
	element, ok := e.(*ast.IndexExpr)
	if !ok {
		return names[e.(*ast.Ident).Name]
	}
	slice := l.operandOf(element.X, names)
	t, start := elementType(slice.typ), place{pointer: l.partOf(slice, shape.Data), step: shape.Element}
	return operand{t, l.read(l.element(start, l.evaluate(element.Index, names), t), t)}
}

// evaluate returns the exact value of an expression of a contract.
func (l library) evaluate(e ast.Expr, names scope) cfg.Value {
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
		n, _ := strconv.ParseInt(e.Value, 0, 64)
		return l.number(n)
	case *ast.Ident:
		return l.evaluateName(e.Name, names)
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return l.b.Not(l.evaluate(e.X, names))
		}
		return l.b.Exact(cfg.OpSub, l.number(0), l.evaluate(e.X, names))
	case *ast.IndexExpr:
		return l.partOf(l.operandOf(e, names), shape.Scalar)
	case *ast.CallExpr:
		switch e.Fun.(*ast.Ident).Name {
		case "len":
			return l.partOf(l.operandOf(e.Args[0], names), shape.Length)
		case "cap":
			return l.partOf(l.operandOf(e.Args[0], names), shape.Capacity)
		case "ifTruthful":
			holds := l.evaluate(e.Args[1], names)
			if contract.CountsTruly(types.TypeString(l.operandOf(e.Args[0], names).typ, nil)) {
				return holds
			}
			l.b.Promise("io.Reader.Read", holds)
			return l.b.Bool(true)
		}
		return l.b.Binary(cfg.OpMax, cfg.Signed(65), l.evaluate(e.Args[0], names), l.evaluate(e.Args[1], names))
	default:
		return l.evaluateBinary(e.(*ast.BinaryExpr), names)
	}
}

func (l library) evaluateName(name string, names scope) cfg.Value {
	switch name {
	case "true", "false", "nil":
		return l.b.Bool(name == "true")
	case "maxInt":
		return l.b.Const(l.layout.Int(), l.layout.Int().Max())
	case "intBits":
		return l.number(int64(l.layout.Int().Width))
	}
	if isSlice(names[name].typ) {
		return l.b.Not(l.isNull(l.partOf(names[name], shape.Data)))
	}
	if shape.Find(l.layout.Leaves(names[name].typ), nil, shape.Handle) >= 0 {
		return l.b.Not(l.isNull(l.partOf(names[name], shape.Handle)))
	}
	return l.partOf(names[name], shape.Scalar)
}

func (l library) evaluateBinary(e *ast.BinaryExpr, names scope) cfg.Value {
	x, y := l.evaluate(e.X, names), l.evaluate(e.Y, names)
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
