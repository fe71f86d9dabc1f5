package memory

import (
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// Slots behind pointers are often invalidated, and a value that is arbitrary on one path is of
// little use after paths join. So such a slot is followed only where it is available: where, on
// every path, it has been accessed or passed in and not invalidated since. Dropping the rest is
// always sound, and keeps loop heads and signatures small.

// A slotSet has a bit for each of at most 64 slots.
type slotSet uint64

const maxPointerSlots = 64

// An event is what one instruction does to the slots, in the order of the fields.
type event struct {
	v                     *ir.Value
	reads, kills, defines slotSet
}

// A state holds the slots that are available on all paths, and those that on some path still have
// the content that they had on entry.
type state struct{ available, original slotSet }

func (s state) after(e event) state {
	if e.v.Op == ir.OpLoad {
		s.available |= e.reads
	}
	return state{s.available&^e.kills | e.defines, s.original &^ (e.kills | e.defines)}
}

// usage is what following each slot gains.
type usage struct {
	read          slotSet // read where available
	readOriginal  slotSet // the same, and it may still have its first content
	stale         slotSet // read where not available
	exit          state
	unavailableAt []event // with only the reads of slots that are not available
}

func (f *Function) usageOf(slots []*Slot) usage {
	events := make([][]event, f.Reachable)
	for v := range f.Instrs {
		if e := f.eventOf(v, slots); e.reads|e.kills|e.defines != 0 {
			events[v.Block.Index] = append(events[v.Block.Index], e)
		}
	}
	out := make([]state, f.Reachable)
	for i := range out {
		out[i].available = ^slotSet(0)
	}
	for changed := true; changed; {
		changed = false
		for i, b := range f.Blocks[:f.Reachable] {
			s := entering(b, out)
			for _, e := range events[i] {
				s = s.after(e)
			}
			out[i], changed = s, changed || s != out[i]
		}
	}
	u := usage{exit: state{available: ^slotSet(0)}}
	for i, b := range f.Blocks[:f.Reachable] {
		s := entering(b, out)
		for _, e := range events[i] {
			u.read, u.readOriginal = u.read|e.reads&s.available, u.readOriginal|e.reads&s.available&s.original
			if stale := e.reads &^ s.available; stale != 0 {
				u.stale |= stale
				u.unavailableAt = append(u.unavailableAt, event{v: e.v, reads: stale})
			}
			s = s.after(e)
		}
		if b.Terminator().Op == ir.OpRet {
			u.exit = u.exit.join(s)
		}
	}
	return u
}

func (s state) join(t state) state { return state{s.available & t.available, s.original | t.original} }

func entering(b *ir.Block, out []state) state {
	s := state{available: ^slotSet(0)}
	if b.Index == 0 {
		s.original = ^slotSet(0)
	}
	for _, pred := range b.Preds {
		s = s.join(out[pred.Index])
	}
	return s
}

// matching returns the set of the slots that satisfy test.
func matching(slots []*Slot, test func(*Slot) bool) (set slotSet) {
	for i, slot := range slots {
		if test(slot) {
			set |= 1 << i
		}
	}
	return set
}

// inside returns the set of the slots that an access of a constant size at a constant offset covers.
func inside(slots []*Slot, a Access) slotSet {
	if a.Stride != 0 {
		return 0
	}
	return matching(slots, func(s *Slot) bool { return s.Root == a.Root && a.Offset <= s.Low && s.High <= a.Offset+a.Size })
}

// readBy is like inside, and adds the slots of the places that the root is a choice among.
func readBy(slots []*Slot, a Access) slotSet {
	set := inside(slots, a)
	for _, base := range a.Root.Among {
		set |= readBy(slots, a.From(base))
	}
	return set
}

func (f *Function) eventOf(v *ir.Value, slots []*Slot) event {
	e := event{v: v}
	if v.Op == ir.OpStore || v.Op == ir.OpCall || synchronizes(v) {
		w := f.Footprint(v)
		e.kills = matching(slots, func(s *Slot) bool { return w.Hits(s.Span) })
	}
	switch {
	case v.Op == ir.OpLoad:
		e.reads = readBy(slots, f.Access(v))
	case v.Op == ir.OpStore:
		// A store at a variable offset spares each slot of its own root unless it is at that slot.
		a := f.Access(v)
		e.kills &^= matching(slots, func(s *Slot) bool { return s.Root == a.Root && a.Stride != 0 })
		e.defines = inside(slots, a)
	case v.Op != ir.OpCall:
	case f.calls[v.ID].Callee != nil:
		for _, port := range f.calls[v.ID].Callee.Inputs {
			e.reads |= readBy(slots, f.Passed(v, port))
		}
		for _, port := range f.calls[v.ID].Callee.Outputs {
			e.defines |= inside(slots, f.Passed(v, port))
		}
	case f.calls[v.ID].Kind == library.Copy:
		e.reads = readBy(slots, f.Extent(v.Args[1], Length(v)))
		fallthrough
	case f.calls[v.ID].Kind == library.Fill:
		e.defines = inside(slots, f.Extent(v.Args[0], Length(v)))
	}
	if f.Defines(v) {
		e.kills |= matching(slots, func(s *Slot) bool { return s.Root.Def == v })
	}
	return e
}

// Unavailable returns the slots that v reads and that are best taken to be arbitrary there.
func (f *Function) Unavailable(v *ir.Value) []*Slot { return f.unavailable[v] }
