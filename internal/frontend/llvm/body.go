package llvm

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// A lowerer writes the graph of one function.
type lowerer struct {
	*function
	b      *cfg.Builder
	blocks []*cfg.Block
	block  *ir.Block
	index  int // of the instruction being lowered, in its block
	pos    cfg.Pos

	// values holds, by ID, an integer's value in either reading, and for a pointer the number of
	// strides in its offset.
	values     []cfg.Value
	aggregates map[*ir.Value][]cfg.Value // the leaves of other values
	phis       map[*ir.Value][]cfg.Cell
	moves      [][]move // by block: the phi operands that it supplies
	poison     poison
	roots      map[*memory.Root]*root
	storage    storage
}

type move struct{ phi, value *ir.Value }

func lowerBody(f *function) {
	l := &lowerer{
		function: f, b: cfg.NewBuilder(f.out), pos: f.out.Pos, block: f.Blocks[0],
		values: make([]cfg.Value, f.NumValues), moves: make([][]move, f.Reachable),
		aggregates: map[*ir.Value][]cfg.Value{}, phis: map[*ir.Value][]cfg.Cell{},
		roots: map[*memory.Root]*root{},
	}
	f.out.Instrs = slices.Grow(f.out.Instrs, f.NumValues+f.NumValues/2)
	l.blocks = append(l.blocks, l.b.Block())
	for range f.Reachable - 1 {
		l.blocks = append(l.blocks, l.b.NewBlock())
	}
	l.findPoison()
	l.declarePhis()
	l.enter()
	for _, l.block = range f.Blocks[:f.Reachable] {
		l.lowerBlock()
	}
	f.out.Sites = append(f.out.Sites, f.sitesIn(f.Blocks[f.Reachable:])...)
	l.b.Finish()
	markDoLoops(f.out)
	f.names, f.signs.used, f.signs.travels = names{}, nil, nil
}

// enter takes the parameters, in the order that declare gave them.
func (l *lowerer) enter() {
	next := 0
	take := func(n int) (values []cfg.Value) {
		for ; n > 0; n, next = n-1, next+1 {
			values = append(values, l.b.Param(next))
		}
		return values
	}
	l.declareStorage()
	for i, v := range l.Params {
		l.define(v, take(len(l.passedLeaves(i))))
		if l.measured(v) {
			l.setBounds(v, take(2))
		}
		l.assumeAttr(v, v.Attrs.Args[0])
		l.nameValue(v)
	}
	l.initializeStorage(take(len(l.Inputs)))
	if l.Global.Name == "main" && !l.Called && len(l.Params) > 0 && l.Params[0].Type.Kind == ir.Int {
		l.b.Assume(l.b.Le(l.number(0), l.as(l.Params[0], true)))
	}
}

func (l *lowerer) lowerBlock() {
	b := l.block
	l.setBlock(l.blocks[b.Index])
	location, isLoop := l.loopLocation(b)
	phis := 0
	for ; b.Instrs[phis].Op == ir.OpPhi; phis++ {
		l.phi(b.Instrs[phis])
	}
	for _, v := range b.Instrs[:phis] {
		l.nameValue(v)
	}
	l.pos = l.startOf(b)
	if l.b.SetPos(l.pos); isLoop {
		l.blocks[b.Index].LoopPos = l.position(&ir.Value{Debug: location, Line: l.pos.Line, Column: l.pos.Column}, l.pos)
	}
	for l.index = phis; l.index < len(b.Instrs); l.index++ {
		v := b.Instrs[l.index]
		if !isRecord(v) {
			l.pos = l.position(v, l.pos)
			l.b.SetPos(l.pos)
		}
		if v.Op == ir.OpLoad || v.Op == ir.OpCall {
			for _, slot := range l.Unavailable(v) {
				l.forgetSlot(slot, "memory that a call or store may have changed")
			}
		}
		l.instruction(v)
		l.nameValue(v)
		l.propagatePoison(v)
	}
	if last := b.Terminator(); last.Op == ir.OpUnknown {
		l.leaveAnywhere(last.Blocks, "an instruction that is not modelled")
	}
}

