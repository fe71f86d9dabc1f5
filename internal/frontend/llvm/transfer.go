package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
	"github.com/pincer/pincer/internal/solver/num"
)

// copyMemory lowers memcpy and memmove.
func (l *lowerer) copyMemory(v *ir.Value) {
	l.checkRange(v, v.Args[0])
	l.checkRange(v, v.Args[1])
	to, from, length := l.Pointer(v.Args[0]), l.Pointer(v.Args[1]), memory.Length(v)
	exact := to.Stride == 0 && length >= 0 && !isVolatile(v)
	l.transfer(v, func(slot *memory.Slot) cfg.Value {
		at := slot.Low - to.Offset
		if !exact || at < 0 || slot.High > to.Offset+length {
			return cfg.None
		}
		part := l.Extent(v.Args[1], length).Part(at, slot.High-slot.Low)
		return l.read(place{part, l.strides(v.Args[1])}, l.slotType(slot))
	})
	if _, ok := l.storage.terminators[to.Root]; ok && exact {
		if n, constant := l.constantLength(from); constant && n < length {
			l.terminateIf(l.b.Bool(true), to.Root, l.number(to.Offset+n))
		}
	}
	if _, regions := l.Contents(to.Root); exact && from.Stride == 0 && from.Root.Immutable {
		for _, r := range regions {
			if to.Offset <= r.Low && r.High <= to.Offset+length {
				l.copyIntoRegion(r, l.initializer(from.Root), from.Offset+r.Low-to.Offset)
			}
		}
	}
}

func isVolatile(v *ir.Value) bool {
	args := v.CallArgs()
	return len(args) > 3 && args[3].Type.Bits == 1 && (args[3].Op != ir.OpInt || args[3].Int != 0)
}

// fillMemory lowers memset.
func (l *lowerer) fillMemory(v *ir.Value) {
	l.checkRange(v, v.Args[0])
	to, length := l.Pointer(v.Args[0]), memory.Length(v)
	pattern := l.view(l.value(v.Args[1]), cfg.Unsigned(8))
	l.transfer(v, func(slot *memory.Slot) cfg.Value {
		if to.Stride != 0 || length < 0 || slot.Low < to.Offset || slot.High > to.Offset+length || slot.Bits%8 != 0 {
			return cfg.None
		}
		return l.repeated(pattern, l.slotType(slot))
	})
	if _, ok := l.storage.terminators[to.Root]; ok {
		size := l.as(v.Args[2], false)
		last := l.exact(cfg.OpAdd, l.offset(v.Args[0]), l.exact(cfg.OpSub, size, l.number(1)))
		l.terminateIf(l.b.And(l.b.Eq(pattern, l.number(0)), l.b.Lt(l.number(0), size)), to.Root, last)
	}
	_, regions := l.Contents(to.Root)
	for _, r := range regions {
		if to.Stride == 0 && to.Offset <= r.Low && r.Bits%8 == 0 && l.Footprint(v).Hits(r.Span) {
			l.fillRegion(r, l.exact(cfg.OpAdd, l.as(v.Args[2], false), l.number(to.Offset)), pattern)
		}
	}
}

// fillRegion says that each byte of r before the offset end holds pattern.
func (l *lowerer) fillRegion(r *memory.Region, end, pattern cfg.Value) {
	room := l.exact(cfg.OpAdd, end, l.number(r.Stride-r.Low-int64(r.Bits+7)/8))
	room = l.b.Binary(cfg.OpMax, l.b.Type(room), room, l.number(0))
	x := l.repeated(pattern, l.elementType(r))
	l.setRegion(r, l.b.Exact(cfg.OpDiv, room, l.number(r.Stride)), x, x)
}

// repeated returns the integer all of whose bytes are pattern.
func (l *lowerer) repeated(pattern cfg.Value, t cfg.Type) cfg.Value {
	ones := cfg.Unsigned(int(t.Width+7) / 8 * 8)
	return l.b.Binary(cfg.OpMul, t, pattern, l.b.Const(ones, ones.Max().Quo(num.I(255))))
}

// transfer applies a call that writes a range of bytes at its first argument. The function content
// says what a slot holds afterwards, or None if that is not known.
func (l *lowerer) transfer(v *ir.Value, content func(*memory.Slot) cfg.Value) {
	to, w := l.Pointer(v.Args[0]), l.Footprint(v)
	slots, _ := l.Contents(to.Root)
	contents := make([]cfg.Value, len(slots))
	for i, slot := range slots {
		if !w.Hits(slot.Span) {
			continue
		}
		contents[i] = content(slot)
		if contents[i] == cfg.None && (to.Stride != 0 || memory.Length(v) < 0) && len(slots) <= maxGuardedWrites {
			start, t := l.offset(v.Args[0]), l.slotType(slot)
			end := l.exact(cfg.OpAdd, start, l.as(v.Args[2], false))
			missed := l.b.Or(l.b.Le(end, l.number(slot.Low)), l.b.Le(l.number(slot.High), start))
			contents[i] = l.b.Select(t, missed, l.loadSlot(slot), l.b.Havoc(t, "a write of many bytes"))
		}
	}
	terminator := l.terminator(to.Root)
	if l.clobber(w, "a write of many bytes"); terminator != cfg.None {
		l.terminateIf(l.spared(terminator, l.offset(v.Args[0]), l.as(v.Args[2], false)), to.Root, terminator)
	}
	for i, x := range contents {
		if x != cfg.None {
			l.storeSlot(slots[i], x)
		}
	}
}

// sizeOf returns a size that the arguments of the call v give.
func (l *lowerer) sizeOf(v *ir.Value, size library.Size) cfg.Value {
	n := l.number(size.Unit)
	for i, arg := range v.CallArgs() {
		if size.Factors.Has(i) {
			n = l.exact(cfg.OpMul, l.as(arg, false), n)
		}
	}
	return n
}

// fitsObject returns the condition that an object can have the given size: that its ends can be subtracted.
func (l *lowerer) fitsObject(size cfg.Value) cfg.Value { return l.b.Fits(l.offsetType(), size) }

// allocate lowers malloc and its kin.
func (l *lowerer) allocate(v *ir.Value, call *memory.Call) {
	size, t := l.sizeOf(v, call.Block.Size), cfg.Unsigned(v.Type.Bits)
	l.defineRoot(v, l.b.Select(t, l.fitsObject(size), l.b.Input(t, call.Name), l.number(0)))
	l.setBounds(v, []cfg.Value{l.number(0), size})
	if call.Block.Certain {
		l.assumeAttr(v, ir.Attr{Attrs: ir.NoUndef | ir.NonNull})
	}
	if !call.Block.Zeroed {
		return
	}
	l.terminateIf(l.b.Lt(l.number(0), size), l.Pointer(v).Root, l.exact(cfg.OpSub, size, l.number(1)))
	slots, regions := l.Contents(l.Pointer(v).Root)
	for _, slot := range slots {
		l.storeSlot(slot, l.number(0))
	}
	for _, r := range regions {
		// Every element that a run can reach is filled.
		all := cfg.Unsigned(l.program.Layout.PointerBits() - 1)
		l.setRegion(r, l.b.Const(all, all.Max()), l.number(0), l.number(0))
	}
}
