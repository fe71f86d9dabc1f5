package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A map or a channel is an object with a length, a version that each change renews, and more entries than any
// real one has. Which entry an operation touches is not known, so only what holds of all entries is.
const (
	lengthOffset  = 0
	versionOffset = shape.Word
	entriesOffset = 2 * shape.Word
	entryBits     = 24
)

const (
	ofMap     = "an entry of a map"
	ofChannel = "a value from a channel"
	goroutine = "another goroutine"
)

// containers lowers the operations on maps and channels.
type containers struct{ *storage }

// entryTypes returns the key and the value of a map, or an empty key and the element of a channel.
func entryTypes(t types.Type) (key, value types.Type) {
	switch t := shape.Terms(t)[0].(type) {
	case *types.Map:
		return t.Key(), t.Elem()
	case *types.Chan:
		return types.NewStruct(nil, nil), t.Elem()
	}
	panic("not a map or a channel: " + t.String())
}

func containerSize(layout *shape.Layout, t types.Type) int64 {
	key, value := entryTypes(t)
	return entriesOffset + shape.Times(1<<entryBits, layout.Size(key)+layout.Size(value))
}

func (l containers) make(v ssa.Value) []cfg.Value {
	if object := l.statics.objects[v]; object != nil {
		return []cfg.Value{l.b.Address(object)}
	}
	if shape.Core(v.Type()) == nil {
		return l.havoc(v.Type(), ofParameter)
	}
	return []cfg.Value{l.allocate("entries", containerSize(l.layout, v.Type()))}
}

func (l containers) makeChannel(instr *ssa.MakeChan) []cfg.Value {
	size := l.scalar(instr.Size)
	l.checkCount(instr.Pos(), "the buffer size is not negative", l.b.Fits(l.layout.Length(), size), size)
	return l.make(instr)
}

// entry returns where the key and the value of some entry lie.
func (l containers) entry(container ssa.Value, reason string) (key, value place) {
	keyType, valueType := entryTypes(container.Type())
	first, size := l.b.Field(l.part(container, shape.Handle), entriesOffset), l.layout.Size(keyType)+l.layout.Size(valueType)
	start := l.b.Element(first, l.b.Havoc(cfg.Unsigned(entryBits), reason), size, 1<<entryBits)
	return place{pointer: start, step: entryStep}, place{pointer: l.b.Field(start, l.layout.Size(keyType)), step: entryStep}
}

func (l containers) header(m ssa.Value, offset int64) (cfg.Value, cfg.Access) {
	return l.b.Field(l.part(m, shape.Handle), offset), cfg.Access{Size: shape.Word, Tag: cfg.Tag{Type: "map", Field: "header"}}
}

// version returns a number that each change of a map makes arbitrary.
func (l containers) version(m ssa.Value) cfg.Value {
	p, access := l.header(m, versionOffset)
	return l.b.Read(l.layout.Count(), p, access)
}

// length returns that of a map, for the instruction that asks.
func (l containers) length(instr ssa.Instruction, m ssa.Value) cfg.Value {
	p, access := l.header(m, lengthOffset)
	access.Volatile = l.order.Loose[instr]
	length := l.b.Read(l.layout.Count(), p, access)
	if l.order.Waits[instr] {
		l.reads[instr] = []cfg.Value{length}
	}
	return l.b.Select(l.layout.Count(), l.isNull(l.part(m, shape.Handle)), l.number(0), length)
}

// change forgets the length of a map.
func (l containers) change(m ssa.Value) {
	p, access := l.header(m, lengthOffset)
	l.b.Scramble(p, l.number(entriesOffset), access.Tag, "a change to a map")
}

func (l containers) update(instr *ssa.MapUpdate) {
	l.mayPanic("whether a map is nil")
	key, value := l.entry(instr.Map, ofMap)
	l.write(key, l.operand(instr.Key))
	l.write(value, l.operand(instr.Value))
	l.change(instr.Map)
}

