package debuginfo

import (
	"path"
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A Scope is a block of the source, in one inlined copy of its function.
type Scope struct{ Block, InlinedAt ir.Meta }

// ScopesAt returns the blocks around a location, innermost first, and then those around the calls
// that it was inlined at.
func (in *Info) ScopesAt(location ir.Meta) (chain []Scope) {
	for depth := 0; location != 0 && depth < maxChain; depth++ {
		call := in.Inlined(location)
		for block := range in.scopes(location) {
			chain = append(chain, Scope{block.ID, call})
		}
		location = call
	}
	return chain
}

// Retained returns the local variables that an optimized subprogram lists, even if no code is left of them.
func (in *Info) Retained(subprogram ir.Meta) (variables []Variable) {
	for _, item := range in.module.Node(subprogram).Field("retainedNodes").Node().Items() {
		if n := item.Node(); n.Kind == "DILocalVariable" {
			variables = append(variables, in.Variable(n.ID))
		}
	}
	return variables
}

// A Static is a variable with static storage.
type Static struct {
	Variable
	Function ir.Meta // the subprogram that declares it, if one does
}

// Statics returns the module's variables with static storage that the source gives this name.
func (in *Info) Statics(name string) []Static {
	if in.statics == nil {
		in.statics = map[string][]Static{}
		for _, g := range in.module.Globals {
			if v := in.Variable(g.Debug); g.Func == nil && v.Name != "" {
				in.statics[v.Name] = append(in.statics[v.Name], Static{v, in.Function(v.ID)})
			}
		}
	}
	return in.statics[name]
}

// Function returns the subprogram that declares a variable, or zero.
func (in *Info) Function(variable ir.Meta) ir.Meta {
	for scope := range in.scopes(variable) {
		if scope.Kind == "DISubprogram" {
			return scope.ID
		}
	}
	return 0
}

// Qualifier returns the function, class or namespace that declares a static variable, or "".
func (in *Info) Qualifier(variable ir.Meta) string {
	if function := in.Function(variable); function != 0 {
		return in.FunctionName(function)
	}
	if member := in.module.Node(variable).Field("declaration").Node(); member.Kind != "" {
		variable = member.ID
	}
	var outer []string
	for scope := range in.scopes(variable) {
		if name := scope.Field("name").Unquoted(); name != "" {
			outer = append(outer, name)
		}
	}
	qualifier := ""
	for i, name := range slices.Backward(outer) {
		if qualifier += name; i > 0 {
			qualifier += "::"
		}
	}
	return qualifier
}

// FileName returns the name, without its folder, of the file that declares a variable.
func (in *Info) FileName(variable ir.Meta) string {
	return path.Base(in.file(in.module.Node(variable)))
}
