package cli

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var updateReadme = flag.Bool("update-readme", false, "write the present output into README.md")

// TestReadme follows the README in a copy of its example: it applies each diff, and runs the commands of each console.
func TestReadme(t *testing.T) {
	page, err := filepath.Abs("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	l, dir := &lesson{T: t, file: "query.go"}, t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../examples/query")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	t.Setenv("PINCER_CACHE", "off")
	text := l.read(page)
	followed := regexp.MustCompile("(?s)```(diff|console)\n.*?```").ReplaceAllStringFunc(text, func(block string) string {
		lines := slices.Collect(strings.Lines(block))
		if lines[0] == "```diff\n" {
			before, after, found := strings.Cut(l.read(l.file), lines[1][1:])
			if !found {
				t.Fatalf("the example has no line %q", lines[1][1:])
			}
			l.write(l.file, before+lines[2][1:]+after)
			return block
		}
		block = lines[0]
		for _, line := range lines {
			if command, isCommand := strings.CutPrefix(line, "$ "); isCommand {
				block += line + shell(t, strings.TrimSpace(command))
			}
		}
		return block + "```"
	})
	if *updateReadme {
		l.write(page, followed)
	} else if diff := cmp.Diff(text, followed); diff != "" {
		t.Errorf("the output has changed; see that the prose still holds, and run with -update-readme:\n%s", diff)
	}
	for _, claim := range []string{"\npanic: runtime error", " 0 unknown, 0 violated\n", "error: lost proof"} {
		if !strings.Contains(followed, claim) {
			t.Errorf("no output has %q", claim)
		}
	}
}

// shell runs pincer or go, with head or grep behind a pipe. It returns the output, or without any the messages.
func shell(t *testing.T, command string) string {
	t.Helper()
	command, filter, _ := strings.Cut(command, " | ")
	var out, messages strings.Builder
	if words := strings.Fields(command); words[0] == "go" {
		printed, _ := exec.CommandContext(t.Context(), "go", words[1:]...).CombinedOutput() // a reproducer fails
		out.Write(printed)
	} else if Run(words[1:], strings.NewReader(""), &out, &messages) > 1 {
		t.Fatalf("%s: %s", command, messages.String())
	}
	if out.Len() == 0 {
		return messages.String()
	}
	lines := slices.Collect(strings.Lines(out.String()))
	if word, isGrep := strings.CutPrefix(filter, "grep "); isGrep {
		lines = slices.DeleteFunc(lines, func(line string) bool { return !strings.Contains(line, word) })
	} else if n, err := strconv.Atoi(strings.TrimPrefix(filter, "head -n ")); err == nil {
		lines = lines[:min(n, len(lines))]
	}
	return strings.Join(lines, "")
}
