package testenv

import (
	"context"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// solverTimeout only keeps a solver that hangs from holding up the tests.
const solverTimeout = 3 * time.Minute

// Answers returns what the SMT solver "z3" or "cvc5" answers to a script, one word for each query.
func Answers(t testing.TB, solver, script string) []string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), solverTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, Tool(t, solver), map[string]string{"z3": "-in", "cvc5": "--lang=smt2"}[solver])
	command.Stdin = strings.NewReader(script)
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", solver, err, out)
	}
	return strings.Fields(string(out))
}

// Unsatisfiable fails the test unless the solver answers unsat to each of the queries, which resets part.
func Unsatisfiable(t testing.TB, solver string, scripts ...string) {
	t.Helper()
	const reset = "(reset)\n"
	all := strings.Join(scripts, reset)
	queries, answers := strings.Split(all, reset), Answers(t, solver, all)
	for i, query := range queries {
		if i >= len(answers) || answers[i] != "unsat" {
			t.Fatalf("%s answers %q to\n%s", solver, answers[min(i, len(answers)):min(i+1, len(answers))], query)
		}
	}
}
