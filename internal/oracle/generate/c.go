package generate

import (
	"context"
	_ "embed"
	"fmt"
	"regexp"

	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

var (
	//go:embed drivers/driver.c
	cDriver string
	//go:embed drivers/other.c
	cOtherFile string
)

// C is the language C.
type C struct {
	sanitize.Tools
	// Optimized has the IR of -O2 analyzed, and that very IR run.
	Optimized bool
	// Hooks selects programs that the C library and the linker reach into, for
	// example by calling their malloc. AddressSanitizer cannot run those.
	Hooks bool
}

func (c C) grammars() []string {
	if c.Hooks {
		return []string{"common.txt", "c.txt", "hooks.txt"}
	}
	return []string{"common.txt", "c.txt"}
}

func (c C) observe(ctx context.Context, dir workdir.Dir, text string, subjects int) (string, error) {
	if err := dir.Write(map[string]string{"subject.c": text, "other.c": cOtherFile}); err != nil {
		return "", err
	}
	out, failures, err := c.execute(ctx, dir, jobsThatNeverFail(subjects), "-g", sanitize.Undefined, "subject.c")
	for subject := range subjects {
		if f, failed := failures[subject]; failed {
			return "", fmt.Errorf("%v: the grammar is at fault: %s fails (%s)", f.Position, subjectName(subject), f.Kind)
		}
	}
	return out, err
}

func (c C) prepare(ctx context.Context, dir workdir.Dir, text string) ([]string, error) {
	if err := dir.Write(map[string]string{"subject.c": text}); err != nil {
		return nil, err
	}
	level := "-O0"
	if c.Optimized {
		level = "-O2"
	}
	_, err := dir.Run(ctx, c.Clang, "-w", "-g", level, "-S", "-emit-llvm", "other.c", "subject.c")
	return []string{"other.ll", "subject.ll"}, err
}

var attributeGroup = regexp.MustCompile(`(?m)^attributes #\d+ = \{`)

func (c C) run(ctx context.Context, dir workdir.Dir, jobs []job) (map[int]sanitize.Failure, error) {
	args := []string{"-g", sanitize.Undefined}
	if !c.Hooks {
		args = append(args, sanitize.Address)
	}
	subject := "subject.c"
	if c.Optimized {
		// The optimizer makes use of undefined behaviour, so the source no longer says what fails.
		ir, err := dir.Read("subject.ll")
		if err != nil {
			return nil, err
		}
		subject, args = "marked.ll", append(args, "-mllvm", "-trap-unreachable")
		if err := dir.Write(map[string]string{subject: attributeGroup.ReplaceAllString(ir, "$0 sanitize_address")}); err != nil {
			return nil, err
		}
	}
	_, failures, err := c.execute(ctx, dir, jobs, append(args, subject)...)
	return failures, err
}

func (c C) execute(ctx context.Context, dir workdir.Dir, jobs []job, args ...string) (string, map[int]sanitize.Failure, error) {
	if err := dir.Write(map[string]string{"driver.c": cDriver, "jobs.h": rows(jobs)}); err != nil {
		return "", nil, err
	}
	program := sanitize.Program{Tools: c.Tools, Dir: dir, Subject: "subject.c"}
	if err := program.Link(ctx, append([]string{"driver.c", "other.c"}, args...)...); err != nil {
		return "", nil, err
	}
	return program.Run(ctx)
}

// In optimized IR, an overflow or a long shift only gives poison.
func (c C) shows(kind report.Kind, _ string) bool {
	return !c.Optimized || kind != report.Overflow && kind != report.Shift
}

func (c C) keepsLines() bool { return !c.Optimized }
