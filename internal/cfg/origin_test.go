package cfg_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
)

func TestApproximationDoesNotDependOnTheNote(t *testing.T) {
	i32 := cfg.Signed(32)
	f := &cfg.Function{Results: []cfg.Param{{Type: i32}, {Type: i32}, {Type: i32}}}
	b := cfg.NewBuilder(f)
	b.Return([]cfg.Value{b.Havoc(i32, "a call of undefined_symbol"), b.Indeterminate(i32, "padding"), b.Load(b.NewCell(i32, nil))})
	b.Finish()
	for i, want := range []bool{true, false, false} {
		if in := f.At(f.Exit.Results[i]); in.Approximates() != want {
			t.Errorf("%q approximates: %v, want %v", in.Note, !want, want)
		}
	}
}
