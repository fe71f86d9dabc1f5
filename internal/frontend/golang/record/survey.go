package record

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/seal"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// A surveyor looks for what makes or writes a record other than by naming its fields.
type surveyor struct {
	*Set
	used, forgeable map[types.Type]bool
}

func (s *Set) survey() {
	v := &surveyor{Set: s, used: map[types.Type]bool{}, forgeable: map[types.Type]bool{}}
	zeroed := seal.Zeroed(s.Package.Types, s.Info, s.Functions, s.Layout)
	for key, t := range s.byKey {
		if zeroed[key] {
			t.allowZero()
		}
	}
	for _, t := range s.Foreign {
		v.forge(t)
	}
	for _, name := range s.Package.Types.Scope().Names() {
		if variable, ok := s.Package.Types.Scope().Lookup(name).(*types.Var); ok {
			s.zero(variable.Type())
			v.use(variable.Type())
		}
	}
	var operands []*ssa.Value
	for _, f := range s.Functions {
		v.use(f.Signature)
		for instr := range code.Instructions(f) {
			operands = instr.Operands(operands[:0])
			v.visit(instr, operands)
		}
	}
}

func (v *surveyor) visit(instr ssa.Instruction, operands []*ssa.Value) {
	if value, ok := instr.(ssa.Value); ok {
		v.use(value.Type())
	}
	for _, operand := range operands {
		if c, ok := (*operand).(*ssa.Const); ok && c.Value == nil {
			if v.use(c.Type()); !isMarkedStore(instr, c) {
				v.zero(c.Type())
			}
		}
	}
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		if t := v.typeOf(structOf(instr)); t != nil && seal.IsTaken(instr) {
			t.share(func(l leaf) bool { return l.field == instr.Field })
		}
	case *ssa.TypeAssert:
		if instr.CommaOk {
			v.zero(instr.AssertedType)
		}
	case *ssa.Convert:
		v.convert(instr.X, instr)
	case *ssa.MultiConvert:
		v.convert(instr.X, instr)
	case *ssa.ChangeType:
		v.convert(instr.X, instr)
	}
}

// isMarkedStore reports whether instr stores a zero, as a literal does first, and is lowered as a write. One of
// the initializer is not, and one to a local variable need not be.
func isMarkedStore(instr ssa.Instruction, zero *ssa.Const) bool {
	store, ok := instr.(*ssa.Store)
	if !ok || store.Val != zero || instr.Parent().Synthetic != "" {
		return false
	}
	_, isLocal := store.Addr.(*ssa.Alloc)
	return !isLocal
}

func isUnsafe(t types.Type) bool {
	return slices.ContainsFunc(shape.Terms(t), func(u types.Type) bool { return u == types.Typ[types.UnsafePointer] })
}

func (v *surveyor) convert(from, to ssa.Value) {
	if !isUnsafe(from.Type()) && !isUnsafe(to.Type()) {
		return
	}
	v.forge(to.Type())
	v.forge(from.Type())
	// Arithmetic leads from a field to the others.
	for part, ok := from.(*ssa.FieldAddr); ok; part, ok = part.X.(*ssa.FieldAddr) {
		v.shareAll(structOf(part))
	}
}

// zero notes that a variable of type t may be zero.
func (s *Set) zero(t types.Type) {
	contents(t, func(inner types.Type) {
		if fields, ok := inner.(*types.Struct); ok && s.typeOf(fields) != nil {
			s.typeOf(fields).allowZero()
		}
	})
}

func (t *Type) allowZero() {
	if !t.zero {
		t.zero, t.Initial = true, append(t.Initial, Zero(t.Record))
	}
}

// Zero returns the content of a zero value.
func Zero(t *cfg.Record) []cfg.Datum {
	return slices.Repeat([]cfg.Datum{cfg.Known(num.Int{})}, len(t.Fields))
}

// use notes a type that the package has values of. The elements of containers start as zero.
func (v *surveyor) use(t types.Type) {
	v.walk(t, v.used, func(inner types.Type) {
		switch inner := inner.(type) {
		case *types.Struct:
			v.layoutOf(inner)
		case *types.Pointer:
		case *types.Map:
			v.zero(inner.Key())
			v.zero(inner.Elem())
		case interface{ Elem() types.Type }:
			v.zero(inner.Elem())
		}
	})
}

// forge notes that all which a value of type t leads to may be written as another type.
func (v *surveyor) forge(t types.Type) {
	v.walk(t, v.forgeable, func(inner types.Type) {
		switch inner := inner.(type) {
		case *types.Struct:
			v.shareAll(inner)
		case *types.TypeParam:
			for _, instance := range v.Info.Instances {
				for argument := range instance.TypeArgs.Types() {
					v.forge(argument)
				}
			}
		}
	})
}

func (v *surveyor) shareAll(fields *types.Struct) {
	if t := v.typeOf(fields); t != nil {
		t.share(func(leaf) bool { return true })
	}
}

// walk calls see with t and each type that it is made of. Another package's type holds this one's only as arguments.
func (v *surveyor) walk(t types.Type, seen map[types.Type]bool, see func(types.Type)) {
	if seen[t] {
		return
	}
	seen[t] = true
	see(t)
	var inner []types.Type
	switch t := t.(type) {
	case *types.Alias:
		inner = append(inner, types.Unalias(t))
	case *types.Named:
		if inner = slices.Collect(t.TypeArgs().Types()); t.Obj().Pkg() == v.Package.Types {
			inner = append(inner, t.Underlying())
		}
	case *types.TypeParam:
		inner = shape.Terms(t)
	default:
		inner = shape.Components(t)
	}
	for _, u := range inner {
		v.walk(u, seen, see)
	}
}
