package dimacs_test

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/dimacs"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/textio"
)

func TestAnswers(t *testing.T) {
	for input, want := range map[string]string{
		"c note\np cnf 3 2\n1 0 -1\n\t2 0\n%\n0\n": "s SATISFIABLE\nv 1 2 -3 0\n",
		"p cnf 1 2\n1 0\n-1 0\n":                   "s UNSATISFIABLE\n",
		"p cnf 0 1\n0\n":                           "s UNSATISFIABLE\n",
		"p wcnf 2 3 9\n9 -1 -2 0\n3 1 0\n4 2 0\n":  "o 3\ns OPTIMUM FOUND\nv -1 2 0\n",
		"p wcnf 1 2\n9 1 0\n10 -1 0\n":             "o 9\ns OPTIMUM FOUND\nv -1 0\n",
		"h 1 0\n18446744073709551616 -1 0\n2 0\n":  "o 18446744073709551618\ns OPTIMUM FOUND\nv 1 0\n",
		"h 1 0\nh -1 0\n1 1 0\n":                   "s UNSATISFIABLE\n",
		"p cnf 2 1\n1  3 0\n":                      `f:2:4: expected a literal from -2 to 2, found "3"`,
		"p cnf 2 1\n1 2\n":                         "f:2:1: the last clause does not end with 0",
		"p cnf 2 5\n1 2 0\n":                       "f:1:1: the header promises 5 clauses, but there are only 1",
		"p cnf 99999999999 0\n":                    `f:1:7: expected a number of variables up to 16777216, found "99999999999"`,
		"p dnf 1 1\n":                              "f:1:1: expected p cnf VARIABLES CLAUSES or p wcnf VARIABLES CLAUSES [TOP]",
		"-3 1 0\n":                                 `f:1:1: expected a weight or h, found "-3"`,
	} {
		problem, err := dimacs.Read("f", strings.NewReader(input))
		var got string
		if err == nil {
			got, err = problem.Solve(nil, driver.Options{})
		}
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", input, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("c x\np cnf 3 2\n1 -2 0\n2 3 0\n")
	f.Add("p wcnf 2 2 5\n5 1 2 0\n3 -1 0\n")
	f.Add("h 1 2 0\n3 -1 0\n")
	f.Fuzz(func(t *testing.T, input string) {
		problem, err := dimacs.Read("f", strings.NewReader(input))
		if _, positioned := errors.AsType[*textio.Error](err); err != nil && !positioned {
			t.Fatalf("%v has no position", err)
		}
		if err != nil || problem.Variables > 1000 {
			return
		}
		answer, _ := problem.Solve(budget.Steps(100_000), driver.Options{})
		_, values, found := strings.Cut(answer, "\nv")
		for _, clause := range problem.Hard {
			satisfied := !found
			for _, literal := range clause {
				satisfied = satisfied || strings.Contains(values, " "+strconv.Itoa(int(literal))+" ")
			}
			if !satisfied {
				t.Fatalf("%s breaks the clause %v", answer, clause)
			}
		}
	})
}
