package smtlib_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/testenv"
)

var rounds = flag.Int("rounds", 60, "scripts per theory in the differential test")

// A grammar gives, for each sort, the forms of its terms. In a form, $B, $I, $R and $V stand for
// a Bool, an Int, a Real and a bit-vector, $U for an uninterpreted term, $A for an array, and $n for
// a small numeral.
type grammar map[byte][]string

const prelude = `(declare-const p Bool) (declare-const q Bool) (declare-const i Int) (declare-const j Int)
(declare-const x Real) (declare-const y Real) (declare-const u (_ BitVec 5)) (declare-const v (_ BitVec 5))
(define-fun f ((a Int) (c Bool)) Int (ite c (div a 0) (- a j)))
(declare-sort U 0) (declare-const s U) (declare-const t U) (declare-const m (Array Int Int)) (declare-const n (Array Int Int))
(declare-fun g (Int) Int) (declare-fun h (Real U) Real) (declare-fun name (Int) U) (declare-fun code ((_ BitVec 5)) (_ BitVec 5))
`

var leaves = grammar{
	'B': {"p", "q"},
	'I': {"i", "j", "i", "j", "$n", "(- $n)"},
	'R': {"x", "y", "x", "y", "$n.5", "(- $n.0)"},
	'V': {"u", "v", "u", "v", "(_ bv$n 5)", "#b10000", "#b11111"},
	'U': {"s", "t"},
	'A': {"m", "n"},
}

func forms(operators, arguments string) (all []string) {
	for operator := range strings.FieldsSeq(operators) {
		all = append(all, "("+operator+" "+arguments+")")
	}
	return all
}

func theories() map[string]grammar {
	connectives := append(forms("and or => xor =", "$B $B $B"), "(not $B)", "(ite $B $B $B)", "(let ((p $B) (q p)) $B)",
		"((_ at-most 1) $B $B $B)", "((_ at-least 2) $B $B $B)", "((_ pble $n 2 3 1) $B $B $B)", "((_ pbge $n 2 3 1) $B $B $B)", "((_ pbeq 3 2 1 1) $B $B $B)")
	atoms := func(operators string, arguments ...string) (all []string) {
		for _, a := range arguments {
			all = append(all, forms(operators, a)...)
		}
		return append(append(all, all...), connectives...)
	}
	const relations = "< <= = >= > distinct"
	integers := []string{"(+ $I $I)", "(- $I $I $I)", "(* $n $I)", "(div $I $n)", "(mod $I $n)", "(div $I (- 3))", "(rem $I (- 3))", "(abs $I)", "(ite $B $I $I)", "(f $I $B)"}
	reals := []string{"(+ $R $R)", "(- $R)", "(* $n.5 $R)", "(/ $R $n.0)", "(ite $B $R $R)"}
	words := append(forms("bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr ext_rotate_left ext_rotate_right", "$V $V"),
		"(bvnot $V)", "(bvneg $V)", "((_ rotate_left $n) $V)", "((_ rotate_right $n) $V)", "((_ extract 7 3) (concat $V $V))", "((_ repeat 5) (bvcomp $V $V))",
		"((_ sign_extend 2) ((_ extract 3 1) $V))", "((_ zero_extend 3) (concat (bvredor $V) (bvredand $V)))", "(ite $B $V $V)")
	return map[string]grammar{
		"linear": {'B': atoms(relations, "$I $I", "$R $R", "$R $R $R"), 'I': integers, 'R': append(reals, "(to_real $I)")},
		"words":  {'B': atoms("= bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvumul_noovfl", "$V $V"), 'V': words},
		"mixed":  {'B': append(atoms(relations, "$I $I"), "(is_int $R)", "(bvult $V $V)"), 'I': {"(+ $I $I)", "(bv2nat $V)", "(to_int $R)"}, 'R': reals, 'V': {"((_ int2bv 5) $I)", "(bvxor $V $V)"}},
		"functions": {
			'B': append(atoms(relations, "$I $I", "$R $R"), "(= $A $A)", "(= $U $U)", "(bvult $V $V)", "(and $B $B $B)", "(and (<= i j i) $B)", "(and (= m n) $B)"),
			'I': {"(g $I)", "(g $I)", "(select $A $I)", "(select $A $I)", "(+ $I $I)", "(ite $B $I $I)"}, 'R': {"(h $R $U)", "(h $R $U)", "(- $R $R)"},
			'V': {"(code $V)"}, 'U': {"(name $I)"}, 'A': {"(store $A $I $I)", "(store $A $I $I)", "((as const (Array Int Int)) $I)"},
		},
		"polynomial": {'B': atoms(relations, "$I $I"), 'I': append(forms("* * * * div mod", "$I $I"), integers[:3]...)},
		"real":       {'B': atoms(relations, "$R $R"), 'R': append(forms("* * * /", "$R $R"), reals[:3]...)},
	}
}

