package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/pun"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// The last steps to a variable, besides fields and elements.
const (
	variableStep = "variable" // there is none: it is a whole one
	entryStep    = "entry"    // of a map or a channel
)

// fromZero is the count that promises of an index only that it is not negative.
const fromZero = -1

// A storage reads and writes variables, and tells the memory layer what Go's types promise of each access.
type storage struct {
	*frame
	puns  *pun.Set
	order code.Order
	// reads has those that each load was lowered to, for the calls that may overtake it.
	reads map[ssa.Instruction][]cfg.Value
}

// A place is where a variable lies.
type place struct {
	pointer cfg.Value
	// step is the last one to the variable, or empty if it may be any.
	step string
	// field is set if that step is in the source.
	field *ssa.FieldAddr
	// punned is set if it may be part of a variable of any type, and loose if reading it may give any value.
	punned, loose bool
}

// placeOf returns where a pointer points.
func (l *storage) placeOf(address ssa.Value) place {
	at := place{pointer: l.part(address, shape.Handle), punned: l.puns.Has(address)}
	switch v := address.(type) {
	case *ssa.FieldAddr:
		at.step, at.field = l.layout.FieldOf(v.X.Type(), v.Field).Key, v
	case *ssa.IndexAddr:
		at.step = shape.Element
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar:
		at.step = variableStep
	}
	return at
}

// elementsOf returns where the elements of a slice start.
func (l *storage) elementsOf(slice ssa.Value) place {
	return place{pointer: l.part(slice, shape.Data), step: shape.Element, punned: l.puns.Has(slice)}
}

// element returns the place that lies so many variables of type t further on.
func (l *storage) element(at place, index cfg.Value, t types.Type) place {
	at.pointer = l.b.Element(at.pointer, index, l.layout.Size(t), fromZero)
	return at
}

func (l *storage) tag(at place, kind shape.Kind) cfg.Tag {
	if at.punned || kind.Compound {
		return cfg.Tag{}
	}
	if kind.Step == "" {
		kind.Step = at.step
	}
	return l.tagOf(kind)
}

func (p *lowerer) tagOf(kind shape.Kind) cfg.Tag {
	return cfg.Tag{Type: string(kind.Class), Field: kind.Step, Sealed: p.sealed[kind.Step]}
}

func (l *storage) tags(at place, t types.Type) (tags []cfg.Tag) {
	for _, kind := range l.layout.Kinds(t) {
		tags = append(tags, l.tag(at, kind))
	}
	return tags
}

// read returns the value of type t at a place.
func (l *storage) read(at place, t types.Type) []cfg.Value {
	leaves := l.layout.Leaves(t)
	values := make([]cfg.Value, len(leaves))
	l.markCopied(at, t)
	for i, leaf := range leaves {
		if leaf.Part != shape.Snapshot {
			access := l.access(at, leaf)
			access.Volatile = at.loose
			values[i] = l.b.Read(leaf.Type, l.b.Field(at.pointer, leaf.Offset), access)
			continue
		}
		copied := place{pointer: l.allocate("a copy", leaf.Size), step: variableStep}
		if values[i] = copied.pointer; at.loose || at.punned {
			l.b.Reveal(at.pointer, l.number(leaf.Size))
			l.scramble(copied, l.number(1), t, "a load from memory")
		} else {
			l.move(copied, at, l.number(1), t)
		}
	}
	return values
}

// write puts a value at a place.
func (l *storage) write(at place, o operand) {
	for i, leaf := range l.layout.Leaves(o.typ) {
		if leaf.Part == shape.Snapshot {
			l.move(at, place{pointer: o.leaves[i]}, l.number(1), o.typ)
		} else {
			l.b.Write(l.b.Field(at.pointer, leaf.Offset), l.b.Convert(leaf.Type, o.leaves[i]), l.access(at, leaf))
		}
	}
	for _, blank := range l.layout.Blanks(o.typ) {
		l.b.Scramble(l.b.Field(at.pointer, blank.Offset), l.number(blank.Size), l.tag(at, blank.Kind()), "a store that may alias")
	}
}

// bytes returns the size of so many variables of type t, or None for a count that is None.
func (l *storage) bytes(count cfg.Value, t types.Type) cfg.Value {
	if size := l.layout.Size(t); count != cfg.None && size != 1 {
		return l.b.Exact(cfg.OpMul, count, l.number(size))
	}
	return count
}

// move copies so many variables of type t.
func (l *storage) move(to, from place, count cfg.Value, t types.Type) {
	switch l.markCopied(from, t); {
	case l.layout.Size(t) == 0:
	case from.punned:
		l.b.Reveal(from.pointer, l.bytes(count, t))
		l.scramble(to, count, t, "a load from memory")
	default:
		l.b.Copy(to.pointer, from.pointer, l.bytes(count, t), l.tags(to, t)...)
	}
}

