package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// A kind is what a port says of its place.
type kind uint8

// All but the first are ghosts: numbers that describe the object, but are not in it. An array's
// three stand together, in this order.
const (
	content    kind = iota
	terminator      // see [terminatorCell]
	length          // of the string at the place
	filled          // see [segment]
	lowest
	highest
)

// A ghost is the part of a port that only ghosts use.
type ghost struct {
	Kind kind `json:",omitempty"`
	// Stride and Element describe an array that starts at the port's offset.
	Stride  int64    `json:",omitempty"`
	Element cfg.Type `json:",omitzero"`
}

// IsGhost reports whether a port only describes its object.
func (g ghost) IsGhost() bool { return g.Kind != content }

// ghosts holds the cells of a pass that are not scalars.
type ghosts struct {
	terminators map[cfg.Value]*terminatorCell
	lengths     map[address]*lengthCell
	segments    map[segmentKey]*segment
	sweeps      map[cfg.Value][]sweep // by root
	compared    []bool                // by value
}

// indexOf returns the Index of the instruction that reads or writes a port.
func (fn *Function) indexOf(port Port) int32 {
	if port.Kind == content {
		return bound
	}
	fn.ghostPorts = append(fn.ghostPorts, port)
	return bound + int32(len(fn.ghostPorts))
}

// ghostOf returns the ghost port that an instruction reads or writes, or nil.
func (s *pass) ghostOf(in *cfg.Instr) *Port {
	if in.Index <= bound || in.Op != cfg.OpRead && in.Op != cfg.OpWrite {
		return nil
	}
	return &s.fn.ghostPorts[in.Index-bound-1]
}

// readGhost returns what a callee's input says of an address.
func (s *pass) readGhost(at address, port *Port, p cfg.Point) cfg.Value {
	switch port.Kind {
	case terminator:
		return s.terminatorFrom(at, p)
	case length:
		return s.lengthAt(at, p)
	}
	return s.segmentFrom(at, array{port.Stride, port.Size, port.Element, port.Tag}, p)[port.Kind-filled+1]
}

// ghostInput returns the parameter for a ghost of a root, or None. A function with callers that
// the program does not show gains nothing from one.
func (s *pass) ghostInput(root cfg.Value, port Port) cfg.Value {
	base, named := s.baseOf(root)
	if port.Base = base; !named || s.Points.IsRoot(s.fn.Source) && port.Kind > length {
		return cfg.None
	}
	return s.inputFor(port, nil)
}

// addGhost makes the value of a ghost at the function's exit an output.
func (s *pass) addGhost(port Port, x cfg.Value) {
	s.fn.Outputs = append(s.fn.Outputs, port)
	s.addResult(cfg.Param{Type: port.Type}, s.Convert(port.Type, x), nil)
}

// describeGhosts adds the outputs that speak of strings and arrays.
func (s *pass) describeGhosts(returns []bool) {
	const most = 4
	var strings []cfg.Value
	var arrays []*segment
	for i := range s.events {
		e := &s.events[i]
		in := *s.f.At(e.at)
		if e.writes != nil || !returns[in.Block.Index] {
			continue
		}
		root, _, ok := s.fromRoot(&s.addressAt(e).address)
		if !ok || s.f.At(root).Op != cfg.OpParam && s.f.At(root).Op != cfg.OpAddress {
			continue
		}
		if len(strings) < most && s.mayEndString(&in) && !slices.Contains(strings, root) {
			strings = append(strings, root)
		}
		if c := s.writtenBy(e, &in); c != nil && len(arrays) < most && !slices.Contains(arrays, c) {
			arrays = append(arrays, c)
		}
	}
	for _, root := range strings {
		exit := s.f.Exit.Finish()
		base, _ := s.baseOf(root)
		s.MoveTo(exit)
		s.addGhost(Port{Base: base, Size: 1, Type: cfg.Extent(), ghost: ghost{Kind: terminator}}, s.terminatorFrom(address{anchor: root}, exit))
	}
	for _, c := range arrays {
		exit := s.f.Exit.Finish()
		x := s.stateAt(c, exit)
		s.MoveTo(exit)
		for k := filled; k <= highest; k++ {
			s.addGhost(c.port(k), x[k-filled+1])
		}
	}
}

// assumeOf states a fact that matters only if something depends on x.
func (s *pass) assumeOf(x, cond cfg.Value) {
	if _, constant := s.Constant(cond); !constant {
		s.steps -= tuning.EmitSteps
		s.Insert(cfg.Instr{Op: cfg.OpAssume, Args: []cfg.Value{cond, x}})
	}
}

// frameOf returns the pointer that the ghosts of an address belong to, and the offset from that.
func (s *pass) frameOf(at address) (cfg.Value, linear.Sum) {
	if root, offset, ok := s.fromRoot(&at); ok && s.dominates(root, at.anchor) {
		return root, offset
	}
	return at.anchor, at.sum()
}

// whole returns all of the object that a pointer points into.
func (s *pass) whole(p cfg.Value, within span.Span) *located {
	l := s.locate(address{anchor: p}, s.tracer)
	for i := range l.Origins {
		l.Origins[i].Span = l.Origins[i].Add(within)
	}
	l.targets, l.anchor = l.targets.Shift(within), cfg.None
	return l
}

// translate returns the state of a cell of a choice, from the states that its operands have.
func (s *pass) translate(c cell, choice cfg.Value, of func(operand address, p cfg.Point) state) state {
	in := *s.f.At(choice)
	if in.Op == cfg.OpPhi {
		return s.join(c, in.Block, func(i int) state {
			end := in.Block.Preds[i].Finish()
			defer s.MoveTo(s.MoveTo(end))
			return of(s.addressOf(s.f.At(choice).Args[i]), end)
		})
	}
	x, y := of(s.addressOf(in.Args[1]), s.After(choice)), of(s.addressOf(in.Args[2]), s.After(choice))
	for i, t := range c.history().types {
		x[i] = s.Select(t, s.Resolve(in.Args[0]), x[i], y[i])
	}
	return x
}
