package cfgtest

import (
	"fmt"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

type builder struct {
	*cfg.Builder
	cells []cfg.Cell
}

func (r *Routine) build() {
	b := &builder{Builder: cfg.NewBuilder(r.Function)}
	for i, t := range r.Types {
		b.cells = append(b.cells, b.NewCell(t, &cfg.Variable{Name: fmt.Sprint("x", i), Type: t, LastLine: 1 << 20}))
		if i < len(r.Function.Params) {
			b.Store(b.cells[i], b.Param(i))
		} else {
			b.Store(b.cells[i], b.Int(t, int64(i-2)))
		}
	}
	blocks := make([]*cfg.Block, len(r.Nodes)+1)
	for i := range blocks {
		blocks[i] = b.NewBlock()
		blocks[i].LoopPos = cfg.Pos{Line: int32(i + 1)}
	}
	b.Jump(blocks[0])
	for i, node := range r.Nodes {
		b.SetBlock(blocks[i])
		// This keeps the node's own assignments apart from the names of its phis.
		b.Assume(b.Bool(true))
		for _, s := range node.Statements {
			if s.Site != nil {
				b.Check(s.Site, b.value(s), cfg.None)
			} else {
				b.Store(b.cells[s.Target], b.value(s))
			}
		}
		b.Branch(b.value(node.Test), blocks[node.Then], blocks[min(node.Else, len(r.Nodes))])
	}
	b.SetBlock(blocks[len(r.Nodes)])
	b.Return([]cfg.Value{b.Load(b.cells[variables-1])})
	b.Finish()
}

func (b *builder) operand(o Operand) cfg.Value {
	if o.Variable < 0 {
		return b.Int(cfg.Signed(8), o.Const)
	}
	return b.Load(b.cells[o.Variable])
}

func (b *builder) value(s Statement) cfg.Value {
	x, y, t := b.operand(s.X), b.operand(s.Y), b.CellType(b.cells[s.Target])
	switch s.Op {
	case cfg.OpEq, cfg.OpLt, cfg.OpLe:
		return b.Binary(s.Op, cfg.Bool(), x, y)
	case cfg.OpFits:
		return b.Fits(cfg.Signed(5), b.Exact(cfg.OpAdd, x, y))
	case cfg.OpConvert:
		return b.Convert(t, y)
	case cfg.OpSelect:
		return b.Select(t, b.Lt(x, y), y, b.Load(b.cells[s.Target]))
	case cfg.OpBitLen, cfg.OpOnesCount, cfg.OpTrailingZeros:
		return b.Count(s.Op, t, x)
	case cfg.OpLookup:
		var entries []num.Int
		for _, e := range Table() {
			entries = append(entries, num.I(e))
		}
		return b.Lookup(t, cfg.NewTable(entries), x)
	case cfg.OpCall:
		return b.Call(s.Callee.Function, []cfg.Value{x, y})[0]
	}
	return b.Binary(s.Op, t, x, y)
}
