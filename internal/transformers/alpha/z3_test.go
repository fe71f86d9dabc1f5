package alpha

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/domains/polyhedra"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/internal/transformers"
)

// Z3 judges the operations of polyhedra over the reals, and α in them.
func TestPolyhedraAgainstZ3(t *testing.T) {
	z3 := testenv.Tool(t, "z3")
	var script strings.Builder
	var claims []string
	script.WriteString("(declare-const x Real) (declare-const y Real) (declare-const z Real)\n")
	for seed := range uint64(60) {
		g := newGenerator(seed, term.Real, term.Real, term.Real)
		text := func(cs ...domains.Constraint) string {
			return g.store.String(transformers.Encode(g.store, g.vars, cs...))
		}
		claim := func(holds bool, format string, args ...any) {
			formula := fmt.Sprintf(format, args...)
			fmt.Fprintf(&script, "(push) (assert (not %s)) (check-sat-using (then qe smt)) (pop)\n", formula)
			claims = append(claims, map[bool]string{true: "unsat ", false: "sat "}[holds]+formula)
		}
		space := domains.Reals(3)
		first, second := domaintest.Constraints(g.Rand, 3, 6), domaintest.Constraints(g.Rand, 3, 2)
		a, b := polyhedra.New(space, first...), polyhedra.New(space, second...)
		claim(a.IsBottom(), "(not %s)", text(first...))
		claim(a.Leq(b), "(=> %s %s)", text(first...), text(second...))
		claim(true, "(= %s %s)", text(slices.Concat(first, second)...), text(a.Meet(b).Constraints()...))
		claim(true, "(=> (or %s %s) %s)", text(first...), text(second...), text(a.Join(b).Constraints()...))
		claim(true, "(= (exists ((z Real)) %s) %s)", text(first...), text(a.Project(polyhedra.Top(domains.Reals(2))).Constraints()...))

		p := &transformers.Problem{Store: g.store, Solver: smt.New(g.store), Formula: []term.Term{g.formula(3, g.linearAtom)}, Dims: g.vars}
		best := Compute(p, polyhedra.Top(space), Options{}).Upper
		claim(true, "(=> %s %s)", g.store.String(p.Formula[0]), text(best.Constraints()...))
		for _, c := range domaintest.Constraints(g.Rand, 3, 3) {
			claim(best.Entails(c), "(=> %s %s)", g.store.String(p.Formula[0]), text(c))
		}
	}
	cmd := exec.CommandContext(t.Context(), z3, "-in")
	cmd.Stdin = strings.NewReader(script.String())
	out, err := cmd.Output()
	answers := strings.Fields(string(out))
	if err != nil || len(answers) != len(claims) {
		t.Fatalf("z3: %v\n%s", err, out)
	}
	for i, claim := range claims {
		if !strings.HasPrefix(claim, answers[i]+" ") {
			t.Errorf("Z3 says %s, against %s", answers[i], claim)
		}
	}
}
