package pointsto

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
)

// A function is what the solver knows of one.
type function struct {
	*cfg.Function
	params, results []nodeID
	// It is active once some run may get there, and external if outside code may call it.
	active, external, postponed, abandoned bool
	root                                   bool // it has callers that no instruction shows
	targets                                map[cfg.Value]*cfg.Targets
}

func (s *solver) function(f *cfg.Function) *function {
	fn := s.functions[f]
	if fn == nil {
		fn = &function{Function: f, params: s.pointerNodes(f.Params), results: s.pointerNodes(f.Results)}
		s.functions[f] = fn
	}
	return fn
}

func (s *solver) pointerNodes(params []cfg.Param) []nodeID {
	nodes := make([]nodeID, len(params))
	for i, p := range params {
		if p.Type.Pointer {
			nodes[i] = s.newNode()
		}
	}
	return nodes
}

func (s *solver) activate(fn *function) {
	if !fn.active {
		fn.active = true
		s.later = append(s.later, func() { s.constrain(fn) })
	}
}

func (s *solver) callFromOutside(fn *function) {
	fn.external = true
	s.callWithAnything(fn)
}

func (s *solver) callWithAnything(fn *function) {
	fn.root = true
	s.activate(fn)
	for _, p := range fn.params {
		s.flow(outsideNode, p, span.Span{})
	}
	for _, r := range fn.results {
		s.flow(r, sinkNode, span.Span{})
	}
}

// runOutside notes that outside code of some reach runs.
func (s *solver) runOutside(reach cfg.Reach) {
	before := s.outside
	if s.outside = max(before, reach); before < cfg.Named && cfg.Named <= reach {
		for id, o := range s.objects {
			if o.Public {
				s.escape(ID(id), cfg.Named)
			}
		}
	}
	if before < cfg.Callbacks && cfg.Callbacks <= reach {
		for _, f := range s.program.Functions {
			if s.IsNamed(f) {
				s.activate(s.function(f))
			}
		}
	}
}

// A body writes the constraints of one function.
type body struct {
	*solver
	*function
	values []nodeID
}

func (s *solver) constrain(fn *function) {
	if fn.Opaque || !fn.HasBody() {
		s.constrainUnknown(fn)
	}
	b := &body{s, fn, make([]nodeID, len(fn.Instrs))}
	for i := range fn.Instrs {
		b.values[i] = b.define(&fn.Instrs[i])
	}
	for i := range fn.Instrs {
		b.instr(cfg.Value(i), &fn.Instrs[i])
	}
	if fn.Exit != nil {
		for i, r := range fn.Exit.Results {
			s.flow(b.values[r], fn.results[i], span.Span{})
		}
	}
}

func (s *solver) constrainUnknown(fn *function) {
	s.runOutside(cfg.Callbacks)
	for i, p := range fn.params {
		if fn.HasBody() || s.keeps(fn.Function, i) {
			s.flow(p, sinkNode, span.Span{})
		} else {
			s.reveal(p, span.All(), 1)
			s.write(p, span.All(), 1, outsideNode)
		}
	}
	for _, r := range fn.results {
		s.flow(outsideNode, r, span.Span{})
	}
}

func (s *solver) reveal(p nodeID, from span.Span, size int64) {
	s.read(p, from, size, sinkNode)
	s.each(p, func(t Target) {
		if s.objects[t.Object].Kind == cfg.Code {
			s.escape(t.Object, cfg.Handed)
		}
	})
}

func (b *body) define(in *cfg.Instr) nodeID {
	switch {
	case !in.Type.Pointer, in.Op == cfg.OpConst, in.Origin == cfg.Indeterminate:
		return noNode
	case in.Op == cfg.OpParam:
		return b.params[in.Index]
	case in.Op == cfg.OpHavoc, in.Op == cfg.OpInput, in.Op == cfg.OpFromInteger:
		return outsideNode
	}
	return b.newNode()
}

func (b *body) instr(v cfg.Value, in *cfg.Instr) {
	self, x := b.values[v], noNode
	if len(in.Args) > 0 {
		x = b.values[in.Args[0]]
	}
	switch in.Op {
	case cfg.OpAddress, cfg.OpAlloc:
		b.add(self, Set{{Object: b.ID(in.Object)}})
	case cfg.OpPhi, cfg.OpSelect:
		for _, a := range in.Args {
			b.flow(b.values[a], self, span.Span{})
		}
	case cfg.OpOffset, cfg.OpWander:
		b.flow(x, self, span.Step(b.Function, in))
	case cfg.OpEscape, cfg.OpToInteger:
		b.flow(x, sinkNode, span.Span{})
	case cfg.OpRead, cfg.OpWrite, cfg.OpCopy, cfg.OpFill, cfg.OpScramble, cfg.OpReveal:
		b.access(in, self, x)
	case cfg.OpInterfere:
		b.runOutside(cfg.Reach(in.Index))
	case cfg.OpCall:
		b.bind(v, in.Args, b.solver.function(in.Callee))
	case cfg.OpCallPointer, cfg.OpAbandon, cfg.OpPostpone:
		b.callPointer(v, x)
	}
}

