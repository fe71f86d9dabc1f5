package certificate_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/internal/transformers/block"
)

// doubling returns: for (i = 0, j = 0; i < 100; i++) j += 2; assert(j == 200); return callee() & i.
func doubling() *cfg.Function {
	t := cfg.Signed(32)
	f := &cfg.Function{Name: "doubling", Results: []cfg.Param{{Type: t}}}
	b := cfg.NewBuilder(f)
	i, j := b.NewCell(t, nil), b.NewCell(t, nil)
	head, body, done := b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.Store(i, b.Int(t, 0))
	b.Store(j, b.Int(t, 0))
	b.Jump(head)
	b.SetBlock(head)
	b.Branch(b.Lt(b.Load(i), b.Int(t, 100)), body, done)
	b.SetBlock(body)
	b.Store(i, b.Binary(cfg.OpAdd, t, b.Load(i), b.Int(t, 1)))
	b.Store(j, b.Binary(cfg.OpAdd, t, b.Load(j), b.Int(t, 2)))
	b.Jump(head)
	b.SetBlock(done)
	b.Check(&cfg.Site{Kind: checkkind.Assert}, b.Eq(b.Load(j), b.Int(t, 200)), cfg.None)
	b.Return([]cfg.Value{b.Binary(cfg.OpAnd, t, b.Call(&cfg.Function{Results: f.Results}, nil)[0], b.Load(i))})
	b.Finish()
	return f
}

// A belief is what an analysis might say of doubling.
type belief struct {
	// factor·i + offset == j at the loop's head, unless factor is 0.
	factor, offset int64
	// top bounds j there, and result what the callee returns. Its summary says 50.
	top, result int64
	// mask is the operation that the ranges were computed for.
	mask cfg.Op
}

func (c belief) certificate(t *testing.T) string {
	f := doubling()
	phis := f.Phis(f.Loops[0].Head)
	i, j := phis[0], phis[1]
	if f.At(f.At(f.At(i).Args[1]).Args[1]).Const.Is(2) {
		i, j = j, i
	}
	summary := func(top int64) block.Summaries {
		return func(*cfg.Function) *block.Summary {
			return &block.Summary{Returns: true, Results: []interval.Interval{interval.Of(0, top)}}
		}
	}
	result := f.At(f.Exit.Results[0])
	result.Op = c.mask
	e := block.Analyze(f, summary(c.result), map[cfg.Value]interval.Interval{j: interval.Of(0, c.top)}).Calling(summary(50))
	if result.Op = cfg.OpAnd; c.factor != 0 {
		equation := domains.Equal(domaintest.Dense(-c.factor, 1), num.I(c.offset))
		e.Invariants[0] = []block.Relation{{Dims: block.Dims([]cfg.Value{i, j}), Predicate: domains.Predicate{Facts: []domains.Constraint{equation}}}}
	}
	s := certificate.NewScript()
	s.Justify(t.Context(), e).Check(cfg.Value(slices.IndexFunc(f.Instrs, func(in cfg.Instr) bool { return in.Site != nil })))
	return string(s.Finish())
}

func TestCorruptionIsCaught(t *testing.T) {
	for _, solver := range []string{"z3", "cvc5"} {
		testenv.Unsatisfiable(t, solver, belief{2, 0, 200, 50, cfg.OpAnd}.certificate(t))
		for _, c := range []struct {
			belief
			refuted string
		}{
			{belief{2, 1, 200, 50, cfg.OpAnd}, "on entry to the loop"},
			{belief{3, 0, 300, 50, cfg.OpAnd}, "after each iteration"},
			{belief{2, 0, 199, 50, cfg.OpAnd}, "after each iteration"},
			{belief{0, 0, 1<<31 - 1, 50, cfg.OpAnd}, "the assert check"},
			{belief{2, 0, 200, 49, cfg.OpAnd}, "= result"},
			{belief{2, 0, 200, 50, cfg.OpMax}, "= and"},
		} {
			script := c.certificate(t)
			obligations, caught := strings.Split(script, "(reset)"), false
			for i, answer := range testenv.Answers(t, solver, script) {
				caught = caught || answer == "sat" && strings.Contains(obligations[i], c.refuted)
			}
			if !caught {
				t.Errorf("%+v: %s refutes no obligation about %q in\n%s", c.belief, solver, c.refuted, script)
			}
		}
	}
}

func TestCommentsStayComments(t *testing.T) {
	s := certificate.NewScript()
	s.Comment("%s", "a\n(assert false)\r\u2028é")
	f := doubling()
	s.Justify(t.Context(), block.Analyze(f, nil, nil))
	if got, _, _ := strings.Cut(string(s.Finish()), "\n"); got != `; a\n(assert false)\r\u2028\u00e9` {
		t.Errorf("the comment is %s", got)
	}
}
