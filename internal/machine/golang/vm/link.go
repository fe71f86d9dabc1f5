package vm

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A function is one that a run may call. Its code is found and compiled on the first call.
type function struct {
	id  int32
	key functionKey
	// One that is not native has a source, once it is found, and the type arguments for that.
	native native
	source *ssa.Function
	args   []*Type
	env    *env

	// Its registers are the parameters, what it has captured, its other values, and from firstConstant on the constants.
	code                            []instruction
	params, captured, firstConstant int32
	constants                       []Cell
	// recovery is where it goes on after it has recovered from a panic, if it defers calls.
	recovery  int32
	hasDefers bool
	// A function that is small or not in the subject is told apart by where it is called from.
	inSubject, isSmall bool
	broken             Stop
}

// A functionKey has the name of a declared function, or else its source, and its type arguments.
type functionKey struct {
	path, receiver, name string
	source               *ssa.Function
	args                 string
}

func (k functionKey) symbol() string {
	if k.receiver != "" {
		return k.path + "." + k.receiver + "." + k.name
	}
	return k.path + "." + k.name
}

func (m *Machine) function(key functionKey, fill func(*function)) *function {
	f := m.functionOf[key]
	if f == nil {
		f = &function{id: int32(len(m.functions)), key: key}
		m.functionOf[key], m.functions = f, append(m.functions, f)
		fill(f)
	}
	return f
}

// declared returns a function or a method of any package, with the given type arguments.
func (m *Machine) declared(object *types.Func, args []*Type) *function {
	key := functionKey{path: object.Pkg().Path(), name: object.Name(), args: ids(args...)}
	if receiver := object.Signature().Recv(); receiver != nil {
		t := types.Unalias(receiver.Type())
		if pointer, ok := t.(*types.Pointer); ok {
			t = types.Unalias(pointer.Elem())
		}
		key.receiver = t.(*types.Named).Obj().Name()
	}
	return m.named(key, args)
}

func (m *Machine) named(key functionKey, args []*Type) *function {
	return m.function(key, func(f *function) { f.args, f.native = args, m.natives[key.symbol()] })
}

// mentioned returns the function that code under an env means by source.
func (m *Machine) mentioned(source *ssa.Function, e *env) *function {
	var args []*Type
	if e != nil {
		args = e.args
	}
	object, isDeclared := source.Object().(*types.Func)
	if !isDeclared || source.Parent() != nil || strings.ContainsAny(source.Name(), "$#") && source.Origin() == nil {
		return m.function(functionKey{source: source, args: ids(args...)}, func(f *function) { f.source, f.env = source, e })
	}
	if len(source.TypeArgs()) > 0 || source.TypeParams().Len() == 0 {
		args = nil
		for _, arg := range source.TypeArgs() {
			args = append(args, m.typeOf(arg, e))
		}
	}
	return m.declared(object, args)
}

func (m *Machine) functionAt(value Cell) *function {
	if value.aux == 0 {
		m.fail(nil)
	}
	return m.functions[value.aux]
}

// prepare finds and compiles the code of a function, or gives up.
func (m *Machine) prepare(f *function) {
	if code := m.unit(f.key.path).code; f.source == nil && code != nil {
		if f.source = code.declared(f.key.receiver, f.key.name); f.source != nil && len(f.args) > 0 {
			signature := f.source.Signature
			params := slices.AppendSeq(slices.Collect(signature.RecvTypeParams().TypeParams()), signature.TypeParams().TypeParams())
			f.env = &env{params, f.args, map[types.Type]*Type{}}
		}
	}
	switch {
	case f.broken != "":
	case f.source == nil || f.source.Blocks == nil:
		f.broken = Stop("a call of " + f.key.symbol())
	case catch(func() { m.compile(f) }) != nil:
		f.code, f.broken = nil, Stop("cannot compile "+f.source.String())
	default:
		return
	}
	panic(f.broken)
}

// resolve returns the method that a call through an interface runs, and appends its receiver.
func (m *Machine) resolve(receiver Cell, object *types.Func, cells []Cell) (*function, []Cell) {
	if receiver.aux == 0 {
		m.fail(nil)
	}
	t, address := m.types[receiver.aux], receiver.address()
	found := m.methodOf(t, object.Pkg(), object.Name())
	follow := func() {
		if t, address = t.elem, m.heap[address].address(); address == 0 {
			m.fail(nil)
		}
	}
	for _, field := range found.path {
		if t.kind == kindPointer {
			follow()
		}
		t, address = t.fields[field], address+t.Offset(field)
	}
	switch {
	case found.function == nil:
		m.Spend(1) // an interface may embed itself
		return m.resolve(m.heap[address], object, cells)
	case found.takesPointer && t.kind != kindPointer:
		return found.function, append(cells, Cell{N: int64(address)})
	case !found.takesPointer && t.kind == kindPointer:
		follow()
	}
	return found.function, append(cells, m.heap[address:address+t.Width()]...)
}

// A unit is a package in one machine.
type unit struct {
	// code is nil if the package cannot be run.
	code *Code
	// ran has the starters that have, and is nil until the package is initialized.
	ran []bool
}

