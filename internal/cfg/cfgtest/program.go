// Package cfgtest makes random programs over types so small that tests can run
// them on every input.
package cfgtest

import (
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/solver/num"
)

// A Routine is a function as a list of nodes over variables, with any jumps
// between them. Its first two variables are the parameters, and it returns the last.
type Routine struct {
	Function *cfg.Function
	Types    []cfg.Type
	Nodes    []Node
}

// A Node runs its statements, and goes to Then if the test holds and else to
// Else. A target past the last node returns.
type Node struct {
	Statements []Statement
	Test       Statement
	Then, Else int
}

// A Statement computes Op of X and Y. It checks the result if there is a site,
// and else assigns it to the variable Target.
type Statement struct {
	Op     cfg.Op
	Target int
	X, Y   Operand
	Site   *cfg.Site
	Callee *Routine
}

// An Operand is a variable, or the constant if Variable is negative.
type Operand struct {
	Variable int
	Const    int64
}

const variables = 5

// Table returns the entries that OpLookup reads.
func Table() []int64 { return []int64{1, 1, 0, 3, 2, 2, 2, 0} }

// Program returns a program of a few routines that call themselves and earlier ones, and the
// routines themselves. Only the last is exported.
func Program(seed uint64) (*cfg.Program, []*Routine) { return generate(seed, false) }

// Entangled is like Program, but its first routine also calls the second.
func Entangled(seed uint64) (*cfg.Program, []*Routine) { return generate(seed, true) }

func generate(seed uint64, entangled bool) (*cfg.Program, []*Routine) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), linear: seed%2 == 0}
	program := &cfg.Program{}
	for range 1 + g.IntN(3) {
		r := g.routine()
		g.routines, program.Functions = append(g.routines, r), append(program.Functions, r.Function)
	}
	if entangled && len(g.routines) > 1 {
		node := &g.routines[0].Nodes[g.IntN(len(g.routines[0].Nodes))]
		node.Statements = append(node.Statements, Statement{Op: cfg.OpCall, Callee: g.routines[1], X: g.operand(), Y: g.operand()})
	}
	for _, r := range g.routines {
		r.build()
	}
	program.Entry = program.Functions[len(program.Functions)-1]
	program.Entry.Visibility = cfg.Exported
	return program, g.routines
}

// Arguments yields every pair of arguments of a routine's function.
func Arguments(f *cfg.Function) iter.Seq[[]cfg.Datum] {
	return func(yield func([]cfg.Datum) bool) {
		s, t := f.Params[0].Type, f.Params[1].Type
		for i := range int64(1) << (s.Width + t.Width) {
			if !yield([]cfg.Datum{cfg.Known(s.Wrap(num.I(i))), cfg.Known(t.Wrap(num.I(i >> s.Width)))}) {
				return
			}
		}
	}
}

type generator struct {
	*rand.Rand
	linear   bool
	routines []*Routine
	lines    int32
}

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) routine() *Routine {
	r := &Routine{Function: &cfg.Function{Name: fmt.Sprint("f", len(g.routines)), Visibility: cfg.Internal}}
	for i := range variables {
		t := cfg.Type{Width: pick[int32](g, 3, 4, 4), Signed: g.IntN(2) == 0}
		if i < 2 {
			r.Function.Params = append(r.Function.Params, cfg.Param{Name: fmt.Sprint("x", i), Type: t, Free: true})
		} else {
			t.Width += pick[int32](g, 0, 2, 4, 4)
		}
		r.Types = append(r.Types, t)
	}
	r.Function.Results = []cfg.Param{{Name: "result", Type: r.Types[variables-1]}}
	count := 2 + g.IntN(6)
	for i := range count {
		node := Node{Test: g.comparison(), Then: i + 1, Else: pick(g, i+1, i+2, i+2, g.IntN(i+1), g.IntN(count))}
		for range g.IntN(4) {
			node.Statements = append(node.Statements, g.statement(r))
		}
		r.Nodes = append(r.Nodes, node)
	}
	return r
}

func (g *generator) operand() Operand {
	return Operand{pick(g, -1, g.IntN(variables)), pick[int64](g, 0, 1, 1, 2, 3, 4, 6, 7, 12, 20, -1, -3)}
}

func (g *generator) comparison() Statement {
	return Statement{Op: pick(g, cfg.OpEq, cfg.OpLt, cfg.OpLt, cfg.OpLe), X: Operand{Variable: g.IntN(variables)}, Y: g.operand()}
}

func (g *generator) statement(r *Routine) Statement {
	s := Statement{Target: g.IntN(variables), X: Operand{Variable: g.IntN(variables)}, Y: g.operand()}
	switch roll := g.IntN(20); {
	case roll < 5:
		s = g.comparison()
		s.Op = pick(g, s.Op, cfg.OpLe, cfg.OpFits)
		g.lines++
		s.Site = &cfg.Site{Kind: checkkind.Assert, Pos: cfg.Pos{Line: g.lines}, Fatal: g.IntN(4) == 0}
	case roll < 7 && len(g.routines) > 0:
		s.Op, s.Callee = cfg.OpCall, pick(g, pick(g, g.routines...), pick(g, g.routines...), r)
	case roll < 12:
		s.Op, s.X.Variable, s.Y.Variable = cfg.OpAdd, s.Target, -1
	case g.linear:
		s.Op = pick(g, cfg.OpAdd, cfg.OpSub, cfg.OpConvert, cfg.OpMin, cfg.OpMax, cfg.OpSelect)
	default:
		s.Op = cfg.OpAdd + cfg.Op(g.IntN(int(cfg.OpLookup-cfg.OpAdd)+1))
	}
	return s
}
