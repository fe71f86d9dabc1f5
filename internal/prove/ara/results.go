package ara

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// Grow implements [contracts.Draft].
func (a *Analysis) Grow(b *budget.Budget, e *block.Encoder) (contracts.Draft, bool) {
	next := a.Solve(b, e)
	return next, slices.CompareFunc(a.exit, next.exit, domains.Constraint.Cmp) != 0
}

// Widen implements [contracts.Draft]. Chains of relations are finite.
func (a *Analysis) Widen(next contracts.Draft) contracts.Draft { return next }

// Summary implements [contracts.Draft].
func (a *Analysis) Summary() block.Summary {
	return block.Summary{Predicate: domains.Predicate{Facts: a.exit}, Best: a.Best()}
}

func (a *Analysis) summarize() []domains.Constraint {
	exit := a.F.Exit
	if exit == nil {
		return []domains.Constraint{domains.False()}
	}
	// The results come first, so that the equations are solved for them.
	values, space := slices.Clone(exit.Results), domains.Space{}
	var limits []interval.Interval
	for i, p := range slices.Concat(a.F.Results, a.F.Params) {
		if i >= len(exit.Results) {
			values = append(values, a.F.Param(i-len(exit.Results)))
		}
		space.Dims, limits = append(space.Dims, domains.Dim{Width: int(p.Type.Width)}), append(limits, ranges.OfType(p.Type))
	}
	cs := sharpen(a.atEnd(exit, values, space).Constraints(), limits)
	for i, c := range cs {
		cs[i] = c.Rename(func(d int) int { return (d + len(a.F.Params)) % len(values) }).Normalize()
	}
	return cs
}

// sharpen turns each congruence into an equality if the ranges leave room for just one multiple
// of its modulus.
func sharpen(cs []domains.Constraint, limits []interval.Interval) []domains.Constraint {
	for i, c := range cs {
		sum := c.Form.Range(func(d int) interval.Interval { return limits[d] })
		if c.Op != domains.Mod || sum.IsEmpty() {
			continue
		}
		if least := sum.Lo.Add(c.Const.Sub(sum.Lo).Mod(c.Modulus)); sum.Hi.Less(least.Add(c.Modulus)) {
			cs[i] = domains.Equal(c.Form, least).Normalize()
		}
	}
	return cs
}

// Invariant returns what holds of the values that a loop changes.
func (a *Analysis) Invariant(loop *cfg.Loop) block.Relation {
	if a.states == nil {
		return block.Relation{}
	}
	state, live := a.states[loop.Head.Index], a.live[loop.Head.Index]
	if state == nil {
		return block.Relation{Predicate: domains.Never()}
	}
	limits := make([]interval.Interval, len(live))
	for d, v := range live {
		limits[d] = a.Ranges.At(v, a.F.AfterPhis(loop.Head))
	}
	cs := slices.DeleteFunc(state.Constraints(), func(c domains.Constraint) bool {
		return !slices.ContainsFunc(c.Form, func(t domains.Term) bool { return loop.Defines(live[t.Dim]) })
	})
	return block.Relation{Dims: block.Dims(live), Predicate: domains.Predicate{Facts: sharpen(cs, limits)}}
}

// AtLoop states the relations between the source's variables where an iteration starts.
func (a *Analysis) AtLoop(b *cfg.Block) facts.Description {
	values, space := variables(a.atLoop[b.Index])
	return a.describe(a.atLoop[b.Index], a.F.AfterPhis(b), a.after(b, a.newColumns(a.live[b.Index]).relate(values, space), space))
}

// AtBranch states the relations between the source's variables where a block branches.
func (a *Analysis) AtBranch(b *cfg.Block) facts.Description {
	return a.describe(a.atBranch[b.Index], b.Finish(), a.BranchValue(b))
}

// BranchValue returns the value that AtBranch describes.
func (a *Analysis) BranchValue(b *cfg.Block) domains.Value {
	values, space := variables(a.atBranch[b.Index])
	return a.atEnd(b, values, space)
}

// variables returns a dimension for each binding, and the value that it takes. A variable is its
// value wrapped into its type, so the two agree at the variable's width.
func variables(bindings []cfg.Binding) ([]cfg.Value, domains.Space) {
	values, space := make([]cfg.Value, len(bindings)), domains.Integers(len(bindings))
	for i, b := range bindings {
		values[i], space.Dims[i].Width = b.Value, int(b.Variable.Type.Width)
	}
	return values, space
}

func (a *Analysis) describe(bindings []cfg.Binding, at cfg.Point, relation domains.Value) facts.Description {
	if !a.Ranges.Reaches(at) || relation.IsBottom() {
		return facts.Description{Unreachable: true}
	}
	var d facts.Description
	limits := make([]interval.Interval, len(bindings))
	for i, b := range bindings {
		limits[i] = ranges.OfType(b.Variable.Type)
		d.Names = append(d.Names, facts.Name{Text: b.Variable.Name, Values: limits[i]})
		if r := a.Ranges.At(b.Value, at); limits[i].Includes(r) {
			limits[i] = r
		}
	}
	d.Facts = sharpen(relation.Constraints(), limits)
	return d
}
