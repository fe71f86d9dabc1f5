package debuginfo

import (
	"path"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A Unit says how a file was compiled.
type Unit struct {
	Language string // as DWARF names it
	Flags    string // the command line, if it was recorded
	// Main is the path of the file, and Directory where the compiler ran.
	Main, Directory string
}

// IsRust reports whether that is the unit's language.
func (u Unit) IsRust() bool { return u.Language == "DW_LANG_Rust" }

// IsC reports whether the unit's language is C, and not C++.
func (u Unit) IsC() bool {
	return strings.HasPrefix(u.Language, "DW_LANG_C") && !strings.Contains(u.Language, "plus")
}

// Unit returns the compilation unit of a subprogram.
func (in *Info) Unit(subprogram ir.Meta) Unit {
	return unitOf(in.module.Node(subprogram).Field("unit").Node())
}

// MainUnit returns the module's first compilation unit.
func (in *Info) MainUnit() Unit {
	for n := range in.module.Nodes {
		if n.Kind == "DICompileUnit" {
			return unitOf(n)
		}
	}
	return Unit{}
}

func unitOf(n ir.Node) Unit {
	file := n.Field("file").Node()
	main, _, _ := strings.Cut(pathOf(file), "/@/") // rustc adds the name of the code-generation unit
	return Unit{n.Field("language").Text, n.Field("flags").Unquoted(), main, file.Field("directory").Unquoted()}
}

// Options returns the values that the recorded command gives some flags, each with its flag before it. A folder's path is made whole.
func (u Unit) Options(flags ...string) (options [][2]string) {
	words := strings.Fields(strings.ReplaceAll(u.Flags, `\ `, "\x00"))
	for i, word := range words {
		for _, flag := range flags {
			value, ok := strings.CutPrefix(word, flag)
			if ok && value == "" && i+1 < len(words) {
				value = words[i+1]
			}
			if value = strings.ReplaceAll(value, "\x00", " "); ok && value != "" {
				if flag[1]|0x20 == 'i' && !absolute(value) {
					value = path.Join(u.Directory, value)
				}
				options = append(options, [2]string{flag, value})
			}
		}
	}
	return options
}

// IncludePath returns the folders that the recorded command searches for headers, and then those where projects keep them.
func (u Unit) IncludePath() (folders []string) {
	for _, option := range u.Options("-I", "-iquote", "-isystem") {
		folders = append(folders, option[1])
	}
	return append(folders, path.Join(u.Directory, "include"), path.Join(path.Dir(u.Main), "../include"), path.Clean(u.Directory))
}

// A File is a source file.
type File struct {
	Path string
	MD5  string // empty if not known
}

// File returns the file that a location is in.
func (in *Info) File(location ir.Meta) File {
	return in.fileOf(in.module.Node(location).Field("scope").Node())
}

func (in *Info) fileOf(scope ir.Node) File {
	f := File{Path: in.file(scope)}
	if n := scope.Field("file").Node(); n.Field("checksumkind").Text == "CSK_MD5" {
		f.MD5 = n.Field("checksum").Unquoted()
	}
	return f
}

// An index holds what can be found only by looking at all nodes.
type index struct {
	files    []string
	typedefs map[string]ir.Node
	casts    []ir.Node // the types that the source casts to
}

func (in *Info) indexed() *index {
	if in.index != nil {
		return in.index
	}
	in.index = &index{typedefs: map[string]ir.Node{}}
	for n := range in.module.Nodes {
		switch n.Kind {
		case "DIFile":
			in.index.files = append(in.index.files, pathOf(n))
		case "DIDerivedType":
			if n.Field("tag").Text == "DW_TAG_typedef" {
				in.index.addTypedef(in, n)
			}
		case "DICompileUnit":
			for _, item := range n.Field("retainedTypes").Node().Items() {
				in.index.casts = append(in.index.casts, item.Node())
			}
		}
	}
	return in.index
}

func (x *index) addTypedef(in *Info, n ir.Node) {
	name := n.Field("name").Unquoted()
	if other, ok := x.typedefs[name]; ok && in.typeOf(other, 0) != in.typeOf(n, 0) {
		n = ir.Node{}
	}
	x.typedefs[name] = n
}

// Files returns the paths of the files that the module's code and types come from.
func (in *Info) Files() []string { return slices.Clone(in.indexed().files) }

// Typedef returns the type that has this name, or nil if none or several have.
func (in *Info) Typedef(name string) *Type { return in.typeOf(in.indexed().typedefs[name], 0) }

// CastsToUnsigned reports whether the source has a cast to an unsigned type of the given width, or to a pointer to one.
func (in *Info) CastsToUnsigned(width int) bool {
	return slices.ContainsFunc(in.indexed().casts, func(n ir.Node) bool {
		t := in.typeOf(n, 0)
		if t.Target() != nil {
			t = t.Target()
		}
		bits, signed, ok := t.Integer()
		return ok && !signed && bits == width
	})
}
