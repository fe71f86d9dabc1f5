package prove

import (
	"context"
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/tuning"
)

// An Executor runs a whole program in its form with pointers. It returns those of the open checks
// that no run fails, and the steps that it took. Runs end only at the fatal checks that count.
type Executor func(ctx context.Context, open []*cfg.Site, counts func(*cfg.Site) bool, effort int64) (proved map[*cfg.Site]bool, used int64)

// execute finds out which of the open checks the execution proves. Each function takes them over as its next attempt.
// It returns an executor that tells a second analysis the same, at no cost.
func (a *analysis) execute(executor Executor) Executor {
	if executor == nil || a.Effort == tuning.Low || !a.isAutomatic() {
		return nil
	}
	var open []*cfg.Site
	listed := map[*cfg.Site]bool{}
	for _, f := range a.functions {
		for _, o := range f.open {
			if !listed[o.site] {
				open, listed[o.site] = append(open, o.site), true
			}
		}
	}
	proved, used := a.runExecutor(executor, open)
	for _, f := range a.functions {
		for _, o := range f.open {
			// The execution speaks for all copies of a check.
			o.executed, o.frozen = proved[o.site], o.frozen && !proved[o.site]
		}
	}
	if entry := a.functionOf[a.program.Entry]; entry != nil {
		entry.trace.work("execution", used)
	}
	return func(context.Context, []*cfg.Site, func(*cfg.Site) bool, int64) (map[*cfg.Site]bool, int64) {
		return proved, 0
	}
}

// runExecutor loses only the proofs to an internal error.
func (a *analysis) runExecutor(executor Executor, open []*cfg.Site) (proved map[*cfg.Site]bool, used int64) {
	defer func() {
		if failure, entry := recover(), a.functionOf[a.program.Entry]; failure != nil && entry != nil {
			entry.trace.work(fmt.Sprint("internal error: ", failure), 0)
		}
	}()
	return executor(a.ctx, open, func(site *cfg.Site) bool { return !a.isLeftOut(site) }, a.ExploreFactor)
}

func isExecuted(_ *prover, o *obligation) bool { return o.executed }

// adoptExecution proves the goals as exploration does when it keeps no states.
func (t trial) adoptExecution() outcome {
	found := outcome{proved: slices.Clone(t.goals)}
	if t.Certify != nil {
		found.explored = []exploredProof{{checks: checksOf(t.goals)}}
	}
	return found
}
