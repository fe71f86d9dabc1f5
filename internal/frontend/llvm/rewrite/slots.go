package rewrite

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/tuning"
)

// A slot is a stack variable with all its accesses, unless its address is used in some other way.
type slot struct {
	alloca   *ir.Value
	taken    bool
	named    bool
	accesses []access
	// parts are what it is split into.
	parts []part
}

// An access is a load, a store, or one side of a copy, which has no type.
type access struct {
	by         *ir.Value
	start, end int64
	typ        *ir.Type
	writes     bool
}

// A part has a type if all its loads and stores are of that, and of all of it.
type part struct {
	start, end int64
	typ        *ir.Type
	alloca     *ir.Value
}

type slots map[*ir.Value]*slot

func isSlot(v *ir.Value) bool {
	return v.Op == ir.OpAlloca && v.Block.Index == 0 && len(v.Args) == 0 && v.Elem.Size >= 0
}

// copySize returns the number of bytes that v copies, if it is a plain memcpy of a constant size, or else 0.
func copySize(v *ir.Value) int64 {
	callee := v.Called()
	if callee == nil || !strings.HasPrefix(callee.Global.Name, "llvm.memcpy") || len(v.Blocks) > 0 {
		return 0
	}
	if args := v.CallArgs(); len(args) >= 3 && isNumber(args[2]) && (len(args) == 3 || isNumber(args[3]) && args[3].Int == 0) {
		return max(0, args[2].Int)
	}
	return 0
}

func findSlots(f *ir.Func, whole func(record *ir.Value) bool) slots {
	all := slots{}
	for v := range f.Instrs {
		if isSlot(v) {
			all[v] = &slot{alloca: v}
		}
	}
	for v := range f.Instrs {
		for i, arg := range v.Args {
			if base, offset := arg.Place(); all[base] != nil {
				all[base].use(v, i, offset, whole)
			}
		}
	}
	return all
}

// use notes that operand i of v points to an offset in s.
func (s *slot) use(v *ir.Value, i int, offset int64, whole func(record *ir.Value) bool) {
	a := access{by: v, start: offset}
	switch base, _ := v.Place(); {
	case base == s.alloca:
		return
	case v.Op == ir.OpDeclare && v.Args[i] == s.alloca && !whole(v):
		s.named = true
		return
	case v.Op == ir.OpLoad || v.Op == ir.OpStore && i == 1:
		_, a.typ = v.Address()
		a.end, a.writes = offset+a.typ.StoreSize(), v.Op == ir.OpStore
	case i < 2 && copySize(v) > 0 && v.Args[0].Origin() != v.Args[1].Origin():
		a.end, a.writes = offset+copySize(v), i == 0
	}
	if a.start < 0 || a.end <= a.start || a.end > s.alloca.Elem.Size || !isOrdinary(v) {
		s.taken = true
	}
	s.accesses = append(s.accesses, a)
}

// improveSlots takes one step with the slots whose address is not taken, and reports whether there was one to take.
func (e *Editor) improveSlots(f *ir.Func, whole func(record *ir.Value) bool) (changed bool) {
	all := findSlots(f, whole)
	same, dead := make([]*ir.Value, f.NumValues), map[*ir.Value]bool{}
	for _, s := range all {
		if !s.taken {
			changed = s.forward(same, dead) || changed
		}
	}
	if changed {
		e.replace(f, same)
		e.Expand(f, func(_ *Code, v *ir.Value) bool { return dead[v] })
		all = findSlots(f, whole)
	}
	for alloca, s := range all {
		if s.taken || !s.partition() {
			delete(all, alloca)
		}
	}
	if len(all) > 0 {
		e.Expand(f, all.split)
	}
	return changed || len(all) > 0
}

// forward gives the loads of a slot with one store its value, and finds the writes that nothing reads. It reports whether it has found any.
func (s *slot) forward(same []*ir.Value, dead map[*ir.Value]bool) (changed bool) {
	writes := slices.DeleteFunc(slices.Clone(s.accesses), func(a access) bool { return !a.writes })
	read := false
	for _, a := range s.accesses {
		switch {
		case a.writes:
		case len(writes) == 1 && a.typ != nil && writes[0].typ != nil && alike(a.typ, writes[0].typ) && a.start == writes[0].start && precedes(writes[0].by, a.by):
			same[a.by.ID], changed = writes[0].by.Args[0], true
		default:
			read = true
		}
	}
	for _, a := range writes {
		if !read && !s.named && (a.typ != nil || a.by.Role.Has(ir.Unchecked)) {
			dead[a.by], changed = true, true
		}
	}
	return changed
}

