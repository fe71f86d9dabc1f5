package baseline

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/report"
)

// fact reads "2 x -1 y <= 3", or "1 x == 1 mod 2".
func fact(text string) report.Fact {
	f := report.Fact{Text: text, Terms: map[string]string{}}
	words := strings.Fields(text)
	for ; words[0] != "<=" && words[0] != "=="; words = words[2:] {
		f.Terms[words[1]] = words[0]
	}
	if f.Op, f.Const = report.Op(words[0]), words[1]; len(words) > 2 {
		f.Modulus = words[3]
	}
	return f
}

// loop makes an invariant of facts, in which "|" separates the cases of a disjunction.
func loop(facts ...string) report.Invariant {
	inv := report.Invariant{Kind: report.Loop}
	for _, text := range facts {
		if !strings.Contains(text, "|") {
			inv.Facts = append(inv.Facts, fact(text))
			continue
		}
		d := report.Disjunction{Text: text}
		for c := range strings.SplitSeq(text, "|") {
			d.Cases = append(d.Cases, []report.Fact{fact(c)})
		}
		inv.Disjunctions = append(inv.Disjunctions, d)
	}
	return inv
}

func TestInvariantsAreComparedByMeaning(t *testing.T) {
	typed := loop("1 i -1 n <= -1")
	typed.Types = map[string]report.Range{"n": {Min: "0", Max: "255"}}
	narrow := loop("1 i -1 n <= -1", "1 i <= 254")
	narrow.Types = typed.Types
	for _, c := range []struct {
		name          string
		before, after report.Invariant
		want          ChangeKind
	}{
		{"scaled, over the integers", loop("2 i <= 21"), loop("1 i <= 10"), Equal},
		{"another basis", loop("1 x -1 y == 0", "1 x <= 5"), loop("1 y <= 5", "-1 x 1 y <= 0", "1 x -1 y <= 0"), Equal},
		{"given by a type", narrow, typed, Equal},
		{"wider bound", loop("1 i <= 10"), loop("1 i <= 11"), Weaker},
		{"tighter bound", loop("1 i <= 10"), loop("1 i <= 9"), Stronger},
		{"shifted", loop("1 i == 1"), loop("1 i == 2"), Incomparable},
		{"variable gone", loop("1 i <= 10", "1 j <= 3"), loop("1 i <= 10"), Weaker},
		{"congruence", loop("1 i == 1 mod 2"), loop("1 i == 3 mod 4"), Stronger},
		{"congruence from an equation", loop("1 b -3 i == 4", "1 b == 1 mod 3"), loop("1 b -3 i == 4"), Equal},
		{"congruence of words", loop("3 x == 3 mod 4294967296"), loop("1 x == 1 mod 4294967296"), Equal},
		{"disjunction", loop("1 x == 0|1 x == 1"), loop("-1 x <= 0", "1 x <= 1"), Equal},
		{"hull of a disjunction", loop("1 x == 0|1 x == 2"), loop("-1 x <= 0", "1 x <= 2"), Weaker},
		{"now unreachable", loop("1 i <= 10"), report.Invariant{Unreachable: true}, Stronger},
		{"now reachable", report.Invariant{Unreachable: true}, loop("1 i <= 10"), Weaker},
		{"renamed", loop("1 i -1 n <= 0", "-1 i <= 0"), loop("1 k -1 size <= 0", "-1 k <= 0"), Equal},
		{"renamed and widened", loop("-1 i <= 0", "1 i <= 10"), loop("-1 k <= 0", "1 k <= 11"), Weaker},
		{"renumbered", loop("1 %8 -1 %9 <= 0", "1 %9 <= 7"), loop("1 %9 -1 %10 <= 0", "1 %10 <= 7"), Equal},
		{"renumbered and widened", loop("1 %8 <= 3", "1 %9 <= 7"), loop("1 %9 <= 4", "1 %10 <= 7"), Weaker},
		{"swapped source names", loop("1 i <= 3", "1 j <= 7"), loop("1 j <= 3", "1 i <= 7"), Incomparable},
	} {
		if p := compareInvariants(c.before, c.after); p.relation() != c.want {
			t.Errorf("%s: %s, want %s (lost %q, gained %q)", c.name, p.relation(), c.want, p.Lost, p.Gained)
		}
	}
}

func holds(f report.Fact, x, y int) bool {
	number := func(s string) int { n, _ := strconv.Atoi(s); return n }
	excess := number(f.Terms["x"])*x + number(f.Terms["y"])*y - number(f.Const)
	switch {
	case f.Modulus != "":
		return excess%number(f.Modulus) == 0
	case f.Op == report.Equal:
		return excess == 0
	}
	return excess <= 0
}

func TestLostFactsAgainstEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	invariant := func() report.Invariant {
		inv := loop("1 x 1 y <= 100")
		for range 1 + random.IntN(3) {
			relation := []string{"<= %d", "<= %d", "<= %d", "== %d", "== %d mod 3"}[random.IntN(5)]
			inv.Facts = append(inv.Facts, fact(fmt.Sprintf("%d x %d y "+relation, random.IntN(7)-3, random.IntN(7)-3, random.IntN(15)-3)))
		}
		inv.Types = map[string]report.Range{"x": {Min: "-4", Max: "3"}, "y": {Min: "-4", Max: "3"}}
		return inv
	}
	for range 300 {
		before, after := invariant(), invariant()
		var want []string
		for _, f := range before.Facts {
			for point := range 64 {
				x, y := point%8-4, point/8-4
				if !holds(f, x, y) && !slices.ContainsFunc(after.Facts, func(g report.Fact) bool { return !holds(g, x, y) }) {
					want = append(want, f.Text)
					break
				}
			}
		}
		if got := compareInvariants(before, after).Lost; !slices.Equal(got, want) {
			t.Fatalf("from %q to %q: lost %q, want %q", claimTexts(before), claimTexts(after), got, want)
		}
	}
}

// function makes a function of index checks written as "verdict code".
func function(name string, checks ...string) Function {
	fn := Function{Name: name, Path: "a.go"}
	for _, text := range checks {
		verdict, code, _ := strings.Cut(text, " ")
		fn.Checks = append(fn.Checks, Check{Verdict: report.Verdict(verdict), Kind: report.Index, Code: code})
	}
	return fn
}

func changes(before, after []Function) string {
	var lines []string
	for _, c := range Changes(Diff(&Baseline{Functions: before}, &Baseline{Functions: after})) {
		if c.Kind != Equal {
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s: %s %s", c.Function, c.Kind, c.Code)))
		}
	}
	return strings.Join(lines, "; ")
}

func TestChecksAreFollowedThroughEdits(t *testing.T) {
	before := []Function{function("f", "proved x = a[i]", "unknown y = a[k]")}
	for want, edits := range map[string][]Function{
		"": {
			function("f", "unknown y = a[k]", "proved x=a[ i ]"),
			function("f", "proved x = list[i]", "unknown y = list[k]"),
			function("f", "unknown y = a[k]"),
			function("renamed", "proved x = a[i]", "unknown y = a[k]"),
		},
		"f: lost proof x = a[i]":                            {function("f", "unknown x = a[i]", "unknown y = a[k]"), function("f", "violated x = a[i]")},
		"f: lost proof x = a[i+1]":                          {function("f", "unknown x = a[i+1]", "unknown y = a[k]")},
		"f: new unknown x = a[i]":                           {function("f", "unknown x = a[i]", "proved x = a[i]", "unknown y = a[k]")},
		"f: new violation y = a[k]":                         {function("f", "proved x = a[i]", "violated y = a[k]")},
		"f: lost proof x = a[i+1]; f: new proof y = a[k%2]": {function("f", "unknown x = a[i+1]", "proved y = a[k%2]")},
		"g: added; g: new unknown z[0]; f: removed":         {function("g", "unknown z[0]")},
	} {
		for _, after := range edits {
			if got := changes(before, []Function{after}); got != want {
				t.Errorf("%v: got %q, want %q", after.Checks, got, want)
			}
		}
	}
}

func TestTheRightTwinIsBlamed(t *testing.T) {
	before, after := function("f", "proved a[i]", "unknown a[i]"), function("f", "unknown a[i]", "unknown a[i]")
	if pairs := pairChecks(before.Checks, after.Checks, 0); !pairs[0].LostProof() || pairs[1].LostProof() {
		t.Error("want the first check to have lost its proof")
	}
}

func TestRenumberedFunctionLiterals(t *testing.T) {
	before := []Function{function("f$1", "proved a[0]")}
	after := []Function{function("f$1", "unknown b[k]"), function("f$2", "proved a[0]")}
	if got, want := changes(before, after), "f$1: added; f$1: new unknown b[k]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInvariantsAreFollowedThroughEdits(t *testing.T) {
	with := func(invariants ...report.Invariant) []Function {
		return []Function{{Name: "f", Invariants: invariants}}
	}
	first, second, widened, exit := loop("1 i <= 3"), loop("1 i <= 7"), loop("1 i <= 8"), loop("1 result <= 1")
	first.Code, second.Code, widened.Code, exit.Kind = "for i < 3", "for i < 7", "for i <= 7", report.Exit
	for want, after := range map[string][]Function{
		"":                     with(second, first, exit),
		"f: weaker for i <= 7": with(widened, first, exit),
		"f: weaker":            with(first, second),
	} {
		if got := changes(with(first, second, exit), after); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