func (l *lowerer) setBlock(b *cfg.Block) {
	l.b.SetBlock(b)
	l.storage.epoch++
}

// startOf returns the first position in b.
func (l *lowerer) startOf(b *ir.Block) cfg.Pos {
	for _, v := range b.Instrs {
		if !isRecord(v) && (v.Op != ir.OpPhi || v.Text != "") {
			if pos := l.position(v, cfg.Pos{}); pos.IsValid() {
				return pos
			}
		}
	}
	return l.pos
}

// loopLocation reports whether b starts a loop, and the location of the loop statement.
func (l *lowerer) loopLocation(b *ir.Block) (location ir.Meta, isLoop bool) {
	for _, pred := range b.Preds {
		if pred.Index < b.Index {
			continue
		}
		isLoop = true
		if last := pred.Terminator(); last.Op != ir.OpCall && l.info.Loop(last.Note) != 0 {
			return l.info.Loop(last.Note), true
		}
	}
	for _, v := range b.Instrs {
		if isLoop && v.Op != ir.OpBind && v.Op != ir.OpDeclare && l.info.Position(v.Debug).IsValid() {
			return v.Debug, true
		}
	}
	return 0, isLoop
}

func (l *lowerer) instruction(v *ir.Value) {
	switch v.Op {
	case ir.OpDeclare, ir.OpUnreachable, ir.OpUnwind:
	case ir.OpAssign, ir.OpBind:
		l.bind(v)
	case ir.OpRead:
		if x := l.names.of[v.Args[0].ID]; x != nil && cmp.Or(x.out, x.distance) != nil {
			l.b.Mention(cmp.Or(x.out, x.distance))
		}
	case ir.OpLocal:
		if l.defineLeaves(v, l.b.Indeterminate, "an uninitialized variable"); v.Type.Kind == ir.Int {
			l.nameLocal(v)
		}
	case ir.OpLoad:
		l.load(v)
	case ir.OpStore:
		l.store(v)
	case ir.OpCall:
		l.call(v)
	case ir.OpRet:
		l.leave(v)
	case ir.OpBr:
		l.branch(v)
	case ir.OpSwitch:
		l.dispatch(v)
	case ir.OpUnknown:
		if l.checkArguments(v); v.Flags&ir.Atomic == 0 {
			l.b.MayStop("an instruction that is not modelled")
		}
		l.clobber(l.Footprint(v), "an instruction that is not modelled")
		l.arbitrary(v, "an instruction that is not modelled")
	default:
		l.compute(v)
	}
}

func (l *lowerer) declarePhis() {
	for _, b := range l.Blocks[:l.Reachable] {
		for _, v := range b.Instrs {
			if v.Op != ir.OpPhi {
				break
			}
			var cells []cfg.Cell
			for _, t := range l.carriedTypes(v) {
				cells = append(cells, l.b.NewCell(t, nil))
			}
			l.phis[v] = cells
			for i, from := range v.Blocks {
				if from.Index < l.Reachable {
					l.moves[from.Index] = append(l.moves[from.Index], move{v, v.Args[i]})
				}
			}
		}
	}
}

// carriedTypes returns the types of the numbers that a phi or select chooses among.
func (l *lowerer) carriedTypes(v *ir.Value) (types []cfg.Type) {
	if v.Type.Kind == ir.Pointer && !l.Defines(v) {
		return []cfg.Type{cfg.Signed(v.Type.Bits)}
	}
	for _, leaf := range v.Type.Leaves() {
		types = append(types, leafType(leaf.Type, l.signs.signed(v, true)))
	}
	if l.measured(v) {
		types = append(types, l.boundType(), l.boundType())
	}
	if l.poison.matters(v) {
		types = append(types, cfg.Bool())
	}
	if l.isChoice(v) {
		types = append(types, l.choiceTypes()...)
	}
	return types
}

