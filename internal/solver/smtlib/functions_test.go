package smtlib_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/testenv"
)

// A world is a random signature, with the forms of the terms of each sort. In a form, a digit after
// $ stands for a term of that sort.
type world struct {
	random       *rand.Rand
	sorts        []string
	declarations string
	leaves       [][]string
	forms        [][]string
}

var basicSorts = map[string]struct{ leaves, forms, atoms, mapped []string }{
	"Bool":          {[]string{"true", "false"}, []string{"(not $0)", "(or $0 $0)", "(and $0 $0)"}, nil, []string{"and", "or"}},
	"U":             {},
	"Int":           {[]string{"0", "1", "2"}, []string{"(+ $$ 1)", "(- $$ $$)", "(div $$ 2)"}, []string{"(< $$ $$)", "(<= 0 $$ 1)"}, []string{"(+ (Int Int) Int)"}},
	"Real":          {[]string{"0.0", "0.5"}, []string{"(+ $$ $$)"}, []string{"(<= $$ $$)"}, nil},
	"(_ BitVec 1)":  {[]string{"#b0", "#b1"}, []string{"(bvnot $$)"}, nil, nil},
	"(_ BitVec 2)":  {[]string{"#b00", "#b11"}, []string{"(bvadd $$ #b01)", "(bvand $$ $$)"}, []string{"(bvult $$ $$)"}, nil},
	"(_ BitVec 8)":  {[]string{"#x00", "#x01"}, []string{"(bvadd $$ #x01)", "(bvxor $$ $$)"}, []string{"(bvule $$ #x01)"}, nil},
	"(_ BitVec 32)": {[]string{"#x00000001"}, nil, []string{"(bvult $$ #x00000002)"}, nil},
}

func newWorld(random *rand.Rand) *world {
	w := &world{random: random}
	w.addSort("Bool")
	for range 1 + random.IntN(2) {
		w.addSort(pick(random, "U", "U", "Int", "Int", "Int", "Real", "(_ BitVec 1)", "(_ BitVec 2)", "(_ BitVec 8)", "(_ BitVec 32)"))
	}
	for range random.IntN(3) {
		index, element := w.anySort(), w.anySort()
		array := w.addSort(fmt.Sprintf("(Array %s %s)", w.sorts[index], w.sorts[element]))
		write, read := fmt.Sprintf("(store $%d $%d $%d)", array, index, element), fmt.Sprintf("(select $%d $%d)", array, index)
		w.forms[array], w.forms[element] = append(w.forms[array], write, write, write), append(w.forms[element], read, read)
		if operators := basicSorts[w.sorts[element]].mapped; operators != nil && random.IntN(3) == 0 {
			w.forms[array] = append(w.forms[array], fmt.Sprintf("((_ map %s) $%d $%[2]d)", pick(random, operators...), array))
		}
		if random.IntN(2) == 0 {
			w.forms[array] = append(w.forms[array], fmt.Sprintf("((as const %s) $%d)", w.sorts[array], element))
		}
	}
	for f := range 1 + random.IntN(3) {
		var domain, operands string
		for range 1 + random.IntN(2) {
			sort := w.anySort()
			domain, operands = domain+" "+w.sorts[sort], fmt.Sprintf("%s $%d", operands, sort)
		}
		result := w.anySort()
		w.declarations += fmt.Sprintf("(declare-fun f%d (%s) %s)\n", f, domain, w.sorts[result])
		w.forms[result] = append(w.forms[result], slices.Repeat([]string{fmt.Sprintf("(f%d%s)", f, operands)}, 2)...)
	}
	return w
}

// anySort seldom picks Bool.
func (w *world) anySort() int { return max(w.random.IntN(len(w.sorts)), w.random.IntN(2)) }

func (w *world) addSort(name string) int {
	if i := slices.Index(w.sorts, name); i >= 0 {
		return i
	}
	n, basic := len(w.sorts), basicSorts[name]
	own := func(forms ...string) (spelled []string) {
		for _, form := range forms {
			spelled = append(spelled, strings.ReplaceAll(form, "$$", fmt.Sprint("$", n)))
		}
		return spelled
	}
	w.sorts, w.leaves = append(w.sorts, name), append(w.leaves, own(basic.leaves...))
	w.forms = append(w.forms, append(own(basic.forms...), own("(ite $0 $$ $$)")...))
	w.forms[0] = slices.Concat(w.forms[0], own(basic.atoms...), own("(= $$ $$)", "(= $$ $$)", "(distinct $$ $$)", "(distinct $$ $$ $$)"))
	for i := range 2 + w.random.IntN(2) {
		w.declarations += fmt.Sprintf("(declare-const v%d_%d %s)\n", n, i, name)
		w.leaves[n] = append(w.leaves[n], fmt.Sprintf("v%d_%d", n, i))
	}
	return n
}

func (w *world) expand(form string, depth int) string {
	before, after, found := strings.Cut(form, "$")
	if !found {
		return form
	}
	choices := w.forms[after[0]-'0']
	if depth <= 0 || after[0] != '0' && w.random.IntN(4) == 0 {
		choices = w.leaves[after[0]-'0']
	}
	return before + w.expand(pick(w.random, choices...), depth-1) + w.expand(after[1:], depth)
}

// definitions turns a model into commands, by which the elements of U differ.
func definitions(model sexp.Expr) string {
	commands, elements := "", ""
	for command := range model.All() {
		if commands += command.String() + "\n"; command.Items()[0].Is("declare-fun") {
			elements += " " + command.Items()[1].String()
		}
	}
	return "(declare-const other U)(declare-const another U)" + commands + "(assert (distinct other another" + elements + "))\n"
}

// TestFunctionsAgainstZ3 has Z3 confirm each unsat, and evaluate each model as it is printed. A script
// asserts more and more, and drops the last part before each new one.
func TestFunctionsAgainstZ3(t *testing.T) {
	const sort = "(declare-sort U 0)\n"
	z3 := testenv.Tool(t, "z3")
	var claims []claim
	answers := map[string]int{}
	for seed := range uint64(4 * *rounds) {
		w := newWorld(rand.New(rand.NewPCG(seed, 11)))
		script, base, queries := sort+w.declarations, "", []string(nil)
		for range 2 {
			kept, dropped := w.expand("(assert $0)\n", 4), w.expand(strings.Repeat("(assert $0)\n", 1+w.random.IntN(4)), 2+w.random.IntN(3))
			base += kept
			script, queries = script+kept+"(push)"+dropped+"(check-sat)(get-model)(pop)\n", append(queries, base+dropped)
		}
		output, _ := run(script, 20_000_000) // after unsat, get-model is an error
		replies, err := sexp.NewReader(strings.NewReader("(" + output + ")")).Read()
		if err != nil || replies.Len() != 2*len(queries) {
			t.Fatalf("%s\nanswers %s", script, output)
		}
		for i, assertions := range queries {
			status := replies.Items()[2*i].String()
			switch answers[status]++; status {
			case "sat":
				claims = append(claims, claim{sort + definitions(replies.Items()[2*i+1]) + assertions, "unsat"})
			case "unsat":
				claims = append(claims, claim{sort + w.declarations + assertions, "sat"})
			default:
				t.Errorf("%s\nanswers %s", script, output)
			}
		}
	}
	confirmed := confirm(t, z3, claims)
	if t.Logf("%v, %d of %d claims confirmed", answers, confirmed, len(claims)); min(answers["sat"], answers["unsat"]) < len(claims)/5 || confirmed < len(claims)*9/10 {
		t.Error("too little was compared")
	}
}
