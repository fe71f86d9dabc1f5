package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/tuning"
)

// A plan says what the search is to be told of each part of a function.
type plan struct {
	// site is the first of those that stand for its values, and then for its edges.
	site uint32
	// targets has, by value, one more than the number of the target that a check is.
	targets []int32
	// quiet is set, by value, on the conditions that are told with a check or a guard, or not at all.
	quiet    []bool
	branches []branch // by block
	// counts is set, by loop, if it does nothing but compute with integers.
	counts []bool
}

// A branch is a guard, or fails a target unless its condition is as it should be, or neither. Numbers start at 1.
type branch struct {
	guard, target int
	should        bool
}

func (m *Machine) planOf(f *cfg.Function) *plan {
	p := m.plans[f]
	if p != nil {
		return p
	}
	p = &plan{site: m.sites, targets: make([]int32, len(f.Instrs)), quiet: make([]bool, len(f.Instrs)), branches: make([]branch, len(f.Blocks))}
	m.plans[f], m.sites = p, m.sites+uint32(len(f.Instrs)+2*len(f.Blocks))
	for v := range f.Instrs {
		in := &f.Instrs[v]
		if in.Op == cfg.OpCheck || in.Op == cfg.OpAssume {
			p.silence(f, in.Args[0])
		}
		if target := m.target(in); target >= 0 {
			if p.targets[v] = int32(target + 1); f.At(in.Args[0]).Op == cfg.OpConst {
				p.markEdges(f, in.Block, target+1, tuning.GuardsAbove)
			}
		}
	}
	for v, target := range p.targets {
		if target > 0 {
			m.markGuards(p, f, f.Instrs[v].Block)
		}
	}
	for _, b := range f.Blocks {
		// A comparison that a check shares with a plain branch has to be told.
		if note := p.branches[b.Index]; b.End == cfg.Branch && note == (branch{}) {
			each(f, b.Cond, true, func(v cfg.Value, _ bool) { p.quiet[v] = false })
		}
	}
	for _, loop := range f.Loops {
		p.counts = append(p.counts, onlyCounts(f, loop))
	}
	return p
}

// each visits the parts of a condition, with the outcome that each should have for the whole to be as it should.
func each(f *cfg.Function, cond cfg.Value, should bool, visit func(part cfg.Value, should bool)) {
	var walk func(v cfg.Value, should bool, depth int)
	walk = func(v cfg.Value, should bool, depth int) {
		switch in := f.At(v); {
		case depth == 0:
		case in.Op == cfg.OpNot:
			walk(in.Args[0], !should, depth-1)
		case in.Type.IsBool() && (in.Op == cfg.OpAnd || in.Op == cfg.OpOr):
			walk(in.Args[0], should, depth-1)
			walk(in.Args[1], should, depth-1)
		case in.Op.IsComparison() || in.Op == cfg.OpFits || in.Op == cfg.OpInside:
			visit(v, should)
		}
	}
	const maxDepth = 5
	walk(cond, should, maxDepth)
}

func (p *plan) silence(f *cfg.Function, cond cfg.Value) {
	each(f, cond, true, func(v cfg.Value, _ bool) { p.quiet[v] = true })
}

// markEdges notes the branches that lead straight to a block where a target fails.
func (p *plan) markEdges(f *cfg.Function, to *cfg.Block, target, jumps int) {
	for _, from := range to.Forward() {
		if from.End == cfg.Branch {
			p.branches[from.Index] = branch{target: target, should: from.Succs[1] == to}
			p.silence(f, from.Cond)
		} else if jumps > 0 {
			p.markEdges(f, from, target, jumps-1)
		}
	}
}

// markGuards numbers the last few branches on one comparison that a run must take to get to a block.
func (m *Machine) markGuards(p *plan, f *cfg.Function, to *cfg.Block) {
	for left := tuning.GuardsAbove; left > 0 && to.Idom != nil; to = to.Idom {
		from := to.Idom
		if len(to.Preds) > 1 || from.End != cfg.Branch {
			continue
		}
		parts, compares := 0, false
		each(f, from.Cond, true, func(v cfg.Value, _ bool) { parts, compares = parts+1, f.At(v).Op.IsComparison() })
		if left--; p.branches[from.Index] == (branch{}) && parts == 1 && compares {
			m.guards++
			p.branches[from.Index].guard = m.guards
			p.silence(f, from.Cond)
		}
	}
}
