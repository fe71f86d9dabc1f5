package golang

import (
	"go/constant"
	"go/types"
	"math/bits"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/machine/golang/vm"
)

// A recipe says how values of a type are made.
type recipe struct {
	typ types.Type
	vm  *vm.Type
	// isNameable is set if a test can write the type.
	isNameable bool
	// class is set if the value is that of a variable, or points to one.
	class *class

	// Of a named integer type, these are its exported constants, and their union if they are flags.
	constants []*types.Const
	mask      int64

	// Of a named struct or interface. The makers are those of its own package, if that is another.
	makers   []*operation
	settings []setting
	// isPlainZero is set if a caller may as well write a literal.
	isPlainZero bool
	// boxed has the types that an interface may hold, and stream the function that makes a reader or a writer for it.
	boxed  []types.Type
	stream stream
}

type stream uint8

const (
	noStream stream = iota
	reader          // a strings.Reader
	buffer          // a bytes.Buffer
)

func (m *machine) recipeOf(t types.Type) *recipe {
	if r := m.recipes[t]; r != nil {
		return r
	}
	r := &recipe{typ: t, vm: m.vm.TypeOf(t), isNameable: m.isNameable(t)}
	m.recipes[t] = r
	named := namedIn(t)
	if methods, ok := t.Underlying().(*types.Interface); ok {
		r.stream, r.boxed = streamFor(methods), m.implementations(methods)
	}
	if named == nil {
		return r
	}
	fields, isStruct := named.Underlying().(*types.Struct)
	if isForeign := named.Obj().Pkg() != m.pkg; isStruct || types.IsInterface(named) {
		if r.class, r.settings = m.classOf(named), m.settingsOf(named); isForeign {
			r.makers = m.foreignMakers(named)
		}
		isOpen := isStruct && !slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return !f.Exported() })
		r.isPlainZero = isStruct && (isOpen && len(r.class.makers) == 0 && len(r.makers) == 0 || isForeign && isOpaqueValue(named, fields))
	} else if is(t, types.IsInteger) {
		r.constants, r.mask = constantsOf(named)
	}
	return r
}

// isOpaqueValue reports whether a struct exports no field, and has methods that take no pointer, as time.Time has.
func isOpaqueValue(named *types.Named, fields *types.Struct) bool {
	return types.NewMethodSet(named).Len() > 0 && !slices.ContainsFunc(slices.Collect(fields.Fields()), (*types.Var).Exported)
}

func is(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

func numberOf(c *types.Const) int64 {
	if n, exact := constant.Int64Val(c.Val()); exact {
		return n
	}
	n, _ := constant.Uint64Val(c.Val())
	return int64(n)
}

// constantsOf returns those of a type in the order of the source. If most are single bits, it returns only these, and their union.
func constantsOf(named *types.Named) (all []*types.Const, mask int64) {
	scope := named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok && c.Exported() && types.Identical(c.Type(), named) {
			all = append(all, c)
		}
	}
	slices.SortStableFunc(all, func(a, b *types.Const) int { return int(a.Pos() - b.Pos()) })
	var single []*types.Const
	for _, c := range all {
		if n := numberOf(c); bits.OnesCount64(uint64(n)) == 1 && mask&n == 0 {
			single, mask = append(single, c), mask|n
		}
	}
	isCount := slices.ContainsFunc(all, func(c *types.Const) bool { return numberOf(c) == 3 })
	if len(single) >= 3 && 2*len(single) > len(all) && !isCount {
		return single, mask
	} else if len(all) == 1 {
		return nil, 0 // it stands for no value, and the others are numbers
	}
	return all, 0
}

// streamFor returns what has all the methods of an interface of package io, or one like it.
func streamFor(methods *types.Interface) stream {
	has := func(names string) bool {
		for method := range methods.Methods() {
			if !strings.Contains(names, " "+method.Name()+strings.Repeat(",", method.Signature().Params().Len()+method.Signature().Results().Len())+" ") {
				return false
			}
		}
		return methods.NumMethods() > 0
	}
	switch { // a comma for each parameter and result
	case has(" Read,,, ReadAt,,,, ReadByte,, UnreadByte, ReadRune,,, UnreadRune, Seek,,,, "):
		return reader
	case has(" Read,,, Write,,, WriteByte,, WriteString,,, "):
		return buffer
	}
	return noStream
}

// implementations returns the subject's types that have the methods of an interface, or some plain ones if it has none.
func (m *machine) implementations(methods *types.Interface) (all []types.Type) {
	if methods.NumMethods() == 0 {
		text := types.Typ[types.String]
		return []types.Type{types.NewSlice(types.Universe.Lookup("byte").Type()), text, types.Typ[types.Int], types.Typ[types.Bool], types.NewSlice(text)}
	}
	for _, c := range m.classes {
		if c.isForeign || types.IsInterface(c.named) || !c.named.Obj().Exported() && len(c.makers) == 0 {
			continue
		}
		for _, t := range []types.Type{c.named, types.NewPointer(c.named)} {
			if types.Implements(t, methods) {
				all = append(all, t)
				break
			}
		}
	}
	return all
}

func (m *machine) isNameable(t types.Type) bool {
	switch t := t.(type) {
	case *types.Alias:
		return m.isVisible(t.Obj()) && t.TypeArgs() == nil
	case *types.Named:
		return m.isVisible(t.Obj()) && !slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), func(arg types.Type) bool { return !m.isNameable(arg) })
	case *types.Basic:
		return t.Kind() != types.UnsafePointer
	case *types.Map:
		return m.isNameable(t.Key()) && m.isNameable(t.Elem())
	case interface{ Elem() types.Type }:
		return m.isNameable(t.Elem())
	case *types.Signature:
		return !slices.ContainsFunc(slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()), func(v *types.Var) bool { return !m.isNameable(v.Type()) })
	case *types.Struct:
		return t.NumFields() == 0
	case *types.Interface:
		return t.Empty()
	}
	return false
}

// isVisible reports whether a test in any folder can name a declaration, or one beside the subject if it is the subject's.
func (m *machine) isVisible(object types.Object) bool {
	pkg := object.Pkg()
	return pkg == nil || object.Exported() && (pkg == m.pkg || !isInternal(pkg.Path()))
}

func isInternal(path string) bool {
	return slices.ContainsFunc(strings.Split(path, "/"), func(part string) bool { return part == "internal" || part == "vendor" })
}
