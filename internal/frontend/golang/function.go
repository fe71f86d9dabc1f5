package golang

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A function lowers one function.
type function struct {
	*lowerer
	f     *ssa.Function
	graph *cfg.Function

	names  *names
	arrays map[ssa.Value]*localArray
	plan   *memory.Plan
	// showsCapacity is set if invariants are to speak of capacities.
	showsCapacity bool

	b      *cfg.Builder
	syntax *syntax
	loops  *loops
	blocks []*cfg.Block
	values map[ssa.Value][]cfg.Value
	// phis has the cells of phis, and of the hidden state of loops over strings and maps.
	phis  map[ssa.Value][]cfg.Cell
	cells []cfg.Cell
	// passed is what every run has been through when it gets here.
	passed passed
}

// passed spares a run the same test twice.
type passed struct {
	// unsure is set after something that may have panicked. No replay gets that far.
	unsure bool
	// present has the parameters that were found not to be nil.
	present []ssa.Value
	// bytes has the last few that were seen in strings.
	bytes []seenByte
}

// guard runs a step, and marks the function as skipped if that fails.
func (l *function) guard(step func()) {
	defer func() {
		if fault := recover(); fault != nil {
			g := l.graph
			g.Skipped, g.Instrs, g.Blocks, g.Loops, g.Exit = fmt.Sprint("cannot be lowered: ", fault), nil, nil, nil, nil
			// Its calls are lost, so its callees may get any arguments.
			for instr := range memory.Instructions(l.f) {
				if callee := l.ownCallee(instr); callee != nil {
					l.uses.escaped[callee] = true
					if graph := l.graphs[callee]; graph != nil {
						graph.Visibility = cfg.Escaped
					}
				}
			}
		}
	}()
	step()
}

// prepare decides all that callers have to know.
func (l *function) prepare() {
	defer func() { l.declare(l.graph, l.f, l.memory.Footprint(l.f)) }()
	l.graph.Visibility, l.graph.Opaque = l.visibility(l.f), l.memory.Recovers(l.f)
	if err := l.unfaithful[l.f]; err != nil {
		panic(err)
	}
	l.names, l.arrays = l.findNames(), l.findArrays()
	l.plan = l.memory.Plan(l.f, l.names, func(address ssa.Value) bool {
		array, _ := l.elementOf(address)
		return array != nil || l.selectedThrough(address) != nil
	})
}

func (l *function) build() {
	l.b, l.syntax = cfg.NewBuilder(l.graph), l.syntaxOf(l.f)
	l.values, l.phis = map[ssa.Value][]cfg.Value{}, map[ssa.Value][]cfg.Cell{}
	l.loops, l.showsCapacity = l.findLoops(), asksCapacity(l.f)
	for range l.f.Blocks {
		l.blocks = append(l.blocks, l.b.NewBlock())
	}
	l.enter()
	l.b.Jump(l.blocks[0])
	after := make([]passed, len(l.f.Blocks))
	for _, block := range l.f.DomPreorder() {
		if block == l.f.Recover {
			continue // it has no checks, and callers learn nothing from a function that recovers
		}
		if l.passed = (passed{}); block.Idom() != nil {
			l.passed = after[block.Idom().Index]
		}
		l.block(block)
		after[block.Index] = l.passed
	}
	l.deadChecks()
	l.b.Finish()
}

// enter takes the parameters apart, and fills the cells that are passed in.
func (l *function) enter() {
	next := 0
	take := func() cfg.Value {
		next++
		return l.b.Param(next - 1)
	}
	for _, parameter := range l.f.Params {
		for i, leaf := range l.layout.Leaves(parameter.Type()) {
			l.values[parameter] = append(l.values[parameter], take())
			if leaf.Part == shape.Capacity && capacityMatters(parameter, map[ssa.Value]bool{}) {
				l.assumeCallerKeeps(l.values[parameter][i-1], l.values[parameter][i])
			}
		}
		object, _ := parameter.Object().(*types.Var)
		l.bind(l.names.locals[object], parameter)
	}
	for _, cell := range l.plan.Cells {
		var variable *cfg.Variable
		if cell.Name != "" && (cell.Part != shape.Capacity || l.showsCapacity) {
			variable = l.names.variable(cell.Name, cell.Type, cell.Roots)
		}
		l.cells = append(l.cells, l.b.NewCell(cell.Type, variable))
	}
	ports, first := l.memory.Footprint(l.f).Inputs, next
	for i, port := range ports {
		l.b.Store(l.cells[l.plan.Inputs[i]], l.initialValue(port, take()))
		for j, other := range ports {
			if port.Part == shape.Capacity && other.Part == shape.Length && port.Origin == other.Origin && slices.Equal(port.Path, other.Path) {
				l.assumeCallerKeeps(l.b.Param(first+j), l.b.Param(first+i))
			}
		}
	}
}

// assumeCallerKeeps bars counterexamples with impossible slices. Proofs do not need it.
func (l *function) assumeCallerKeeps(length, capacity cfg.Value) {
	if l.graph.Visibility == cfg.Exported {
		l.b.Assume(l.b.Le(length, capacity))
	}
}

