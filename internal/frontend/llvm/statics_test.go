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

// randomUpdate returns a function that may store to the byte @g something computed from it.
func randomUpdate(name int, random *rand.Rand) string {
	one := func(options ...string) string { return options[random.IntN(len(options))] }
	constant := func() string { return one("0", "1", "1", "-1", "2", "7", "16", "100", "127", "-128", "-3") }
	return fmt.Sprintf(`define void @update%d() {
entry:
  %%x = load i8, ptr @g
  %%w = %s i8 %%x to i32
  %%a = %s i32 %%w, %s
  %%t = trunc i32 %%a to i8
  %%b = %s i8 %s, %s
  %%c = icmp %s %s, %s
  %%s = select i1 %%c, i8 %s, i8 %s
  br i1 %%c, label %s
then:
  store i8 %s, ptr @g
  br label %%join
join:
  %%p = phi i8 [%s, %%entry], [%s, %%then]
  %s
  ret void
}
`, name, one("zext", "sext"), one("add", "sub", "and", "urem", "srem"), constant(),
		one("add", "sub", "and", "urem", "srem"), one("%x", "%t"), constant(),
		one("eq", "ne", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge"), one("i8 %x", "i32 %w", "i32 %a", "i8 %b"), constant(),
		one("%t", "%b", "0"), one("%x", "%b", "0"), one("%then, label %join", "%join, label %then"), one("%t", "%b", "%s", "0"),
		one("%x", "%b", "0"), one("%t", "%b", "0"), one("", "", "store i8 %p, ptr @g"))
}

// The range of a static variable is an assumption at each load, which no sequence of calls may break.
func TestRangesOfStaticsAgainstAllStates(t *testing.T) {
	random, confined := rand.New(rand.NewPCG(uint64(*firstSeed), 0)), 0
	for range 1500 * *seeds {
		initial := random.IntN(3)
		text := fmt.Sprintf("@g = internal global i8 %d\n", initial) + randomUpdate(0, random) + randomUpdate(1, random)
		program := lower(t, text, llvm.Options{})
		states, seen := []num.Int{num.I(int64(initial))}, map[string]bool{}
		for ; len(states) > 0; states = states[1:] {
			for _, f := range program.Functions {
				interpreter := cfg.Interpreter{Steps: 1000}
				results, outcome := interpreter.Run(f, []cfg.Datum{cfg.Known(f.Params[0].Type.Wrap(states[0]))})
				if outcome == cfg.Impossible {
					t.Fatalf("@g can be %v in\n%s", states[0], text)
				}
				if outcome == cfg.Returned && !seen[results[0].N.String()] {
					seen[results[0].N.String()], states = true, append(states, results[0].N)
				}
			}
		}
		if strings.Contains(program.Functions[0].String(), "assume") {
			confined++
		}
	}
	if confined < 300**seeds {
		t.Errorf("only %d variables were confined", confined)
	}
}
