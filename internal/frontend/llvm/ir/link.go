package ir

import "github.com/pincer/pincer/internal/textio"

// Defined reports whether g has a body, an initializer or a target.
func (g *Global) Defined() bool { return g.Init != nil || g.Func != nil && len(g.Func.Blocks) > 0 }

// Target follows casts and aliases from v to the global that it certainly names, if any.
func (v *Value) Target() *Global {
	aliased := false
	for range MaxNesting {
		switch {
		case v.Op == OpBitCast:
			v = v.Args[0]
		case v.Op != OpGlobal:
			return nil
		case aliased && v.Global.Definition.Linkage == Interposable:
			return nil // the alias keeps this definition even if the name gets another
		case v.Global.Definition.Alias && v.Global.Definition.Linkage != Interposable:
			v, aliased = v.Global.Definition.Init, true
		default:
			return v.Global.Definition
		}
	}
	return nil
}

// Link resolves the modules' names against each other, as a linker would, and sets each global's
// Definition. Where a name has several strong definitions, the modules are not one program: each
// keeps its own, and all globals of that name become Foreign.
func Link(modules []*Module) error {
	chosen, clashes := map[string]*Global{}, map[string]bool{}
	for _, m := range modules {
		if a, b := &m.Layout, &modules[0].Layout; a.BigEndian != b.BigEndian || a.PointerBits() != b.PointerBits() {
			return textio.Errorf(m.Name, 1, 1, "the data layout differs from that of %s", modules[0].Name)
		}
		for _, g := range m.Globals {
			if g.Linkage == Internal {
				continue
			}
			switch old := chosen[g.Name]; {
			case old == nil:
				chosen[g.Name] = g
			case (old.Func == nil) != (g.Func == nil) && !old.Alias && !g.Alias,
				g.strength() == strong && old.strength() == strong:
				clashes[g.Name] = true
			case g.strength() > old.strength(), g.strength() == common && old.strength() == common && g.Type.Size > old.Type.Size:
				chosen[g.Name] = g
			}
		}
	}
	for _, m := range modules {
		for _, g := range m.Globals {
			if g.Linkage != Internal && clashes[g.Name] {
				g.Foreign = true
			} else if g.Linkage != Internal {
				g.Definition = chosen[g.Name]
			}
		}
		m.keepAliased()
	}
	return nil
}

// keepAliased makes an internal global of each definition that has lost its name to another module's,
// if an alias still names it.
func (m *Module) keepAliased() {
	kept := map[*Global]*Global{}
	var redirect func(c *Value) *Value
	redirect = func(c *Value) *Value {
		copied := *c
		if c.Op != OpGlobal {
			copied.Args = nil
			for _, arg := range c.Args {
				copied.Args = append(copied.Args, redirect(arg))
			}
			return &copied
		}
		g := c.Global
		if g.Definition == g || !g.Defined() || g.Linkage != Interposable {
			return c
		}
		if kept[g] == nil {
			kept[g] = g.internalCopy()
			m.Globals = append(m.Globals, kept[g])
		}
		copied.Global = kept[g]
		return &copied
	}
	// The copy of an alias is appended, and so redirected in its turn.
	for i := 0; i < len(m.Globals); i++ {
		if g := m.Globals[i]; g.Alias && g.Definition == g && !g.Resolved {
			g.Init = redirect(g.Init)
		}
	}
}

func (g *Global) internalCopy() *Global {
	copied := *g
	copied.Definition = &copied
	if !g.Resolved {
		copied.Linkage = Internal
	}
	if g.Func != nil {
		g.Func.Global = &copied
	}
	return &copied
}

// A strength orders the definitions of one name. Of equal ones, a linker keeps the first.
type strength uint8

const (
	absent   strength = iota
	borrowed          // a copy for the optimizer of what another module defines
	weak
	common
	strong
)

func (g *Global) strength() strength {
	switch {
	case !g.Defined():
		return absent
	case g.Linkage == External:
		return strong
	case g.word == "available_externally":
		return borrowed
	case g.word == "common":
		return common
	}
	return weak
}
