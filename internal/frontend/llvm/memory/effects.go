package memory

import (
	"iter"
	"math/big"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// effects is what a call of a function may do to its caller's memory.
type effects struct {
	// reach is that of the runs that return, and thrownReach that of all. Code that reports an error
	// and gives up is common, and would otherwise make its callers forget everything.
	reach, thrownReach library.Reach
	globals            big.Int // the set of those written
	params             []paramEffect
	unwinds            bool
}

type paramEffect struct {
	low, high int64 // the bytes written, counted from the argument
	captured  bool
	observed  bool
}

// A scanner finds which roots escape from a function, and what the function writes.
type scanner struct {
	*Function
	used    []bool    // by value: it is more than compared
	returns []bool    // by block
	block   *ir.Block // the one being scanned
	changed bool
}

// scan adds to the function's effects and reports whether they grew.
func (f *Function) scan() bool {
	s := &scanner{Function: f, used: make([]bool, f.NumValues), returns: f.returning()}
	for v := range f.Instrs {
		for _, arg := range v.Args {
			if !arg.IsConstant() && v.Op != ir.OpBind && v.Op != ir.OpAssign && v.Op != ir.OpICmp {
				s.used[arg.ID] = true
			}
		}
	}
	for v := range f.Instrs {
		s.block = v.Block
		s.instruction(v)
	}
	for i, v := range f.Params {
		if r, e := f.roots[v.ID], &f.effects.params[i]; r != nil {
			s.set(&e.captured, r.Escaped && !v.Attrs.Args[0].Has(ir.ByValue))
			s.set(&e.observed, r.observed)
		}
	}
	f.scanned = true
	return s.changed
}

func (s *scanner) set(flag *bool, to bool) {
	if to && !*flag {
		*flag, s.changed = true, true
	}
}

func (s *scanner) instruction(v *ir.Value) {
	if s.IsDifference(v) {
		return
	}
	switch v.Op {
	case ir.OpDeclare, ir.OpBind, ir.OpAssign, ir.OpRead:
		return
	case ir.OpCall:
		s.call(v)
		return
	case ir.OpStore:
		s.store(v)
		s.notePlainAccess(v)
	case ir.OpLoad:
		s.notePlainAccess(v)
		if r := s.Pointer(v.Args[0]).Root; r.Kind == Global {
			r.loaded = true
			s.interests.SetBit(&s.interests, r.index, 1)
		}
	case ir.OpUnknown, ir.OpUnwind:
		s.set(&s.effects.unwinds, v.Flags&ir.Atomic == 0)
	case ir.OpGEP:
		if v.Type.Kind == ir.Pointer && v.Elem.Kind == ir.Struct {
			s.Pointer(v).Root.structured = true
		}
	}
	if synchronizes(v) {
		s.extend(library.Callback)
	}
	for i, arg := range v.Args {
		switch {
		case arg.Type.Kind != ir.Pointer:
			s.escape(arg)
		case v.Op == ir.OpPhi && v.Blocks[i].Index >= s.Reachable:
		case v.Op == ir.OpICmp:
			if s.Pointer(v.Args[0]).Root != s.Pointer(v.Args[1]).Root || s.Pointer(arg).Wraps {
				s.Pointer(arg).Root.observed = true
			}
		case !s.follows(v, i), arg.IsConstant() && s.Pointer(arg).Root.Kind == Opaque:
			s.escape(arg)
			s.Pointer(arg).Root.observed = s.Pointer(arg).Root.observed || v.Op != ir.OpStore
		}
	}
}

// notePlainAccess notes a load or store that may be one of errno, whatever other paths do with its root.
func (s *scanner) notePlainAccess(v *ir.Value) {
	address := v.Args[len(v.Args)-1]
	for address.Op == ir.OpBitCast || address.Op == ir.OpGEP && address.Elem.Kind != ir.Struct {
		address = address.Args[0]
	}
	if a := s.Access(v); address.Op != ir.OpGEP && a.Span.Low < 4 && a.Size > 1 && a.Size <= 4 {
		a.Root.plain = true
	}
}

// follows reports whether v uses its pointer operand i in a way that keeps it in sight.
func (s *scanner) follows(v *ir.Value, i int) bool {
	switch v.Op {
	case ir.OpLoad, ir.OpPtrToInt:
		return true
	case ir.OpRet: // this function has no more to do with a new object, and callers follow a derived pointer
		return s.Pointer(v.Args[i]).Root.Kind == Heap || s.Derived != nil
	case ir.OpStore:
		return i == 1
	case ir.OpGEP, ir.OpBitCast, ir.OpPhi, ir.OpSelect:
		return v.Type.Kind == ir.Pointer && !s.Defines(v)
	}
	return false
}

// synchronizes reports whether v, which is not a call, may let the writes of any code be seen.
func synchronizes(v *ir.Value) bool { return v.Op == ir.OpUnknown || v.Flags&ir.Atomic != 0 }

// IsDifference reports whether v subtracts two pointers with one root, which reveals neither.
func (f *Function) IsDifference(v *ir.Value) bool {
	if v.Op != ir.OpSub || v.Type.Kind != ir.Int || v.Args[0].Op != ir.OpPtrToInt || v.Args[1].Op != ir.OpPtrToInt {
		return false
	}
	p, q := v.Args[0].Args[0], v.Args[1].Args[0]
	return v.Type.Bits <= p.Type.Bits && f.Pointer(p).Root == f.Pointer(q).Root
}

// escape notes that v, and so any address that it holds, goes out of sight.
func (s *scanner) escape(v *ir.Value) {
	converted := v.Op == ir.OpPtrToInt && v.Type.Kind == ir.Int
	if converted {
		v = v.Args[0]
	}
	switch {
	case v.IsConstant():
		s.program.exposeConstant(v)
	case v.Block != nil && v.Block.Index >= s.Reachable:
	case v.Type.Kind == ir.Pointer:
		r := s.Pointer(v).Root
		r.Escaped, r.observed, r.converted = true, r.observed || converted, r.converted || converted
		if r.Kind == Global {
			s.program.expose(r.Global)
		}
	}
}

// extend notes the reach of the instruction being scanned.
func (s *scanner) extend(reach library.Reach) { s.extendTo(s.block, reach) }

// extendTo notes a reach after which the run goes on in next, or leaves the function if that is nil.
func (s *scanner) extendTo(next *ir.Block, reach library.Reach) {
	if reach > s.effects.thrownReach {
		s.effects.thrownReach, s.changed = reach, true
	}
	if reach > s.effects.reach && next != nil && s.returns[next.Index] {
		s.effects.reach, s.changed = reach, true
	}
}

func (s *scanner) store(v *ir.Value) {
	a := s.Access(v)
	irregular := a.Root.irregular
	s.write(a.Span)
	if a.Root.Kind == Global && v.Flags&(ir.Volatile|ir.Atomic) == 0 {
		a.Root.irregular = irregular
		if !s.scanned {
			a.Root.stores = append(a.Root.stores, Store{a, v, s.Function})
		}
	}
}

func (s *scanner) write(span Span) {
	switch r := span.Root; r.Kind {
	case Opaque, Null:
		s.extend(library.Exposed)
	case Global:
		r.irregular = true
		if globals := &s.effects.globals; globals.Bit(r.index) == 0 {
			globals.SetBit(globals, r.index, 1)
			s.changed = true
		}
	case Param:
		e := &s.effects.params[r.Def.Int]
		if r.Def.Attrs.Args[0].Has(ir.ByValue) || span.Low >= span.High || e.low <= span.Low && span.High <= e.high {
			return
		}
		s.changed = true
		if e.low < e.high {
			span.Low, span.High = min(span.Low, e.low), max(span.High, e.high)
		}
		e.low, e.high = span.Low, span.High
	}
}

func (s *scanner) call(v *ir.Value) {
	call := s.calls[v.ID]
	for i, arg := range v.Args[:len(v.Args)-1] {
		if arg.Type.Kind != ir.Pointer || s.captures(v, i) || arg.IsConstant() && s.Pointer(arg).Root.Kind == Opaque {
			s.escape(arg)
		}
		if arg.Type.Kind == ir.Pointer && call.Callee != nil && i < len(call.Callee.Params) {
			r := s.Pointer(arg).Root
			if param := call.Callee.roots; param != nil && param[call.Callee.Params[i].ID].plain && s.Pointer(arg).Offset < 4 {
				r.plain = true
			}
			r.lent, r.observed = true, r.observed || call.Callee.effects.params[i].observed
		}
	}
	for span := range s.writes(v) {
		// Recursion may move a pointer without end.
		if call.Callee != nil && call.Callee.cycle == s.cycle {
			span.Low, span.High = -far, far
		}
		s.write(span)
	}
	s.set(&s.effects.unwinds, s.MayUnwind(v))
	if call.ReturnsTwice {
		s.extend(library.Callback) // code that seems not to return may come back here
	}
	if call.ReadsString() {
		s.Pointer(v.Args[0]).Root.structured = true
	}
	if call.Callee == nil {
		if v.Callee().Target() == nil || call.MayStop {
			s.escape(v.Callee())
		}
		s.extend(call.Reach)
		return
	}
	var handler *ir.Block
	if v.Flags&ir.Invoke != 0 {
		handler = v.Blocks[1]
	}
	s.extend(call.Callee.effects.reach)
	s.extendTo(handler, call.Callee.effects.thrownReach)
	var union big.Int
	if union.Or(&s.effects.globals, &call.Callee.effects.globals).Cmp(&s.effects.globals) != 0 {
		s.effects.globals.Set(&union)
		s.changed = true
	}
}

func (s *scanner) captures(v *ir.Value, i int) bool {
	switch call := s.calls[v.ID]; {
	case i >= len(v.CallArgs()):
		return call.Kind != library.Assume // the operand of a bundle
	case call.Callee != nil && s.Pointer(v.Args[i]).Root.isFunction():
		return true // it may be handed on to outside code that calls it without keeping it
	case call.Callee != nil:
		lost := call.Callee.Derived != nil && call.Callee.Derived.Root.Def.Int == int64(i) && s.Defines(v)
		return i >= len(call.Callee.Params) || call.Callee.effects.params[i].captured || lost
	default:
		return call.Param(i).Kept || i == 0 && call.returnsInto() && s.used[v.ID] || call.Kind == library.Sort || call.Kind == library.Search ||
			s.Pointer(v.Args[i]).Root.isFunction()
	}
}

// MayUnwind reports whether the call v may end by an exception or a panic.
func (f *Function) MayUnwind(v *ir.Value) bool {
	call := f.calls[v.ID]
	return call.Unwinds && (call.Callee == nil || call.Callee.effects.unwinds)
}

// Observes reports whether the function needs the address in its pointer parameter i.
func (f *Function) Observes(i int) bool { return f.effects.params[i].observed }

// writes yields what the call v may write through its arguments.
func (f *Function) writes(v *ir.Value) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		call := f.calls[v.ID]
		for i, arg := range v.CallArgs() {
			var span Span
			switch {
			case arg.Type.Kind != ir.Pointer:
				continue
			case call.Callee == nil && call.Param(i).Writes:
				span = f.written(v, i)
			case call.Callee != nil && i < len(call.Callee.Params):
				e := call.Callee.effects.params[i]
				span = f.Pointer(arg).span(e.low, e.high)
			}
			if span.Low < span.High && !span.Root.Immutable && arg.Op != ir.OpZero && !yield(span) {
				return
			}
		}
	}
}

// span returns the bytes that may lie from low up to high bytes after p.
func (p Pointer) span(low, high int64) Span {
	if low >= high {
		return Span{}
	}
	s := p.Root.Whole()
	if p.Stride == 0 && low > -far {
		s.Low = max(-far, min(far-1, p.Offset+low))
	}
	if p.Stride == 0 && high < far {
		s.High = max(1-far, min(far, p.Offset+high))
	}
	return s
}
