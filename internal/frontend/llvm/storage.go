package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
	"github.com/pincer/pincer/internal/solver/num"
)

// maxGuardedWrites is the number of slots beyond which a write at a variable offset forgets those
// that it may reach, instead of asking of each whether it does.
const maxGuardedWrites = 2 * memory.MaxElements

// storage holds the cells that stand for the followed part of memory.
type storage struct {
	slots       []cfg.Cell
	regions     []region
	terminators map[*memory.Root]cfg.Cell
	// A slot whose entry equals epoch was forgotten earlier in this block, and not touched since.
	forgotten []int32
	epoch     int32
}

// A place is an access together with the run-time part of its offset.
type place struct {
	memory.Access
	strides cfg.Value
}

func (l *lowerer) declareStorage() {
	s := &l.storage
	s.forgotten, s.epoch = make([]int32, len(l.Slots)), 1
	for i, slot := range l.Slots {
		var variable *cfg.Variable
		if named := l.names.slots[i]; named.Name != "" {
			variable = &cfg.Variable{Name: named.Name, Type: l.slotType(slot), Hidden: named.Hidden}
		}
		s.slots = append(s.slots, l.b.NewCell(l.slotType(slot), variable))
	}
	for _, r := range l.Regions {
		s.regions = append(s.regions, l.newRegion(r))
	}
	l.declareTerminators()
}

// initializeStorage gives the slots of globals and parameters their contents on entry.
func (l *lowerer) initializeStorage(inputs []cfg.Value) {
	for _, slot := range l.Slots {
		if slot.Root.Kind != memory.Global {
			continue
		}
		t := l.slotType(slot)
		if n, ok := l.program.constantAt(l.initializer(slot.Root), slot.Low, t); ok {
			l.storeSlot(slot, l.b.Const(t, n))
		} else if l.StartsRuns() {
			l.forgetSlot(slot, "a global variable")
		}
	}
	for _, r := range l.Regions {
		if l.forgetRegion(r); r.Root.Kind == memory.Global {
			l.copyIntoRegion(r, l.initializer(r.Root), r.Low)
		}
	}
	for i, slot := range l.Inputs {
		l.storeSlot(slot, inputs[i])
	}
	if l.StartsRuns() && l.program.Constructors {
		l.clobber(l.program.Startup(), "a global constructor")
	}
}

// initializer returns the constant that a global holds when the function starts, or nil.
func (l *lowerer) initializer(r *memory.Root) *ir.Value {
	if r.Kind != memory.Global || r.Global.Foreign {
		return nil
	}
	if l.StartsRuns() || r.Immutable && r.Global.Linkage != ir.Interposable {
		return r.Global.Init
	}
	return nil
}

func (l *lowerer) loadSlot(slot *memory.Slot) cfg.Value {
	l.storage.forgotten[slot.Index] = 0
	return l.b.Load(l.storage.slots[slot.Index])
}

func (l *lowerer) storeSlot(slot *memory.Slot, x cfg.Value) {
	l.storage.forgotten[slot.Index] = 0
	l.b.Store(l.storage.slots[slot.Index], x)
}

func (l *lowerer) forgetSlot(slot *memory.Slot, reason string) {
	if s := &l.storage; s.forgotten[slot.Index] != s.epoch {
		s.forgotten[slot.Index] = s.epoch
		l.b.Clobber(s.slots[slot.Index], reason)
	}
}

// forget makes all that is followed of a root arbitrary.
func (l *lowerer) forget(r *memory.Root, reason string) {
	slots, regions := l.Contents(r)
	for _, slot := range slots {
		l.forgetSlot(slot, reason)
	}
	for _, region := range regions {
		l.forgetRegion(region)
	}
	l.forgetTerminator(r)
}

// uninitialize gives a new object its first contents.
func (l *lowerer) uninitialize(r *memory.Root) {
	l.forget(r, "uninitialized memory")
	slots, _ := l.Contents(r)
	for _, slot := range slots {
		l.storeSlot(slot, l.b.Indeterminate(l.slotType(slot), "uninitialized memory"))
	}
}

// revive starts a new life of the variables in a footprint.
func (l *lowerer) revive(w memory.Footprint) {
	l.clobber(w, "uninitialized memory")
	for _, r := range l.Affected(w) {
		slots, _ := l.Contents(r)
		for _, slot := range slots {
			if w.Hits(slot.Span) {
				l.storeSlot(slot, l.b.Indeterminate(l.slotType(slot), "uninitialized memory"))
			}
		}
	}
}

