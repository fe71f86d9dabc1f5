package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
)

// loops relates the loops of the graph to those of the source.
type loops struct {
	*storage
	f      *ssa.Function
	syntax *syntax
	flow   *flow
	names  *names
	// steps has the offset into the string, or the number of entries visited, of each loop over a string or a map.
	steps map[ssa.Value]cfg.Cell
	// statements has the for statement of each loop head, and positions the position of every head.
	statements map[*ssa.BasicBlock]ast.Stmt
	positions  map[*ssa.BasicBlock]token.Pos
	// rotated has the loops over integers, by their first block.
	rotated map[*ssa.BasicBlock]*rotated
}

// A rotated loop is one over an integer, which go/ssa tests once before the body and again
// after it. It gets back a single test at its head, where its invariant is to hold.
type rotated struct {
	counter *lift.Phi
	limit   ssa.Value
	done    *ssa.BasicBlock
}

// A span is a range of positions.
type span struct{ first, last token.Pos }

func (s span) with(pos token.Pos) span {
	switch {
	case !pos.IsValid():
		return s
	case !s.first.IsValid():
		return span{pos, pos}
	}
	return span{min(s.first, pos), max(s.last, pos)}
}

func newLoops(s *storage, f *ssa.Function, flow *flow, names *names) *loops {
	l := &loops{
		storage: s, f: f, syntax: s.syntaxOf(f), flow: flow, names: names, steps: map[ssa.Value]cfg.Cell{},
		statements: map[*ssa.BasicBlock]ast.Stmt{}, positions: map[*ssa.BasicBlock]token.Pos{}, rotated: map[*ssa.BasicBlock]*rotated{},
	}
	taken, measured := map[ast.Stmt]bool{}, nest{map[*ssa.BasicBlock]span{}, map[*ssa.BasicBlock]*ssa.BasicBlock{}}
	// Inner loops choose first: an outer one may have no position of its own.
	for _, head := range l.f.DomPostorder() {
		if !slices.ContainsFunc(head.Preds, head.Dominates) {
			continue
		}
		if r := rotatedAt(head); r != nil {
			l.rotated[head] = r
		}
		extent := measured.measure(head)
		l.positions[head] = extent.first
		statement := l.statementAround(extent, taken)
		// A goto back to a for statement that starts with its test shares that head, and makes the loop longer than the statement.
		if first, ok := l.statementAround(span{extent.first, extent.first}, taken).(*ast.ForStmt); ok && first.Init == nil && l.syntax.labels[first] != "" {
			statement = first
		}
		if statement != nil && !token.IsIdentifier(head.Comment) || l.isLabelOf(head, statement) {
			taken[statement] = true
			l.statements[head], l.positions[head] = statement, statement.Pos()
		}
	}
	return l
}

// inside returns a viewpoint from which the variables of the loop at head are in scope.
func (l *loops) inside(head *ssa.BasicBlock) viewpoint {
	switch statement := l.statements[head].(type) {
	case *ast.ForStmt:
		return l.scopes.at(statement.Body.Lbrace)
	case *ast.RangeStmt:
		v := l.scopes.at(statement.Body.Lbrace)
		if statement.Value != nil {
			v.unset = statement.Value.Pos()
		}
		return v
	}
	return l.scopes.at(l.positions[head])
}

// isLabelOf reports whether a head that bears a label's name is that of a for statement. The
// two blocks become one if nothing else jumps to the label, but a goto makes a loop of its own.
func (l *loops) isLabelOf(head *ssa.BasicBlock, statement ast.Stmt) bool {
	return statement != nil && l.syntax.labels[statement] == head.Comment
}

// A nest has the loops that were measured so far, so that no block is looked at twice.
type nest struct {
	extents map[*ssa.BasicBlock]span
	// around has for a block the head of some loop around it, other than its own.
	around map[*ssa.BasicBlock]*ssa.BasicBlock
}

func (n nest) outermost(block *ssa.BasicBlock) *ssa.BasicBlock {
	head := n.around[block]
	if head == nil {
		return block
	}
	n.around[block] = n.outermost(head)
	return n.around[block]
}

// measure returns the positions of the code in the loop at head. Inner loops must come first.
func (n nest) measure(head *ssa.BasicBlock) span {
	extent := extentOf(head)
	for queue := slices.Clone(head.Preds); len(queue) > 0; queue = queue[1:] {
		block := n.outermost(queue[0])
		if block == head || !head.Dominates(block) {
			continue
		}
		inner, isLoop := n.extents[block]
		if !isLoop {
			inner = extentOf(block)
		}
		n.around[block], extent = head, extent.with(inner.first).with(inner.last)
		queue = append(queue, block.Preds...)
	}
	n.extents[head] = extent
	return extent
}

func extentOf(block *ssa.BasicBlock) (extent span) {
	for _, instr := range block.Instrs {
		switch instr := instr.(type) {
		case *lift.Phi, *ssa.Index, *ssa.IndexAddr: // these may borrow the position of a declaration
		case *ssa.Store: // and so may that of a variadic argument
			if _, isElement := instr.Addr.(*ssa.IndexAddr); !isElement {
				extent = extent.with(instr.Pos())
			}
		case *ssa.Next:
			extent = extent.with(instr.Iter.Pos())
		default:
			extent = extent.with(instr.Pos())
		}
	}
	return extent
}

