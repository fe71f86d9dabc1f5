package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// leaves returns the integers that stand for v.
func (l *function) leaves(v ssa.Value) []cfg.Value {
	switch v := v.(type) {
	case *ssa.Const:
		leaves := l.layout.Leaves(v.Type())
		values := make([]cfg.Value, len(leaves))
		for i, leaf := range leaves {
			if n, ok := constantDatum(v).leaf(nil, leaf.Part); ok {
				values[i] = l.b.Const(leaf.Type, n)
			} else {
				values[i] = l.b.Havoc(leaf.Type, "a converted constant")
			}
		}
		return values
	case *ssa.Function, *ssa.Global, *ssa.FreeVar:
		return []cfg.Value{l.b.Bool(true)}
	}
	return l.values[v]
}

// part returns one integer of a value that is not a struct, or a havoc if it is not kept.
func (l *function) part(v ssa.Value, part shape.Part) cfg.Value {
	return l.partOf(operand{l.layout.Leaves(v.Type()), l.leaves(v)}, part)
}

// An operand is a value with its shape.
type operand struct {
	leaves []shape.Leaf
	values []cfg.Value
}

func (l *function) partOf(o operand, part shape.Part) cfg.Value {
	if i := shape.Find(o.leaves, nil, part); i >= 0 {
		return o.values[i]
	}
	t := l.layout.Length()
	switch part {
	case shape.Scalar:
		t = cfg.Signed(65)
	case shape.Present:
		t = cfg.Bool()
	}
	return l.b.Havoc(t, "a value whose type is a parameter")
}

func (l *function) scalar(v ssa.Value) cfg.Value { return l.part(v, shape.Scalar) }

// number returns a constant of a type that is just wide enough, which keeps exact results narrow.
func (l *function) number(n int64) cfg.Value {
	if n >= 0 && n < 1<<7 {
		return l.b.Int(cfg.Unsigned(7), n)
	}
	return l.b.Int(cfg.Signed(64), n)
}

func (l *function) havoc(t types.Type, reason string) []cfg.Value {
	leaves := l.layout.Leaves(t)
	values := make([]cfg.Value, len(leaves))
	for i, leaf := range leaves {
		values[i] = l.b.Havoc(leaf.Type, reason)
	}
	return values
}

// present returns a reference of type t that is not nil.
func (l *function) present(t types.Type) []cfg.Value {
	if len(l.layout.Leaves(t)) == 0 {
		return nil
	}
	return []cfg.Value{l.b.Bool(true)}
}

// sequence returns a string or a slice of type t. The length is known to be a possible one.
func (l *function) sequence(t types.Type, length, capacity cfg.Value) []cfg.Value {
	var values []cfg.Value
	for _, leaf := range l.layout.Leaves(t) {
		if leaf.Part == shape.Capacity {
			if capacity == cfg.None {
				capacity = l.b.Binary(cfg.OpMax, leaf.Type, values[0], l.b.Havoc(leaf.Type, "the capacity of a new slice"))
			}
			values = append(values, l.b.Convert(leaf.Type, capacity))
			continue
		}
		if !leaf.Type.Includes(l.b.Type(length)) {
			l.assume(l.b.Fits(leaf.Type, length))
		}
		values = append(values, l.b.Convert(leaf.Type, length))
	}
	return values
}

// adapt returns the leaves of a value as those of another type that it has too, such as an instance of its own.
func (l *function) adapt(values []cfg.Value, from, to types.Type) []cfg.Value {
	if from == to {
		return values
	}
	have, want := l.layout.Leaves(from), l.layout.Leaves(to)
	adapted := make([]cfg.Value, len(want))
	for i, leaf := range want {
		if at := shape.Find(have, leaf.Path, leaf.Part); at >= 0 {
			adapted[i] = l.b.Convert(leaf.Type, values[at])
		} else {
			adapted[i] = l.b.Havoc(leaf.Type, "a value whose type is a parameter")
		}
	}
	return adapted
}

func (l *function) field(instr *ssa.Field) []cfg.Value {
	step := l.layout.Fields(shape.Core(instr.X.Type()).(*types.Struct))[instr.Field]
	whole := l.layout.Leaves(instr.X.Type())
	var values []cfg.Value
	for _, leaf := range l.layout.Leaves(instr.Type()) {
		if at := shape.Find(whole, slices.Concat([]shape.Field{step}, leaf.Path), leaf.Part); at >= 0 {
			values = append(values, l.leaves(instr.X)[at])
		} else {
			values = append(values, l.b.Havoc(leaf.Type, "a field of a large struct"))
		}
	}
	return values
}

