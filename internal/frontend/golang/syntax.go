package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// syntax is what SSA forgets of a declared function and its literals.
type syntax struct {
	// assigned has the identifiers that are given a value.
	assigned map[*ast.Ident]bool
	// loops are its for statements, each before those within it.
	loops  []ast.Stmt
	labels map[ast.Stmt]string
	// unevaluated has the operands of which only the type matters, by each position within them.
	unevaluated map[token.Pos]ast.Expr
}

func (p *lowerer) syntaxOf(f *ssa.Function) *syntax {
	for f.Parent() != nil && f.Parent().Syntax() != nil {
		f = f.Parent()
	}
	s := p.syntaxes[f]
	if s == nil {
		s = &syntax{assigned: map[*ast.Ident]bool{}, labels: map[ast.Stmt]string{}, unevaluated: map[token.Pos]ast.Expr{}}
		if f.Syntax() != nil {
			for node := range ast.Preorder(f.Syntax()) {
				s.visit(p.source.Info, node)
			}
		}
		p.syntaxes[f] = s
	}
	return s
}

func (s *syntax) visit(info *types.Info, node ast.Node) {
	if operand := unevaluatedOperand(info, node); operand != nil {
		for pos, end := operand.Pos(), operand.End(); pos < end; pos++ {
			s.unevaluated[pos] = operand
		}
	}
	var targets []ast.Expr
	switch node := node.(type) {
	case *ast.AssignStmt:
		targets = node.Lhs
	case *ast.IncDecStmt:
		targets = []ast.Expr{node.X}
	case *ast.ValueSpec:
		for _, name := range node.Names {
			s.assigned[name] = true
		}
	case *ast.LabeledStmt:
		s.labels[node.Stmt] = node.Label.Name
	case *ast.ForStmt:
		s.loops = append(s.loops, node)
	case *ast.RangeStmt:
		s.loops = append(s.loops, node)
		targets = []ast.Expr{node.Key, node.Value}
	}
	for _, target := range targets {
		if id, ok := ast.Unparen(target).(*ast.Ident); ok {
			s.assigned[id] = true
		}
	}
}

// bodyIn returns the body in the syntax of a function, or nil.
func bodyIn(syntax ast.Node) *ast.BlockStmt {
	switch syntax := syntax.(type) {
	case *ast.FuncDecl:
		return syntax.Body
	case *ast.FuncLit:
		return syntax.Body
	case *ast.RangeStmt:
		return syntax.Body
	}
	return nil
}
