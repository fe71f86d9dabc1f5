package memory

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// maxLaterCalls bounds the calls that are looked at for one load.
const maxLaterCalls = 64

// Go orders the calls within a statement, but not a load against the calls to its right. In
// buf[r.pos] + r.next(), go/ssa reads r.pos before the call, and the compiler after it. A load
// is sure to be over only when the innermost scope around it is: a call that it is an
// operand of, a side of && or ||, or a statement.
type scope struct {
	pos, end token.Pos
	parent   *scope
	// calls has the position of each call and receive within the scope, and its start.
	calls []sourceCall
}

type sourceCall struct{ start, pos token.Pos }

// A scopeFinder lists the scopes of a function in order.
type scopeFinder struct {
	// isCall tells calls from conversions and built-in functions that write nothing.
	isCall func(pos token.Pos) bool
	scopes []*scope
	calls  []sourceCall
}

func (s *scopeFinder) walk(root ast.Node, around *scope) {
	ast.Inspect(root, func(node ast.Node) bool {
		if node == root {
			return true
		}
		switch node := node.(type) {
		case nil, *ast.FuncLit:
			return false
		case *ast.CallExpr:
			if s.isCall(node.Lparen) {
				return s.open(node, around, node.Lparen)
			}
		case *ast.UnaryExpr:
			if node.Op == token.ARROW {
				return s.open(node, around, node.OpPos)
			}
		case *ast.BinaryExpr:
			if node.Op == token.LAND || node.Op == token.LOR {
				s.open(&ast.ExprStmt{X: node.X}, around, token.NoPos)
				return s.open(&ast.ExprStmt{X: node.Y}, around, token.NoPos)
			}
		case *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.IncDecStmt, *ast.ValueSpec:
			return s.open(node, around, token.NoPos)
		}
		if e, ok := node.(ast.Expr); ok && around == nil {
			return s.open(&ast.ExprStmt{X: e}, nil, token.NoPos)
		}
		return true
	})
}

// open adds the scope of a node, which is itself a call if that has a position. It returns false, for Inspect.
func (s *scopeFinder) open(node ast.Node, around *scope, call token.Pos) bool {
	if call.IsValid() {
		s.calls = append(s.calls, sourceCall{node.Pos(), call})
	}
	inner, first := &scope{pos: node.Pos(), end: node.End(), parent: around}, len(s.calls)
	s.scopes = append(s.scopes, inner)
	s.walk(node, inner)
	inner.calls = s.calls[first:]
	return false
}

// laterCalls returns the calls that may run before a load at pos, although they stand after it.
func (s *scopeFinder) laterCalls(pos token.Pos) []sourceCall {
	// Of the scopes that start at the same place, the last is the innermost.
	after, _ := slices.BinarySearchFunc(s.scopes, pos, func(s *scope, pos token.Pos) int { return notAfter(s.pos, pos) })
	if after == 0 {
		return nil
	}
	for around := s.scopes[after-1]; around != nil; around = around.parent {
		if pos < around.end {
			first, _ := slices.BinarySearchFunc(around.calls, pos, func(c sourceCall, pos token.Pos) int { return notAfter(c.start, pos) })
			return around.calls[first:]
		}
	}
	return nil
}

func notAfter(a, b token.Pos) int {
	if a <= b {
		return -1
	}
	return 1
}

// findUnordered returns the loads that may happen on either side of a call that changes what they read.
func (n *pathFinder) findUnordered(f *ssa.Function) map[*ssa.UnOp]bool {
	calls, writing := map[token.Pos]ssa.Instruction{}, false
	for instr := range Instructions(f) {
		site, isCall := instr.(ssa.CallInstruction)
		if _, isUnary := instr.(*ssa.UnOp); isCall && Builtin(site.Common()) == "" {
			calls[site.Common().Pos()] = instr
		} else if (isCall || isUnary) && n.written[instr] != nil {
			calls[instr.Pos()] = instr
		} else {
			continue
		}
		writing = writing || n.written[instr] != nil
	}
	if !writing {
		return nil
	}
	finder := &scopeFinder{isCall: func(pos token.Pos) bool { return calls[pos] != nil }}
	if f.Syntax() != nil {
		finder.walk(f.Syntax(), nil)
	}
	unordered := map[*ssa.UnOp]bool{}
	for _, block := range f.Blocks {
		pos := token.NoPos // a load without a position belongs to what follows it
		for _, instr := range slices.Backward(block.Instrs) {
			if instr.Pos().IsValid() {
				pos = instr.Pos()
			}
			load, ok := instr.(*ssa.UnOp)
			if !ok || load.Op != token.MUL {
				continue
			}
			// The package's initializer has no syntax to go by.
			if later := finder.laterCalls(pos); f.Syntax() == nil || len(later) > maxLaterCalls {
				unordered[load] = true
			} else if len(later) > 0 {
				places := n.placesAt(nil, n.placeOf(load.X), load.Type())
				unordered[load] = slices.ContainsFunc(later, func(c sourceCall) bool { return n.mayWrite(calls[c.pos], places) })
			}
		}
	}
	return unordered
}
