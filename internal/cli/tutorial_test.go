package cli

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/internal/testenv"
)

var updateTutorial = flag.Bool("update-tutorial", false, "write the present output into docs/tutorial.md")

// A lesson follows the tutorial on one example, which starts without its contracts.
type lesson struct {
	*testing.T
	language, file string
	lines          []string
	// shown has the numbers of the lines with a clause that the tutorial has got to.
	shown map[int]bool
	last  string
}

func isClause(line string) bool { return strings.HasPrefix(line, "// pincer:") }

// TestTutorial adds the clauses of each block of code to the example, and runs the commands of each console.
func TestTutorial(t *testing.T) {
	page, err := filepath.Abs("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, example := range [][2]string{{"go", "examples/params/params.go"}, {"c", "examples/settings.c"}} {
		t.Run(example[0], func(t *testing.T) {
			if example[0] == "c" {
				testenv.Tool(t, "clang-19", "clang-22", "clang-14", "clang")
			}
			l := &lesson{T: t, language: example[0], file: example[1], shown: map[int]bool{}}
			l.lines = slices.Collect(strings.Lines(l.read(filepath.Join("../..", l.file))))
			t.Chdir(t.TempDir())
			t.Setenv("PINCER_CACHE", "off")
			text := l.read(page)
			if followed := l.follow(text); *updateTutorial {
				l.write(page, followed)
			} else if diff := cmp.Diff(text, followed); diff != "" {
				t.Errorf("the output has changed; see that the prose still holds, and run with -update-tutorial:\n%s", diff)
			}
			if l.source() != strings.Join(l.lines, "") || !strings.Contains(l.last, " 0 unknown, 0 violated") {
				t.Errorf("the tutorial does not end with all clauses and all proved, but with\n%s", l.last)
			}
		})
	}
}

func (l *lesson) follow(page string) string {
	fenced := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	return fenced.ReplaceAllStringFunc(page, func(block string) string {
		parts := fenced.FindStringSubmatch(block)
		command, _, _ := strings.Cut(parts[2], "\n")
		switch {
		case parts[1] == l.language:
			l.show(parts[2])
		case parts[1] == "console" && strings.Contains(command, l.file):
			return "```console\n" + command + "\n" + l.run(command) + "```"
		}
		return block
	})
}

// show takes declarations of the example, each with some of its clauses.
func (l *lesson) show(code string) {
	var clauses []string
	for line := range strings.Lines(code) {
		if isClause(line) {
			clauses = append(clauses, line)
			continue
		}
		end := slices.Index(l.lines, line)
		if end < 0 {
			l.Fatalf("the example has no line %q", line)
		}
		for at := end - 1; at >= 0 && isClause(l.lines[at]); at-- {
			if i := slices.Index(clauses, l.lines[at]); i >= 0 {
				l.shown[at], clauses = true, slices.Delete(clauses, i, i+1)
			}
		}
		if len(clauses) > 0 {
			l.Fatalf("the example does not have %q before %q", clauses, line)
		}
	}
}

func (l *lesson) source() string {
	var text strings.Builder
	for at, line := range l.lines {
		if !isClause(line) || l.shown[at] {
			text.WriteString(line)
		}
	}
	return text.String()
}

func (l *lesson) run(command string) string {
	l.write(l.file, l.source())
	command, count, cut := strings.Cut(strings.TrimPrefix(command, "$ pincer "), " | tail -n ")
	var out, progress strings.Builder
	if Run(strings.Fields(command), strings.NewReader(""), &out, &progress) > 1 {
		l.Fatalf("%s: %s", command, progress.String())
	}
	lines := slices.Collect(strings.Lines(out.String()))
	if len(lines) == 0 {
		lines = []string{progress.String()} // the verdict, which a report repeats
	}
	if n, _ := strconv.Atoi(count); cut {
		lines = lines[max(0, len(lines)-n):]
	}
	l.last = strings.Join(lines, "")
	return l.last
}

func (l *lesson) read(name string) string {
	text, err := os.ReadFile(name)
	if err != nil {
		l.Fatal(err)
	}
	return string(text)
}

func (l *lesson) write(name, text string) {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		l.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		l.Fatal(err)
	}
}
