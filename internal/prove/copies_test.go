package prove_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove"
)

// The original divides by something unknown. Its hidden copy, which alone runs, knows the divisor.
func TestACopyStandsForItsOriginal(t *testing.T) {
	for divisor, want := range []prove.Verdict{prove.Violated, prove.Proved} {
		word, site := cfg.Signed(32), &cfg.Site{Kind: checkkind.Division, Fatal: true}
		build := func(f *cfg.Function, body func(*cfg.Builder)) *cfg.Function {
			b := cfg.NewBuilder(f)
			body(b)
			b.Return(nil)
			b.Finish()
			return f
		}
		original := build(&cfg.Function{Visibility: cfg.Internal}, func(b *cfg.Builder) {
			b.Check(site, b.Ne(b.Havoc(word, "a load"), b.Int(word, 0)), cfg.None)
		})
		copied := build(&cfg.Function{Visibility: cfg.Internal, Hidden: true, Copies: []*cfg.Function{original}}, func(b *cfg.Builder) {
			b.Check(site, b.Bool(divisor != 0), cfg.None)
		})
		copied.Sites = nil
		main := build(&cfg.Function{Visibility: cfg.Exported}, func(b *cfg.Builder) { b.Call(copied, nil) })
		program := &cfg.Program{Functions: []*cfg.Function{original, copied, main}}
		results := prove.Analyze(t.Context(), program, prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Division: true}})
		if len(results) != 2 || results[0].Checks[0].Verdict != want {
			t.Errorf("a divisor of %d gives %d results and %+v", divisor, len(results), results[0].Checks)
		}
	}
}
