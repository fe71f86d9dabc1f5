package external_test

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/external"
	"github.com/pincer/pincer/internal/solver/internal/randterm"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/testenv"
)

// TestMain lets the test binary play a solver, which gives its arguments as replies.
func TestMain(m *testing.M) {
	if len(os.Args) < 2 || os.Args[1] != "mock" {
		os.Exit(m.Run())
	}
	replies := os.Args[2:]
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		if line := lines.Text(); !strings.HasPrefix(line, "(check-sat") && !strings.HasPrefix(line, "(get-") {
			continue
		}
		switch replies[0] {
		case "hang":
			time.Sleep(time.Hour)
		case "die":
			fmt.Fprintln(os.Stderr, "out of memory")
			os.Exit(3)
		}
		fmt.Println(replies[0])
		replies = replies[1:]
	}
}

func mock(patience time.Duration, replies ...string) *external.Command {
	return &external.Command{Args: append([]string{os.Args[0], "mock"}, replies...), Patience: patience}
}

// maximize looks for the greatest x from 0 to 10.
func maximize(b *budget.Budget, command *external.Command) driver.Outcome {
	s := term.NewStore()
	x := s.Var("x", term.Int)
	p := driver.New(s, driver.Options{Outside: command})
	defer p.Close()
	p.Assert(s.And(s.AtLeast(x, num.R(0)), s.AtMost(x, num.R(10))))
	p.AddObjective(driver.Objective{Term: x})
	return p.Check(b, driver.Lex)
}

func TestFailuresGiveAnErrorAndSoundBounds(t *testing.T) {
	for want, command := range map[string]*external.Command{
		"could not be started":                {Args: []string{t.TempDir() + "/missing"}},
		`"unsat" where sat was expected`:      mock(0, "unsat"),
		`"sat" where unsat was expected`:      mock(0, "sat", "sat"),
		"did not answer within 200ms":         mock(200*time.Millisecond, "sat", "unsat", "hang"),
		`(exit status 3): "out of memory"`:    mock(0, "sat", "unsat", "sat", "((x 4))", "die"),
		`"maybe" where sat, unsat or unknown`: mock(0, "sat", "unsat", "maybe"),
		"unreadable reply":                    mock(0, "sat", "unsat", ")"),
		"where a model was expected":          mock(0, "sat", "unsat", "sat", "()"),
		"where a value of sort Int":           mock(0, "sat", "unsat", "sat", "((x 0.5))"),
		"model that does not satisfy":         mock(0, "sat", "unsat", "sat", "((x 11))"),
	} {
		outcome := maximize(nil, command)
		optimum, ten := outcome.Optima[0], num.R(10).Ext()
		if outcome.Status != sat.Unknown || outcome.Err == nil || !strings.Contains(outcome.Err.Error(), want) || ten.Less(optimum.Lower) || optimum.Upper.Less(ten) {
			t.Errorf("got %s from %s to %s, and %v; want an error with %q", outcome.Status, optimum.Lower, optimum.Upper, outcome.Err, want)
		}
	}
}

func TestUnsatIsCheckedAgainstTheLastModel(t *testing.T) {
	s := term.NewStore()
	solver, p := external.New(s, *mock(0, "sat", "unsat", "sat", "((p true))", "unsat")), s.Var("p", term.Bool)
	defer solver.Close()
	if first, second := solver.Check(nil, p), solver.Check(nil, p); first != sat.Sat || second != sat.Unknown || solver.Err() == nil {
		t.Errorf("got %s, %s, %v", first, second, solver.Err())
	}
}

func TestTimeoutEndsAHungSolver(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if outcome := maximize(budget.New(ctx, budget.Unlimited), mock(time.Hour, "sat", "unsat", "hang")); outcome.Reason != "canceled" || outcome.Err != nil {
		t.Errorf("got %s (%s), %v", outcome.Status, outcome.Reason, outcome.Err)
	}
}

func TestRealSolversAgreeWithOurs(t *testing.T) {
	for _, args := range [][]string{{"z3", "-in"}, {"cvc5", "--incremental"}} {
		t.Run(args[0], func(t *testing.T) {
			command := &external.Command{Args: []string{testenv.Tool(t, args[0]), args[1]}}
			for seed := range uint64(6) {
				g := randterm.New(seed, 2, 0)
				formula, objective := g.Store.And(g.Box(num.R(5)), g.Formula(2)), g.Number(1)
				var answers []string
				for _, options := range []driver.Options{{}, {Outside: command}, {Outside: command, Engine: driver.Refine}} {
					p := driver.New(g.Store, options)
					p.Assert(formula)
					p.AddObjective(driver.Objective{Term: objective})
					outcome := p.Check(nil, driver.Lex)
					p.Close()
					answers = append(answers, fmt.Sprint(outcome.Status, outcome.Err))
					for _, optimum := range outcome.Optima {
						answers[len(answers)-1] += " " + optimum.Upper.String()
					}
				}
				if answers[1] != answers[0] || answers[2] != answers[0] {
					t.Errorf("seed %d: %q", seed, answers)
				}
			}
		})
	}
}

func TestSplitCommand(t *testing.T) {
	if got, err := external.SplitCommand(` "C:\My Tools\z3" -in  '' a'"b c'`); err != nil || !slices.Equal(got, []string{`C:\My Tools\z3`, "-in", "", `a"b c`}) {
		t.Errorf("got %q, %v", got, err)
	}
	for _, line := range []string{" ", "z3 'open"} {
		if _, err := external.SplitCommand(line); err == nil {
			t.Errorf("%q was accepted", line)
		}
	}
}
