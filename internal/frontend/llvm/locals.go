package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// locals holds the stack slots that are only loaded and stored whole. Each becomes a cell of the graph.
type locals struct {
	byID []*local
}

type local struct {
	typ    *ir.Type
	stores int
	stored *ir.Value // by the last of them
}

// at returns the local at an address, or nil.
func (l *locals) at(address *ir.Value) *local {
	if address.Op != ir.OpAlloca {
		return nil
	}
	return l.byID[address.ID]
}

// source returns v, or the value that it is loaded from a local as, if that is assigned only once.
func (l *locals) source(v *ir.Value) *ir.Value {
	const maxCopies = 4
	for i := 0; i < maxCopies && v.Op == ir.OpLoad; i++ {
		from := l.at(v.Args[0])
		if from == nil || from.stores != 1 {
			break
		}
		v = from.stored
	}
	return v
}

func (f *function) findLocals() {
	l := &f.locals
	l.byID = make([]*local, f.NumValues)
	isSetjmp := func(v *ir.Value) bool { return v.Op == ir.OpCall && library.ReturnsTwice(v) }
	callsSetjmp := slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return slices.ContainsFunc(b.Instrs, isSetjmp) })
	afterSetjmp := false
	for v := range f.Instrs {
		if v.Op == ir.OpAlloca && v.Block.Index == 0 && (len(v.Args) == 0 || v.Args[0].Op == ir.OpInt && v.Args[0].Int == 1) {
			l.byID[v.ID] = &local{}
		}
		afterSetjmp = afterSetjmp || callsSetjmp && (v.Block.Index > 0 || isSetjmp(v))
		l.noteUses(v, afterSetjmp)
	}
}

// noteUses rules out the slots that v uses in any other way than by a plain access. A store after
// setjmp also rules a slot out, since its value can flow back along an edge that the graph lacks.
func (l *locals) noteUses(v *ir.Value, afterSetjmp bool) {
	for i, arg := range v.Args {
		slot := l.at(arg)
		if slot == nil || v.Op == ir.OpDeclare || v.Op == ir.OpBind {
			continue
		}
		var t *ir.Type
		if v.Op == ir.OpLoad {
			t = v.Type
		} else if v.Op == ir.OpStore && i == 1 && !afterSetjmp {
			t, slot.stored = v.Args[0].Type, v.Args[0]
			slot.stores++
		}
		if t == nil || v.Flags&^ir.Defined != 0 || slot.typ != nil && (slot.typ.Kind != t.Kind || slot.typ.Bits != t.Bits) ||
			t.Kind != ir.Int && t.Kind != ir.Pointer && t.Kind != ir.Float || t.StoreSize() > arg.Elem.Size {
			l.byID[arg.ID] = nil
		}
		slot.typ = t
	}
}

// isCarried reports whether the local, which may be nil, holds an integer or a pointer.
func (l *local) isCarried() bool { return l != nil && l.typ != nil && l.typ.Kind != ir.Float }
