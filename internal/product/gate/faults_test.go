package gate

import (
	"testing"

	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

func TestLevelsOfFaults(t *testing.T) {
	violated := func(cause report.Cause) report.Check {
		return report.Check{Verdict: report.Violated, Counterexample: &report.Counterexample{Cause: cause, NeedsArguments: cause != report.Always && cause != report.Intended}}
	}
	proved, unknown := report.Check{Verdict: report.Proved}, report.Check{Verdict: report.Unknown, Reason: report.WeakInvariant}
	for name, c := range map[string]struct {
		before, after       report.Check
		status              report.Status
		regressions, faults finding.Level
	}{
		"a new fault on data":      {before: unknown, after: violated(report.ByInput), regressions: finding.Warning, faults: finding.Error},
		"a new fault on any run":   {before: unknown, after: violated(report.Always), regressions: finding.Error, faults: finding.Error},
		"misuse becomes a fault":   {before: violated(report.ByCaller), after: violated(report.ByInput), regressions: finding.Warning, faults: finding.Error},
		"a known fault":            {before: violated(report.ByInput), after: violated(report.ByInput)},
		"one known without causes": {before: violated(""), after: violated(report.ByInput)},
		"new misuse":               {before: unknown, after: violated(report.ByCaller)},
		"an intended panic":        {before: unknown, after: violated(report.Intended), regressions: finding.Error},
		"a lost proof":             {before: proved, after: unknown, regressions: finding.Error, faults: finding.Error},
		"a spent budget":           {before: proved, after: report.Check{Verdict: report.Unknown, Reason: report.BudgetSpent}, regressions: finding.Error, faults: finding.Note},
		"a function out of budget": {before: proved, after: unknown, status: report.Budget, regressions: finding.Error, faults: finding.Note},
		"a lost guard there": {
			before: proved, after: report.Check{Verdict: report.Unknown, Gap: &report.Gap{Kind: report.NearMiss, By: 1}},
			status: report.Budget, regressions: finding.Error, faults: finding.Error,
		},
		"other code in its place": {before: proved, after: report.Check{Verdict: report.Unknown, Code: "return names[key.kind]"}, regressions: finding.Error, faults: finding.Note},
	} {
		of := func(check report.Check, status report.Status) (*report.Report, *baseline.Baseline) {
			if check.Kind = report.Index; check.Code == "" {
				check.Code = "x = a[i]"
			}
			if status == "" {
				status = report.Complete
			}
			r := &report.Report{Functions: []report.Function{{Name: "f", Status: status, Checks: []report.Check{check}}}}
			return r, baselineOf(r)
		}
		_, known := of(c.before, "")
		r, current := of(c.after, c.status)
		for mode, want := range map[string]finding.Level{Regressions: c.regressions, Faults: c.faults} {
			var got finding.Level
			for _, f := range (Gate{Mode: mode, Baseline: known}).Judge(r, current, nil) {
				got += f.Level
			}
			if got != want {
				t.Errorf("%s, under %s: got %q, want %q", name, mode, got, want)
			}
		}
	}
}

func TestTypeInvariantIsComparedWhereverItStands(t *testing.T) {
	of := func(host, limit string) *report.Report {
		inv := report.Invariant{Kind: report.Type, Name: "Ring", Facts: []report.Fact{
			{Text: "at <= " + limit, Terms: map[string]string{"at": "1"}, Op: report.LessEqual, Const: limit},
		}}
		return &report.Report{Functions: []report.Function{{Name: host, Status: report.Complete, Invariants: []report.Invariant{inv}}}}
	}
	g := Gate{Baseline: baselineOf(of("Put", "7"))}
	if r := of("Get", "7"); len(g.Judge(r, baselineOf(r), nil)) > 0 {
		t.Error("an invariant that moved to another function counts as changed")
	}
	r := of("Get", "8")
	if got := g.Judge(r, baselineOf(r), nil); len(got) != 1 || got[0].Message != "the type invariant of Ring lost at <= 7" {
		t.Errorf("got %+v", got)
	}
}
