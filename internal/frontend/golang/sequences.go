package golang

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// maxAppended bounds the arguments of append that are written one by one.
const maxAppended = 8

// sequences lowers the operations on strings, slices and arrays.
type sequences struct{ *storage }

// elementType returns that of a slice, an array or a pointer to one, or nil.
func elementType(t types.Type) types.Type {
	if array := shape.Array(t); array != nil {
		return array.Elem()
	}
	if slice, ok := shape.Core(t).(*types.Slice); ok {
		return slice.Elem()
	}
	return nil
}

// length returns the length of a string, a slice, an array or a pointer to one.
func (l sequences) length(v ssa.Value) cfg.Value {
	switch least, most, isArray := shape.ArrayLengths(v.Type()); {
	case !isArray:
		return l.part(v, shape.Length)
	case least == most:
		return l.b.Int(l.layout.Int(), most)
	default:
		length := l.b.Havoc(l.layout.Length(), "the length of a type parameter")
		l.assume(l.and(l.b.Le(l.number(least), length), l.b.Le(length, l.number(most))))
		return length
	}
}

// capacity returns how far v can be sliced.
func (l sequences) capacity(v ssa.Value) cfg.Value {
	if _, _, isArray := shape.ArrayLengths(v.Type()); isArray || shape.Is(v.Type(), types.IsString) {
		return l.length(v)
	}
	return l.part(v, shape.Capacity)
}

// follow ends the runs in which v is a nil pointer to an array.
func (l sequences) follow(v ssa.Value) {
	for _, term := range shape.Terms(v.Type()) {
		if shape.Pointee(term) != nil && shape.Core(v.Type()) == nil {
			l.mayPanic("whether a pointer is nil")
		} else if shape.Pointee(term) != nil {
			l.dereference(v)
		}
	}
}

func (l sequences) checkIndex(access ssa.Instruction, x, index ssa.Value) {
	l.follow(x)
	if !isRangeElement(access, index) {
		i := l.scalar(index)
		l.check(checkkind.Index, access.Pos(), indexMessage, l.and(l.notNegative(i), l.b.Lt(i, l.length(x))), i)
	}
}

func (l sequences) elementAddress(instr *ssa.IndexAddr) cfg.Value {
	l.checkIndex(instr, instr.X, instr.Index)
	size := l.layout.Size(shape.Pointee(instr.Type()))
	if array := shape.Array(instr.X.Type()); array != nil {
		return l.b.Element(l.part(instr.X, shape.Handle), l.scalar(instr.Index), size, array.Len())
	}
	if elementType(instr.X.Type()) != nil {
		return l.b.Element(l.part(instr.X, shape.Data), l.scalar(instr.Index), size, fromZero)
	}
	// X is a type parameter, or a variable of one. The element lies in that, or wherever it points to.
	l.release(l.operand(instr.X))
	return l.b.Havoc(cfg.Pointer(), ofParameter)
}

// index returns an element of a string, or of an array that is not in a variable.
func (l sequences) index(instr *ssa.Index) []cfg.Value {
	l.checkIndex(instr, instr.X, instr.Index)
	if shape.Is(instr.X.Type(), types.IsString) {
		c := l.character(l.part(instr.X, shape.Data), l.scalar(instr.Index))
		text(l).seeElement(instr, instr.X, instr.Index, c)
		return []cfg.Value{c}
	}
	if !l.layout.IsIndirect(instr.X.Type()) {
		return l.havoc(instr.Type(), "the contents of an array")
	}
	element := l.b.Element(l.leaves(instr.X)[0], l.scalar(instr.Index), l.layout.Size(instr.Type()), shape.Array(instr.X.Type()).Len())
	return l.within(place{pointer: element, step: shape.Element}, instr.Type())
}

