package golang

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A function lowers the blocks of one function.
type function struct {
	caller
	f      *ssa.Function
	graph  *cfg.Function
	syntax *syntax
	// lifted has the variables that are in memory only for closures to read.
	lifted map[ssa.Value]bool
	names  *names
	loops  *loops
	flow   *flow
	defers *defers
}

// lower gives the graph of f its body, or marks it as skipped.
func (p *lowerer) lower(f *ssa.Function) {
	defer func() {
		if fault := recover(); fault != nil {
			g := p.graphs[f]
			g.Skipped, g.Instrs, g.Blocks, g.Loops, g.Exit = fmt.Sprint("cannot be lowered: ", fault), nil, nil, nil, nil
		}
	}()
	if fault := p.program.members[f].fault; fault != nil {
		panic(fault)
	}
	p.newFunction(f).build()
}

func (p *lowerer) newFunction(f *ssa.Function) *function {
	l := &function{f: f, graph: p.graphs[f], syntax: p.syntaxOf(f), lifted: map[ssa.Value]bool{}}
	e := &emitter{lowerer: p, b: cfg.NewBuilder(l.graph), borrowed: p.program.members[f].hidden}
	l.graph.Instrs = slices.Grow(l.graph.Instrs, p.sizeOf(f))
	if e.borrowed {
		e.sites = p.sites[code.Declared(f)]
	} else if code.Outermost(f).TypeParams().Len() > 0 {
		e.sites = sites{}
		p.sites[f] = e.sites
	}
	l.caller = caller{finals: map[*ssa.FreeVar]operand{}, storage: &storage{
		frame: &frame{e, map[ssa.Value][]cfg.Value{}},
		puns:  p.survey.puns[code.Outermost(f)], order: code.FindOrder(f, p.codeIn(f)), reads: map[ssa.Instruction][]cfg.Value{},
	}}
	for _, v := range p.program.members[f].lifted {
		l.lifted[v] = true
	}
	l.names, l.flow, l.defers = newNames(l.frame, f, l.lifted), newFlow(l.frame, f), newDefers(l.caller, f)
	l.loops = newLoops(l.storage, f, l.flow, l.names)
	return l
}

// sizeOf guesses the number of instructions that f is lowered to. Those that only describe others make up for several leaves.
func (p *lowerer) sizeOf(f *ssa.Function) (size int) {
	if f == p.pkg.Func("init") {
		return 0 // most of it is never lowered
	}
	for _, block := range f.Blocks {
		size += len(block.Instrs)
	}
	return size + size/4
}

// codeIn returns the syntax that f is made from, in the order of the source.
func (p *lowerer) codeIn(f *ssa.Function) (nodes []ast.Node) {
	if f.Syntax() != nil {
		return []ast.Node{f.Syntax()}
	}
	for _, file := range p.source.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.VAR && f == p.pkg.Func("init") {
				nodes = append(nodes, decl)
			}
		}
	}
	slices.SortFunc(nodes, func(a, b ast.Node) int { return int(a.Pos() - b.Pos()) })
	return nodes
}

func (l *function) build() {
	l.enter()
	l.b.Jump(l.flow.blocks[0])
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
	if !l.borrowed {
		deadCode{l.emitter}.addChecks(l.f)
	}
	if l.b.Finish(); l.borrowed {
		l.graph.Sites = nil
	}
}

// enter takes the parameters and the captured variables apart.
func (l *function) enter() {
	next := 0
	take := func(t types.Type) []cfg.Value {
		values := make([]cfg.Value, len(l.layout.Leaves(t)))
		for i := range values {
			values[i], next = l.b.Param(next), next+1
		}
		return values
	}
	for _, parameter := range l.f.Params {
		l.values[parameter] = take(parameter.Type())
		l.assumeCallerKeeps(parameter)
		l.names.bindParameter(parameter)
	}
	for i, t := range l.program.captures(l.f) {
		l.capture(l.f.FreeVars[i], operand{t, take(t)})
	}
	if l.f == l.pkg.Func("init") {
		for _, object := range l.statics.escaped {
			l.b.Escape(l.b.Address(object))
		}
	}
}

// capture gives a variable that came by value a copy of its own, if its parts are addressed.
func (l *function) capture(v *ssa.FreeVar, o operand) {
	if l.program.finalValue(v) == nil {
		l.values[v] = o.leaves
		l.names.bindCaptured(v, o)
		return
	}
	l.finals[v] = o
	if !code.AllUsers(v, readsWhole) {
		l.values[v] = []cfg.Value{l.allocate(v.Name(), l.layout.Size(o.typ))}
		l.write(l.placeOf(v), o)
	}
	l.names.bindCaptured(v, o)
}

func readsWhole(user ssa.Instruction, _ ssa.Value) bool {
	switch user.(type) {
	case *ssa.UnOp, *ssa.MakeClosure:
		return true
	}
	return false
}

// assumeCallerKeeps bars counterexamples with impossible slices. Proofs do not need it.
func (l *function) assumeCallerKeeps(parameter *ssa.Parameter) {
	for i, leaf := range l.layout.Leaves(parameter.Type()) {
		if leaf.Part == shape.Capacity && l.graph.Visibility == cfg.Exported && capacityMatters(parameter, map[ssa.Value]bool{}) {
			l.b.Assume(l.b.Le(l.values[parameter][i-1], l.values[parameter][i]))
		}
	}
}

func (l *function) block(block *ssa.BasicBlock) {
	l.b.SetBlock(l.flow.blocks[block.Index])
	for _, instr := range l.loops.startBlock(block) {
		l.at = cmp.Or(instr.Pos(), l.at, l.f.Pos())
		if ref, ok := instr.(*ssa.DebugRef); ok {
			l.names.debugRef(ref)
			continue
		}
		if l.statics.idle[instr] {
			continue
		}
		l.names.setPos(instr.Pos())
		if v, ok := instr.(ssa.Value); ok && l.syntax.isUnevaluated(instr) {
			l.values[v] = l.havoc(v.Type(), "an operand that is not evaluated")
			continue
		}
		l.instruction(instr)
		if alloc, ok := instr.(*ssa.Alloc); ok && l.graph.Opaque && isResult(alloc) {
			l.b.Reveal(l.leaves(alloc)[0], cfg.None)
		}
	}
}

// isResult reports whether a function that recovers returns what a variable holds.
func isResult(variable *ssa.Alloc) bool {
	return !code.AllUsers(variable, func(user ssa.Instruction, _ ssa.Value) bool { return user.Block() != variable.Parent().Recover })
}

// leave ends a block.
func (l *function) leave(end ssa.Instruction) {
	block := end.Block()
	switch end := end.(type) {
	case *ssa.Jump:
		l.flow.jump(block, block.Succs[0])
	case *ssa.If:
		if !l.loops.leaveForRotated(block) {
			l.flow.branch(block, l.scalar(end.Cond))
		}
	case *ssa.Return:
		var results []cfg.Value
		for i, result := range end.Results {
			results = append(results, l.adapt(l.operand(result), l.f.Signature.Results().At(i).Type())...)
		}
		if l.graph.Contract != nil {
			l.b.SetPos(l.position(cmp.Or(end.Pos(), bodyIn(l.f.Syntax()).Rbrace)))
		}
		l.b.Return(results)
	case *ssa.Panic:
		l.release(l.operand(end.X))
		// Those without a position are made up, for what the language forbids.
		l.check(checkkind.Panic, end.Pos(), panicMessage, l.b.Bool(false), cfg.None)
	}
}