// clobber forgets what the footprint may hit.
func (l *lowerer) clobber(w memory.Footprint, reason string) { l.clobberExcept(w, nil, reason) }

func (l *lowerer) clobberExcept(w memory.Footprint, spared *memory.Root, reason string) {
	for _, r := range l.Affected(w) {
		if r == spared {
			continue
		}
		slots, regions := l.Contents(r)
		for _, slot := range slots {
			if w.Hits(slot.Span) {
				l.forgetSlot(slot, reason)
			}
		}
		for _, region := range regions {
			if w.Hits(region.Span) {
				l.forgetRegion(region)
			}
		}
		if _, ok := l.storage.terminators[r]; ok && w.Hits(r.Whole()) {
			l.forgetTerminator(r)
		}
	}
}

func (l *lowerer) load(v *ir.Value) {
	a, address := l.Access(v), v.Args[0]
	l.checkAccess(v, address, a)
	if v.Flags&(ir.Volatile|ir.Atomic) != 0 {
		l.clobber(l.Footprint(v), "another thread")
		l.arbitrary(v, "a volatile or atomic load")
		return
	}
	var values []cfg.Value
	for _, leaf := range v.Type.Leaves() {
		t := leafType(leaf.Type, l.signs.signed(v, true))
		if leaf.Type.Kind == ir.Int {
			values = append(values, l.confine(l.read(place{a.Leaf(leaf), l.strides(address)}, t), a.Leaf(leaf), leaf.Type.Bits))
		} else if v.Type.Kind != ir.Pointer {
			values = append(values, l.b.Havoc(t, "an address"))
		} else if slot := l.addressSlot(a, v.Type); slot != nil {
			values = append(values, l.view(l.loadSlot(slot), t))
		}
	}
	l.define(v, values)
	if v.Type.Kind == ir.Int && v.Type.Bits == 8 {
		l.readTerminator(place{a, l.strides(address)}, values[0])
	}
	l.restrictClasses(v, place{a, l.strides(address)})
	if v.Flags&ir.Defined != 0 {
		l.assumeAttr(v, l.rangeNote(v))
	}
}

// addressSlot returns the slot, if there is one, that an access of a pointer of type t covers exactly.
func (l *lowerer) addressSlot(a memory.Access, t *ir.Type) *memory.Slot {
	if t.Kind != ir.Pointer || a.Stride != 0 {
		return nil
	}
	return l.Slot(a.Root, a.Offset, t.Bits)
}

// rangeNote returns the !range of a load as an attribute, if it is one interval.
func (l *lowerer) rangeNote(v *ir.Value) ir.Attr {
	var ends []int64
	for _, item := range l.Global.Module.Node(v.Note).Items() {
		n, ok := item.Int()
		if ends = append(ends, n); !ok {
			return ir.Attr{}
		}
	}
	if len(ends) != 2 {
		return ir.Attr{}
	}
	return ir.Attr{Attrs: ir.NoUndef | ir.Ranged, Low: ends[0], High: ends[1]}
}

// read returns the integer at a place, in either reading; t is the one preferred.
func (l *lowerer) read(at place, t cfg.Type) cfg.Value {
	if at.Root.Immutable {
		return l.readConstant(at, t)
	}
	first, count := at.Places()
	x := cfg.None
	if count > 0 && count <= memory.MaxElements {
		x = l.readSlots(at, first, count, int(t.Width))
	}
	if r := l.Region(at.Root, first, at.Stride, int(t.Width)); r != nil && at.Span.High <= r.High {
		return l.readRegion(r, at, x)
	}
	switch {
	case x != cfg.None:
		return x
	case at.Root.Among != nil:
		return l.readChoice(at, t)
	}
	return l.b.Havoc(t, "a load from memory")
}

// readSlots selects among the slots that the access may be at, or returns None if one is missing.
func (l *lowerer) readSlots(at place, first, count int64, bits int) cfg.Value {
	x := cfg.None
	for offset := first + (count-1)*at.Stride; count > 0; offset, count = offset-at.Stride, count-1 {
		slot := l.Slot(at.Root, offset, bits)
		switch {
		case slot == nil:
			return cfg.None
		case x == cfg.None:
			x = l.loadSlot(slot)
		default:
			x = l.b.Select(l.slotType(slot), l.isAt(at, offset), l.loadSlot(slot), x)
		}
	}
	return x
}

