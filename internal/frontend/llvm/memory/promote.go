package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg/dominance"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A promoter turns stack slots that are only loaded and stored whole into values. Pointers kept in
// such slots then show where they come from.
type promoter struct {
	f        *ir.Func
	locals   []*local    // by the ID of the alloca
	replaced []*ir.Value // by the ID of a load
	phis     [][]placedPhi
	children [][]*ir.Block
	undo     []assignment
}

type local struct {
	dominance.Variable
	alloca  *ir.Value
	typ     *ir.Type
	current *ir.Value
}

type placedPhi struct {
	*ir.Value
	local *local
}

type assignment struct {
	local *local
	was   *ir.Value
}

func promote(f *ir.Func) {
	p := &promoter{f: f, locals: make([]*local, f.NumValues)}
	locals := p.findLocals()
	if len(locals) == 0 {
		return
	}
	p.replaced = make([]*ir.Value, f.NumValues)
	p.phis, p.children = make([][]placedPhi, f.Reachable), make([][]*ir.Block, f.Reachable)
	for _, b := range f.Blocks[1:f.Reachable] {
		parent := f.Dominators.Idom(b.Index)
		p.children[parent] = append(p.children[parent], b)
	}
	p.placePhis(locals)
	p.rename(f.Blocks[0])
	replaceUses(f, p.replaced)
	p.insertLivePhis()
}

func (p *promoter) localAt(address *ir.Value) *local {
	if address.IsConstant() || int(address.ID) >= len(p.locals) {
		return nil
	}
	return p.locals[address.ID]
}

func (p *promoter) findLocals() (locals []*local) {
	afterSetjmp := false
	for _, b := range p.f.Blocks[:p.f.Reachable] {
		afterSetjmp = afterSetjmp || b.Index == 1 && p.callsSetjmp()
		for _, v := range b.Instrs {
			if v.Op == ir.OpAlloca && b.Index == 0 && (len(v.Args) == 0 || v.Args[0].Op == ir.OpInt && v.Args[0].Int == 1) {
				p.locals[v.ID] = &local{alloca: v, current: v}
				locals = append(locals, p.locals[v.ID])
			}
			afterSetjmp = afterSetjmp || v.Op == ir.OpCall && library.ReturnsTwice(v)
			p.noteUses(v, afterSetjmp)
		}
	}
	return slices.DeleteFunc(locals, func(l *local) bool {
		if l.typ == nil {
			p.locals[l.alloca.ID] = nil
		}
		return p.locals[l.alloca.ID] == nil
	})
}

func (p *promoter) callsSetjmp() bool {
	return slices.ContainsFunc(p.f.Blocks, func(b *ir.Block) bool {
		return slices.ContainsFunc(b.Instrs, func(v *ir.Value) bool { return v.Op == ir.OpCall && library.ReturnsTwice(v) })
	})
}

// noteUses rules out the slots that v uses in any other way than by a plain access. A store after
// setjmp also rules a slot out, since its value can flow back along an edge that the graph lacks.
func (p *promoter) noteUses(v *ir.Value, afterSetjmp bool) {
	for i, arg := range v.Args {
		l := p.localAt(arg)
		if l == nil || v.Op == ir.OpDeclare || v.Op == ir.OpBind {
			continue
		}
		var t *ir.Type
		if v.Op == ir.OpLoad {
			t = v.Type
			l.Read(v.Block.Index)
		} else if v.Op == ir.OpStore && i == 1 && !afterSetjmp {
			t = v.Args[0].Type
			l.Write(v.Block.Index)
		}
		if t == nil || v.Flags != v.Flags&ir.Defined || l.typ != nil && l.typ != t ||
			t.Kind != ir.Int && t.Kind != ir.Pointer && t.Kind != ir.Float || t.StoreSize() > arg.Elem.Size {
			p.locals[arg.ID] = nil
		}
		l.typ = t
	}
}

