package llvm_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/solver/num"
)

// A check that is taken to pass on vectors must pass on all scalars.
func TestVectorChecksAgainstScalars(t *testing.T) {
	random, settled := rand.New(rand.NewPCG(uint64(*firstSeed), 0)), 0
	one := func(options ...string) string { return options[random.IntN(len(options))] }
	for range 500 * *seeds {
		text := fmt.Sprintf("define void @f(N %%x, N %%y) {\n%%a = %s N %%x to W\n%%b = %s N %%y to W\n", one("zext", "sext"), one("zext", "sext"))
		names := []string{"%a", "%b"}
		for _, name := range []string{"%c", "%d", "%e"} {
			op := one("add nsw", "add nuw", "sub nsw", "sub nuw", "mul nsw", "mul nuw nsw", "shl nsw", "shl nuw", "lshr", "ashr", "and", "sdiv", "urem")
			text += fmt.Sprintf("%s = %s W %s, %s\n", name, op, one(names...), one(one(names...), "K"+one("0", "1", "3", "5", "-1", "-9", "31")+";"))
			names = append(names, name)
		}
		text += "ret void\n}"
		vector := lower(t, strings.NewReplacer("N", "<2 x i3>", "W", "<2 x i6>", "K", "splat (i6 ", ";", ")").Replace(text), llvm.Options{}).Functions[0]
		scalar := lower(t, strings.NewReplacer("N", "i3", "W", "i6", "K", "", ";", "").Replace(text), llvm.Options{}).Functions[0]
		passes := map[string]bool{}
		key := func(site *cfg.Site) string { return fmt.Sprint(site.Kind, site.Pos.Line) }
		for _, in := range vector.Instrs {
			if in.Op == cfg.OpCheck && vector.At(in.Args[0]).Op == cfg.OpConst {
				passes[key(in.Site)] = true
				settled++
			}
		}
		for n := range int64(64) {
			interpreter := cfg.Interpreter{Steps: 1000, Fail: func(site *cfg.Site) {
				if passes[key(site)] {
					t.Fatalf("line %d fails for %d and %d in\n%s", site.Pos.Line, n/8, n%8, text)
				}
			}}
			interpreter.Run(scalar, []cfg.Datum{cfg.Known(scalar.Params[0].Type.Wrap(num.I(n / 8))), cfg.Known(scalar.Params[1].Type.Wrap(num.I(n % 8)))})
		}
	}
	if settled < 500**seeds {
		t.Errorf("only %d checks were settled", settled)
	}
}
