// Package debuginfo recovers positions, names and signedness from a module's debug metadata.
// Metadata that is absent or makes no sense yields zero values, never an error.
package debuginfo

import (
	"iter"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// maxChain bounds every walk along references, which may be cyclic in a damaged file.
const maxChain = 64

// Info decodes the metadata of one module, and remembers what it has decoded.
type Info struct {
	module  *ir.Module
	files   map[ir.Meta]string
	types   map[ir.Meta]*Type
	index   *index
	rust    bool
	statics map[string][]Static
}

// New returns the debug information of m.
func New(m *ir.Module) *Info {
	in := &Info{module: m, files: map[ir.Meta]string{}, types: map[ir.Meta]*Type{}}
	in.rust = in.MainUnit().IsRust()
	return in
}

// Position returns the place that a location or a subprogram stands for. Its line is 0 for code
// that the optimizer has merged.
func (in *Info) Position(ref ir.Meta) cfg.Pos { return in.position(in.module.Node(ref)) }

func (in *Info) position(n ir.Node) (pos cfg.Pos) {
	for name, item := range n.Items() {
		switch name {
		case "line":
			line, _ := item.Int()
			pos.Line = int32(line)
		case "column":
			column, _ := item.Int()
			pos.Column = int32(column)
		case "scope":
			if n.Kind == "DILocation" {
				pos.File = in.file(item.Node())
			}
		}
	}
	if n.Kind != "DILocation" {
		pos.File = in.file(n)
	}
	return pos
}

// file returns the path of the file that a scope is in.
func (in *Info) file(scope ir.Node) string {
	name, ok := in.files[scope.ID]
	if ok {
		return name
	}
	file := scope.Field("file").Node()
	if name, ok = in.files[file.ID]; !ok {
		name = pathOf(file)
		in.files[file.ID] = name
	}
	in.files[scope.ID] = name
	return name
}

func pathOf(file ir.Node) string {
	name := file.Field("filename").Unquoted()
	if dir := file.Field("directory").Unquoted(); name != "" && !absolute(name) && dir != "" {
		return filepath.ToSlash(filepath.Join(dir, name))
	}
	return name
}

// absolute reports whether path is absolute on any system.
func absolute(path string) bool {
	return path[0] == '/' || path[0] == '\\' || len(path) > 1 && path[1] == ':'
}

// Loop returns the location of the source's loop statement, given the !llvm.loop of its back edge.
func (in *Info) Loop(ref ir.Meta) ir.Meta {
	for _, item := range in.module.Node(ref).Items() {
		if n := item.Node(); n.Kind == "DILocation" {
			return n.ID
		}
	}
	return 0
}

// Inlined returns the call that the code at a location was inlined at, or zero.
func (in *Info) Inlined(location ir.Meta) ir.Meta {
	return in.module.Node(location).Field("inlinedAt").Node().ID
}

// scopes yields the scopes around a location or a variable, up to the subprogram.
func (in *Info) scopes(ref ir.Meta) iter.Seq[ir.Node] {
	return func(yield func(ir.Node) bool) {
		n := in.module.Node(ref)
		for range 4 * maxChain {
			if n = n.Field("scope").Node(); n.Kind == "" || !yield(n) || n.Kind == "DISubprogram" {
				return
			}
		}
	}
}

// Owner returns the name of the function that declares a local variable.
func (in *Info) Owner(variable ir.Meta) (name string) {
	for scope := range in.scopes(variable) {
		name = scope.Field("name").Unquoted()
	}
	return name
}

// FunctionName returns the source's name of a subprogram, with its namespaces and classes.
func (in *Info) FunctionName(ref ir.Meta) string { return qualified(in.module.Node(ref)) }

func qualified(n ir.Node) string {
	name := n.Field("name").Unquoted()
	for range maxChain {
		if n = n.Field("scope").Node(); name == "" || n.Kind != "DINamespace" && n.Kind != "DICompositeType" {
			break
		}
		if outer := n.Field("name").Unquoted(); outer != "" {
			name = outer + "::" + name
		}
	}
	return name
}

// Describes reports whether a subprogram comes with its variables, and not only with positions.
func (in *Info) Describes(ref ir.Meta) bool {
	return in.module.Node(ref).Field("unit").Node().Field("emissionKind").Text == "FullDebug"
}

// Result returns the type that a subprogram returns, or nil.
func (in *Info) Result(ref ir.Meta) *Type {
	return in.typeOf(in.module.Node(ref).Field("type").Node(), 0).Result()
}

// A Variable is a local or global variable of the source.
type Variable struct {
	ID    ir.Meta
	Name  string
	Type  *Type // nil if unknown
	Scope ir.Meta
	Line  int32
}

// Variable returns the variable that a debug record or a global's attachment refers to.
func (in *Info) Variable(ref ir.Meta) Variable {
	n := in.module.Node(ref)
	if n.Kind == "DIGlobalVariableExpression" {
		if !Plain(n.Field("expr").Node()) {
			return Variable{}
		}
		n = n.Field("var").Node()
	}
	line, _ := n.Field("line").Int()
	return Variable{n.ID, n.Field("name").Unquoted(), in.typeOf(n.Field("type").Node(), 0), n.Field("scope").Node().ID, int32(line)}
}

// Plain reports whether a DIExpression leaves its operand as it is.
func Plain(expression ir.Node) bool {
	for _, item := range expression.Items() {
		if !strings.HasPrefix(item.Text, "DW_OP_stack_value") {
			return false
		}
	}
	return true
}
