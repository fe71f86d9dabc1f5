package block

import (
	"slices"
	"sort"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
)

// An Encoding is a way to write operations as terms.
type Encoding uint8

// The encodings. All are exact for wrap-around, conversions, and division,
// remainder, shifts and masks by constants.
const (
	// Linear uses linear integer arithmetic, and bounds the other operations.
	Linear Encoding = iota
	// Nonlinear is also exact for products, quotients and remainders of variables.
	Nonlinear
	// Bits uses bit-vectors, and is exact for every operation.
	Bits
)

// A theory writes values as terms.
type theory interface {
	// number returns the term of v, and holds that of a condition.
	number(v cfg.Value) term.Term
	holds(v cfg.Value) term.Term
	// equal returns that a phi has the value of one of its operands.
	equal(phi, operand cfg.Value) term.Term
	// lemma returns what is known of v, beyond its term, where it is computed.
	lemma(v cfg.Value) term.Term
	constraint(c domains.Constraint, dims []Dim) term.Term
}

// A Formula has the terms of a slice. Each holds only together with Background.
type Formula struct {
	*Slice
	Store *term.Store
	// Background holds the ranges of the variables. It grows as terms are asked for.
	Background []term.Term
	// Bounded says which operations the terms so far bound and do not define.
	Bounded struct{ Products, Bits bool }

	encoding Encoding
	theory   theory
	paths    map[[2]*cfg.Block]term.Term
	solver   Backend
	asserted int // how much of Background the solver has
}

// Encode returns the formula of s in a new store.
func (s *Slice) Encode(encoding Encoding) *Formula {
	f := &Formula{Slice: s, Store: term.NewStore(), encoding: encoding, paths: map[[2]*cfg.Block]term.Term{}}
	if encoding == Bits {
		f.theory = newBits(f)
	} else {
		f.theory = newIntegers(f, encoding == Nonlinear)
	}
	return f
}

// Number returns the term of v: an integer, or in Bits a bit-vector of its width.
func (f *Formula) Number(v cfg.Value) term.Term { return f.theory.number(v) }

// Holds returns that a condition is true.
func (f *Formula) Holds(cond cfg.Value) term.Term { return f.theory.holds(cond) }

// Leaf returns the term of v, unless that is a sum or a condition on other terms: then None.
// It is not for Bits.
func (f *Formula) Leaf(v cfg.Value) term.Term {
	if f.theory.(*integers).isBoolean(v) {
		if t := f.Holds(v); f.Store.Kind(t) == term.Var {
			return t
		}
	} else if t := f.Number(v); f.Store.Kind(t) != term.Sum && f.Store.Kind(t) != term.Const {
		return t
	}
	return term.None
}

// Constraint returns that c holds of dims.
func (f *Formula) Constraint(c domains.Constraint, dims []Dim) term.Term {
	return f.theory.constraint(c, dims)
}

// All returns that all of cs hold of dims.
func (f *Formula) All(cs []domains.Constraint, dims []Dim) term.Term {
	terms := make([]term.Term, len(cs))
	for i, c := range cs {
		terms[i] = f.Constraint(c, dims)
	}
	return f.Store.And(terms...)
}

// Relation returns that r holds.
func (f *Formula) Relation(r Relation) term.Term {
	if len(r.Cases) == 0 {
		return f.All(r.Facts, r.Dims)
	}
	cases := make([]term.Term, len(r.Cases))
	for i, c := range r.Cases {
		cases[i] = f.All(c, r.Dims)
	}
	return f.Store.And(f.All(r.Facts, r.Dims), f.Store.Or(cases...))
}

// Form returns the integer term of a linear form. It is not for Bits.
func (f *Formula) Form(form domains.Form, dims []Dim) term.Term {
	return f.theory.(*integers).form(form, dims, 0)
}

// Dim returns the term of a dimension. It is not for Bits.
func (f *Formula) Dim(d Dim) term.Term { return f.Residue(d, 0) }

// Residue is like Dim, but unless width is 0 the term is only congruent to the dimension modulo 2^width.
func (f *Formula) Residue(d Dim, width int) term.Term { return f.theory.(*integers).dim(d, width) }

// Hypothesis returns a variable that is true wherever the head of an open loop
// is passed. To suppose an invariant, assume that the variable implies it.
func (f *Formula) Hypothesis(loop *cfg.Loop) term.Term {
	return f.Store.Var("head"+strconv.Itoa(loop.Head.Index), term.Bool)
}

// Reach returns that a run gets to p, which should be one of the query's points.
func (f *Formula) Reach(p cfg.Point) term.Term {
	e := f.encoder
	if !e.Ranges.Reaches(p) {
		return term.False
	}
	terms := []term.Term{f.path(nil, p.Block.Idom), f.arrive(p.Block), f.body(p)}
	// The ranges stand in for the conditions that are too far away.
	for _, v := range f.Members() {
		if f.Has(v) && e.F.At(v).Op.IsPure() || !e.F.Available(v, p) {
			continue
		}
		wide, narrow := e.Ranges.Of(v), e.Ranges.At(v, p)
		if wide.Lo.Less(narrow.Lo) {
			terms = append(terms, f.Constraint(domains.AtLeast(domains.Var(0), narrow.Lo), []Dim{{Value: v}}))
		}
		if narrow.Hi.Less(wide.Hi) {
			terms = append(terms, f.Constraint(domains.AtMost(domains.Var(0), narrow.Hi), []Dim{{Value: v}}))
		}
	}
	return f.Store.And(terms...)
}

