package linear

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

func TestWriterComputesTheSum(t *testing.T) {
	r, small := rand.New(rand.NewPCG(3, 4)), cfg.Signed(4)
	for range 500 {
		f := &cfg.Function{Params: []cfg.Param{{Type: small}, {Type: small}}, Results: []cfg.Param{{Type: cfg.Signed(32)}, {Type: cfg.Bool()}, {Type: cfg.Bool()}}}
		w := Writer{cfg.NewBuilder(f)}
		scales, constant := []int64{4*r.Int64N(3) - 6, 1 + r.Int64N(8)}, r.Int64N(25)-12
		sum := Const(constant)
		for i, scale := range scales {
			sum = sum.Plus(Sum{Terms: []Term{{f.Param(i), scale, span.Scaled(interval.Of(-8, 7), scale)}}})
		}
		w.B.Return([]cfg.Value{w.Value(sum), w.IsZero(sum), w.IsNatural(sum)})
		w.B.Finish()
		for k := range int64(256) {
			x, y := k/16-8, k%16-8
			want := scales[0]*x + scales[1]*y + constant
			got, _ := (&cfg.Interpreter{Steps: 100}).Run(f, []cfg.Datum{cfg.Known(num.I(x)), cfg.Known(num.I(y))})
			if !got[0].N.Is(want) || got[1].N.Is(1) != (want == 0) || got[2].N.Is(1) != (want >= 0) {
				t.Fatalf("%v at %d, %d gives %v, not %d", sum, x, y, got, want)
			}
		}
		if !sum.Minus(sum).IsConst() {
			t.Fatalf("%v does not cancel", sum)
		}
	}
}
