package cells

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// An array is scalars of one size and type, a stride apart.
type array struct {
	stride, size int64
	element      cfg.Type
	tag          cfg.Tag
}

// A role says which writes a segment follows.
type role uint8

const (
	// A hull starts at index 0 and covers all that the array has ever held.
	hull role = iota
	// A swept segment starts anew with each loop that fills the array in order.
	swept
	// A written segment has the bounds of all that the function writes, and the length of what it fills from index 0.
	written
)

type segmentKey struct {
	// The element with index 0 lies origin bytes after pointer.
	pointer cfg.Value
	origin  int64
	array
	role  role
	slope int64
}

// A segment is the cell of four numbers: from, to, least and greatest. For each index k with
// from <= k < to, the element less slope times k lies from least to greatest.
type segment struct {
	*pass
	segmentKey
	past   history
	places *located
}

func indexType() cfg.Type { return cfg.Signed(66) }

// all is more elements than any array has.
func (s *pass) all() cfg.Value { return s.Const(indexType(), num.Pow2(64)) }

func (s *pass) segment(key segmentKey) *segment {
	c := s.ghosts.segments[key]
	if c == nil {
		t := key.element
		if key.slope != 0 {
			t = cfg.Signed(int(max(t.Width, 64)) + 24)
		}
		c = &segment{pass: s, segmentKey: key, past: history{types: []cfg.Type{indexType(), indexType(), t, t}, birth: s.After(key.pointer)}}
		c.places = s.whole(key.pointer, span.Span{Lo: -span.Far, Hi: span.Far, Stride: key.stride}.Add(span.At(key.origin)))
		if s.ghosts.segments == nil {
			s.ghosts.segments = map[segmentKey]*segment{}
		}
		s.ghosts.segments[key] = c
	}
	return c
}

func (c *segment) history() *history { return &c.past }
func (c *segment) joined(state)      {}

func (c *segment) port(k kind) Port {
	base, _ := c.baseOf(c.pointer)
	return Port{
		Base: base, Offset: c.origin, Size: c.size, Type: c.past.types[k-filled+1], Tag: c.tag,
		ghost: ghost{Kind: k, Stride: c.stride, Element: c.element},
	}
}

// emptyAt returns the state of a segment without elements.
func (c *segment) emptyAt(k cfg.Value) state {
	t := c.past.types[2]
	return state{k, k, c.Const(t, t.Max()), c.Const(t, t.Min())}
}

func (c *segment) unknown(string) state {
	x := c.emptyAt(c.Int(indexType(), 0))
	x[2], x[3] = x[3], x[2]
	return x
}

// isUseless reports whether a state plainly says nothing.
func (c *segment) isUseless(x state) bool {
	t := c.past.types[2]
	return x[0] == x[1] || x[2] == c.Const(t, t.Min()) && x[3] == c.Const(t, t.Max())
}

func (c *segment) changesAt(e *event) bool {
	if port := c.ghostOf(c.f.At(e.at)); port != nil {
		return port.Kind == filled && c.shareRoot(c.places, c.addressAt(e))
	}
	return c.mayWrite(e, c.places, c.size, c.tag)
}

func (c *segment) initial() state {
	in, x := *c.f.At(c.pointer), c.emptyAt(c.Int(indexType(), 0))
	switch {
	case c.role != hull:
	case origin.IsNothing(&in):
		x[1] = c.all() // with bounds that no element meets
	case in.Op == cfg.OpAlloc && in.Object.Zeroed:
		x[1], x[2], x[3] = c.all(), c.Int(c.element, 0), c.Int(c.element, 0)
	case in.Op == cfg.OpAddress && c.hasFirstContent():
		places, inside := c.places.Origins[0].Clip(0, in.Object.Size-c.size)
		if table := c.table(tableKey{in.Object, places, c.size, c.element}); inside && table != nil {
			x[1], x[2], x[3] = c.all(), c.Const(c.element, table.Min), c.Const(c.element, table.Max)
		}
	case origin.IsChoice(&in):
		return c.translate(c, c.pointer, func(a address, p cfg.Point) state { return c.segmentFrom(a.plus(c.origin), c.array, p) })
	case len(c.fn.Inputs)+3 <= tuning.InputPorts && c.ghostInput(c.pointer, c.port(filled)) != cfg.None:
		for k := filled; k <= highest; k++ {
			x[k-filled+1] = c.Convert(c.past.types[k-filled+1], c.ghostInput(c.pointer, c.port(k)))
		}
	}
	return x
}

