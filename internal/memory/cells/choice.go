package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// A pointer that is a choice among a few fixed places gets a selector: an integer, computed beside
// it, that numbers the place.
type selectors struct {
	epoch   int
	numbers map[origin.Origin]int64
	of      map[origin.Origin]cfg.Value // by a choice and the bytes that are added to it
}

func selectorType() cfg.Type { return cfg.Unsigned(16) }

// An alternative is an address that another equals if the selector has some number.
type alternative struct {
	address
	selector cfg.Value
	number   int64
}

func (s *pass) holds(a alternative) cfg.Value {
	return s.Eq(a.selector, s.Int(selectorType(), a.number))
}

// alternatives returns those of an address whose anchor is a choice among a few fixed places. With
// usable set, their roots must be computed on every path to it.
func (s *pass) alternatives(a address, usable bool) []alternative {
	isFew := func(t origin.Trace) bool {
		return !t.Walks && !t.Unfinished && len(t.Origins) <= origin.MaxChoices && !t.IsRoot(a.anchor) &&
			!slices.ContainsFunc(t.Origins, func(o origin.Origin) bool { return !o.IsPoint() || usable && !s.dominates(o.Root, a.anchor) })
	}
	if !origin.IsChoice(s.f.At(a.anchor)) || !isFew(s.tracer.Of(a.anchor)) || len(s.selectors.numbers) > 1<<15 {
		return nil
	}
	trace := s.tracer.Fresh(a.anchor)
	if !isFew(trace) {
		return nil
	}
	if z := &s.selectors; z.of == nil || z.epoch != s.tracer.Epoch() {
		z.epoch, z.of, z.numbers = s.tracer.Epoch(), map[origin.Origin]cfg.Value{}, map[origin.Origin]int64{}
	}
	selector := cfg.None
	if len(trace.Origins) > 1 {
		selector = s.selector(a.anchor, span.Span{}, trace.Origins)
	}
	list := make([]alternative, len(trace.Origins))
	for i, o := range trace.Origins {
		list[i] = alternative{s.rebase(a.plus(o.Lo), o.Root), selector, s.selectors.numbers[o]}
	}
	// In the order of their numbers, a range of the selector rules out all that it can.
	slices.SortFunc(list, func(x, y alternative) int { return int(x.number - y.number) })
	return list
}

func (s *pass) selector(p cfg.Value, by span.Span, origins []origin.Origin) cfg.Value {
	p = s.Resolve(p)
	in, key, z, t := *s.f.At(p), origin.Origin{Root: p, Span: by}, &s.selectors, selectorType()
	switch {
	case origin.IsNothing(&in):
		return s.Int(t, 0)
	case slices.Contains(origins, key):
		if z.numbers[key] == 0 {
			z.numbers[key] = int64(len(z.numbers) + 1)
		}
		return s.Int(t, z.numbers[key])
	case in.Op == cfg.OpOffset:
		return s.selector(in.Args[0], by.Add(span.Step(s.f, &in)), origins)
	case z.of[key] != cfg.None:
		return z.of[key]
	case in.Op == cfg.OpSelect:
		x, y := s.selector(in.Args[1], by, origins), s.selector(in.Args[2], by, origins)
		if z.of[key] == cfg.None {
			defer s.MoveTo(s.MoveTo(s.After(p)))
			z.of[key] = s.Select(t, s.Resolve(in.Args[0]), x, y)
		}
		return z.of[key]
	}
	phi := s.Phi(in.Block, t)
	z.of[key] = phi
	for i, a := range in.Args {
		x := s.selector(a, by, origins)
		s.f.At(phi).Args[i] = x
	}
	return phi
}

// among returns the value of the alternative that holds.
func (s *pass) among(t cfg.Type, list []alternative, value func(address) cfg.Value) cfg.Value {
	x := value(list[len(list)-1].address)
	for _, a := range slices.Backward(list[:len(list)-1]) {
		if y := value(a.address); y != x {
			s.steps -= tuning.EmitSteps
			x = s.Select(t, s.holds(a), y, x)
		}
	}
	return x
}
