package certificate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A bound says that a value lies in a range.
type bound struct {
	v cfg.Value
	interval.Interval
}

func boundsText(bounds []bound) string {
	parts := make([]string, len(bounds))
	for i, b := range bounds {
		parts[i] = fmt.Sprintf("v%d in %s", b.v, b.Interval)
	}
	return strings.Join(parts, ", ")
}

// A step is one inference of the interval pass: the ranges at a point, a
// condition and a few definitions imply the goals, or without goals a contradiction.
type step struct {
	f      *cfg.Function
	ranges *ranges.Ranges
	at     cfg.Point

	assumed []bound
	// traced holds the values that the conditions narrow. Their definitions count.
	traced []cfg.Value
	// result, if set, is computed by the step, and so has no range yet.
	result cfg.Value
	goals  []bound
}

func (p *Part) newStep(at cfg.Point) step { return step{f: p.e.F, ranges: p.e.Ranges, at: at} }

func (st step) claiming(goals ...bound) step {
	st.goals = goals
	return st
}

func (st *step) assume(cond cfg.Value, holds bool) {
	outcome := interval.Of(0, 0)
	if holds {
		outcome = interval.Of(1, 1)
	}
	st.assumed = append(st.assumed, bound{cond, outcome})
	st.trace(cond, holds)
}

// trace follows a condition as the interval pass does. That only picks the
// definitions to show: nothing that it computes is believed.
func (st *step) trace(cond cfg.Value, holds bool) {
	ranges.Assume(st.f, tracer{st, map[cfg.Value]interval.Interval{}}, cond, holds)
}

type tracer struct {
	*step
	narrowed map[cfg.Value]interval.Interval
}

func (t tracer) Get(v cfg.Value) interval.Interval {
	if r, ok := t.narrowed[v]; ok {
		return r
	}
	return t.ranges.At(v, t.at)
}

func (t tracer) Narrow(v cfg.Value, r interval.Interval) {
	t.narrowed[v], t.traced = r, append(t.traced, v)
}

// An excerpt is a step as a function of its own. Its encoder assumes no range,
// and steps that differ only in their names have the same excerpt.
type excerpt struct {
	f            *cfg.Function
	origin       []cfg.Value // by value
	given, goals []bound
}

// excerpt returns the step with the definitions of its result and of the traced values that keep allows.
func (st step) excerpt(keep func(*cfg.Instr) bool) excerpt {
	b := &cfg.Block{First: 1}
	x := excerpt{f: &cfg.Function{Instrs: make([]cfg.Instr, 1), Blocks: []*cfg.Block{b}}, origin: []cfg.Value{cfg.None}}
	var visit func(cfg.Value) cfg.Value
	visit = func(v cfg.Value) cfg.Value {
		if i := slices.Index(x.origin, v); i > 0 {
			return cfg.Value(i)
		}
		in, r := *st.f.At(v), st.ranges.At(v, st.at)
		if v == st.result {
			r = ranges.OfType(in.Type)
		}
		if in.Op.IsPure() && (v == st.result || slices.Contains(st.traced, v) && keep(&in)) {
			in.Args = slices.Clone(in.Args)
			for i, a := range in.Args {
				in.Args[i] = visit(a)
			}
		} else {
			in = leaf(in.Type, r)
		}
		local := cfg.Value(len(x.origin))
		in.Block, b.Instrs, b.Limit = b, append(b.Instrs, local), local+1
		x.f.Instrs, x.origin = append(x.f.Instrs, in), append(x.origin, v)
		if in.Op != cfg.OpConst && !r.Includes(ranges.OfType(in.Type)) {
			x.given = append(x.given, bound{local, r})
		}
		return local
	}
	if st.f.At(st.result).Op.IsPure() {
		visit(st.result)
	}
	for _, a := range st.assumed {
		local := visit(a.v)
		x.given = append(x.given, bound{local, a.Interval})
	}
	for _, v := range st.traced {
		visit(v)
	}
	for _, g := range st.goals {
		x.goals = append(x.goals, bound{visit(g.v), g.Interval})
	}
	return x
}

// leaf returns an instruction that yields any number in r, in a type no wider than that needs.
func leaf(t cfg.Type, r interval.Interval) cfg.Instr {
	if r.IsPoint() {
		return cfg.Instr{Op: cfg.OpConst, Type: t, Const: r.Lo}
	}
	narrow := cfg.Unsigned(max(2, r.Hi.BitLen()))
	if r.Lo.Sign() < 0 {
		narrow = cfg.Signed(1 + max(1, num.Max(r.Hi, r.Lo.Not()).BitLen()))
	}
	if t.Includes(narrow) {
		t = narrow
	}
	return cfg.Instr{Op: cfg.OpHavoc, Type: t}
}