// clear zeroes so many variables of type t.
func (l *storage) clear(at place, count cfg.Value, t types.Type) {
	if l.layout.Size(t) > 0 {
		l.b.Fill(at.pointer, l.number(0), l.bytes(count, t), l.tags(at, t)...)
	}
}

// scramble gives arbitrary values to so many variables of type t, or to all in the object if count is None.
func (l *storage) scramble(at place, count cfg.Value, t types.Type, reason string) {
	for _, tag := range l.tags(at, t) {
		l.b.Scramble(at.pointer, l.bytes(count, t), tag, reason)
	}
}

// variable returns the address of a new one.
func (l *storage) variable(alloc *ssa.Alloc) cfg.Value {
	if object := l.statics.objects[alloc]; object != nil {
		return l.b.Address(object)
	}
	object := &cfg.Object{Name: alloc.Comment, Kind: cfg.Stack, Size: l.layout.Size(shape.Pointee(alloc.Type())), Zeroed: true}
	if alloc.Heap {
		object.Kind = cfg.Heap
	}
	address := l.b.Alloc(object, l.number(object.Size))
	l.markWithin(cfg.Made, address, shape.Pointee(alloc.Type()))
	return address
}

// load lowers *x.
func (l *storage) load(instr *ssa.UnOp) []cfg.Value {
	l.dereference(instr.X)
	at := l.placeOf(instr.X)
	if l.layout.IsIndirect(instr.Type()) && !at.punned && isCopiedAtOnce(instr) {
		l.markCopied(at, instr.Type())
		return []cfg.Value{at.pointer}
	}
	at.loose = l.order.Loose[instr] || l.order.Waits[instr] && l.layout.IsIndirect(instr.Type())
	values := l.read(at, instr.Type())
	if l.order.Waits[instr] && !at.loose {
		l.reads[instr] = values
	}
	return values
}

// overtake notes that the loads to the left of a call may have waited for it.
func (l *storage) overtake(call ssa.Instruction) {
	l.markOvertaken(call)
	for _, load := range l.order.Overtaken[call] {
		for _, read := range l.reads[load] {
			l.b.Unordered(read)
		}
	}
}

// isCopiedAtOnce reports whether a load is that of a composite literal, which is only stored somewhere.
func isCopiedAtOnce(load *ssa.UnOp) bool {
	users := slices.Collect(code.Users(load))
	if len(users) != 1 {
		return false
	}
	store, ok := users[0].(*ssa.Store)
	literal, isLiteral := load.X.(*ssa.Alloc)
	return ok && store.Block() == load.Block() && isLiteral && !literal.Heap && literal.Comment == "complit"
}

func (l *storage) store(instr *ssa.Store) {
	l.dereference(instr.Addr)
	t, mark := shape.Pointee(instr.Addr.Type()), cfg.Assigned
	if code.IsZero(instr.Val) {
		mark = cfg.Made
	}
	switch {
	case l.statics.stores[instr]:
		l.release(l.operand(instr.Val))
		return
	case l.layout.IsIndirect(t) && code.IsZero(instr.Val):
		l.clear(l.placeOf(instr.Addr), l.number(1), t)
	default:
		l.write(l.placeOf(instr.Addr), operand{t, l.adapt(l.operand(instr.Val), t)})
	}
	l.markWithin(mark, l.part(instr.Addr, shape.Handle), t)
}

func (l *storage) fieldAddress(instr *ssa.FieldAddr) cfg.Value {
	l.dereference(instr.X)
	return l.b.Field(l.part(instr.X, shape.Handle), l.layout.FieldOf(instr.X.Type(), instr.Field).Offset)
}

func (l *storage) field(instr *ssa.Field) []cfg.Value {
	step, whole := l.layout.FieldOf(instr.X.Type(), instr.Field), l.leaves(instr.X)
	if l.layout.IsIndirect(instr.X.Type()) {
		return l.within(place{pointer: l.b.Field(whole[0], step.Offset), step: step.Key}, instr.Type())
	}
	var values []cfg.Value
	for i, leaf := range l.layout.Leaves(instr.X.Type()) {
		if leaf.Path[0] == step {
			values = append(values, whole[i])
		}
	}
	return values
}

// within returns the value of type t at a place in a copy, which nothing changes.
func (l *storage) within(at place, t types.Type) []cfg.Value {
	if l.layout.IsIndirect(t) {
		return []cfg.Value{at.pointer}
	}
	return l.read(at, t)
}