func (l *function) extract(instr *ssa.Extract) []cfg.Value {
	tuple, first := instr.Tuple.Type().(*types.Tuple), 0
	for i := range instr.Index {
		first += len(l.layout.Leaves(tuple.At(i).Type()))
	}
	return l.leaves(instr.Tuple)[first : first+len(l.layout.Leaves(instr.Type()))]
}

// load returns the value at an address.
func (l *function) load(instr *ssa.UnOp) []cfg.Value {
	l.dereference(instr.X)
	if stored := l.memory.Assigned(instr.X); stored != nil {
		return l.adapt(l.leaves(stored), stored.Type(), instr.Type())
	}
	if array, index := l.elementOf(instr.X); array != nil {
		return []cfg.Value{l.cellsOf(array).Load(l.scalar(index))}
	}
	if s := l.selectedThrough(instr.X); s != nil {
		return l.lookUp(s, instr.Type())
	}
	leaves := l.layout.Leaves(instr.Type())
	values := make([]cfg.Value, len(leaves))
	for i, leaf := range leaves {
		values[i] = l.read(instr, i, leaf.Type)
	}
	return values
}

// read returns the integer number i that an instruction reads from memory.
func (l *function) read(instr ssa.Instruction, i int, t cfg.Type) cfg.Value {
	const reason = "a load from memory"
	action := l.plan.Actions[instr]
	if action == nil || i >= len(action.Reads) || action.Reads[i] == memory.Untracked {
		return l.b.Havoc(t, reason)
	}
	cell := l.cells[action.Reads[i]]
	if slices.Contains(action.Fresh, action.Reads[i]) && !slices.Contains(action.Reads[:i], action.Reads[i]) {
		l.b.Clobber(cell, reason)
	}
	return l.b.Load(cell)
}

func (l *function) store(instr *ssa.Store) {
	l.dereference(instr.Addr)
	if array, index := l.elementOf(instr.Addr); array != nil {
		l.cellsOf(array).Store(l.scalar(index), l.scalar(instr.Val))
	} else if array := l.arrays[instr.Addr]; array != nil {
		l.storeArray(array, instr)
	}
	action := l.plan.Actions[instr]
	l.forget(action, "a store that may alias")
	if action != nil {
		l.write(action, l.leaves(instr.Val))
	}
}

// forget gives the cells that may have changed arbitrary values. The action may be nil.
func (l *function) forget(action *memory.Action, reason string) {
	if action != nil {
		for _, cell := range action.Forgets {
			l.b.Clobber(l.cells[cell], reason)
		}
	}
}

func (l *function) write(action *memory.Action, values []cfg.Value) {
	for i, cell := range action.Writes {
		if cell != memory.Untracked {
			l.b.Store(l.cells[cell], values[i])
		}
	}
}

// zero clears the cells within new memory.
func (l *function) zero(instr ssa.Instruction) {
	if action := l.plan.Actions[instr]; action != nil {
		for _, cell := range action.Writes {
			l.b.Store(l.cells[cell], l.number(0))
		}
	}
}

func (l *function) assume(holds cfg.Value) {
	if n, ok := l.b.Constant(holds); !ok || n.IsZero() {
		l.b.Assume(holds)
	}
}

// and returns the conjunction of conditions, leaving out those that are constant.
func (l *function) and(x, y cfg.Value) cfg.Value { return l.connect(cfg.OpAnd, x, y) }

func (l *function) or(x, y cfg.Value) cfg.Value { return l.connect(cfg.OpOr, x, y) }

func (l *function) connect(op cfg.Op, x, y cfg.Value) cfg.Value {
	for range 2 {
		if n, ok := l.b.Constant(x); ok && n.IsZero() == (op == cfg.OpAnd) {
			return x
		} else if ok {
			return y
		}
		x, y = y, x
	}
	return l.b.Binary(op, cfg.Bool(), x, y)
}

// notNegative returns the condition 0 <= x.
func (l *function) notNegative(x cfg.Value) cfg.Value {
	if !l.b.Type(x).Signed {
		return l.b.Bool(true)
	}
	return l.b.Le(l.number(0), x)
}
