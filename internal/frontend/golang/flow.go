package golang

import (
	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
)

// A flow connects the blocks of one function. Its phis are written as cells.
type flow struct {
	*frame
	blocks []*cfg.Block
	phis   map[*lift.Phi][]cfg.Cell
}

func newFlow(l *frame, f *ssa.Function) *flow {
	blocks := make([]*cfg.Block, len(f.Blocks))
	for i := range blocks {
		blocks[i] = l.b.NewBlock()
	}
	return &flow{l, blocks, map[*lift.Phi][]cfg.Cell{}}
}

func (l *flow) jump(from, to *ssa.BasicBlock) {
	l.setPhis(from, to)
	l.b.Jump(l.blocks[to.Index])
}

func (l *flow) branch(from *ssa.BasicBlock, cond cfg.Value) {
	// Only the start of a block reads its phis' cells, so they can be set ahead of the branch.
	l.setPhis(from, from.Succs[0])
	l.setPhis(from, from.Succs[1])
	l.b.Branch(cond, l.blocks[from.Succs[0].Index], l.blocks[from.Succs[1].Index])
}

// phisOf returns the phis of a block.
func phisOf(block *ssa.BasicBlock) (phis []*lift.Phi) {
	for _, instr := range block.Instrs {
		phi, ok := instr.(*lift.Phi)
		if !ok {
			break
		}
		phis = append(phis, phi)
	}
	return phis
}

func (l *flow) cellsOf(phi *lift.Phi) []cfg.Cell {
	cells, ok := l.phis[phi]
	if !ok {
		for _, leaf := range l.layout.Leaves(phi.Type()) {
			cells = append(cells, l.b.NewCell(leaf.Type, nil))
		}
		l.phis[phi] = cells
	}
	return cells
}

func (l *flow) readPhi(phi *lift.Phi) {
	values := []cfg.Value{}
	for _, cell := range l.cellsOf(phi) {
		values = append(values, l.b.Load(cell))
	}
	l.values[phi] = values
}

func (l *flow) setPhis(from, to *ssa.BasicBlock) {
	for _, phi := range phisOf(to) {
		l.setPhi(phi, phi.From(from))
	}
}

func (l *flow) setPhi(phi *lift.Phi, v ssa.Value) {
	values := l.adapt(l.operand(v), phi.Type())
	if isRangeIndex(phi) {
		values = []cfg.Value{l.b.Binary(cfg.OpAdd, l.layout.Int(), values[0], l.number(1))}
	}
	for i, cell := range l.cellsOf(phi) {
		l.b.Store(cell, values[i])
	}
}
