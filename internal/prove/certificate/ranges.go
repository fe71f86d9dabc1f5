package certificate

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// ranges justifies all that the interval pass claims: the range of each value,
// each narrowing by a condition, and each point and edge that no run passes.
func (p *Part) ranges() {
	f, r := p.e.F, p.e.Ranges
	narrowed := map[cfg.Point][]bound{}
	for i := range f.Instrs {
		v := cfg.Value(i)
		for from, narrow := range r.Narrowings(v) {
			narrowed[from] = append(narrowed[from], bound{v, narrow})
		}
	}
	for _, b := range f.Blocks {
		for i := range b.Forward() {
			p.edge(b, i, narrowed[b.Start()])
		}
		if b.IsHead() {
			p.edge(b, 1, nil)
		}
		for v := b.First; v < b.Limit && r.Reaches(f.Before(v)); v++ {
			p.instruction(v, narrowed[cfg.Point{Block: b, Next: v + 1}])
		}
	}
}

// edge justifies what holds at the start of b, for a run that comes from predecessor number i.
func (p *Part) edge(b *cfg.Block, i int, narrowed []bound) {
	f, r, pred := p.e.F, p.e.Ranges, b.Preds[i]
	if !r.Reaches(pred.Finish()) {
		return
	}
	st := p.newStep(pred.Finish())
	if pred.End == cfg.Branch {
		st.assume(pred.Cond, pred.Succs[0] == b)
	}
	place := fmt.Sprintf("from b%d to b%d", pred.Index, b.Index)
	dead := !r.Takes(pred, pred.SuccIndex(b)) || !r.Reaches(b.Start())
	switch {
	case b.IsHead():
		p.loopRanges(b.Loop, i, dead)
		return
	case dead:
		p.cutOff[pred] = p.step(st, "no run goes "+place)
		return
	case len(narrowed) > 0:
		p.step(st.claiming(narrowed...), place+": "+boundsText(narrowed))
	}
	for _, phi := range f.Phis(b) {
		if operand := f.At(phi).Args[i]; !r.Of(phi).Includes(ranges.OfType(f.At(operand).Type)) {
			use := st.claiming(bound{operand, r.Of(phi)})
			if r.Of(phi).Includes(r.At(operand, st.at)) {
				use = p.newStep(st.at).claiming(use.goals...)
			}
			p.step(use, place+": "+boundsText([]bound{{phi, r.Of(phi)}}))
		}
	}
}

// loopRanges justifies the ranges of a loop's phis on one edge into its head.
// Those that rest on an invariant are treated as one.
func (p *Part) loopRanges(loop *cfg.Loop, pred int, dead bool) {
	f, r, at := p.e.F, p.e.Ranges, loop.Head.Preds[pred].Finish()
	if dead {
		p.invariant(loop, pred, block.Relation{Predicate: domains.Never()})
		return
	}
	for _, phi := range f.Phis(loop.Head) {
		operand, claimed := f.At(phi).Args[pred], r.Of(phi)
		switch {
		case claimed.Includes(ranges.OfType(f.At(operand).Type)):
		case claimed.Includes(r.At(operand, at)):
			text := fmt.Sprintf("from b%d to %s: %s", at.Block.Index, loopText(loop), boundsText([]bound{{phi, claimed}}))
			p.step(p.newStep(at).claiming(bound{operand, claimed}), text)
		default:
			p.invariant(loop, pred, block.Relation{Dims: []block.Dim{{Value: phi}}, Predicate: domains.Predicate{Facts: domains.Within(0, claimed)}})
		}
	}
}

// instruction justifies what holds just after v, which a run may reach.
func (p *Part) instruction(v cfg.Value, narrowed []bound) {
	f, r := p.e.F, p.e.Ranges
	in, st := f.At(v), p.newStep(f.Before(v))
	known := interval.Empty() // what v is known to lie in without a step
	switch {
	case in.Op == cfg.OpPhi, in.Op == cfg.OpParam:
		known = r.Of(v)
	case in.Restricts():
		st.assume(in.Args[0], true)
	case in.Op == cfg.OpCall:
		if _, returns := p.e.Callees.Ranges(in.Callee); !returns {
			return
		}
	case in.Op == cfg.OpConst:
		known = interval.Point(in.Const)
	case in.Op == cfg.OpResult:
		if results, _ := p.e.Callees.Ranges(f.At(in.Args[0]).Callee); results != nil {
			known = results[in.Index]
		}
	case in.Op == cfg.OpSelect:
		st.trace(in.Args[0], true)
		st.trace(in.Args[0], false)
	}
	st.result = v
	if !r.Reaches(cfg.Point{Block: in.Block, Next: v + 1}) {
		p.cutOff[in.Block] = p.step(st, fmt.Sprintf("in b%d no run gets past number %d, %s", in.Block.Index, v, f.Describe(v)))
		return
	}
	if in.Type.Width > 0 && !r.Of(v).Includes(ranges.OfType(in.Type)) && (known.IsEmpty() || !r.Of(v).Includes(known)) {
		narrowed = append(slices.Clip(narrowed), bound{v, r.Of(v)})
	}
	if len(narrowed) > 0 {
		p.step(st.claiming(narrowed...), fmt.Sprintf("in b%d after %s: %s", in.Block.Index, f.Describe(v), boundsText(narrowed)))
	}
}

// checkByRanges adds that the ranges imply the condition of the check v.
func (p *Part) checkByRanges(v cfg.Value, text string) {
	f := p.e.F
	cond := f.At(v).Args[0]
	st := p.newStep(f.Before(v))
	if in := f.At(cond); in.Op.IsPure() && in.Op != cfg.OpSelect && p.e.Ranges.Of(cond).IsPoint() {
		// The step that gave the condition its value says more than the value does.
		st = p.newStep(f.Before(cond))
		st.result = cond
	}
	p.step(st.claiming(bound{cond, interval.Of(1, 1)}), text)
}
