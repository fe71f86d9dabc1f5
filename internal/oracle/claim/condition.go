package claim

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// Requires returns the kind of the site that stands at a check with a precondition. Its
// names mean their values on entry, and its one claim is that the check holds where its facts did.
func Requires(kind report.Kind) report.InvariantKind { return report.InvariantKind("requires " + kind) }

func (l *Ledger) addCondition(function string, check report.Check) {
	var texts []string
	for _, f := range check.Requires {
		texts = append(texts, f.Text)
	}
	c := l.add("conditional: "+string(check.Kind), function, check.Position, strings.Join(texts, " && "))
	if slices.ContainsFunc(check.Requires, func(f report.Fact) bool { return f.PromisedBy != "" }) {
		c.Omit("it rests on the promise of an interface")
		return
	}
	s := &Site{ID: len(l.Sites), Kind: Requires(check.Kind), Position: check.Position}
	s.facts = []fact{s.encode(c, [][]report.Fact{check.Requires})}
	l.Sites = append(l.Sites, s)
}
