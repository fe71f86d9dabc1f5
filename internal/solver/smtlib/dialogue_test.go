package smtlib_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/testenv"
)

// A dialogue is a random script with scopes and several queries.
type dialogue struct {
	grammar
	random  *rand.Rand
	script  string
	queries []question
}

// A question is the state of a dialogue at one query.
type question struct {
	plain    string            // the assertions that no core names
	tracked  map[string]string // the others, and the assumptions, by their spelling in a core
	gains    []gain
	priority string
	probe    string // a formula whose value is asked for
}

// A gain is an objective as an arithmetic term, with the relation of a better value to a worse.
type gain struct{ term, better, group string }

func (q question) clone() question {
	q.tracked, q.gains = maps.Clone(q.tracked), slices.Clone(q.gains)
	return q
}

func (d *dialogue) formula() string { return d.expand(d.random, "$B", 1+d.random.IntN(2)) }

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func newDialogue(g grammar, random *rand.Rand, optimize bool) *dialogue {
	q := question{tracked: map[string]string{}, priority: pick(random, "lex", "box", "pareto")}
	d := &dialogue{grammar: g, random: random}
	d.script = "(set-option :produce-unsat-cores true)(set-option :opt.priority " + q.priority + ")" + prelude
	if random.IntN(3) > 0 {
		q.plain = "(assert (and (<= (- 9) i 9) (<= (- 9) j 9) (<= (- 9.0) x 9.0) (<= (- 9.0) y 9.0)))\n"
		d.script += q.plain
	}
	var outer []question
	for step := range 20 {
		switch f, choice := d.formula(), random.IntN(12); {
		case choice < 2:
			d.script, q.plain = d.script+"(assert "+f+")\n", q.plain+"(assert "+f+")\n"
		case choice < 4:
			name := fmt.Sprint("a", step)
			d.script, q.tracked[name] = d.script+"(assert (! "+f+" :named "+name+"))\n", f
		case choice < 6:
			d.script, outer = d.script+"(push)", append(outer, q.clone())
		case choice < 8 && len(outer) > 0:
			d.script, q, outer = d.script+"(pop)", outer[len(outer)-1], outer[:len(outer)-1]
		case choice == 8 && optimize:
			d.addSoft(&q, f)
		case choice == 9 && optimize:
			d.addObjective(&q)
		default:
			d.ask(q.clone())
		}
	}
	return d
}

func (d *dialogue) addSoft(q *question, formula string) {
	group, weight := pick(d.random, "g", "g", "h"), pick(d.random, "1.0", "1.0", "3.0", "2.5", "(- 2.0)")
	d.script += fmt.Sprintf("(assert-soft %s :weight %s :id %s)\n", formula, weight, group)
	at := slices.IndexFunc(q.gains, func(g gain) bool { return g.group == group })
	if at < 0 {
		at, q.gains = len(q.gains), append(q.gains, gain{"0.0", "<", group})
	}
	q.gains[at].term = fmt.Sprintf("(+ %s (ite %s 0.0 %s))", q.gains[at].term, formula, weight)
}

func (d *dialogue) addObjective(q *question) {
	sort := pick(d.random, "$I", "$R", "$V")
	t, verb := d.expand(d.random, sort, min(len(d.grammar[sort[1]]), 1)), pick(d.random, [2]string{"maximize", ">"}, [2]string{"minimize", "<"})
	d.script += "(" + verb[0] + " " + t + ")\n"
	if sort == "$V" {
		t = "(bv2nat " + t + ")"
	}
	q.gains = append(q.gains, gain{term: t, better: verb[1]})
}

func (d *dialogue) ask(q question) {
	var assumptions string
	for range d.random.IntN(3) {
		f := d.formula()
		assumptions, q.tracked[f] = assumptions+" "+f, f
	}
	q.probe = d.formula()
	d.script += "(check-sat-assuming (" + assumptions + "))(get-value (p q i j x y u v " + q.probe + "))(get-objectives)(get-unsat-core)(get-info :reason-unknown)\n"
	d.queries = append(d.queries, q)
}

