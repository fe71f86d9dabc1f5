package pincer_test

import (
	"math/big"
	"os"
	"path/filepath"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

const walkSource = `package walk

func Walk(n uint8, step int8) int {
	low, high := 0, int(n)
	for low < high {
		mid := low + 3
		low, high = mid-1, high-1
		if step > 0 && low > 9 {
			low := half(high)
			high -= low
		}
		high -= half(0)
	}
	return low + high
}

func half(x int) int {
	y := x & 7
	return y / 2
}
`

// walk does what walkSource does, and shows the variables before each line.
func walk(n, step int, see func(line int, variables map[string]int)) {
	half := func(x int) int {
		y := x & 7
		see(19, map[string]int{"x": x, "y": y})
		return y / 2
	}
	low, high, mid := 0, n, 0
	at := func(line, low int) {
		see(line, map[string]int{"n": n, "step": step, "low": low, "high": high, "mid": mid})
	}
	for at(5, low); low < high; at(5, low) {
		at(6, low)
		mid = low + 3
		at(7, low)
		low, high = mid-1, high-1
		if at(8, low); step > 0 && low > 9 {
			at(9, low)
			inner := half(high)
			at(10, inner)
			high -= inner
		}
		at(12, low)
		high -= half(0)
	}
	at(14, low)
}

func TestWhatHoldsAtALineHoldsInEveryRun(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module walk\n\ngo 1.24\n", "walk.go": walkSource} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	holds := map[int][]report.Fact{}
	for _, line := range []int{5, 6, 7, 8, 9, 10, 12, 14, 19} {
		r, err := pincer.Analyze(t.Context(), []string{"."}, pincer.Options{Dir: dir, Line: report.Position{File: "walk.go", Line: line}})
		if err != nil {
			t.Fatal(err)
		}
		for _, fn := range r.Functions {
			for _, inv := range fn.Invariants {
				if inv.Kind == report.Line {
					holds[line] = append(holds[line], inv.Facts...)
				}
			}
		}
		if len(holds[line]) == 0 {
			t.Errorf("nothing holds at line %d", line)
		}
	}
	for run := range 2 * 256 {
		walk(run/2, run%2, func(line int, variables map[string]int) {
			for _, fact := range holds[line] {
				if !isTrueOf(fact, variables) {
					t.Fatalf("line %d: %s is false of %v", line, fact.Text, variables)
				}
			}
		})
	}
}

func isTrueOf(fact report.Fact, variables map[string]int) bool {
	number := func(text string) *big.Int {
		n, _ := new(big.Int).SetString(text, 10)
		return n
	}
	slack := number(fact.Const)
	for name, coefficient := range fact.Terms {
		value, inScope := variables[name]
		if !inScope {
			return false
		}
		slack.Sub(slack, new(big.Int).Mul(number(coefficient), big.NewInt(int64(value))))
	}
	if fact.Modulus != "" {
		slack.Mod(slack, number(fact.Modulus))
	}
	return slack.Sign() == 0 || fact.Op == report.LessEqual && slack.Sign() > 0
}
