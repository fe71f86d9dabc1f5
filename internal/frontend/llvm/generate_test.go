package llvm_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A generator writes C programs, free of undefined behaviour, that reach the same memory in as
// many ways as it can think of. Every int pointer in them has room for four elements.
type generator struct {
	*rand.Rand
	strings.Builder
	function int // the functions before it may be called
	inMain   bool
	depth    int
	allowed  map[string]bool
}

const generatedFunctions = 5

const generatedHead = `#include <stdlib.h>
#include <string.h>
struct rec { short tag; signed char small; int n; int items[4]; long long wide; int *link; };
union pun { int words[4]; unsigned char bytes[16]; short halves[8]; long long longs[2]; };
void keep(int *), poke(void), call(void (*)(void)), fill(int *), exported(void);
int pick(void), *kept(void);
int open = 3, open_array[4] = {1, 2, 3, 4};
static int hidden = 5, quiet = -7, hidden_array[4] = {9, 8, 7, 6}, lent[4], big[40] = {1, -2, 3}, *stash = open_array;
static struct rec record_ = {1, 2, 3, {4, 5, 6, 7}, 8, open_array}, table[3];
static const short constants[20] = {3, -1, 4, -1, 5, -9, 2, 6, -5, 3, 5};
static const struct { char key; int value; } pairs[4] = {{1, 10}, {2, -20}, {3, 30}, {4, -40}};
void exported(void) { quiet ^= 2; }
static volatile long long sink;
static int mode = 2; static struct { short kind; int used; } states[30];
static void touch(void) { lent[0] ^= 1; open_array[1] ^= 2; record_.n ^= 4; }
static void hook(void) { hidden ^= 1; stash[1] ^= 1; }
static void (*volatile indirect)(void) = hook;
static int *pass(int *p) { return p; }
__attribute__((noinline)) static int *at(int *p, int i) { return p + i; }
__attribute__((noinline)) static int *items(struct rec *r) { return r->items; }
__attribute__((noinline)) static int *least(int *p, int *q) { return *q < *p ? q : p; }
__attribute__((noinline)) static int *clamp(int *p, int *q) { return least(*p > 2 ? p : hidden_array, q); }
__attribute__((noinline)) static const short *find(int i, const short *or) { return i > 0 ? &constants[i * 3] : i & 1 ? 0 : or; }
static long link_bits(struct rec *r) { return (long)r->link; }
static int checked(int *p) { if (mode > 5) { poke(); abort(); } return *p; }
static int *make(unsigned n) { return calloc(n + 4, sizeof(int)); }
static struct pair { int a, b; } swap(struct pair p) { int t = p.a; p.a = p.b; p.b = t; return p; }
static int by_value(struct rec r) { r.n ^= 9; r.items[1] = 0; return r.n; }
static void down(int *p, int n) { if (n > 0) { p[0] ^= n; hidden ^= 6; down(p + 1, n - 1); } }
`

const generatedOutside = `extern int open, open_array[4];
static int *held = open_array;
void exported(void);
int pick(void) { static unsigned s = 1; return (s = s * 1103515245 + 12345) >> 20; }
void keep(int *p) { held = p; }
int *kept(void) { return held; }
void fill(int *p) { p[pick() & 3] = pick(); }
void call(void (*f)(void)) { f(); }
void poke(void) { held[pick() & 3]++; open++; open_array[pick() & 3]--; exported(); }
`

const generatedLocals = `  int x = 1, y = 2, i = 0, a[4] = {1, 2, 3, 4}, b[4] = {0}, c[24], d[6], *p = a, *q = b, *h = malloc(32 * sizeof *h), *z = calloc(20, 4);
  struct rec s = {1, 2, 3, {4, 5, 6, 7}, 8, open_array}, t = s; union pun u = {{0}}; struct pair two = {1, 2};
  for (int k = 0; k < 24; k++) c[k] = k - 3;
  for (int k = 0; k < 6; k++) d[k] = 2 * k;
  memset(h, 1, 32 * sizeof *h);
  char text[24] = "abcdefg"; text[23] = 0;
`