func (g grammar) expand(random *rand.Rand, form string, depth int) string {
	before, after, found := strings.Cut(form, "$")
	if !found {
		return form
	}
	choices := g[after[0]]
	if depth <= 0 || after[0] != 'B' && random.IntN(3) == 0 {
		choices = leaves[after[0]]
	}
	part := fmt.Sprint(random.IntN(7))
	if after[0] != 'n' {
		part = g.expand(random, choices[random.IntN(len(choices))], depth-1)
	}
	return before + part + g.expand(random, after[1:], depth)
}

// A claim is a set of assertions that Z3 must not give the refuting answer to.
type claim struct{ script, refuting string }

// claimsOf solves a script, and turns the answer into plain queries: the model satisfies it, and
// the optimum is attained or approached, and not exceeded.
func claimsOf(t *testing.T, assertions, objective, better string, engine driver.Engine) (status string, claims []claim) {
	script := prelude + assertions
	query := script + "(check-sat) (get-value (p q i j x y u v))"
	if objective != "" {
		query = script + "(maximize " + objective + ") (check-sat) (get-value (p q i j x y u v)) (get-objectives)"
	}
	var out strings.Builder
	_ = smtlib.Run(strings.NewReader(query), smtlib.Config{Stdout: &out, Steps: 2_000_000, Solver: driver.Options{Engine: engine}})
	replies, err := sexp.NewReader(strings.NewReader("(" + out.String() + ")")).Read()
	if err != nil {
		t.Fatal(err)
	}
	items := replies.Items()
	switch status = items[0].String(); status {
	case "unsat":
		return status, []claim{{script, "sat"}}
	case "unknown":
		return status, nil
	case "sat":
	default:
		t.Fatalf("%s\nanswers %s", query, out.String())
	}
	pinned := script
	for pair := range items[1].All() {
		pinned += fmt.Sprintf("(assert (= %s %s))", pair.Items()[0], pair.Items()[1])
	}
	if objective == "" {
		return status, []claim{{pinned, "unsat"}}
	}
	with := func(script, relation, value string) string {
		return fmt.Sprintf("%s(assert (%s %s %s))", script, relation, objective, value)
	}
	switch value := items[2].Items()[1].Items()[1].String(); {
	case value == "oo":
		return status, []claim{{pinned, "unsat"}, {with(script, ">", "1000000"), "unsat"}}
	case strings.Contains(value, "epsilon"):
		limit := strings.ReplaceAll(value, "epsilon", "0.0")
		return status, []claim{{with(script, ">", "(- "+limit+" 0.0001)"), "unsat"}, {with(script, ">=", limit), "sat"}}
	case better == "bvugt":
		return status, []claim{{with(pinned, "=", "(_ bv"+value+" 5)"), "unsat"}, {with(script, better, "(_ bv"+value+" 5)"), "sat"}}
	default:
		return status, []claim{{with(pinned, "=", value), "unsat"}, {with(script, better, value), "sat"}}
	}
}

func TestAgainstZ3(t *testing.T) {
	z3 := testenv.Tool(t, "z3")
	objectives := map[string][2]string{"linear": {"$R", ">"}, "words": {"$V", "bvugt"}, "mixed": {"$I", ">"}, "functions": {"(+ $R $I)", ">"}}
	for name, g := range theories() {
		var claims []claim
		answers := map[string]int{}
		for seed := range uint64(*rounds) {
			random := rand.New(rand.NewPCG(seed, 9))
			assertions := g.expand(random, strings.Repeat("(assert $B)\n", 3+random.IntN(3)), 3)
			objective := objectives[name]
			if seed%2 == 0 {
				objective[0] = ""
			}
			engine := []driver.Engine{driver.Auto, driver.Auto, driver.Refine, driver.Linear, driver.SymbaBlackBox}[seed%5]
			status, more := claimsOf(t, assertions, g.expand(random, objective[0], 2), objective[1], engine)
			answers[status]++
			claims = append(claims, more...)
		}
		confirmed := confirm(t, z3, claims)
		t.Logf("%s: %v, %d of %d claims confirmed", name, answers, confirmed, len(claims))
		if min(answers["sat"], answers["unsat"]) < *rounds/10 || answers["unknown"] > *rounds/5 || confirmed < len(claims)*8/10 {
			t.Errorf("%s: too little was compared: %v, %d of %d claims confirmed", name, answers, confirmed, len(claims))
		}
	}
}

// confirm fails for each claim that Z3 refutes, and returns how many it could confirm.
func confirm(t *testing.T, z3 string, claims []claim) (confirmed int) {
	var batch strings.Builder
	for _, c := range claims {
		fmt.Fprintf(&batch, "(push)%s(check-sat)(pop)\n", c.script)
	}
	command := exec.Command(z3, "-in", "-t:1000")
	command.Stdin = strings.NewReader(batch.String())
	output, err := command.Output()
	answers := strings.Fields(string(output))
	if err != nil || len(answers) != len(claims) {
		t.Fatalf("z3: %v: %.2000s", err, output)
	}
	for i, answer := range answers {
		if answer == claims[i].refuting {
			t.Errorf("Z3 answers %s to\n%s", answer, claims[i].script)
		} else if answer != "unknown" {
			confirmed++
		}
	}
	return confirmed
}
