package goaudit_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/report"
)

// The test reaches both ends of each invariant. That contradicts none, until it is tightened by one.
func TestTypeInvariants(t *testing.T) {
	const dir = "testdata/kept"
	r := analyze(t, dir, ".")
	for _, tightened := range []bool{false, true} {
		ledger, _ := audit(t, r, dir, ".")
		var facts []string
		for _, c := range ledger.Claims() {
			if !strings.HasPrefix(c.Sort, string(report.Type)) {
				continue
			}
			if facts = append(facts, c.Text); !c.Exercised() || (c.Finding() != "") != tightened {
				t.Errorf("tightened %v: %s: exercised %v, finding %q", tightened, c.Text, c.Exercised(), c.Finding())
			}
		}
		if len(facts) != 4 {
			t.Fatalf("got %q, want two bounds of at and two of turn", facts)
		}
		tighten(r)
	}
}

func tighten(r *report.Report) {
	for _, f := range r.Functions {
		for _, invariant := range f.Invariants {
			for i, fact := range invariant.Facts {
				if bound, _ := strconv.Atoi(fact.Const); invariant.Kind == report.Type {
					invariant.Facts[i].Const = strconv.Itoa(bound - 1)
				}
			}
		}
	}
}