func (l sequences) slice(instr *ssa.Slice) []cfg.Value {
	l.follow(instr.X)
	b, length, limit := l.b, l.length(instr.X), l.capacity(instr.X)
	low, high, holds, subject := l.number(0), length, b.Bool(true), cfg.None
	if instr.Low != nil {
		low = l.scalar(instr.Low)
		subject = low
	}
	if instr.High != nil {
		high = l.scalar(instr.High)
		subject, holds = high, l.fitsIn(high, length, limit)
	}
	if instr.Max != nil {
		most := l.scalar(instr.Max)
		holds, limit = l.and(b.Le(high, most), l.fitsIn(most, length, limit)), most
	}
	if instr.Low != nil {
		holds = l.and(l.and(l.notNegative(low), b.Le(low, high)), holds)
	} else {
		holds = l.and(l.notNegative(high), holds)
	}
	site, data := cfg.Site{Kind: checkkind.Index, Message: sliceMessage, Fatal: true, Subject: cfg.Bound}, l.sliceData(instr.X, low)
	if array, ok := instr.X.(*ssa.Alloc); ok && array.Pos() == instr.Pos() {
		site.Message, site.Subject = makeMessage, cfg.Count
		if array.Comment == "slicelit" {
			return l.sequence(instr.Type(), length, length, data)
		}
	}
	l.checkSite(site, instr.Pos(), holds, subject)
	if instr.Low == nil || code.IsZero(instr.Low) {
		return l.sequence(instr.Type(), high, limit, data)
	}
	return l.sequence(instr.Type(), b.Exact(cfg.OpSub, high, low), b.Binary(cfg.OpSub, l.layout.Int(), limit, low), data)
}

// sliceData returns the pointer of x[low:].
func (l sequences) sliceData(x ssa.Value, low cfg.Value) cfg.Value {
	start, size := shape.Data, int64(1)
	if element := elementType(x.Type()); element != nil {
		size = l.layout.Size(element)
	}
	if shape.Array(x.Type()) != nil {
		start = shape.Handle
	}
	return l.b.Element(l.part(x, start), low, size, fromZero)
}

// fitsIn returns the condition n <= capacity. It mentions the length too, so that no
// invariant has to carry the fact that this is the smaller one.
func (l sequences) fitsIn(n, length, capacity cfg.Value) cfg.Value {
	if length == capacity {
		return l.b.Le(n, length)
	}
	return l.or(l.b.Le(n, length), l.b.Le(n, capacity))
}

// makeSlice checks what the language does. A size that is too large for memory ends the run unchecked.
func (l sequences) makeSlice(instr *ssa.MakeSlice) []cfg.Value {
	length, capacity := l.scalar(instr.Len), l.scalar(instr.Cap)
	holds := l.notNegative(length)
	if instr.Cap != instr.Len {
		holds = l.and(holds, l.b.Le(length, capacity))
	}
	if !l.layout.Int().Includes(l.b.Type(capacity)) {
		holds = l.and(holds, l.b.Fits(l.layout.Int(), capacity))
	}
	l.checkCount(instr.Pos(), makeMessage, holds, length)
	if _, constant := l.b.Constant(capacity); !constant {
		l.unwinds(l.b.Fits(cfg.Unsigned(smallSizeBits), l.bytes(capacity, elementType(instr.Type()))))
	}
	if leaves := l.layout.Leaves(instr.Type()); instr.Cap != instr.Len {
		l.assume(l.b.Fits(leaves[0].Type, capacity))
	}
	return l.newSlice(instr.Type(), length, capacity)
}

// newSlice returns a slice of a new array of zeros.
func (l sequences) newSlice(t types.Type, length, capacity cfg.Value) []cfg.Value {
	slice := l.sequence(t, length, capacity, l.b.Null())
	slice[2] = l.b.Alloc(&cfg.Object{Name: "an array", Kind: cfg.Heap, Size: -1, Zeroed: true}, l.bytes(slice[1], elementType(t)))
	return slice
}

// checkArrayLength checks the conversion of a slice to an array or a pointer to one.
func (l sequences) checkArrayLength(x ssa.Value, to types.Type, pos token.Pos) {
	length := l.length(x)
	least, most, isArray := shape.ArrayLengths(to)
	holds := l.b.Le(l.number(most), length)
	if least < most || !isArray {
		holds = l.or(holds, l.b.Havoc(cfg.Bool(), "the length of a type parameter"))
	}
	l.checkCount(pos, arrayMessage, holds, length)
}

func (l sequences) toArrayPointer(instr *ssa.SliceToArrayPointer) []cfg.Value {
	l.checkArrayLength(instr.X, instr.Type(), conversionPos(instr))
	if array := shape.Array(instr.Type()); array != nil && array.Len() > 0 && elementType(instr.X.Type()) != nil {
		return []cfg.Value{l.part(instr.X, shape.Data)}
	}
	l.release(l.operand(instr.X))
	return l.havoc(instr.Type(), "whether a slice is nil")
}

