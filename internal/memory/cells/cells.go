// Package cells removes the reads and writes of a function, and leaves its pointers as plain values.
//
// Each read gets its value on demand: a walk goes back from it through the instructions that may
// write its place, and builds a choice for each that only may, and a phi where paths meet. What the
// walk finds at the function's start becomes a further parameter, and what the function leaves in
// its callers' memory a further result. Those are its ports.
package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/tuning"
)

// A Base is a pointer that a callee and its callers can both name: a global, or else a parameter,
// which may be an input port.
type Base struct {
	Param  int
	Global *cfg.Object `json:"-"`
}

// A Port is a place whose content travels with a call.
type Port struct {
	Base
	Offset, Size int64
	Type         cfg.Type
	Tag          cfg.Tag `json:",omitzero"`
	// Unused is set if an input's value does not matter.
	Unused bool `json:",omitempty"`
	ghost
}

// A Range is bytes that a call may write. Size is span.Far if they reach to the object's end.
type Range struct {
	Base
	Offset, Size int64
	// Anywhere is set if they may lie before the base too.
	Anywhere bool    `json:",omitempty"`
	Tag      cfg.Tag `json:",omitzero"`
}

// An Interface says how a call deals with its caller's memory.
type Interface struct {
	// Inputs are passed after the source's arguments, and Outputs returned after its results. All
	// bases have the values that they had before the call.
	Inputs  []Port `json:",omitempty"`
	Outputs []Port `json:",omitempty"`
	// Writes holds what else the call writes through its parameters.
	Writes []Range `json:",omitempty"`
	// Kept lists the source's parameters whose objects the call may reach in other ways, now or later.
	Kept []int `json:",omitempty"`
}

// A Function is a function of the program on its way to integer form.
type Function struct {
	Source *cfg.Function
	// Body is edited in place. Its calls name sources. Those that were written before their callee
	// had an interface lack the ports, and so do those for which there was no room.
	Body *cfg.Function
	Interface
	// Others holds the writes that the interface does not describe.
	Others effects.Writes
	// Done is set once the interface is known.
	Done bool
	// Shown lists the results that reports may speak of, whether or not a caller uses them.
	Shown []int

	// Places holds those of the marked instructions, and InputPlaces pairs of a parameter's index and its mark.
	Places      []effects.Place
	InputPlaces [][2]int32

	ghostPorts      []Port         // of its callees, by the Index of a read or write
	params, results []pointsto.Set // of the ports
	havocs          []pointsto.Set // by the Index of a havoc, from 1
	names           []namer        // by parameter
	depth           []int          // by parameter: the reads that lead to it
}

// A Program is what the functions have in common.
type Program struct {
	*cfg.Program
	Points    *pointsto.Result
	Effects   *effects.Result
	Functions map[*cfg.Function]*Function

	tables map[tableKey]*cfg.Table
	// StartsOnce is set if nothing but the start of a run calls the entry.
	StartsOnce bool
}

// NewProgram prepares to convert the functions of p.
func NewProgram(p *cfg.Program, points *pointsto.Result, writes *effects.Result) *Program {
	program := &Program{Program: p, Points: points, Effects: writes, Functions: map[*cfg.Function]*Function{}, tables: map[tableKey]*cfg.Table{}}
	program.StartsOnce = p.Entry != nil && !points.IsExternal(p.Entry)
	for _, f := range writes.Order {
		for _, callee := range writes.Of(f).Callees {
			program.StartsOnce = program.StartsOnce && (callee != p.Entry || !points.IsActive(f))
		}
	}
	return program
}

