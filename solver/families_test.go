package solver_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/solver"
)

// A puzzle is a script in the making.
type puzzle struct {
	strings.Builder
	*rand.Rand
	vars int
}

func (p *puzzle) declare(n int, sort string) []string {
	return each(n, func(int) string {
		p.vars++
		fmt.Fprintf(p, "(declare-const v%d %s)\n", p.vars, sort)
		return fmt.Sprint("v", p.vars)
	})
}

// within declares integers from low to high.
func (p *puzzle) within(n, low, high int) []string {
	vars := p.declare(n, "Int")
	for _, v := range vars {
		p.assert("(<= %d %s %d)", low, v, high)
	}
	return vars
}

func (p *puzzle) assert(format string, args ...any) { fmt.Fprintf(p, "(assert "+format+")\n", args...) }

func (p *puzzle) distinct(terms []string) { p.assert("%s", apply("distinct", terms)) }

func each(n int, item func(i int) string) []string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return items
}

func apply(operator string, terms []string) string {
	return "(" + operator + " " + strings.Join(terms, " ") + ")"
}

func queens(p *puzzle, n int) {
	x := p.within(n, 1, n)
	p.distinct(x)
	p.distinct(each(n, func(i int) string { return fmt.Sprintf("(+ %s %d)", x[i], i) }))
	p.distinct(each(n, func(i int) string { return fmt.Sprintf("(- %s %d)", x[i], i) }))
}

// queensByDifferences has a variable in place of 0, and the diagonals pair by pair.
func queensByDifferences(p *puzzle, n int) {
	zero, x := p.declare(1, "Int")[0], p.declare(n, "Int")
	p.distinct(x)
	for i, a := range x {
		p.assert("(<= 1 (- %s %s) %d)", a, zero, n)
		for j, b := range x[:i] {
			p.assert("(distinct (- %s %s) %d (- %[3]d))", a, b, i-j)
		}
	}
}

func pigeons(p *puzzle, n int) { p.distinct(p.within(n+1, 1, n)) }

// square declares n rows of n integers from 1 to high, and returns them, and the rows and the columns.
func square(p *puzzle, n, high int) (cells []string, lines [][]string) {
	cells = p.within(n*n, 1, high)
	for i := range n {
		lines = append(lines, cells[i*n:][:n], each(n, func(j int) string { return cells[j*n+i] }))
	}
	return cells, lines
}

func latinSquare(p *puzzle, n int) {
	_, lines := square(p, n, n)
	for _, line := range lines {
		p.distinct(line)
	}
}

func magicSquare(p *puzzle, n int) {
	cells, lines := square(p, n, n*n)
	p.distinct(cells)
	for _, line := range lines {
		p.assert("(= %s %d)", apply("+", line), n*(n*n+1)/2)
	}
}

// uniqueConstants is how a verifier says that no two objects have one address.
func uniqueConstants(p *puzzle, n int) {
	x, u := p.declare(n, "Int"), p.declare(1, "Int")[0]
	p.distinct(x)
	p.assert("(or (= %s %s) (= %[1]s %[3]s))", u, x[3], x[n/2])
	p.assert("(or (= %s %s) (= %[1]s %[3]s))", u, x[7], x[n-1])
}

// temporal draws choices between two bounds on differences.
func temporal(p *puzzle, n int) {
	x := p.declare(n, "Int")
	for range 5 * n {
		p.assert("%s", apply("or", each(2, func(int) string {
			order := p.Perm(n)
			return fmt.Sprintf("(<= (+ %s 100) (+ %s %d))", x[order[0]], x[order[1]], p.IntN(201))
		})))
	}
}

