package gate

import (
	"testing"

	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

// reportOf returns a report whose one check has the named outcome; "" for no check.
func reportOf(outcome string) *report.Report {
	check := report.Check{Kind: report.Index, Verdict: report.Verdict(outcome), Code: "a[i]"}
	switch outcome {
	case "":
		return &report.Report{}
	case "by-arguments":
		check.Verdict, check.Counterexample = report.Violated, &report.Counterexample{NeedsArguments: true}
	case "waived":
		check.Verdict, check.Waiver = report.Violated, "known"
	}
	return &report.Report{Functions: []report.Function{{Name: "f", Status: report.Complete, Checks: []report.Check{check}}}}
}

func baselineOf(r *report.Report) *baseline.Baseline {
	return baseline.New(r, "", func(file string) string { return file })
}

func TestWhatFails(t *testing.T) {
	// For a check that is now proved, unknown, violated by arguments, violated, waived: x if it fails.
	for _, c := range []struct{ failOn, before, want string }{
		{"", "", "...x."},
		{"", "proved", ".xxx."},
		{"", "unknown", "...x."},
		{"", "by-arguments", "...x."},
		{"", "violated", "....."},
		{OnViolated, "", "..xx."},
		{OnViolated, "unknown", "..xx."},
		{OnViolated, "by-arguments", "...x."},
		{OnUnknown, "", ".xxx."},
		{OnUnknown, "unknown", "..xx."},
		{OnUnknown, "violated", "....."},
	} {
		g := Gate{FailOn: []string{c.failOn}, Baseline: baselineOf(reportOf(c.before))}
		for i, now := range []string{"proved", "unknown", "by-arguments", "violated", "waived"} {
			r := reportOf(now)
			findings := g.Judge(r, baselineOf(r), nil)
			if want := c.want[i] == 'x'; Fails(findings) != want || (len(findings) > 0) != want {
				t.Errorf("--fail-on %q, from %q to %s: findings %+v", c.failOn, c.before, now, findings)
			}
		}
	}
}

func TestWarningsFailOnlyOnRequest(t *testing.T) {
	skipped := reportOf("unknown")
	skipped.Functions[0].Status = report.Skipped
	for condition, c := range map[string]struct {
		r       *report.Report
		waivers []source.Waiver
	}{
		OnSkipped:      {skipped, nil},
		OnUnusedWaiver: {reportOf(""), []source.Waiver{{Kind: report.Index}, {Kind: report.Index, Used: true}, {Kind: report.Termination}}},
	} {
		for _, failOn := range []string{"", condition} {
			g := Gate{FailOn: []string{failOn}, Baseline: new(baseline.Baseline), Searched: []report.Kind{report.Index}}
			if findings := g.Judge(c.r, baselineOf(c.r), c.waivers); len(findings) != 1 || Fails(findings) != (failOn != "") {
				t.Errorf("%s with --fail-on %q: %+v", condition, failOn, findings)
			}
		}
	}
}

func TestCutShortFailsWithoutBlamingTheCode(t *testing.T) {
	r := reportOf("unknown")
	r.CutShort, r.Functions[0].Status = true, report.Budget
	findings := Gate{Baseline: baselineOf(reportOf("proved"))}.Judge(r, baselineOf(r), nil)
	if len(findings) != 1 || findings[0].Rule != "cut-short" || !Fails(findings) {
		t.Errorf("%+v", findings)
	}
}
