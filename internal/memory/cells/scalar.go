package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// maxTranslations is the number of loop heads through which a place is followed to other pointers.
const maxTranslations = 3

// The reasons for which a read gives a havoc.
const (
	anyLoad     = "a load from memory"
	aliasedLoad = "memory that a store may have changed"
)

// A scalar is the cell of one integer or pointer in memory.
type scalar struct {
	*pass
	*located
	past   history
	typ    cfg.Type
	access *cfg.Access
	// translations counts the loop heads through which it was reached from another cell.
	translations int
	lastRead     cfg.Value // by the source, if at all
}

type scalarKey struct {
	address
	size    int64
	tag     cfg.Tag
	width   int32
	pointer bool
}

func (s *pass) scalar(at address, t cfg.Type, access *cfg.Access) *scalar {
	key := scalarKey{at, access.Size, access.Tag, t.Width, t.Pointer}
	c := s.scalars[key]
	if c == nil {
		c = &scalar{
			pass: s, located: s.locate(at, s.tracer), typ: t, access: access,
			past: history{types: []cfg.Type{t}, birth: s.birthOf(&at)},
		}
		c.past.frozen = c.isConstant()
		s.steps -= tuning.EmitSteps
		s.scalars[key], s.listed = c, append(s.listed, c)
	}
	return c
}

// read returns the scalar that is at an address at some point. New instructions go to that point, or before it.
func (s *pass) read(at address, t cfg.Type, access *cfg.Access, p cfg.Point) cfg.Value {
	defer s.MoveTo(s.MoveTo(p))
	if origin.IsNothing(s.f.At(at.anchor)) {
		return s.Int(t, 0) // no run uses it
	}
	if list := s.alternatives(at, true); len(list) > 0 {
		return s.among(t, list, func(a address) cfg.Value { return s.read(a, t, access, p) })
	}
	c := s.scalar(at, t, access)
	if c.past.frozen {
		// Here, unlike at the cell's birth, the index has been checked.
		if x := c.constant(); x != cfg.None {
			return s.Convert(t, x)
		}
	}
	return s.Convert(t, s.Resolve(s.stateAt(c, p)[0]))
}

func (c *scalar) history() *history { return &c.past }

func (c *scalar) changesAt(e *event) bool {
	return c.mayWrite(e, c.located, c.access.Size, c.access.Tag)
}

func (c *scalar) contents() pointsto.Set {
	if !c.typ.Pointer {
		return nil
	}
	return c.Points.Contents(c.located.targets, c.access.Size)
}

func (c *scalar) any(reason string) cfg.Value {
	if !c.typ.Pointer {
		return c.confined(c.Havoc(c.typ, reason))
	}
	return c.havoc(c.typ, c.contents(), reason)
}

func (c *scalar) unknown(reason string) state { return state{c.any(reason)} }

func (c *scalar) joined(phis state) {
	if phi := phis[0]; c.typ.Pointer && c.pass.targets(phi) == nil {
		c.setTargets(phi, c.contents())
	}
}

// readAt returns the same kind of scalar at another address.
func (c *scalar) readAt(at address, p cfg.Point) cfg.Value { return c.read(at, c.typ, c.access, p) }

func (c *scalar) initial() state {
	anchor, birth := *c.f.At(c.anchor), c.past.birth
	switch {
	case c.past.frozen:
		return c.unknown(anyLoad)
	case c.After(c.anchor) != birth || c.varies() && anchor.Op != cfg.OpAlloc && !origin.IsChoice(&anchor):
		return state{c.element()}
	case anchor.Op == cfg.OpAlloc && anchor.Object.Zeroed:
		return state{c.Int(c.typ, 0)}
	case anchor.Op == cfg.OpAlloc && anchor.Object.Kind == cfg.Stack:
		return state{c.Indeterminate(c.typ, "an uninitialized variable")}
	case anchor.Op == cfg.OpAlloc:
		return state{c.Indeterminate(c.typ, "uninitialized memory")}
	case anchor.Op == cfg.OpAddress && c.startsHere():
		return state{c.first(anchor.Object, c.offset)}
	case anchor.Op == cfg.OpAddress, anchor.Op == cfg.OpParam:
		return state{c.input()}
	case !origin.IsChoice(&anchor):
		return c.unknown(anyLoad)
	case c.Walks, c.varies() && (anchor.Op == cfg.OpPhi || c.Unfinished):
		return state{c.element()}
	case anchor.Op == cfg.OpSelect:
		x, y := c.readAt(c.rebase(c.address, anchor.Args[1]), birth), c.readAt(c.rebase(c.address, anchor.Args[2]), birth)
		return state{c.Select(c.typ, c.Resolve(anchor.Args[0]), x, y)}
	case c.translations >= maxTranslations:
		return c.unknown(anyLoad)
	}
	return c.join(c, anchor.Block, func(i int) state {
		at := c.rebase(c.address, c.f.At(c.anchor).Args[i])
		if other := c.scalar(at, c.typ, c.access); anchor.Block.IsHead() && other.past.first[0] == cfg.None {
			other.translations = max(other.translations, c.translations+1)
		}
		return state{c.readAt(at, anchor.Block.Preds[i].Finish())}
	})
}