// jobShop has n jobs that each visit n machines, in an order of their own.
func jobShop(p *puzzle, n int) {
	type task struct{ start, end string }
	machines := make([][]task, n)
	for range n {
		ready, starts := "0", p.declare(n, "Int")
		for _, m := range p.Perm(n) {
			t := task{starts[m], fmt.Sprintf("(+ %s %d)", starts[m], 1+p.IntN(99))}
			p.assert("(<= %s %s)", ready, t.start)
			for _, other := range machines[m] {
				p.assert("(or (<= %s %s) (<= %s %s))", t.end, other.start, other.end, t.start)
			}
			machines[m], ready = append(machines[m], t), t.end
		}
		p.assert("(<= %s %d)", ready, 88*n)
	}
}

// bins packs 4n items into n bins, with little room to spare.
func bins(p *puzzle, n int) {
	place, sizes, total := p.within(4*n, 1, n), make([]int, 4*n), 0
	for i := range sizes {
		sizes[i] = 10 + p.IntN(50)
		total += sizes[i]
	}
	for bin := range n {
		load := each(len(place), func(i int) string { return fmt.Sprintf("(ite (= %s %d) %d 0)", place[i], bin+1, sizes[i]) })
		p.assert("(<= %s %d)", apply("+", load), total*104/100/n)
	}
}

// rectangles places n of them in a square.
func rectangles(p *puzzle, n int) {
	const side = 48
	var corners [][4]string
	for range n {
		width, height := 2+p.IntN(11), 2+p.IntN(11)
		x, y := p.within(1, 0, side-width)[0], p.within(1, 0, side-height)[0]
		r := [4]string{x, y, fmt.Sprintf("(+ %s %d)", x, width), fmt.Sprintf("(+ %s %d)", y, height)}
		for _, q := range corners {
			p.assert("(or (<= %s %s) (<= %s %s) (<= %s %s) (<= %s %s))", r[2], q[0], q[2], r[0], r[3], q[1], q[3], r[1])
		}
		corners = append(corners, r)
	}
}

// factors inverts a multiplier.
func factors(p *puzzle, product int) {
	x := p.declare(2, "(_ BitVec 12)")
	p.assert("(= (* (bv2nat %s) (bv2nat %s)) %d)", x[0], x[1], product)
}

func threeCubes(p *puzzle, sum int) {
	x := p.declare(3, "Int")
	p.assert("(= %s %d)", apply("+", each(3, func(i int) string { return fmt.Sprintf("(* %s %[1]s %[1]s)", x[i]) })), sum)
}

// Each family has once been a cliff, or is akin to one. The steps are several times what it takes.
var families = []struct {
	name     string
	generate func(*puzzle, int)
	size     int
	answer   string
	steps    int
}{
	{"queens", queens, 70, "sat", 16_000_000},
	{"queens by differences", queensByDifferences, 50, "sat", 16_000_000},
	{"pigeons", pigeons, 100, "unsat", 4_000_000},
	{"latin square", latinSquare, 16, "sat", 16_000_000},
	{"magic square", magicSquare, 5, "sat", 64_000_000},
	{"unique constants", uniqueConstants, 1000, "unsat", 16_000_000},
	{"temporal", temporal, 100, "sat", 64_000_000},
	{"job shop", jobShop, 12, "sat", 64_000_000},
	{"bins", bins, 10, "sat", 16_000_000},
	{"rectangles", rectangles, 30, "sat", 8_000_000},
	{"factors", factors, 3001 * 4001, "sat", 64_000_000},
	{"three cubes", threeCubes, 222, "sat", 256_000_000},
}

func draw(generate func(*puzzle, int), size int) string {
	p := &puzzle{Rand: rand.New(rand.NewPCG(1, 2))}
	generate(p, size)
	return p.String()
}

func expect(t testing.TB, script string, steps int, answer string) {
	t.Helper()
	var output strings.Builder
	script = fmt.Sprintf("(set-option :rlimit %d)\n%s(check-sat)\n", steps, script)
	if err := solver.Run(context.Background(), strings.NewReader(script), &output); err != nil || output.String() != answer+"\n" {
		t.Errorf("got %q and error %v, want %s", output.String(), err, answer)
	}
}