// convert lowers a conversion that may change the representation, and is not one between integers.
func (l sequences) convert(x ssa.Value, to types.Type, pos token.Pos) []cfg.Value {
	from := x.Type()
	if shape.MayBeArray(to) && slices.ContainsFunc(shape.Terms(from), isSlice) {
		l.checkArrayLength(x, to, pos)
	}
	if !shape.Is(to, types.IsString) {
		l.release(l.operand(x))
	}
	var length cfg.Value
	switch {
	case isText(from) && isText(to):
		length = l.part(x, shape.Length)
	case shape.Is(to, types.IsString) && shape.Is(from, types.IsInteger):
		length = l.encoded(l.number(1), true)
	case shape.Is(to, types.IsString) && isSlice(from):
		length = l.encoded(l.part(x, shape.Length), true)
	case shape.Is(from, types.IsString) && isSlice(to):
		length = l.encoded(l.part(x, shape.Length), false)
	default:
		return l.havoc(to, "a conversion that is not of integers")
	}
	if !shape.Is(from, types.IsString) || !isSlice(to) {
		return l.sequence(to, length, cfg.None, cfg.None)
	}
	slice := l.newSlice(to, length, cfg.None)
	l.scramble(place{pointer: slice[2], step: shape.Element}, cfg.None, elementType(to), "the contents of a string")
	return slice
}

func isSlice(t types.Type) bool { return shape.ClassOf(t) == shape.Slice }

func isBytes(t types.Type) bool {
	return isSlice(t) && shape.ClassOf(elementType(t)) == shape.ClassOf(types.Typ[types.Byte])
}

// isText reports whether t is sure to be a string or a slice of bytes.
func isText(t types.Type) bool {
	terms := shape.Terms(t)
	return len(terms) > 0 && !slices.ContainsFunc(terms, func(u types.Type) bool { return !shape.Is(u, types.IsString) && !isBytes(u) })
}

// encoded returns the length of the string for so many runes, or else the number of runes in a string of that length.
func (l sequences) encoded(length cfg.Value, encoding bool) cfg.Value {
	result := l.b.Havoc(l.layout.Count(), "the contents of a string")
	runes, bytes := result, length
	if encoding {
		runes, bytes = length, result
	}
	l.assume(l.and(l.b.Le(runes, bytes), l.b.Le(bytes, l.b.Exact(cfg.OpMul, runes, l.number(4)))))
	return result
}

// appendTo writes into the old array if that has room, and else into a copy.
func (l sequences) appendTo(instr *ssa.Call) []cfg.Value {
	slice, more, element := instr.Call.Args[0], instr.Call.Args[1], elementType(instr.Type())
	length, capacity, added, at := l.length(slice), l.capacity(slice), l.length(more), l.elementsOf(slice)
	grown := l.newSlice(instr.Type(), l.b.Exact(cfg.OpAdd, length, added), cfg.None)
	l.move(place{pointer: grown[2], step: shape.Element}, at, length, element)
	fits := l.b.Le(grown[0], capacity)
	grown[1], grown[2] = l.b.Select(l.b.Type(grown[1]), fits, capacity, grown[1]), l.b.Select(cfg.Pointer(), fits, at.pointer, grown[2])
	at.pointer = grown[2]
	end := l.element(at, length, element)
	if listed, ok := more.(*ssa.Slice); ok && isArguments(listed.X) {
		for i := range shape.Array(listed.X.Type()).Len() {
			argument := l.within(l.element(l.elementsOf(more), l.number(i), element), element)
			l.write(l.element(end, l.number(i), element), operand{element, argument})
		}
	} else {
		l.copyFrom(end, more, added, element)
	}
	return grown
}

// isArguments reports whether v is a short array that holds the variadic arguments of a call.
func isArguments(v ssa.Value) bool {
	array, ok := v.(*ssa.Alloc)
	return ok && array.Comment == "varargs" && shape.Array(array.Type()) != nil && shape.Array(array.Type()).Len() <= maxAppended
}

func (l sequences) copyTo(to, from ssa.Value) cfg.Value {
	count := l.b.Binary(cfg.OpMin, l.layout.Int(), l.length(to), l.length(from))
	l.copyFrom(l.elementsOf(to), from, count, elementType(to.Type()))
	return count
}

// copyFrom copies so many elements of a slice or a string.
func (l sequences) copyFrom(to place, from ssa.Value, count cfg.Value, element types.Type) {
	if isSlice(from.Type()) {
		l.move(to, l.elementsOf(from), count, element)
	} else {
		l.scramble(to, count, element, "the contents of a string")
	}
}
