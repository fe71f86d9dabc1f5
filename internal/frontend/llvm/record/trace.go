package record

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A tracer follows the pointers of one function.
type tracer struct {
	*Set
	*ir.Func
	info *debuginfo.Info
	// places holds those of the instructions so far, and variables those that debug information gives.
	places, variables map[*ir.Value]place
}

func (s *Set) trace() {
	var tracers []*tracer
	for _, m := range s.Modules {
		unit := s.Infos[m].Compilation()
		if s.rust[m] = unit.IsRust(); !unit.Plain {
			s.shareDescribed(m)
		}
		for _, g := range m.Globals {
			if g.Func == nil || !g.Defined() || g.Definition != g {
				continue
			}
			t := &tracer{Set: s, Func: g.Func, info: s.Infos[m], variables: map[*ir.Value]place{}}
			if tracers = append(tracers, t); unit.Plain && t.info.Describes(g.Debug) {
				t.declare()
			} else if g.Linkage != ir.Equivalent && slices.ContainsFunc(g.Func.Params, isPointer) {
				s.shareDescribed(m) // it may get any of them from outside
			}
		}
	}
	for _, m := range s.Modules {
		for _, g := range m.Globals {
			if g.Func == nil && g.Init != nil && !g.Alias {
				s.initialize(g)
			}
		}
	}
	for _, t := range tracers {
		t.run()
	}
}

func isPointer(v *ir.Value) bool { return v.Type.Kind == ir.Pointer }

func (s *Set) shareDescribed(m *ir.Module) {
	all, _ := s.Infos[m].Records()
	for _, t := range all {
		if r := s.recordOf(t); r != nil {
			r.share()
		}
	}
}

// constant returns the place of a constant pointer.
func (s *Set) constant(c *ir.Value) place {
	switch c.Op {
	case ir.OpGlobal:
		g := c.Global.Definition
		return place{within: s.Infos[g.Module].Variable(g.Debug).Type}
	case ir.OpBitCast:
		return s.constant(c.Args[0])
	case ir.OpGEP:
		return s.step(s.constant(c.Args[0]), c)
	}
	for _, arg := range c.Args {
		s.abandon(s.constant(arg))
	}
	return place{}
}

func (s *Set) initialize(g *ir.Global) {
	at := s.constant(g.Address())
	s.instances(at.within, 0, func(r *record, offset int64) {
		if !r.constructed {
			r.start(g.Init, offset)
		}
	})
	var walk func(c *ir.Value, at place)
	walk = func(c *ir.Value, at place) {
		switch {
		case c.Op == ir.OpAggregate && c.Type.Kind != ir.Vector:
			for i, member := range c.Args {
				_, offset := c.Type.Member(int64(i))
				walk(member, place{within: at.within, offset: at.offset + offset})
			}
		case isPointer(c) && c.Op != ir.OpZero:
			s.flow(s.constant(c), s.scalarAt(at, c.Type).Target())
		default:
			s.constant(c)
		}
	}
	walk(g.Init, at)
}

// scalarAt returns the type of the pointer that an access of type t at a place is of, or nil.
func (s *Set) scalarAt(p place, t *ir.Type) (found *debuginfo.Type) {
	s.parts(p, 1, func(part *debuginfo.Type, offset int64) bool {
		if offset == 0 && part.IsPointer() && t.Kind == ir.Pointer {
			found = part
		}
		return !part.IsRecord() || !part.IsUnion()
	})
	return found
}

// declare finds the types of the variables and the parameters.
func (t *tracer) declare() {
	result := t.info.Result(t.Global.Debug)
	for v := range t.Instrs {
		switch {
		case v.Op == ir.OpDeclare && len(v.Args) > 0 && debuginfo.Plain(t.Global.Module.Node(ir.Meta(v.Int))) && t.variables[v.Args[0]].within == nil:
			t.variables[v.Args[0]] = place{within: t.info.Variable(v.Note).Type}
		case v.Op == ir.OpRet && len(v.Args) > 0 && v.Args[0].Op == ir.OpLoad && isPointer(v.Args[0]):
			if slot := v.Args[0].Args[0]; slot.Op == ir.OpAlloca && t.variables[slot].within == nil {
				t.variables[slot] = place{within: result}
			}
		}
	}
	for _, v := range t.Blocks[0].Instrs {
		if v.Op == ir.OpStore && v.Args[0].Op == ir.OpParam && t.variables[v.Args[0]].within == nil && t.params[v.Args[0]].within == nil {
			t.params[v.Args[0]] = place{within: t.scalarAt(t.variables[v.Args[1]], v.Args[0].Type).Target()}
		}
	}
	for _, v := range t.Params {
		attr := v.Attrs.Args[0]
		switch class, _ := t.info.MethodOf(t.Global.Debug); {
		case v.Int == 0 && attr.Type != nil && !attr.Has(ir.ByValue):
			t.params[v] = place{within: result}
			t.markAll(v, cfg.Begun, v, t.params[v], isAllocated)
		case t.variables[v].within != nil:
			t.params[v] = t.variables[v]
		case v.Int == 0 && t.recordOf(class) != nil && t.recordOf(class).constructed && t.info.IsConstructor(t.Global.Debug):
			t.markAll(v, cfg.Begun, v, t.params[v], func(r *record) bool { return r == t.recordOf(class) || !r.constructed })
		}
	}
}