// initialValue returns what a global holds when the program gets to its entry, or else passed.
func (l *function) initialValue(port memory.Port, passed cfg.Value) cfg.Value {
	if l.f != l.entry || l.uses.called[l.f] || l.graph.Visibility != cfg.Exported ||
		!l.uses.sealed[port.Global] || slices.Contains(port.Path, shape.Field{}) || l.initializerMayWrite(port.Global) {
		return passed
	}
	global := l.pkg.Var(port.Global[len(l.pkg.Pkg.Path())+1:])
	value, initialized := l.constants.initial[global]
	if n, known := value.leaf(port.Path, port.Part); known && (initialized || port.Part == shape.Scalar) {
		return l.b.Const(port.Type, n)
	}
	return passed
}

// initializerMayWrite reports whether a function that runs during initialization may write a sealed global.
func (l *function) initializerMayWrite(global string) bool {
	for instr := range memory.Instructions(l.pkg.Func("init")) {
		if site, ok := instr.(*ssa.Call); ok {
			call := l.memory.Call(site.Common())
			if call.Callback || call.Footprint.Anything || slices.ContainsFunc(call.Footprint.Writes, func(w memory.Write) bool { return w.Global == global }) {
				return true
			}
		}
	}
	return false
}

func (l *function) block(block *ssa.BasicBlock) {
	l.b.SetBlock(l.blocks[block.Index])
	body := l.startBlock(block)
	for _, phi := range block.Instrs[:len(block.Instrs)-len(body)] {
		l.forget(l.plan.Actions[phi], "a load from memory")
	}
	for _, instr := range body {
		if ref, ok := instr.(*ssa.DebugRef); ok {
			l.debugRef(ref)
			continue
		}
		l.setPos(instr.Pos())
		if v, ok := instr.(ssa.Value); ok && l.isUnevaluated(instr) {
			l.values[v] = l.havoc(v.Type(), "an operand that is not evaluated")
			l.forget(l.plan.Actions[instr], "a load from memory")
			continue
		}
		l.instruction(instr)
	}
}

func (l *function) setPos(pos token.Pos) {
	if !pos.IsValid() {
		return
	}
	at := l.position(pos)
	if !l.b.Block().Pos.IsValid() && l.names.viewpoints[at].scope == nil {
		l.names.viewpoints[at] = l.scopes.at(pos)
	}
	l.b.SetPos(at)
}

// leave ends a block.
func (l *function) leave(end ssa.Instruction) {
	block := end.Block()
	switch end := end.(type) {
	case *ssa.Jump:
		l.setPhis(block, block.Succs[0])
		l.b.Jump(l.blocks[block.Succs[0].Index])
	case *ssa.If:
		if l.leaveForRotated(block) {
			return
		}
		// Only the start of a block reads its phis' cells, so they can be set ahead of the branch.
		l.setPhis(block, block.Succs[0])
		l.setPhis(block, block.Succs[1])
		l.b.Branch(l.scalar(end.Cond), l.blocks[block.Succs[0].Index], l.blocks[block.Succs[1].Index])
	case *ssa.Return:
		var results []cfg.Value
		for i, result := range end.Results {
			results = append(results, l.adapt(l.leaves(result), result.Type(), l.f.Signature.Results().At(i).Type())...)
		}
		for _, cell := range l.plan.Outputs {
			results = append(results, l.b.Load(l.cells[cell]))
		}
		l.b.Return(results)
	case *ssa.Panic:
		// Those without a position are made up, for what the language forbids.
		l.check(checkkind.Panic, end.Pos(), panicMessage, l.b.Bool(false), cfg.None)
	}
}

// phisOf returns the phis of a block.
func phisOf(block *ssa.BasicBlock) (phis []*lift.Phi) {
	for _, instr := range block.Instrs {
		phi, ok := instr.(*lift.Phi)
		if !ok {
			break
		}
		phis = append(phis, phi)
	}
	return phis
}

func (l *function) phiCells(phi *lift.Phi) []cfg.Cell {
	cells, ok := l.phis[phi]
	if !ok {
		for _, leaf := range l.layout.Leaves(phi.Type()) {
			cells = append(cells, l.b.NewCell(leaf.Type, nil))
		}
		l.phis[phi] = cells
	}
	return cells
}

func (l *function) setPhis(from, to *ssa.BasicBlock) {
	for _, phi := range phisOf(to) {
		l.setPhi(phi, phi.From(from))
	}
}

func (l *function) setPhi(phi *lift.Phi, v ssa.Value) {
	values := l.adapt(l.leaves(v), v.Type(), phi.Type())
	if isRangeIndex(phi) {
		values = []cfg.Value{l.b.Binary(cfg.OpAdd, l.layout.Int(), values[0], l.number(1))}
	}
	for i, cell := range l.phiCells(phi) {
		l.b.Store(cell, values[i])
	}
}
