// Package heap runs functions with pointers on a real heap.
//
// Memory is bytes. Those of a pointer remember its object, so that a copy keeps it, and a number
// that is read from them lets it escape. What the program leaves open is chosen by hooks, which play
// outside code, or in an exact run is unknown.
package heap

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// An Outcome is the way in which a run ended.
type Outcome uint8

// The outcomes.
const (
	Returned  Outcome = iota
	Stopped           // at a block that ends the run, or a false assumption
	Failed            // at a fatal check
	Undefined         // at an access through null, outside its object or after that has ended
	Exhausted         // with its steps spent
	GivenUp           // where it cannot be followed, for the machine's Reason
)

const (
	// maxCallDepth is well within what a native stack has room for.
	maxCallDepth = 5000
	// callSteps is the price of a call, besides its instructions.
	callSteps = 8
)

// A Watcher follows an exact run, and plays the functions that have no body.
type Watcher interface {
	// Enter sees a call start, and Leave sees its results, to which it may give shadows.
	Enter(f *Frame)
	Leave(f *Frame, results []Value)
	// Arrive sees the frame come to a block, whose phis have their values. It may change those.
	Arrive(f *Frame, from, to *cfg.Block)
	// Derive returns the shadow of the result of an operation from OpAdd to OpConvert, if an operand has one.
	Derive(op cfg.Op, t cfg.Type, x, y Value) Shadow
	// Test sees a condition that has been computed from an operand with a shadow, and a read of a constant at such an offset.
	Test(f *Frame, v cfg.Value)
	// Check sees a check, before that ends the run.
	Check(f *Frame, v cfg.Value)
	// Run returns the results of the call v of a function without a body, or those of an instruction that reads a string.
	Run(f *Frame, v cfg.Value, callee *cfg.Function, args []Value) []Value
}

// A Machine runs one program. Its hooks may call its methods.
type Machine struct {
	Program *cfg.Program
	// Steps is the number of instructions that may still run.
	Steps int64

	// Exact is set if each run that returns or fails must be one of the source. It needs a Watcher.
	Exact   bool
	Watcher Watcher
	// Skew, if not zero, gives the instances other addresses, in another order.
	Skew int64

	// The other runs need these hooks instead. Arbitrary gives the bytes of uninitialized and scrambled memory.
	Arbitrary func() byte
	// Choose gives the value of a havoc, an input, or a result of outside code.
	Choose func(t cfg.Type) Value
	// Outside plays the outside code that runs, with the given reach.
	Outside func(reach cfg.Reach)
	// Visit, if set, sees each instruction after it has run, and a check before it ends the run.
	Visit func(f *cfg.Function, v cfg.Value, values []Value)

	// Instances holds all objects so far, in order.
	Instances []*Instance
	// Reason is why the last run was given up. Overrun is set if it ended at an access outside a live object.
	Reason  string
	Overrun bool

	globals         map[*cfg.Object]Value
	next, firstFree int64 // addresses
	lasting         int   // the number of instances that a restart keeps
	written         []*Instance
	arena           []byteOf
	frames          []*Frame // by depth, for use again
	depth           int
}

// Depth returns the number of calls in progress.
func (m *Machine) Depth() int { return m.depth }

// Frames returns the calls in progress, the outermost first.
func (m *Machine) Frames() []*Frame { return m.frames[:m.depth] }

// End leaves all calls, up to Run.
func (m *Machine) End(outcome Outcome) { panic(outcome) }

// GiveUp ends a run that cannot be followed.
func (m *Machine) GiveUp(reason string) {
	m.Reason = reason
	m.End(GivenUp)
}

func (m *Machine) spend(steps int64) {
	if m.Steps -= steps; m.Steps < 0 {
		m.End(Exhausted)
	}
}

// Run runs some calls, and returns how they ended.
func (m *Machine) Run(calls func()) (outcome Outcome) {
	defer func() {
		if fault := recover(); fault != nil {
			ended, ours := fault.(Outcome)
			if outcome, m.depth = ended, 0; !ours {
				panic(fault)
			}
		}
	}()
	m.Overrun = false
	calls()
	return Returned
}

// A Frame is a call in progress.
type Frame struct {
	*Machine
	F *cfg.Function
	// Values holds those that have been computed, and At is the last call or check that it came to.
	Values []Value
	At     cfg.Value

	results, scratch []Value
	stack            []*Instance
}

// Call returns the results of a function with a body, which last until the next call. It must be called within Run.
func (m *Machine) Call(f *cfg.Function, args []Value) []Value {
	if m.spend(callSteps); m.depth == maxCallDepth {
		m.End(Exhausted)
	} else if m.depth == len(m.frames) {
		m.frames = append(m.frames, &Frame{Machine: m})
	}
	r := m.frames[m.depth]
	m.depth++
	if len(f.Instrs) > cap(r.Values) {
		m.spend(int64(len(f.Instrs)) / bytesPerStep)
	}
	r.F, r.Values, r.stack = f, slices.Grow(r.Values[:0], len(f.Instrs))[:len(f.Instrs)], r.stack[:0]
	for i, p := range f.Params {
		r.Values[f.Param(i)] = m.convert(p.Type, args[i])
	}
	if m.Exact {
		m.Watcher.Enter(r)
	}
	b := f.Blocks[0]
	for r.run(b); b.End != cfg.Return; r.run(b) {
		b = r.leave(b)
	}
	for _, i := range r.stack {
		i.ended = true
	}
	results := r.gather(b.Results)
	if m.Exact {
		m.Watcher.Leave(r, results)
	}
	m.depth--
	return results
}

