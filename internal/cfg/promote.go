package cfg

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg/dominance"
)

// A promoter replaces cells by values, by the method of Cytron and others.
type promoter struct {
	*Builder
	phis     [][]Value // by block; until renaming ends, a phi's Index is its cell
	children [][]*Block
	current  []Value // by cell
	initial  []Value // by cell: its content before any store
	loaded   []Value // by load: the value that replaces it
	undo     []overwritten
}

type overwritten struct {
	cell int32
	was  Value
}

func (b *Builder) promote(tree *dominance.Tree) {
	f := b.f
	p := &promoter{
		Builder:  b,
		phis:     make([][]Value, len(f.Blocks)),
		children: make([][]*Block, len(f.Blocks)),
		current:  make([]Value, len(b.cells)),
		initial:  make([]Value, len(b.cells)),
		loaded:   make([]Value, len(f.Instrs)),
	}
	for _, block := range f.Blocks[1:] {
		p.children[block.Idom.Index] = append(p.children[block.Idom.Index], block)
	}
	p.placePhis(dominance.NewPlacer(tree))
	p.rename(f.Blocks[0])
}

// placePhis puts a phi wherever stores to a cell meet on their way to a load.
func (p *promoter) placePhis(placer *dominance.Placer) {
	f := p.f
	cells := make([]dominance.Variable, len(p.cells))
	for _, block := range f.Blocks {
		for _, v := range block.Instrs {
			switch in := f.At(v); in.Op {
			case opLoad:
				cells[in.Index].Read(block.Index)
			case opStore:
				cells[in.Index].Write(block.Index)
			}
		}
	}
	for c := range cells {
		for _, at := range placer.Phis(&cells[c]) {
			join := f.Blocks[at]
			p.phis[at] = append(p.phis[at], Value(len(f.Instrs)))
			f.Instrs = append(f.Instrs, Instr{
				Op: OpPhi, Type: p.cells[c].typ, Index: int32(c), Block: join,
				Args: make([]Value, len(join.Preds)),
			})
		}
	}
}

func (p *promoter) rename(block *Block) {
	f := p.f
	mark := len(p.undo)
	body, phis := block.Instrs, p.phis[block.Index]
	if len(phis) == 0 {
		block.Instrs = body[:0]
	} else {
		block.Instrs = append(make([]Value, 0, len(body)+2*len(phis)), phis...)
	}
	for _, phi := range phis {
		c := f.At(phi).Index
		p.set(c, phi)
		if variable := p.cells[c].variable; variable != nil {
			p.emitIn(block, Instr{Op: OpBind, Variable: variable, Args: p.operands(phi)})
		}
	}
	for _, v := range body {
		if p.renameInstr(v) {
			block.Instrs = append(block.Instrs, v)
		}
	}
	block.Cond = p.resolve(block.Cond)
	for i, r := range block.Results {
		block.Results[i] = p.resolve(r)
	}
	for _, succ := range block.Succs {
		at := succ.PredIndex(block)
		for _, phi := range p.phis[succ.Index] {
			content := p.get(f.At(phi).Index)
			f.At(phi).Args[at] = content
		}
	}
	for _, child := range p.children[block.Index] {
		p.rename(child)
	}
	for _, o := range slices.Backward(p.undo[mark:]) {
		p.current[o.cell] = o.was
	}
	p.undo = p.undo[:mark]
}

// renameInstr reports whether v stays in its block.
func (p *promoter) renameInstr(v Value) bool {
	in := p.f.At(v)
	for i, a := range in.Args {
		in.Args[i] = p.resolve(a)
	}
	switch in.Op {
	case opLoad:
		p.loaded[v] = p.get(in.Index)
		return false
	case opStore:
		p.set(in.Index, in.Args[0])
		in.Op, in.Variable, in.Index = OpBind, p.cells[in.Index].variable, assignment
		return in.Variable != nil
	}
	return true
}

func (p *promoter) resolve(v Value) Value {
	if p.loaded[v] != None {
		return p.loaded[v]
	}
	return v
}

func (p *promoter) set(cell int32, v Value) {
	p.undo = append(p.undo, overwritten{cell, p.current[cell]})
	p.current[cell] = v
}

func (p *promoter) get(cell int32) Value {
	if v := p.current[cell]; v != None {
		return v
	}
	if p.initial[cell] == None {
		c, entry := p.cells[cell], p.f.Blocks[0]
		v := p.emitIn(entry, Instr{Op: OpHavoc, Origin: Indeterminate, Type: c.typ, Note: "an uninitialized variable"})
		if c.variable != nil {
			p.emitIn(entry, Instr{Op: OpBind, Variable: c.variable, Args: p.operands(v)})
		}
		p.initial[cell] = v
	}
	return p.initial[cell]
}