// carried returns the numbers that stand for one choice of a phi or select.
func (l *lowerer) carried(v, operand *ir.Value) []cfg.Value {
	if v.Type.Kind == ir.Pointer && !l.Defines(v) {
		return []cfg.Value{l.stridesIn(l.Pointer(v), operand)}
	}
	values := l.leaves(operand, l.signs.signed(v, true))
	if l.measured(v) {
		values = append(values, l.boundsOf(operand)...)
	}
	if l.poison.matters(v) {
		values = append(values, l.poisoned(operand))
	}
	if l.isChoice(v) {
		values = append(values, l.choiceOf(v, operand).values()...)
	}
	return values
}

// receive defines a phi or select from the numbers that it chose.
func (l *lowerer) receive(v *ir.Value, values []cfg.Value) {
	if v.Type.Kind == ir.Pointer && !l.Defines(v) {
		l.values[v.ID] = values[0]
		return
	}
	if l.defineWithExtras(v, values); l.poison.matters(v) {
		l.poison.flags[v] = values[1]
	}
}

// defineWithExtras defines v from its leaves, which for a pointer are followed by its bounds if it
// is measured, and last by its choice if it is one.
func (l *lowerer) defineWithExtras(v *ir.Value, values []cfg.Value) {
	n := len(v.Type.Leaves())
	if l.define(v, values[:n:n]); l.measured(v) {
		l.setBounds(v, values[n:])
	}
	if l.isChoice(v) {
		l.root(l.Pointer(v).Root).choice = choice{values[len(values)-2], values[len(values)-1]}
	}
}

func (l *lowerer) phi(v *ir.Value) {
	var values []cfg.Value
	for _, cell := range l.phis[v] {
		values = append(values, l.b.Load(cell))
	}
	l.receive(v, values)
}

// supply stores the operands of the phis in the given successor, or in all if it is nil. A phi's
// cells are read only where its block starts, so the stores do no harm on other edges.
func (l *lowerer) supply(to *ir.Block) {
	for _, m := range l.moves[l.block.Index] {
		if to == nil || m.phi.Block == to {
			for i, x := range l.carried(m.phi, m.value) {
				l.b.Store(l.phis[m.phi][i], x)
			}
		}
	}
}

func (l *lowerer) branch(v *ir.Value) {
	l.supply(nil)
	if len(v.Args) == 0 {
		l.b.Jump(l.blocks[v.Blocks[0].Index])
	} else {
		l.b.Branch(l.as(v.Args[0], false), l.blocks[v.Blocks[0].Index], l.blocks[v.Blocks[1].Index])
	}
}

// leaveIf branches to a block if cond holds, and goes on in a new block otherwise.
func (l *lowerer) leaveIf(cond cfg.Value, to *cfg.Block) {
	next := l.b.NewBlock()
	l.b.Branch(cond, to, next)
	l.setBlock(next)
}

func (l *lowerer) dispatch(v *ir.Value) {
	l.supply(nil)
	x := l.value(v.Args[0])
	for i := 1; i < len(v.Args); i++ {
		l.leaveIf(l.b.Eq(x, l.as(v.Args[i], l.b.Type(x).Signed)), l.blocks[v.Blocks[i].Index])
	}
	l.b.Jump(l.blocks[v.Blocks[0].Index])
}

// leaveAnywhere ends the block with a branch to any of the targets.
func (l *lowerer) leaveAnywhere(targets []*ir.Block, reason string) {
	l.supply(nil)
	for _, to := range targets {
		l.leaveIf(l.b.Havoc(cfg.Bool(), reason), l.blocks[to.Index])
	}
}

func (l *lowerer) leave(v *ir.Value) {
	var results []cfg.Value
	switch {
	case len(v.Args) == 0, l.Derived != nil && l.Derived.Stride == 0:
	case l.Derived != nil:
		results = append(results, l.strides(v.Args[0]))
	default:
		if results = l.leaves(v.Args[0], l.signs.result); l.Returned.Measured {
			results = append(results, l.boundsOf(v.Args[0])...)
		}
		if l.Alternatives != nil {
			chosen, _ := l.flatten(l.Pointer(v.Args[0]).Root, 0)
			results = append(results, chosen.values()...)
		}
	}
	for _, slot := range l.Outputs {
		results = append(results, l.loadSlot(slot))
	}
	l.b.Return(results)
}
