package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// baseOf returns what callers know a root as, if anything.
func (s *pass) baseOf(root cfg.Value) (Base, bool) {
	in := s.f.At(root)
	if in.Op == cfg.OpAddress {
		return Base{-1, in.Object}, true
	}
	return Base{Param: int(in.Index)}, in.Op == cfg.OpParam
}

// input returns the content of the cell when the function starts.
func (c *scalar) input() cfg.Value {
	base, _ := c.baseOf(c.anchor)
	port := Port{Base: base, Offset: c.offset, Size: c.access.Size, Type: c.typ, Tag: c.access.Tag}
	v := c.inputFor(port, c.contents())
	if v == cfg.None {
		return c.any(anyLoad)
	}
	return c.Convert(c.typ, c.confined(v))
}

// inputFor returns the parameter for a port, or None if there is no room for it.
func (s *pass) inputFor(port Port, targets pointsto.Set) cfg.Value {
	fn, depth := s.fn, 1
	for i, other := range fn.Inputs {
		if other.Type.Signed = port.Type.Signed; other == port {
			return s.Param(len(fn.Source.Params) + i)
		}
	}
	if port.Global == nil {
		depth += fn.depth[port.Param]
	}
	if len(fn.Inputs) >= tuning.InputPorts || port.Type.Pointer && depth > tuning.PortDepth {
		return cfg.None
	}
	member := s.memberOf(&port)
	fn.Inputs, fn.params, fn.depth = append(fn.Inputs, port), append(fn.params, targets), append(fn.depth, depth)
	fn.names = append(fn.names, namer{member.Name, member.Behind, member.Free})
	v := s.AddParam(cfg.Param{Name: member.Name, Type: port.Type, Free: member.Free, Unit: member.Unit})
	s.setTargets(v, targets)
	return v
}

// describe finds the rest of the function's interface.
func (s *pass) describe() {
	fn, returns := s.fn, effects.Returns(s.f)
	// A choice that has become a root only since the leaks were found may hide any parameter.
	hidden := slices.ContainsFunc(s.events, func(e event) bool {
		return e.writes == nil && slices.ContainsFunc(s.addressAt(&e).Origins, func(o origin.Origin) bool { return s.isUncovered(o.Root) })
	})
	for i, p := range fn.Source.Params {
		if p.Type.Pointer && (hidden || s.leaks.Ever(s.f.Param(i))) {
			fn.Kept = append(fn.Kept, i)
		}
	}
	// What the function writes itself has the first claim to be an output.
	for _, own := range []bool{true, false} {
		for i := range s.events {
			e := &s.events[i]
			in := s.f.At(e.at)
			switch {
			case (in.Index == 0) != own:
			case e.writes == nil:
				s.describeWrite(e, returns[in.Block.Index])
			case returns[in.Block.Index]:
				fn.Others.Include(*e.writes)
			}
		}
	}
	if fn.Others.Reach == cfg.Everything {
		fn.Others.Include(s.Effects.Of(fn.Source).All)
	}
	for i := range fn.Outputs {
		s.output(i)
	}
	s.describeGhosts(returns)
}

func (s *pass) describeWrite(e *event, returns bool) {
	to, in := s.addressAt(e), *s.f.At(e.at)
	if s.ghostOf(&in) != nil {
		return
	}
	for _, o := range to.Origins {
		base, named := s.baseOf(o.Root)
		switch {
		case s.f.At(o.Root).Op == cfg.OpAlloc:
		case named && returns && in.Op == cfg.OpWrite && o.IsPoint() && s.addOutput(base, o.Lo, &in):
		case named && base.Global == nil:
			for _, tag := range in.Access.Tags() {
				s.addRange(base, o, e.size, tag)
			}
		case returns:
			for _, tag := range in.Access.Tags() {
				s.Effects.Add(&s.fn.Others, effects.Place{Targets: s.targets(o.Root).Shift(o.Span), Size: e.size, Tag: tag})
			}
		}
	}
}

