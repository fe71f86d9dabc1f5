package finding

import "github.com/pincer/pincer/report"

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
type Help struct {
	Title, Description, Advice string

	goal    string // what is proved
	failure string // what a counterexample shows
}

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
	help := checkHelp(report.Kind(r))
	help.Advice += " A violated check has a replayed failing run; an unknown one may still be safe." +
		" To accept it, add the comment `pincer:ignore " + string(r) + " REASON` on its line."
	return help
}

func checkHelp(kind report.Kind) Help {
	switch kind {
	case report.Assert:
		return Help{"Assertion may fail", "No run may reach the failure of an assertion.",
			"Establish the condition before the assertion, or correct the assertion.",
			"the assertion holds", "the assertion fails"}
	case report.Panic:
		return Help{"Panic may be reached", "No run may reach an explicit panic or trap.",
			"Rule out the condition that leads to the panic, or return an error.",
			"the panic is unreachable", "the panic is reached"}
	case report.Overflow:
		return Help{"Arithmetic may overflow", "Arithmetic that must not wrap has a result that fits its type.",
			"Bound the operands first, or compute in a wider type.",
			"the result fits its type", "arithmetic overflows"}
	case report.Division:
		return Help{"Divisor may be zero", "The divisor of a division or a remainder is not zero.",
			"Test the divisor first.",
			"the divisor is not zero", "division by zero"}
	case report.Shift:
		return Help{"Shift amount may be out of range", "A shift amount is not negative and, in LLVM IR, is below the width of the operand.",
			"Test or mask the amount first.",
			"the shift amount is in range", "the shift amount is out of range"}
	case report.Index:
		return Help{"Index may be out of bounds", "An index, a slice bound or a size lies inside the object that it applies to.",
			"Compare the index with both ends of the object first.",
			"the access is in bounds", "the access is out of bounds"}
	case report.Conversion:
		return Help{"Conversion may change the value", "An integer conversion keeps its value.",
			"Test the range first, or mask the operand if truncation is intended.",
			"the conversion keeps the value", "the conversion changes the value"}
	case report.Termination:
		return Help{"Loop or recursion may not end", "A loop or a recursion ends for all inputs, under machine arithmetic.",
			"Make each iteration move a bounded quantity toward the exit, without wrapping.",
			"it ends", "a run repeats the same state for ever"}
	}
	return Help{}
}
