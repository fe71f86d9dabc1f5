package ara

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/solver/bitvec"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// An effect is what the code of a block and the way out of it say about the values that it reads
// and computes. It leaves out the calls, whose summaries may change.
type effect block.Relation

// abstract finds the effects of a block.
func (a *Analysis) abstract(b *budget.Budget, at *cfg.Block, o alpha.Options) {
	computed, values := a.interfaceOf(at)
	if len(values) == 0 || at.End == cfg.Stop || !a.Ranges.Reaches(at.Finish()) {
		return
	}
	f := a.Straight(computed)
	p := transformers.Problem{Store: f.Store, Budget: b}
	if o.Method != alpha.Stalmarck {
		p.Solver = bitvec.New(f.Store)
	}
	for _, v := range values {
		p.Dims = append(p.Dims, f.Word(v, a.widths[v]))
	}
	for _, cond := range a.assumptions(at) {
		p.Formula = append(p.Formula, f.Holds(cond))
	}
	guards := []term.Term{term.True}
	if at.End == cfg.Branch {
		guards = []term.Term{f.Holds(at.Cond), f.Store.Not(f.Holds(at.Cond))}
	}
	for way, guard := range guards {
		if at.End == cfg.Return || a.Ranges.Takes(at, way) {
			edge := p.Within(b.Left() / int64(len(guards)-way))
			edge.Formula = append(slices.Clip(p.Formula), guard)
			result := alpha.Compute(edge, affine.Top(a.space(values)), o)
			a.effects[at.Index][way] = effect{Dims: block.Dims(values), Predicate: domains.Predicate{Facts: result.Upper.Constraints()}}
			a.best = a.best && result.Met
		}
	}
}

// interfaceOf returns the operations of a block that matter, and the tracked values that they
// read from elsewhere or leave for elsewhere, latest first.
func (l *layout) interfaceOf(at *cfg.Block) (computed, values []cfg.Value) {
	for _, v := range at.Instrs {
		in := l.F.At(v)
		if l.widths[v] == 0 || !computes(in) || l.isConstant(v) {
			continue
		}
		if computed = append(computed, v); l.escapes[v] {
			values = append(values, v)
		}
		for _, arg := range in.Args {
			if from := l.F.At(arg); from.Block != at || from.Op == cfg.OpPhi || from.Op == cfg.OpParam || from.Op == cfg.OpResult || l.escapes[arg] {
				values = append(values, arg)
			}
		}
	}
	values = slices.DeleteFunc(values, func(v cfg.Value) bool { return !l.tracks(v) })
	slices.SortFunc(values, func(a, b cfg.Value) int { return int(b - a) })
	return computed, slices.Compact(values)
}

// columns collects constraints over values, giving each value a dimension when it first occurs.
type columns struct {
	*layout
	space  domains.Space
	of     map[cfg.Value]int
	before int // the first so many dimensions are the ones to start from
	facts  []domains.Constraint
}

func (l *layout) newColumns(before []cfg.Value) *columns {
	c := &columns{layout: l, space: l.space(before), of: make(map[cfg.Value]int, len(before)), before: len(before)}
	for d, v := range before {
		c.of[v] = d
	}
	return c
}

func (c *columns) add(width int) int {
	c.space.Dims = append(c.space.Dims, domains.Dim{Width: width})
	return len(c.space.Dims) - 1
}

// term returns coef·v as a form and a constant.
func (c *columns) term(coef num.Int, v cfg.Value) (domains.Form, num.Int) {
	if c.isConstant(v) {
		return nil, coef.Mul(c.Ranges.Of(v).Lo)
	}
	d, ok := c.of[v]
	if !ok {
		d = c.add(c.widths[v])
		c.of[v] = d
	}
	return domains.Form{{Dim: d, Coef: coef}}, num.Int{}
}

// assume adds the equations of r.
func (c *columns) assume(r block.Relation) {
	absent := map[int]int{} // the dimensions of r that stand for no value
	for _, fact := range r.Facts {
		if fact.Op == domains.LE && !fact.IsFalse() {
			continue
		}
		var terms []domains.Term
		for _, t := range fact.Form {
			if d := r.Dims[t.Dim]; d.Value != cfg.None && !d.IsProduct() {
				form, k := c.term(t.Coef, d.Value)
				terms, fact.Const = append(terms, form...), fact.Const.Sub(k)
				continue
			}
			if _, ok := absent[t.Dim]; !ok {
				absent[t.Dim] = c.add(affine.MaxWidth)
			}
			terms = append(terms, domains.Term{Dim: absent[t.Dim], Coef: t.Coef})
		}
		fact.Form = domains.NewForm(terms...)
		c.facts = append(c.facts, fact)
	}
}

// relate returns the relation between the dimensions to start from and those of after, each of
// which takes one of the values.
func (c *columns) relate(values []cfg.Value, after domains.Space) *affine.Relation {
	forms, constants := make([]domains.Form, len(values)), make([]num.Int, len(values))
	for d, v := range values {
		forms[d], constants[d] = c.term(num.I(1), v)
	}
	first := len(c.space.Dims)
	for d, dim := range after.Dims {
		c.facts = append(c.facts, domains.Equal(domains.Var(c.add(dim.Width)).Sub(forms[d]), constants[d]))
	}
	ends := domains.Space{Dims: slices.Concat(c.space.Dims[:c.before], after.Dims)}
	return affine.Top(c.space).Assume(c.facts...).(*affine.Relation).Map(ends, func(d int) int {
		switch {
		case d < c.before:
			return d
		case d < first:
			return -1
		}
		return d - first + c.before
	})
}