func (p *promoter) placePhis(locals []*local) {
	placer := dominance.NewPlacer(p.f.Dominators)
	for _, l := range locals {
		if l.alloca.Op, l.alloca.Type, l.alloca.Args = ir.OpLocal, l.typ, nil; l.typ.Kind == ir.Float {
			continue
		}
		for _, at := range placer.Phis(&l.Variable) {
			join := p.f.Blocks[at]
			phi := &ir.Value{Op: ir.OpPhi, Type: l.typ, Block: join, Line: join.Instrs[0].Line, ID: unplaced}
			p.phis[at] = append(p.phis[at], placedPhi{phi, l})
		}
	}
}

// unplaced is the ID of a phi that is not known to be needed.
const unplaced = 1<<31 - 1

func (p *promoter) set(l *local, v *ir.Value) {
	p.undo = append(p.undo, assignment{l, l.current})
	l.current = v
}

func (p *promoter) rename(b *ir.Block) {
	mark := len(p.undo)
	for _, phi := range p.phis[b.Index] {
		p.set(phi.local, phi.Value)
	}
	for _, v := range b.Instrs {
		if v.Op != ir.OpLoad && v.Op != ir.OpStore {
			continue
		}
		switch l := p.localAt(v.Args[len(v.Args)-1]); {
		case l == nil:
		case v.Op == ir.OpLoad:
			v.Op, p.replaced[v.ID] = ir.OpRead, l.current
		default:
			// Floats are arbitrary anyway, so they keep their first value and need no phis.
			if v.Op = ir.OpAssign; l.typ.Kind != ir.Float {
				p.set(l, replacement(v.Args[0], p.replaced))
			}
		}
	}
	for _, succ := range b.Succs() {
		for _, phi := range p.phis[succ.Index] {
			if n := len(phi.Blocks); n == 0 || phi.Blocks[n-1] != b {
				phi.Args, phi.Blocks = append(phi.Args, phi.local.current), append(phi.Blocks, b)
			}
		}
	}
	for _, child := range p.children[b.Index] {
		p.rename(child)
	}
	for _, a := range slices.Backward(p.undo[mark:]) {
		a.local.current = a.was
	}
	p.undo = p.undo[:mark]
}

func replacement(v *ir.Value, replaced []*ir.Value) *ir.Value {
	if !v.IsConstant() && int(v.ID) < len(replaced) && replaced[v.ID] != nil {
		return replaced[v.ID]
	}
	return v
}

func replaceUses(f *ir.Func, replaced []*ir.Value) {
	for _, b := range f.Blocks[:f.Reachable] {
		for _, v := range b.Instrs {
			for i, arg := range v.Args {
				if v.Args[i] = replacement(arg, replaced); v.Args[i] != arg && v.Op == ir.OpGEP && i == 0 ||
					v.Args[i] != arg && (v.Op == ir.OpLoad || v.Op == ir.OpStore) && i == len(v.Args)-1 {
					v.Flags |= ir.Indirect
				}
			}
		}
	}
}

// insertLivePhis adds the phis that are used, each followed by the assignment that it stands for.
func (p *promoter) insertLivePhis() {
	var need func(v *ir.Value)
	need = func(v *ir.Value) {
		for _, arg := range v.Args {
			if arg.ID == unplaced {
				arg.ID = int32(p.f.NumValues)
				p.f.NumValues++
				need(arg)
			}
		}
	}
	blocks := p.f.Blocks[:p.f.Reachable]
	for _, b := range blocks {
		for _, v := range b.Instrs {
			need(v)
		}
	}
	for _, b := range blocks {
		var phis, assigns []*ir.Value
		for _, phi := range p.phis[b.Index] {
			if phi.ID != unplaced {
				phis = append(phis, phi.Value)
				assigns = append(assigns, &ir.Value{
					Op: ir.OpAssign, ID: int32(p.f.NumValues), Type: phi.Type, Block: b, Line: phi.Line,
					Args: []*ir.Value{phi.Value, phi.local.alloca},
				})
				p.f.NumValues++
			}
		}
		if len(phis) > 0 {
			own := slices.IndexFunc(b.Instrs, func(v *ir.Value) bool { return v.Op != ir.OpPhi })
			b.Instrs = slices.Concat(phis, b.Instrs[:own], assigns, b.Instrs[own:])
		}
	}
}