// element returns the content, at the cell's birth, of a place at a variable offset.
func (c *scalar) element() cfg.Value {
	birth := c.past.birth
	root, offset, ok := c.fromRoot(&c.address)
	if !ok || !origin.IsObject(c.f.At(root)) || len(offset.Terms) == 0 || !c.dominates(root, c.anchor) {
		return c.any("an element of a long array")
	}
	places, ok := offset.Span().Clip(0, c.sizeOf(root)-c.access.Size)
	if !ok || places.Count() > tuning.ExactElements {
		return c.any("an element of a long array")
	}
	x := c.readAt(address{anchor: root, offset: places.Hi}, birth)
	for i := places.Count() - 2; i >= 0; i-- {
		k := places.Lo + i*places.Stride
		if y := c.readAt(address{anchor: root, offset: k}, birth); y != x {
			c.steps -= tuning.EmitSteps
			x = c.Select(c.typ, c.IsZero(offset.Shift(-k)), y, x)
		}
	}
	return x
}

func (c *scalar) after(e *event) state {
	to, older := c.addressAt(e), cfg.None
	before := func() cfg.Value {
		if older == cfg.None {
			older = c.Resolve(c.stateAt(c, c.f.Before(e.at))[0])
		}
		return older
	}
	written := func() cfg.Value {
		if list := c.alternatives(to.address, false); len(list) > 0 && to.anchor != c.anchor {
			return c.among(c.typ, list, func(a address) cfg.Value { return c.written(e, c.locate(a, c.tracer), before) })
		}
		return c.written(e, to, before)
	}
	switch in := c.f.At(e.at); {
	case isAnywhere(in):
		return c.unknown(in.Note)
	case c.Typed && to.Nulls && to.anchor != c.anchor:
		return state{c.choose(c.typ, c.Eq(to.anchor, c.Null()), before, written)}
	}
	return state{written()}
}

// written returns the content after an event that writes at the given address.
func (c *scalar) written(e *event, to *located, before func() cfg.Value) cfg.Value {
	in, size := *c.f.At(e.at), c.access.Size
	if !c.meet(c.located, size, to, e.size) {
		return before()
	}
	d, together := c.distance(&c.address, &to.address)
	if in.Op != cfg.OpWrite {
		return c.covered(e, d, together, before)
	}
	x := func() cfg.Value { return c.cast(c.Resolve(in.Args[1])) }
	typed := c.Typed && in.Access.Tag.Type != "" && c.access.Tag.Type != ""
	switch same := e.size == size; {
	case c.Typed && in.Access.Port && c.access.Tag.Type == "" && in.Access.Tag.Type != "" && in.Access.Tag.Field == "":
	case together && !d.Span().Meets(size, span.Span{}, e.size):
		return before()
	case together && same && (typed || d.Span().InStep(size, span.Span{})):
		return c.choose(c.typ, c.IsZero(d), x, before)
	case together && len(d.Terms) == 0 && !typed:
		return c.pun(e, d.Const)
	case same && (typed || c.inStep(to.targets)):
		return c.choose(c.typ, c.Havoc(cfg.Bool(), "whether two pointers are equal"), x, before)
	}
	return c.any(aliasedLoad)
}

// inStep reports whether a scalar of the same size through other targets is this one or apart from it.
func (c *scalar) inStep(other pointsto.Set) bool {
	own := c.located.targets
	return !own.HasOutside() && !other.HasOutside() && !slices.ContainsFunc(own, func(t pointsto.Target) bool {
		at, found := other.Find(t.Object)
		return found && !t.InStep(c.access.Size, at)
	})
}

func (c *scalar) cast(x cfg.Value) cfg.Value {
	if n, constant := c.Constant(x); constant && n.IsZero() {
		return c.Int(c.typ, 0)
	} else if c.Type(x).Pointer != c.typ.Pointer {
		return c.any("the bits of a pointer")
	}
	return c.Convert(c.typ, x)
}
