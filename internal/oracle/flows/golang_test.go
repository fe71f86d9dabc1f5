package flows_test

import (
	"flag"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/golang"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/oracle/flows"
	"github.com/pincer/pincer/internal/oracle/workdir"
)

var packages = flag.String("packages", "text/tabwriter", "the Go packages whose tests to run, separated by spaces")

// auditGo is audit for a Go package.
func auditGo(t *testing.T, pattern string) (claims, []flows.Flow) {
	t.Helper()
	matched, err := loader.Packages(t.Context(), loader.Config{}, pattern)
	if err != nil {
		t.Fatal(err)
	}
	source, problems := matched[0].Check()
	if problems != nil {
		t.Fatal(problems)
	}
	all, err := flows.ObserveGo(t.Context(), flows.Package{Fset: source.Fset, Files: source.Files, Info: source.Info}, workdir.Dir(t.TempDir()))
	if err != nil {
		t.Fatal(err)
	}
	unit, err := golang.Lower(source, golang.Options{Facts: func(string) golang.Facts { return nil }})
	if err != nil {
		t.Fatal(err)
	}
	c := claimsOf(unit.Program, true)
	return c, c.judge(t, all)
}

func TestJustTheRealFlowsOfGoAreSeen(t *testing.T) {
	c, judged := auditGo(t, "./testdata/aliases")

	if len(judged) != 1 {
		t.Fatalf("the run has had %v", judged)
	}
	other := judged[0]
	if other.Store.Line++; c.writes[other.Store] == nil || c.allows(other) {
		t.Error("a flow from the other store would not be a finding")
	}
}

func TestGoPackages(t *testing.T) {
	for pattern := range strings.FieldsSeq(*packages) {
		t.Run(pattern, func(t *testing.T) {
			if _, judged := auditGo(t, pattern); len(judged) == 0 {
				t.Error("the runs show nothing")
			}
		})
	}
}