func generateProgram(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), allowed: map[string]bool{}}
	g.WriteString(generatedHead)
	for g.function = range generatedFunctions {
		fmt.Fprintf(g, "%sint f%d(int *m, int *n, struct rec *r, int v) {\n%s", g.one("static ", "__attribute__((noinline)) static ", "__attribute__((noinline)) "), g.function, generatedLocals)
		g.statements(4 + g.IntN(10))
		fmt.Fprintf(g, "  return %s;\n}\n", g.expression(2))
	}
	g.function, g.inMain = generatedFunctions, true
	fmt.Fprintf(g, "int main(void) {\n%s  int *m = lent, *n = hidden_array, v = 7; struct rec *r = &record_;\n", generatedLocals)
	for i := range generatedFunctions {
		g.statements(5)
		fmt.Fprintf(g, g.expand("  f%d(@, @, r, 1);\n  f%[1]d(lent, lent, &s, 2);\n", 2), i)
	}
	g.WriteString("  return 0;\n}\n")
	return g.String()
}

// one picks an option. Each program does without half of them, or else all of its objects would escape.
func (g *generator) one(options ...string) string {
	for try := 0; ; try++ {
		option := options[g.IntN(len(options))]
		if _, decided := g.allowed[option]; !decided {
			g.allowed[option] = g.IntN(2) == 0
		}
		if g.allowed[option] || len(options) < 6 || try > 20 {
			return option
		}
	}
}

// expand replaces each placeholder in form: # by an index below 4, @ by a pointer, $ by a value.
func (g *generator) expand(form string, depth int) string {
	var out strings.Builder
	for _, c := range form {
		switch {
		case c == '#' && (depth <= 0 || g.IntN(2) == 0):
			out.WriteString(g.one("0", "1", "2", "3", "(i & 3)", "(v & 3)"))
		case c == '#':
			out.WriteString("(" + g.expression(depth-1) + " & 3)")
		case c == '@':
			out.WriteString(g.pointer(depth - 1))
		case c == '$':
			out.WriteString(g.expression(depth - 1))
		default:
			out.WriteRune(c)
		}
	}
	return out.String()
}

func (g *generator) pointer(depth int) string {
	if depth <= 0 || g.IntN(3) > 0 {
		return g.one("m", "n", "m", "n", "p", "q", "a", "r->items", "lent", "open_array")
	}
	return g.expand(g.one("b", "(c + #)", "h", "(z + 2)", "s.items", "u.words", "hidden_array", "stash", "kept()", "pass(@)",
		"at(c, #)", "at(at(h, #), 9)", "items(r)", "items(&s)", "least(@, @)", "clamp(@, @)",
		"r->link", "s.link", "($ & 1 ? @ : @)", "table[1].items", "((int *)(size_t)@)"), depth)
}

// lasting returns a pointer that stays valid after the function returns.
func (g *generator) lasting() string {
	if g.inMain {
		return g.pointer(2)
	}
	return g.one("h", "open_array", "record_.items", "make(v & 7)", "kept()")
}

func (g *generator) place(depth int) string {
	return g.expand(g.one("x", "y", "v", "open", "hidden", "quiet", "a[#]", "b[#]", "c[# * 7]", "c[5]", "d[# + 2]", "h[# * 9]", "h[#]",
		"z[# * 6]", "big[# * 11]", "hidden_array[#]", "lent[#]", "open_array[#]", "@[#]", "@[#]", "*@", "*m", "*n", "m[1]",
		"text[# * 3]", "text[# + 5]", "*at(@, #)", "items(&t)[#]", "*least(&x, &y)", "least(@, @)[#]", "*clamp(&x, @)", "*(v & 1 ? &x : n)",
		"s.n", "s.tag", "s.small", "s.wide", "t.n", "t.items[#]", "s.items[#]", "r->n", "r->n", "r->tag", "r->items[#]", "record_.n",
		"table[# >> 1].n", "table[1].items[#]", "u.bytes[# * 5]", "u.halves[#]", "u.words[#]", "u.longs[# & 1]", "two.a", "two.b",
		"((unsigned char *)@)[# * 3]", "((short *)@)[#]", "((char *)c)[# * 5]"), depth)
}

