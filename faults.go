package pincer

import (
	"context"
	"fmt"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

// failingRun tells a counterexample of the integer form.
func (c *converter) failingRun(from *refute.Counterexample) *report.Counterexample {
	run := &report.Counterexample{Entry: from.Entry.Name, NeedsArguments: from.NeedsArguments, Cause: report.Cause(from.Cause.String())}
	for _, input := range from.Inputs {
		run.Inputs = append(run.Inputs, report.Input{Name: input.Name, Value: input.Value.String()})
	}
	for _, step := range from.Path {
		run.Path = append(run.Path, report.Step{Position: c.position(step.Pos), Note: step.Note})
	}
	return run
}

// A place identifies a check.
type place struct {
	kind report.Kind
	report.Position
}

// searchFaults runs a program of some size on real data, to fail the checks that are not proved and of a kind that
// the machine can fail. The options must be valid.
func (f *findings) searchFaults(ctx context.Context, options Options, size int, canFail func(report.Kind) bool, code func() outline, newMachine func(search.Task) search.Machine) {
	c, targets := newConverter(options), map[place]int{}
	task := search.Task{Target: func(kind checkkind.Kind, at cfg.Pos) (int, bool) {
		target, ok := targets[place{report.Kind(kind), c.position(at)}]
		return target, ok
	}}
	var checks [][]*report.Check
	for _, function := range f.Functions {
		for i, check := range function.Checks {
			if check.Verdict == report.Proved || !canFail(check.Kind) {
				continue
			}
			at := place{check.Kind, check.Position}
			if _, known := targets[at]; !known {
				targets[at], checks = len(checks), append(checks, nil)
			}
			checks[targets[at]] = append(checks[targets[at]], &function.Checks[i])
			if check.Counterexample != nil {
				task.Guesses = append(task.Guesses, guess(check.Counterexample))
			}
		}
	}
	settings, _ := options.forEngine()
	limits := tuning.HuntFor(settings.Effort, len(checks), size)
	if len(checks) == 0 || limits.Steps == 0 || options.SkipSearch || ctx.Err() != nil {
		return
	}
	defer func() {
		if fault := recover(); fault != nil { // the verdicts so far hold without the search
			f.warnings = append(f.warnings, report.LoadError{Package: f.Functions[0].Package, Message: fmt.Sprint("internal error in the search for faults: ", fault)})
		}
	}()
	var work search.Work
	found := hunt{targets, task.Guesses, limits, code}.recall(ctx, options, func() (found []search.Finding) {
		found, work = search.Find(ctx, newMachine(task), len(checks), limits)
		return found
	})
	for _, finding := range found {
		for _, check := range checks[finding.Target] {
			c.violate(check, finding, options.ReproduceDir != "")
		}
	}
	if settings.Trace {
		f.Dump += fmt.Sprintf("search on real data: %d of %d open checks fail, %v", len(found), len(checks), work)
	}
}

func guess(run *report.Counterexample) search.Guess {
	g := search.Guess{Entry: run.Entry, Numbers: map[string]int64{}}
	for _, input := range run.Inputs {
		if n, ok := num.ParseInt(input.Value); ok {
			g.Numbers[input.Name], _ = n.Wrap(64, true).Int64()
		}
	}
	return g
}

// violate gives a check a finding. A counterexample that it has stays, unless the finding is of a lesser cause or another entry.
func (c *converter) violate(check *report.Check, found search.Finding, reproduce bool) {
	if found.IsMisuse && found.Cause == search.ByCaller && check.Counterexample == nil && len(check.Requires) > 0 {
		return // the precondition says more than one way to break it
	}
	run := &report.Counterexample{Entry: found.Entry, NeedsArguments: found.NeedsArguments, Cause: report.Cause(found.Cause.String())}
	for _, argument := range found.Arguments {
		run.Inputs = append(run.Inputs, report.Input(argument))
	}
	for _, step := range found.Path {
		run.Path = append(run.Path, report.Step{Position: c.position(step.Pos), Note: step.Note})
	}
	if old := check.Counterexample; old != nil && (old.Cause != report.ByCaller || found.Cause == search.ByCaller) {
		if run.Cause, run.NeedsArguments = old.Cause, old.NeedsArguments; old.Entry == run.Entry {
			run = old
		}
	}
	if run.Call = found.Call; reproduce && found.Command != "" {
		run.Reproducer = &report.Reproducer{Command: found.Command}
		for _, file := range found.Files {
			run.Reproducer.Files = append(run.Reproducer.Files, report.File(file))
		}
	}
	check.Verdict, check.Counterexample, check.Reason, check.Detail, check.Known = report.Violated, run, "", "", nil
	if run.Cause.IsFault() {
		check.Requires = nil
	}
}
