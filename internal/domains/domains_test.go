package domains_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/num"
)

func TestRewritingKeepsThePoints(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, space := range []domains.Space{domains.Integers(2), domains.Reals(2)} {
		points := domaintest.Points(space, 4)
		for range 500 {
			cs := domaintest.Constraints(r, 2, 4)
			simple, ok := space.Simplify(cs)
			c := cs[0]
			if space.Integral(c.Form) && r.IntN(2) == 0 {
				c = domains.Congruent(c.Form, c.Const, num.I(1+r.Int64N(12)))
			}
			for _, p := range points {
				if c.Normalize().Holds(p) != c.Holds(p) || space.Tighten(c).Holds(p) != c.Holds(p) {
					t.Fatalf("%v becomes %v and %v, which differ at %v", c, c.Normalize(), space.Tighten(c), p)
				}
				if (ok && domaintest.Holds(simple, p)) != domaintest.Holds(cs, p) {
					t.Fatalf("%v becomes %v, which differs at %v", cs, simple, p)
				}
			}
		}
	}
}

func TestTighten(t *testing.T) {
	for want, c := range map[string]domains.Constraint{
		"x0 - 2*x1 <= -2":        domains.AtMost(domaintest.Dense(3, -6), num.I(-4)),
		"x1 <= 1":                domains.Below(domaintest.Dense(0, 2), num.I(4)),
		"0 <= -1":                domains.Equal(domaintest.Dense(2, 4), num.I(5)),
		"x0 - x1 == -3":          domains.Equal(domaintest.Dense(-2, 2), num.I(6)),
		"3*x0 - x1 == 5 (mod 8)": domains.Congruent(domaintest.Dense(6, 14), num.I(-6), num.I(16)),
	} {
		if got := domains.Integers(2).Tighten(c).String(); got != want {
			t.Errorf("%v is tightened to %s, want %s", c, got, want)
		}
	}
}

func TestParseSum(t *testing.T) {
	for text, want := range map[string]string{
		"i + 2*j":               "map[i:1 j:2] <nil>",
		" -len(s)+p->n*3 - 1":   "map[len(s):-1 p->n:3] <nil>",
		"x - x":                 "map[] the sum has no variable",
		"x*y":                   "map[] x*y is not linear",
		"x +":                   `map[] expected a name or an integer, as in 'i + 2*j', found ""`,
		"2x":                    `map[] expected a name or an integer, as in 'i + 2*j', found "2x"`,
		"len(*p) + größe - 2*a": "map[a:-2 größe:1 len(*p):1] <nil>",
	} {
		if got := fmt.Sprint(domains.ParseSum(text)); got != want {
			t.Errorf("ParseSum(%q) = %s, want %s", text, got, want)
		}
	}
}