func (c *segment) hasFirstContent() bool {
	place := effects.Place{Targets: c.places.targets, Size: c.size, Tag: c.tag}
	return c.Effects.IsConstant(place) || c.isStart() && !c.Effects.ChangesAtStartup(place)
}

// segmentFrom returns the state of a hull of the array that starts at an address.
func (s *pass) segmentFrom(at address, a array, p cfg.Point) state {
	pointer, offset := s.frameOf(at)
	values := offset.Span()
	c := s.segment(segmentKey{pointer: pointer, origin: originOf(offset, a.stride), array: a})
	if values.Stride%a.stride != 0 {
		return c.unknown("")
	}
	skipped, x := offset.Shift(-c.origin), s.stateAt(c, p)
	if best := s.sweptFor(c.segmentKey); best != nil && best.slope == 0 && c.isUseless(x) {
		x = s.stateAt(best, p)
	}
	k := s.Quotient(skipped, a.stride)
	rest := x[1]
	if rest != s.all() {
		rest = s.Binary(cfg.OpSub, indexType(), x[1], k)
	}
	inside := s.Le(x[0], k)
	if s.isZero(x[0]) {
		inside = s.IsNatural(skipped)
	}
	return state{s.Int(indexType(), 0), s.Select(indexType(), inside, rest, s.Int(indexType(), 0)), x[2], x[3]}
}

// originOf returns the first offset from the pointer at which an array may start that has an element at the given one.
func originOf(offset linear.Sum, stride int64) int64 {
	return span.Mod(offset.Span().Phase, stride)
}

// indexOf returns the index of the element at an offset, and whether the offset is that of one.
func (c *segment) indexOf(offset linear.Sum) (cfg.Value, bool) {
	offset = offset.Shift(-c.origin)
	if values := offset.Span(); values.Stride%c.stride != 0 || span.Mod(values.Phase, c.stride) != 0 {
		return cfg.None, false
	}
	return c.Quotient(offset, c.stride), true
}

func (c *segment) after(e *event) state {
	in, to := *c.f.At(e.at), c.addressAt(e)
	offset, together := c.distance(&to.address, &address{anchor: c.pointer})
	k, aligned := cfg.None, false
	if together {
		k, aligned = c.indexOf(offset)
	}
	typed := c.Typed && in.Access.Tag.Type != "" && c.tag.Type != ""
	if !aligned || to.Nulls && (c.Typed || in.Index != 0) {
		k, aligned = cfg.None, aligned || typed
	}
	switch port := c.ghostOf(&in); {
	case port != nil:
		return c.afterCall(e, port, k)
	case in.Op == cfg.OpScramble:
	case in.Op == cfg.OpWrite && in.Access.Size == c.size && aligned && !c.Type(in.Args[1]).Pointer && (k != cfg.None || c.slope == 0):
		return c.afterWrite(e, k, c.Convert(c.element, c.Resolve(in.Args[1])))
	case in.Op != cfg.OpWrite && c.slope == 0:
		return c.afterBulk(e, offset, k, aligned)
	}
	return c.unknown("")
}

// include returns x with wider bounds.
func (c *segment) include(x state, least, greatest cfg.Value) state {
	t := c.past.types[2]
	if x[2] == c.Const(t, t.Max()) && x[3] == c.Const(t, t.Min()) {
		return state{x[0], x[1], c.Convert(t, least), c.Convert(t, greatest)}
	}
	return state{x[0], x[1], c.Binary(cfg.OpMin, t, x[2], least), c.Binary(cfg.OpMax, t, x[3], greatest)}
}

func (c *segment) afterWrite(e *event, k, value cfg.Value) state {
	if c.slope != 0 {
		value = c.Exact(cfg.OpSub, value, c.Exact(cfg.OpMul, k, c.Number(c.slope)))
	}
	c.steps -= 4 * tuning.EmitSteps
	x, t := c.include(c.stateAt(c, c.f.Before(e.at)), value, value), indexType()
	switch w := c.sweepAt(e); {
	case k == cfg.None || x[1] == c.all():
	case w != nil && w.step < 0 && c.role == swept:
		x[0] = c.Binary(cfg.OpSub, t, x[0], c.Eq(c.Exact(cfg.OpAdd, k, c.Number(1)), x[0]))
	case c.role != hull || !c.Typed:
		x[1] = c.Binary(cfg.OpAdd, t, x[1], c.Eq(k, x[1]))
	}
	return x
}