// Failure returns that a run gets to a check and fails it.
func (f *Formula) Failure(check cfg.Value) []term.Term {
	fn := f.encoder.F
	return []term.Term{f.Reach(fn.Before(check)), f.Store.Not(f.Holds(fn.At(check).Args[0]))}
}

// path returns that a run goes from the end of from, or from the start if that
// is nil, to the end of to, which from dominates.
func (f *Formula) path(from, to *cfg.Block) term.Term {
	if to == from {
		return term.True
	}
	// Steps on which the slice keeps nothing are skipped.
	n := sort.SearchInts(f.marked, to.Index+1)
	if n == 0 || from != nil && from.Index > f.marked[n-1] {
		return term.True
	}
	to = f.encoder.flow.firstAfter(to, f.marked[n-1])
	key := [2]*cfg.Block{from, to}
	t, ok := f.paths[key]
	if !ok {
		t = f.Store.And(f.path(from, to.Idom), f.arrive(to), f.body(to.Finish()))
		f.paths[key] = t
	}
	return t
}

// arrive returns that a run goes from the end of the dominator of b to the start of b.
func (f *Formula) arrive(b *cfg.Block) term.Term {
	e := f.encoder
	switch {
	case b.Idom == nil:
		return f.relevant(e.entryRelation())
	case b.IsHead():
		return f.invariant(b.Loop)
	}
	ways := make([]term.Term, len(b.Preds))
	for i := range ways {
		ways[i] = f.way(b, i)
	}
	return f.Store.Or(ways...)
}

// way is like arrive, by way of predecessor number i.
func (f *Formula) way(b *cfg.Block, i int) term.Term {
	if pred := b.Preds[i]; f.encoder.Ranges.Takes(pred, pred.SuccIndex(b)) {
		return f.Store.And(f.path(b.Idom, pred), f.branch(pred, b), f.phis(b, i))
	}
	return term.False
}

func (f *Formula) branch(from, to *cfg.Block) term.Term {
	if p := f.parts[from]; p == nil || !p.branch || from.End != cfg.Branch {
		return term.True
	}
	if from.Succs[0] == to {
		return f.Holds(from.Cond)
	}
	return f.Store.Not(f.Holds(from.Cond))
}

// phis returns that the phis of b have the operands of predecessor number pred.
func (f *Formula) phis(b *cfg.Block, pred int) term.Term {
	var terms []term.Term
	if p := f.parts[b]; p != nil {
		for _, v := range p.instrs {
			if in := f.encoder.F.At(v); in.Op == cfg.OpPhi {
				terms = append(terms, f.theory.equal(v, in.Args[pred]))
			}
		}
	}
	return f.Store.And(terms...)
}

func (f *Formula) invariant(loop *cfg.Loop) term.Term {
	if f.query.FirstPass {
		return f.phis(loop.Head, 0)
	}
	var terms []term.Term
	if slices.Contains(f.query.Open, loop) {
		terms = append(terms, f.Hypothesis(loop))
	}
	for _, r := range f.encoder.Invariants[loop.Index] {
		terms = append(terms, f.relevant(r))
	}
	return f.Store.And(terms...)
}

// body returns what holds after the instructions of a block up to p.
func (f *Formula) body(p cfg.Point) term.Term {
	part := f.parts[p.Block]
	if part == nil {
		return term.True
	}
	var terms []term.Term
	for _, v := range part.instrs {
		switch in := f.encoder.F.At(v); {
		case v >= p.Next:
		case in.Restricts():
			terms = append(terms, f.Holds(in.Args[0]))
		case in.Op == cfg.OpCall:
			r := f.encoder.CallRelation(v)
			terms = append(terms, f.relevant(r), f.BaseCases(r.Dims))
		case in.Op.IsPure():
			terms = append(terms, f.theory.lemma(v))
		}
	}
	return f.Store.And(terms...)
}

// mentions reports whether v is in the slice, or a constant.
func (f *Formula) mentions(v cfg.Value) bool {
	return v != cfg.None && (f.roles[v] != 0 || f.encoder.Ranges.Of(v).IsPoint())
}

// relevant returns the part of r that speaks only of values in the slice.
func (f *Formula) relevant(r Relation) term.Term {
	if r.IsTrue() {
		return term.True
	}
	filter := func(cs []domains.Constraint) []domains.Constraint {
		var kept []domains.Constraint
	next:
		for _, c := range cs {
			for _, t := range c.Form {
				if !r.Dims[t.Dim].every(f.mentions) {
					continue next
				}
			}
			kept = append(kept, c)
		}
		return kept
	}
	return f.Relation(Relation{Dims: r.Dims, Predicate: r.Map(filter)})
}
