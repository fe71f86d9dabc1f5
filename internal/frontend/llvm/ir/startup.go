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

// RunsCodeFirst reports whether the module may have code that runs before main.
func (m *Module) RunsCodeFirst() bool {
	// Assembly that chooses its section may choose one that the loader runs.
	chooses := func(directive string) bool { return strings.Contains(strings.ToLower(m.Asm), directive) }
	return slices.ContainsFunc([]string{"section", ".sect", ".init", ".ctors", ".constructor", ".mod_init_func", "indirect_function"}, chooses) ||
		slices.ContainsFunc(m.Globals, (*Global).RunsAtStartup)
}

// RunsAtStartup reports whether g may be or list code that runs before main: constructors, those in a
// section such as .init_array or AVR's .init3, or the resolver of an ifunc.
func (g *Global) RunsAtStartup() bool {
	if g.Func != nil {
		return strings.HasPrefix(g.Section, ".init")
	}
	return g.Init != nil && (g.Name == "llvm.global_ctors" || g.Section != "" && !strings.HasPrefix(g.Name, "llvm.") || g.Resolved) &&
		mentionsFunction(g.Init)
}

func mentionsFunction(c *Value) bool {
	return c.Global != nil && (c.Global.Func != nil || c.Global.Alias) || slices.ContainsFunc(c.Args, mentionsFunction)
}
