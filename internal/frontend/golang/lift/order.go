package lift

import (
	"errors"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// orderIndexes makes f()[i] call f before it computes i. Of a string, or of an array that is not
// in a variable, go/ssa computes the index first.
func orderIndexes(f *ssa.Function) error {
	var accesses []*ssa.DebugRef
	for _, block := range f.Blocks {
		for _, instr := range block.Instrs {
			if ref, ok := instr.(*ssa.DebugRef); ok && isIndexOfCall(ref) {
				accesses = append(accesses, ref)
			}
		}
	}
	for _, ref := range accesses {
		if err := delayIndex(ref.X.(*ssa.Index), ref.Expr.(*ast.IndexExpr).Index); err != nil {
			return err
		}
	}
	return nil
}

func isIndexOfCall(ref *ssa.DebugRef) (found bool) {
	source, ok := ref.Expr.(*ast.IndexExpr)
	if _, isIndex := ref.X.(*ssa.Index); !ok || !isIndex {
		return false
	}
	ast.Inspect(source.X, func(node ast.Node) bool {
		unary, _ := node.(*ast.UnaryExpr)
		_, isCall := node.(*ast.CallExpr)
		found = found || isCall || unary != nil && unary.Op == token.ARROW
		return !found
	})
	return found
}

// delayIndex moves the instructions that compute an index to just before the access.
func delayIndex(access *ssa.Index, source ast.Expr) error {
	belongs := func(instr ssa.Instruction) bool { return source.Pos() <= instr.Pos() && instr.Pos() < source.End() }
	result, ok := access.Index.(ssa.Instruction)
	if !ok || !belongs(result) {
		return nil
	}
	from := result.Block()
	last := slices.Index(from.Instrs, result)
	first := last
	for at := last; at >= 0 && (belongs(from.Instrs[at]) || !from.Instrs[at].Pos().IsValid()); at-- {
		if belongs(from.Instrs[at]) {
			first = at
		}
	}
	code := slices.Clone(from.Instrs[first : last+1])
	if _, branches := code[0].(*Phi); branches || from != access.Block() {
		return errors.New("the order of evaluation in an index expression with && or || is not modelled")
	}
	rest := slices.Index(from.Instrs, ssa.Instruction(access))
	// What describes the index moves with it.
	for last+1 < rest && belongs(from.Instrs[last+1]) {
		last++
		code = append(code, from.Instrs[last])
	}
	copy(from.Instrs[first:], from.Instrs[last+1:rest])
	copy(from.Instrs[rest-len(code):], code)
	return nil
}
