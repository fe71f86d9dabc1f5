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

// deadCode adds the checks of the statements that go/ssa drops because no path reaches them,
// such as a panic after an endless loop. Those are the statements with no instruction: any
// operation that has a check, and may run, leaves one at its position.
type deadCode struct{ *emitter }

func (l deadCode) addChecks(f *ssa.Function) {
	body := bodyIn(f.Syntax())
	if body == nil {
		return
	}
	var live []token.Pos
	for _, block := range f.Blocks {
		for _, instr := range block.Instrs {
			live = append(live, instr.Pos())
		}
	}
	slices.Sort(live)
	l.b.SetBlock(l.b.NewBlock())
	l.inspect(body, func(node ast.Node) bool {
		if _, ok := node.(ast.Stmt); !ok {
			return false
		}
		if at, _ := slices.BinarySearch(live, node.Pos()); at < len(live) && live[at] < node.End() {
			return true
		}
		l.inspect(node, l.deadCheck)
		return false
	})
}

// inspect is like [ast.Inspect], but leaves out the code that is in functions of its own.
func (l deadCode) inspect(root ast.Node, visit func(ast.Node) bool) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case nil, *ast.FuncLit:
			return false
		case *ast.RangeStmt:
			if _, ok := shape.Core(l.source.Info.TypeOf(node.X)).(*types.Signature); ok {
				return false
			}
		}
		return visit(node)
	})
}

func (l deadCode) deadCheck(node ast.Node) bool {
	info := l.source.Info
	if e, ok := node.(ast.Expr); ok && (info.Types[e].Value != nil || info.Types[e].IsType()) {
		return false
	}
	add := func(kind checkkind.Kind, pos token.Pos, message string) {
		l.check(kind, pos, message, l.b.Bool(true), cfg.None)
	}
	operator := func(op token.Token, pos token.Pos, x ast.Expr) {
		switch op {
		case token.QUO, token.REM, token.QUO_ASSIGN, token.REM_ASSIGN:
			if shape.MayBe(info.TypeOf(x), types.IsInteger) {
				add(checkkind.Division, pos, divisionMessage)
			}
		case token.SHL, token.SHR, token.SHL_ASSIGN, token.SHR_ASSIGN:
			add(checkkind.Shift, pos, shiftMessage)
		}
	}
	switch node := node.(type) {
	case *ast.BinaryExpr:
		operator(node.Op, node.OpPos, node)
	case *ast.AssignStmt:
		operator(node.Tok, node.Pos(), node.Lhs[0])
	case *ast.SliceExpr:
		add(checkkind.Index, node.Lbrack, sliceMessage)
	case *ast.IndexExpr:
		switch shape.Core(info.TypeOf(node.X)).(type) {
		case *types.Map, *types.Signature:
		default:
			add(checkkind.Index, node.Lbrack, indexMessage)
		}
	case *ast.CallExpr:
		l.deadCall(node, add)
	}
	return true
}

func (l deadCode) deadCall(call *ast.CallExpr, add func(checkkind.Kind, token.Pos, string)) {
	info := l.source.Info
	switch fun, result := info.Types[call.Fun], info.TypeOf(call); {
	case fun.IsBuiltin() && types.ExprString(ast.Unparen(call.Fun)) == "panic":
		add(checkkind.Panic, call.Lparen, panicMessage)
	case fun.IsBuiltin() && types.ExprString(ast.Unparen(call.Fun)) == "make" && isSlice(result):
		add(checkkind.Index, call.Lparen, makeMessage)
	case !fun.IsType():
	case shape.MayBe(result, types.IsInteger) && shape.MayBe(info.TypeOf(call.Args[0]), types.IsInteger):
		add(checkkind.Conversion, call.Lparen, l.conversionMessage(result))
	case shape.MayBeArray(result) && isSlice(info.TypeOf(call.Args[0])):
		add(checkkind.Index, call.Lparen, arrayMessage)
	}
}
