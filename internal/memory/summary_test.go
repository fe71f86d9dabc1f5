package memory_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// An importer's call must fit the integer form that the exporter has, and must forget just what that writes.
func TestSummariesCrossPrograms(t *testing.T) {
	word := cfg.Signed(32)
	exported := memorytest.Function("bump", cfg.Exported, 1, func(b *cfg.Builder) cfg.Value {
		x := b.Read(word, b.Param(0), memorytest.Word())
		b.Write(b.Param(0), b.Binary(cfg.OpAdd, word, x, b.Param(1)), memorytest.Word())
		b.Scramble(b.Field(b.Param(0), 8), b.Int(word, 4), cfg.Tag{}, "")
		return x
	})
	home := memory.Lower(memorytest.Program(exported), memory.Options{Only: func(*cfg.Function) bool { return true }})
	stored, err := json.Marshal(home.Summary(exported))
	var summary *memory.Summary
	if err := errors.Join(err, json.Unmarshal(stored, &summary)); err != nil {
		t.Fatal(err)
	}
	for offset, want := range map[int64]interval.Interval{0: interval.Of(5, 5), 4: interval.Of(0, 0), 8: interval.Machine(32, true)} {
		standIn := &cfg.Function{Name: "bump", Params: exported.Params, Results: exported.Results}
		f := memorytest.Function("f", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
			p := memorytest.Local(b, 12)
			b.Fill(p, b.Int(word, 0), b.Int(word, 12))
			b.Call(standIn, []cfg.Value{p, b.Int(word, 5)})
			return b.Read(word, b.Field(p, offset), memorytest.Word())
		})
		lowered := memory.Lower(memorytest.Program(f), memory.Options{Imported: func(*cfg.Function) *memory.Summary { return summary }})
		linked := cfg.Inline(lowered.Of(f), cfg.Expansion{Body: func(*cfg.Function) *cfg.Function { return home.Of(exported) }})
		if got := memorytest.Returned(linked); got.String() != want.String() {
			t.Errorf("offset %d: got %v, want %v", offset, got, want)
		}
	}
}

func TestLoweringIsDeterministicAndLeavesItsInput(t *testing.T) {
	show := func(p *cfg.Program) string { return fmt.Sprint(p.Functions) }
	for seed := range uint64(20) {
		p := memorytest.Generate(seed)
		before, first := show(p), show(memory.Lower(p, memory.Options{}).Program)
		if show(p) != before || show(memory.Lower(p, memory.Options{}).Program) != first {
			t.Errorf("seed %d differs", seed)
		}
	}
}
