package contracts_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/post"
	"github.com/pincer/pincer/internal/transformers/template"
)

// All routines of a random program are summarized as one recursive group, with any budget, and run on all inputs.
func TestNoRunBreaksASummary(t *testing.T) {
	facts := 0
	for seed := range uint64(400) {
		_, routines := cfgtest.Entangled(seed)
		s := template.Strategy{Factors: template.Factors(), Limit: 120, Alpha: alpha.Options{Method: alpha.Method(seed % 7 % 4)}}
		if s.Alpha.Method == alpha.Auto {
			s.Level = []template.Level{template.Basic, template.Polynomial, template.Modular, template.Modular}[seed/2%4]
		}
		known := map[*cfg.Function]*block.Summary{}
		g := contracts.Group{Recursive: true, Level: s.Level, Budget: budget.Steps([]int64{3_000_000, 3_000_000, 20_000}[seed%3])}
		for _, r := range routines {
			e := block.Analyze(r.Function, nil, nil).Calling(func(f *cfg.Function) *block.Summary { return known[f] })
			if known[e.F] = contracts.Outline(e); !known[e.F].Returns {
				continue
			}
			if draft := contracts.NewDraft(e, s, true); draft != nil {
				g.Members = append(g.Members, contracts.Member{Encoder: e, Source: e.F, Known: known[e.F], Draft: draft})
			}
		}
		for i, summary := range g.Summarize() {
			known[g.Members[i].F], facts = summary, facts+len(summary.Facts)+len(summary.Cases)
		}
		for _, r := range routines {
			for args := range cfgtest.Arguments(r.Function) {
				m, x, y := cfgtest.Machine{Steps: 100}, cfgtest.Small(args[0]), cfgtest.Small(args[1])
				if result, returned := m.Run(r, x, y); returned && !allows(known[r.Function], x, y, result) {
					t.Fatalf("seed %d: (%d, %d) gives %d, against %+v of\n%s", seed, x, y, result, known[r.Function], r.Function)
				}
			}
		}
	}
	if facts < 50 {
		t.Errorf("only %d facts were found", facts)
	}
}

func allows(s *block.Summary, x, y, result int64) bool {
	point := domains.Point{num.R(x), num.R(y), num.R(result)}
	for _, factors := range s.Products {
		product := num.R(1)
		for _, d := range factors {
			product = product.Mul(point[d])
		}
		point = append(point, product)
	}
	holds := func(cs []domains.Constraint) bool { return domaintest.Holds(cs, point) }
	return s.Returns && s.Results[0].Contains(num.I(result)) && holds(s.Facts) && (s.Cases == nil || slices.ContainsFunc(s.Cases, holds))
}

// A function that shrinks its range from both ends stays within the first.
func TestEntriesOfARecursion(t *testing.T) {
	word := cfg.Signed(32)
	shrink := &cfg.Function{Params: []cfg.Param{{Type: word}, {Type: word}}}
	calling := func(f *cfg.Function, args func(*cfg.Builder) []cfg.Value) (*block.Encoder, cfg.Value) {
		b := cfg.NewBuilder(f)
		b.Call(shrink, args(b))
		b.Return(nil)
		b.Finish()
		return block.Analyze(f, nil, nil), cfg.Value(slices.IndexFunc(f.Instrs, func(in cfg.Instr) bool { return in.Op == cfg.OpCall }))
	}
	inner, again := calling(shrink, func(b *cfg.Builder) []cfg.Value {
		b.Assume(b.Lt(b.Param(0), b.Param(1)))
		return []cfg.Value{b.Binary(cfg.OpAdd, word, b.Param(0), b.Int(word, 1)), b.Binary(cfg.OpSub, word, b.Param(1), b.Int(word, 1))}
	})
	outer, first := calling(&cfg.Function{}, func(b *cfg.Builder) []cfg.Value { return []cfg.Value{b.Int(word, 0), b.Int(word, 99)} })
	transformer := func() post.Transformer { return template.Strategy{Limit: 50}.Transformer(budget.Steps(100_000)) }
	entry := contracts.NewEntry(2, []domains.Form{domains.Var(0).Sub(domains.Var(1))})
	if entry.IsCalled() {
		t.Error("a new entry counts as called")
	}
	entry.Receive(entry.Passing(transformer(), outer, first))
	if !contracts.CloseEntries([]contracts.Caller{{Encoder: inner, Entry: entry, Transformer: transformer, Calls: map[int][]cfg.Value{0: {again}}}}) {
		t.Fatal("the entry was not closed")
	}
	given := entry.Assume(inner)
	for _, p := range given.Params() {
		if r := given.Ranges.Of(p.Value); !interval.Of(-1, 100).Includes(r) || !r.Includes(interval.Of(49, 50)) {
			t.Errorf("a parameter lies in %v", r)
		}
	}
	if !domaintest.Holds(given.Entry.Facts, domains.Point{num.R(50), num.R(49)}) || domaintest.Holds(given.Entry.Facts, domains.Point{num.R(51), num.R(49)}) {
		t.Errorf("the entry facts are %v", given.Entry)
	}
}
