package llvm

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	frontend "github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/testenv"
)

const prelude = `#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
static unsigned long long sum;
static void see(long long n) { sum = sum * 1000003 + n; }
static void sign(int n) { see((n > 0) - (n < 0)); }
static void place(const void *p, const char *in) { see(p ? (const char *)p - in : -1); }
#ifndef WANT
#define END printf("%lluull", sum)
#else
#define END assert(sum != WANT)
#endif
`

// agrees reports whether the machine, within so many steps, sees in the statements of a program what a native run sees.
func agrees(t *testing.T, statements, input string, steps int64) bool {
	t.Helper()
	dir, clang := t.TempDir(), testenv.Tool(t, "clang-19", "clang")
	if err := os.WriteFile(filepath.Join(dir, "t.c"), []byte(prelude+"int main(void) {\n"+statements+"\nEND;\n}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(program string, args ...string) []byte {
		command, errors := exec.CommandContext(t.Context(), program, args...), &bytes.Buffer{}
		command.Dir, command.Stdin, command.Stderr = dir, strings.NewReader(input), errors
		out, err := command.Output()
		if err != nil {
			t.Fatalf("%s: %v\n%s", program, err, errors)
		}
		return out
	}
	run(clang, "-w", "t.c", "-o", "t")
	text := run(clang, "-w", "-g", "-fno-builtin", "-S", "-emit-llvm", "-o-", "t.c", "-DWANT="+string(run(filepath.Join(dir, "t"))))
	program, err := frontend.LowerToRun([]frontend.Source{{Name: "t.ll", Text: text}}, frontend.Options{}, Library())
	if err != nil {
		t.Fatal(err)
	}
	m := New(program, search.Task{Target: func(kind checkkind.Kind, _ cfg.Pos) (int, bool) { return 0, kind == checkkind.Assert }}, "")
	trace := search.NewTrace(1, steps)
	m.Run(search.Record(nil, nil, search.Text([]byte(input))), trace)
	if !trace.Failed(0) {
		t.Logf("%d steps are left; last given up at %q", trace.Steps, m.heap.Reason)
	}
	return trace.Failed(0)
}

func TestLibraryAgreesWithNativeRuns(t *testing.T) {
	t.Parallel()
	const statements = `
const char *texts[] = {"", "a", "A", "ab", "abab", "b\xff", " -12x", "+7 z", "z9", "\t99999999999", "-", "1f", ",a,"};
for (int i = 0; i < 13; i++) {
  const char *s = texts[i];
  char *end;
  see(strlen(s)), see(atol(s)), see(strtol(s, &end, 10)), place(end, s), see(strtoul(s, &end, 16)), place(end, s);
  for (int j = 0; j < 13; j++) {
    const char *u = texts[j];
    sign(strcmp(s, u)), sign(strncmp(s, u, 2)), sign(strcasecmp(s, u)), sign(strncasecmp(s, u, 1)), sign(memcmp(s, u, 1));
    see(strspn(s, u)), see(strcspn(s, u)), place(strpbrk(s, u), s), place(strstr(s, u), s);
    place(strchr(s, *u), s), place(strrchr(s, *u), s), place(memchr(s, *u, strlen(s)), s);
  }
}
#define BOTH(f) see(!f(c)), see(!(f)(c))
for (int c = -1; c < 256; c++) {
  BOTH(isalnum), BOTH(isalpha), BOTH(isblank), BOTH(iscntrl), BOTH(isdigit), BOTH(isgraph);
  BOTH(islower), BOTH(isprint), BOTH(ispunct), BOTH(isspace), BOTH(isupper), BOTH(isxdigit);
  see(toupper(c)), see(tolower(c)), see(_toupper(c)), see(_tolower(c));
}
char line[5], *copy = realloc(strdup("ab"), 9);
see(getchar()), see(ungetc(getc(stdin), stdin)), see(fread(line, 2, 2, stdin)), see(line[3]);
while (fgets(line, sizeof line, stdin)) see(strlen(strcat(strcpy(copy + 2, "x"), line))), see(copy[3]), see(!feof(stdin));
free(copy), see(getchar());`
	if !agrees(t, statements, "one\ntwo\n\nand three", 10_000_000) {
		t.Error("the machine sees something else")
	}
}

// The loops take far more steps than the machine has, so it must leap over them, and exactly.
func TestLeapsAgreeWithNativeRuns(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(words string) string { return strings.Fields(words)[random.IntN(len(strings.Fields(words)))] }
	var statements strings.Builder
	const loops = 100
	for range loops {
		n := 20_000 + random.IntN(20_000)
		fmt.Fprintf(&statements, "{ unsigned x = %s, y = 5; unsigned short z = 9; long long w = 0;\n", pick("0 4294950000u 77"))
		fmt.Fprintf(&statements, "for (int i = %d; i %s %d; i += %s) {\n", -n, pick("< <="), n, pick("1 2 7"))
		fmt.Fprintf(&statements, "if (%s %s %d) y %s 3; else w += %s;\n", pick("i x 3*i z"), pick("< <= == != >= >"), random.IntN(n), pick("+= -= ="), pick("1 -5 100000"))
		fmt.Fprintf(&statements, "x += %s; z %s 2; }\nsee(x), see(y), see(z), see(w); }\n", pick("1 3 -1 0"), pick("+= -="))
	}
	if !agrees(t, statements.String(), "", 20_000*loops) {
		t.Error("the machine sees something else")
	}
}

// What is not on a line has to be run, and is still right.
func TestLoopsWithoutLeaps(t *testing.T) {
	t.Parallel()
	const statements = `unsigned a = 1, b = 0, c = 0, d = 0;
for (int i = 0; i < 300; i++) b += i;
for (int i = 0; i < 300; i++) a = 3 * a + 1;
for (int i = 0; i < 300; i++) c += i % 7 == 6;
for (int i = 0, j = 5, k; i < 300; i++) k = j, j = d, d = k + 1;
see(a), see(b), see(c), see(d);`
	if !agrees(t, statements, "", 100_000) {
		t.Error("the machine sees something else")
	}
}

func TestWhatIsNotModelledFailsNothing(t *testing.T) {
	t.Parallel()
	for _, statements := range []string{"double x = 0; see(x);", "volatile int x = 0; see(x);", "int x = 0; __sync_fetch_and_add(&x, 0); see(x);"} {
		if agrees(t, statements, "", 100_000) {
			t.Errorf("a run gets past %s", statements)
		}
	}
}