// convert returns x as a value of t.
func (m *Machine) convert(t cfg.Type, x Value) Value {
	if t.Pointer || x.Unknown || t.Wrap(x.N).Eq(x.N) {
		return x
	}
	return m.Derive(cfg.OpConvert, t, x, Value{})
}

func (r *Frame) gather(which []cfg.Value) []Value {
	r.scratch = r.scratch[:0]
	for _, v := range which {
		r.scratch = append(r.scratch, r.Values[v])
	}
	return r.scratch
}

func (r *Frame) leave(b *cfg.Block) *cfg.Block {
	if b.End == cfg.Stop {
		r.End(Stopped)
	}
	next := b.Succs[0]
	if cond := &r.Values[b.Cond]; b.End == cfg.Branch && cond.Unknown {
		r.GiveUp("a branch on a value that is not known")
	} else if b.End == cfg.Branch && cond.N.IsZero() {
		next = b.Succs[1]
	}
	if phis := r.F.Phis(next); len(phis) > 0 {
		at := next.PredIndex(b)
		r.scratch = r.scratch[:0]
		for _, phi := range phis {
			r.scratch = append(r.scratch, r.Values[r.F.At(phi).Args[at]])
		}
		copy(r.Values[next.First:], r.scratch)
	}
	if r.Exact {
		r.Watcher.Arrive(r, b, next)
	}
	return next
}

func (r *Frame) run(b *cfg.Block) {
	r.spend(int64(len(b.Instrs) + 1))
	for v := b.First; v < b.Limit; v++ {
		switch in := &r.F.Instrs[v]; in.Op {
		case cfg.OpParam, cfg.OpPhi, cfg.OpBind:
		case cfg.OpConst:
			r.Values[v] = Value{N: in.Const}
		case cfg.OpAssume, cfg.OpCheck:
			r.restrict(v, in)
			continue
		default:
			r.Values[v] = r.step(v, in)
		}
		if r.Visit != nil {
			r.Visit(r.F, v, r.Values)
		}
	}
}

func (r *Frame) restrict(v cfg.Value, in *cfg.Instr) {
	if r.Values[v] = (Value{}); r.Visit != nil {
		r.Visit(r.F, v, r.Values)
	} else if r.Exact && in.Op == cfg.OpCheck {
		r.At = v
		r.Watcher.Check(r, v)
	}
	switch cond := &r.Values[in.Args[0]]; {
	case !cond.N.IsZero() || !in.Restricts():
	case in.Op == cfg.OpCheck && cond.Unknown:
		r.GiveUp("a check on a value that is not known")
	case in.Op == cfg.OpCheck:
		r.End(Failed)
	case !cond.Unknown:
		r.End(Stopped)
	}
}

func (r *Frame) arbitrary(t cfg.Type) Value {
	if r.Exact {
		return Value{Unknown: true}
	}
	return r.Choose(t)
}

func (r *Frame) step(v cfg.Value, in *cfg.Instr) Value {
	switch {
	case in.Op.IsPure():
		return r.compute(v, in)
	case in.Op == cfg.OpHavoc, in.Op == cfg.OpInput:
		return r.arbitrary(in.Type)
	case in.Op == cfg.OpCall:
		r.call(v, in.Callee, r.gather(in.Args))
	case in.Op == cfg.OpCallPointer:
		r.callPointer(v, r.Values[in.Args[0]], r.gather(in.Args[1:]))
	case in.Op == cfg.OpResult && int(in.Index) >= len(r.results):
		return r.arbitrary(in.Type)
	case in.Op == cfg.OpResult:
		return r.convert(in.Type, r.results[in.Index])
	case r.Exact && (in.Op == cfg.OpMayStop || in.Op == cfg.OpInterfere):
		r.GiveUp(in.Note)
	default:
		return r.access(v, in)
	}
	return Value{}
}

// Function returns the one that fn points to, if it takes such arguments, or nil.
func Function(fn Value, args []Value) *cfg.Function {
	if fn.Into == nil || fn.Into.Object == nil || fn.Into.Object.Kind != cfg.Code || len(args) < len(fn.Into.Object.Function.Params) {
		return nil
	}
	for i, p := range fn.Into.Object.Function.Params {
		if !p.Type.Pointer && args[i].Into != nil {
			return nil
		}
	}
	return fn.Into.Object.Function
}

func (r *Frame) callPointer(call cfg.Value, fn Value, args []Value) {
	switch callee := Function(fn, args); {
	case callee != nil:
		r.call(call, callee, args)
	case fn.Into != nil && fn.Into.Object == nil && !r.Exact:
		r.call(call, &cfg.Function{}, args)
	default:
		r.End(Undefined)
	}
}

func (r *Frame) call(call cfg.Value, callee *cfg.Function, args []Value) {
	switch r.At = call; {
	case callee.HasBody():
		r.results = r.Call(callee, args)
	case r.Exact:
		r.results = r.Watcher.Run(r, call, callee, args)
	default:
		for _, a := range args {
			escape(a)
		}
		r.Outside(cfg.Callbacks)
		r.results = nil
	}
}

func escape(p Value) {
	if p.Into != nil {
		p.Into.Escaped = true
	}
}
