package finding

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// InvariantLines returns the conjuncts of an invariant as a person would write
// them: "0 <= i" and "i <= n" become "0 <= i <= n".
func InvariantLines(inv report.Invariant) []string {
	if inv.Unreachable {
		return []string{"unreachable"}
	}
	var chains [][]string // operands, with the operators between them
	for _, fact := range slices.Concat(inv.Facts, inv.Nonlinear) {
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
	for _, d := range inv.Disjunctions {
		lines = append(lines, d.Text)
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
