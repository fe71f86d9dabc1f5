package golang

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// prelude declares what generated programs use. No pointer is ever nil, every slice has
// three elements at least, and an integer that is used as an index is reduced first.
const prelude = `package main

import (
	"slices"
	"sort"
	"sync"
	"unsafe"

	"probe/trace"
)

type Inner struct{ x, y int }

type T struct {
	a, b int
	k    uint8
	p    *int
	s    []int
	next *T
	in   Inner
	two  Inner
	arr  [3]int
	m    map[int]int
}

type Twin T
type Number int
type Setter interface{ set(int) }

var (
	sealed, leaked int
	global         T
	pointer        *T
	kept           *int
	hook           func()
	table          = [3]int{7, 8, 9}
	changing       = []int{4, 5, 6}
	_, _, _, _     = sort.Search, slices.Values[[]int], unsafe.Pointer(nil), sync.Mutex{}
)

func (t *T) set(n int)       { t.a = n }
func (in *Inner) put(n int)  { in.x = n }
func (in Inner) sum() int    { in.x++; return in.x + in.y }
func assign[E any](p *E, v E) { *p = v }
func add[E ~int | ~int8](p *E) { *p += 3 }
func put(p *int, n int) int { *p = n; return 0 }
func turn(t, u *T) int { t.next = u; return 1000 }
func keep(p *int)            { kept = p }
func same(p *int) *int       { return p }
func pun(t *T) *Inner        { return (*Inner)(unsafe.Pointer(t)) }
func twice(yield func(int) bool) { _ = yield(0) && yield(1) }
func nested(t *T, n int) {
	if n > 0 {
		t.b++
		nested(t.next, n-1)
	}
}

func world(c uint) (t, u *T, p *int, s []int) {
	t, u = new(T), new(T)
	for _, x := range []*T{t, u, &global} {
		*x = T{p: new(int), s: make([]int, 3, 5), next: x, m: map[int]int{}}
	}
	u = []*T{t, u, &global}[c%3]
	t.next = []*T{t, u}[c/3%2]
	p = []*int{new(int), &t.a, &u.in.x, &leaked, &t.arr[1], &t.s[0], t.p}[c%7]
	s = [][]int{make([]int, 4), t.s, u.arr[:], changing[:3], u.s}[c%5]
	pointer, kept, hook = u, p, func() { sealed++; pointer.a++; *kept++ }
	return
}
`

// A generator writes random functions that store to and load from memory by many names.
type generator struct {
	*rand.Rand
	out strings.Builder
	// ints are the few integer variables that the current function mostly uses, so that it reads what it wrote.
	ints             []string
	helpers          []string
	constant, probes int
}

func (g *generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g *generator) object() string {
	return g.pick("t", "t", "t", "u", "t.next", "w", "pointer", "(&global)", "(&local)", "t.next.next")
}

func (g *generator) index() string {
	return g.pick("0", "1", "i", "i", "(i+1)%3", "t.k%3", "uint(s[0])%3")
}

func (g *generator) slice() string { return g.pick("s", "s", "r", g.object()+".s", "changing") }

func (g *generator) anyInt() string {
	field := g.object() + g.pick(".a", ".a", ".b", ".in.x", ".two.x", ".arr["+g.index()+"]")
	element := g.slice() + "[" + g.index() + "]"
	return g.pick(field, field, field, element, element, "*p", "*q", "*"+g.object()+".p", "x", "y", "sealed", "leaked", "array["+g.index()+"]", "pair.x")
}

func (g *generator) integer() string {
	if g.IntN(4) == 0 {
		return g.anyInt()
	}
	return g.pick(g.ints...)
}

// address never leaks the global that stays sealed.
func (g *generator) address() string {
	variable := strings.Replace(g.integer(), "sealed", "leaked", 1)
	return "&" + variable
}

func (g *generator) fresh() string {
	g.constant++
	return fmt.Sprint(g.constant)
}

func (g *generator) observed() string {
	return g.pick(g.integer(), g.integer(), g.integer(), g.integer(), "len("+g.slice()+")", "table["+g.index()+"]", g.object()+".in.sum()")
}

func (g *generator) block(depth int, top bool) string {
	var lines []string
	for range 1 + g.IntN(3) {
		lines = append(lines, g.statement(depth+1, top))
	}
	return "{\n" + strings.Join(lines, "\n") + "\n}"
}

// statement observes values only where top is set: in code that runs exactly as it is lowered.
func (g *generator) statement(depth int, top bool) string {
	switch roll := g.IntN(100); {
	case roll < 4 && top:
		g.probes++
		address := g.address()
		return fmt.Sprintf("trace.See(%d, %s+put(%s, %s))", g.probes, address[1:], address, g.fresh())
	case roll < 30 && top:
		g.probes++
		return fmt.Sprintf("trace.See(%d, %s)", g.probes, g.observed())
	case roll < 55:
		return g.integer() + " = " + g.fresh()
	case roll < 62:
		return g.pick(g.integer()+"++", g.integer()+" = "+g.integer())
	case roll < 74:
		return g.redirect()
	case roll < 88 || depth > 1:
		return g.indirect()
	}
	return g.compound(depth, top)
}

func (g *generator) redirect() string {
	return g.pick(
		"i = "+g.pick("0", "1", "2"), g.object()+".k = "+g.pick("0", "1", "2"),
		"q = "+g.address(), "q = same("+g.address()+")", g.object()+".p = "+g.address(), "keep("+g.address()+")",
		"w = "+g.object(), g.object()+".next = "+g.object(), "pointer = "+g.object(),
		"r = "+g.slice(), "r = "+g.object()+".arr[:]", "r = array[:]", "y = array[i]", "r = []int{1, 2, 3, 4}", "r = make([]int, 3+i)",
		g.object()+".s = "+g.slice(), g.object()+".s = append("+g.slice()+"[:2], "+g.fresh()+", 1)",
	)
}

