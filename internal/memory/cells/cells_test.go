package cells_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

func TestReadsGetTheirValues(t *testing.T) {
	word := cfg.Signed(32)
	type builder struct {
		*cfg.Builder
		n func(int64) cfg.Value
	}
	for name, c := range map[string]struct {
		body   func(b builder) cfg.Value
		lo, hi int64
	}{
		"a store to a choice of two": {func(b builder) cfg.Value {
			x, y := memorytest.Local(b.Builder, 4), memorytest.Local(b.Builder, 4)
			b.Write(x, b.n(1), memorytest.Word())
			b.Write(b.Select(cfg.Pointer(), b.Lt(b.Param(1), b.n(0)), x, y), b.n(5), memorytest.Word())
			return b.Read(word, x, memorytest.Word())
		}, 1, 5},
		"a field of an outside object, past a local and another field": {func(b builder) cfg.Value {
			b.Write(b.Param(0), b.n(7), memorytest.Word())
			b.Write(b.Field(b.Param(0), 4), b.n(8), memorytest.Word())
			b.Write(memorytest.Local(b.Builder, 4), b.n(9), memorytest.Word())
			return b.Read(word, b.Param(0), memorytest.Word())
		}, 7, 7},
		"a copy of a place with another tag": {func(b builder) cfg.Value {
			x, y := memorytest.Local(b.Builder, 4), memorytest.Local(b.Builder, 4)
			b.Write(x, b.n(6), cfg.Access{Size: 4, Tag: cfg.Tag{Field: "x"}})
			b.Copy(y, x, b.n(4))
			return b.Read(word, y, cfg.Access{Size: 4, Tag: cfg.Tag{Field: "y"}})
		}, 6, 6},
		"a local that escapes only later": {func(b builder) cfg.Value {
			x := memorytest.Local(b.Builder, 4)
			b.Write(x, b.n(3), memorytest.Word())
			b.Interfere(cfg.Callbacks, "")
			defer b.Escape(x)
			return b.Read(word, x, memorytest.Word())
		}, 3, 3},
		"bytes, put together after a copy": {func(b builder) cfg.Value {
			x, y := memorytest.Local(b.Builder, 4), memorytest.Local(b.Builder, 4)
			b.Fill(x, b.n(1), b.n(4))
			b.Write(b.Field(x, 1), b.Int(cfg.Unsigned(8), 2), cfg.Access{Size: 1})
			b.Copy(y, x, b.n(4))
			return b.Read(word, y, memorytest.Word())
		}, 0x01010201, 0x01010201},
		"a long array that a loop fills": {func(b builder) cfg.Value {
			a := memorytest.Local(b.Builder, 400)
			memorytest.Count(b.Builder, b.n(100), func(i cfg.Value) {
				b.Write(b.Element(a, i, 4, 0), b.Binary(cfg.OpAnd, word, b.Input(word, "get"), b.n(15)), memorytest.Word())
			})
			return b.Read(word, b.Element(a, b.Binary(cfg.OpAnd, word, b.Param(1), b.n(63)), 4, 0), memorytest.Word())
		}, 0, 15},
		"a string with another appended": {func(b builder) cfg.Value {
			text := b.Address(&cfg.Object{Size: 4, ReadOnly: true, Zeroed: true, Content: []cfg.Piece{{Size: 3, Bytes: "abc"}}})
			s := memorytest.Local(b.Builder, 40)
			b.Copy(s, text, b.n(4))
			b.Copy(b.Element(s, b.StringLength(word, s), 1, 0), text, b.n(4))
			return b.StringLength(word, s)
		}, 6, 6},
	} {
		f := memorytest.Function("f", cfg.Exported, 1, func(b *cfg.Builder) cfg.Value {
			return c.body(builder{b, func(n int64) cfg.Value { return b.Int(word, n) }})
		})
		g := memory.Lower(memorytest.Program(f), memory.Options{}).Of(f)
		if got := memorytest.Returned(g); got.String() != interval.Of(c.lo, c.hi).String() {
			t.Errorf("%s: got %v, want %d to %d\n%s", name, got, c.lo, c.hi, g)
		}
	}
}

func TestANarrowStoreDoesNotCutWhatACallLeaves(t *testing.T) {
	x := memorytest.Global("x", 4)
	callee := memorytest.Function("callee", cfg.Internal, 0, func(b *cfg.Builder) cfg.Value {
		b.Write(b.Address(x), b.Int(cfg.Unsigned(8), 1), memorytest.Word())
		b.Write(b.Field(b.Address(x), 1), b.Int(cfg.Unsigned(8), 1), cfg.Access{Size: 1})
		return b.Param(0)
	})
	caller := memorytest.Function("caller", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
		b.Call(callee, []cfg.Value{b.Param(0)})
		return b.Read(cfg.Signed(32), b.Address(x), memorytest.Word())
	})
	lowered := memory.Lower(memorytest.Program(caller, callee), memory.Options{})
	if got := memorytest.Returned(lowered.Of(caller)); !got.Includes(interval.Of(257, 257)) {
		t.Errorf("the caller reads %v", got)
	}
}
