package code

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// maxLaterCalls bounds the calls that are listed for one load.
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

// An Order says which loads of a function may as well happen after calls to their right.
type Order struct {
	// Overtaken has for a call the loads that may wait until it is over.
	Overtaken map[ssa.Instruction][]ssa.Instruction
	// Waits has the loads that are in one of those lists, and Loose those with too many calls to list.
	Waits, Loose map[ssa.Instruction]bool
}

// FindOrder is given the syntax of a function, in the order of the source.
func FindOrder(f *ssa.Function, syntax []ast.Node) Order {
	calls := map[token.Pos]ssa.Instruction{}
	for instr := range Instructions(f) {
		if pos := callPosition(instr); pos.IsValid() {
			calls[pos] = instr
		}
	}
	if len(calls) == 0 {
		return Order{}
	}
	finder := &scopeFinder{isCall: func(pos token.Pos) bool { return calls[pos] != nil }}
	for _, node := range syntax {
		finder.walk(node, nil)
	}
	order := Order{map[ssa.Instruction][]ssa.Instruction{}, map[ssa.Instruction]bool{}, map[ssa.Instruction]bool{}}
	follows := map[ssa.Instruction]*ssa.BasicBlock{} // the calls that the backward search has passed
	for _, block := range f.Blocks {
		pos := token.NoPos // a load without a position belongs to what follows it
		for _, instr := range slices.Backward(block.Instrs) {
			if instr.Pos().IsValid() {
				pos = instr.Pos()
			}
			if callPosition(instr).IsValid() {
				follows[instr] = block
			}
			if !isLoad(instr) {
				continue
			}
			later := finder.laterCalls(pos)
			if len(later) > maxLaterCalls {
				order.Loose[instr] = true
				continue
			}
			for _, c := range later {
				if call := calls[c.pos]; call.Block() != block && block.Dominates(call.Block()) || follows[call] == block {
					order.Overtaken[call], order.Waits[instr] = append(order.Overtaken[call], instr), true
				}
			}
		}
	}
	return order
}

// callPosition returns that of a call or a receive which may write memory.
func callPosition(instr ssa.Instruction) token.Pos {
	switch instr := instr.(type) {
	case ssa.CallInstruction:
		if slices.Contains([]string{"", "append", "copy", "clear", "delete", "close"}, Builtin(instr.Common())) {
			return instr.Common().Pos()
		}
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return instr.Pos()
		}
	}
	return token.NoPos
}

// isLoad reports whether instr reads memory that a call could write. A literal that is being built is none.
func isLoad(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		literal, ok := instr.X.(*ssa.Alloc)
		return instr.Op == token.MUL && (!ok || literal.Heap)
	case *ssa.Lookup:
		return true
	case *ssa.Call:
		return Builtin(instr.Common()) == "len"
	}
	return false
}
