package baseline

import (
	"cmp"

	"github.com/pincer/pincer/report"
)

// A Change is one line of a comparison.
type Change struct {
	Kind     ChangeKind `json:"change"`
	Function string     `json:"function"`
	// Position has a line only if the new side was a report.
	report.Position
	// Subject is "index check" or "loop invariant"; empty for a whole function.
	Subject string   `json:"subject,omitempty"`
	Code    string   `json:"code,omitempty"`
	Lost    []string `json:"lost,omitempty"`
	Gained  []string `json:"gained,omitempty"`
	// Regression is set for the changes that "pincer check" fails on by default.
	Regression bool `json:"regression,omitempty"`
}

// A ChangeKind says what happened to a function, a check or an invariant.
type ChangeKind string

// The kinds of change.
const (
	Added   ChangeKind = "added"
	Removed ChangeKind = "removed"

	LostProof     ChangeKind = "lost proof"
	NewProof      ChangeKind = "new proof"
	NewViolation  ChangeKind = "new violation"
	GoneViolation ChangeKind = "violation gone" // but there is no proof either
	NewUnknown    ChangeKind = "new unknown"

	Equal        ChangeKind = "equal"
	Stronger     ChangeKind = "stronger"
	Weaker       ChangeKind = "weaker"
	Incomparable ChangeKind = "incomparable"
)

// Changes lists what happened in diffs, equal invariants included.
func Changes(diffs []FunctionDiff) []Change {
	var changes []Change
	for _, d := range diffs {
		fn := cmp.Or(d.New, d.Old)
		add := func(c Change) {
			if c.Function = fn.Name; c.File == "" {
				c.File = fn.Path
			}
			changes = append(changes, c)
		}
		switch {
		case fn.isEmpty():
		case d.Old == nil:
			add(Change{Kind: Added})
		case d.New == nil:
			add(Change{Kind: Removed})
		}
		for _, p := range d.Checks {
			if c := p.change(); c.Kind != "" {
				add(c)
			}
		}
		for _, p := range d.Invariants {
			add(Change{
				Kind: p.relation(), Position: p.New.Position, Subject: string(p.New.Kind) + " invariant", Code: p.New.Code,
				Lost: p.Lost, Gained: p.Gained, Regression: len(p.Lost) > 0 && !p.Upgrade,
			})
		}
	}
	return changes
}

func (f Function) isEmpty() bool { return len(f.Checks)+len(f.Invariants) == 0 }

func (p CheckPair) change() Change {
	c := Change{Subject: string(p.New.Kind) + " check", Code: p.New.Code, Regression: (p.LostProof() || p.Reaches(Violated)) && !p.Upgrade}
	if source := p.New.Source; source != nil {
		c.Position, c.Regression = source.Position, c.Regression && source.Waiver == ""
	}
	switch {
	case p.LostProof():
		c.Kind = LostProof
	case p.Reaches(ViolatedByArguments), p.Reaches(Violated), p.IsNewFault():
		c.Kind = NewViolation
	case p.Old != nil && p.Old.Verdict == p.New.Verdict:
	case p.New.Verdict == report.Proved:
		c.Kind = NewProof
	case p.Old == nil:
		c.Kind = NewUnknown
	default:
		c.Kind = GoneViolation
	}
	return c
}

func (p InvariantPair) relation() ChangeKind {
	switch lost, gained := len(p.Lost) > 0, len(p.Gained) > 0; {
	case lost && gained:
		return Incomparable
	case lost:
		return Weaker
	case gained:
		return Stronger
	}
	return Equal
}
