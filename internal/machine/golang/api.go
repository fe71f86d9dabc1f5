package golang

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/machine/golang/vm"
)

// An operation is a function or a method that outside code can call.
type operation struct {
	object    *types.Func
	signature *types.Signature
	results   *vm.Type
	// A method has the class of its receiver, and a function its value and its type arguments.
	receiver *class
	function vm.Cell
	typeArgs []types.Type
	// site is not 0 for a method that matters only for what it stores.
	site uint32
}

// A class is a named type of which a run keeps a variable.
type class struct {
	// slot is the field of the input that says how the variable is made.
	slot  int
	named *types.Named
	// The makers return one as their first result. Those with the fewest arguments come first.
	makers    []*operation
	isForeign bool
}

// name returns that of an operation in reports.
func (o *operation) name(pkg *types.Package) string {
	receiver := o.object.Origin().Signature().Recv()
	if receiver == nil {
		return o.object.Name()
	}
	return "(" + types.TypeString(receiver.Type(), types.RelativeTo(pkg)) + ")." + o.object.Name()
}

// namedIn returns the named type that t is or points to, or nil.
func namedIn(t types.Type) *types.Named {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok && !types.IsInterface(pointer.Elem()) {
		t = pointer.Elem()
	}
	named, _ := types.Unalias(t).(*types.Named)
	if named == nil || named.Obj().Pkg() == nil {
		return nil
	}
	return named
}

// made returns the named type that an operation returns first, or nil.
func (o *operation) made() *types.Named {
	if o.signature.Results().Len() == 0 {
		return nil
	}
	return namedIn(o.signature.Results().At(0).Type())
}

// findOperations lists the functions of the subject, and the methods of what it exports or returns.
func (m *machine) findOperations() {
	scope, restricted := m.pkg.Scope(), m.restricted()
	var all []*operation
	hasMethods := map[*class]bool{}
	addMethods := func(named *types.Named) {
		if c := m.classOf(named); !hasMethods[c] {
			hasMethods[c], all = true, append(all, m.methodsOf(c)...)
		}
	}
	for _, name := range scope.Names() {
		switch object := scope.Lookup(name).(type) {
		case *types.Func:
			if o := m.functionOf(object); o != nil && (object.Exported() || name == "main" && m.pkg.Name() == "main") {
				all = append(all, o)
			}
		case *types.TypeName:
			if named, ok := object.Type().(*types.Named); ok && object.Exported() && named.TypeParams() == nil && !types.IsInterface(named) {
				addMethods(named)
			}
		}
	}
	for i := 0; i < len(all); i++ {
		o := all[i]
		if restricted[o.object.Origin()] || strings.HasSuffix(m.source.Fset.Position(o.object.Pos()).Filename, "_test.go") {
			continue
		}
		if named := o.made(); named != nil && (named.Obj().Pkg() == m.pkg || types.IsInterface(named) && o.object.Pkg() == m.pkg) {
			addMethods(named)
			if c := m.classOf(named); o.receiver != c {
				c.makers = append(c.makers, o)
			}
		}
		leads, changes := m.vm.Matters(o.object)
		if m.Entry == "" && (leads || changes && o.receiver != nil) || m.isEntry(o) {
			if m.operations = append(m.operations, o); !leads {
				o.site = uint32(len(m.operations))
			}
		}
	}
	for _, c := range m.classes {
		sortMakers(c.makers)
	}
}

func (m *machine) isEntry(o *operation) bool {
	return m.Entry != "" && o.receiver == nil && slices.Contains([]string{o.object.Name(), m.pkg.Name() + "." + o.object.Name(), o.object.FullName()}, m.Entry)
}

func sortMakers(makers []*operation) {
	slices.SortStableFunc(makers, func(a, b *operation) int {
		cost := func(o *operation) int {
			if o.receiver != nil {
				return 3 + o.signature.Params().Len()
			}
			return o.signature.Params().Len()
		}
		return cmp.Compare(cost(a), cost(b))
	})
}

// restricted returns the functions that declare a precondition, which a run could not be sure to meet.
func (m *machine) restricted() map[*types.Func]bool {
	found := map[*types.Func]bool{}
	for _, file := range m.source.Files {
		for _, decl := range file.Decls {
			f, ok := decl.(*ast.FuncDecl)
			if ok && f.Doc != nil && slices.ContainsFunc(f.Doc.List, func(c *ast.Comment) bool { return strings.Contains(c.Text, "pincer:requires") }) {
				found[m.source.Info.Defs[f.Name].(*types.Func)] = true
			}
		}
	}
	return found
}

// functionOf returns the operation of a function, or nil. A generic one gets integers, or slices of them.
func (m *machine) functionOf(f *types.Func) *operation {
	o := &operation{object: f, signature: f.Signature()}
	for param := range f.Signature().TypeParams().TypeParams() {
		arg := types.Type(types.Typ[types.Int])
		if constraint := param.Underlying().(*types.Interface); !types.Satisfies(arg, constraint) {
			arg = types.NewSlice(arg)
		}
		o.typeArgs = append(o.typeArgs, arg)
	}
	if o.typeArgs != nil {
		instance, err := types.Instantiate(nil, f.Signature(), o.typeArgs, true)
		if err != nil {
			return nil
		}
		o.signature = instance.(*types.Signature)
	}
	o.function, o.results = m.vm.Function(f, o.typeArgs), m.vm.TypeOf(o.signature.Results())
	return o
}

func (m *machine) methodsOf(c *class) (all []*operation) {
	t := types.Type(c.named)
	if !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	for selection := range types.NewMethodSet(t).Methods() {
		f := selection.Obj().(*types.Func)
		if f.Exported() && f.Signature().TypeParams() == nil && (f.Pkg() == m.pkg || types.IsInterface(t)) {
			all = append(all, &operation{object: f, signature: f.Signature(), results: m.vm.TypeOf(f.Signature().Results()), receiver: c})
		}
	}
	return all
}

func (m *machine) classOf(named *types.Named) *class {
	t := m.vm.TypeOf(named)
	if m.classOfType[t] == nil {
		c := &class{slot: 2 + len(m.classes), named: named, isForeign: named.Obj().Pkg() != m.pkg}
		m.classOfType[t], m.classes = c, append(m.classes, c)
	}
	return m.classOfType[t]
}

// foreignMakers returns the functions of the package of a type that return one.
func (m *machine) foreignMakers(named *types.Named) (makers []*operation) {
	scope := named.Obj().Pkg().Scope()
	for _, name := range scope.Names() {
		if f, ok := scope.Lookup(name).(*types.Func); ok && f.Exported() && f.Signature().TypeParams() == nil {
			if made := (&operation{signature: f.Signature()}).made(); made != nil && types.Identical(made, named) {
				makers = append(makers, m.functionOf(f))
			}
		}
	}
	sortMakers(makers)
	return makers
}
