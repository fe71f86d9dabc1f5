package pincer_test

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

func mustAnalyze(ctx context.Context, t *testing.T, input string, options pincer.Options) *report.Report {
	t.Helper()
	r, err := pincer.Analyze(ctx, []string{input}, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestBadOptionsAreNamed(t *testing.T) {
	for want, options := range map[string]pincer.Options{
		`domain "cubes"`:        {Domain: "cubes"},
		`method "guess"`:        {Method: "guess"},
		`effort "none"`:         {Effort: "none"},
		`kind of check "leaks"`: {Checks: []report.Kind{"leaks"}},
		`i +`:                   {Templates: []string{"i +"}},
		`no function missing`:   {Functions: []string{"missing"}},
	} {
		if _, err := pincer.Analyze(t.Context(), []string{"examples/escape.ll"}, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

// Each domain finds the facts that it can express, and a template adds one that it cannot.
func TestDomainsAndTemplates(t *testing.T) {
	for _, c := range []struct {
		options    pincer.Options
		has, lacks string
	}{
		{pincer.Options{Domain: "interval"}, "i <= 256", "i <= n"},
		{pincer.Options{Domain: "zone"}, "i <= n", "used <= 4*i"},
		{pincer.Options{Domain: "octagon", Method: "symba"}, "i <= used", "used <= 4*i"},
		{pincer.Options{Domain: "zone", Templates: []string{"used - 4*i"}}, "used <= 4*i", ""},
		{pincer.Options{Domain: "tcm", Method: "bilateral"}, "used <= 4*i", ""},
		{pincer.Options{Domain: "polyhedra"}, "used <= 4*i", ""},
	} {
		var texts []string
		for _, invariant := range mustAnalyze(t.Context(), t, "examples/escape.ll", c.options).Functions[0].Invariants {
			for _, fact := range invariant.Facts {
				texts = append(texts, fact.Text)
			}
		}
		if !slices.Contains(texts, c.has) || slices.Contains(texts, c.lacks) {
			t.Errorf("%+v: got %q, want %q and not %q", c.options, texts, c.has, c.lacks)
		}
	}
}

func TestThreadsDoNotChangeTheReport(t *testing.T) {
	file := filepath.Join(t.TempDir(), "many.ll")
	if err := os.WriteFile(file, []byte(module(20, 2)), 0o600); err != nil {
		t.Fatal(err)
	}
	one, many := mustAnalyze(t.Context(), t, file, pincer.Options{Jobs: 1}), mustAnalyze(t.Context(), t, file, pincer.Options{Jobs: 8})
	if diff := cmp.Diff(one, many); diff != "" || len(one.Functions) != 20 {
		t.Error(len(one.Functions), diff)
	}
}

func TestACanceledRunKeepsEveryCheckAndInventsNoProof(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	full, cut := mustAnalyze(t.Context(), t, "examples/escape.ll", pincer.Options{}), mustAnalyze(ctx, t, "examples/escape.ll", pincer.Options{})
	if !cut.CutShort || full.CutShort {
		t.Errorf("cut short: %v and %v", cut.CutShort, full.CutShort)
	}
	for i, f := range full.Functions {
		for j, check := range f.Checks {
			if got := cut.Functions[i].Checks[j].Verdict; got != check.Verdict && got != report.Unknown {
				t.Errorf("%v is %s, and %s when canceled", check.Position, check.Verdict, got)
			}
		}
	}
}