func (l containers) lookup(instr *ssa.Lookup) []cfg.Value {
	keyType, valueType := entryTypes(instr.X.Type())
	if !comparesSafely(keyType) {
		l.mayPanic("whether a key can be hashed")
	}
	_, value := l.entry(instr.X, ofMap)
	value.loose = l.order.Loose[instr] || l.order.Waits[instr]
	return l.orZero(l.readEntry(instr.X, value, valueType), instr.CommaOk, ofMap)
}

// readEntry returns zero for a container that is nil, of whose entries anything would hold.
func (l containers) readEntry(container ssa.Value, at place, t types.Type) operand {
	values := l.zero(t)
	if len(values) == 0 {
		return operand{t, nil}
	}
	cells := make([]cfg.Cell, len(values))
	for i, x := range values {
		cells[i] = l.b.NewCell(l.b.Type(x), nil)
		l.b.Store(cells[i], x)
	}
	present, after := l.b.NewBlock(), l.b.NewBlock()
	l.b.Branch(l.isNull(l.part(container, shape.Handle)), after, present)
	l.b.SetBlock(present)
	for i, x := range l.read(at, t) {
		l.b.Store(cells[i], x)
	}
	l.b.Jump(after)
	l.b.SetBlock(after)
	for i, cell := range cells {
		values[i] = l.b.Load(cell)
	}
	return operand{t, values}
}

// orZero returns a value or else the zero of its type, and which of the two if that is asked for.
func (l containers) orZero(o operand, commaOk bool, reason string) []cfg.Value {
	ok, values := l.b.Havoc(cfg.Bool(), reason), l.zero(o.typ)
	for i, x := range o.leaves {
		values[i] = l.b.Select(l.b.Type(x), ok, x, values[i])
	}
	if commaOk {
		return append(values, ok)
	}
	return values
}

// next returns the key and the value of a step of a loop over a map, where the loop takes them.
func (l containers) next(m ssa.Value, step *types.Tuple) (values []cfg.Value) {
	key, value := l.entry(m, ofMap)
	for i, at := range []place{key, value} {
		values = append(values, l.readEntry(m, at, step.At(1+i).Type()).leaves...)
	}
	return values
}

func (l containers) put(channel, x ssa.Value) {
	_, value := l.entry(channel, ofChannel)
	l.write(value, l.operand(x))
}

func (l containers) take(channel ssa.Value, commaOk bool) []cfg.Value {
	_, t := entryTypes(channel.Type())
	_, value := l.entry(channel, ofChannel)
	return l.orZero(l.readEntry(channel, value, t), commaOk, ofChannel)
}

func (l containers) send(instr *ssa.Send) {
	l.put(instr.Chan, instr.X)
	l.synchronize(goroutine)
	l.mayStop("a send on a channel")
}

func (l containers) receive(instr *ssa.UnOp) []cfg.Value {
	l.synchronize(goroutine)
	l.mayStop("a receive from a channel")
	return l.take(instr.X, instr.CommaOk)
}

// selectCase takes every send as made: it touches an entry that is not known, so it may as well have changed none.
func (l containers) selectCase(instr *ssa.Select) []cfg.Value {
	for _, state := range instr.States {
		if state.Send != nil {
			l.put(state.Chan, state.Send)
		}
	}
	l.synchronize(goroutine)
	first := int64(-1)
	if instr.Blocking {
		first = 0
		l.mayStop("a select statement")
	}
	l.mayPanic("whether a channel is closed")
	chosen := l.b.Havoc(l.layout.Int(), ofChannel)
	l.assume(l.and(l.b.Le(l.number(first), chosen), l.b.Lt(chosen, l.number(int64(len(instr.States))))))
	values := []cfg.Value{chosen, l.b.Havoc(cfg.Bool(), ofChannel)}
	for _, state := range instr.States {
		if state.Send == nil {
			values = append(values, l.take(state.Chan, false)...)
		}
	}
	return values
}
