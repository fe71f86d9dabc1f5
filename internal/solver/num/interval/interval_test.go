package interval

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/num"
)

func TestOperationsHoldEveryResult(t *testing.T) {
	always := func(f func(x, y int64) int64) func(x, y int64) (int64, bool) {
		return func(x, y int64) (int64, bool) { return f(x, y), true }
	}
	dividing := func(f func(x, y int64) int64) func(x, y int64) (int64, bool) {
		return func(x, y int64) (int64, bool) {
			if y == 0 {
				return 0, false
			}
			return f(x, y), true
		}
	}
	operations := []struct {
		name     string
		abstract func(a, b Interval) Interval
		concrete func(x, y int64) (int64, bool)
	}{
		{"add", Interval.Add, always(func(x, y int64) int64 { return x + y })},
		{"sub", Interval.Sub, always(func(x, y int64) int64 { return x - y })},
		{"mul", Interval.Mul, always(func(x, y int64) int64 { return x * y })},
		{"quo", Interval.Quo, dividing(func(x, y int64) int64 { return x / y })},
		{"rem", Interval.Rem, dividing(func(x, y int64) int64 { return x % y })},
		{"and", Interval.And, always(func(x, y int64) int64 { return x & y })},
		{"or", Interval.Or, always(func(x, y int64) int64 { return x | y })},
		{"xor", Interval.Xor, always(func(x, y int64) int64 { return x ^ y })},
		{"min", Interval.Min, always(func(x, y int64) int64 { return min(x, y) })},
		{"max", Interval.Max, always(func(x, y int64) int64 { return max(x, y) })},
		{"square", func(a, _ Interval) Interval { return a.Square() }, always(func(x, _ int64) int64 { return x * x })},
		{"shl", func(a, _ Interval) Interval { return a.Shl(1, 3) }, always(func(x, y int64) int64 { return x << (1 + uint(y)%3) })},
		{"shr", func(a, _ Interval) Interval { return a.Shr(1, 3) }, always(func(x, y int64) int64 { return x >> (1 + uint(y)%3) })},
		{"wrap", func(a, _ Interval) Interval { return a.Wrap(4, true) }, always(func(x, _ int64) int64 { return x << 60 >> 60 })},
		{"unwrap", func(a, b Interval) Interval { return a.Unwrap(b, 4) }, func(x, y int64) (int64, bool) { return x, (x-y)%16 == 0 }},
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		x0, y0 := random.Int64N(80)-45, random.Int64N(80)-45
		x1, y1 := x0+random.Int64N(1+random.Int64N(25)), y0+random.Int64N(1+random.Int64N(25))
		for _, op := range operations {
			got := op.abstract(Of(x0, x1), Of(y0, y1))
			for x := x0; x <= x1; x++ {
				for y := y0; y <= y1; y++ {
					if want, ok := op.concrete(x, y); ok && !got.Contains(num.I(want)) {
						t.Fatalf("%s of %v and %v is %v, but %d and %d give %d", op.name, Of(x0, x1), Of(y0, y1), got, x, y, want)
					}
				}
			}
		}
	}
}

func TestOperationsAreTight(t *testing.T) {
	for _, c := range []struct{ got, want Interval }{
		{Machine(32, true).And(Of(15, 15)), Of(0, 15)},
		{Of(0, 255).Shl(8, 8).Or(Of(0, 255)), Of(0, 65535)},
		{Of(0, 5).Xor(Of(0, 3)), Of(0, 7)},
		{Of(9, 11).Rem(Of(8, 8)), Of(1, 3)},
		{Of(-5, 5).Unwrap(Of(0, 9), 32), Of(0, 5)},
		{Of(256, 300).Wrap(8, false), Of(0, 44)},
	} {
		if c.got.String() != c.want.String() {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}
