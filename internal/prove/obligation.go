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

	refuted   bool // a run fails it, or another copy
	hopeless  bool // no stronger invariant is likely to prove it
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

func (o *obligation) priority() tuning.Priority {
	switch claim := o.isClaim(); {
	case claim && o.havoc == "" && (o.modelled || o.site.Kind == checkkind.Assert):
		return tuning.Asserted
	case claim || o.modelled:
		return tuning.Promising
	}
	return tuning.Routine
}
