package golang

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// thunks holds the code that function values and interfaces point to. All of it takes the
// value's other pointer first, and then the arguments.
type thunks struct {
	*lowerer
	// slots numbers the methods that the package calls through interfaces, by their ids.
	slots map[string]int
	// tables has an *cfg.Object for each type with methods among those, and foreign is the table of all others.
	tables  typeutil.Map
	foreign *cfg.Object
	made    map[thunkKey]*cfg.Function
	// pending has the thunks that still need a body.
	pending []thunkKey
	graphs  []*cfg.Function
}

type thunkKey struct {
	*ssa.Function
	isMethod bool
}

func (p *lowerer) newThunks(dispatched map[string]bool) *thunks {
	t := &thunks{lowerer: p, slots: map[string]int{}, made: map[thunkKey]*cfg.Function{}}
	for i, id := range slices.Sorted(maps.Keys(dispatched)) {
		t.slots[id] = i
	}
	t.foreign = p.objects.add(&cfg.Object{Name: "methods", Size: int64(1+len(t.slots)) * shape.Word, ReadOnly: true})
	return t
}

// ofValue returns the code of f as a value, or nil if the package does not have that.
func (t *thunks) ofValue(f *ssa.Function) *cfg.Function { return t.of(thunkKey{f, false}) }

func (t *thunks) of(key thunkKey) *cfg.Function {
	callee := t.lowerer.graphs[t.program.runs(key.Function)]
	switch {
	case callee == nil || t.program.members[t.program.runs(key.Function)] == nil:
		return nil
	case key.isMethod && t.program.runs(key.Function) == key.Function:
		return callee
	case t.made[key] == nil:
		thunk := &cfg.Function{Name: callee.Name, Symbol: key.String() + "$thunk", Pos: callee.Pos, Hidden: true, Visibility: cfg.Internal}
		if callee.Contract != nil && callee.Contract.Requires != nil {
			thunk.Name += "$value" // reports show its check of that
		}
		thunk.Params = t.plain(append([]shape.Leaf{{Type: cfg.Pointer()}}, t.layout.Leaves(key.Signature.Params())...))
		thunk.Results = t.plain(t.layout.Leaves(key.Signature.Results()))
		t.made[key], t.pending, t.graphs = thunk, append(t.pending, key), append(t.graphs, thunk)
	}
	return t.made[key]
}

func (t *thunks) plain(leaves []shape.Leaf) []cfg.Param {
	params := make([]cfg.Param, len(leaves))
	for i, leaf := range leaves {
		params[i].Type = leaf.Type
	}
	return params
}

// tableOf returns the methods of a type, and whether the package has one of them.
func (t *thunks) tableOf(typ types.Type) (table *cfg.Object, own bool) {
	table, _ = t.tables.At(typ).(*cfg.Object)
	if table != nil {
		return table, table != t.foreign
	}
	var slots []cfg.Piece
	for _, method := range t.program.methodsOf(typ) {
		if code := t.of(thunkKey{method.Function, true}); code != nil {
			slots = append(slots, cfg.Piece{Offset: int64(t.slots[method.id]) * shape.Word, Size: shape.Word, Target: code.Code()})
		}
	}
	if table = t.foreign; len(slots) > 0 {
		table = t.objects.add(&cfg.Object{Name: "methods of " + typ.String(), Size: table.Size, Zeroed: true, ReadOnly: true, Content: withGaps(slots, table.Size)})
	}
	t.tables.Set(typ, table)
	return table, table != t.foreign
}

// withGaps sorts pieces, and fills the room between them with unknown ones.
func withGaps(pieces []cfg.Piece, size int64) (all []cfg.Piece) {
	end := int64(0)
	slices.SortFunc(pieces, byOffset)
	for _, p := range pieces {
		if p.Offset > end {
			all = append(all, cfg.Piece{Offset: end, Size: p.Offset - end, Unknown: true})
		}
		all, end = append(all, p), p.Offset+p.Size
	}
	return append(all, cfg.Piece{Offset: end, Size: size - end, Unknown: true})
}

// buildAll gives each thunk its body.
func (t *thunks) buildAll() {
	for ; len(t.pending) > 0; t.pending = t.pending[1:] {
		t.build(t.pending[0])
	}
}

func (t *thunks) build(key thunkKey) {
	graph := t.made[key]
	l := caller{storage: &storage{frame: &frame{emitter: &emitter{lowerer: t.lowerer, b: cfg.NewBuilder(graph)}}}}
	params := make([]cfg.Value, len(graph.Params))
	for i := range params {
		params[i] = l.b.Param(i)
	}
	operands := l.split(key.Signature.Params(), params[1:])
	if key.isMethod {
		operands = slices.Insert(operands, 0, operand{key.Signature.Recv().Type(), params[:1]})
	}
	operands = append(operands, l.unpack(params[0], t.program.captures(key.Function))...)
	l.b.Return(l.callGraph(t.program.runs(key.Function), operands, key.Signature.Results()))
	l.b.Finish()
}