// extend returns x, with count elements from index k added if they adjoin it.
func (c *segment) extend(x state, k, count cfg.Value) state {
	if t := indexType(); k != cfg.None && x[1] != c.all() {
		x[1] = c.Select(t, c.And(c.Le(x[0], k), c.Le(k, x[1])), c.Binary(cfg.OpMax, t, x[1], c.Exact(cfg.OpAdd, k, count)), x[1])
	}
	return x
}

// afterBulk returns the state after a fill or a copy at an offset, which is that of element k if that is set.
func (c *segment) afterBulk(e *event, offset linear.Sum, k cfg.Value, aligned bool) state {
	in, before := *c.f.At(e.at), c.f.Before(e.at)
	n, from := c.lengthOf(&in), c.addressOf(in.Args[1])
	// In an array of records, the bytes start with the record.
	if values := offset.Span(); k == cfg.None && c.shareRoot(c.places, c.addressAt(e)) && !c.addressAt(e).Nulls && values.Stride%c.stride == 0 {
		if lead := span.Mod(c.origin-values.Phase, c.stride); lead+c.size <= c.stride && c.isKnown(e) {
			k, aligned = c.indexOf(offset.Shift(lead))
			from = from.plus(lead)
		}
	}
	if !aligned || !c.Typed && !c.isMultiple(in.Args[2], c.stride) {
		return c.unknown("")
	}
	count := c.Binary(cfg.OpDiv, indexType(), c.Value(n.Shift(c.stride-1)), c.Number(c.stride))
	if in.Op == cfg.OpFill {
		value := c.repeat(c.element, c.Resolve(in.Args[1]), c.size)
		return c.extend(c.include(c.stateAt(c, before), value, value), c.ifWhole(k, &in), count)
	}
	if before.Precedes(c.birthOf(&from)) || k == cfg.None && c.stride != c.size {
		return c.unknown("")
	}
	source, t := c.segmentFrom(from, array{c.stride, c.size, c.element, c.tagOfSource(c.tag)}, before), c.element
	if covers := c.Le(count, source[1]); source[1] != c.all() {
		source[2], source[3] = c.Select(t, covers, source[2], c.Const(t, t.Min())), c.Select(t, covers, source[3], c.Const(t, t.Max()))
	}
	return c.extend(c.include(c.stateAt(c, before), source[2], source[3]), c.ifWhole(k, &in), count)
}

// isKnown reports whether the distance to an event's address is known.
func (c *segment) isKnown(e *event) bool {
	_, together := c.distance(&c.addressAt(e).address, &address{anchor: c.pointer})
	return together
}

// ifWhole returns k if an event writes whole strides, and else None.
func (c *segment) ifWhole(k cfg.Value, in *cfg.Instr) cfg.Value {
	if c.isMultiple(in.Args[2], c.stride) {
		return k
	}
	return cfg.None
}

// isMultiple reports whether the definition of a number of bytes shows it to be a multiple of a stride.
func (s *pass) isMultiple(n cfg.Value, stride int64) bool {
	in := s.f.At(s.Resolve(n))
	wrapsEvenly := stride&(stride-1) == 0 && in.Type.Width >= 32
	switch {
	case stride == 1:
		return true
	case in.Op == cfg.OpConst:
		return in.Const.Mod(num.I(stride)).IsZero()
	case in.Op == cfg.OpMul && wrapsEvenly:
		return s.isMultiple(in.Args[0], stride) || s.isMultiple(in.Args[1], stride)
	}
	return in.Op == cfg.OpConvert && wrapsEvenly && s.isMultiple(in.Args[0], stride)
}

// afterCall returns the state after a call that tells what it has written to an array from element k on.
func (c *segment) afterCall(e *event, port *Port, k cfg.Value) state {
	in := *c.f.At(e.at)
	if k == cfg.None || c.slope != 0 || (array{port.Stride, port.Size, port.Element, port.Tag}) != c.array || !c.isZero(k) {
		return c.stateAt(c, c.f.Before(e.at))
	}
	count, least, greatest := in.Args[1], in.Args[2], in.Args[3]
	if c.role == swept {
		return state{c.Int(indexType(), 0), count, least, greatest}
	}
	return c.extend(c.include(c.stateAt(c, c.f.Before(c.f.At(count).Args[0])), least, greatest), k, count)
}
