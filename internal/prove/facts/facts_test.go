package facts

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

func TestTidy(t *testing.T) {
	type cs = []domains.Constraint
	le := func(k int64, coefs ...int64) domains.Constraint {
		return domains.AtMost(domaintest.Dense(coefs...), num.I(k))
	}
	eq := func(k int64, coefs ...int64) domains.Constraint {
		return domains.Equal(domaintest.Dense(coefs...), num.I(k))
	}
	// The dimensions are i, an unsigned n, and one without a name.
	names := []Name{{Text: "i", Values: interval.Machine(32, true)}, {Text: "n", Values: interval.Machine(32, false)}, {Values: interval.Machine(32, true)}}
	for _, c := range []struct {
		why  string
		in   domains.Predicate
		want []string
	}{
		{"implied by others", domains.Predicate{Facts: cs{le(0, 1, -1), le(9, 0, 1), le(9, 1), le(0, -1)}}, []string{"0 <= i", "i <= n", "n <= 9"}},
		{"given by types", domains.Predicate{Facts: cs{le(0, 0, -1), le(1<<31-2, 1)}}, nil},
		{"a shaved corner", domains.Predicate{Facts: cs{le(999, 1), le(999, 0, 1), le(1997, 1, 1)}}, []string{"i <= 999", "n <= 999"}},
		{"a corner that matters", domains.Predicate{Facts: cs{le(999, 1), le(999, 0, 1), le(1500, 1, 1)}}, []string{"i <= 999", "i + n <= 1500", "n <= 999"}},
		{"opposite bounds", domains.Predicate{Facts: cs{le(4, -3, 1), le(-4, 3, -1)}}, []string{"n == 3*i + 4"}},
		{"through an equality", domains.Predicate{Facts: cs{le(0, 1, 0, -1), eq(1, 0, 1, -1)}}, []string{"i < n"}},
		{"through inequalities", domains.Predicate{Facts: cs{le(0, 1, 0, -1), le(2, 0, -1, 1)}}, []string{"i <= n + 2"}},
		{"a congruence", domains.Predicate{Facts: cs{domains.Congruent(domaintest.Dense(-3, 1), num.I(1), num.Pow2(32))}}, []string{"n == 3*i + 1 (mod 2^32)"}},
		{"cases that say nothing", domains.Predicate{Cases: []cs{{le(5, 1)}, {le(-6, -1)}}}, nil},
		{"cases", domains.Predicate{Cases: []cs{{le(5, 1)}, {le(4, 1)}, {eq(0, 1, -1)}}}, []string{"i <= 5 || i == n"}},
	} {
		d := Tidy(nil, Description{Names: names, Predicate: c.in})
		var got []string
		for _, fact := range d.Facts {
			got = append(got, d.Text(fact))
		}
		if d.Cases != nil {
			got = append(got, d.CasesText())
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.why, got, c.want)
		}
	}
}
