package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
)

// isUnevaluated reports whether instr is part of an operand of which only the type matters.
// go/ssa computes it all the same, but in a run it cannot fail.
func (s *syntax) isUnevaluated(instr ssa.Instruction) bool {
	pos := instr.Pos()
	switch instr := instr.(type) {
	case *ssa.Alloc:
		return false
	case *ssa.SliceToArrayPointer, *ssa.MultiConvert:
		pos = conversionPos(instr.(ssa.Value))
	}
	operand := s.unevaluated[pos]
	return operand != nil && operand.Pos() > instr.Parent().Pos()
}

// unevaluatedOperand returns that of a node, or nil: an array that a range loop takes only the
// length of, or what package unsafe measures. In generic code that is not a constant.
func unevaluatedOperand(info *types.Info, node ast.Node) ast.Expr {
	switch node := node.(type) {
	case *ast.RangeStmt:
		if node.Value == nil && hasConstantLength(info, node.X) {
			return node.X
		}
	case *ast.CallExpr:
		name, _ := ast.Unparen(node.Fun).(*ast.Ident)
		if selector, ok := ast.Unparen(node.Fun).(*ast.SelectorExpr); ok {
			name = selector.Sel
		}
		if builtin, ok := info.Uses[name].(*types.Builtin); ok && code.Measures(builtin.Name()) {
			return node.Args[0]
		}
	}
	return nil
}

// hasConstantLength reports whether len(e) would be a constant.
func hasConstantLength(info *types.Info, e ast.Expr) bool {
	t := info.TypeOf(e).Underlying() // an interface, for a type parameter
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem().Underlying()
	}
	_, constant := t.(*types.Array)
	ast.Inspect(e, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			constant = constant && (info.Types[node].Value != nil || info.Types[node.Fun].IsType())
		case *ast.UnaryExpr:
			constant = constant && node.Op != token.ARROW
		}
		return constant
	})
	return constant
}