func (q question) assertions(names []string) string {
	script := prelude + q.plain
	for _, name := range names {
		script += "(assert " + q.tracked[name] + ")\n"
	}
	return script
}

// claims turns the replies to a query into plain queries.
func (q question) claims(replies []sexp.Expr) []claim {
	all, front := q.assertions(slices.Sorted(maps.Keys(q.tracked))), q.priority == "pareto" && len(q.gains) > 1
	switch {
	case replies[0].Is("unknown") || replies[0].Is("unsat") && q.priority == "pareto" && len(q.gains) > 0:
		return nil
	case replies[0].Is("unsat"):
		var core []string
		for name := range replies[3].All() {
			core = append(core, name.String())
		}
		return []claim{{q.assertions(core), "sat"}}
	}
	pinned := all
	for pair := range replies[1].All() {
		pinned += fmt.Sprintf("(assert (= %s %s))", pair.Items()[0], pair.Items()[1])
	}
	var claims []claim
	var noWorse, better string
	for i, g := range q.gains {
		value := replies[2].Items()[1+i].Items()[1].String()
		if strings.Contains(value, "oo") || strings.Contains(value, "epsilon") {
			far := map[string]string{">": "1000", "<": "(- 1000)"}[g.better]
			if strings.Contains(value, "oo") {
				claims = append(claims, claim{fmt.Sprintf("%s(assert (%s %s %s))", all, g.better, g.term, far), "unsat"})
			}
			break
		}
		equal, beyond := "(assert (= "+g.term+" "+value+"))", "("+g.better+" "+g.term+" "+value+")"
		noWorse, better = noWorse+"(assert ("+g.better+"= "+g.term+" "+value+"))", better+beyond
		if !front {
			claims = append(claims, claim{all + equal, "unsat"}, claim{all + "(assert " + beyond + ")", "sat"})
		}
		if q.priority != "box" {
			pinned += equal
		}
		if q.priority == "lex" {
			all += equal
		}
	}
	if front {
		claims = append(claims, claim{all + noWorse + "(assert (or " + better + "))", "sat"})
	}
	return append(claims, claim{pinned, "unsat"})
}

func TestDialoguesAgainstZ3(t *testing.T) {
	z3 := testenv.Tool(t, "z3")
	for name, g := range theories() {
		var claims []claim
		for seed := range uint64(*rounds / 6) {
			random := rand.New(rand.NewPCG(seed, 10))
			d := newDialogue(g, random, seed%3 > 0)
			options := driver.Options{
				Engine:   pick(random, driver.Auto, driver.Auto, driver.Auto, driver.Refine, driver.Linear, driver.SymbaBlackBox),
				MaxSMT:   pick(random, maxsmt.MaxRes, maxsmt.FuMalik, maxsmt.BranchAndBound),
				Guide:    pick(random, nonlinear.ByMaxSMT, nonlinear.ByOMT, nonlinear.ByCores),
				DontCare: pick(random, smt.TheoryFirst, smt.InputOrder, smt.PureFirst, smt.KeepAll),
			}
			var out strings.Builder
			// Of a model and a core, one is not available, which is an error.
			_ = smtlib.Run(strings.NewReader(d.script), smtlib.Config{Stdout: &out, Steps: 300_000, Solver: options})
			replies, err := sexp.NewReader(strings.NewReader("(" + out.String() + ")")).Read()
			if err != nil || replies.Len() != 5*len(d.queries) || strings.Contains(out.String(), "internal error") {
				t.Fatalf("%+v\n%s\nanswers %s", options, d.script, out.String())
			}
			for i, q := range d.queries {
				for _, c := range q.claims(replies.Items()[5*i:]) {
					claims = append(claims, claim{fmt.Sprintf("; %s, seed %d, query %d\n%s", name, seed, i, c.script), c.refuting})
				}
			}
		}
		confirmed := confirm(t, z3, claims)
		if t.Logf("%s: %d of %d claims confirmed", name, confirmed, len(claims)); confirmed < max(len(claims)*8/10, *rounds/3) {
			t.Errorf("%s: too little was compared", name)
		}
	}
}
