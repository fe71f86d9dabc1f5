package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/tuning"
)

// A namer names what a pointer points to.
type namer struct {
	name    string
	members cfg.Members
	free    bool
}

func (n namer) member(offset, size int64, t cfg.Type) cfg.Member {
	if n.members == nil || n.name == "" {
		return cfg.Member{Type: t}
	}
	m := n.members(n.name, offset, size)
	if m.Type.Pointer != t.Pointer && m.Type != (cfg.Type{}) {
		return cfg.Member{Type: t}
	}
	if m.Free = m.Free && n.free; m.Type == (cfg.Type{}) || t.Pointer {
		m.Type = t
	}
	return m
}

func (s *pass) globalNamer(o *cfg.Object) namer {
	if spell := s.fn.Source.Spell; spell != nil {
		return namer{name: spell(o), members: o.Members}
	}
	return namer{name: o.Name, members: o.Members}
}

// memberOf returns the source's view of a port, and gives the port its signedness.
func (s *pass) memberOf(port *Port) cfg.Member {
	if port.Kind != content {
		return cfg.Member{}
	}
	var n namer
	if port.Global != nil {
		n = s.globalNamer(port.Global)
	} else {
		n = s.fn.names[port.Param]
	}
	m := n.member(port.Offset, port.Size, port.Type)
	if m.Type.Width == port.Type.Width {
		port.Type = m.Type
	} else if s.Typed && port.Type.IsBool() || !m.Type.Includes(port.Type) && !port.Type.Includes(m.Type) {
		m.Name = ""
	}
	return m
}

// noteRead records a read by the source, whose place may then be named in invariants.
func (s *pass) noteRead(at address, in *cfg.Instr, v cfg.Value) {
	if !at.varies() {
		if list := s.alternatives(at, true); len(list) == 1 {
			at = list[0].address
		}
		s.scalar(at, in.Type, in.Access).lastRead = v
	}
}

// A scope holds the names at the start of one block.
type scope struct {
	*pass
	at       cfg.Point
	bindings []cfg.Binding
}

// nameLoops binds, at each loop, the places that are read in or after it.
func (s *pass) nameLoops(names *cfg.Names) {
	read := slices.DeleteFunc(slices.Clone(s.listed), func(c *scalar) bool { return c.lastRead == cfg.None || c.past.frozen })
	if len(read) == 0 {
		return
	}
	variables := map[*scalar]*cfg.Variable{}
	for _, head := range s.f.Blocks {
		if !head.LoopPos.IsValid() {
			continue
		}
		for _, b := range append(closingBlocks(head), head) {
			sc, named := scope{s, s.Start(b), names.AtStart(b)}, 0
			for _, c := range read {
				if named < tuning.NamedPlaces && c.lastRead >= head.First && sc.bind(c, variables) {
					named++
				}
			}
		}
	}
}

// closingBlocks returns the blocks at which the condition may start that ends each round of a loop.
func closingBlocks(head *cfg.Block) (blocks []*cfg.Block) {
	const most = 3
	if !head.IsHead() {
		return nil
	}
	last := head.Loop.Latch()
	for last.End == cfg.Jump && len(last.Preds) == 1 {
		last = last.Preds[0]
	}
	if slices.ContainsFunc(last.Succs, func(b *cfg.Block) bool { return !head.Loop.Contains(b) }) {
		for b := last; b != head && len(blocks) < most && !b.LoopPos.IsValid(); b = b.Idom {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// bind reports whether the cell has a name here.
func (sc scope) bind(c *scalar, variables map[*scalar]*cfg.Variable) bool {
	if birth := c.past.birth; !birth.Block.Dominates(sc.at.Block) || sc.at.Precedes(birth) {
		return false
	}
	m := sc.member(c.address, c.access.Size, c.typ)
	if m.Name == "" {
		return false
	}
	variable := variables[c]
	if variable == nil || variable.Name != m.Name {
		variable = &cfg.Variable{Name: m.Name, Type: m.Type, Momentary: true, LastLine: sc.at.Block.LoopPos.Line}
		variables[c] = variable
	}
	variable.LastLine = max(variable.LastLine, sc.at.Block.LoopPos.Line, sc.f.At(c.lastRead).Block.Pos.Line)
	x := c.readAt(c.address, sc.at)
	sc.MoveTo(sc.at)
	sc.Bind(variable, x)
	return true
}

// member returns the source's view of the scalar at a fixed address.
func (sc scope) member(at address, size int64, t cfg.Type) cfg.Member {
	anchor := *sc.f.At(at.anchor)
	if anchor.Op == cfg.OpAddress {
		return sc.globalNamer(anchor.Object).member(at.offset, size, t)
	}
	for _, b := range sc.bindings {
		if b.Variable.Members == nil || !sc.Type(b.Value).Pointer {
			continue
		}
		p := sc.addressOf(b.Value)
		if list := sc.alternatives(p, true); len(list) == 1 {
			p = list[0].address
		}
		if p.parallel(&at) {
			if m := (namer{name: b.Variable.Name, members: b.Variable.Members}).member(at.offset-p.offset, size, t); m.Name != "" {
				return m
			}
		}
	}
	i := int(anchor.Index) - len(sc.fn.Source.Params)
	if anchor.Op != cfg.OpParam || i < 0 {
		return cfg.Member{}
	}
	// A pointer that came in through a port has that name while it is still there.
	port := sc.fn.Inputs[i]
	holder := address{anchor: sc.pointerTo(port.Base), offset: port.Offset}
	m := sc.member(holder, port.Size, port.Type)
	if m.Name == "" || sc.read(holder, port.Type, port.access(), sc.at) != at.anchor {
		return cfg.Member{}
	}
	return namer{name: m.Name, members: m.Behind}.member(at.offset, size, t)
}
