package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// maxTerms is the number of indexes in an address. Further ones are part of its anchor.
const maxTerms = 3

// An address is a pointer, plus some multiples of integers, plus a constant.
type address struct {
	anchor cfg.Value
	terms  [maxTerms]linear.Term // those in use come first
	offset int64
}

func (a *address) varies() bool { return a.terms[0].Index != cfg.None }

func (a *address) list() []linear.Term {
	n := 0
	for n < maxTerms && a.terms[n].Index != cfg.None {
		n++
	}
	return a.terms[:n]
}

// with returns the address with a further term, and whether there is room for it.
func (a address) with(t linear.Term) (address, bool) {
	n := len(a.list())
	if n == maxTerms {
		return a, false
	}
	a.terms[n] = t
	return a, true
}

func (a address) plus(bytes int64) address {
	a.offset += bytes
	return a
}

// sum returns the offset from the anchor.
func (a address) sum() linear.Sum { return linear.Sum{Terms: a.list(), Const: a.offset} }

// parallel reports whether two addresses differ only by their constants.
func (a *address) parallel(b *address) bool {
	return a.anchor == b.anchor && slices.EqualFunc(a.list(), b.list(), func(t, u linear.Term) bool { return t.Index == u.Index && t.Scale == u.Scale })
}

func (s *pass) addressOf(p cfg.Value) address { return s.rebase(address{}, p) }

// rebase returns a with p in the place of its anchor.
func (s *pass) rebase(a address, p cfg.Value) address {
	for {
		a.anchor = s.Resolve(p)
		in := s.f.At(a.anchor)
		if in.Op != cfg.OpOffset && in.Op != cfg.OpWander {
			return a
		}
		index := s.Resolve(in.Args[1])
		resolved := cfg.Instr{Op: in.Op, Index: in.Index, Args: []cfg.Value{in.Args[0], index, in.Args[len(in.Args)-1]}}
		step, ok := span.Step(s.f, &resolved), in.Op == cfg.OpOffset
		if step.IsPoint() {
			a, ok = a.plus(step.Lo), true
		} else if ok {
			a, ok = a.with(linear.Step(s.f, &resolved).Terms[0])
		}
		if p = in.Args[0]; !ok {
			return a
		}
	}
}

// A located address comes with what it may point to.
type located struct {
	address
	// The trace's spans are those of the whole address.
	origin.Trace
	targets pointsto.Set
}

func (s *pass) locate(a address, tracer *origin.Tracer) *located {
	l := &located{address: a, Trace: tracer.Of(a.anchor)}
	moves := a.sum().Span()
	l.Origins = slices.Clone(l.Origins)
	for i := range l.Origins {
		o := &l.Origins[i]
		o.Span = o.Add(moves)
		l.targets = l.targets.Union(s.targets(o.Root).Shift(o.Span))
	}
	return l
}

// addressAt returns where an event with an address writes.
func (s *pass) addressAt(e *event) *located {
	if ahead := e.at >= s.cursor; e.to == nil || e.stale && !ahead {
		in, tracer := s.f.At(e.at), s.tracer
		if ahead {
			tracer = s.ahead
		}
		from, size := span.Extent(s.f, in)
		e.to, e.size, e.stale = s.locate(s.addressOf(in.Args[0]), tracer), size, ahead
		for i := range e.to.Origins {
			e.to.Origins[i].Span = e.to.Origins[i].Add(from)
		}
		e.to.targets = e.to.targets.Shift(from)
	}
	return e.to
}

// isAnywhere reports whether an event may write anywhere in its object.
func isAnywhere(in *cfg.Instr) bool { return in.Op == cfg.OpScramble && len(in.Args) == 1 }

// mayWrite reports whether an event may write some bytes at an address.
func (s *pass) mayWrite(e *event, at *located, size int64, tag cfg.Tag) bool {
	s.steps--
	in := s.f.At(e.at)
	if e.writes != nil {
		everything := in.Op == cfg.OpInterfere && e.writes.Reach == cfg.Everything
		return slices.ContainsFunc(at.Origins, func(o origin.Origin) bool {
			place := effects.Place{Targets: s.targets(o.Root).Shift(o.Span), Size: size, Tag: tag, Least: s.least(o, size)}
			return everything || !s.leaks.IsPrivate(o.Root, e.at+1) && s.Effects.Touches(s.Effects.Of(s.fn.Source), e.writes, place)
		})
	}
	if s.ghostOf(in) != nil || !in.Access.Meets(tag) {
		return false
	}
	to := s.addressAt(e)
	if at.parallel(&to.address) && !isAnywhere(in) {
		return span.At(at.offset).Meets(size, span.At(to.offset), e.size)
	}
	return s.meet(at, size, to, e.size)
}

// least returns the size that an object needs for an access, if the root lies in it. The sizes of
// a typed program need not be real.
func (p *Program) least(o origin.Origin, size int64) int64 {
	// An outside variable as small as errno is taken to hold no string.
	const shortestString = 5
	switch {
	case p.Typed:
		return 0
	case size == span.Far:
		return shortestString
	case o.Lo < 0:
		return 0
	}
	return o.Lo + size
}

// meet reports whether size bytes at a may overlap other bytes at b.
func (s *pass) meet(a *located, size int64, b *located, other int64) bool {
	for _, x := range a.Origins {
		for _, y := range b.Origins {
			if x.Root == y.Root && x.Meets(size, y.Span, other) ||
				x.Root != y.Root && !s.areApart(x, size, y) && !s.areApart(y, 1, x) &&
					s.Points.Overlap(s.targets(x.Root).Shift(x.Span), size, s.targets(y.Root).Shift(y.Span), other) {
				return true
			}
		}
	}
	return false
}

// areApart reports whether the root of y is a known object that size bytes at x cannot be in.
func (s *pass) areApart(x origin.Origin, size int64, y origin.Origin) bool {
	root, object := s.f.At(x.Root), s.f.At(y.Root)
	switch {
	case !origin.IsObject(object):
		return false
	case origin.IsObject(root):
		return true
	case object.Op == cfg.OpAddress:
		return effects.TooSmall(object.Object, s.least(x, size)) && len(s.targets(x.Root)) == 1 && s.targets(x.Root).HasOutside()
	case s.isUncovered(x.Root):
		return false
	}
	return s.leaks.IsPrivate(y.Root, s.After(x.Root).Next)
}

// isUncovered reports whether a root is a choice into which pointers may flow that do not count as leaking.
func (s *pass) isUncovered(root cfg.Value) bool {
	return origin.IsChoice(s.f.At(root)) && !s.IsNew(root) && !s.leaks.Covers(root)
}

// sizeOf returns the size of the object that a root starts, or span.Far.
func (s *pass) sizeOf(root cfg.Value) int64 {
	switch in := s.f.At(root); {
	case in.Op == cfg.OpAlloc:
		return span.SizeOf(s.f, s.Resolve(in.Args[0]))
	case in.Op == cfg.OpAddress && in.Object.Size >= 0:
		return in.Object.Size
	}
	return span.Far
}

// birthOf returns the first point at which all parts of an address are known.
func (s *pass) birthOf(a *address) cfg.Point {
	birth := s.After(a.anchor)
	for _, t := range a.list() {
		if after := s.After(t.Index); birth.Precedes(after) {
			birth = after
		}
	}
	return birth
}
