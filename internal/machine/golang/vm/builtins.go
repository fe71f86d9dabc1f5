package vm

import (
	"math"

	"github.com/pincer/pincer/internal/refute/search"
)

// A builtin runs an instruction that is too long or too rare for the main loop.
type builtin func(operation)

// An operation is an instruction in a frame with the registers r.
type operation struct {
	*Machine
	in   *instruction
	r    []Cell
	site uint32
}

func (o operation) x() Cell       { return o.r[o.in.x] }
func (o operation) y() Cell       { return o.r[o.in.y] }
func (o operation) give(c Cell)   { o.r[o.in.to] = c }
func (o operation) decide(b bool) { o.give(truth(b != o.in.flag)) }

func builtinNamed(name string) builtin {
	switch name {
	case "len":
		return mapLength
	case "cap":
		return capacityOf
	case "append":
		return appendElements
	case "copy":
		return copyElements
	case "clear":
		return clearElements
	case "delete":
		return mapDelete
	case "recover":
		return recoverPanic
	case "SliceData", "StringData":
		return func(o operation) { o.give(Cell{N: int64(o.x().address())}) }
	case "String":
		return unsafeString
	}
	return nil
}

func capacityOf(o operation) {
	if o.in.from.kind != kindSlice {
		panic(Stop("a channel"))
	}
	o.give(Cell{N: int64(o.x().capacity())})
}

func unsafeString(o operation) {
	if n := o.y().N; n < 0 || int64(o.x().address())+n > int64(len(o.heap)) {
		panic(Stop("a forged string"))
	}
	o.give(sequence(o.x().address(), o.y().value(), 0))
}

func recoverPanic(o operation) {
	o.give(Cell{})
	p, depth := o.panicking, len(o.calls)-1
	for depth > o.panicDepth && o.calls[depth-1].source.Synthetic != "" { // wrappers do not count
		depth--
	}
	if p != nil && !p.recovered && depth == o.panicDepth {
		p.recovered = true
		o.give(p.value)
	}
}

func makeClosure(o operation) {
	address := o.allocate(int64(len(o.in.registers)))
	for i, register := range o.in.registers {
		o.heap[int(address)+i] = o.r[register]
	}
	o.give(Cell{N: int64(address), aux: o.x().aux})
}

func makeInterface(o operation) { o.give(o.Box(o.in.from, o.r[o.in.x:][:o.in.from.Width()]...)) }

func typeAssert(o operation) {
	x, wanted := o.x(), o.in.typ
	result := o.r[o.in.to:][:wanted.Width()]
	ok := x.aux == wanted.id || x.aux != 0 && wanted.kind == kindInterface && o.implements(o.types[x.aux], wanted)
	switch {
	case !ok && !o.in.flag:
		o.fail(nil)
	case !ok:
		clear(result)
	case wanted.kind == kindInterface:
		result[0] = x
	default:
		copy(result, o.heap[x.address():])
	}
	if o.in.flag {
		o.r[o.in.to+wanted.Width()] = truth(ok)
	}
}

func makeSlice(o operation) {
	length, capacity := o.x().value(), o.y().value()
	o.require(o.in, search.Le, capacity, known(math.MaxInt64))
	o.require(o.in, search.Le, length, capacity)
	address := o.allocate(min(capacity.N, hugeWidth) * int64(o.in.typ.elem.Width()))
	o.give(sequence(address, length, int32(capacity.N)))
}

func arrayElement(o operation) {
	array, width := o.in.from, o.in.typ.Width()
	o.require(o.in, search.Lt, o.y().value(), known(array.length))
	copy(o.r[o.in.to:][:width], o.r[o.in.x+int32(o.y().N)*width:])
}

func sliceToArray(o operation) {
	o.require(o.in, search.Le, known(o.in.typ.elem.length), o.x().length())
	if o.in.typ.elem.length == 0 {
		panic(Stop("an empty array in a slice")) // it would have a cell
	}
	o.give(Cell{N: int64(o.x().address())})
}

func appendElements(o operation) {
	s, more, width := o.x(), o.y(), o.in.typ.elem.Width()
	length, address, capacity := o.arithmetic(search.Add, s.length(), more.length()), s.address(), s.aux
	if length.N > int64(s.capacity()) {
		capacity = o.capacityFor(int(max(length.N, 2*int64(s.capacity()))))
		address = o.allocate(int64(capacity) * int64(width))
		copy(o.heap[address:], o.elements(s, width))
		capacity |= loose
	}
	copy(o.writable(address+s.len()*width, more.len()*width), o.elements(more, width))
	o.give(sequence(address, length, capacity))
}

func copyElements(o operation) {
	count, width := o.x().length(), o.in.from.elem.Width()
	if o.y().len() <= o.x().len() {
		count = o.y().length()
	}
	copy(o.writable(o.x().address(), int32(count.N)*width), o.elements(sequence(o.y().address(), count, 0), width))
	o.give(Number(count))
}

