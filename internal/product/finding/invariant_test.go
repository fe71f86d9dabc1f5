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

// facts makes one of each text. A leading ~ marks noise.
func facts(texts ...string) (list []report.Fact) {
	for _, text := range texts {
		f := report.Fact{Text: strings.TrimPrefix(text, "~"), Terms: map[string]string{strings.Fields(text)[0]: "1"}}
		if f.Text != text {
			f.Noise = report.TypeLimit
		}
		list = append(list, f)
	}
	return list
}

func TestCases(t *testing.T) {
	for want, cases := range map[string][][]report.Fact{
		"if ok: 48 <= c <= 57":           {facts("ok == 0"), facts("ok == 1", "48 <= c", "c <= 57")},
		"if ok: n == 0; if !ok: 1 <= n":  {facts("ok == 1", "n == 0"), facts("ok == 0", "1 <= n", "~n <= 4611686018427387903")},
		"r <= n":                         {facts("done == 0", "r <= n"), facts("done == 1", "r <= n")},
		"":                               {facts("r == 2"), facts("~r <= 4611686018427387903")},
		"r == 0 || (r == 2 && 1 <= len)": {facts("r == 0"), facts("r == 2", "1 <= len")},
	} {
		inv := report.Invariant{Facts: facts("~i <= 72057594037927935"), Disjunctions: []report.Disjunction{{Cases: cases}}}
		if got := strings.Join(InvariantLines(inv), "; "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
