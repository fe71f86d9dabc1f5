package finding

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/report"
)

func TestInvariantLines(t *testing.T) {
	for facts, want := range map[string]string{
		"0 <= i; i <= n":                 "0 <= i <= n",
		"i < len(s); x == y; i >= 0":     "0 <= i < len(s); x == y",
		"j <= n; 0 <= i; i <= j":         "0 <= i <= j <= n",
		"x <= 0; 0 <= y":                 "x <= 0; 0 <= y",
		"0 <= i; i + 1 <= n":             "0 <= i; i + 1 <= n",
		"0 <= i; i <= n; i <= 9":         "0 <= i <= n; i <= 9",
		"i <= j; j <= i":                 "i <= j <= i",
		"p->n >= 1; 2*p->n <= p->size/2": "1 <= p->n; 2*p->n <= p->size/2",
	} {
		var inv report.Invariant
		for text := range strings.SplitSeq(facts, "; ") {
			inv.Facts = append(inv.Facts, report.Fact{Text: text})
		}
		if got := strings.Join(InvariantLines(inv), "; "); got != want {
			t.Errorf("%s: got %s, want %s", facts, got, want)
		}
	}
}

func TestEveryRuleHasHelp(t *testing.T) {
	for _, rule := range Rules() {
		if help := rule.Help(); help.Title == "" || help.Description == "" || help.Advice == "" {
			t.Errorf("%s: %+v", rule, help)
		}
	}
}
