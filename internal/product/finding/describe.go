package finding

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/report"
)

// Describe words the verdict on a check and its evidence.
func Describe(check *report.Check) Finding {
	f := Finding{Rule: Rule(check.Kind), Level: Note, Position: check.Position, Check: check}
	kind := checkkind.Kind(check.Kind).Definition()
	goal := cmp.Or(check.Message, kind.Goal)
	switch check.Verdict {
	case report.Proved:
		f.Message, f.Notes = goal, proofNotes(check)
		if len(check.Assumes) > 0 {
			f.Message += ", " + Proviso(check.Assumes)
		}
	case report.Violated:
		f.Level, f.Message = Error, kind.Failure
		if check.Message != "" {
			f.Notes = []string{"must hold: " + goal}
		}
		if run := check.Counterexample; run != nil {
			f.Notes = append(f.Notes, runNotes(run, check.File)...)
			if run.Cause == report.Intended {
				f.Level = Note
			} else if run.NeedsArguments && !run.Cause.IsFault() {
				f.Level = Warning
			}
		}
	default:
		f.Level, f.Message, f.Notes = Warning, "cannot prove that "+goal, unknownNotes(check)
	}
	if len(check.Requires) > 0 {
		f.Notes = append(f.Notes, "safe if: "+ConditionText(check.Requires))
	}
	if IsConditional(check) {
		f.Level = Note
	}
	return f
}

// Proviso words what a proof rests on: "unless it overflows", "unless an index or shift check fails".
func Proviso(assumed []report.Kind) string {
	if len(assumed) == 1 && assumed[0] == report.Overflow {
		return "unless it overflows"
	}
	return "unless " + SomeCheck(assumed) + " fails"
}

// SomeCheck returns "a shift check", or "an index, overflow or shift check".
func SomeCheck(kinds []report.Kind) string {
	text := "a"
	for i, kind := range kinds {
		switch {
		case i == 0 && strings.IndexAny(string(kind), "aeiou") == 0:
			text += "n"
		case i > 0 && i == len(kinds)-1:
			text += " or"
		case i > 0:
			text += ","
		}
		text += " " + string(kind)
	}
	return text + " check"
}

func proofNotes(check *report.Check) []string {
	if check.Ranking == nil {
		return nil
	}
	note := "ranking function " + strings.Join(check.Ranking.Components, ", ")
	if len(check.Ranking.Components) > 1 {
		note = "lexicographic ranking function (" + strings.Join(check.Ranking.Components, ", ") + ")"
	}
	if len(check.Ranking.Components) == 0 {
		note = "it does not repeat"
	}
	if check.Ranking.Bound != "" {
		note += "; at most " + check.Ranking.Bound + " iterations"
	}
	return []string{note}
}

func unknownNotes(check *report.Check) []string {
	var notes, known []string
	if why := reasonText(check.Reason); why != "" && check.Detail != "" && check.Detail != why {
		notes = append(notes, "why: "+why+": "+check.Detail)
	} else if why = cmp.Or(why, check.Detail); why != "" {
		notes = append(notes, "why: "+why)
	}
	if check.Gap != nil {
		notes = append(notes, "gap: "+GapText(check.Gap))
	}
	for _, operand := range check.Known {
		known = append(known, rangeText(operand))
	}
	if len(known) > 0 {
		notes = append(notes, "known: "+strings.Join(known, ", "))
	}
	return notes
}

// GapText says what a check lacks.
func GapText(g *report.Gap) string {
	switch {
	case g.Kind == report.NearMiss:
		return fmt.Sprint("its bound is off by ", g.By)
	case g.Kind == report.Unguarded:
		return "it has no guard on some path"
	case g.At != nil:
		return fmt.Sprintf("a fact was lost at %s, about %s", g.At, g.What)
	}
	return string(g.Kind)
}

func reasonText(reason report.Reason) string {
	switch reason {
	case report.WeakInvariant:
		return "the invariant is too weak"
	case report.BudgetSpent:
		return "the budget ran out"
	case report.Approximated:
		return "a construct is approximated"
	case report.InternalError:
		return "the function was skipped"
	}
	return string(reason)
}

func rangeText(o report.Operand) string {
	switch {
	case o.Min == "" && o.Max == "":
		return "nothing of " + o.Name
	case o.Min == o.Max:
		return o.Name + " == " + o.Min
	case o.Min == "":
		return o.Name + " <= " + o.Max
	case o.Max == "":
		return o.Min + " <= " + o.Name
	}
	return o.Min + " <= " + o.Name + " <= " + o.Max
}

func runNotes(run *report.Counterexample, file string) []string {
	notes := []string{"fails in " + RunText(run)}
	if run.NeedsArguments && !run.Cause.IsFault() {
		notes[0] += ", if an outside caller passes these arguments"
	}
	if why := causeText(run.Cause); why != "" {
		notes = append(notes, "cause: "+string(run.Cause)+" ("+why+")")
	}
	var steps []string
	for _, step := range run.Path {
		text := fmt.Sprint(step.Line)
		if step.File != file || len(steps) == 0 {
			text, file = fmt.Sprintf("%s:%d", step.File, step.Line), step.File
		}
		if step.Note != "" {
			text += " (" + step.Note + ")"
		}
		if len(steps) == 0 || text != steps[len(steps)-1] {
			steps = append(steps, text)
		}
	}
	if len(steps) > 0 {
		notes = append(notes, "path: "+strings.Join(elide(steps), " -> "))
	}
	if run.Reproducer != nil {
		notes = append(notes, "reproduce: "+run.Reproducer.Command)
	}
	return notes
}

func causeText(cause report.Cause) string {
	return map[report.Cause]string{
		report.Intended: "the function does nothing but panic",
		report.Always:   "a fault: it takes no particular argument",
		report.ByInput:  "a fault: it takes only data",
		report.ByCaller: "a precondition: it takes particular numbers or fields",
	}[cause]
}

// RunText says where a run starts and with what inputs: "a run of f with n = 3", or the call itself.
func RunText(run *report.Counterexample) string {
	if run.Call != "" {
		return shorten(run.Call)
	}
	var inputs []string
	for _, input := range run.Inputs {
		inputs = append(inputs, input.Name+" = "+shorten(input.Value))
	}
	if len(inputs) == 0 {
		return "a run of " + run.Entry
	}
	return "a run of " + run.Entry + " with " + strings.Join(elide(inputs), ", ")
}

// shorten cuts the middle out of a long text. The JSON report has all of it.
func shorten(text string) string {
	const ends = 200
	if len(text) <= 2*ends+20 {
		return text
	}
	return strings.ToValidUTF8(fmt.Sprintf("%s ... (%d more bytes) ... %s", text[:ends], len(text)-2*ends, text[len(text)-ends:]), "")
}

// elide shortens a long list in the middle. The JSON report has all of it.
func elide(list []string) []string {
	const ends = 8
	if len(list) <= 2*ends+1 {
		return list
	}
	gap := fmt.Sprintf("(%d more)", len(list)-2*ends)
	return append(append(list[:ends:ends], gap), list[len(list)-ends:]...)
}
