package explore

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
)

// Forgot reports whether states were dropped for want of memory.
func (r *Result) Forgot() bool { return r.forgot }

// Invariant returns the states at the head of a loop, as one case for each box.
// Together with the given ranges, the invariants of all loops are inductive and
// imply the checks that the result proves. That of a loop which was not explored
// in full says nothing. The result must not have forgotten any states.
func (r *Result) Invariant(loop *cfg.Loop) block.Relation {
	b := &r.blocks[loop.Head.Index]
	if !r.leads[b.Index] || r.unfinished[b.Index] {
		return block.Relation{}
	}
	var boxes [][]span
	for _, n := range r.nodes {
		if int(n.block) == b.Index && !n.isCase {
			boxes = append(boxes, slices.Clone(r.state(n)[:b.live]))
		}
	}
	var relation block.Relation
	if len(boxes) == 0 {
		relation.Facts = []domains.Constraint{domains.AtMost(nil, num.I(-1))}
		return relation
	}
	for dim, reg := range b.layout[:b.live] {
		relation.Dims = append(relation.Dims, block.Dim{Value: r.registers[reg].value})
		boxes = coalesce(boxes, dim)
	}
	for _, box := range boxes {
		bounds := r.bounds(b, box)
		if len(bounds) == 0 {
			return block.Relation{}
		}
		relation.Cases = append(relation.Cases, bounds)
	}
	return relation
}

// bounds returns what a box says beyond the given ranges.
func (r *Result) bounds(b *piece, box []span) []domains.Constraint {
	var bounds []domains.Constraint
	for dim, s := range box {
		reg := &r.registers[b.layout[dim]]
		x := reg.decode(s)
		if s.lo != reg.limit.lo {
			bounds = append(bounds, domains.AtLeast(domains.Var(dim), x.Lo))
		}
		if s.hi != reg.limit.hi {
			bounds = append(bounds, domains.AtMost(domains.Var(dim), x.Hi))
		}
	}
	return bounds
}

// coalesce unites the boxes that differ in one dimension alone, and adjoin there.
func coalesce(boxes [][]span, dim int) [][]span {
	order := func(s, t span) int { return cmp.Or(cmp.Compare(s.lo, t.lo), cmp.Compare(s.hi, t.hi)) }
	elsewhere := func(a, b []span) int {
		return cmp.Or(slices.CompareFunc(a[:dim], b[:dim], order), slices.CompareFunc(a[dim+1:], b[dim+1:], order))
	}
	slices.SortFunc(boxes, func(a, b []span) int { return cmp.Or(elsewhere(a, b), order(a[dim], b[dim])) })
	kept := boxes[:1]
	for _, box := range boxes[1:] {
		if last := kept[len(kept)-1]; elsewhere(last, box) == 0 && last[dim].adjoins(box[dim]) {
			last[dim] = last[dim].join(box[dim])
		} else {
			kept = append(kept, box)
		}
	}
	return kept
}