func (g *generator) indirect() string {
	if len(g.helpers) > 0 && g.IntN(3) == 0 {
		return fmt.Sprintf("%s = %s(c, %s, %s, %s, %s)", g.integer(), g.pick(g.helpers...), g.object(), g.object(), g.address(), g.slice())
	}
	n := g.fresh()
	return g.pick(
		"*"+g.object()+" = *"+g.object(), g.object()+".in = Inner{"+n+", 1}", g.object()+".two = pair", "pair = "+g.object()+".in",
		g.object()+".arr = [3]int{"+n+"}", "array = "+g.object()+".arr", "array = [3]int{array[1], array[0], "+n+"}",
		"(*Twin)("+g.object()+").a = "+n, "*(*Number)("+g.address()+") = "+n, "(*[2]int)("+g.slice()+")[1] = "+n,
		"copy("+g.slice()+"[1:], "+g.slice()+")", "clear("+g.slice()+")", "_ = append("+g.slice()+"[:1], "+n+")",
		g.object()+".set("+n+")", g.object()+".in.put("+n+")", "pair.put("+n+")", "Setter("+g.object()+").set("+n+")",
		"assign("+g.address()+", "+n+")", "assign(&"+g.object()+".in, pair)", "add("+g.address()+")",
		"nested("+g.object()+", 2)", "hook()", "t.next.a = turn(t, "+g.object()+")", "*kept = "+n, g.object()+".m[i] = 1",
		g.pick("(*Inner)(unsafe.Pointer("+g.object()+")).y = "+n, "pun("+g.object()+").x = "+n, "unsafe.Slice(&"+g.object()+".a, 2)[1] = "+n),
		"sort.Slice("+g.slice()+", func(int, int) bool { return true })",
	)
}

func (g *generator) compound(depth int, top bool) string {
	condition := fmt.Sprintf("c>>%d&1 == 0", g.IntN(5))
	switch g.IntN(14) {
	case 0, 1:
		return "if " + condition + " " + g.block(depth, top) + " else " + g.block(depth, top)
	case 2, 3:
		return "if " + condition + " " + g.block(depth, top)
	case 4:
		return "for i = 0; i < 2; i = min(i+1, 2) " + strings.ReplaceAll(g.block(depth+1, top), "\ni = ", "\n_ = ")
	case 5:
		return g.pick("for range 2 ", "for i = range 3 ", "for range c & 1 ", "for i = range table ") + g.block(depth, top)
	case 6:
		if g.IntN(2) == 0 {
			return "for i, y = range array " + g.block(depth, top)
		}
		return "for x := 0; x < 2; x++ { hook = func() { leaked = x }; y = x }"
	case 7, 8:
		return "func() " + g.block(depth, false) + "()"
	case 9:
		return "hook = func() { " + g.integer() + " = " + g.fresh() + " }"
	case 10:
		if g.IntN(3) == 0 {
			return "func() { for range twice { defer func() " + g.block(depth, false) + "() }; " + g.statement(depth+1, false) + " }()"
		}
		return g.pick("for range twice ", "for i = range slices.Backward([]int{1, 2}) ") + g.block(depth, false)
	case 11:
		return "func() { defer func() " + g.block(depth, false) + "(); " + g.statement(depth+1, false) + " }()"
	case 12:
		return "func() { defer func() { recover() }(); " + g.statement(depth+1, false) + "; panic(0) }()"
	}
	return g.pick(
		"{ done := make(chan int); go func() { "+g.integer()+" = "+g.fresh()+"; close(done) }(); <-done }",
		"sort.Search(2, func(int) bool { "+g.integer()+"++; return false })",
	)
}

func (g *generator) function(name string, statements int, top bool) {
	g.ints = nil
	for range 4 {
		g.ints = append(g.ints, g.anyInt())
	}
	fmt.Fprintf(&g.out, "\nfunc %s(c uint, t, u *T, p *int, s []int) int {\n", name)
	g.out.WriteString("x, y, i, q, r, w, local, pair, array := 1, 2, 0, p, s, u, *t, Inner{3, 4}, [3]int{5, 6}\n")
	g.out.WriteString("_, _, _, _, _, _, _, _, _ = x, y, i, q, r, w, local, pair, array\n")
	for range statements {
		g.out.WriteString(g.statement(0, top) + "\n")
	}
	fmt.Fprintf(&g.out, "return %s\n}\n", g.observed())
}

// generateProgram returns a program that runs Subject0 and so on for each c below runs.
func generateProgram(seed uint64, subjects, runs int) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.out.WriteString(prelude)
	var calls strings.Builder
	for i := range subjects {
		g.helpers = nil
		for j := range 2 {
			name := fmt.Sprintf("helper%d_%d", i, j)
			g.function(name, 1+g.IntN(4), false)
			g.helpers = append(g.helpers, name)
		}
		g.function(fmt.Sprint("Subject", i), 30, true)
		fmt.Fprintf(&calls, "Subject%d, ", i)
	}
	fmt.Fprintf(&g.out, `
func main() {
	for _, subject := range []func(uint, *T, *T, *int, []int) int{%s} {
		for c := range uint(%d) {
			t, u, p, s := world(c)
			subject(c, t, u, p, s)
			trace.End()
		}
	}
}
`, calls.String(), runs)
	return g.out.String()
}