// Lower removes the memory operations of a function. Its callees should be done. If an earlier form
// of the function is given, its ports come first, so that calls which were bound to it still fit.
func (p *Program) Lower(fn, earlier *Function) {
	if earlier != nil {
		fn.inherit(earlier)
	} else {
		fn.depth = make([]int, len(fn.Source.Params))
		for _, param := range fn.Source.Params {
			fn.names = append(fn.names, namer{param.Name, param.Members, param.Free})
		}
	}
	steps := tuning.CellSteps + tuning.CellInstrSteps*len(fn.Body.Instrs)
	p.bindCalls(fn)
	// Addresses come first, so that what is known of them is complete when numbers are read.
	if has(fn.Body, isPointerRead) {
		newPass(p, fn, false, steps/2).run()
	}
	if has(fn.Body, isMemory) || len(fn.Outputs) > 0 {
		newPass(p, fn, true, steps).run()
	}
	fn.markUnused()
	fn.Done = !fn.Source.Opaque
}

// Reopen prepares a function that is done to serve as the earlier form of another.
func (fn *Function) Reopen() {
	fn.Outputs = slices.DeleteFunc(fn.Outputs, Port.IsGhost)
	for i := range fn.Inputs {
		fn.Inputs[i].Unused = false
	}
}

func (fn *Function) inherit(earlier *Function) {
	fn.Inputs, fn.Outputs, fn.Shown = slices.Clone(earlier.Inputs), slices.Clone(earlier.Outputs), slices.Clone(earlier.Shown)
	fn.params, fn.names, fn.depth = slices.Clone(earlier.params), slices.Clone(earlier.names), slices.Clone(earlier.depth)
	e := cfg.Edit(fn.Body)
	for _, param := range earlier.Body.Params[len(fn.Source.Params):] {
		e.AddParam(param)
	}
	e.Finish()
}

func has(f *cfg.Function, is func(*cfg.Instr) bool) bool {
	for i := range f.Instrs {
		if is(&f.Instrs[i]) {
			return true
		}
	}
	return false
}

func isPointerRead(in *cfg.Instr) bool { return in.Op == cfg.OpRead && in.Type.Pointer }

func isMemory(in *cfg.Instr) bool { return in.Type.Pointer || in.Op.IsMemory() || in.Op == cfg.OpCall }

// markUnused spares callers the reads of inputs that nothing is left of.
func (fn *Function) markUnused() {
	if len(fn.Inputs) == 0 {
		return
	}
	f, first := fn.Body, len(fn.Source.Params)
	used := make([]bool, len(f.Instrs))
	for i := range f.Instrs {
		for _, a := range f.Instrs[i].Args {
			used[a] = true
		}
	}
	for _, b := range f.Blocks {
		used[b.Cond] = true
		for _, r := range b.Results {
			used[r] = true
		}
	}
	use := func(base Base) {
		if base.Global == nil {
			used[f.Param(base.Param)] = true
		}
	}
	for _, port := range fn.Outputs {
		use(port.Base)
	}
	for _, r := range fn.Writes {
		use(r.Base)
	}
	for i := len(fn.Inputs) - 1; i >= 0; i-- {
		if fn.Inputs[i].Unused = !used[f.Param(first+i)]; !fn.Inputs[i].Unused {
			use(fn.Inputs[i].Base)
		}
	}
}

// Targets returns the targets of each value of a function's body.
func (p *Program) Targets(fn *Function) []pointsto.Set {
	f := fn.Body
	return p.Points.Values(f, func(v cfg.Value) pointsto.Set {
		in := f.At(v)
		i := int(in.Index)
		switch {
		case in.Op == cfg.OpParam && i < len(fn.Source.Params):
			return p.Points.Param(fn.Source, i)
		case in.Op == cfg.OpParam:
			return fn.params[i-len(fn.Source.Params)]
		case in.Op == cfg.OpHavoc && i > 0:
			return fn.havocs[i-1]
		case in.Op == cfg.OpHavoc:
			return pointsto.Unknown()
		}
		callee := p.Functions[f.At(in.Args[0]).Callee]
		switch i -= len(callee.Source.Results); {
		case i < 0:
			return p.Points.Returned(callee.Source, int(in.Index))
		case i < len(callee.results):
			return callee.results[i]
		}
		return pointsto.Unknown()
	})
}
