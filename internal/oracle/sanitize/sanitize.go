// Package sanitize runs C programs under AddressSanitizer and UBSan, and finds
// the check of a report that each run's first failure belongs to.
package sanitize

import (
	"context"
	_ "embed"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

//go:embed runtime/failures.c
var runtimeSource string

// The flags that turn the sanitizers on. Undefined has only what a kind of check stands for.
const (
	Address   = "-fsanitize=address"
	Undefined = "-fsanitize=signed-integer-overflow,integer-divide-by-zero,shift,array-bounds"
)

// Other is the kind of a failure that no check is about, such as a null pointer or a run that takes too long.
const Other report.Kind = "other"

// Tools are the paths of a clang that has the sanitizers' libraries, and of llvm-symbolizer.
type Tools struct{ Clang, Symbolizer string }

// A Failure is what ended a run. Its position is zero if it is not known.
type Failure struct {
	Kind report.Kind
	report.Position
	// Subscript is set if an index was past the length of an array type, which may
	// be checked together with the access, at another column.
	Subscript bool
}

// A Program is built and run in Dir. It has its runs made by
//
//	void oracle_run(int count, void (*work)(int run));
type Program struct {
	Tools
	Dir workdir.Dir
	// Subject is the file in which failures are placed.
	Subject string
}

const executable = "sanitized"

// Link builds the program from clang's arguments, which must name at least one sanitizer.
func (p Program) Link(ctx context.Context, args ...string) error {
	if err := p.Dir.Write(map[string]string{"failures.c": runtimeSource}); err != nil {
		return err
	}
	_, err := p.Dir.Run(ctx, p.Clang, slices.Concat([]string{"-w", "-no-pie", "-o", executable, "failures.c"}, args, []string{"-lm"})...)
	return err
}

var event = regexp.MustCompile(`(?m)^oracle: (?:run (\d+)|failure (\w+) (\d+):?(\d*)(.*))$`)

// Run returns the program's output, and the failures by run.
func (p Program) Run(ctx context.Context, args ...string) (string, map[int]Failure, error) {
	out, err := p.Dir.Run(ctx, p.Dir.Path(executable), args...)
	if err != nil {
		return "", nil, err
	}
	events := event.FindAllStringSubmatch(out, -1)
	var addresses []string
	for _, e := range events {
		addresses = append(addresses, strings.Fields(e[5])...)
	}
	positions, err := p.symbolize(ctx, addresses)
	if err != nil {
		return "", nil, err
	}
	failures, run := map[int]Failure{}, 0
	for _, e := range events {
		if e[1] != "" {
			run = number(e[1])
			continue
		}
		f := Failure{Kind: report.Kind(e[2]), Position: report.Position{File: p.Subject, Line: number(e[3]), Column: number(e[4])}}
		if f.Kind == "subscript" {
			f.Kind, f.Subscript = report.Index, true
		}
		for _, address := range strings.Fields(e[5]) {
			if at, inSubject := positions[address]; inSubject {
				if at.Line > 0 {
					f.Position = at
				}
				break
			}
		}
		failures[run] = f
	}
	return out, failures, nil
}

var location = regexp.MustCompile(`(?m)^(.*):(\d+):(\d+)$`)

// symbolize returns the positions of those addresses that lie in the subject.
func (p Program) symbolize(ctx context.Context, addresses []string) (map[string]report.Position, error) {
	slices.Sort(addresses)
	positions := map[string]report.Position{}
	for batch := range slices.Chunk(slices.Compact(addresses), 4096) {
		out, err := p.Dir.Run(ctx, p.Symbolizer, append([]string{"--no-debuginfod", "--no-inlines", "--functions=none", "--obj=" + executable}, batch...)...)
		if err != nil {
			return nil, err
		}
		found := location.FindAllStringSubmatch(out, -1)
		if len(found) != len(batch) {
			return nil, fmt.Errorf("%s gave %d positions for %d addresses", p.Symbolizer, len(found), len(batch))
		}
		for i, m := range found {
			if filepath.Base(m[1]) == p.Subject {
				positions[batch[i]] = report.Position{File: p.Subject, Line: number(m[2]), Column: number(m[3])}
			}
		}
	}
	return positions, nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// Suspects returns the checks of which one has failed: that at the failure's position, or, where the
// position does not single one out, all of its kind on the line. There is none if nothing checks it.
func (f Failure) Suspects(r *report.Report) []report.Check {
	var onLine, exact []report.Check
	for _, function := range r.Functions {
		for _, check := range function.Checks {
			if check.Kind != f.Kind || check.Line != f.Line || filepath.Base(check.File) != f.File {
				continue
			}
			onLine = append(onLine, check)
			if check.Column == f.Column {
				exact = append(exact, check)
			}
		}
	}
	if f.Column == 0 || f.Subscript && exact == nil {
		return onLine
	}
	return exact
}

// Disproves returns the suspects if all of them are reported as proved, and else nothing.
func (f Failure) Disproves(r *report.Report) []report.Check {
	suspects := f.Suspects(r)
	if slices.ContainsFunc(suspects, func(c report.Check) bool { return c.Verdict != report.Proved }) {
		return nil
	}
	return suspects
}
