package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/solver/num"
)

// A sweep is a write at a variable offset. If it has a loop, each round of that writes the next element.
type sweep struct {
	at     cfg.Value
	stride int64
	loop   *cfg.Loop
	// counter is the phi that moves by step, and slope is how much the written value moves with it.
	counter     cfg.Value
	step, slope int64
	call        bool // a callee does the writing
}

// findSweeps lists the writes at variable offsets, by root. It looks at the function as it is before the pass.
func (s *pass) findSweeps() {
	s.ghosts.sweeps = map[cfg.Value][]sweep{}
	for _, e := range s.events {
		in := s.f.At(e.at)
		if in.Op != cfg.OpWrite || s.Type(in.Args[1]).Pointer {
			continue
		}
		o, ok := s.ahead.Of(in.Args[0]).Sole()
		w := sweep{at: e.at, stride: o.Stride}
		if port := s.ghostOf(in); port != nil {
			ok, w.stride, w.call = ok && port.Kind == filled, port.Stride, true
		} else if at := s.addressOf(in.Args[0]); ok && in.Block.Loop != nil && in.Block.Dominates(in.Block.Loop.Latch()) {
			s.findCounter(&w, at, in)
		}
		if ok && w.stride >= in.Access.Size {
			s.ghosts.sweeps[o.Root] = append(s.ghosts.sweeps[o.Root], w)
		}
	}
}

func (s *pass) findCounter(w *sweep, at address, write *cfg.Instr) {
	loop, terms := write.Block.Loop, at.list()
	if len(terms) != 1 || terms[0].Scale != w.stride || loop.Defines(at.anchor) {
		return
	}
	counter := s.withoutConversions(terms[0].Index)
	phi := s.f.At(counter)
	if phi.Op != cfg.OpPhi || phi.Block != loop.Head {
		return
	}
	if step, ok := s.stepFrom(counter, phi.Args[1]); ok && step*step == 1 {
		w.loop, w.counter, w.step, w.slope = loop, counter, step, s.slopeOf(write.Args[1], counter, 4)
	}
}

func (s *pass) withoutConversions(v cfg.Value) cfg.Value {
	for v = s.Resolve(v); s.f.At(v).Op == cfg.OpConvert; {
		v = s.Resolve(s.f.At(v).Args[0])
	}
	return v
}

// stepFrom returns the constant that is added to a counter to give next.
func (s *pass) stepFrom(counter, next cfg.Value) (int64, bool) {
	in, width := s.f.At(next), s.Type(counter).Width
	if in.Op == cfg.OpConvert && in.Type == s.Type(counter) {
		in = s.f.At(in.Args[0])
	}
	if in.Op != cfg.OpAdd && in.Op != cfg.OpSub || in.Args[0] != counter || in.Type != s.Type(counter) && in.Type.Width <= width {
		return 0, false
	}
	n, constant := s.Constant(in.Args[1])
	step, small := cfg.Signed(int(width)).Wrap(n).Int64()
	if in.Op == cfg.OpSub {
		step = -step
	}
	return step, constant && small
}

// slopeOf guesses by how much x grows when the counter grows by one.
func (s *pass) slopeOf(x, counter cfg.Value, depth int) int64 {
	const steepest = 1 << 16
	x = s.withoutConversions(x)
	switch in := s.f.At(x); {
	case x == counter:
		return 1
	case depth == 0:
	case in.Op == cfg.OpAdd:
		return s.slopeOf(in.Args[0], counter, depth-1) + s.slopeOf(in.Args[1], counter, depth-1)
	case in.Op == cfg.OpSub:
		return s.slopeOf(in.Args[0], counter, depth-1) - s.slopeOf(in.Args[1], counter, depth-1)
	case in.Op == cfg.OpMul && s.f.At(in.Args[1]).Op == cfg.OpConst:
		if k, small := s.f.At(in.Args[1]).Const.Int64(); small && -steepest < k && k < steepest {
			return max(-steepest, min(k*s.slopeOf(in.Args[0], counter, depth-1), steepest))
		}
	}
	return 0
}

func (c *segment) sweepAt(e *event) *sweep {
	list := c.ghosts.sweeps[c.pointer]
	if i := slices.IndexFunc(list, func(w sweep) bool { return w.at == e.at && w.loop != nil }); i >= 0 {
		return &list[i]
	}
	return nil
}

// edgeIn returns the sweep of the segment's array in a loop, if there is one, and what to add to
// its counter to get the end of the segment that it moves.
func (c *segment) edgeIn(loop *cfg.Loop) (*sweep, int64) {
	for i, w := range c.ghosts.sweeps[c.pointer] {
		if w.loop != loop || w.stride != c.stride {
			continue
		}
		at := c.addressOf(c.f.At(w.at).Args[0])
		if skipped := at.offset - c.origin; at.anchor == c.pointer && skipped%c.stride == 0 && c.f.At(w.at).Access.Size == c.size {
			return &c.ghosts.sweeps[c.pointer][i], skipped/c.stride + max(0, -w.step)
		}
	}
	return nil, 0
}

func (c *segment) shifted(counter cfg.Value, by int64) cfg.Value {
	return c.Binary(cfg.OpAdd, indexType(), c.Resolve(counter), c.Number(by))
}

// entering returns the state with which a segment enters a loop, if it starts anew there.
func (c *segment) entering(loop *cfg.Loop) (state, bool) {
	w, by := c.edgeIn(loop)
	if c.role != swept || w == nil {
		return state{}, false
	}
	defer c.MoveTo(c.MoveTo(loop.Entry().Finish()))
	return c.emptyAt(c.shifted(c.f.At(w.counter).Args[0], by)), true
}

