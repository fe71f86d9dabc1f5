package shifts

import (
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
	"github.com/pincer/pincer/internal/testenv"
)

const declarations = `#include <stdint.h>
#define SAME(x) (x)
#define WORD(x) ((uint32_t)(x))
#define SHIFT(x, n) ((x) << (n))
#define MASK 0x7fu
struct s { int i; unsigned u; uint8_t bytes[4]; unsigned narrow : 9; int64_t wide; struct s *next; };
int signed_call(void);
static unsigned unsigned_call(void) { return 1; }
unsigned table[8];
`

func randomOperand(random *rand.Rand, depth int) string {
	one := func(options ...string) string { return options[random.IntN(len(options))] }
	if depth == 0 {
		return one("i", "u", "c", "l", "p->i", "p->u", "p->next->bytes[i]", "p->narrow", "p->wide", "table[c]", "*q", "signed_call()", "unsigned_call()")
	}
	x := randomOperand(random, random.IntN(depth))
	switch random.IntN(5) {
	case 0:
		return "(" + one("int", "unsigned", "uint8_t", "long", "uint64_t", "unsigned short") + ")" + x
	case 1:
		return one("SAME", "WORD", "~", "-", "!") + "(" + x + ")"
	case 2:
		return "(" + x + one(" & ", " | ", " + ", " ^ ") + one("1", "3u", "MASK", "0x80000000", "5L", "'a'") + ")"
	case 3:
		return "(n ? " + x + " : " + randomOperand(random, depth-1) + ")"
	}
	return "(" + x + one(" & ", " | ", " - ", " / ", " >> ", " < ") + randomOperand(random, depth-1) + ")"
}

// compile returns the IR of a C file, and the lines of its shifts that have a rule.
func compile(t *testing.T, file string, withSource bool, flags ...string) (*ir.Module, map[int32]Rule) {
	t.Helper()
	text, err := exec.Command(testenv.Tool(t, "clang-19", "clang"), append(flags, "-w", "-g", "-S", "-emit-llvm", file, "-o", "-")...).Output()
	if err != nil {
		t.Fatal(err)
	}
	m, err := ir.Parse(file, text)
	if err != nil {
		t.Fatal(err)
	}
	info, sources := debuginfo.New(m), source.NewSources(nil)
	if withSource {
		sources = source.NewSources(func(path string) []byte {
			text, _ := os.ReadFile(path)
			return text
		})
	}
	rules := map[int32]Rule{}
	for v, rule := range Find(m, Input{map[*ir.Module]*debuginfo.Info{m: info}, library.New([]*ir.Module{m}), sources}) {
		rules[info.Position(v.Debug).Line] = rule
	}
	return m, rules
}

// The sanitizer, which knows the types, guards just the signed shifts.
func TestSignsAgainstTheSanitizer(t *testing.T) {
	random, lines := rand.New(rand.NewPCG(1, 0)), strings.Split(declarations, "\n")
	first := len(lines) + 1
	for i := range 600 {
		x := randomOperand(random, i%4)
		shift := [...]string{x + " << n", "SHIFT(" + x + ", n)", "1 | " + x + " << n"}[i%3]
		name := "f" + strings.Repeat("a", i/30) + "_" + strings.Repeat("b", i%30)
		lines = append(lines, "long "+name+"(int i, unsigned u, uint8_t c, long l, struct s *p, short *q, int n) { return "+shift+"; }")
	}
	file := filepath.Join(t.TempDir(), "shifts.c")
	if err := os.WriteFile(file, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	guarded, _ := compile(t, file, false, "-fsanitize=shift-base", "-fsanitize-trap=shift-base")
	isSigned, info := map[int32]bool{}, debuginfo.New(guarded)
	for _, g := range guarded.Globals {
		if g.Func != nil && g.Defined() {
			isSigned[info.Position(g.Debug).Line] = slices.ContainsFunc(slices.Collect(g.Func.Instrs), func(v *ir.Value) bool { return v.Op == ir.OpUnreachable })
		}
	}
	_, rules := compile(t, file, true)
	doubts := 0
	for line := int32(first); int(line) <= len(lines); line++ {
		if rule, found := rules[line]; rule.Doubt != "" {
			doubts++
		} else if found != isSigned[line] {
			t.Errorf("signed is %v, want %v: %s", found, isSigned[line], lines[line-1])
		}
	}
	if doubts > 12 {
		t.Errorf("%d shifts are in doubt", doubts)
	}
	_, rules = compile(t, file, false)
	for _, line := range slices.Sorted(maps.Keys(rules)) {
		if rules[line].Doubt == "" && !isSigned[line] {
			t.Errorf("without the source, this is taken to be signed: %s", lines[line-1])
		}
	}
}

// No text may stop the reader of operands, however damaged.
func FuzzOperands(f *testing.F) {
	f.Add("#define A(x, y) x ## y << (\n#define B B A(B,\nint f() { return (int)a[1] + static_cast<unsigned>(b) << A(1, u) << ) << '\\")
	f.Add("<< ] << > ( << } << ? : << ()() << /* <<")
	f.Fuzz(func(t *testing.T, text string) {
		input, _ := ir.Parse("t.ll", []byte("@g = global i32 1"))
		m := &function{module: &module{Module: input, info: debuginfo.New(input), sources: source.NewSources(func(string) []byte { return []byte(text) })}}
		m.files = m.sources.Unit([]string{"t.c"})
		tokens, _ := m.sources.At(debuginfo.File{Path: "t.c"}, 1, 1)
		code := expression(m.files.Expand(tokens))
		for i := range code {
			if operand := code.leftOperand(i, m.isType); len(operand) > i {
				t.Errorf("the operand of token %d has %d tokens", i, len(operand))
			} else {
				code.amount(i)
				m.signOf(input.Globals[0].Init, operand, 0)
			}
		}
	})
}
