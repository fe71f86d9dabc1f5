package cfg

import (
	"slices"

	"github.com/pincer/pincer/internal/checkkind"
)

// A Contract is what the source declares of a function. A front end sets it before it builds any
// body, and a [Weaver] turns it into checks and restrictions.
type Contract struct {
	// The tests of Requires take the function's parameters, and those of Ensures its results after them.
	Requires, Ensures []*Clause
	// Named is set if calls of an [Escaped] function name it, or use its address where the program shows that.
	Named bool
}

// A Clause is one declared condition.
type Clause struct {
	Text string
	Pos  Pos
	// Test returns if the condition holds of its arguments, and stops otherwise. It has no other effect.
	Test *Function
	// Proved is set on what a function without a body ensures, if the program that has the body has proved it.
	Proved bool
}

// A Trust is a clause that a function without a body ensures, and that nothing checks.
type Trust struct {
	Callee string
	Clause *Clause
}

// The Index of an [OpContract] is one of these moments.
const (
	beforeCall int32 = iota
	afterCall
	beforeReturn
)

// BeforeCall says that callee is about to be called, though not by [Builder.Call].
func (b *Builder) BeforeCall(callee *Function, args []Value) { b.mark(beforeCall, callee, args) }

// AfterCall says that such a call has returned.
func (b *Builder) AfterCall(callee *Function, args, results []Value) {
	b.mark(afterCall, callee, args, results)
}

func (b *Builder) mark(moment int32, f *Function, lists ...[]Value) {
	if f.Contract == nil || b.f.woven {
		return
	}
	b.emit(Instr{Op: OpContract, Index: moment, Callee: f, Pos: b.here(), Args: slices.Concat(lists...)})
}

func (b *Builder) here() *Pos {
	pos := b.pos
	return &pos
}

// Keep ends the runs in which a clause does not hold of args. No counterexample breaks it.
func (b *Builder) Keep(c *Clause, args []Value) { b.test(c, args, b.NewBlock()) }

// Demand checks that a clause holds of args.
func (b *Builder) Demand(site *Site, c *Clause, args []Value) {
	broken, join := b.NewBlock(), b.NewBlock()
	b.test(c, args, broken)
	b.Jump(join)
	b.SetBlock(broken)
	if b.Check(site, b.Bool(false), None); !site.Fatal {
		b.Jump(join)
	}
	b.SetBlock(join)
}

// test goes on where a clause holds, and jumps to broken where it does not.
func (b *Builder) test(c *Clause, args []Value, broken *Block) {
	converted := make([]Value, len(c.Test.Params))
	for i, p := range c.Test.Params {
		converted[i] = b.Convert(p.Type, args[i])
	}
	pos, inner := b.pos, &copier{Builder: b, from: c.Test, callee: true, stop: broken}
	if _, returns := inner.copyBody(converted); !returns {
		b.SetBlock(b.NewBlock())
	}
	b.pos = pos
}

// Contracted returns the functions with a contract that the program has or calls. It must not be woven yet.
func (p *Program) Contracted() (list []*Function) {
	seen := map[*Function]bool{nil: true}
	add := func(f *Function) {
		if !seen[f] && f.Contract != nil {
			seen[f], list = true, append(list, f)
		}
	}
	for _, f := range p.Functions {
		add(f)
		for i := range f.Instrs {
			if in := &f.Instrs[i]; in.Op == OpContract {
				add(in.Callee)
			}
		}
	}
	return list
}

// Probe returns a function with a site for each of some clauses of f. It fails if that clause and
// those before it hold, in any state of memory, so a proof shows that they contradict each other.
func Probe(f *Function, clauses []*Clause) *Function {
	probe := &Function{Name: f.Name, Params: slices.Concat(f.Params, f.Results), Visibility: Exported}
	b := NewBuilder(probe)
	for _, c := range clauses {
		b.Keep(c, b.params())
		b.Check(&Site{Kind: checkkind.Contract, Pos: c.Pos}, b.Bool(false), None)
	}
	b.Finish()
	for i := range probe.Instrs {
		if in := &probe.Instrs[i]; in.Op == OpAddress {
			in.Op, in.Object, in.Note = OpHavoc, nil, "a global"
		}
	}
	return probe
}
