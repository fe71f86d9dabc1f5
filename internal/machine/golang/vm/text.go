package vm

import (
	"cmp"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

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
