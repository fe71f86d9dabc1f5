package smtlib_test

import (
	"fmt"
	"strings"
	"testing"
)

func nest(depth int, before, inner, after string) string {
	return strings.Repeat(before, depth) + inner + strings.Repeat(after, depth)
}

func TestEveryPhaseOfAQueryIsCharged(t *testing.T) {
	const limit, grace = 100_000, 1 << 23
	for name, commands := range map[string]string{
		"purification": "(assert (= x " + nest(30_000, "(div ", "x", " y)") + "))",
		"abstraction":  "(maximize " + nest(100_000, "(div ", "x", " 0)") + ")",
	} {
		output, err := run("(declare-const x Int)(declare-const y Int)"+commands+"(check-sat)(get-info :rlimit)(reset-assertions)(check-sat)", limit)
		var steps int
		if _, failure := fmt.Sscanf(output, "unknown\n(:rlimit %d)\nsat\n", &steps); err != nil || failure != nil || steps < 10*limit || steps > 2*limit+grace {
			t.Errorf("%s: got %q, %v", name, output, err)
		}
	}
}

func TestLimitsAreRefusedAndNeverSat(t *testing.T) {
	// Each function applies the last one twice, and the text of the last is 2^40 times the first.
	doubling := "(define-fun f0 ((a Int)) Int (abs (- (* " + strings.Repeat("7", 2000) + " (abs a)) 1)))"
	for i := range 40 {
		doubling += fmt.Sprintf("(define-fun f%d ((a Int)) Int (f%d (f%d a)))", i+1, i, i)
	}
	squares := func(of string) string {
		return "(assert (let ((t " + of + ")) " + nest(60, "(let ((t (* t t))) ", "(< t x)", ")") + "))"
	}
	for script, want := range map[string]string{
		doubling + "(assert (< (f40 x) 0))": "terms that expand to far more",
		squares("3"):                        "a number of more than 1048576 bits",
		"(declare-const a " + nest(100_000, "(Array Int ", "Int", ")") + ")(assert (distinct a a))":                   "a sort of more than 1024 parts",
		"(define-sort D (T) (Array T T))(declare-const a " + nest(60, "(D ", "Int", ")") + ")(assert (distinct a a))": "a sort of more than 1024 parts",
		"(assert (< x x " + strings.Repeat("1", 300_001) + "))":                                                       "numerals of more than 300000 digits",
		"(declare-const y Int)(assert (= y 3))" + squares("y"):                                                        `(:reason-unknown "a number of more than 1048576 bits")`,
	} {
		output, _ := run("(declare-const x Int)"+script+"(check-sat)(get-info :reason-unknown)", 0)
		if !strings.Contains(output, want) || !strings.Contains(output, "unknown\n(:reason") {
			t.Errorf("%.60s: got %.300s, want unknown and %s", script, output, want)
		}
	}
}

// Written out wire by wire, these definitions would take 200 million terms.
func TestCircuitTakesLinearSteps(t *testing.T) {
	var script strings.Builder
	script.WriteString("(declare-sort S 0)(declare-const s S)(declare-fun in (S) Bool)(declare-fun w0 (S) Bool)")
	for i := range 20_000 {
		fmt.Fprintf(&script, "(define-fun w%d ((state S)) Bool (xor (w%d state) (in state)))(define-const c%[1]d Bool (w%[1]d s))", i+1, i)
	}
	if output, err := run(script.String()+"(assert (and c20000 (not (w0 s))))(check-sat)", 0); output != "unsat\n" {
		t.Errorf("got %.200q, %v", output, err)
	}
}