// inStep returns the state x at a loop's head, with the counter for the end of the segment if the
// two move together: they start alike, each round writes the next element, and nothing else does.
func (c *segment) inStep(loop *cfg.Loop, entry, x state) state {
	w, by := c.edgeIn(loop)
	if w == nil || w.step < 0 && c.role != swept {
		return x
	}
	at, end := c.addressOf(c.f.At(w.at).Args[0]), (w.step+1)/2
	start, constant := c.Constant(c.Resolve(c.f.At(w.counter).Args[0]))
	first, fixed := c.Constant(entry[end])
	alike := c.role == swept || constant && fixed && first.Eq(start.Add(num.I(by)))
	if !alike || len(at.list()) != 1 || at.terms[0].Index != w.counter || !c.f.At(w.at).Access.Meets(c.tag) ||
		c.lastEvent(c, loop.Head.First, w.at) != nil || c.lastEvent(c, w.at+1, loop.Last.Limit) != nil {
		return x
	}
	defer c.MoveTo(c.MoveTo(c.Start(loop.Head)))
	x[end] = c.shifted(w.counter, by)
	return x
}

// sweptFor returns the segment that the last loop or call before the cursor has filled, or nil.
func (s *pass) sweptFor(key segmentKey) *segment {
	for _, w := range slices.Backward(s.ghosts.sweeps[key.pointer]) {
		if w.stride == key.stride && (w.loop != nil && w.loop.Head.First < s.cursor || w.call && w.at < s.cursor) {
			key.role, key.slope = swept, w.slope
			return s.segment(key)
		}
	}
	return nil
}

// isShared reports whether a typed program's array may be the outside's. Such programs pass slices
// everywhere, and the bounds on their elements would only crowd the formulas.
func (s *pass) isShared(p cfg.Value) bool { return s.Typed && s.targets(p).HasOutside() }

// writtenBy returns the segment that tells callers of an event, or nil.
func (s *pass) writtenBy(e *event, in *cfg.Instr) *segment {
	root, offset, _ := s.fromRoot(&s.addressAt(e).address)
	i := slices.IndexFunc(s.ghosts.sweeps[root], func(w sweep) bool { return w.at == e.at })
	if i < 0 || in.Access.Size == 1 || s.isShared(root) {
		return nil
	}
	a := array{s.ghosts.sweeps[root][i].stride, in.Access.Size, in.Into, in.Access.Tag}
	if port := s.ghostOf(in); port != nil {
		a.element = port.Element
	}
	return s.segment(segmentKey{pointer: root, origin: originOf(offset, a.stride), array: a, role: written})
}

// assumeBounds states what the segments know of x, which was read at an address.
func (s *pass) assumeBounds(at address, read, x cfg.Value) {
	in := *s.f.At(read)
	if _, constant := s.Constant(x); constant || in.Type.IsBool() || s.f.At(x).Op == cfg.OpLookup || s.isSpent() || s.isShared(at.anchor) {
		return
	}
	pointer, offset := s.frameOf(at)
	stride, sweeps := offset.Span().Stride, s.ghosts.sweeps[pointer]
	for _, w := range sweeps {
		if s.f.At(w.at).Access.Size == in.Access.Size && stride%w.stride == 0 && (w.loop != nil || w.call || stride > 0) {
			stride = w.stride
		}
	}
	// Bytes are bounded well enough by their type, unless the function itself fills them.
	if stride < in.Access.Size || in.Access.Size == 1 && len(sweeps) == 0 {
		return
	}
	key := segmentKey{pointer: pointer, origin: originOf(offset, stride), array: array{stride, in.Access.Size, in.Type, in.Access.Tag}}
	last, made := s.sweptFor(key), s.f.At(pointer)
	// An array that is new to its only sweep has no other content.
	if last == nil || len(sweeps) > 1 || made.Op != cfg.OpAlloc || made.Object.Zeroed || !s.isOnlyWriter(last, sweeps[0]) {
		s.segment(key).bound(offset, read, x)
	}
	if last != nil {
		last.bound(offset, read, x)
	}
}

// isOnlyWriter reports whether nothing writes an array between its allocation and a sweep's loop or call.
func (s *pass) isOnlyWriter(c *segment, w sweep) bool {
	limit := w.at
	if w.loop != nil {
		limit = w.loop.Head.First
	} else if call := s.f.At(s.f.At(w.at).Args[1]); call.Op == cfg.OpResult {
		limit = call.Args[0]
	}
	return s.lastEvent(c, c.pointer, limit) == nil
}

func (c *segment) bound(offset linear.Sum, read, x cfg.Value) {
	now := c.stateAt(c, c.f.Before(read))
	k, aligned := c.indexOf(offset)
	if c.isUseless(now) || !aligned {
		return
	}
	inside, rest := c.Le(now[0], k), x
	if c.isZero(now[0]) {
		inside = c.IsNatural(offset.Shift(-c.origin))
	}
	if now[1] != c.all() {
		inside = c.And(inside, c.Lt(k, now[1]))
	}
	// A run may go on after a read through null, if that is of a port or a field in a typed program.
	if c.f.At(read).Index == bound || c.Typed && offset.IsConst() {
		inside = c.And(inside, c.Le(now[2], now[3]))
	}
	if c.slope != 0 {
		rest = c.Exact(cfg.OpSub, x, c.Exact(cfg.OpMul, k, c.Number(c.slope)))
	}
	c.assumeOf(x, c.Select(cfg.Bool(), inside, c.And(c.Le(now[2], rest), c.Le(rest, now[3])), c.Bool(true)))
}
