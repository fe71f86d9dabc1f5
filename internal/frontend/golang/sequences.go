package golang

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// length returns the length of a string, a slice, an array or a pointer to one.
func (l *function) length(v ssa.Value) cfg.Value {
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
func (l *function) capacity(v ssa.Value) cfg.Value {
	if _, _, isArray := shape.ArrayLengths(v.Type()); isArray || shape.Is(v.Type(), types.IsString) {
		return l.length(v)
	}
	return l.part(v, shape.Capacity)
}

// follow ends the runs in which v is a nil pointer to an array.
func (l *function) follow(v ssa.Value) {
	for _, term := range shape.Terms(v.Type()) {
		if shape.Pointee(term) != nil && shape.Core(v.Type()) == nil {
			l.mayPanic("whether a pointer is nil")
		} else if shape.Pointee(term) != nil {
			l.dereference(v)
		}
	}
}

func (l *function) checkIndex(access ssa.Instruction, x, index ssa.Value) {
	l.follow(x)
	if !isRangeElement(access, index) {
		i := l.scalar(index)
		l.check(checkkind.Index, access.Pos(), indexMessage, l.and(l.notNegative(i), l.b.Lt(i, l.length(x))), i)
	}
}

// index returns an element of a string, or of an array that is not in a variable.
func (l *function) index(instr *ssa.Index) []cfg.Value {
	l.checkIndex(instr, instr.X, instr.Index)
	if s := l.selectionOf(instr); s != nil {
		return l.lookUp(s, instr.Type())
	}
	if array := l.snapshotOf(instr.X); array != nil {
		return []cfg.Value{l.cellsOf(array).Load(l.scalar(instr.Index))}
	}
	if shape.Is(instr.X.Type(), types.IsString) {
		c := l.read(instr, 0, cfg.Unsigned(8))
		l.seeIndex(instr, c)
		return []cfg.Value{c}
	}
	return l.havoc(instr.Type(), "the contents of an array")
}

func (l *function) slice(instr *ssa.Slice) []cfg.Value {
	l.follow(instr.X)
	b, length, limit := l.b, l.length(instr.X), l.capacity(instr.X)
	low, high, holds, subject := l.number(0), length, b.Bool(true), cfg.None
	if instr.Low != nil {
		low = l.scalar(instr.Low)
		subject = low
	}
	if instr.High != nil {
		high = l.scalar(instr.High)
		subject, holds = high, l.within(high, length, limit)
	}
	if instr.Max != nil {
		most := l.scalar(instr.Max)
		holds, limit = l.and(b.Le(high, most), l.within(most, length, limit)), most
	}
	if instr.Low != nil {
		holds = l.and(l.and(l.notNegative(low), b.Le(low, high)), holds)
	} else {
		holds = l.and(l.notNegative(high), holds)
	}
	message := sliceMessage
	if array, ok := instr.X.(*ssa.Alloc); ok && array.Pos() == instr.Pos() {
		message = makeMessage
		if array.Comment == "slicelit" {
			return l.sequence(instr.Type(), length, length)
		}
	}
	l.check(checkkind.Index, instr.Pos(), message, holds, subject)
	if isZero(instr.Low) || instr.Low == nil {
		return l.sequence(instr.Type(), high, limit)
	}
	return l.sequence(instr.Type(), b.Exact(cfg.OpSub, high, low), b.Binary(cfg.OpSub, l.layout.Int(), limit, low))
}

// within returns the condition n <= capacity. It mentions the length too, so that no
// invariant has to carry the fact that this is the smaller one.
func (l *function) within(n, length, capacity cfg.Value) cfg.Value {
	if length == capacity {
		return l.b.Le(n, length)
	}
	return l.or(l.b.Le(n, length), l.b.Le(n, capacity))
}

// makeSlice checks what the language does. A size that is too large for memory ends the run unchecked.
func (l *function) makeSlice(instr *ssa.MakeSlice) []cfg.Value {
	length, capacity := l.scalar(instr.Len), l.scalar(instr.Cap)
	holds := l.notNegative(length)
	if instr.Cap != instr.Len {
		holds = l.and(holds, l.b.Le(length, capacity))
	}
	if !l.layout.Int().Includes(l.b.Type(capacity)) {
		holds = l.and(holds, l.b.Fits(l.layout.Int(), capacity))
	}
	l.check(checkkind.Index, instr.Pos(), makeMessage, holds, length)
	l.zero(instr)
	if leaves := l.layout.Leaves(instr.Type()); instr.Cap != instr.Len {
		l.assume(l.b.Fits(leaves[0].Type, capacity))
	}
	return l.sequence(instr.Type(), length, capacity)
}

// checkArrayLength checks the conversion of a slice to an array or a pointer to one.
func (l *function) checkArrayLength(x ssa.Value, to types.Type, pos token.Pos) {
	length := l.length(x)
	least, most, isArray := shape.ArrayLengths(to)
	holds := l.b.Le(l.number(most), length)
	if least < most || !isArray {
		holds = l.or(holds, l.b.Havoc(cfg.Bool(), "the length of a type parameter"))
	}
	l.check(checkkind.Index, pos, arrayMessage, holds, length)
}

func (l *function) appendTo(instr *ssa.Call) []cfg.Value {
	slice := instr.Call.Args[0]
	length, capacity := l.b.Exact(cfg.OpAdd, l.length(slice), l.length(instr.Call.Args[1])), l.capacity(slice)
	grown := l.sequence(instr.Type(), length, cfg.None)
	if len(grown) > 1 {
		grown[1] = l.b.Select(l.b.Type(grown[1]), l.b.Le(grown[0], capacity), capacity, grown[1])
	}
	return grown
}