// isAt returns the condition that a place is at the given offset, which its stride allows.
func (l *lowerer) isAt(at place, offset int64) cfg.Value {
	return l.b.Eq(at.strides, l.number((offset-at.Offset)/at.Stride))
}

func (l *lowerer) store(v *ir.Value) {
	a, value, address := l.Access(v), v.Args[0], v.Args[1]
	l.checkAccess(v, address, a)
	at := place{a, l.strides(address)}
	if v.Flags&ir.Atomic != 0 {
		l.clobber(l.Footprint(v), "another thread")
		return
	}
	l.clobberExcept(l.Writing(a.Span), a.Root, "a store that may alias")
	if value.Type.Kind == ir.Int {
		l.write(at, value.Type.Bits, l.value(value))
		return
	}
	l.write(at, 0, cfg.None)
	if slot := l.addressSlot(a, value.Type); slot != nil {
		l.storeSlot(slot, l.address(value))
	} else if slots, regions := l.Contents(a.Root); value.Type.Kind != ir.Pointer && len(slots)+len(regions) > 0 {
		for i, x := range l.leaves(value, true) {
			leaf := value.Type.Leaves()[i]
			l.write(place{a.Leaf(leaf), at.strides}, leaf.Type.Bits, x)
		}
	}
}

// write updates what is followed of the place's own root for a store of x, an integer of the given
// width, or of something unknown if x is None.
func (l *lowerer) write(at place, bits int, x cfg.Value) {
	slots, regions := l.Contents(at.Root)
	var hit []*memory.Slot
	for _, slot := range slots {
		if at.Meets(slot.Span) {
			hit = append(hit, slot)
		}
	}
	for _, slot := range hit {
		t := l.slotType(slot)
		switch {
		case at.Stride == 0 && x != cfg.None:
			l.overwrite(slot, at.Access, bits, x)
		case at.Stride == 0 || at.Size < 0 || len(hit) > maxGuardedWrites:
			l.forgetSlot(slot, "a store of another type")
		case slot.Bits == bits && at.Size <= at.Stride && (slot.Low-at.Offset)%at.Stride == 0:
			l.storeSlot(slot, l.b.Select(t, l.isAt(at, slot.Low), x, l.loadSlot(slot)))
		default:
			touched := l.within(l.scaled(at.strides, at.Stride, at.Offset), slot.Low-at.Size+1, slot.High-1)
			l.storeSlot(slot, l.b.Select(t, touched, l.b.Havoc(t, "a store of another type"), l.loadSlot(slot)))
		}
	}
	for _, r := range regions {
		l.writeRegion(r, at, bits, x)
	}
	l.writeTerminator(at, bits, x)
}

// overwrite updates a slot for a store of x at a constant offset that overlaps it.
func (l *lowerer) overwrite(slot *memory.Slot, a memory.Access, bits int, x cfg.Value) {
	b, t, end := l.b, l.slotType(slot), a.Offset+a.Size
	// distance is how many bits of the outer integer lie below the inner one.
	distance := max(slot.Low-a.Offset, a.Offset-slot.Low) * 8
	if l.program.Layout.BigEndian {
		distance = max(slot.High-end, end-slot.High) * 8
	}
	switch {
	case slot.Low == a.Offset && slot.Bits == bits:
		l.storeSlot(slot, x)
	case bits%8 != 0 || slot.Bits%8 != 0:
		l.forgetSlot(slot, "a store of another type")
	case a.Offset <= slot.Low && slot.High <= end:
		l.storeSlot(slot, b.Binary(cfg.OpShr, t, x, l.number(distance)))
	case slot.Low <= a.Offset && end <= slot.High:
		part, old := cfg.Unsigned(bits), l.loadSlot(slot)
		change := b.Exact(cfg.OpSub, l.view(x, part), b.Binary(cfg.OpShr, part, old, l.number(distance)))
		scale := b.Const(cfg.Unsigned(int(distance)+1), num.Pow2(int(distance)))
		l.storeSlot(slot, b.Binary(cfg.OpAdd, t, old, b.Exact(cfg.OpMul, change, scale)))
	default:
		l.forgetSlot(slot, "a store of another type")
	}
}
