package pincer

import (
	"github.com/pincer/pincer/internal/refute"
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
