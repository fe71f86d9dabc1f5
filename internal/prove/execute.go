package prove

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/tuning"
)

// An Executor runs a whole program in its form with pointers. It returns those of the open checks
// that no run fails, and the steps that it took. Runs end only at the fatal checks that count.
type Executor func(ctx context.Context, open []*cfg.Site, counts func(*cfg.Site) bool, effort int64) (proved map[*cfg.Site]bool, used int64)

// openSites returns the checks that are not proved so far, for the executor.
func (a *analysis) openSites() (open []*cfg.Site) {
	if a.Execute == nil {
		return nil
	}
	listed := map[*cfg.Site]bool{}
	for _, f := range a.functions {
		for _, o := range f.open {
			if !listed[o.site] {
				open, listed[o.site] = append(open, o.site), true
			}
		}
	}
	return open
}

// execute settles what is still unknown by running the program. That comes last, since its proofs have no certificate.
func (a *analysis) execute(results []*Result) {
	if a.Execute == nil || a.Effort == tuning.Low || !a.isAutomatic() || !anyUnsettled(results) {
		return
	}
	proved, work := a.runExecutor()
	var uncertified strings.Builder
	for _, result := range results {
		for i, c := range result.Checks {
			if c.isUnsettled() && proved[c.Site] {
				result.Checks[i] = Check{Site: c.Site, Verdict: Proved, ProvedBy: byExecution}
				fmt.Fprintf(&uncertified, "; NOT CERTIFIED: the %s check at %q, line %d, was proved by the %s.\n", c.Site.Kind, filepath.Base(c.Site.Pos.File), c.Site.Pos.Line, byExecution)
			}
		}
		if a.Trace && result.Function == a.program.Entry {
			result.Trace += "  " + byExecution + ": " + work + "\n"
		}
	}
	if a.Certify != nil && uncertified.Len() > 0 {
		a.Certify("execution.smt2", []byte(uncertified.String()))
	}
}

const byExecution = "execution from the entry"

// runExecutor loses only the proofs to an internal error.
func (a *analysis) runExecutor() (proved map[*cfg.Site]bool, work string) {
	defer func() {
		if failure := recover(); failure != nil {
			work = fmt.Sprint("internal error: ", failure)
		}
	}()
	proved, used := a.Execute(a.ctx, a.doubted, func(site *cfg.Site) bool { return !a.isLeftOut(site) }, a.ExploreFactor)
	return proved, fmt.Sprint(used, " steps")
}
