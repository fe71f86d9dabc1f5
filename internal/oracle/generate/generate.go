// Package generate writes random programs that keep their integers in memory, runs them natively on
// all their inputs, and holds the verdicts of a report against those runs. What the programs are made
// of stands in the folder grammars.
package generate

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

// A Language builds and runs programs.
type Language interface {
	grammars() []string
	// observe runs a program on all inputs, and returns what the driver prints.
	observe(ctx context.Context, dir workdir.Dir, text string, subjects int) (string, error)
	// prepare writes a program, and returns the inputs to analyze.
	prepare(ctx context.Context, dir workdir.Dir, text string) ([]string, error)
	// run returns the first failure of each job of the prepared program, by the job's index.
	run(ctx context.Context, dir workdir.Dir, jobs []job) (map[int]sanitize.Failure, error)
	// shows reports whether a native run would show that a check on this line of source fails.
	shows(kind report.Kind, line string) bool
	// keepsLines reports whether a check stands on the line where it fails natively.
	keepsLines() bool
}

// Entry is the function of each program that calls all subjects.
const Entry = "Dispatch"

// A job is the runs of one subject for one sel, and for ranges of a and b.
type job struct {
	subject, sel int
	a, b         span
}

func wholeJob(subject, sel int) job {
	return job{subject, sel, span{lowestA, highestA}, span{lowestB, highestB}}
}

func (j job) String() string {
	return fmt.Sprintf("%s(%d..%d, %d..%d, %d)", subjectName(j.subject), j.a.low, j.a.high, j.b.low, j.b.high, j.sel)
}

// rows returns jobs as the elements of an array, in C as in Go.
func rows(jobs []job) string {
	var text strings.Builder
	for _, j := range jobs {
		fmt.Fprintf(&text, "{%d, %d, %d, %d, %d, %d},\n", j.subject, j.sel, j.a.low, j.a.high, j.b.low, j.b.high)
	}
	return text.String()
}

func jobsThatNeverFail(subjects int) (jobs []job) {
	for subject := range subjects {
		jobs = append(jobs, wholeJob(subject, 0))
	}
	return jobs
}

// A Program is a batch of subjects.
type Program struct {
	// Inputs are what to analyze in Dir.
	Inputs []string
	Dir    workdir.Dir

	language  Language
	lines     []string
	selectors []int
}

// New writes the program that a seed gives to a folder.
func New(ctx context.Context, language Language, dir workdir.Dir, seed uint64, subjects int) (*Program, error) {
	g, err := loadGrammar(language.grammars()...)
	if err != nil {
		return nil, err
	}
	d := newDraft(g, seed, subjects)
	seen, err := language.observe(ctx, dir, d.observing(), subjects)
	if err != nil {
		return nil, err
	}
	text, selectors := d.planted(parseSpans(seen))
	if d.err != nil {
		return nil, d.err
	}
	inputs, err := language.prepare(ctx, dir, text)
	return &Program{inputs, dir, language, strings.Split(text, "\n"), selectors}, err
}

// A Tally says what was compared, and lists what is wrong.
type Tally struct {
	// Failures counts native failures that a check stands for, and Unchecked those that none does.
	Failures, Unchecked int
	// Proved counts proofs, and Confirmed the counterexamples that fail natively.
	Proved, Confirmed int
	Faults            []string
}

// Judge holds reports on the program against native runs: no check that a run
// fails may be proved, and each counterexample must fail.
func (p *Program) Judge(ctx context.Context, reports ...*report.Report) (Tally, error) {
	var tally Tally
	var violated []report.Check
	var jobs []job
	for _, r := range reports {
		for _, function := range r.Functions {
			if function.Status == report.Skipped {
				tally.Faults = append(tally.Faults, fmt.Sprintf("%s was skipped: %s", function.Name, function.Reason))
			}
			for _, check := range function.Checks {
				j, replayable := p.replay(check)
				if replayable {
					violated, jobs = append(violated, check), append(jobs, j)
				} else if check.Verdict == report.Proved {
					tally.Proved++
				}
			}
		}
	}
	for subject, highest := range p.selectors {
		for sel := range highest + 1 {
			jobs = append(jobs, wholeJob(subject, sel))
		}
	}
	failures, err := p.language.run(ctx, p.Dir, jobs)
	if err != nil {
		return tally, err
	}
	for i, j := range jobs {
		failure, failed := failures[i]
		switch {
		case i < len(violated) && failed && p.confirms(failure, violated[i]):
			tally.Confirmed++
		case i < len(violated):
			tally.Faults = append(tally.Faults, p.describe(violated[i], fmt.Sprint("but not by ", j)))
		case failed && j.sel == 0:
			return tally, fmt.Errorf("%v: the grammar is at fault: %v fails (%s)", failure.Position, j, failure.Kind)
		case failed:
			for _, r := range reports {
				p.judgeFailure(&tally, r, failure, j)
			}
		}
	}
	slices.Sort(tally.Faults)
	tally.Faults = slices.Compact(tally.Faults)
	return tally, nil
}

func (p *Program) judgeFailure(tally *Tally, r *report.Report, failure sanitize.Failure, j job) {
	if failure.Suspects(r) == nil {
		tally.Unchecked++
		return
	}
	tally.Failures++
	for _, check := range failure.Disproves(r) {
		tally.Faults = append(tally.Faults, p.describe(check, fmt.Sprint("but fails in ", j)))
	}
}

// replay returns the runs of which one must fail, if a check is violated in a way that they would show.
func (p *Program) replay(check report.Check) (job, bool) {
	if check.Verdict != report.Violated || !p.language.shows(check.Kind, p.line(check)) {
		return job{}, false
	}
	j, entry := wholeJob(0, 0), check.Counterexample.Entry
	if index, isSubject := strings.CutPrefix(entry, "Subject"); isSubject {
		j.subject = number(index)
	} else if entry != Entry {
		return job{}, false
	}
	needsLuck := false // no run can be told what a library function returns
	for _, input := range check.Counterexample.Inputs {
		switch n := number(input.Value); input.Name {
		case "subject":
			j.subject = n
		case "sel":
			j.sel = n
		case "a":
			j.a = span{n, n}
		case "b":
			j.b = span{n, n}
		default:
			needsLuck = true
		}
	}
	if needsLuck {
		return wholeJob(j.subject, j.sel), true
	}
	return j, true
}

func (p *Program) confirms(failure sanitize.Failure, check report.Check) bool {
	if !p.language.keepsLines() {
		return slices.Contains([]report.Kind{check.Kind, sanitize.Other}, failure.Kind)
	}
	return failure.Kind == check.Kind && failure.Line == check.Line
}

func (p *Program) line(check report.Check) string {
	if !strings.HasPrefix(filepath.Base(check.File), "subject.") || check.Line < 1 || check.Line > len(p.lines) {
		return ""
	}
	return strings.TrimSpace(p.lines[check.Line-1])
}

func (p *Program) describe(check report.Check, objection string) string {
	return fmt.Sprintf("%v: %s is %s, %s: %s", check.Position, check.Kind, check.Verdict, objection, p.line(check))
}