func clearElements(o operation) {
	if o.in.from.kind == kindMap {
		if o.x().N != 0 {
			*o.writableTable(o.x()) = table{}
		}
		return
	}
	clear(o.writable(o.x().address(), int32(len(o.elements(o.x(), o.in.from.elem.Width())))))
}

// extreme is min of two, or with the flag max.
func extreme(o operation) {
	x, y, t := o.x(), o.y(), o.in.typ
	switch {
	case t.kind == kindFloat && o.in.flag:
		o.give(Float(t, max(x.float(t), y.float(t))))
	case t.kind == kindFloat:
		o.give(Float(t, min(x.float(t), y.float(t))))
	case t.kind == kindString:
		if o.order(x, y) < 0 == o.in.flag {
			o.give(y)
		}
	case o.trace.Compare(o.site, search.Lt, t.integer, x.value(), y.value()) == o.in.flag:
		o.give(y)
	}
}

// floatOperation rounds twice for 32 bits, which for these operations is the same as once.
func floatOperation(o operation) {
	t := o.in.from
	switch x, y := o.x().float(t), o.y().float(t); o.in.operator {
	case search.Add:
		o.give(Float(t, x+y))
	case search.Sub:
		o.give(Float(t, x-y))
	case search.Mul:
		o.give(Float(t, x*y))
	case search.Quo:
		o.give(Float(t, x/y))
	case search.Eq:
		o.decide(x == y)
	case search.Lt:
		o.decide(x < y)
	default:
		o.decide(x <= y)
	}
}

func convertNumber(o operation) {
	to, from, x := o.in.typ, o.in.from, o.x()
	switch {
	case to.kind == kindInt:
		o.give(Cell{N: o.truncate(x.float(from), to.integer)})
	case from.kind == kindFloat:
		o.give(Float(to, x.float(from)))
	case to.integer.Width == 32 && from.integer.Signed:
		o.give(Float(to, float64(float32(x.N))))
	case to.integer.Width == 32:
		o.give(Float(to, float64(float32(uint64(x.N)))))
	case from.integer.Signed:
		o.give(Float(to, float64(x.N)))
	default:
		o.give(Float(to, float64(uint64(x.N))))
	}
}

// truncate converts to an integer. What does not fit is up to the processor.
func (m *Machine) truncate(f float64, to search.Type) int64 {
	limit := math.Ldexp(1, int(to.Width))
	switch f = math.Trunc(f); {
	case to.Signed && -limit/2 <= f && f < limit/2:
		return int64(f)
	case !to.Signed && 0 <= f && f < limit:
		return int64(uint64(f))
	case to.Signed && to.Width >= 32 && m.config.Arch == "amd64":
		return -1 << (to.Width - 1)
	}
	panic(Stop("a conversion that Go leaves open"))
}

// convertPointer goes to an unsafe pointer, or from one to a type whose cells mean the same.
func convertPointer(o operation) {
	x := o.x()
	if x.N == 0 {
		o.give(Cell{})
		return
	} else if o.in.typ.kind == kindUnsafe {
		o.give(Cell{N: x.N, aux: o.in.from.elem.id})
		return
	}
	from, to := o.types[x.aux], o.in.typ.elem
	isBits := func(t *Type) bool { return t.kind == kindFloat || t.kind == kindInt && !t.integer.Signed }
	if from != to && (from.kind != kindSlice || to.kind != kindString || from.elem != to.elem) && (!isBits(from) || !isBits(to) || from.integer != to.integer) {
		panic(Stop("an unsafe conversion"))
	}
	o.give(Cell{N: x.N})
}

func compareAddresses(o operation) { o.decide(o.x().address() == o.y().address()) }

func compareValues(o operation) { o.decide(o.equal(o.site, o.in.from, o.r[o.in.x:], o.r[o.in.y:])) }

func (m *Machine) equal(site uint32, t *Type, x, y []Cell) bool {
	m.Spend(1)
	switch t.kind {
	case kindBool, kindInt:
		return m.trace.Compare(site, search.Eq, t.integer, x[0].value(), y[0].value())
	case kindFloat:
		return x[0].float(t) == y[0].float(t)
	case kindString:
		return m.sameText(site, x[0], y[0])
	case kindPointer, kindUnsafe:
		return x[0].N == y[0].N
	case kindFunc: // one of them is nil
		return x[0].aux == y[0].aux
	case kindInterface:
		if x[0].aux != y[0].aux || x[0].aux == 0 {
			return x[0].aux == y[0].aux
		} else if t = m.types[x[0].aux]; !t.isComparable() {
			m.fail(nil)
		}
		return m.equal(site, t, m.heap[x[0].address():], m.heap[y[0].address():])
	case kindStruct, kindArray:
		for part, offset := range t.parts {
			if !m.equal(site, part, x[offset:], y[offset:]) {
				return false
			}
		}
		return true
	}
	panic(Stop("a comparison of " + t.source.String()))
}
