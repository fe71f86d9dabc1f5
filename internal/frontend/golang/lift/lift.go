// Package lift turns the local variables of go/ssa's naive form into registers.
//
// It stands in for go/ssa's own pass, whose time and memory grow with the product of a
// function's variables and its blocks, and which drops the run of the deferred calls if only
// the body of a loop over a function defers. It also mends the order in which go/ssa
// evaluates an index expression.
package lift

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg/dominance"
)

// A Phi takes the place of every [ssa.Phi], which only go/ssa can give a type and a block.
// That of a variable has the variable's position, and its name as the comment.
type Phi struct {
	ssa.Phi
	typ   types.Type
	pos   token.Pos
	block *ssa.BasicBlock
	exits exits
	// variable is nil for a phi that the naive form already has.
	variable *variable
	live     bool
}

// Type implements [ssa.Value].
func (phi *Phi) Type() types.Type { return phi.typ }

// Pos implements [ssa.Value].
func (phi *Phi) Pos() token.Pos { return phi.pos }

// Block implements [ssa.Instruction].
func (phi *Phi) Block() *ssa.BasicBlock { return phi.block }

// Parent implements [ssa.Instruction].
func (phi *Phi) Parent() *ssa.Function { return phi.block.Parent() }

// String implements [ssa.Instruction].
func (phi *Phi) String() string { return "phi " + phi.Comment }

// From returns the value that the phi takes on the way from a predecessor of its block.
func (phi *Phi) From(pred *ssa.BasicBlock) ssa.Value {
	// The search starts from pred: it has at most two successors, while a switch's end has any number of predecessors.
	out := phi.exits[pred.Index]
	return phi.Edges[out[slices.IndexFunc(out, func(e edge) bool { return e.to == phi.block })].index]
}

// A variable is an allocation that is only loaded and stored.
type variable struct {
	typ types.Type
	// captured is set if closures read the variable, so that its stores must stay.
	captured bool
	accesses dominance.Variable
	// current is its value where the renaming stands. Nil is the zero value.
	current ssa.Value
}

func (v *variable) value() ssa.Value {
	if v.current == nil {
		return ssa.NewConst(nil, v.typ)
	}
	return v.current
}

// An edge is the way into a block from its predecessor with the given index.
type edge struct {
	to    *ssa.BasicBlock
	index int
}

// exits has the edges out of each block of a function.
type exits [][]edge

func findExits(f *ssa.Function) exits {
	out := make(exits, len(f.Blocks))
	for _, block := range f.Blocks {
		for i, pred := range block.Preds {
			out[pred.Index] = append(out[pred.Index], edge{block, i})
		}
	}
	return out
}

type lifter struct {
	f         *ssa.Function
	onlyReads func(user ssa.Instruction, address ssa.Value) bool
	variables map[ssa.Value]*variable
	// replaced has what stands for each load of a variable, and for each phi of the naive form.
	replaced map[ssa.Value]ssa.Value
	// phis has the new phis of each block, and adopted those of the naive form.
	phis    [][]*Phi
	adopted []*Phi
	// copies has the later copies of the loop variables that were lifted.
	copies []ssa.Value
	exits  exits
}

// Function rewrites f, which was built with [ssa.NaiveForm], but not its literals. The blocks stay as they are.
// A variable of which onlyReads says that closures just read it is lifted too, but is still allocated and
// stored; the result has those. After an error f is still well-formed, but does not do what the source does.
func Function(f *ssa.Function, onlyReads func(user ssa.Instruction, address ssa.Value) bool) (captured []ssa.Value, err error) {
	l := &lifter{
		f: f, onlyReads: onlyReads, variables: map[ssa.Value]*variable{}, replaced: map[ssa.Value]ssa.Value{},
		phis: make([][]*Phi, len(f.Blocks)), exits: findExits(f),
	}
	allocs := l.findVariables()
	l.placePhis(allocs)
	l.adoptPhis()
	l.rename(f.Blocks[0])
	l.replaceOperands()
	l.link()
	if l.mergeCopies() {
		l.link()
	}
	dropIdleDefers(f)
	for _, alloc := range allocs {
		if l.variables[alloc].captured {
			captured = append(captured, alloc)
		}
	}
	return append(captured, l.copies...), orderIndexes(f)
}