func isAllocated(r *record) bool { return !r.constructed }

func (s *Set) note(v *ir.Value) *Note {
	if s.notes[v] == nil {
		s.notes[v] = &Note{}
	}
	return s.notes[v]
}

// markAll gives v a mark for those instances in a whole variable that picks allows.
func (s *Set) markAll(v *ir.Value, m cfg.Mark, pointer *ir.Value, at place, picks func(*record) bool) {
	s.instances(at.within, 0, func(r *record, offset int64) {
		if picks(r) {
			s.note(v).Marks = append(s.note(v).Marks, Mark{m, cfg.Embedded{Layout: r.Layout, Offset: offset}, pointer})
		}
	})
}

func (t *tracer) placeOf(v *ir.Value) place {
	switch {
	case v.IsConstant():
		return t.constant(v)
	case v.Op == ir.OpParam:
		return t.params[v]
	}
	return t.places[v]
}

func (t *tracer) run() {
	t.places = map[*ir.Value]place{}
	var phis []*ir.Value
	for v := range t.Instrs {
		if t.instr(v); v.Op == ir.OpPhi || v.Op == ir.OpSelect {
			phis = append(phis, v)
		}
	}
	for _, v := range phis {
		for _, choice := range t.Choices(v) {
			t.pass(choice, t.places[v].within)
		}
	}
	t.places = nil
}

// pass notes that a value, if it is a pointer, becomes one to the given type. A new block takes that type.
func (t *tracer) pass(v *ir.Value, target *debuginfo.Type) {
	for v.Op == ir.OpBitCast && t.placeOf(v).within == nil {
		v = v.Args[0]
	}
	switch at := t.placeOf(v); {
	case !isPointer(v), v.Op == ir.OpZero, v.Op == ir.OpUndef:
	case at.within == nil && v.Op == ir.OpCall && target != nil && t.isNew(v):
		t.places[v] = place{within: target}
		t.markAll(v, cfg.Made, v, t.places[v], isAllocated)
	default:
		t.flow(at, target)
	}
}

// isNew reports whether a call returns a new block, which nothing has written through it.
func (t *tracer) isNew(call *ir.Value) bool {
	m := t.Library.Describe(call)
	return m.Kind == library.Allocate && m.Body == nil && !m.Block.Resizes && t.notes[call] == nil
}

func (t *tracer) instr(v *ir.Value) {
	switch v.Op {
	case ir.OpDeclare, ir.OpBind, ir.OpICmp:
	case ir.OpAlloca:
		t.places[v] = t.variables[v]
		t.markAll(v, cfg.Made, v, t.places[v], isAllocated)
	case ir.OpBitCast:
		t.places[v] = t.placeOf(v.Args[0])
	case ir.OpGEP:
		t.places[v] = t.step(t.used(v.Args[0]), v)
	case ir.OpLoad:
		t.places[v] = place{within: t.access(v, t.used(v.Args[0]), v.Type).Target()}
	case ir.OpStore:
		t.pass(v.Args[0], t.access(v, t.used(v.Args[1]), v.Args[0].Type).Target())
	case ir.OpPhi, ir.OpSelect:
		for _, choice := range t.Choices(v) {
			if at := t.placeOf(choice); at.within != nil && at.offset == 0 && at.end == 0 {
				t.places[v] = at
			}
		}
	case ir.OpCall:
		t.call(v)
	case ir.OpRet:
		for _, result := range v.Args {
			t.pass(result, t.resultOf(t.Global).Target())
		}
	default:
		for _, arg := range v.Args {
			t.abandon(t.placeOf(arg))
		}
	}
}

// used returns the place of a pointer that is accessed. A new block that has no type yet gets none later.
func (t *tracer) used(v *ir.Value) place {
	at := t.placeOf(v)
	if origin := v.Origin(); at.within == nil && origin.Op == ir.OpCall {
		t.note(origin)
	}
	return at
}

// access notes a load or a store, and returns the type of the pointer that it is of, or nil.
func (t *tracer) access(v *ir.Value, at place, value *ir.Type) *debuginfo.Type {
	size, scalar, named := value.StoreSize(), t.scalarAt(at, value), false
	t.parts(at, 1, func(part *debuginfo.Type, offset int64) bool {
		r := t.recordOf(part)
		if part.IsArray() || part.IsRecord() && part.IsUnion() {
			t.instances(part, 0, func(r *record, _ int64) { r.share() })
		}
		for i := 0; r != nil && i < len(r.Places); i++ {
			if p := r.Places[i]; p.Offset == offset && p.Size == size && value.Kind == kindOf(p.Type) && v.Flags&(ir.Volatile|ir.Atomic) == 0 {
				t.note(v).Layout, t.note(v).Field, named = r.Layout, i, true
			}
		}
		return true
	})
	if !named && (scalar == nil || v.Flags&(ir.Volatile|ir.Atomic) != 0) && t.lose(at, max(1, size), v.Op == ir.OpStore || v.Flags&^ir.Defined != 0) {
		t.note(v).Overlaps = true
	}
	return scalar
}

func kindOf(t cfg.Type) ir.Kind {
	if t.Pointer {
		return ir.Pointer
	}
	return ir.Int
}

func (s *Set) resultOf(g *ir.Global) *debuginfo.Type {
	if result := s.Infos[g.Module].Result(g.Debug); result.IsPointer() {
		return result
	}
	return nil
}
