package seal

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// Zeroed returns the keys of the fields that other code can clear, or make a zero of.
//
// Whoever can spell a type, or infer it, can declare a variable of it. Decoders take their argument
// as any, and make or clear whatever they find. A struct behind an interface with methods is taken to be
// left as it is, unless the package itself uses reflection.
func Zeroed(pkg *types.Package, info *types.Info, functions []*ssa.Function, layout *shape.Layout) map[string]bool {
	f := Find(pkg, info, nil, layout, nil)
	reflects := slices.ContainsFunc(pkg.Imports(), func(p *types.Package) bool { return p.Path() == "reflect" })
	for _, function := range functions {
		for instr := range code.Instructions(function) {
			box, ok := instr.(*ssa.MakeInterface)
			if !ok {
				continue
			}
			t := box.X.Type()
			if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
				t = pointer.Elem()
			}
			if fields, ok := t.Underlying().(*types.Struct); ok && !reflects && box.Type().Underlying().(*types.Interface).NumMethods() > 0 {
				f.exposeMembers(t, fields)
			} else {
				f.expose(box.X.Type())
			}
		}
	}
	return f.open
}

// IsTaken reports whether the address of a field serves more than to load and store it.
func IsTaken(address *ssa.FieldAddr) bool { return !code.AllUsers(address, accesses) }

// exposeMembers notes that other code can get at the exported fields and methods of a struct.
func (f *Reach) exposeMembers(t types.Type, fields *types.Struct) {
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if selection.Obj().Exported() {
			f.expose(selection.Type())
		}
	}
	for field := range fields.Fields() {
		if field.Exported() || field.Embedded() {
			f.expose(field.Type())
		}
	}
}