// addOutput reports whether the place of a write is an output.
func (s *pass) addOutput(base Base, offset int64, write *cfg.Instr) bool {
	fn := s.fn
	port := Port{Base: base, Offset: offset, Size: write.Access.Size, Type: write.Into, Tag: write.Access.Tag}
	if slices.ContainsFunc(fn.Outputs, func(other Port) bool { other.Type.Signed = port.Type.Signed; return other == port }) {
		return true
	}
	// Other writes may leave there what a narrower type does not hold.
	isNarrow := (!s.Typed || write.Access.Tag.Type == "") && int64(write.Into.Width) < 8*write.Access.Size
	if len(fn.Outputs) >= tuning.OutputPorts || write.Access.Volatile || isNarrow {
		return false
	}
	if write.Index == 0 {
		fn.Shown = append(fn.Shown, len(fn.Source.Results)+len(fn.Outputs))
	}
	fn.Outputs = append(fn.Outputs, port)
	return true
}

func (s *pass) pointerTo(base Base) cfg.Value {
	if base.Global != nil {
		return s.Address(base.Global)
	}
	return s.Param(base.Param)
}

// output makes the content of a port at the function's exit a result.
func (s *pass) output(i int) {
	port, exit := &s.fn.Outputs[i], s.f.Exit
	name, at := s.memberOf(port).Name, address{anchor: s.pointerTo(port.Base), offset: port.Offset}
	// One place may have ports with several tags.
	isTaken := slices.ContainsFunc(s.f.Results, func(result cfg.Param) bool { return result.Name == name+"'" })
	if name != "" && !isTaken && exit != nil && s.stillLeadsTo(port.Base, exit.Finish()) {
		name += "'"
	} else {
		name = ""
	}
	if exit == nil {
		s.fn.results, s.f.Results = append(s.fn.results, nil), append(slices.Clip(s.f.Results), cfg.Param{Type: port.Type})
		return
	}
	x := s.read(at, port.Type, port.access(), exit.Finish())
	s.addResult(cfg.Param{Name: name, Type: port.Type}, x, s.scalar(at, port.Type, port.access()).contents())
}

// stillLeadsTo reports whether the places through which a base was reached on entry still hold the same pointers.
func (s *pass) stillLeadsTo(base Base, p cfg.Point) bool {
	i := base.Param - len(s.fn.Source.Params)
	if i < 0 {
		return true
	}
	port := s.fn.Inputs[i]
	holder := address{anchor: s.pointerTo(port.Base), offset: port.Offset}
	return s.read(holder, port.Type, port.access(), p) == s.Param(base.Param) && s.stillLeadsTo(port.Base, p)
}

func (s *pass) addResult(result cfg.Param, x cfg.Value, targets pointsto.Set) {
	s.fn.results = append(s.fn.results, targets)
	s.f.Results, s.f.Exit.Results = append(slices.Clip(s.f.Results), result), append(s.f.Exit.Results, x)
}

func (s *pass) addRange(base Base, o origin.Origin, size int64, tag cfg.Tag) {
	r := Range{Base: base, Offset: o.Lo, Size: min(o.Hi-o.Lo+size, span.Far), Anywhere: o.Lo == -span.Far, Tag: tag}
	if o.Hi == span.Far {
		r.Size = span.Far
	}
	full := len(s.fn.Writes) >= tuning.WrittenRanges
	for i := range s.fn.Writes {
		old := &s.fn.Writes[i]
		touches := old.Offset <= r.Offset+r.Size && r.Offset <= old.Offset+old.Size
		if old.Base == base && old.Tag == tag && (full || touches || old.Anywhere || r.Anywhere) {
			end := max(old.Offset+old.Size, r.Offset+r.Size)
			old.Offset, old.Anywhere = min(old.Offset, r.Offset), old.Anywhere || r.Anywhere
			old.Size = min(end-old.Offset, span.Far)
			return
		}
	}
	s.fn.Writes = append(s.fn.Writes, r)
}
