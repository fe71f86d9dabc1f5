package vm

import (
	"slices"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A frame is a call in progress.
type frame struct {
	*function
	r []Cell
	// results is where on the stack they go, and defers the number of calls that were deferred before.
	results int32
	defers  int
	// context is the site of the call that a small function is told apart by.
	context uint32
}

// A deferred is a call that waits for the end of a function.
type deferred struct {
	callee Cell
	args   []Cell
	width  int32
}

// call runs a function whose arguments are at the top of the stack.
func (m *Machine) call(f *function, captured, results int32, context uint32) {
	if f.native != nil {
		m.callNative(f, captured, results, context)
		return
	} else if f.code == nil {
		m.prepare(f)
	}
	base := m.top
	m.top += f.firstConstant + int32(len(f.constants))
	m.need(m.top)
	m.Spend(tuning.CallCost + int64(len(f.constants))/tuning.CellsInStep)
	fr := frame{function: f, r: m.stack[base:m.top], results: results, defers: len(m.defers)}
	if f.isSmall {
		fr.context = context
	}
	copy(fr.r[f.firstConstant:], f.constants)
	if f.captured > 0 {
		copy(fr.r[f.params:], m.heap[captured:captured+f.captured])
	}
	if m.calls = append(m.calls, f); f.hasDefers {
		m.executeDeferring(fr)
	} else {
		m.execute(&fr, 0)
	}
	m.top, m.calls = base, m.calls[:len(m.calls)-1]
}

// executeDeferring runs the deferred calls of a function if it panics.
func (m *Machine) executeDeferring(fr frame) {
	top, depth, outer, outerDepth := m.top, len(m.calls), m.panicking, m.panicDepth
	end := catch(func() { m.execute(&fr, 0) })
	for end != nil {
		p, ok := end.(*Panic)
		if !ok {
			panic(end)
		}
		m.top, m.calls, m.panicking, m.panicDepth = top, m.calls[:depth], p, depth
		if end = catch(func() { m.runDefers(&fr) }); end != nil {
			continue
		}
		if m.panicking, m.panicDepth = outer, outerDepth; !p.recovered {
			panic(p)
		}
		m.execute(&fr, fr.recovery)
	}
}

func (m *Machine) runDefers(fr *frame) {
	for len(m.defers) > fr.defers {
		d := m.defers[len(m.defers)-1]
		m.defers = m.defers[:len(m.defers)-1]
		m.callValue(d.callee, d.width, d.args...)
	}
}

// execute runs a function from an instruction until it returns.
func (m *Machine) execute(fr *frame, pc int32) {
	r, code, t := fr.r, fr.code, m.trace
	for {
		in := &code[pc]
		pc++
		switch in.op {
		case opMove:
			if in.width == 1 {
				r[in.to] = r[in.x]
			} else {
				copy(r[in.to:in.to+in.width], r[in.x:])
			}
		case opJump:
			m.Spend(int64(in.width))
			pc = in.y
		case opBranch:
			m.Spend(int64(in.width))
			x := r[in.x]
			if pc = in.z; x.N != 0 {
				pc = in.y
			}
			if x.Shadow != 0 {
				t.Compare(in.site^fr.context, search.Eq, search.Type{Width: 1}, x.value(), search.Value{})
			}
			if fr.inSubject {
				m.Branches++
				t.Cover((in.site^fr.context)>>15&^1 | uint32(x.N))
			}
		case opReturn:
			m.Spend(int64(in.width))
			for i, register := range in.registers {
				m.stack[int(fr.results)+i] = r[register]
			}
			return
		case opDivide, opShift:
			m.checkOperand(in, r[in.y])
			fallthrough
		case opArithmetic:
			x, y := r[in.x], r[in.y]
			result := Cell{N: in.operator.Apply(in.integer, x.N, y.N)}
			if x.Shadow|y.Shadow != 0 {
				result.Shadow = t.Derive(in.operator, in.integer, x.value(), y.value())
			}
			r[in.to] = result
		case opConvert:
			x := r[in.x]
			if x.Shadow != 0 {
				x.Shadow = t.Derive(search.Convert, in.integer, x.value(), search.Value{})
			}
			r[in.to] = Cell{N: in.integer.Wrap(x.N), Shadow: x.Shadow}
		case opCompare:
			switch x, y := r[in.x], r[in.y]; {
			case in.target >= 0:
				r[in.to] = truth(t.Guard(int(in.target), in.operator, in.integer, x.value(), y.value()) != in.flag)
			case x.Shadow|y.Shadow != 0:
				r[in.to] = truth(t.Compare(in.site^fr.context, in.operator, in.integer, x.value(), y.value()) != in.flag)
			default:
				r[in.to] = truth(in.operator.Holds(in.integer, x.N, y.N) != in.flag)
			}
		case opLength:
			r[in.to] = Number(r[in.x].length())
		case opGlobal:
			r[in.to] = Cell{N: int64(m.addressOf(in.global))}
		case opAllocate:
			r[in.to] = Cell{N: int64(m.allocate(int64(in.width)))}
		case opLoad:
			if address := m.pointed(r[in.x]); in.width == 1 {
				r[in.to] = m.heap[address]
			} else {
				m.Spend(int64(in.width) / tuning.CellsInStep)
				copy(r[in.to:in.to+in.width], m.heap[address:])
			}
		case opStore:
			if address := m.pointed(r[in.x]); in.width == 1 && address >= m.floor {
				m.heap[address] = r[in.y]
			} else {
				m.Spend(int64(in.width) / tuning.CellsInStep)
				copy(m.writable(address, in.width), r[in.y:])
			}
		case opField:
			r[in.to] = Cell{N: int64(m.pointed(r[in.x]) + in.y)}
		case opElement:
			r[in.to] = Cell{N: int64(m.element(fr, in))}
		case opByte:
			r[in.to] = m.heap[m.element(fr, in)]
		case opSlice:
			r[in.to] = m.slice(in, r)
		case opCall:
			callee, captured, _ := m.arguments(in, r)
			context := fr.context
			if context == 0 {
				context = in.site * 31
			}
			m.call(callee, captured, m.top-int32(len(r))+in.to, context)
		case opBuiltin:
			m.steps -= tuning.BuiltinCost
			in.builtin(operation{m, in, r, in.site ^ fr.context})
		default:
			m.executeRare(fr, in)
		}
	}
}

func (m *Machine) executeRare(fr *frame, in *instruction) {
	switch r := fr.r; in.op {
	case opClear:
		m.Spend(int64(in.width) / tuning.CellsInStep)
		clear(m.writable(m.pointed(r[in.x]), in.width))
	case opCopy:
		m.Spend(int64(in.width) / tuning.CellsInStep)
		copy(m.writable(m.pointed(r[in.x]), in.width), m.heap[m.pointed(r[in.y]):])
	case opUnchanged:
		same := func(a, b Cell) bool { return a.N == b.N && a.aux == b.aux }
		if !slices.EqualFunc(r[in.to:in.to+in.width], m.heap[r[in.x].address():][:in.width], same) {
			panic(Stop("an order of evaluation that Go leaves open"))
		}
	case opDefer:
		callee, captured, count := m.arguments(in, r)
		m.Spend(tuning.DeferCost)
		m.defers = append(m.defers, deferred{Cell{N: int64(captured), aux: callee.id}, slices.Clone(m.stack[m.top:][:count]), in.width})
	case opRunDefers:
		m.runDefers(fr)
	case opPanic:
		m.throw(in, r[in.x], in.manner)
	default:
		panic(in.stop)
	}
}

// arguments puts those of a call at the top of the stack, and returns their cells' count after the callee.
func (m *Machine) arguments(in *instruction, r []Cell) (callee *function, captured int32, count int) {
	m.need(m.top + int32(len(in.registers)) + tuning.WidestValue)
	switch callee = in.callee; {
	case in.method != nil:
		var receiver []Cell
		m.Spend(tuning.InvokeCost)
		if callee, receiver = m.resolve(r[in.x], in.method, m.stack[m.top:m.top]); len(receiver) > tuning.WidestValue {
			panic(stopMemory)
		}
		count = len(receiver)
	case callee == nil:
		callee, captured = m.functionAt(r[in.x]), r[in.x].address()
	}
	args := m.stack[int(m.top)+count:]
	for i, register := range in.registers {
		args[i] = r[register]
	}
	return callee, captured, count + len(in.registers)
}

// pointed returns the address in a pointer that must not be nil.
func (m *Machine) pointed(pointer Cell) int32 {
	if pointer.N == 0 {
		m.fail(nil)
	}
	return pointer.address()
}

// holds returns the outcome of a comparison that the check of an instruction makes, without signs.
func (m *Machine) holds(in *instruction, op search.Op, x, y search.Value) bool {
	if in.target >= 0 {
		return m.trace.Check(int(in.target), op, search.Type{Width: 64}, x, y)
	}
	return op.Holds(search.Type{Width: 64}, x.N, y.N)
}

func (m *Machine) require(in *instruction, op search.Op, x, y search.Value) {
	if !m.holds(in, op, x, y) {
		m.fail(in)
	}
}

// checkOperand checks a divisor, or the amount of a shift.
func (m *Machine) checkOperand(in *instruction, y Cell) {
	switch {
	case in.op == opDivide:
		m.require(in, search.Lt, search.Value{}, y.value())
	case in.flag && in.target >= 0:
		m.trace.Check(int(in.target), search.Le, search.Type{Width: 64, Signed: true}, search.Value{}, y.value())
		fallthrough
	case in.flag:
		if y.N < 0 {
			m.fail(in)
		}
	}
}

// element returns the address of one.
func (m *Machine) element(fr *frame, in *instruction) int32 {
	x, i := fr.r[in.x], fr.r[in.y]
	length := x.length()
	if in.z >= 0 {
		m.pointed(x)
		length = known(int64(in.z))
	}
	if in.target >= 0 || uint64(i.N) >= uint64(length.N) {
		m.require(in, search.Lt, i.value(), length)
	}
	if i.Shadow != 0 && in.width == 1 && length.N >= tuning.LookupSize {
		m.lookUp(in.site^fr.context, i, m.heap[x.address():][:min(length.N, 256)])
	}
	return x.address() + int32(i.N)*in.width
}

// lookUp tells the search of the indexes at which a table has other entries, as if a switch had tested them.
// A table that has many different ones computes rather than decides.
func (m *Machine) lookUp(site uint32, i Cell, table []Cell) {
	if m.lookups[site]++; m.lookups[site] > tuning.LookupsInRun {
		return
	}
	var entries []Cell
	var indexes []int64
	for k := range table {
		index := (k + '0') % len(table)
		if entry := (Cell{N: table[index].N, aux: table[index].aux}); !slices.Contains(entries, entry) {
			if entries, indexes = append(entries, entry), append(indexes, int64(index)); len(entries) > tuning.LookupCases {
				return
			}
		}
	}
	for _, index := range indexes {
		m.trace.Compare(site+uint32(index), search.Eq, search.Type{Width: 64}, i.value(), known(index))
	}
}

func (m *Machine) slice(in *instruction, r []Cell) Cell {
	x := r[in.x]
	if in.from.kind == kindPointer {
		x = sequence(m.pointed(x), known(in.from.elem.length), int32(in.from.elem.length))
	}
	low, high, limit := search.Value{}, x.length(), x.length()
	if in.from.kind != kindString && x.capacity() != x.len() {
		limit = known(int64(x.capacity()))
	}
	isLoose := in.from.kind != kindString && x.aux&loose != 0
	for i := 2; i > 0; i-- {
		if in.registers[i] < 0 {
			continue
		}
		bound := r[in.registers[i]].value()
		if isLoose && bound.N > limit.N && bound.N < tuning.HeapCells*4 {
			panic(Stop("a capacity that Go leaves open"))
		}
		if m.require(in, search.Le, bound, limit); i == 2 {
			limit, isLoose = bound, false
		} else {
			high = bound
		}
	}
	if in.registers[0] >= 0 {
		low = r[in.registers[0]].value()
		m.require(in, search.Le, low, high)
		high = m.arithmetic(search.Sub, high, low)
	}
	capacity := int32(limit.N - low.N)
	if isLoose {
		capacity |= loose
	}
	if x.address() == 0 {
		return Cell{Shadow: high.Shadow}
	}
	return sequence(x.address()+int32(low.N)*in.width, high, capacity)
}

// arithmetic is on lengths.
func (m *Machine) arithmetic(op search.Op, x, y search.Value) search.Value {
	typ := search.Type{Width: 64, Signed: true}
	return search.Value{N: op.Apply(typ, x.N, y.N), Shadow: m.trace.Derive(op, typ, x, y)}
}
