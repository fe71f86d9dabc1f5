package finding

import (
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/report"
)

// A Rule is a class of findings: a [report.Kind], or one of the constants.
type Rule string

// The rules that are not kinds of check.
const (
	WeakerInvariant Rule = "weaker-invariant"
	UnusedWaiver    Rule = "unused-waiver"
	Skipped         Rule = "skipped"
	CutShort        Rule = "cut-short"
)

// Rules returns every rule.
func Rules() []Rule {
	var rules []Rule
	for _, kind := range report.Kinds() {
		rules = append(rules, Rule(kind))
	}
	return append(rules, WeakerInvariant, UnusedWaiver, Skipped, CutShort)
}

// Help explains a rule.
type Help struct{ Title, Description, Advice string }

// Help explains r.
func (r Rule) Help() Help {
	switch r {
	case WeakerInvariant:
		return Help{
			Title:       "Invariant weaker than in the baseline",
			Description: "A fact that the baseline records for a loop, a branch or a function's result no longer follows from what is known there.",
			Advice:      "If the change is intended, run pincer check with --update-baseline and commit the baseline.",
		}
	case UnusedWaiver:
		return Help{
			Title:       "Waiver that waives nothing",
			Description: "A waiver is malformed, or its line has no unproved check of its kind.",
			Advice:      "Remove the comment, correct it, or move it to the line that it is meant for.",
		}
	case Skipped:
		return Help{
			Title:       "Function not analyzed",
			Description: "An internal error stopped the analysis of a function, so none of its checks is proved.",
			Advice:      "Report the error, with the input, to Pincer's maintainers.",
		}
	case CutShort:
		return Help{
			Title:       "Run cut short",
			Description: "A time-out or an interrupt ended the run before all functions were analyzed.",
			Advice:      "Raise --timeout, lower --effort, or split the run with --shard.",
		}
	}
	kind := checkkind.Kind(r).Definition()
	return Help{kind.Title, kind.Description, kind.Advice + " A violated check has a replayed failing run; an unknown one may still be safe." +
		" To accept it, add the comment `pincer:ignore " + string(r) + " REASON` on its line."}
}