func (g *generator) expression(depth int) string {
	switch n := g.IntN(10); {
	case n < 1 || depth < 0:
		return g.one("0", "1", "-3", "77", "i", "x", "100000")
	case n < 7 || depth == 0:
		return g.place(depth)
	}
	return g.expand(g.one("(int)((unsigned)$ + $)", "(int)((unsigned)$ * 3 - $)", "($ ^ $)", "($ >> 2)", "($ < $)", "($ / 7)",
		"(v & 1 ? constants : constants + 3)[#]", "*(v & 1 ? &pairs[1].value : &x)", "checked(@)",
		"(int)(link_bits(r) - link_bits(&s))", "(link_bits(r) == (long)h)", "(int)strlen((char *)&pairs[# & 2])", "(int)strlen((char *)pairs)",
		"*find(#, &s.tag)", "!find(-#, &s.tag)", "(find(# - 2, 0) != 0)", "find(#, constants + #)[1]", "*(v & 1 ? find(#, &t.tag) : constants + #)", "(int)strlen(text + #)", "(int)strcspn(text, \"f\")",
		"constants[# * 5]", "pairs[#].value", "mode", "states[# * 9].kind", "states[#].used", "(@ == @)", "(@ != 0)", "(int)(&c[# * 2] - &c[#])", "(&a[#] < &a[#])"), depth)
}

func (g *generator) statements(n int) {
	for range n {
		g.WriteString(strings.Repeat("  ", g.depth+1))
		g.statement()
		fmt.Fprintf(g, " sink = %s;\n", g.place(1))
	}
}

func (g *generator) statement() {
	switch n := g.IntN(20); {
	case n < 5:
		fmt.Fprintf(g, "{ long long e = %s; %s = e; }", g.expression(2), g.place(2))
	case n < 11:
		// Writing, disturbing and reading back is where a stale value would show.
		place := g.place(0)
		fmt.Fprintf(g, "%s = %d; ", place, g.IntN(100))
		g.statement()
		fmt.Fprintf(g, " sink = %s;", place)
	case n < 13 && g.depth < 2:
		g.WriteString(g.expand(g.one("if ($ & 1) {\n", "for (int i = 0; i < 3; i++) {\n", "for (int i = 0, end = #; i < end; i++) {\n"), 2))
		g.depth++
		g.statements(1 + g.IntN(4))
		g.depth--
		g.WriteString("}")
	case n < 15 && g.function > 0 && g.depth < 2:
		fmt.Fprintf(g, g.expand("y = f%d(@, @, %s, x);", 2), g.IntN(g.function), g.one("r", "&s", "&record_"))
	case n < 16:
		fmt.Fprintf(g, g.one("keep(%s);", "stash = %s;", "r->link = %s;", "s.link = %s;"), g.lasting())
	default:
		g.WriteString(g.expand(g.one("p = @;", "q = @;", "poke();", "touch();", "mode = $ & 1 ? 3 : 1;", "states[# * 9].kind = 4;", "states[#].used = $;", "y = pick();", "call(hook);", "{ r->link = h; for (int k = 0; k < 3; k++) { r->link[k] = $; sink = h[1]; } }", "indirect();", "t = s;", "s = t;",
			"*r = t;", "two = swap(two);", "y = by_value(*r);", "down(@, #);", "memset(@, $, 16);", "memset(@, 0, # * 4);",
			"memset(c, $, 40 + #);", "memmove(@, @, 16);", "memmove(@ + 1, @, 9);", "memmove(@ + (# & 1), @, # * 3);",
			"strcpy(text + #, \"xyz\");", "memset(text + #, $, # * 4);", "memcpy(text + #, @, 7);", "text[# * 2] = 0;",
			"memcpy(c, constants, 40);", "memcpy(&u, &s.n, 16);", "for (int *w = c; w < c + 24; w += 5) *w = x;",
			"{ int *w = @; for (int k = 0; k < 4; k++) *w++ ^= y; }", "fill("+g.one("h", "lent", "open_array", "b")+");"), 2))
	}
}
