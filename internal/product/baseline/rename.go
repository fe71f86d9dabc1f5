package baseline

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// A claim is one conjunct of an invariant: all facts of one of its cases hold.
type claim struct {
	text  string
	cases [][]report.Fact
}

func claims(inv report.Invariant) []claim {
	if inv.Unreachable {
		return []claim{{text: "unreachable"}}
	}
	var list []claim
	for _, fact := range slices.Concat(inv.Facts, inv.Nonlinear) {
		list = append(list, claim{fact.Text, [][]report.Fact{{fact}}})
	}
	for _, d := range inv.Disjunctions {
		list = append(list, claim{d.Text, d.Cases})
	}
	return list
}

func claimTexts(inv report.Invariant) []string {
	var texts []string
	for _, c := range claims(inv) {
		texts = append(texts, c.text)
	}
	return texts
}

func allFacts(inv report.Invariant) []report.Fact {
	var facts []report.Fact
	for _, c := range claims(inv) {
		facts = append(facts, slices.Concat(c.cases...)...)
	}
	return facts
}

func names(inv report.Invariant) map[string]bool {
	set := map[string]bool{}
	for _, fact := range allFacts(inv) {
		for name := range fact.Terms {
			set[name] = true
		}
	}
	return set
}

// isTemporary reports whether a name holds the number of an unnamed IR value, as "%12" does.
func isTemporary(name string) bool {
	_, after, ok := strings.Cut(name, "%")
	return ok && after != "" && '0' <= after[0] && after[0] <= '9'
}

// A role is how an invariant uses a name that may have changed.
type role struct {
	name string
	uses []string
}

// renaming maps each name in before to the name that the same variable has in
// after. Temporaries, and names that only one side has, are paired by their
// role. A variable without a partner gets a name that after does not use.
func renaming(before, after report.Invariant) map[string]string {
	oldNames, newNames := names(before), names(after)
	stable := func(name string) bool { return oldNames[name] && newNames[name] && !isTemporary(name) }
	m := newMatching(roles(before, stable), roles(after, stable))
	m.byScore(func(a, b role) int {
		score := overlap(a.uses, b.uses)
		if isTemporary(a.name) && isTemporary(b.name) {
			score++
		}
		return score
	})
	rename := map[string]string{}
	for name := range oldNames {
		if rename[name] = name; isTemporary(name) {
			rename[name] = "old " + name
		}
	}
	for j, r := range m.new {
		if old := m.partner(j); old != nil {
			rename[old.name] = r.name
		}
	}
	return rename
}

// roles describes the names that are not stable, temporaries in the order of their numbers.
func roles(inv report.Invariant, stable func(string) bool) []role {
	uses := map[string][]string{}
	for _, fact := range allFacts(inv) {
		var terms []string
		for name, coefficient := range fact.Terms {
			if !stable(name) {
				name = ""
			}
			terms = append(terms, key(name, magnitude(fact, coefficient)))
		}
		slices.Sort(terms)
		for name, coefficient := range fact.Terms {
			if !stable(name) {
				uses[name] = append(uses[name], key(magnitude(fact, coefficient), key(terms...), string(fact.Op), magnitude(fact, fact.Const), fact.Modulus))
			}
		}
	}
	var list []role
	for _, name := range slices.SortedFunc(maps.Keys(uses), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	}) {
		list = append(list, role{name, uses[name]})
	}
	return list
}

// magnitude drops the sign of a number in an equation, where it depends on which name comes first.
func magnitude(fact report.Fact, number string) string {
	if fact.Op == report.Equal && len(fact.Terms) > 1 {
		return strings.TrimPrefix(number, "-")
	}
	return number
}
