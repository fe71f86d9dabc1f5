// Package vm runs Go code exactly, from x/tools' SSA form, with the shadows that package search asks for.
//
// A value is a row of cells: one for a number, a string, a slice, a pointer, a map, a function or an
// interface, and those of its parts for a struct or an array. Cells hold no pointers. Memory is one array
// of them, which is cut back after each run to what initialization has left. Functions are compiled on
// their first call to instructions on registers, a generic one anew for each list of type arguments.
//
// Imported packages run from their source too, except for a few functions that are written here. At
// anything else, such as a channel, reflection or a system call, the machine gives up on the run.
package vm

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A Config is what a machine runs.
type Config struct {
	// Subject is the package that has the targets.
	Subject *Code
	search.Task
	// Import returns the code of a package, or nil.
	Import func(path string) *Code
	// Arch is the value of GOARCH.
	Arch string
}

// A Machine runs the code of a package. It is for one goroutine.
type Machine struct {
	// Lavish makes the other choice where Go leaves one: slices get more capacity, and maps are read backward.
	Lavish bool
	// Open, if set, returns the bytes of a file, or gives up.
	Open func(name string) Cell

	config  Config
	subject *Code
	survey  *survey
	natives map[string]native

	types        []*Type
	typeByKey    map[string]*Type
	typeOfSource map[types.Type]*Type
	// runtimeError is the type of what a failed check panics with.
	runtimeError *Type
	functions    []*function
	functionOf   map[functionKey]*function
	units        map[string]*unit
	globals      map[string]*global
	sites        uint32
	guards       int

	memory
	stack []Cell
	// top is where the next frame goes.
	top    int32
	calls  []*function
	defers []deferred
	// panicking is the panic that deferred calls are running for, at the depth panicDepth.
	panicking  *Panic
	panicDepth int

	trace *search.Trace
	// lookups counts those in tables that the search was told of in this run, by site.
	lookups map[uint32]int
	steps   int64
	// overhead counts the steps of compiling and initializing, which are no part of any run.
	overhead int64
	// starterDepth is the number of calls while a starter's own code runs.
	starterDepth int
	// starting is set during initialization.
	starting bool
	// Branches counts those that the subject has taken in this run.
	Branches int
}

// A Panic is one in the program.
type Panic struct {
	value Cell
	// Target is that of the check that failed, or -1.
	Target int
	Manner search.Manner
	// At is its position, and Calls has the subject's functions that were running, outermost first.
	At        token.Pos
	Calls     []*ssa.Function
	recovered bool
}

// A Stop is why the machine has given up on a run.
type Stop string

const (
	stopSteps  Stop = "too many steps"
	stopMemory Stop = "too much memory"
)

// New returns a machine.
func New(config Config) *Machine {
	m := &Machine{
		config: config, subject: config.Subject, natives: natives(),
		types: []*Type{nil}, typeByKey: map[string]*Type{}, typeOfSource: map[types.Type]*Type{},
		functions: []*function{nil}, functionOf: map[functionKey]*function{}, units: map[string]*unit{}, globals: map[string]*global{},
		memory: newMemory(), lookups: map[uint32]int{}, stack: make([]Cell, tuning.StackCells),
	}
	m.survey = newSurvey(config.Subject, config.Task)
	m.runtimeError = m.TypeOf(runtimeErrorType())
	return m
}

// runtimeErrorType returns a type with the methods of runtime.Error. A call of one gives up.
func runtimeErrorType() types.Type {
	pkg := types.NewPackage("runtime", "runtime")
	named := types.NewNamed(types.NewTypeName(token.NoPos, pkg, "failedCheck", nil), types.Typ[types.Int], nil)
	receiver, text := types.NewVar(token.NoPos, pkg, "", named), types.NewVar(token.NoPos, pkg, "", types.Typ[types.String])
	named.AddMethod(types.NewFunc(token.NoPos, pkg, "Error", types.NewSignatureType(receiver, nil, nil, nil, types.NewTuple(text), false)))
	named.AddMethod(types.NewFunc(token.NoPos, pkg, "RuntimeError", types.NewSignatureType(receiver, nil, nil, nil, nil, false)))
	return named
}

