package claim_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/claim/claimtest"
	"github.com/pincer/pincer/report"
)

func open(facts ...string) *claim.Ledger {
	invariant := report.Invariant{Kind: report.Loop, Position: report.Position{File: "f.c", Line: 3}}
	for _, text := range facts {
		invariant.Facts = append(invariant.Facts, claimtest.Fact(text))
	}
	checks := []report.Check{{Kind: report.Index, Verdict: report.Proved}, {Kind: report.Index, Verdict: report.Unknown}}
	return claim.Open(&report.Report{Functions: []report.Function{{Name: "f", Invariants: []report.Invariant{invariant}, Checks: checks}}})
}

func TestProductsComeApart(t *testing.T) {
	got := open("*p**q*len(*s)*a[i*2]*n' <= 0").Sites[0].Names
	if diff := cmp.Diff([]string{"*p", "*q", "len(*s)", "a[i*2]", "n'"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAccount(t *testing.T) {
	ledger := open("i <= 1", "i <= 2", "i <= 3", "j <= 0", "k <= 0", "i*i*i*i*i*i*i*i <= 0")
	site := ledger.Sites[0]
	site.Instrument()
	site.OmitName(1, "it is private")
	site.Misname(2, "undefined")
	ledger.Read("audit: held 1;\nother outputaudit: broke 1 2 ? -7;\naudit: held 2;\naudit: held 99;\naudit: broke 3")
	var got claim.Account
	got.Add(ledger)
	want := claim.Account{
		Total:  claim.Count{Reported: 7, Instrumented: 3, Exercised: 2},
		BySort: map[string]claim.Count{"loop: linear": {Reported: 6, Instrumented: 3, Exercised: 2}, "proved: index": {Reported: 1}},
		Omitted: map[string]int{
			"it is private": 1, "a name does not resolve": 1, "a number is too long": 1, "nothing at its position can be instrumented": 1,
		},
		Findings: []string{
			"f.c:3: in f, loop: linear: i <= 1: a run has i = 2, j = ?, k = -7",
			"f.c:3: in f, loop: linear: k <= 0: k does not resolve here: undefined",
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