// A global is a package-level variable.
type global struct {
	path, name string
	address    int32
	// One that is spoiled may have been written by a starter that the machine gave up on.
	ready, spoiled bool
	// awaited is set until an initializer that calls the package's code has run.
	awaited bool
	typ     *Type
}

func (m *Machine) unit(path string) *unit {
	u := m.units[path]
	if u != nil {
		return u
	}
	u = &unit{}
	if path == m.subject.Types().Path() {
		u.code = m.subject
	} else if !isImpure(path) {
		u.code = m.config.Import(path)
	}
	m.units[path] = u
	return u
}

// isImpure reports whether a package is not worth loading, since runs would soon give up in it.
func isImpure(path string) bool {
	switch first, _, _ := strings.Cut(path, "/"); first {
	case "", "runtime", "os", "syscall", "reflect", "unsafe", "testing", "unique", "weak":
		return true
	}
	return slices.Contains([]string{"net", "net/http", "internal/abi", "internal/cpu", "internal/poll", "internal/reflectlite", "internal/syscall/unix"}, path) ||
		strings.HasPrefix(path, "internal/runtime/")
}

func (m *Machine) global(v *types.Var) *global {
	key := v.Pkg().Path() + "." + v.Name()
	if m.globals[key] == nil {
		m.globals[key] = &global{path: v.Pkg().Path(), name: v.Name(), typ: m.TypeOf(v.Type())}
	}
	return m.globals[key]
}

// addressOf returns that of a global. If that has yet to be initialized, a run starts anew.
func (m *Machine) addressOf(g *global) int32 {
	switch {
	case g.ready || g.spoiled:
	case m.starting:
		m.initialize(g)
	default:
		panic(g)
	}
	// A compiler may have given it a part of its value already, so code that its initializer calls can find any.
	if g.spoiled || g.awaited && len(m.calls) > m.starterDepth {
		panic(Stop("a use of " + g.path + "." + g.name))
	}
	return g.address
}

// initialize runs the starters of a package that cannot wait, and that of a global.
func (m *Machine) initialize(g *global) {
	if m.provide(g) {
		return
	}
	u := m.unit(g.path)
	if u.code != nil && u.ran == nil {
		u.ran = make([]bool, len(u.code.starters))
		for _, s := range u.code.starters {
			m.await(s, !s.lazy)
		}
		for i, s := range u.code.starters {
			if !s.lazy {
				m.start(u, i)
			}
		}
	}
	if g.ready || g.spoiled {
		return
	}
	if g.spoiled = u.code == nil || int(g.typ.Width())+len(m.heap) > tuning.HeapCells*3/4; g.spoiled {
		return
	}
	g.address, g.ready = int32(len(m.heap)), true
	m.heap = append(m.heap, make([]Cell, g.typ.Width())...)
	for i, s := range u.code.starters {
		if s.lazy && slices.ContainsFunc(s.variables, func(v *types.Var) bool { return v.Name() == g.name }) {
			m.start(u, i)
		}
	}
}

func (m *Machine) await(s starter, awaited bool) {
	for _, v := range s.variables {
		m.global(v).awaited = awaited
	}
}

func (m *Machine) start(u *unit, i int) {
	if u.ran[i] {
		return
	}
	u.ran[i] = true
	s, steps, top, calls, defers := u.code.starters[i], m.steps, m.top, len(m.calls), len(m.defers)
	outer := m.starterDepth
	m.steps, m.starterDepth = tuning.StartSteps, calls+1
	end := catch(func() { m.callValue(Cell{aux: m.mentioned(s.Function, nil).id}, 0) })
	m.overhead += (tuning.StartSteps - m.steps) / tuning.StartDiscount
	m.steps, m.top, m.calls, m.defers = steps, top, m.calls[:calls], m.defers[:defers]
	m.await(s, false)
	if m.starterDepth = outer; end != nil {
		m.spoil(s.Function, map[*ssa.Function]bool{})
	}
}

// spoil marks the globals that f, or a function of its package that it mentions, may write.
func (m *Machine) spoil(f *ssa.Function, seen map[*ssa.Function]bool) {
	if f = code.Declared(f); seen[f] {
		return
	}
	seen[f] = true
	for instr := range code.Instructions(f) {
		for _, operand := range instr.Operands(nil) {
			switch v := (*operand).(type) {
			case *ssa.Function:
				m.spoil(v, seen)
			case *ssa.Global:
				if variable, ok := v.Object().(*types.Var); ok && v.Pkg == code.Outermost(f).Pkg && !onlyReads(instr) {
					g := m.global(variable)
					g.ready, g.spoiled = false, true
				}
			}
		}
	}
}

// onlyReads reports whether an instruction that uses an address gives no way to change what is reached from there.
func onlyReads(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.IndexAddr:
		return code.AllUsers(instr, func(user ssa.Instruction, _ ssa.Value) bool { return onlyReads(user) })
	case *ssa.UnOp:
		_, isBasic := instr.Type().Underlying().(*types.Basic)
		return instr.Op == token.MUL && (isBasic || types.Identical(instr.Type(), types.Universe.Lookup("error").Type()))
	}
	return false
}

// mannerOf returns that of an explicit panic.
func mannerOf(instr *ssa.Panic) search.Manner {
	if len(instr.Parent().Blocks) == 1 && instr.Parent().Parent() == nil {
		return search.Stub
	}
	return search.Rejection
}
