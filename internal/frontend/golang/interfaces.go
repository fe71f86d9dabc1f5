package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

const ofInterface = "the contents of an interface"

// interfaces lowers the making and the opening of interface values. One that holds a pointer has
// that as its data. Any other value is copied, if the package may call one of its methods.
type interfaces struct{ *storage }

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

func (l interfaces) box(instr *ssa.MakeInterface) []cfg.Value {
	x := l.operand(instr.X)
	if shape.IsParameter(x.typ) {
		l.release(x)
		return l.havoc(instr.Type(), ofParameter) // which may be a nil interface
	}
	table, own := l.thunks.tableOf(x.typ)
	data := l.b.Null()
	switch {
	case l.layout.IsGeneric(x.typ):
		l.release(x)
		data = l.b.Havoc(cfg.Pointer(), ofParameter)
	case isPointer(x.typ):
		data = x.leaves[0]
	case own:
		data = l.allocate("an interface's value", l.layout.Size(x.typ))
		l.write(place{pointer: data, step: variableStep}, x)
	default:
		l.release(x)
	}
	return []cfg.Value{l.b.Address(table), data}
}

func (l interfaces) assert(instr *ssa.TypeAssert) []cfg.Value {
	if !instr.CommaOk {
		l.mayPanic("a type assertion")
	}
	t, x := instr.AssertedType, l.operand(instr.X)
	var values []cfg.Value
	switch data := l.partOf(x, shape.Data); {
	case l.layout.IsGeneric(t):
		l.release(x)
		values = l.havoc(t, ofInterface)
	case types.IsInterface(t):
		values = x.leaves
	case isPointer(t):
		values = []cfg.Value{data}
	default:
		if hasPointers(l.layout.Leaves(t)) {
			l.b.Reveal(data, cfg.None)
		}
		values = l.havoc(t, ofInterface)
	}
	if !instr.CommaOk {
		return values
	}
	if l.layout.IsIndirect(t) || !hasPointers(l.layout.Leaves(t)) {
		return append(values, l.b.Havoc(cfg.Bool(), ofInterface))
	}
	return containers(l).orZero(operand{t, values}, true, ofInterface)
}

// hasPointers does not count those to the bytes of strings.
func hasPointers(leaves []shape.Leaf) bool {
	for _, leaf := range leaves {
		if leaf.Type.Pointer && !shape.Is(leaf.Of, types.IsString) {
			return true
		}
	}
	return false
}
