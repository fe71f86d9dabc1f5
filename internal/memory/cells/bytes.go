package cells

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/solver/num"
)

// maxPunned is the size of the largest integer that is taken apart or put together.
const maxPunned = 16

// shiftFor returns the bits below some bytes, at an offset in an integer of the given size.
func (p *Program) shiftFor(offset, bytes, size int64) int64 {
	if p.BigEndian {
		offset = size - offset - bytes
	}
	return 8 * offset
}

// pun returns the content after a write of another size or place. The cell starts d bytes after the write.
func (c *scalar) pun(e *event, d int64) cfg.Value {
	in, size := c.f.At(e.at), c.access.Size
	x := c.Resolve(in.Args[1])
	switch {
	case d < 0 || d+size > e.size:
		return c.split(e, d, e.size)
	case c.typ.Pointer || c.Type(x).Pointer:
		return c.cast(x)
	case int64(in.Into.Width) != 8*e.size:
		return c.any("the padding of an integer")
	}
	return c.Binary(cfg.OpShr, c.typ, x, c.Number(c.shiftFor(d, size, e.size)))
}

// split returns the content as that of two parts, after an event that writes n bytes and only one
// of the parts. The cell starts d bytes after the event's address.
func (c *scalar) split(e *event, d, n int64) cfg.Value {
	size, cut := c.access.Size, n-d
	if d < 0 {
		cut = -d
	}
	if c.typ.Pointer || size > maxPunned || int64(c.typ.Width) != 8*size || cut <= 0 || cut >= size {
		return c.any(aliasedLoad)
	}
	part := func(offset, bytes int64) cfg.Value {
		x := c.read(c.plus(offset), cfg.Unsigned(int(8*bytes)), &cfg.Access{Size: bytes, Tag: c.access.Tag}, c.After(e.at))
		whole := cfg.Unsigned(int(8 * size))
		return c.Binary(cfg.OpMul, whole, x, c.Const(whole, num.Pow2(int(c.shiftFor(offset, bytes, size)))))
	}
	low := part(0, cut)
	return c.Binary(cfg.OpAdd, c.typ, low, part(cut, size-cut))
}

// covered returns the content after an event that writes a run of bytes. If the two are together
// in one object, the cell starts d bytes after the run.
func (c *scalar) covered(e *event, d linear.Sum, together bool, before func() cfg.Value) cfg.Value {
	in, size := *c.f.At(e.at), c.access.Size
	unknown := func() cfg.Value { return c.any(aliasedLoad) }
	if in.Op == cfg.OpScramble {
		unknown = func() cfg.Value { return c.any(in.Note) }
	}
	if !together {
		return unknown()
	}
	n := linear.Of(c.f, c.Resolve(in.Args[len(in.Args)-1]))
	fixed := len(d.Terms)+len(n.Terms) == 0
	if in.Op == cfg.OpScramble && !fixed {
		return unknown()
	}
	inside := c.And(c.IsNatural(d), c.IsNatural(n.Minus(d).Shift(-size)))
	return c.choose(c.typ, inside, func() cfg.Value {
		switch in.Op {
		case cfg.OpFill:
			return c.repeated(c.Resolve(in.Args[1]))
		case cfg.OpCopy:
			return c.copied(e, d)
		}
		return unknown()
	}, func() cfg.Value {
		if c.Typed && in.Access.Tag.Type != "" && c.access.Tag.Type != "" || size == 1 {
			return before()
		}
		apart := c.Or(c.IsNatural(linear.Const(-size).Minus(d)), c.IsNatural(d.Minus(n)))
		return c.choose(c.typ, apart, before, func() cfg.Value {
			if fixed && in.Op != cfg.OpScramble {
				return c.split(e, d.Const, n.Const)
			}
			return unknown()
		})
	})
}

// repeated returns the scalar whose bytes all are x.
func (c *scalar) repeated(x cfg.Value) cfg.Value {
	if n, constant := c.Constant(x); c.typ.Pointer || constant && n.IsZero() {
		return c.cast(x)
	}
	return c.repeat(c.typ, x, c.access.Size)
}

func (s *pass) repeat(t cfg.Type, x cfg.Value, size int64) cfg.Value {
	ones := num.Pow2(int(8 * size)).Quo(num.I(255))
	return s.Binary(cfg.OpMul, t, x, s.Const(cfg.Unsigned(int(8*size)), ones))
}

// copied returns the scalar that a copy finds d bytes into its source.
func (c *scalar) copied(e *event, d linear.Sum) cfg.Value {
	from := c.addressOf(c.f.At(e.at).Args[1]).plus(d.Const)
	for _, t := range d.Terms {
		longer, ok := from.with(t)
		if !ok {
			return c.any(anyLoad)
		}
		from = longer
	}
	if c.f.At(from.anchor).Op == cfg.OpConst || c.f.Before(e.at).Precedes(c.birthOf(&from)) {
		return c.any(anyLoad)
	}
	return c.read(from, c.typ, &cfg.Access{Size: c.access.Size, Tag: c.tagOfSource(c.access.Tag)}, c.f.Before(e.at))
}

// tagOfSource returns the tag of the place from which one with the given tag is copied. Only in a typed program is it the same.
func (p *Program) tagOfSource(tag cfg.Tag) cfg.Tag {
	if p.Typed {
		return tag
	}
	return cfg.Tag{}
}
