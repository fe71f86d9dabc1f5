package generate

import (
	"context"
	_ "embed"
	"fmt"
	"regexp"
	"strings"

	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

//go:embed drivers/driver.go.txt
var goDriver string

// Go is the language Go. A program is a module, whose command "." runs the package "./subject".
type Go struct{}

func (Go) grammars() []string { return []string{"common.txt", "go.txt"} }

func (g Go) observe(ctx context.Context, dir workdir.Dir, text string, subjects int) (string, error) {
	if _, err := g.prepare(ctx, dir, text); err != nil {
		return "", err
	}
	out, err := g.execute(ctx, dir, jobsThatNeverFail(subjects))
	if failure := goFailure.FindString(out); failure != "" {
		return "", fmt.Errorf("the grammar is at fault: %s", failure)
	}
	return out, err
}

func (Go) prepare(_ context.Context, dir workdir.Dir, text string) ([]string, error) {
	files := map[string]string{"go.mod": "module generated\n\ngo 1.24\n", "driver.go": goDriver, "subject/subject.go": text}
	return []string{"./subject"}, dir.Write(files)
}

var goFailure = regexp.MustCompile(`(?m)^failure (\d+) (\d+) (.*)$`)

func (g Go) run(ctx context.Context, dir workdir.Dir, jobs []job) (map[int]sanitize.Failure, error) {
	out, err := g.execute(ctx, dir, jobs)
	failures := map[int]sanitize.Failure{}
	for _, m := range goFailure.FindAllStringSubmatch(out, -1) {
		failures[number(m[1])] = sanitize.Failure{Kind: kindOfPanic(m[3]), Position: report.Position{File: "subject.go", Line: number(m[2])}}
	}
	return failures, err
}

// kindOfPanic goes by the words of Go's run-time errors, which have no types to tell them apart.
func kindOfPanic(message string) report.Kind {
	cause, fromRuntime := strings.CutPrefix(message, "runtime error: ")
	switch {
	case !fromRuntime:
		return report.Panic
	case strings.Contains(cause, "out of range"), strings.HasPrefix(cause, "cannot convert slice"):
		return report.Index
	case cause == "integer divide by zero":
		return report.Division
	case cause == "negative shift amount":
		return report.Shift
	}
	return sanitize.Other
}

func (Go) execute(ctx context.Context, dir workdir.Dir, jobs []job) (string, error) {
	if err := dir.Write(map[string]string{"jobs.go": "package main\n\nvar jobs = []job{\n" + rows(jobs) + "}\n"}); err != nil {
		return "", err
	}
	// Without optimization the build is quicker, and each panic keeps its line.
	return dir.Run(ctx, "go", "run", "-gcflags=generated/...=-N -l", ".")
}

// A lossy conversion does not panic, and the driver never sees a panic that the grammar marks as recovered.
func (Go) shows(kind report.Kind, line string) bool {
	return kind != report.Conversion && !strings.HasSuffix(line, "// recovered")
}

func (Go) keepsLines() bool { return true }
