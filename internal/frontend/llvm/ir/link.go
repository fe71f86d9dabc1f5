package ir

import "github.com/pincer/pincer/internal/textio"

// Defined reports whether g has a body, an initializer or a target.
func (g *Global) Defined() bool { return g.Init != nil || g.Func != nil && len(g.Func.Blocks) > 0 }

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
			case g.strength() > old.strength(), g.strength() == old.strength() && g.Type.Size > old.Type.Size:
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
	}
	return nil
}

const (
	absent = iota
	weak
	shared
	strong
)

func (g *Global) strength() int {
	switch {
	case !g.Defined():
		return absent
	case g.Linkage == Interposable:
		return weak
	case g.Linkage == Equivalent:
		return shared
	}
	return strong
}
