// Package heap runs functions with pointers on a real heap, in which every value is known.
//
// Memory is bytes. Those of a pointer remember its object, so that a copy keeps it, and a number
// that is read from them lets it escape. Outside code is played by the hooks.
package heap

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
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
)

const (
	maxCallDepth = 200
	maxSize      = 1 << 20
)

// A Machine runs one program. Its hooks may call its methods.
type Machine struct {
	Program *cfg.Program
	// Steps is the number of instructions that may still run.
	Steps int64
	// Arbitrary gives the bytes of uninitialized and scrambled memory.
	Arbitrary func() byte
	// Choose gives the value of a havoc, an input, or a result of outside code.
	Choose func(t cfg.Type) Value
	// Outside plays the outside code that runs, with the given reach.
	Outside func(reach cfg.Reach)
	// Visit, if set, sees each instruction after it has run, and a check before it ends the run.
	Visit func(f *cfg.Function, v cfg.Value, values []Value)

	// Instances holds all objects so far, in order.
	Instances []*Instance
	globals   map[*cfg.Object]Value
	depth     int
}

// Depth returns the number of calls in progress.
func (m *Machine) Depth() int { return m.depth }

// end leaves all calls, up to Run.
func (m *Machine) end(outcome Outcome) { panic(outcome) }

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
	calls()
	return Returned
}

// A frame is a call in progress.
type frame struct {
	*Machine
	f       *cfg.Function
	values  []Value
	results []Value // of the last call
	stack   []*Instance
}

// Call returns the results of a function with a body. It must be called within Run.
func (m *Machine) Call(f *cfg.Function, args []Value) []Value {
	if m.depth++; m.depth > maxCallDepth {
		m.end(Exhausted)
	}
	r := &frame{Machine: m, f: f, values: make([]Value, len(f.Instrs))}
	for i, p := range f.Params {
		if r.values[f.Param(i)] = args[i]; !p.Type.Pointer {
			r.values[f.Param(i)].N = p.Type.Wrap(args[i].N)
		}
	}
	b := f.Blocks[0]
	for r.run(b); b.End != cfg.Return; r.run(b) {
		b = r.leave(b)
	}
	for _, i := range r.stack {
		i.ended = true
	}
	m.depth--
	return r.gather(b.Results)
}

func (r *frame) gather(which []cfg.Value) []Value {
	list := make([]Value, len(which))
	for i, v := range which {
		list[i] = r.values[v]
	}
	return list
}

func (r *frame) leave(b *cfg.Block) *cfg.Block {
	if b.End == cfg.Stop {
		r.end(Stopped)
	}
	next := b.Succs[0]
	if b.End == cfg.Branch && r.values[b.Cond].N.IsZero() {
		next = b.Succs[1]
	}
	var incoming []Value
	for _, phi := range r.f.Phis(next) {
		incoming = append(incoming, r.values[r.f.At(phi).Args[next.PredIndex(b)]])
	}
	copy(r.values[next.First:], incoming)
	return next
}

func (r *frame) run(b *cfg.Block) {
	if r.Steps -= int64(len(b.Instrs) + 1); r.Steps < 0 {
		r.end(Exhausted)
	}
	for _, v := range b.Instrs {
		in := r.f.At(v)
		if in.Op != cfg.OpParam && in.Op != cfg.OpPhi {
			r.values[v] = r.step(v, in, append(r.gather(in.Args), Value{}, Value{}, Value{}))
		}
		if r.Visit != nil {
			r.Visit(r.f, v, r.values)
		}
		if in.Op == cfg.OpAssume && r.values[in.Args[0]].N.IsZero() {
			r.end(Stopped)
		} else if in.Restricts() && r.values[in.Args[0]].N.IsZero() {
			r.end(Failed)
		}
	}
}

func (r *frame) step(v cfg.Value, in *cfg.Instr, args []Value) Value {
	switch {
	case in.Op == cfg.OpConst:
		return Value{N: in.Const}
	case in.Op == cfg.OpHavoc, in.Op == cfg.OpInput:
		return r.Choose(in.Type)
	case in.Op == cfg.OpCall:
		r.call(v, in.Callee, args[:len(in.Args)])
	case in.Op == cfg.OpCallPointer:
		r.callPointer(v, args[0], args[1:len(in.Args)])
	case in.Op == cfg.OpResult:
		return r.results[in.Index]
	case in.Op == cfg.OpSelect && args[0].N.IsZero():
		return args[2]
	case in.Op == cfg.OpSelect:
		return args[1]
	case in.Op.IsMemory() && in.Op.IsPure():
		return r.compute(in, args[0], args[1], args[2])
	case in.Op.IsMemory():
		return r.access(in, args[0], args[1], args[2])
	case in.Op.IsPure():
		if n, defined := in.Eval(args[0].address(), args[1].address(), args[2].N); defined {
			return Value{N: n}
		}
		return r.Choose(in.Type)
	}
	return Value{}
}