func precedes(v, w *ir.Value) bool {
	if v.Block == w.Block {
		return v.ID < w.ID
	}
	return v.Block.Dominates(w.Block)
}

// partition cuts s wherever an access starts or ends and no load or store goes across. It reports whether that gains anything.
func (s *slot) partition() bool {
	cuts := []int64{0, s.alloca.Elem.Size}
	for _, a := range s.accesses {
		cuts = append(cuts, a.start, a.end)
	}
	cuts = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(cuts))), func(at int64) bool {
		return slices.ContainsFunc(s.accesses, func(a access) bool { return a.typ != nil && a.start < at && at < a.end })
	})
	if len(cuts) < 2 || len(cuts) > tuning.SlotParts {
		return false
	}
	for i, end := range cuts[1:] {
		p := part{start: cuts[i], end: end}
		p.typ = s.typeOf(p)
		s.parts = append(s.parts, p)
	}
	return len(s.parts) > 1 || s.parts[0].typ != nil && slices.ContainsFunc(s.accesses, func(a access) bool { return a.typ == nil })
}

func (s *slot) typeOf(p part) (t *ir.Type) {
	for _, a := range s.accesses {
		if a.typ == nil || a.end <= p.start || a.start >= p.end {
			continue
		}
		isScalar := a.typ.Kind == ir.Pointer || a.typ.Kind == ir.Float || a.typ.Kind == ir.Int && a.typ.Bits%8 == 0
		if !isScalar || a.start != p.start || a.end != p.end || t != nil && !alike(t, a.typ) {
			return nil
		}
		t = a.typ
	}
	return t
}

// split makes v use the parts of the slots. The arithmetic on their addresses is left to be swept.
func (all slots) split(c *Code, v *ir.Value) (remove bool) {
	switch address, _ := v.Address(); {
	case all[v] != nil:
		for i, p := range all[v].parts {
			all[v].parts[i].alloca = c.Slot(p.end - p.start)
		}
	case address != nil:
		if to, _ := all.at(c, address, 0); to != nil {
			v.Args[len(v.Args)-1] = to
			c.Keep()
		}
	case v.Op == ir.OpDeclare && len(v.Args) > 0 && all[v.Args[0]] != nil:
		start := int64(0)
		if len(v.Args) > 1 {
			start = v.Args[1].Int
		}
		for _, p := range all[v.Args[0]].parts {
			record := c.Emit(ir.OpDeclare, v.Type, p.alloca, Number(c.Word, start+p.start))
			record.Note, record.Int = v.Note, v.Int
		}
	case copySize(v) > 0:
		all.splitCopy(c, v)
	}
	return false
}

// at returns the address some bytes after p if that is in a slot that is split, with the rest of its part, or else nil.
func (all slots) at(c *Code, p *ir.Value, bytes int64) (*ir.Value, part) {
	base, offset := p.Place()
	s := all[base]
	if s == nil {
		return nil, part{}
	}
	offset += bytes
	rest := s.parts[slices.IndexFunc(s.parts, func(p part) bool { return offset < p.end })]
	address := c.Offset(rest.alloca, offset-rest.start)
	rest.start = offset
	return address, rest
}

func (all slots) splitCopy(c *Code, v *ir.Value) {
	if all[v.Args[0].Origin()] == nil && all[v.Args[1].Origin()] == nil {
		return
	}
	for done, size := int64(0), copySize(v); done < size; {
		var sides [2]*ir.Value
		var parts [2]part
		n := size - done
		for i := range sides {
			if sides[i], parts[i] = all.at(c, v.Args[i], done); sides[i] == nil {
				sides[i] = c.Offset(v.Args[i], done)
			} else {
				n = min(n, parts[i].end-parts[i].start)
			}
		}
		if i := slices.IndexFunc(parts[:], func(p part) bool { return p.typ != nil && p.typ.StoreSize() == n }); i >= 0 {
			c.Store(c.Load(parts[i].typ, sides[1]), sides[0])
		} else {
			c.Copy(sides[0], sides[1], n)
		}
		done += n
	}
}
