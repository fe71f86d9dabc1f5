package prove

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/tuning"
)

// An obligation is a check that has not been proved, with what the last query about it showed.
type obligation struct {
	check cfg.Value
	site  *cfg.Site

	refuted  bool // a run fails it, or another copy
	hopeless bool // no stronger invariant is likely to prove it
	foreign  bool // it depends on the size of an outside object, so it gets only the first attempts
	// amongMany is set for a plain access in a long function, which has a check for each load.
	amongMany bool
	// crowded is set in a function that is long and approximated, where more work seldom pays.
	crowded   bool
	undecided bool // the solver ran out of steps
	// What the check depends on, through its operands or through conditions.
	params         []cfg.Value
	loops          []*cfg.Loop
	products, bits bool
	modelled       bool // it depends on nothing that is approximated
	// What its operands are computed from.
	sources []cfg.Value
	havoc   string
	// contextFree is set if no caller can make a difference.
	contextFree bool
	// frozen is set if the obligation also stands for inlined copies, which what
	// the remaining calls pass says nothing about.
	frozen bool

	explained Check
}

func (o *obligation) isClaim() bool   { return o.site.Kind.Definition().Claim }
func (o *obligation) isHopeful() bool { return !o.hopeless }

// isInReach reports whether more work than the first queries may prove the check.
func (o *obligation) isInReach() bool { return !o.refuted && !o.contextFree && !o.foreign }

func (o *obligation) priority() tuning.Priority {
	switch claim := o.isClaim(); {
	case o.crowded && claim:
		return tuning.Promising
	case o.crowded:
	case claim && o.havoc == "" && (o.modelled || o.site.Kind == checkkind.Assert):
		return tuning.Asserted
	case claim || o.modelled && !o.foreign && !o.amongMany:
		return tuning.Promising
	}
	return tuning.Routine
}
