package pincer

import (
	"context"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/contracts/records"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/tuning"
)

// withRecords returns the job for a program with pointers, whose functions assume the invariants of its
// records. Lower brings the program, as it then is, into integer form: all of it, or only some functions.
func (j job) withRecords(ctx context.Context, options Options, p *cfg.Program, lower func(only func(*cfg.Function) bool) *memory.Result) job {
	settings, _ := options.forEngine()
	plan := records.NewPlan(p, settings.Effort != tuning.Low)
	if plan == nil {
		j.program = lower(nil).Program
		return j
	}
	restore := plan.Probe()
	trial := plan.NewTrial(lower(plan.IsProbed).Of)
	restore()
	settings.Imported = j.imported
	j.kept = prove.Keep(ctx, trial, settings, options.CertificateDir != "")
	defer plan.Assume()()
	j.program = lower(nil).Program
	plan.Finish(j.program)
	return j
}
