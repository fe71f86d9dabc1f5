// Package cxx restates unoptimized C++ in the terms of its own project: it tells the functions of system headers from
// the project's, and checks the subscripts of the standard containers where they are written. docs/libraries.md has
// the rules and the assumptions.
package cxx

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
)

type pass struct {
	infos            map[*ir.Module]*debuginfo.Info
	editor           *rewrite.Editor
	library, walkers map[*ir.Func]bool
	// sizes holds the method size of each class of the libraries that has it, by the class's whole name.
	sizes map[string]*ir.Func
}

// Restate rewrites those of the linked modules that are unoptimized C++ with debug information, and returns the functions of their libraries.
func Restate(modules []*ir.Module, infos map[*ir.Module]*debuginfo.Info) map[*ir.Func]bool {
	p := &pass{infos, rewrite.NewEditor(modules[0]), map[*ir.Func]bool{}, map[*ir.Func]bool{}, map[string]*ir.Func{}}
	var own []*ir.Func
	for _, m := range modules {
		info := infos[m]
		unit := info.MainUnit()
		if !strings.Contains(unit.Language, "plus") || !info.Compilation().Plain {
			continue
		}
		for _, g := range m.Globals {
			if g.Func == nil || !g.Defined() || g.Definition != g {
				continue
			}
			if names := info.Path(g.Debug); !isLibrary(g, names, info.Position(g.Debug).File, unit) {
				own = append(own, g.Func)
			} else if p.library[g.Func] = true; len(names) > 1 && names[len(names)-1] == "size" {
				p.sizes[strings.Join(names[:len(names)-1], "::")] = g.Func
			}
		}
	}
	for _, f := range own {
		p.restate(f)
	}
	return p.library
}

// isLibrary reports whether a function is one that a system header gives to all who include it. A header whose code
// a unit has asked for, and so defines once, is the project's.
func isLibrary(g *ir.Global, names []string, file string, unit debuginfo.Unit) bool {
	if g.Name == "__clang_call_terminate" {
		return true
	}
	isReserved := len(names) > 0 && (names[0] == "std" || strings.HasPrefix(names[0], "__"))
	isShared := g.Linkage == ir.Equivalent || g.Linkage == ir.Internal && (isReserved || strings.Contains(strings.Join(names, ""), "<"))
	return isShared && file != unit.Main && isSystem(path.Clean(strings.ReplaceAll(file, `\`, "/")), unit)
}

func isSystem(file string, unit debuginfo.Unit) bool {
	folders := []string{"/usr/include/", "/usr/local/include/", "/include/c++/", "/lib/clang/", "/lib/gcc/", "/Windows Kits/", "/VC/Tools/"}
	// A project may itself lie in such a folder.
	if slices.ContainsFunc(folders, func(folder string) bool {
		return strings.Contains(file, folder) && !strings.Contains(unit.Main, folder)
	}) {
		return true
	}
	return slices.ContainsFunc(unit.Options("-isystem"), func(option [2]string) bool {
		folder := path.Clean(option[1]) + "/"
		return strings.HasPrefix(file, folder) && !strings.HasPrefix(unit.Main, folder)
	})
}

func (p *pass) restate(f *ir.Func) {
	// elements holds the pointers that are sure to lead to a whole element, with its size.
	elements, uses := map[*ir.Value]int64{}, false
	for v := range f.Instrs {
		uses = uses || p.library[v.Called()] || p.methodOf(v).class != ""
	}
	copies := findCopies(f, p.infos[f.Global.Module])
	if uses {
		p.editor.Expand(f, func(c *rewrite.Code, v *ir.Value) bool {
			if m := p.methodOf(v); m.class != "" {
				size := v.Attrs.Result.Bytes
				if p.model(c, m, v) || m.name == "operator*" && copies.isCursor[v.Args[0]] {
					elements[v] = size
				}
			}
			if p.library[v.Called()] && p.walks(v.Called()) {
				p.checkRanges(c, v, copies)
			}
			return false
		})
	}
	isElement := func(address *ir.Value, size int64) bool {
		base, offset := address.Place()
		return size > 0 && (size <= elements[address] || offset >= 0 && offset+size <= elements[copies.source(base)])
	}
	for v := range f.Instrs {
		switch address, t := v.Address(); {
		case v.Op == ir.OpCall && v.Called() == nil && isVirtual(v):
			v.Callee().Role |= ir.Unchecked
		case address == nil || v.Role.Has(ir.Header):
		case isElement(address, t.StoreSize()):
			v.Role |= ir.Unchecked | ir.Apart
		case uses && (t.Kind == ir.Float || t.Kind == ir.Int && t.Bits > 32): // and so not errno
			v.Role |= ir.Apart
		}
	}
}

// isVirtual reports whether a call loads its function from the table of the object that it is on. The compiler answers for that table.
func isVirtual(call *ir.Value) bool {
	slot := call.Callee()
	if slot.Op != ir.OpLoad {
		return false
	}
	table, _ := slot.Args[0].Place()
	return table.Op == ir.OpLoad && slot.Args[0] != table && slot.Args[0].Elem != nil && slot.Args[0].Elem.Kind == ir.Pointer &&
		slices.Contains(call.CallArgs()[:min(2, len(call.CallArgs()))], table.Args[0]) && table.Debug == call.Debug && slot.Debug == call.Debug
}

// copies describes the local variables of a function.
type copies struct {
	// held has the value of each that is assigned once, and only read otherwise.
	held map[*ir.Value]*ir.Value
	// isCursor has the iterators of range-based loops.
	isCursor map[*ir.Value]bool
	// temporary has what is stored into each that has no name.
	temporary map[*ir.Value]*ir.Value
}

func findCopies(f *ir.Func, info *debuginfo.Info) copies {
	c := copies{map[*ir.Value]*ir.Value{}, map[*ir.Value]bool{}, map[*ir.Value]*ir.Value{}}
	for v := range f.Instrs {
		if v.Op == ir.OpStore && v.Args[1].Origin().Op == ir.OpAlloca {
			c.temporary[v.Args[1].Origin()] = v.Args[0]
		}
		for i, arg := range v.Args {
			switch _, seen := c.held[arg]; {
			case arg.Op != ir.OpAlloca || v.Op == ir.OpLoad:
			case v.Op == ir.OpDeclare:
				c.isCursor[arg] = strings.HasPrefix(info.Variable(v.Note).Name, "__begin")
			case v.Op == ir.OpStore && i == 1 && !seen:
				c.held[arg] = v.Args[0]
			default:
				c.held[arg] = nil
			}
		}
	}
	maps.DeleteFunc(c.temporary, func(slot, _ *ir.Value) bool {
		_, named := c.isCursor[slot]
		return named
	})
	return c
}

// source returns what v is a copy of, by way of such a variable, or else v.
func (c copies) source(v *ir.Value) *ir.Value {
	if v.Op == ir.OpLoad && c.held[v.Args[0]] != nil {
		return c.held[v.Args[0]]
	}
	return v
}
