// Package seal finds the fields that only their own package's code can write.
//
// Other code cannot name an unexported field. It can still write one through a pointer to it, or by
// assigning a whole struct that has it, also by reflection or in generic code. So a field is sealed
// unless its address is taken, or a variable of its struct type may get into other hands. A type of
// which no value does is private: only the package calls its methods.
package seal

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Reach is what other code can get hold of.
type Reach struct {
	pkg    *types.Package
	layout *shape.Layout
	stays  func(*ssa.MakeInterface) bool
	// own has the keys of the unexported fields that the package uses, and open those that others may write.
	own, open map[string]bool
	seen      map[types.Type]bool
	exposed   map[*types.TypeName]bool
}

// Find is given all functions that have code of the package. Stays tells the interfaces whose value no other code gets to see.
func Find(pkg *types.Package, info *types.Info, functions []*ssa.Function, layout *shape.Layout, stays func(*ssa.MakeInterface) bool) *Reach {
	f := &Reach{pkg, layout, stays, map[string]bool{}, map[string]bool{}, map[types.Type]bool{}, map[*types.TypeName]bool{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			f.expose(object.Type())
		}
	}
	for _, instance := range info.Instances {
		for t := range instance.TypeArgs.Types() {
			f.expose(t)
		}
	}
	for _, function := range functions {
		for instr := range code.Instructions(function) {
			f.visit(instr)
		}
	}
	for key := range f.open {
		delete(f.own, key)
	}
	return f
}

// Fields returns the keys of the sealed fields.
func (f *Reach) Fields() map[string]bool {
	if slices.ContainsFunc(f.pkg.Imports(), func(p *types.Package) bool { return p.Path() == "unsafe" }) {
		return nil // cgo and go:linkname need that too
	}
	return f.own
}

// IsPrivate reports whether no other code can have a value of one of the package's types.
func (f *Reach) IsPrivate(t *types.TypeName) bool { return t.Pkg() == f.pkg && !f.exposed[t] }

func (f *Reach) visit(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.MakeInterface:
		if !f.stays(instr) {
			f.expose(instr.X.Type())
		}
	case *ssa.Defer:
		f.exposeArguments(instr.Common())
	case *ssa.Go:
		f.exposeArguments(instr.Common())
	case *ssa.TypeAssert:
		// Reflection can make a variable of any type that it finds, even in an unexported field.
		f.expose(instr.AssertedType)
	case *ssa.FieldAddr:
		field := shape.Core(shape.Pointee(instr.X.Type())).(*types.Struct).Field(instr.Field)
		key := f.layout.FieldOf(instr.X.Type(), instr.Field).Key
		if !field.Exported() && field.Pkg() == f.pkg {
			f.own[key] = true
		}
		if !code.AllUsers(instr, accesses) {
			f.open[key] = true
		}
	}
}

// exposeArguments is for a call that happens later. That of a built-in function, such as copy, is left to other code.
func (f *Reach) exposeArguments(site *ssa.CallCommon) {
	for _, arg := range site.Args {
		if code.Builtin(site) != "" {
			f.expose(arg.Type())
		}
	}
}

func accesses(user ssa.Instruction, address ssa.Value) bool {
	store, isStore := user.(*ssa.Store)
	_, isLoad := user.(*ssa.UnOp)
	return isLoad || isStore && store.Val != address
}

// expose notes that other code may have a variable of type t.
func (f *Reach) expose(t types.Type) {
	if f.seen[t] {
		return
	}
	f.seen[t] = true
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		f.exposeNamed(t)
	case *types.TypeParam:
		for _, term := range shape.Terms(t) {
			f.expose(term)
		}
		f.expose(t.Constraint())
	case *types.Struct:
		f.exposeStruct(t)
	case *types.Map:
		f.expose(t.Key())
		f.expose(t.Elem())
	case interface{ Elem() types.Type }:
		f.expose(t.Elem())
	case *types.Interface:
		for method := range t.Methods() {
			f.expose(method.Type())
		}
	case *types.Signature:
		for _, v := range slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()) {
			f.expose(v.Type())
		}
	}
}

func (f *Reach) exposeNamed(t *types.Named) {
	if t.Obj().Pkg() != f.pkg {
		return // its type arguments are exposed anyway
	}
	t = t.Origin()
	f.exposed[t.Obj()] = true
	f.expose(t.Underlying())
	for method := range t.Methods() {
		if method.Exported() {
			f.expose(method.Type())
		}
	}
}

func (f *Reach) exposeStruct(t *types.Struct) {
	f.overwrite(t)
	for field := range t.Fields() {
		if field.Exported() || field.Embedded() {
			f.expose(field.Type())
		}
	}
}

// overwrite opens the fields that assigning a variable of type t writes.
func (f *Reach) overwrite(t types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Array:
		f.overwrite(t.Elem())
	case *types.Struct:
		for i, field := range f.layout.Fields(t) {
			f.open[field.Key] = true
			f.overwrite(t.Field(i).Type())
		}
	}
}