// adoptPhis replaces the phis of && and ||, and of captured loop variables.
func (l *lifter) adoptPhis() {
	for _, block := range l.f.Blocks {
		for i, instr := range block.Instrs {
			if old, ok := instr.(*ssa.Phi); ok {
				phi := &Phi{
					Phi: ssa.Phi{Comment: old.Comment, Edges: old.Edges},
					typ: old.Type(), pos: old.Pos(), block: block, exits: l.exits, live: true,
				}
				block.Instrs[i], l.replaced[old], l.adopted = phi, phi, append(l.adopted, phi)
			}
		}
	}
}

// rename takes the accesses to variables out of the blocks that block dominates.
func (l *lifter) rename(block *ssa.BasicBlock) {
	type assignment struct {
		*variable
		before ssa.Value
	}
	var undo []assignment
	assign := func(v *variable, value ssa.Value) {
		undo = append(undo, assignment{v, v.current})
		v.current = value
	}
	for _, phi := range l.phis[block.Index] {
		assign(phi.variable, phi)
	}
	block.Instrs = slices.DeleteFunc(block.Instrs, func(instr ssa.Instruction) bool { return l.absorb(instr, assign) })
	for _, exit := range l.exits[block.Index] {
		for _, phi := range l.phis[exit.to.Index] {
			phi.Edges[exit.index] = phi.variable.value()
		}
	}
	for _, child := range block.Dominees() {
		l.rename(child)
	}
	for _, a := range slices.Backward(undo) {
		a.current = a.before
	}
}

// absorb follows what instr does to a variable, and reports whether that is all it does.
func (l *lifter) absorb(instr ssa.Instruction, assign func(*variable, ssa.Value)) bool {
	var v *variable
	switch instr := instr.(type) {
	case *ssa.Alloc:
		if v = l.variables[instr]; v != nil {
			assign(v, nil)
		}
	case *ssa.Store:
		if v = l.variables[instr.Addr]; v != nil {
			assign(v, l.resolve(instr.Val))
		}
	case *ssa.UnOp:
		if v = l.variables[instr.X]; v != nil {
			l.replaced[instr] = v.value()
			return true
		}
	case *ssa.DebugRef:
		if v = l.variables[instr.X]; v != nil && instr.IsAddr {
			instr.X, instr.IsAddr = v.value(), false
			return false
		}
	}
	return v != nil && !v.captured
}

func (l *lifter) resolve(v ssa.Value) ssa.Value {
	if replacement, ok := l.replaced[v]; ok {
		return replacement
	}
	return v
}

// replaceOperands also finds the new phis that something uses.
func (l *lifter) replaceOperands() {
	var operands []*ssa.Value
	for _, block := range l.f.Blocks {
		for _, instr := range block.Instrs {
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				*operand = l.resolve(*operand)
				keep(*operand)
			}
		}
	}
}

func keep(v ssa.Value) {
	if phi, ok := v.(*Phi); ok && !phi.live {
		phi.live = true
		for _, operand := range phi.Edges {
			keep(operand)
		}
	}
}

// link puts the live phis into their blocks, and lists the users of all values anew.
func (l *lifter) link() {
	for _, parameter := range l.f.Params {
		*parameter.Referrers() = nil
	}
	for _, captured := range l.f.FreeVars {
		*captured.Referrers() = nil
	}
	for _, literal := range l.f.AnonFuncs {
		*literal.Referrers() = nil
	}
	for _, block := range l.f.Blocks {
		var live []ssa.Instruction
		for _, phi := range l.phis[block.Index] {
			if phi.live {
				live = append(live, phi)
			}
		}
		block.Instrs, l.phis[block.Index] = slices.Concat(live, block.Instrs), nil
		for _, instr := range block.Instrs {
			if v, ok := instr.(ssa.Value); ok {
				*v.Referrers() = nil
			}
		}
	}
	var operands []*ssa.Value
	for _, block := range l.f.Blocks {
		for _, instr := range block.Instrs {
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				if v := *operand; v != nil && v.Referrers() != nil {
					*v.Referrers() = append(*v.Referrers(), instr)
				}
			}
		}
	}
}

// dropIdleDefers removes the stack of deferred calls, and each run of it, if nothing refers to it.
func dropIdleDefers(f *ssa.Function) {
	at := slices.IndexFunc(f.Blocks[0].Instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && call.Call.Value.Name() == "ssa:deferstack" && len(*call.Referrers()) == 0
	})
	if at < 0 {
		return
	}
	f.Blocks[0].Instrs = slices.Delete(f.Blocks[0].Instrs, at, at+1)
	for _, block := range f.Blocks {
		block.Instrs = slices.DeleteFunc(block.Instrs, func(instr ssa.Instruction) bool {
			_, runs := instr.(*ssa.RunDefers)
			return runs
		})
	}
}
