package loops_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
)

// counting returns the invariant of: for i := 0; i < 1000; i++ { if keep() { kept++ } }.
// It tells whether that allows a state, and whether it is known to be the best.
func counting(s template.Strategy, keep func(*cfg.Builder) cfg.Value) (allows func(i, kept int64) bool, best bool) {
	f, word := &cfg.Function{}, cfg.Signed(32)
	b := cfg.NewBuilder(f)
	i, kept := b.NewCell(word, &cfg.Variable{Name: "i", Type: word}), b.NewCell(word, &cfg.Variable{Name: "kept", Type: word})
	head, body, done := b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.Store(i, b.Int(word, 0))
	b.Store(kept, b.Int(word, 0))
	b.Jump(head)
	b.SetBlock(head)
	b.Branch(b.Lt(b.Load(i), b.Int(word, 1000)), body, done)
	b.SetBlock(body)
	b.Store(kept, b.Select(word, keep(b), b.Binary(cfg.OpAdd, word, b.Load(kept), b.Int(word, 1)), b.Load(kept)))
	b.Store(i, b.Binary(cfg.OpAdd, word, b.Load(i), b.Int(word, 1)))
	b.Jump(head)
	b.SetBlock(done)
	b.Return(nil)
	b.Finish()

	loop, names := f.Loops[0], cfg.NewNames(f)
	s.Factors, s.Limit, s.Names = template.Factors(), 400, names.AtStart
	found := loops.Search{Strategy: s}.Solve(budget.Steps(40_000_000), block.Analyze(f, nil, nil), loops.Focus{loop: f.Phis(loop.Head)})[0]
	return func(i, kept int64) bool {
		return !slices.ContainsFunc(found, func(r block.Relation) bool {
			point := make(domains.Point, len(r.Dims))
			for _, binding := range names.AtStart(loop.Head) {
				point[slices.Index(r.Dims, block.Dim{Value: binding.Value})] = num.R(map[string]int64{"i": i, "kept": kept}[binding.Variable.Name])
			}
			return !domaintest.Holds(r.Facts, point)
		})
	}, len(found) > 0 && found[0].Best
}

func TestEachDomainAndMethodRelatesTheCounters(t *testing.T) {
	for domain := template.Auto; domain < template.Affine; domain++ {
		for method := alpha.Auto; method <= alpha.Bilateral; method++ {
			allows, _ := counting(template.Strategy{Domain: domain, Alpha: alpha.Options{Method: method}},
				func(b *cfg.Builder) cfg.Value { return b.Input(cfg.Bool(), "keep") })
			if !allows(0, 0) || !allows(1000, 0) || !allows(1000, 1000) || allows(5, 6) != (domain == template.Interval) {
				t.Errorf("domain %d, method %d: the invariant is not kept <= i", domain, method)
			}
		}
	}
}

// Two of ten pigeons share one of nine holes, but no search for a model finds that out in time.
func pigeonsMeet(b *cfg.Builder) cfg.Value {
	var holes []cfg.Value
	meet, t := b.Bool(false), cfg.Unsigned(8)
	for range 10 {
		hole := b.Binary(cfg.OpMin, t, b.Input(t, "hole"), b.Int(t, 8))
		for _, other := range holes {
			meet = b.Binary(cfg.OpOr, cfg.Bool(), meet, b.Eq(hole, other))
		}
		holes = append(holes, hole)
	}
	return meet
}

func TestTheDefaultGoesOnFromAbove(t *testing.T) {
	allows, best := counting(template.Strategy{}, pigeonsMeet)
	if !allows(7, 7) || allows(5, 6) || best {
		t.Errorf("the default does not find kept <= i, or takes it for the best (%v)", best)
	}
	if allows, _ := counting(template.Strategy{Alpha: alpha.Options{Method: alpha.Symba}}, pigeonsMeet); !allows(7, 7) || !allows(5, 6) {
		t.Error("the search from below is not cut short")
	}
}