// statementAround returns the innermost loop around an extent that is not taken, or nil.
func (l *loops) statementAround(extent span, taken map[ast.Stmt]bool) ast.Stmt {
	if l.f.Syntax() == nil {
		return nil
	}
	all := l.syntax.loops
	if !extent.first.IsValid() {
		// A loop without code is one whose statement has none.
		at := slices.IndexFunc(all, func(s ast.Stmt) bool { return !taken[s] && s.Pos() > l.f.Syntax().Pos() && isEmpty(s) })
		if at < 0 {
			return nil
		}
		return all[at]
	}
	after, _ := slices.BinarySearchFunc(all, extent.first+1, func(s ast.Stmt, pos token.Pos) int { return int(s.Pos() - pos) })
	for _, statement := range slices.Backward(all[:after]) {
		if statement.Pos() <= l.f.Syntax().Pos() {
			break
		}
		if extent.last < statement.End() && !taken[statement] {
			return statement
		}
	}
	return nil
}

func isEmpty(loop ast.Stmt) bool {
	if loop, ok := loop.(*ast.ForStmt); ok {
		return len(loop.Body.List) == 0
	}
	return len(loop.(*ast.RangeStmt).Body.List) == 0
}

func rotatedAt(head *ssa.BasicBlock) *rotated {
	phis := phisOf(head)
	at := slices.IndexFunc(phis, func(phi *lift.Phi) bool { return phi.Comment == "rangeint.iter" })
	if at < 0 || len(head.Preds) != 2 {
		return nil
	}
	var r *rotated
	for i, pred := range head.Preds {
		branch, ok := pred.Instrs[len(pred.Instrs)-1].(*ssa.If)
		if !ok || pred.Succs[0] != head || pred.Succs[1] == head {
			return nil
		}
		test, ok := branch.Cond.(*ssa.BinOp)
		if !ok || test.Op != token.LSS || test.Pos().IsValid() || !isSame(test.X, phis[at].Edges[i]) {
			return nil
		}
		if r != nil && (r.limit != test.Y || r.done != pred.Succs[1]) {
			return nil
		}
		r = &rotated{phis[at], test.Y, pred.Succs[1]}
	}
	return r
}

// isSame allows for go/ssa making a new constant for each zero value.
func isSame(x, y ssa.Value) bool { return x == y || code.IsZero(x) && code.IsZero(y) }

// twin returns the phi of a rotated loop's head that has the same operands as one after the loop, or nil.
func twin(head *ssa.BasicBlock, after *lift.Phi) *lift.Phi {
	for _, phi := range phisOf(head) {
		same := func(i int) bool {
			return isSame(phi.Edges[i], after.From(head.Preds[i]))
		}
		if types.Identical(phi.Type(), after.Type()) && same(0) && same(1) {
			return phi
		}
	}
	return nil
}

// leaveForRotated ends a block that tests a rotated loop, and reports whether it is one.
func (l *loops) leaveForRotated(block *ssa.BasicBlock) bool {
	head := block.Succs[0]
	r := l.rotated[head]
	if r == nil {
		return false
	}
	l.flow.setPhis(block, r.done)
	l.flow.jump(block, head)
	return true
}

// isRangeIndex reports whether phi counts a loop over a slice or an array. go/ssa starts it at
// -1 and increments it first; its cell holds the incremented value, which is the source's.
func isRangeIndex(v ssa.Value) bool {
	phi, ok := v.(*lift.Phi)
	return ok && phi.Comment == "rangeindex" && !phi.Pos().IsValid()
}

// isRangeElement reports whether an access is the one by which a range loop fetches an element.
// It starts the body, ahead of all that the source does with the counter.
func isRangeElement(access ssa.Instruction, index ssa.Value) bool {
	counter, ok := index.(*ssa.BinOp)
	return ok && !counter.Pos().IsValid() && access.Block().Instrs[0] == access
}

// startBlock reads and names the phis of a block, and returns its other instructions.
func (l *loops) startBlock(block *ssa.BasicBlock) []ssa.Instruction {
	if pos := l.positions[block]; pos.IsValid() && !l.borrowed {
		l.names.startLoop(pos, l.inside(block))
	}
	phis := phisOf(block)
	for _, phi := range phis {
		if l.flow.readPhi(phi); isRangeIndex(phi) || phi.Comment == "rangeint.iter" {
			l.bindKey(block, l.scalar(phi))
		} else {
			l.names.bindPhi(phi)
		}
	}
	body := block.Instrs[len(phis):]
	if next, ok := body[0].(*ssa.Next); ok && next.IsString {
		l.bindKey(block, l.b.Load(l.steps[next.Iter]))
	}
	if r := l.rotated[block]; r != nil {
		for _, after := range phisOf(r.done) {
			if phi := twin(block, after); phi != nil {
				l.flow.setPhi(after, phi)
			}
		}
		inside := l.b.NewBlock()
		l.b.Branch(l.b.Lt(l.scalar(r.counter), l.scalar(r.limit)), inside, l.flow.blocks[r.done.Index])
		l.b.SetBlock(inside)
	}
	return body
}

// bindKey gives the hidden counter of a range loop the name of the variable that gets it.
func (l *loops) bindKey(head *ssa.BasicBlock, counter cfg.Value) {
	statement, ok := l.statements[head].(*ast.RangeStmt)
	if !ok || statement.Tok != token.DEFINE {
		return
	}
	if key, ok := statement.Key.(*ast.Ident); ok {
		for _, variable := range l.names.variablesOf(l.names.declared[key.Pos()]) {
			l.b.Bind(variable, counter)
		}
	}
}
