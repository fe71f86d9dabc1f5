package record

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

func (t *tracer) call(v *ir.Value) {
	m, args := t.Library.Describe(v), v.CallArgs()
	for _, operand := range v.Args[len(args) : len(v.Args)-1] {
		t.abandon(t.placeOf(operand))
	}
	switch {
	case m.Body != nil:
		for i, arg := range args {
			var target *debuginfo.Type
			if i < len(m.Body.Params) {
				target = t.params[m.Body.Params[i]].within
			}
			t.pass(arg, target)
		}
		if isPointer(v) {
			t.places[v] = place{within: t.resultOf(m.Body.Global).Target()}
		}
	case m.Indirect:
		t.callPointer(v, t.placeOf(v.Callee()).within)
	case (m.Kind == library.Copy || m.Kind == library.Fill) && t.transfer(v, m.Kind == library.Copy):
	case m.Kind == library.Revive:
		at := t.placeOf(args[len(args)-1])
		t.markAll(v, cfg.Made, args[len(args)-1], at, isAllocated)
	default:
		for i, arg := range args {
			// Such as free, which only takes the address.
			if p := m.Param(i); p.Writes || p.Kept || p.Reveals || p.Measure != 0 || isPointer(v) {
				t.abandon(t.used(arg))
			}
		}
	}
}

// callPointer is for a call through a pointer to a function of the given type, which may be nil.
func (t *tracer) callPointer(v *ir.Value, signature *debuginfo.Type) {
	params, args := signature.Params(), v.CallArgs()
	for i, arg := range args {
		var target *debuginfo.Type
		if len(params) == len(args) && params[i].IsPointer() {
			target = params[i].Target()
		} else if at := t.placeOf(arg); i == 0 && at.within.IsRecord() && at.offset == 0 && isVirtual(v) {
			target = at.within
		}
		t.pass(arg, target)
	}
	if result := signature.Result(); isPointer(v) && result.IsPointer() {
		t.places[v] = place{within: result.Target()}
	}
}

// isVirtual reports whether a call takes its function from the table that its first argument points to.
func isVirtual(call *ir.Value) bool {
	slot := call.Callee()
	if slot.Op != ir.OpLoad {
		return false
	}
	table := slot.Args[0].Origin()
	return table.Op == ir.OpLoad && table.Args[0].Origin() == call.Args[0].Origin()
}

// whole returns the innermost struct or array that some bytes at a place are, or nil.
func (s *Set) whole(p place, size int64) (found *debuginfo.Type) {
	s.parts(p, 1, func(t *debuginfo.Type, offset int64) bool {
		if offset == 0 && t.Size() == size && (t.IsRecord() || t.IsArray()) {
			found = t
		}
		if t.IsArray() {
			s.instances(t, 0, nil)
		}
		return !t.IsRecord() || !t.IsUnion()
	})
	return found
}

// transfer notes a memcpy or a memset of a constant size, and reports whether it is one.
func (t *tracer) transfer(v *ir.Value, copies bool) bool {
	args, all := v.CallArgs(), func(*record) bool { return true }
	if len(args) < 3 || args[2].Op != ir.OpInt || args[2].Int <= 0 || isPointer(v) {
		return false
	}
	size, to, from := args[2].Int, t.used(args[0]), place{}
	if copies {
		from = t.used(args[1])
	}
	target, origin := t.whole(to, size), t.whole(from, size)
	switch {
	case target != nil && t.same(target, origin, 0):
		t.markAll(v, cfg.Copied, args[1], place{within: target}, all)
		t.markAll(v, cfg.Assigned, args[0], place{within: target}, all)
		return true
	case target != nil:
		t.markAll(v, cfg.Made, args[0], place{within: target}, all)
	}
	// A field that is copied from or to memory of another type is one with that. Only zeros and constants have no writes to miss.
	isConstant := args[1].Origin().Op == ir.OpGlobal && args[1].Origin().Global.Definition.Constant
	if target == nil || copies && !isConstant {
		t.note(v).Overlaps = t.lose(to, size, true)
	}
	if t.lose(from, size, true) {
		t.note(v).Overlaps = true
	}
	return true
}
