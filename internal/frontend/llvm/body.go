package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A body lowers the control flow of one function, and hands each other instruction to the part that knows it.
type body struct {
	*frame
	numbers *arithmetic
	memory  *accesses
	calls   *calls

	blocks    []*cfg.Block
	testsLast []cfg.Pos // the loops whose back edge is a conditional branch
	phis      map[*ir.Value][]cfg.Cell
	moves     [][]move // by block: the phi operands that it supplies
}

type move struct{ phi, value *ir.Value }

func lowerBody(f *function) {
	shared := &frame{
		function: f, b: cfg.NewBuilder(f.out), pos: f.out.Pos, block: f.Blocks[0],
		values: make([]cfg.Value, f.NumValues), aggregates: map[*ir.Value][]cfg.Value{},
	}
	l := &body{
		frame: shared, numbers: &arithmetic{frame: shared}, memory: &accesses{frame: shared, cells: make([]cfg.Cell, f.NumValues)},
		phis: map[*ir.Value][]cfg.Cell{}, moves: make([][]move, f.Reachable),
	}
	l.calls = &calls{frame: shared, numbers: l.numbers, memory: l.memory}
	f.out.Instrs = slices.Grow(f.out.Instrs, f.NumValues+f.NumValues/2)
	l.numbers.findPoison()
	l.declarePhis()
	l.enter()
	l.enterRecords()
	l.blocks = append(l.blocks, l.b.Block())
	for range f.Reachable - 1 {
		l.blocks = append(l.blocks, l.b.NewBlock())
	}
	for _, l.block = range f.Blocks[:f.Reachable] {
		l.lowerBlock()
	}
	f.out.Sites = append(f.out.Sites, f.sitesIn(f.Blocks[f.Reachable:])...)
	l.b.Finish()
	markDoLoops(f.out, l.testsLast)
}

// enter takes the parameters.
func (l *body) enter() {
	next := 0
	for _, v := range l.Params {
		var leaves []cfg.Value
		for range v.Type.Leaves() {
			leaves, next = append(leaves, l.b.Param(next)), next+1
		}
		l.define(v, leaves)
		attr := v.Attrs.Args[0]
		l.assumeAttr(v, attr)
		if attr.Has(ir.ByValue) && v.Type.Kind == ir.Pointer {
			l.copyArgument(v, attr.Type)
		}
		l.nameValue(v)
	}
	if l.Global.Name == "main" && l.program.exact == nil && len(l.Params) > 0 && l.Params[0].Type.Kind == ir.Int && !l.program.mentions(l.Global) {
		l.startMain()
	}
}

// copyArgument gives a parameter that is passed by value an object of its own.
func (l *body) copyArgument(v *ir.Value, t *ir.Type) {
	size := l.b.Havoc(l.sizeType(), "the size of an argument")
	if t != nil && t.Size >= 0 {
		size = l.number(t.Size)
	}
	own := l.onStack(irName(v.Text), size)
	l.b.Copy(own, l.values[v.ID], size, cfg.Tag{})
	l.values[v.ID] = own
}

func (l *body) lowerBlock() {
	b := l.block
	l.b.SetBlock(l.blocks[b.Index])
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
		if slices.ContainsFunc(b.Preds, func(latch *ir.Block) bool { return latch.Index >= b.Index && len(latch.Succs()) == 2 }) {
			l.testsLast = append(l.testsLast, l.blocks[b.Index].LoopPos)
		}
	}
	for l.index = phis; l.index < len(b.Instrs); l.index++ {
		v := b.Instrs[l.index]
		if !isRecord(v) {
			l.pos = l.position(v, l.pos)
			l.b.SetPos(l.pos)
		}
		l.withRecords(v, func() { l.trusting(v, func() { l.instruction(v) }) })
		l.nameValue(v)
		l.numbers.propagatePoison(v)
	}
	if last := b.Terminator(); last.Op == ir.OpUnknown {
		l.leaveAnywhere(last.Blocks, "an instruction that is not modelled")
	}
}

