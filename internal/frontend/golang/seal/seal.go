// Package seal finds the fields that only their own package's code can write.
//
// Other code cannot name an unexported field. It can still write one through a pointer to it, or by
// assigning a whole struct that has it, also by reflection or in generic code. So a field is sealed
// unless its address is taken, or a variable of its struct type may get into other hands.
package seal

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

type finder struct {
	pkg    *types.Package
	layout *shape.Layout
	// own has the keys of the unexported fields that the package uses, and open those that others may write.
	own, open map[string]bool
	seen      map[types.Type]bool
}

// Fields returns the keys of the sealed fields. The functions are all that have code of the package.
func Fields(pkg *types.Package, info *types.Info, functions []*ssa.Function, layout *shape.Layout) map[string]bool {
	if slices.ContainsFunc(pkg.Imports(), func(p *types.Package) bool { return p.Path() == "unsafe" }) {
		return nil // cgo and go:linkname need that too
	}
	f := &finder{pkg, layout, map[string]bool{}, map[string]bool{}, map[types.Type]bool{}}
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
	return f.own
}

func (f *finder) visit(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.MakeInterface:
		f.expose(instr.X.Type())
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
func (f *finder) exposeArguments(site *ssa.CallCommon) {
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
func (f *finder) expose(t types.Type) {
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

func (f *finder) exposeNamed(t *types.Named) {
	if t.Obj().Pkg() != f.pkg {
		return // its type arguments are exposed anyway
	}
	t = t.Origin()
	f.expose(t.Underlying())
	for method := range t.Methods() {
		if method.Exported() {
			f.expose(method.Type())
		}
	}
}

func (f *finder) exposeStruct(t *types.Struct) {
	f.overwrite(t)
	for field := range t.Fields() {
		if field.Exported() || field.Embedded() {
			f.expose(field.Type())
		}
	}
}

// overwrite opens the fields that assigning a variable of type t writes.
func (f *finder) overwrite(t types.Type) {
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
