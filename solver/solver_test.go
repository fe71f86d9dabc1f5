package solver_test

import (
	"context"
	"strings"
	"testing"

	"github.com/pincer/pincer/solver"
)

func TestMisuseIsReportedBySolve(t *testing.T) {
	for want, misuse := range map[string]func(p *solver.Problem){
		"sort mismatch":       func(p *solver.Problem) { p.Assert(p.Int("x").Not().Not()) },
		"expected a formula":  func(p *solver.Problem) { p.Assert(p.Int("x")) },
		"already declared":    func(p *solver.Problem) { p.Int("x").Eq(p.Real("x")) },
		"another problem":     func(p *solver.Problem) { p.Assert(solver.New(solver.Options{}).Bool("p")) },
		"unknown constant $2": func(p *solver.Problem) { p.Term("(+ $1 $2)", p.Const(1)) },
		"exactly one":         func(p *solver.Problem) { p.Term("true) (false") },
		"width of b":          func(p *solver.Problem) { p.Maximize(p.BitVec("b", 0)) },
		"an objective must":   func(p *solver.Problem) { p.Minimize(p.Bool("p")) },
		"no scope":            func(p *solver.Problem) { p.Pop() },
	} {
		p := solver.New(solver.Options{})
		misuse(p)
		if _, err := p.Solve(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestPopRetracts(t *testing.T) {
	p := solver.New(solver.Options{})
	x := p.Int("x")
	p.Maximize(x.Sub(p.Const(1)))
	p.Push()
	p.Assert(x.Eq(p.Const(3)).Or(x.Lt(p.Const(0)).And(p.AtLeast(1, p.Bool("p")))))
	for _, want := range []string{"2", "oo"} {
		if result, err := p.Solve(t.Context()); err != nil || result.Optima[0].String() != want {
			t.Fatalf("got %v, %v, want %s", result, err, want)
		}
		p.Pop()
		p.Push()
	}
}

func TestCancelingGivesUnknown(t *testing.T) {
	p := solver.New(solver.Options{})
	p.Int("x")
	p.Int("y")
	p.Int("z")
	p.Assert(p.Term("(= (+ (* x x x) (* y y y) (* z z z)) 33)"))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := p.Solve(ctx); err != nil || result.Status != solver.Unknown || result.Reason != "canceled" {
		t.Errorf("got %v, %v", result, err)
	}
}
