package pincer_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

const nativeDriver = `package main

import (
	"fmt"
	"runtime"
	"strings"
)

// try prints the line of the case at which f panics.
func try(name string, f func()) {
	defer func() {
		line := 0
		for depth, panicked := 1, recover() != nil; panicked && line == 0; depth++ {
			if _, file, at, _ := runtime.Caller(depth); strings.HasSuffix(file, "/case.go") {
				line = at
			}
		}
		fmt.Println(name, line)
	}()
	f()
}

func main() {
`

// TestGoCasesFailNatively confirms the expectations of the cases that ask for it: each of
// their exported functions panics, on a line of which no proof is wanted.
func TestGoCasesFailNatively(t *testing.T) {
	files, _ := filepath.Glob("testdata/go/*.go")
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if text := string(data); strings.Contains(text, "// native: each exported function panics.") {
			t.Run(file, func(t *testing.T) { runGoCase(t, text) })
		}
	}
}

func runGoCase(t *testing.T, text string) {
	t.Parallel()
	driver, dir := nativeDriver, t.TempDir()
	for _, m := range regexp.MustCompile(`(?m)^func ([A-Z]\w*)\(\)`).FindAllStringSubmatch(text, -1) {
		driver += fmt.Sprintf("try(%q, func() { %s() })\n", m[1], m[1])
	}
	prepareCase(t, dir, "main.go", []byte(driver+"}\n"))
	prepareCase(t, dir, "case.go", []byte(strings.Replace(text, "\npackage cases", "\npackage main", 1)))
	command := exec.CommandContext(t.Context(), "go", "run", ".")
	command.Dir = dir
	out, err := command.CombinedOutput()
	if err != nil || len(out) == 0 {
		t.Fatalf("%v\n%s", err, out)
	}
	lines := strings.Split("\n"+text, "\n")
	for outcome := range strings.Lines(string(out)) {
		name, number, _ := strings.Cut(strings.TrimSpace(outcome), " ")
		if at, _ := strconv.Atoi(number); !regexp.MustCompile(`want \w+ (unproved|violated)`).MatchString(lines[at]) {
			t.Errorf("%s panics at line %d, or not at all if that is 0", name, at)
		}
	}
}

func TestGoEffectsOfImports(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/modules/imported_effects.txtar")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if files, err := txtar.FS(archive); err != nil || os.CopyFS(dir, files) != nil {
		t.Fatal("the module cannot be written: ", err)
	}
	command := exec.CommandContext(t.Context(), "go", "run", ".")
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil || len(out) > 0 {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, entry := range []string{"", "main"} {
		divisions := 0
		for _, f := range analyzePackages(t, pincer.Options{Dir: dir, Entry: entry, Checks: []report.Kind{report.Division}}, ".").Functions {
			for _, check := range f.Checks {
				if divisions++; check.Verdict == report.Proved {
					t.Errorf("with the entry %q, the division in %s is proved", entry, f.Name)
				}
			}
		}
		if divisions != 26 {
			t.Errorf("%d divisions", divisions)
		}
	}
}
