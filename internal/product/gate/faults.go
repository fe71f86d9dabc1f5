package gate

import (
	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// The values of --gate.
const (
	Regressions = "regressions" // any lost proof or weaker invariant, and violations that need no arguments
	Faults      = "faults"      // new faults, and proofs that an edit lost
)

// Modes returns them, the default first.
func Modes() []string { return []string{Regressions, Faults} }

// checkLevel returns the level of a check that is not proved, or none if it needs no attention.
func (g Gate) checkLevel(fn *report.Function, pair baseline.CheckPair) finding.Level {
	asked := g.asksFor(OnViolated) && pair.Reaches(baseline.ViolatedByArguments) ||
		g.asksFor(OnUnknown) && (pair.Reaches(baseline.Unknown) || pair.Reaches(baseline.ViolatedByArguments))
	switch {
	case asked,
		g.Mode != Faults && (pair.LostProof() || pair.Reaches(baseline.Violated)),
		g.Mode == Faults && (pair.IsNewFault() || isLostByEdit(fn, pair)):
		return finding.Error
	case pair.IsNewFault():
		return finding.Warning
	case pair.LostProof():
		return finding.Note
	}
	return ""
}

// isLostByEdit reports whether a check that ends a run was proved, and the code is to blame that it no longer is.
func isLostByEdit(fn *report.Function, pair baseline.CheckPair) bool {
	c := pair.New.Source
	switch {
	case !pair.LostProof() || c.Kind == report.Conversion || c.Kind == report.Termination:
		return false
	case pair.IsRewritten():
		return c.Gap != nil && c.Gap.Kind == report.NearMiss
	case c.Verdict == report.Violated:
		return pair.New.Cause != report.Intended
	}
	// With its steps spent, the analysis may have missed a proof. It would not have missed a guard.
	suspect := c.Gap != nil && c.Gap.Kind != report.Lost
	return c.Reason != report.BudgetSpent && c.Reason != report.InternalError && (fn.Status == report.Complete || suspect)
}
