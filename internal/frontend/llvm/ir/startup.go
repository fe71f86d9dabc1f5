package ir

import (
	"slices"
	"strings"
)

// AssemblyNames returns the words of the modules' assembly text, among them all symbols that it mentions.
func AssemblyNames(modules []*Module) map[string]bool {
	names := map[string]bool{}
	for _, m := range modules {
		for word := range strings.FieldsFuncSeq(m.Asm, func(r rune) bool { return strings.ContainsRune(" \t\r\n,()[]{}<>+-*/$%#@=:;!&|~\"", r) }) {
			names[word], names[strings.TrimPrefix(word, "_")] = true, true
		}
	}
	return names
}

// Constructors returns the functions that the module lists to be run before main.
func (m *Module) Constructors() (functions []*Global) {
	for _, g := range m.Globals {
		if g.Name != "llvm.global_ctors" || g.Init == nil {
			continue
		}
		for _, entry := range g.Init.Args {
			if len(entry.Args) > 1 && entry.Args[1].Target() != nil {
				functions = append(functions, entry.Args[1].Target())
			}
		}
	}
	return functions
}

// RunsUnlistedCode reports whether more may run before main than the bodies of the module's constructors.
func (m *Module) RunsUnlistedCode() bool {
	// Assembly that chooses its section may choose one that the loader runs.
	chooses := func(directive string) bool { return strings.Contains(strings.ToLower(m.Asm), directive) }
	return slices.ContainsFunc([]string{"section", ".sect", ".init", ".ctors", ".constructor", ".mod_init_func", "indirect_function"}, chooses) ||
		slices.ContainsFunc(m.Globals, (*Global).RunsAtStartup)
}

// RunsAtStartup reports whether g may be or list code that runs before main unseen: a constructor without a body, one in a
// section such as .init_array or AVR's .init3, or the resolver of an ifunc.
func (g *Global) RunsAtStartup() bool {
	if g.Func != nil {
		return strings.HasPrefix(g.Section, ".init")
	}
	if g.Name == "llvm.global_ctors" && g.Init != nil {
		listed := g.Module.Constructors()
		return len(listed) < len(g.Init.Args) ||
			slices.ContainsFunc(listed, func(f *Global) bool { return f.Func == nil || !f.Defined() || f.Linkage == Interposable })
	}
	return g.Init != nil && (g.Section != "" && !strings.HasPrefix(g.Name, "llvm.") || g.Resolved) &&
		mentionsFunction(g.Init)
}

func mentionsFunction(c *Value) bool {
	return c.Global != nil && (c.Global.Func != nil || c.Global.Alias) || slices.ContainsFunc(c.Args, mentionsFunction)
}
