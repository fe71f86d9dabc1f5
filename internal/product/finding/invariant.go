package finding

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// InvariantLines returns the conjuncts of an invariant as a person would write
// them: "0 <= i" and "i <= n" become "0 <= i <= n". It leaves out noise.
func InvariantLines(inv report.Invariant) []string {
	if inv.Unreachable {
		return []string{"unreachable"}
	}
	facts := withoutNoise(slices.Concat(inv.Facts, inv.Nonlinear))
	var choices []string
	for _, d := range inv.Disjunctions {
		common, lines := disjunctionLines(d)
		facts, choices = append(facts, common...), append(choices, lines...)
	}
	return append(chained(facts), choices...)
}

func withoutNoise(facts []report.Fact) []report.Fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f report.Fact) bool { return f.Noise != "" })
}

func hasFact(facts []report.Fact, f report.Fact) bool {
	return slices.ContainsFunc(facts, func(g report.Fact) bool { return g.Text == f.Text })
}

// disjunctionLines returns the facts that all cases have, and the lines for the rest.
func disjunctionLines(d report.Disjunction) (common []report.Fact, lines []string) {
	if len(d.Cases) == 0 {
		return nil, []string{d.Text}
	}
	common = withoutNoise(d.Cases[0])
	for _, c := range d.Cases {
		common = slices.DeleteFunc(common, func(f report.Fact) bool { return !hasFact(c, f) })
	}
	cases := make([][]report.Fact, len(d.Cases))
	for i, c := range d.Cases {
		if cases[i] = slices.DeleteFunc(withoutNoise(c), func(f report.Fact) bool { return hasFact(common, f) }); len(cases[i]) == 0 {
			return common, nil
		}
	}
	if lines, isFlag := byFlag(cases); isFlag {
		return common, lines
	}
	texts := make([]string, len(cases))
	for i, c := range cases {
		parts := chained(c)
		if texts[i] = strings.Join(parts, " && "); len(parts) > 1 {
			texts[i] = "(" + texts[i] + ")"
		}
	}
	return common, []string{strings.Join(texts, " || ")}
}

// byFlag writes two cases in which one variable is 0 and 1 as what holds "if ok" and "if !ok".
func byFlag(cases [][]report.Fact) (lines []string, isFlag bool) {
	if len(cases) != 2 {
		return nil, false
	}
	for _, order := range [][2]int{{0, 1}, {1, 0}} {
		set, unset := cases[order[0]], cases[order[1]]
		for _, f := range set {
			flag, isOne := strings.CutSuffix(f.Text, " == 1")
			if zero := (report.Fact{Text: flag + " == 0"}); !isOne || f.Terms[flag] == "" || !hasFact(unset, zero) {
				continue
			}
			for i, c := range [][]report.Fact{set, unset} {
				rest := slices.DeleteFunc(c, func(g report.Fact) bool { return g.Text == flag+" == 0" || g.Text == f.Text })
				if len(rest) > 0 {
					lines = append(lines, "if "+strings.Repeat("!", i)+flag+": "+strings.Join(chained(rest), " && "))
				}
			}
			return lines, true
		}
	}
	return nil, false
}

// chained returns the texts of some facts, with the inequalities that continue each other joined.
func chained(facts []report.Fact) []string {
	var chains [][]string // operands, with the operators between them
	for _, fact := range facts {
		chains = append(chains, ascending(fact.Text))
	}
	for i := 0; i < len(chains); i++ {
		if j := slices.IndexFunc(chains, func(next []string) bool { return continues(chains[i], next) }); j >= 0 && j != i {
			chains[min(i, j)] = slices.Concat(chains[i], chains[j][1:])
			chains = slices.Delete(chains, max(i, j), max(i, j)+1)
			i = min(i, j) - 1
		}
	}
	var lines []string
	for _, chain := range chains {
		lines = append(lines, strings.Join(chain, " "))
	}
	return lines
}

// ascending splits an inequality into its smaller side, its operator and its
// larger side. It leaves any other text whole.
func ascending(text string) []string {
	for _, op := range []string{"<=", "<"} {
		if low, high, ok := strings.Cut(text, " "+op+" "); ok {
			return []string{low, op, high}
		}
	}
	for _, op := range []string{">=", ">"} {
		if high, low, ok := strings.Cut(text, " "+op+" "); ok {
			return []string{low, "<" + op[1:], high}
		}
	}
	return []string{text}
}

// continues reports whether b starts where a ends, and not with a mere number.
func continues(a, b []string) bool {
	return len(a) > 1 && len(b) > 1 && a[len(a)-1] == b[0] && strings.Trim(b[0], "-0123456789") != ""
}
