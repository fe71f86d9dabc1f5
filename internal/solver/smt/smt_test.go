package smt

import (
	"flag"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/testenv"
)

var seeds = flag.Uint64("seeds", 100, "number of random sessions in each test")

// session drives one solver through random assertions, scopes and queries. It checks every model
// and implicant, and hands each formula that the solver calls unsatisfiable to refuted.
func session(t *testing.T, g *randterm.Generator, seed uint64, base term.Term, refuted func(term.Term)) {
	st := g.Store
	s := NewWith(st, Options{DontCare: Order(seed % 4)})
	s.Assert(base)
	scopes := []term.Term{base}
	var assumptions []term.Term
	for range 12 {
		switch top := len(scopes) - 1; {
		case g.IntN(4) == 0:
			s.Push()
			scopes = append(scopes, scopes[top])
		case g.IntN(4) == 0 && top > 0:
			s.Pop()
			scopes = scopes[:top]
		case g.IntN(2) == 0:
			f := g.Formula(2)
			s.Assert(f)
			scopes[top] = st.And(scopes[top], f)
		}
		assumptions = append(assumptions[:g.IntN(len(assumptions)+1)], g.Formula(g.IntN(3)))
		asserted := scopes[len(scopes)-1]
		query := st.And(asserted, st.And(assumptions...))
		if g.IntN(4) == 0 {
			s.Check(budget.Steps(g.Int64N(300)), assumptions...)
		}
		switch s.Check(budget.Steps(2e7), assumptions...) {
		case Sat:
			implicant := st.And(s.Implicant()...)
			if m := s.Model(); !m.Holds(query) || !m.Holds(implicant) {
				t.Fatalf("seed %d: wrong model of %s", seed, st.String(query))
			}
			refuted(st.And(implicant, base, st.Not(query)))
		case Unsat:
			if slices.ContainsFunc(s.Core(), func(a term.Term) bool { return !slices.Contains(assumptions, a) }) {
				t.Fatalf("seed %d: the core has more than assumptions", seed)
			}
			refuted(st.And(asserted, st.And(s.Core()...)))
		default:
			t.Errorf("seed %d: no answer for %s", seed, st.String(query))
			return
		}
	}
}

func TestSmallIntegersAgreeWithBruteForce(t *testing.T) {
	for seed := range *seeds {
		g := randterm.New(seed, 3, 0)
		points := g.Points(2)
		session(t, g, seed, g.Box(num.R(2)), func(f term.Term) {
			if slices.ContainsFunc(points, func(m *term.Model) bool { return m.Holds(f) }) {
				t.Fatalf("seed %d: there is a model of %s", seed, g.Store.String(f))
			}
		})
	}
}

func TestZ3FindsNoModelOfWhatWasRefuted(t *testing.T) {
	z3 := testenv.Tool(t, "z3")
	var script strings.Builder
	for seed := range *seeds / 3 {
		g := randterm.New(seed, int(seed%5), 1+int(seed%3)-min(int(seed%5), 1))
		base := term.True
		if g.Wide = seed%2 == 0; seed%4 == 0 {
			base = g.Box(num.Pow2(63).Rat())
		}
		printer := g.Store.NewPrinter()
		fmt.Fprintf(&script, "(reset)(set-option :timeout 200)(echo \"seed %d\")\n", seed)
		session(t, g, seed, base, func(f term.Term) {
			commands, formula := printer.Print(f)
			fmt.Fprintf(&script, "%s(push)(assert %s)(check-sat)(pop)\n", commands, formula)
		})
	}
	cmd := exec.Command(z3, "-in")
	cmd.Stdin = strings.NewReader(script.String())
	out, _ := cmd.CombinedOutput()
	seed := ""
	for line := range strings.Lines(string(out)) {
		if strings.HasPrefix(line, "seed") {
			seed = line
		} else if line != "unsat\n" && line != "unknown\n" {
			t.Errorf("%sZ3 says %s", seed, line)
		}
	}
	if !strings.Contains(string(out), "unsat") {
		t.Errorf("Z3 confirmed nothing: %s", out)
	}
}