// Run runs a script, which calls into the machine, from the state that initialization leaves. The
// script may be started several times. Run returns the panic that ended it, or why it gave up, if either.
func (m *Machine) Run(t *search.Trace, script func()) (*Panic, Stop) {
	defer func() { t.Steps, m.overhead = max(m.steps, 0)-m.overhead, 0 }()
	for {
		m.reset()
		m.trace, m.steps = t, t.Steps
		switch end := catch(script).(type) {
		case nil:
			return nil, ""
		case *Panic:
			return end, ""
		case Stop:
			return nil, end
		case *global:
			m.reset()
			m.trace, m.starting = search.NewTrace(0, 0), true
			m.initialize(end)
			m.starting = false
			m.settle()
		case error:
			return nil, Stop("internal error: " + end.Error())
		default:
			return nil, "internal error"
		}
	}
}

// catch returns what f panics with: a [*Panic], a [Stop], a [*global] that needs initializing, or a fault of the machine's.
func catch(f func()) (end any) {
	defer func() { end = recover() }()
	f()
	return nil
}

func (m *Machine) reset() {
	m.rollBack()
	clear(m.lookups)
	m.top, m.calls, m.defers, m.panicking, m.Branches = 0, m.calls[:0], m.defers[:0], nil, 0
}

// Spend counts steps of the run, and gives up on it if there are none left.
func (m *Machine) Spend(steps int64) {
	if m.steps -= steps; m.steps < 0 {
		panic(stopSteps)
	}
}

// fail panics as the run time does when an instruction cannot be done. In is nil if that is no check.
func (m *Machine) fail(in *instruction) {
	p := m.newPanic(in, search.Accident)
	m.failures = append(m.failures, p)
	p.value = m.Box(m.runtimeError, Cell{N: int64(len(m.failures) - 1)})
	panic(p)
}

// throw is the built-in function panic. The failure of a check that is thrown again stays what it was.
func (m *Machine) throw(in *instruction, value Cell, manner search.Manner) {
	if value.aux == 0 {
		panic(Stop("panic(nil)"))
	}
	p := m.newPanic(in, manner)
	if value.aux == m.runtimeError.id {
		if original := m.failures[m.heap[value.N].N]; original == m.panicking {
			*p = *original
		}
	}
	p.value, p.recovered = value, false
	panic(p)
}

func (m *Machine) newPanic(in *instruction, manner search.Manner) *Panic {
	p := &Panic{Target: -1, Manner: manner}
	if in != nil && in.target >= 0 {
		p.Target, p.At = int(in.target), in.pos
		for _, f := range m.calls {
			if f.inSubject {
				p.Calls = append(p.Calls, f.source)
			}
		}
	}
	return p
}

// Function returns the value of one that is no method, with the given type arguments.
func (m *Machine) Function(f *types.Func, typeArgs []types.Type) Cell {
	var args []*Type
	for _, arg := range typeArgs {
		args = append(args, m.TypeOf(arg))
	}
	return Cell{aux: m.declared(f, args).id}
}

// Call calls a function value, whose results are a tuple.
func (m *Machine) Call(f Cell, results *Type, args ...Cell) []Cell {
	return m.callValue(f, results.Width(), args...)
}

// Invoke calls a method of the value in an interface.
func (m *Machine) Invoke(receiver Cell, f *types.Func, args ...Cell) []Cell {
	callee, cells := m.resolve(receiver, f, nil)
	return m.callValue(Cell{aux: callee.id}, m.TypeOf(f.Signature().Results()).Width(), slices.Concat(cells, args)...)
}

// Lookup returns a declaration of a package, or nil.
func (m *Machine) Lookup(path, name string) types.Object {
	if code := m.unit(path).code; code != nil {
		return code.Types().Scope().Lookup(name)
	}
	return nil
}

// callValue calls a function value, whose results have a width.
func (m *Machine) callValue(f Cell, width int32, args ...Cell) []Cell {
	results := m.top
	m.top += width
	m.need(m.top + int32(len(args)))
	copy(m.stack[m.top:], args)
	m.call(m.functionAt(f), int32(f.N), results, 0)
	m.top = results
	return slices.Clone(m.stack[results : results+width])
}

func (m *Machine) need(top int32) {
	if int(top) > len(m.stack) || len(m.calls) > tuning.CallDepth {
		panic(stopMemory)
	}
}

// Stub returns a function that does nothing. If it has results, of which its caller may expect anything, a call of it gives up.
func (m *Machine) Stub(signature *types.Signature) Cell {
	f := m.function(functionKey{name: "stub", args: ids(m.TypeOf(signature.Results()))}, func(f *function) {
		f.native = func(call) {
			if signature.Results().Len() > 0 {
				panic(Stop("the result of a function that is passed in"))
			}
		}
	})
	return Cell{aux: f.id}
}
