package requires

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A Goal is what should hold at an instruction: a check's condition, that no run fails a
// check of another program, or Facts over a call's arguments.
type Goal struct {
	At    cfg.Value
	Facts []domains.Constraint
}

// A test is a condition, with the outcome that leads away from the failure.
type test struct {
	cond cfg.Value
	want bool
}

// A posed goal has its formula.
type posed struct {
	*block.Formula
	e *block.Encoder
	// failure is that a run fails the goal, and reached that it gets to where that is decided.
	failure []term.Term
	reached term.Term
	// wanted holds the terms that decide the goal, as opposed to the way there.
	wanted []term.Term
	tested []cfg.Value // their conditions
	// exact is set if the goal may well hold of one value only, as an assertion does.
	exact bool
	// entry holds the parameters that a condition may speak of.
	entry []entryValue
}

// An entryValue is a parameter, and the value through which the function reads it.
type entryValue struct {
	index    int
	value    cfg.Value
	capacity bool
}

func (g Goal) isCheck(e *block.Encoder) bool { return e.F.At(g.At).Op == cfg.OpCheck }

func (g Goal) isForeign(e *block.Encoder) bool { return e.F.At(g.At).ForeignCheck() != "" }

// isPath reports whether to get to the goal is to fail it, as it is for a panic.
func (g Goal) isPath(e *block.Encoder) bool {
	return g.isForeign(e) || g.isCheck(e) && e.F.At(e.F.At(g.At).Args[0]).Op == cfg.OpConst
}

// isAvoidable reports whether a goal can hold other than by keeping all runs away. The test of a
// panic or an assertion is the branch before it; those of a contract are the ones without a position.
func (g Goal) isAvoidable(e *block.Encoder) bool {
	in := e.F.At(g.At)
	if !g.isPath(e) || g.isForeign(e) {
		return true
	} else if in.Site.Kind == checkkind.Contract {
		return !lastChoice(in.Block).EndPos.IsValid()
	}
	return in.Site.Kind.Definition().Claim
}

// Query returns the query for the part of a function that g depends on.
func (g Goal) Query(e *block.Encoder) block.Query {
	q, args := block.Query{Points: []cfg.Point{e.F.Before(g.At)}, Path: g.isPath(e), Limit: tuning.RequireSlice}, e.F.At(g.At).Args
	if g.isCheck(e) {
		q.Values = args[:1]
	} else if !q.Path {
		q.Values, q.Limit = domains.Select(args, domains.Support(domains.Forms(g.Facts)...)), tuning.CallSlice
	}
	return q
}

func (g Goal) pose(e *block.Encoder, slice *block.Slice, admits func(cfg.Param) bool) *posed {
	p, in := &posed{Formula: slice.Encode(block.Linear), e: e, exact: !g.isCheck(e) || g.isPath(e)}, e.F.At(g.At)
	p.reached = p.Reach(e.F.Before(g.At))
	var tests []test
	switch {
	case g.isPath(e):
		p.failure, tests = []term.Term{p.reached}, testsBefore(e.F, in.Block, tuning.RequireFacts)
		if g.isCheck(e) {
			p.failure = p.Failure(g.At)
		}
		p.reached = p.Reach(lastChoice(in.Block).Finish())
	case !g.isCheck(e):
		p.wanted = []term.Term{p.All(g.Facts, block.Dims(in.Args))}
		p.failure = []term.Term{p.reached, p.Store.Not(p.wanted[0])}
	default:
		p.failure, tests = p.Failure(g.At), testsOf(e.F, test{in.Args[0], true}, tuning.RequireFacts)
	}
	for _, t := range tests {
		p.tested = append(p.tested, t.cond)
		if holds := p.Holds(t.cond); t.want {
			p.wanted = append(p.wanted, holds)
		} else {
			p.wanted = append(p.wanted, p.Store.Not(holds))
		}
	}
	p.findEntry(admits)
	return p
}

func (p *posed) findEntry(admits func(cfg.Param) bool) {
	f := p.e.F
	for _, v := range p.Members() {
		if in := f.At(v); in.Op == cfg.OpParam && admits(f.Params[in.Index]) {
			p.entry = append(p.entry, entryValue{int(in.Index), v, strings.HasPrefix(f.Params[in.Index].Name, "cap(")})
		}
	}
	// A function need not say that cap(s) is at least len(s), but a condition that forgets it may admit no call.
	for _, x := range p.entry {
		for _, y := range p.entry {
			if x.capacity && f.Params[y.index].Name == "len"+f.Params[x.index].Name[len("cap"):] {
				order := p.Store.Le(p.Number(y.value), p.Number(x.value))
				p.Background = append(p.Background, order)
			}
		}
	}
	// An outside pointer has room for one element, which the code states as the larger of the two.
	for _, v := range p.Values {
		for i, x := range p.entry {
			if in := f.At(v); in.Op == cfg.OpMax && in.Block.Index == 0 && in.Args[0] == x.value && f.Params[x.index].Ample {
				p.entry[i].value = v
			}
		}
	}
}

// lastChoice returns the last block before b that all ways to it pass, and that branches.
func lastChoice(b *cfg.Block) *cfg.Block {
	for b.Idom != nil {
		if b = b.Idom; b.End == cfg.Branch {
			break
		}
	}
	return b
}

// testsBefore returns the last tests on the ways to b. It looks through so many joins.
func testsBefore(f *cfg.Function, b *cfg.Block, joins int) (tests []test) {
	for len(b.Preds) == 1 && b.Preds[0].End == cfg.Jump {
		b = b.Preds[0]
	}
	for _, pred := range b.Forward() {
		tests = append(tests, testsOnEdge(f, pred, b, joins)...)
	}
	return tests
}

func testsOnEdge(f *cfg.Function, from, to *cfg.Block, joins int) []test {
	switch {
	case from.End == cfg.Branch:
		return testsOf(f, test{from.Cond, from.Succs[0] != to}, joins)
	case joins > 0:
		return testsBefore(f, from, joins-1)
	}
	return nil
}

// testsOf looks through the flags that "&&", "||" and inlined predicates leave.
func testsOf(f *cfg.Function, t test, joins int) (tests []test) {
	in := f.At(t.cond)
	if in.Op == cfg.OpNot {
		return testsOf(f, test{in.Args[0], !t.want}, joins)
	} else if in.Op != cfg.OpPhi || in.IsLoopPhi() || joins == 0 {
		return []test{t}
	}
	for i, v := range in.Args {
		if operand := f.At(v); operand.Op != cfg.OpConst {
			tests = append(tests, testsOf(f, test{v, t.want}, joins-1)...)
		} else if operand.Const.IsZero() == t.want {
			tests = append(tests, testsOnEdge(f, in.Block.Preds[i], in.Block, joins-1)...)
		}
	}
	return tests
}
