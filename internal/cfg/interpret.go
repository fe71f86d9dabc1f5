package cfg

import "github.com/pincer/pincer/internal/solver/num"

// A Datum is a value in a run: a number, or unknown if it depends on a havoc.
type Datum struct {
	N     num.Int
	Known bool
}

// Known returns the datum n.
func Known(n num.Int) Datum { return Datum{n, true} }

// An Outcome is the way in which a run ended.
type Outcome uint8

// The outcomes.
const (
	Returned   Outcome = iota
	Stopped            // at a block that ends the run, or because Visit said so
	Failed             // at a fatal check
	Impossible         // at a false assumption: no real run is like this one
	Blocked            // where its way depends on something unknown
	Exhausted          // with its steps spent
)

const maxCallDepth = 2000

// An Interpreter runs functions. Each of its hooks may be nil.
type Interpreter struct {
	// Steps is the number of instructions that may still run.
	Steps int64
	// Choose gives the value of an input or a havoc. Otherwise they are unknown.
	Choose func(f *Function, v Value) Datum
	// Visit sees each block, after its phis, and may end the run by returning false.
	Visit func(f *Function, b *Block, values []Datum) bool
	// Fail is told of each check that fails.
	Fail func(site *Site)
	// Passes reports whether the run may go on past an OpMayStop, a call of a
	// function without a body, a fatal check on an unknown condition, or an
	// unknown assumption that a free choice may have broken.
	Passes func(in *Instr) bool
	// Generous gives the ample parameters of the first call a value that no access exceeds.
	Generous bool

	depth int
}

// Depth returns the number of calls in progress, for the hooks.
func (m *Interpreter) Depth() int { return m.depth }

// CallSteps returns the steps that it takes to make room for the values of a call.
func CallSteps(f *Function) int64 { return int64(len(f.Instrs) / 8) }

// Run runs f on args.
func (m *Interpreter) Run(f *Function, args []Datum) ([]Datum, Outcome) {
	m.Steps -= CallSteps(f)
	if m.depth++; m.depth > maxCallDepth {
		m.depth--
		return nil, Exhausted
	}
	defer func() { m.depth-- }()
	values := make([]Datum, len(f.Instrs))
	copy(values[1:], args)
	for i, p := range f.Params {
		if p.Ample && m.Generous && m.depth == 1 {
			values[f.Param(i)] = Known(Unbounded())
		}
	}
	var incoming []Datum
	for b := f.Blocks[0]; ; {
		if m.Steps -= int64(len(b.Instrs) + 1); m.Steps < 0 {
			return nil, Exhausted
		}
		if m.Visit != nil && !m.Visit(f, b, values) {
			return nil, Stopped
		}
		if outcome := m.runBlock(f, b, values); outcome != Returned {
			return nil, outcome
		}
		switch {
		case b.End == Stop:
			return nil, Stopped
		case b.End == Return:
			return gather(values, b.Results), Returned
		case b.End == Branch && !values[b.Cond].Known:
			return nil, Blocked
		}
		next := b.Succs[0]
		if b.End == Branch && values[b.Cond].N.IsZero() {
			next = b.Succs[1]
		}
		at := next.PredIndex(b)
		incoming = incoming[:0]
		for _, phi := range f.Phis(next) {
			incoming = append(incoming, values[f.At(phi).Args[at]])
		}
		copy(values[next.First:], incoming)
		b = next
	}
}

func gather(values []Datum, which []Value) []Datum {
	data := make([]Datum, len(which))
	for i, v := range which {
		data[i] = values[v]
	}
	return data
}

// runBlock returns Returned if it gets to the end of b.
func (m *Interpreter) runBlock(f *Function, b *Block, values []Datum) Outcome {
	var results []Datum // of the last call, which its OpResult instructions follow
	for v := b.First; v < b.Limit; v++ {
		outcome := Returned
		switch in := f.At(v); in.Op {
		case OpParam, OpPhi, OpBind:
		case OpConst:
			values[v] = Known(in.Const)
		case OpHavoc, OpInput:
			if values[v] = (Datum{}); m.Choose != nil {
				values[v] = m.Choose(f, v)
				values[v].N = in.Type.Wrap(values[v].N)
			}
		case OpAssume:
			if cond := values[in.Args[0]]; cond.Known && cond.N.IsZero() {
				outcome = Impossible
			} else if !cond.Known && f.restrictsChoice(in.Args[0]) {
				outcome = m.pass(in)
			}
		case OpCheck:
			outcome = m.check(in, values[in.Args[0]])
		case OpMayStop:
			outcome = m.pass(in)
		case OpCall:
			results, outcome = m.call(in, gather(values, in.Args))
		case OpResult:
			values[v] = results[in.Index]
		default:
			values[v] = compute(in, values)
		}
		if outcome != Returned {
			return outcome
		}
	}
	return Returned
}

// restrictsChoice reports whether an assumption limits a free choice. It is about
// the latest value that it mentions: an input, or a parameter next to a free one.
func (f *Function) restrictsChoice(cond Value) bool {
	const maxDepth = 6
	var latest Value
	var free, fixed bool
	var walk func(v Value, depth int)
	walk = func(v Value, depth int) {
		switch in := f.At(v); {
		case in.Op.IsPure() && depth < maxDepth:
			for _, a := range in.Args {
				walk(a, depth+1)
			}
		case in.Op == OpParam:
			free, fixed = free || f.Params[in.Index].Free, fixed || !f.Params[in.Index].Free
			fallthrough
		case in.Op != OpConst:
			latest = max(latest, v)
		}
	}
	walk(cond, 0)
	return f.At(latest).Op == OpInput || f.At(latest).Op == OpParam && free && fixed
}

func (m *Interpreter) pass(in *Instr) Outcome {
	if m.Passes != nil && m.Passes(in) {
		return Returned
	}
	return Blocked
}

func (m *Interpreter) check(in *Instr, cond Datum) Outcome {
	if !cond.Known && in.Site.Fatal {
		return m.pass(in)
	}
	if cond.Known && cond.N.IsZero() {
		if m.Fail != nil {
			m.Fail(in.Site)
		}
		if in.Site.Fatal {
			return Failed
		}
	}
	return Returned
}

func (m *Interpreter) call(in *Instr, args []Datum) ([]Datum, Outcome) {
	if !in.Callee.HasBody() || in.Callee.Opaque {
		return make([]Datum, len(in.Callee.Results)), m.pass(in)
	}
	return m.Run(in.Callee, args)
}

// compute returns the result of a pure instruction, which may be known though
// an operand is not.
func compute(in *Instr, values []Datum) Datum {
	var args [3]Datum
	known := true
	for i, a := range in.Args {
		args[i] = values[a]
		known = known && args[i].Known
	}
	if known {
		n, ok := in.Eval(args[0].N, args[1].N, args[2].N)
		return Datum{n, ok}
	}
	decided := args[0]
	if !decided.Known {
		decided = args[1]
	}
	switch {
	case in.Op == OpSelect && args[0].Known && args[0].N.IsZero():
		return args[2]
	case in.Op == OpSelect && args[0].Known:
		return args[1]
	case in.Op == OpAnd && decided.Known && decided.N.IsZero():
		return decided
	case in.Op == OpOr && in.Type.IsBool() && decided.Known && decided.N.Eq(num.I(1)):
		return decided
	}
	return Datum{}
}
