package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// loops relates the loops of the graph to those of the source.
type loops struct {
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

func (l *function) findLoops() *loops {
	found := &loops{map[*ssa.BasicBlock]ast.Stmt{}, map[*ssa.BasicBlock]token.Pos{}, map[*ssa.BasicBlock]*rotated{}}
	taken, measured := map[ast.Stmt]bool{}, nest{map[*ssa.BasicBlock]span{}, map[*ssa.BasicBlock]*ssa.BasicBlock{}}
	// Inner loops choose first: an outer one may have no position of its own.
	for _, head := range l.f.DomPostorder() {
		if !slices.ContainsFunc(head.Preds, head.Dominates) {
			continue
		}
		if r := rotatedAt(head); r != nil {
			found.rotated[head] = r
		}
		extent := measured.measure(head)
		found.positions[head] = extent.first
		if statement := l.statementAround(extent, taken); statement != nil && !token.IsIdentifier(head.Comment) || l.isLabelOf(head, statement) {
			taken[statement] = true
			found.statements[head], found.positions[head] = statement, statement.Pos()
		}
	}
	return found
}

// inside returns a position at which the variables of the loop at head are in scope.
func (all *loops) inside(head *ssa.BasicBlock) token.Pos {
	switch statement := all.statements[head].(type) {
	case *ast.ForStmt:
		return statement.Body.Lbrace
	case *ast.RangeStmt:
		return statement.Body.Lbrace
	}
	return all.positions[head]
}

// isLabelOf reports whether a head that bears a label's name is that of a for statement. The
// two blocks become one if nothing else jumps to the label, but a goto makes a loop of its own.
func (l *function) isLabelOf(head *ssa.BasicBlock, statement ast.Stmt) bool {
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
		case *ssa.Next:
			extent = extent.with(instr.Iter.Pos())
		default:
			extent = extent.with(instr.Pos())
		}
	}
	return extent
}

// statementAround returns the innermost loop around an extent that is not taken, or nil.
func (l *function) statementAround(extent span, taken map[ast.Stmt]bool) ast.Stmt {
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
func isSame(x, y ssa.Value) bool { return x == y || isZero(x) && isZero(y) }

func isZero(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	if !ok {
		return false
	}
	n, known := constantDatum(c).leaf(nil, shape.Scalar)
	return known && n.IsZero()
}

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
func (l *function) leaveForRotated(block *ssa.BasicBlock) bool {
	head := block.Succs[0]
	r := l.loops.rotated[head]
	if r == nil {
		return false
	}
	l.setPhis(block, head)
	l.setPhis(block, r.done)
	l.b.Jump(l.blocks[head.Index])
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
func (l *function) startBlock(block *ssa.BasicBlock) []ssa.Instruction {
	if pos := l.loops.positions[block]; pos.IsValid() {
		l.b.Block().LoopPos = l.position(pos)
		l.setPos(pos)
		l.names.viewpoints[l.position(pos)] = l.scopes.at(l.loops.inside(block))
	}
	phis := phisOf(block)
	for _, phi := range phis {
		values := []cfg.Value{}
		for _, cell := range l.phiCells(phi) {
			values = append(values, l.b.Load(cell))
		}
		l.values[phi] = values
		if isRangeIndex(phi) || phi.Comment == "rangeint.iter" {
			l.bindKey(block, values[0])
		} else if v := l.names.declared[phi.Pos()]; v != nil && v.Name() == phi.Comment {
			l.bind(v, phi)
		}
	}
	body := block.Instrs[len(phis):]
	if next, ok := body[0].(*ssa.Next); ok && next.IsString {
		l.bindKey(block, l.b.Load(l.phis[next.Iter][0]))
	}
	if r := l.loops.rotated[block]; r != nil {
		for _, after := range phisOf(r.done) {
			if phi := twin(block, after); phi != nil {
				l.setPhi(after, phi)
			}
		}
		inside := l.b.NewBlock()
		l.b.Branch(l.b.Lt(l.scalar(r.counter), l.scalar(r.limit)), inside, l.blocks[r.done.Index])
		l.b.SetBlock(inside)
	}
	return body
}

// bindKey gives the hidden counter of a range loop the name of the variable that gets it.
func (l *function) bindKey(head *ssa.BasicBlock, counter cfg.Value) {
	statement, ok := l.loops.statements[head].(*ast.RangeStmt)
	if !ok || statement.Tok != token.DEFINE {
		return
	}
	if key, ok := statement.Key.(*ast.Ident); ok {
		for _, variable := range l.variablesOf(l.names.declared[key.Pos()]) {
			l.b.Bind(variable, counter)
		}
	}
}

// startRange sets up the offset into a string, or the number of entries of a map that were visited.
func (l *function) startRange(instr *ssa.Range) {
	if !shape.Is(instr.X.Type(), types.IsString) {
		l.values[instr] = []cfg.Value{l.read(instr, 0, l.layout.Count())}
	}
	l.phis[instr] = []cfg.Cell{l.b.NewCell(l.layout.Int(), nil)}
	l.b.Store(l.phis[instr][0], l.number(0))
}

func (l *function) next(instr *ssa.Next) []cfg.Value {
	cell, b := l.phis[instr.Iter][0], l.b
	results := l.havoc(instr.Type(), "an entry of a map")
	state := b.Load(cell)
	if !instr.IsString {
		if l.plan.Steady[instr] {
			results[0] = b.Lt(state, l.values[instr.Iter][0])
			b.Store(cell, b.Binary(cfg.OpAdd, l.layout.Int(), state, l.number(1)))
		}
		return results
	}
	length := l.part(instr.Iter.(*ssa.Range).X, shape.Length)
	width, decoded := b.Havoc(cfg.Unsigned(3), "the contents of a string"), b.Havoc(cfg.Unsigned(21), "the contents of a string")
	more, end := b.Lt(state, length), b.Exact(cfg.OpAdd, state, width)
	b.Assume(b.And(b.Le(l.number(1), width), b.Le(width, l.number(utf8.UTFMax))))
	b.Assume(b.Or(b.Not(more), b.Le(end, length)))
	b.Store(cell, end)
	results = []cfg.Value{more}
	tuple := instr.Type().(*types.Tuple)
	if shape.Is(tuple.At(1).Type(), types.IsInteger) {
		results = append(results, state)
	}
	if shape.Is(tuple.At(2).Type(), types.IsInteger) {
		ascii := b.Lt(decoded, l.number(utf8.RuneSelf))
		b.Assume(b.Le(decoded, l.number(unicode.MaxRune)))
		b.Assume(b.Or(b.Eq(ascii, b.Eq(width, l.number(1))), b.Eq(decoded, l.number(utf8.RuneError))))
		results = append(results, decoded)
	}
	return results
}
