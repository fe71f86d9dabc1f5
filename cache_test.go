package pincer_test

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var editCount = flag.Int("edits", 3, "edits of each program in TestAWarmRunGivesTheBytesOfAColdOne")

// An edit changes one line of a program, or returns the line as it is.
type edit func(line string, random *rand.Rand) string

func addComment(line string, _ *rand.Rand) string { return "// a remark\n" + line }

// replacing returns the edit that gives one match in the code of a line one of some other texts.
func replacing(pattern string, others ...string) edit {
	re := regexp.MustCompile(pattern)
	return func(line string, random *rand.Rand) string {
		code, _, _ := strings.Cut(line, "//")
		matches := re.FindAllStringIndex(code, -1)
		if matches == nil || strings.ContainsAny(code, `"#`) {
			return line
		}
		m := matches[random.IntN(len(matches))]
		return line[:m[0]] + others[random.IntN(len(others))] + line[m[1]:]
	}
}

func edits() []edit {
	return []edit{
		replacing(` [0-9]+\b`, " 1", " 2", " 7", " 100"),
		addComment,
		replacing(` (<|<=|>|>=) `, " < ", " <= ", " > ", " !=\n"),
		replacing(` [-+] `, " + ", " - ", " -\n\n"),
	}
}

// apply makes an edit in some line in which it changes something.
func apply(change edit, text string, random *rand.Rand) string {
	lines := strings.Split(text, "\n")
	for _, i := range random.Perm(len(lines)) {
		if edited := change(lines[i], random); edited != lines[i] {
			return strings.Join(slices.Replace(lines, i, i+1, edited), "\n")
		}
	}
	return text
}

// analyzeText returns the report of a file as JSON, and whether the file compiles.
func analyzeText(t testing.TB, file, text string, options pincer.Options) (string, bool) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(options.Dir, file), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if filepath.Ext(file) == ".go" {
		file = "."
	}
	r, err := pincer.Analyze(t.Context(), []string{file}, options)
	if err != nil || len(r.Errors) > 0 {
		return fmt.Sprint(err, r), false
	}
	data, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		t.Fatal(err)
	}
	return string(data), true
}

// editable returns the text of a file of testdata, and makes a folder ready for it.
func editable(t *testing.T, name, dir string) string {
	if filepath.Ext(name) == ".c" {
		testenv.Tool(t, "clang", "clang-19")
	}
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module cases\n\ngo 1.24\n"), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAWarmRunGivesTheBytesOfAColdOne(t *testing.T) {
	for name, options := range map[string]pincer.Options{
		"go/records.go": {}, "go/hidden_names.go": {}, "go/declared.go": {},
		"conditions/conditions.go": {}, "c/recursion.c": {}, "c/records.c": {}, "c/scopes.c": {}, "c/counterexamples.c": {},
		"drivers/data.c": {}, "c/calls.c": {Checks: []report.Kind{report.Assert, report.Termination}}, "c/whole_program.c": {Entry: "main"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			options.Dir = t.TempDir()
			data := editable(t, name, options.Dir)
			file, text, warm, random := filepath.Base(name), data, options, rand.New(rand.NewPCG(1, uint64(len(data))))
			warm.CacheDir = t.TempDir()
			if said, compiles := analyzeText(t, file, text, warm); !compiles {
				t.Fatal(said)
			}
			for i := range *editCount {
				edited := apply(edits()[i%len(edits())], text, random)
				if want, compiles := analyzeText(t, file, edited, options); compiles {
					if got, _ := analyzeText(t, file, edited, warm); got != want {
						t.Fatalf("after edit %d (-cold +warm):\n%s\n%s", i, cmp.Diff(want, got), cmp.Diff(text, edited))
					}
					text = edited
				}
			}
		})
	}
}

// A move writes the new report to the cache, and neither the work on a function nor a search.
func TestLinesThatMoveCostNoWork(t *testing.T) {
	for _, name := range []string{"conditions/conditions.go", "c/records.c", "drivers/data.c"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			options := pincer.Options{Dir: t.TempDir(), CacheDir: t.TempDir()}
			data := editable(t, name, options.Dir)
			known := entries{}
			written := func(text string) int {
				analyzeText(t, filepath.Base(name), text, options)
				return known.add(options.CacheDir)
			}
			if cold, moved := written(data), written("\n\n"+data); cold < 3 || moved != 1 {
				t.Errorf("the first run wrote %d entries, and the second %d", cold, moved)
			}
		})
	}
}

// entries holds the hashes of what a cache has held.
type entries map[[sha256.Size]byte]bool

// add returns the number of those that are new.
func (known entries) add(cacheDir string) int {
	before := len(known)
	files, _ := filepath.Glob(filepath.Join(cacheDir, "*.entry"))
	for _, file := range files {
		content, _ := os.ReadFile(file)
		known[sha256.Sum256(content)] = true
	}
	return len(known) - before
}
