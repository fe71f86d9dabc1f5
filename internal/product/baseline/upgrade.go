package baseline

import (
	"slices"

	"github.com/pincer/pincer/report"
)

// markUpgrade marks the differences that the code is not to blame for, when the old side is of
// an earlier generation. A lost proof of a check that it had is never among them.
func (d *FunctionDiff) markUpgrade(generation int) {
	edited := d.isEdited()
	for i, p := range d.Checks {
		later := p.New.Since > generation
		switch {
		case p.Old == nil:
			d.Checks[i].Upgrade = later
		case p.Old.Since > generation || p.Old.place() != p.New.place():
			// A later update has recorded it, or its line has changed.
		case p.Old.Verdict == report.Proved:
			// The worst verdict at this position is that of a check which the old side did not have.
			d.Checks[i].Upgrade = later && !edited
		default:
			// The baseline accepts that it is not proved, and a later release may find out why.
			d.Checks[i].Upgrade = later || !edited
		}
	}
	for i := range d.Invariants {
		d.Invariants[i].Upgrade = !edited
	}
}

// isEdited reports whether the line of a check has changed. Those of invariants do not tell,
// since an earlier generation may have placed one on another line of the same loop.
func (d *FunctionDiff) isEdited() bool {
	return slices.ContainsFunc(d.Checks, func(p CheckPair) bool { return p.Old != nil && p.Old.place() != p.New.place() })
}
