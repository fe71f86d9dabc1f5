package effects_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

func TestOutsideCodeWritesWhatItCanReachOrHaveWritten(t *testing.T) {
	set, idle, public := memorytest.Global("set", 8), memorytest.Global("idle", 4), memorytest.Global("public", 4)
	public.Public = true
	setter := memorytest.Function("setter", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
		b.Write(b.Address(set), b.Read(cfg.Signed(32), b.Address(public), memorytest.Word()), memorytest.Word())
		return b.Read(cfg.Signed(32), b.Address(idle), memorytest.Word())
	})
	p := memorytest.Program(setter)
	points := pointsto.Analyze(p, nil)
	r := effects.Analyze(p, points, nil)
	at := func(o *cfg.Object, offset int64) effects.Place {
		return effects.Place{Targets: pointsto.Set{{Object: points.ID(o), Span: span.At(offset)}}, Size: 4}
	}
	outside := effects.Place{Targets: pointsto.Unknown(), Size: 4}
	sealed := effects.Place{Targets: pointsto.Unknown(), Size: 4, Tag: cfg.Tag{Field: "n", Sealed: true}}
	for i, c := range []struct {
		place effects.Place
		least cfg.Reach
	}{{outside, cfg.Handed}, {at(public, 0), cfg.Named}, {at(set, 0), cfg.Callbacks}, {at(set, 4), cfg.Everything}, {at(idle, 0), cfg.Everything}, {sealed, cfg.Everything}} {
		for reach := cfg.Handed; reach <= cfg.Everything; reach++ {
			if got := r.Touches(r.Of(setter), &effects.Writes{Reach: reach}, c.place); got != (reach >= c.least) {
				t.Errorf("place %d with reach %d: %v", i, reach, got)
			}
		}
	}
	if r.IsConstant(at(set, 0)) || !r.IsConstant(at(set, 4)) || r.IsConstant(at(public, 0)) {
		t.Error("only the private bytes that nothing writes are constant")
	}
}