// access treats numbers as C does: one that is read over a pointer may carry it anywhere, and a
// pointer that is read over a number may be any that has escaped.
func (b *body) access(in *cfg.Instr, self, address nodeID) {
	from, size := span.Extent(b.Function, in)
	puns := in.Op != cfg.OpReveal && (!b.program.Typed || in.Access.Tag.Type == "")
	switch {
	case in.Op == cfg.OpReveal:
		b.reveal(address, from, size)
	case in.Op == cfg.OpCopy:
		b.move(address, b.values[in.Args[1]], size)
	case in.Op == cfg.OpRead && in.Type.Pointer:
		if b.read(address, from, size, self); in.Access.Volatile {
			b.flow(outsideNode, self, span.Span{})
		}
	case in.Op == cfg.OpRead:
		if puns {
			b.read(address, from, size, sinkNode)
		}
	case in.Op == cfg.OpScramble:
		b.write(address, from, size, outsideNode)
	case b.At(in.Args[1]).Type.Pointer:
		b.write(address, from, size, b.values[in.Args[1]])
	case puns && (b.At(in.Args[1]).Op != cfg.OpConst || !b.At(in.Args[1]).Const.IsZero()):
		b.write(address, from, size, outsideNode)
	}
}

func (b *body) bind(call cfg.Value, args []cfg.Value, callee *function) {
	b.activate(callee)
	for i, a := range args {
		if i < len(callee.params) {
			b.flow(b.values[a], callee.params[i], span.Span{})
		} else {
			b.flow(b.values[a], sinkNode, span.Span{})
		}
	}
	for _, r := range b.ResultsOf(call) {
		b.flow(callee.results[b.At(r).Index], b.values[r], span.Span{})
	}
}

func (b *body) callPointer(call cfg.Value, fn nodeID) {
	if b.targets == nil {
		b.targets = map[cfg.Value]*cfg.Targets{}
	}
	in, targets := b.At(call), &cfg.Targets{}
	b.targets[call] = targets
	b.each(fn, func(t Target) {
		o := b.objects[t.Object]
		switch {
		case o.Kind == cfg.Code && b.fits(call, o.Function):
			if callee := b.solver.function(o.Function); !slices.Contains(targets.Functions, o.Function) {
				targets.Functions = append(targets.Functions, o.Function)
				callee.postponed = callee.postponed || in.Op == cfg.OpPostpone
				callee.abandoned = callee.abandoned || in.Op == cfg.OpAbandon
				b.bind(call, in.Args[1:], callee)
			}
		case t.Object == Outside || !b.program.Typed:
			if o.Kind == cfg.Code {
				b.escape(t.Object, cfg.Handed)
			}
			if !targets.Others {
				targets.Others = true
				b.callOutside(call)
			}
		}
	})
}

func (b *body) callOutside(call cfg.Value) {
	b.runOutside(cfg.Callbacks)
	for _, a := range b.At(call).Args[1:] {
		b.flow(b.values[a], sinkNode, span.Span{})
	}
	for _, r := range b.ResultsOf(call) {
		b.flow(outsideNode, b.values[r], span.Span{})
	}
}

// fits reports whether a call through a pointer gives a function what it takes, and takes what it gives.
func (b *body) fits(call cfg.Value, f *cfg.Function) bool {
	args := b.At(call).Args[1:]
	if len(args) < len(f.Params) || b.program.Typed && len(args) != len(f.Params) {
		return false
	}
	for i, p := range f.Params {
		if p.Type.Pointer != b.At(args[i]).Type.Pointer {
			return false
		}
	}
	return !slices.ContainsFunc(b.ResultsOf(call), func(v cfg.Value) bool {
		r := b.At(v)
		if int(r.Index) >= len(f.Results) {
			return true
		}
		t := f.Results[r.Index].Type
		return t.Pointer != r.Type.Pointer || !b.program.Typed && t.Width < r.Type.Width
	})
}