func TestFamiliesTakeFewSteps(t *testing.T) {
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) { expect(t, draw(f.generate, f.size), f.steps, f.answer) })
	}
}

func BenchmarkFamilies(b *testing.B) {
	for _, f := range families {
		b.Run(f.name, func(b *testing.B) {
			script := draw(f.generate, f.size)
			for b.Loop() {
				expect(b, script, 0, f.answer)
			}
		})
	}
}

func TestEverydayProducts(t *testing.T) {
	for _, test := range []struct{ name, sort, answer, formula string }{
		{"square overflows", "Int", "sat", "(< (- 2000000000) a 2000000000) (> (* a a) 2147483647)"},
		{"squares overflow", "Int", "sat", "(< (- 50000) a b 50000) (> (+ (* a a) (* b b)) 4294967295)"},
		{"Gauss's step", "Int", "unsat", "(= (* 2 c) (* a (+ a 1))) (= b (+ a 1)) (= d (+ c b)) (distinct (* 2 d) (* b (+ b 1)))"},
		{"halved step", "Int", "unsat", "(= c (div (* a (+ a 1)) 2)) (= b (+ a 1)) (distinct (+ c b) (div (* b (+ b 1)) 2))"},
		{"bounded step", "Int", "unsat", "(>= a 0) (<= c (* a a)) (= b (+ a 1)) (> (+ c b) (* b b))"},
		{"geometric step", "Int", "unsat", "(= (+ (* a c) 1) (+ a (* c b))) (= d (+ (* a c) 1)) (distinct (+ (* d c) 1) (+ d (* c b c)))"},
		{"substitution", "Int", "unsat", "(= d (* a b)) (= e (* c b)) (distinct (* d c) (* e a))"},
		{"cubes rise", "Int", "unsat", "(< a b) (>= (* a a a) (* b b b))"},
		{"reciprocals fall", "Real", "unsat", "(< 0 a b) (< (/ 1 a) (/ 1 b))"},
		{"fractions", "Real", "unsat", "(> b 0) (> d 0) (< (/ a b) (/ c d)) (>= (* a d) (* c b))"},
		{"interpolation", "Real", "unsat", "(<= 0 c 1) (<= a b) (> (+ (* (- 1 c) a) (* c b)) b)"},
		{"Cauchy", "Real", "unsat", "(> (^ (+ (* a c) (* b d)) 2) (* (+ (* a a) (* b b)) (+ (* c c) (* d d))))"},
	} {
		script := strings.Join(each(5, func(i int) string { return fmt.Sprintf("(declare-const %c %s)", 'a'+i, test.sort) }), "")
		t.Run(test.name, func(t *testing.T) { expect(t, script+"(assert (and "+test.formula+"))", 5_000_000, test.answer) })
	}
}

func TestValuesOfBitVectorsAreOptimized(t *testing.T) {
	const declarations = "(declare-const v (_ BitVec 32)) (declare-const n Int) (assert (bvult v (_ bv1000000 32)))"
	for objective, want := range map[string]string{
		"(maximize (bv2nat v))":                          "999999",
		"(minimize (- 5 (* 2 (bv2nat v))))":              "(- 1999993)",
		"(assert (< n (* 2 (bv2nat v)))) (maximize n)":   "1999997",
		"(assert (< n (bv2nat (bvnot v)))) (minimize n)": "(* (- 1) oo)",
	} {
		var output strings.Builder
		script := "(set-option :rlimit 20000000)" + declarations + objective + "(check-sat) (get-objectives)"
		if err := solver.Run(context.Background(), strings.NewReader(script), &output); err != nil || !strings.HasSuffix(output.String(), " "+want+")\n)\n") {
			t.Errorf("%s: got %q and error %v, want %s", objective, output.String(), err, want)
		}
	}
}
