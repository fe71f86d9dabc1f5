package vm

import (
	"cmp"
	"math"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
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

// convertText converts between strings and bytes, runes or a rune.
func convertText(o operation) {
	to, from, x := o.in.typ, o.in.from, o.x()
	var cells []Cell
	switch {
	case from.kind == kindInt:
		cells = appendRune(nil, x)
	case from.kind == kindSlice && from.elem.integer.Width > 8:
		for _, r := range o.elements(x, 1) {
			cells = appendRune(cells, r)
		}
	case to.kind == kindSlice && to.elem.integer.Width > 8:
		for rest := o.elements(x, 1); len(rest) > 0; {
			r, size := o.decodeRune(o.site, rest)
			cells, rest = append(cells, r), rest[size:]
		}
	default:
		cells = o.elements(x, 1)
	}
	o.Spend(int64(len(cells)) / 2)
	length, capacity := known(int64(len(cells))), int32(len(cells))
	if from.kind != kindInt && x.len() == capacity {
		length = x.length()
	}
	if to.kind == kindSlice {
		capacity = o.capacityFor(len(cells)) | loose
	}
	address := o.allocate(int64(capacity &^ loose))
	copy(o.heap[address:], cells)
	o.give(sequence(address, length, capacity))
}

func appendRune(cells []Cell, r Cell) []Cell {
	if uint64(r.N) < utf8.RuneSelf {
		return append(cells, r)
	} else if uint64(r.N) > utf8.MaxRune {
		r.N = utf8.RuneError
	}
	for _, b := range utf8.AppendRune(nil, rune(r.N)) {
		cells = append(cells, Cell{N: int64(b)})
	}
	return cells
}

// decodeRune returns the first of some bytes. Only one of a single byte keeps a shadow.
func (m *Machine) decodeRune(site uint32, cells []Cell) (r Cell, size int) {
	if m.trace.Compare(site+1, search.Lt, search.Type{Width: 8}, cells[0].value(), known(utf8.RuneSelf)) {
		return cells[0], 1
	}
	var bytes [utf8.UTFMax]byte
	cells = cells[:min(len(cells), utf8.UTFMax)]
	for i, c := range cells {
		bytes[i] = byte(c.N)
	}
	decoded, size := utf8.DecodeRune(bytes[:len(cells)])
	return Cell{N: int64(decoded)}, size
}

// nextRune steps an iterator, which is a string and a position in it.
func nextRune(o operation) {
	s, position, result := o.x(), &o.r[o.in.x+1], o.r[o.in.to:]
	more := o.trace.Compare(o.site, search.Lt, search.Type{Width: 64, Signed: true}, position.value(), s.length())
	if result[0] = truth(more); more {
		r, size := o.decodeRune(o.site, o.heap[s.address()+int32(position.N):s.address()+s.len()])
		result[1], result[2] = *position, r
		position.N += int64(size)
	}
}

func concatenate(o operation) {
	x, y := o.x(), o.y()
	length := o.arithmetic(search.Add, x.length(), y.length())
	address := o.allocate(length.N)
	copy(o.heap[address:], o.elements(x, 1))
	copy(o.heap[address+x.len():], o.elements(y, 1))
	o.give(sequence(address, length, 0))
}

func compareStrings(o operation) {
	if o.in.operator == search.Eq {
		o.decide(o.sameText(o.site, o.x(), o.y()))
	} else {
		o.decide(o.in.operator.Holds(search.Type{Width: 64, Signed: true}, int64(o.order(o.x(), o.y())), 0))
	}
}

// order compares two strings or slices of bytes.
func (m *Machine) order(x, y Cell) int {
	a, b := m.heap[x.address():], m.heap[y.address():]
	for i := range min(x.len(), y.len()) {
		if m.steps--; a[i].N != b[i].N {
			return cmp.Compare(a[i].N, b[i].N)
		}
	}
	return cmp.Compare(x.len(), y.len())
}

// sameText compares likewise, and tells the search what would make a difference.
func (m *Machine) sameText(site uint32, x, y Cell) bool {
	same := x.len() == y.len() && m.order(x, y) == 0
	if m.trace.Shadowed() {
		m.trace.Compare(site, search.Eq, search.Type{Width: 64, Signed: true}, x.length(), y.length())
		if !same {
			m.match(site, x, x.len(), y)
			m.match(site, y, y.len(), x)
		}
	}
	return same
}

// match tells the search that a word is looked for in place of the first bytes of s.
func (m *Machine) match(site uint32, s Cell, length int32, word Cell) {
	if !m.trace.Shadowed() || word.len() > tuning.WordSize {
		return
	}
	var first search.Shadow
	if s.len() > 0 {
		first = m.heap[s.address()].Shadow
	}
	isConstant := word.Shadow == 0 && (word.len() == 0 || m.heap[word.address()].Shadow == 0)
	if isConstant || first|s.Shadow != 0 {
		m.trace.Match(site, first, s.Shadow, int(length), m.bytes(word))
	}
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