func (r *frame) callPointer(call cfg.Value, fn Value, args []Value) {
	switch {
	case fn.Into != nil && fn.Into.Object == nil:
		r.call(call, &cfg.Function{}, args)
	case fn.Into == nil || fn.Into.Object.Kind != cfg.Code || len(args) < len(fn.Into.Object.Function.Params):
		r.end(Undefined)
	default:
		r.call(call, fn.Into.Object.Function, args)
	}
}

func (r *frame) call(call cfg.Value, callee *cfg.Function, args []Value) {
	if callee.HasBody() {
		r.results = r.Call(callee, args)
		return
	}
	for _, a := range args {
		escape(a)
	}
	r.Outside(cfg.Callbacks)
	r.results = nil
	for _, v := range r.f.ResultsOf(call) {
		r.results = append(r.results, make([]Value, int(r.f.At(v).Index)-len(r.results))...)
		r.results = append(r.results, r.Choose(r.f.At(v).Type))
	}
}

func escape(p Value) {
	if p.Into != nil {
		p.Into.Escaped = true
	}
}

func truth(holds bool) Value {
	if holds {
		return Number(1)
	}
	return Value{}
}

func (r *frame) compute(in *cfg.Instr, x, y, z Value) Value {
	switch in.Op {
	case cfg.OpOffset:
		if x.Into == nil && !y.N.IsZero() {
			r.end(Undefined)
		}
		return Value{x.N.Add(y.N.Mul(z.N)), x.Into}
	case cfg.OpWander:
		return Value{x.N.Add(y.N).Wrap(r.Program.PointerBits, true), x.Into}
	case cfg.OpDistance:
		return Value{N: in.Type.Wrap(x.address().Sub(y.address()))}
	case cfg.OpToInteger:
		escape(x)
		return Value{N: in.Type.Wrap(x.address())}
	case cfg.OpFromInteger:
		return r.pointerAt(x.N)
	case cfg.OpInside:
		if x.Into == nil && !y.N.IsZero() {
			r.end(Undefined) // the access that follows would
		}
		return truth(y.N.IsZero() || inside(x, y.N))
	case cfg.OpRoom:
		if x.Into == nil {
			return r.Choose(in.Type)
		}
		return Value{N: num.I(x.Into.Size()).Sub(x.N)}
	}
	return truth(x.Into != nil && x.Into.Object == in.Object)
}

func (r *frame) access(in *cfg.Instr, x, y, z Value) Value {
	switch in.Op {
	case cfg.OpAddress:
		return r.Global(in.Object)
	case cfg.OpAlloc:
		return r.alloc(in.Object, x.N)
	case cfg.OpRead:
		return r.Load(x, in.Type, in.Access.Size)
	case cfg.OpLength, cfg.OpFind:
		var n int64
		for b := r.Load(x, cfg.Unsigned(8), 1).N; !b.IsZero() && !b.Eq(y.N); b = r.Load(x.Plus(n), cfg.Unsigned(8), 1).N {
			n++
		}
		return Value{N: in.Type.Wrap(num.I(n))}
	case cfg.OpCompare:
		for n := int64(0); num.I(n).Less(z.N); n++ {
			a, b := r.Load(x.Plus(n), cfg.Unsigned(8), 1).N, r.Load(y.Plus(n), cfg.Unsigned(8), 1).N
			if !a.Eq(b) || a.IsZero() && in.Index != 0 {
				return Value{N: a.Sub(b)}
			}
		}
	case cfg.OpUse:
		if x.Into == nil {
			r.end(Undefined)
		}
	case cfg.OpWrite:
		r.Store(x, y, in.Access.Size)
	case cfg.OpCopy:
		copy(r.at(x, z.N), r.at(y, z.N))
	case cfg.OpFill:
		bits, _ := y.N.Int64()
		fill(r.at(x, z.N), func() byte { return byte(bits) })
	case cfg.OpScramble:
		fill(r.optional(in, x, y), r.Arbitrary)
	case cfg.OpReveal:
		if r.reveal(r.optional(in, x, y)); x.Into != nil && x.Into.Object != nil && x.Into.Object.Kind == cfg.Code {
			escape(x)
		}
	case cfg.OpEscape:
		escape(x)
	case cfg.OpInterfere:
		r.Outside(cfg.Reach(in.Index))
	}
	return Value{}
}

func (r *frame) alloc(o *cfg.Object, size num.Int) Value {
	n, small := size.Int64()
	if !small || n < 0 || n > maxSize {
		r.end(Exhausted)
	}
	p := r.New(o, n)
	if o.Kind == cfg.Stack {
		r.stack = append(r.stack, p.Into)
	}
	return p
}

// optional returns n bytes at p, or all of its object if the instruction has no length.
func (r *frame) optional(in *cfg.Instr, p, n Value) []byteOf {
	if len(in.Args) == 1 && p.Into != nil {
		return p.Into.bytes
	}
	return r.at(p, n.N)
}

func fill(bytes []byteOf, next func() byte) {
	for k := range bytes {
		bytes[k] = byteOf{bits: next(), defined: true}
	}
}
