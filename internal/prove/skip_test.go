package prove_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove"
)

// A caller that cannot be analyzed might pass anything, so its callee's check must stay open.
func TestAFailureSkipsOneFunctionAndHidesNoCheck(t *testing.T) {
	word := cfg.Signed(32)
	divide := &cfg.Function{Name: "divide", Visibility: cfg.Internal, Params: []cfg.Param{{Type: word}}}
	b := cfg.NewBuilder(divide)
	b.Check(&cfg.Site{Kind: checkkind.Division, Fatal: true}, b.Ne(b.Param(0), b.Int(word, 0)), cfg.None)
	b.Return(nil)
	b.Finish()
	caller := func(name string) *cfg.Function {
		f := &cfg.Function{Name: name, Visibility: cfg.Exported}
		b := cfg.NewBuilder(f)
		b.Call(divide, []cfg.Value{b.Int(word, 1)})
		b.Return(nil)
		b.Finish()
		return f
	}
	sound, broken := caller("sound"), caller("broken")
	for _, want := range []prove.Verdict{prove.Proved, prove.Unknown} {
		program := &cfg.Program{Functions: []*cfg.Function{divide, sound, broken}}
		results := prove.Analyze(t.Context(), program, prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Division: true}})
		if got := results[0].Checks[0].Verdict; got != want || results[1].Skipped != "" || (results[2].Skipped != "") != (want == prove.Unknown) {
			t.Errorf("verdict %d, want %d; skipped: %q and %q", got, want, results[1].Skipped, results[2].Skipped)
		}
		broken.Blocks[0].Succs = nil
	}
}