// startOf returns the first position in b.
func (l *body) startOf(b *ir.Block) cfg.Pos {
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
func (l *body) loopLocation(b *ir.Block) (location ir.Meta, isLoop bool) {
	for _, pred := range b.Preds {
		if pred.Index < b.Index {
			continue
		}
		if pred.Terminator().Role.Has(ir.Borrowed) && b.Terminator().Role.Has(ir.Borrowed) && !slices.ContainsFunc(l.Blocks[b.Index:pred.Index], hasOwnCode) {
			continue // the source has no such loop
		}
		isLoop = true
		if last := pred.Terminator(); last.Op != ir.OpCall && l.info.Loop(last.Note) != 0 {
			return l.info.Loop(last.Note), true
		}
	}
	for _, v := range b.Instrs {
		if isLoop && !isRecord(v) && l.info.Position(v.Debug).IsValid() {
			return v.Debug, true
		}
	}
	return 0, isLoop
}

func hasOwnCode(b *ir.Block) bool {
	return slices.ContainsFunc(b.Instrs, func(v *ir.Value) bool { return !v.Role.Has(ir.Borrowed) })
}

func (l *body) instruction(v *ir.Value) {
	switch v.Op {
	case ir.OpUnreachable:
	case ir.OpUnwind:
		l.escape(v.Args...)
	case ir.OpDeclare, ir.OpBind:
		l.bind(v)
	case ir.OpAssume:
		l.b.Assume(l.as(v.Args[0], false))
	case ir.OpIndex:
		l.checkIndex(v)
	case ir.OpAlloca:
		l.memory.allocate(v)
	case ir.OpLoad:
		l.memory.load(v)
	case ir.OpStore:
		l.memory.store(v)
	case ir.OpUnknown:
		l.memory.unknown(v)
	case ir.OpCall:
		l.invoke(v)
	case ir.OpRet:
		l.leave(v)
	case ir.OpBr:
		l.branch(v)
	case ir.OpSwitch:
		l.dispatch(v)
	default:
		l.numbers.compute(v)
	}
}

// invoke lowers a call, with its edges if it ends the block.
func (l *body) invoke(v *ir.Value) {
	// The edge to the handler leaves before the call, since a callee that throws does not return in the graph.
	l.calls.lower(v, func(callee string, effects func()) {
		thrown, normal := l.b.NewBlock(), l.b.NewBlock()
		l.b.Branch(l.fortune(false, "whether "+callee+" throws"), thrown, normal)
		l.b.SetBlock(thrown)
		effects()
		l.supply(v.Blocks[1])
		// Whether the callee can really throw here is not known, so no counterexample comes this way.
		l.b.Branch(l.b.Havoc(cfg.Bool(), "an exception"), l.blocks[v.Blocks[1].Index], l.b.NewBlock())
		l.b.SetBlock(normal)
	})
	if v.Flags&ir.Invoke != 0 {
		l.supply(v.Blocks[0])
		l.b.Jump(l.blocks[v.Blocks[0].Index])
	} else if len(v.Blocks) > 0 {
		l.leaveAnywhere(v.Blocks, "inline assembly")
	}
}

func (l *body) declarePhis() {
	for _, b := range l.Blocks[:l.Reachable] {
		for _, v := range b.Instrs {
			if v.Op != ir.OpPhi {
				break
			}
			var cells []cfg.Cell
			for _, t := range l.numbers.carriedTypes(v) {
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

func (l *body) phi(v *ir.Value) {
	var values []cfg.Value
	for _, cell := range l.phis[v] {
		values = append(values, l.b.Load(cell))
	}
	l.numbers.receive(v, values)
}

// supply stores the operands of the phis in the given successor, or in all if it is nil. A phi's
// cells are read only where its block starts, so the stores do no harm on other edges.
func (l *body) supply(to *ir.Block) {
	for _, m := range l.moves[l.block.Index] {
		if to == nil || m.phi.Block == to {
			for i, x := range l.numbers.carried(m.phi, m.value) {
				l.b.Store(l.phis[m.phi][i], x)
			}
		}
	}
}

func (l *body) branch(v *ir.Value) {
	l.supply(nil)
	switch {
	case len(v.Args) == 0 && l.out.Contract != nil && l.onlyReturns(v.Blocks[0]):
		l.returnHere(v.Blocks[0])
	case len(v.Args) == 0:
		l.b.Jump(l.blocks[v.Blocks[0].Index])
	default:
		l.b.Branch(l.as(v.Args[0], false), l.blocks[v.Blocks[0].Index], l.blocks[v.Blocks[1].Index])
	}
}

func (l *body) dispatch(v *ir.Value) {
	l.supply(nil)
	x := l.value(v.Args[0])
	for i := 1; i < len(v.Args); i++ {
		l.leaveIf(l.b.Eq(x, l.as(v.Args[i], l.b.Type(x).Signed)), l.blocks[v.Blocks[i].Index])
	}
	l.b.Jump(l.blocks[v.Blocks[0].Index])
}

// leaveAnywhere ends the block with a branch to any of the targets.
func (l *body) leaveAnywhere(targets []*ir.Block, reason string) {
	l.supply(nil)
	for _, to := range targets {
		l.leaveIf(l.b.Havoc(cfg.Bool(), reason), l.blocks[to.Index])
	}
}

func (l *body) leave(v *ir.Value) {
	var results []cfg.Value
	if len(v.Args) > 0 {
		results = l.leaves(v.Args[0], l.signs.result)
	}
	l.b.Return(results)
}

// onlyReturns reports whether b is where a compiler has joined the returns of the source.
func (l *body) onlyReturns(b *ir.Block) bool {
	first := b.Instrs[0]
	return b.Terminator().Op == ir.OpRet && (len(b.Instrs) == 1 || len(b.Instrs) == 2 && first.Op == ir.OpLoad && l.locals.at(first.Args[0]) != nil)
}

// returnHere lowers such a block in place of a jump to it, so that each return has its own check of the contract.
func (l *body) returnHere(b *ir.Block) {
	if l.index > 0 && l.block.Instrs[l.index-1].Op == ir.OpStore && len(b.Instrs) > 1 {
		l.b.SetPos(l.position(l.block.Instrs[l.index-1], l.pos))
	}
	for _, v := range b.Instrs {
		l.instruction(v)
	}
}