func (x excerpt) key() string {
	key := fmt.Sprint(x.f, boundsText(x.given), "|", boundsText(x.goals))
	for i := range x.f.Instrs {
		if table := x.f.Instrs[i].Table; table != nil {
			key += fmt.Sprintf("%p", table)
		}
	}
	return key
}

func (x excerpt) attempt(encoding block.Encoding) attempt {
	end := x.f.Blocks[0].Finish()
	f := block.NewEncoder(x.f, ranges.Trivial(x.f)).Slice(block.Query{Points: []cfg.Point{end}, Limit: block.Everything}).Encode(encoding)
	all := func(bounds []bound) term.Term {
		var dims []block.Dim
		var constraints []domains.Constraint
		for i, b := range bounds {
			dims, constraints = append(dims, block.Dim{Value: b.v}), append(constraints, domains.Within(i, b.Interval)...)
		}
		return f.All(constraints, dims)
	}
	a := attempt{f, append(definitions(f.Store, f.Reach(end)), all(x.given))}
	if len(x.goals) > 0 {
		a.failure = append(a.failure, f.Store.Not(all(x.goals)))
	}
	return a
}

// definitions returns the conjuncts of t that define a quotient or a remainder by a
// variable. The others are the encoder's bounds, which would beg the question.
func definitions(s *term.Store, t term.Term) []term.Term {
	var found []term.Term
	switch s.Kind(t) {
	case term.And:
		for _, a := range s.Args(t) {
			found = append(found, definitions(s, a)...)
		}
	case term.Or, term.Eq:
		if s.Features(t)&term.HasNonlinear != 0 {
			found = append(found, t)
		}
	}
	return found
}

// A lemma is a step in SMT-LIB, with all the places that take it.
type lemma struct {
	name, logic string
	// commands define name to mean that the step has a counterexample.
	commands string
	uses     []string
}

// step adds the obligation of a step, unless one like it is there. Text says what it shows.
func (p *Part) step(st step, text string) *lemma {
	whole := st.excerpt(func(*cfg.Instr) bool { return true })
	key := whole.key()
	l := p.byKey[key]
	if l == nil {
		x, a := st.encode(budget.New(p.ctx, budget.Unlimited), whole)
		l = x.lemma(fmt.Sprint("step", len(p.lemmas)+1), a)
		p.byKey[key], p.lemmas = l, append(p.lemmas, l)
	}
	if p.isNew(text) {
		l.uses = append(l.uses, text)
	}
	return l
}

// encode returns the step in the cheapest logic that defines each operation that it needs.
func (st step) encode(b *budget.Budget, whole excerpt) (excerpt, attempt) {
	// A condition on x*y seldom needs more of the product than its range.
	for _, x := range [...]excerpt{st.excerpt(isLinear(st.f)), whole} {
		a := x.attempt(block.Linear)
		// As integers, masks are sums of remainders, which other solvers find hard.
		if a.Bounded.Bits || slices.ContainsFunc(x.f.Instrs, isBitwise) {
			continue
		} else if a.Bounded.Products {
			a = x.attempt(block.Nonlinear)
		}
		if status := a.check(b.Sub(tuning.LemmaSteps)); status == smt.Unsat {
			return x, a
		}
	}
	return whole, whole.attempt(block.Bits)
}

func isBitwise(in cfg.Instr) bool {
	return cfg.OpAnd <= in.Op && in.Op <= cfg.OpXor && !in.Type.IsBool()
}

func isLinear(f *cfg.Function) func(*cfg.Instr) bool {
	return func(in *cfg.Instr) bool {
		switch in.Op {
		case cfg.OpMul, cfg.OpDiv, cfg.OpRem, cfg.OpShl, cfg.OpShr:
			return f.At(in.Args[1]).Op == cfg.OpConst
		case cfg.OpBitLen, cfg.OpOnesCount, cfg.OpTrailingZeros, cfg.OpLookup:
			return false
		}
		return !isBitwise(*in)
	}
}

// lemma prints an attempt at the excerpt, with the values named as at the step's first use.
func (x excerpt) lemma(name string, a attempt) *lemma {
	s := a.Store
	failure := s.And(a.terms()...)
	var out strings.Builder
	renamed := map[term.Term]term.Term{}
	for _, variable := range s.Vars(failure) {
		own := s.Name(variable)
		var v int
		if _, err := fmt.Sscanf(own, "v%d", &v); err == nil {
			own = fmt.Sprint("v", x.origin[v])
		}
		renamed[variable] = s.Var(name+"."+own, s.Sort(variable))
		fmt.Fprintf(&out, "(declare-fun %s () %s)\n", term.Symbol(name+"."+own), s.Sort(variable))
	}
	fmt.Fprintf(&out, "(define-fun %s () Bool %s)\n", name, s.String(s.Substitute(failure, renamed)))
	return &lemma{name: name, logic: logicOf(s, failure), commands: out.String()}
}
