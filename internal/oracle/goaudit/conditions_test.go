package goaudit_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/report"
)

// The tests break each condition. That contradicts none, until it is loosened by one.
func TestConditions(t *testing.T) {
	const dir = "testdata/conditions"
	r := analyze(t, dir, ".")
	for _, loosened := range []bool{false, true} {
		ledger, _ := audit(t, r, dir, ".")
		conditions := 0
		for _, c := range ledger.Claims() {
			if !strings.HasPrefix(c.Sort, "conditional") {
				continue
			}
			// No test calls Drop on an empty list.
			want := loosened && c.Line != 9
			if conditions++; !c.Exercised() || (c.Finding() != "") != want {
				t.Errorf("line %d, loosened %v: %s: exercised %v, finding %q", c.Line, loosened, c.Text, c.Exercised(), c.Finding())
			}
		}
		if conditions != 4 {
			t.Fatalf("got %d conditions, want 4", conditions)
		}
		loosen(r)
	}
}

func loosen(r *report.Report) {
	for _, f := range r.Functions {
		for _, check := range f.Checks {
			for i, fact := range check.Requires {
				bound, _ := strconv.Atoi(fact.Const)
				check.Requires[i].Const = strconv.Itoa(bound + 1)
			}
		}
	}
}
