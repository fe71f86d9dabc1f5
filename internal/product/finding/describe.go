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
		return Shorten(run.Call, longValue)
	}
	var inputs []string
	for _, input := range run.Inputs {
		inputs = append(inputs, input.Name+" = "+Shorten(input.Value, longValue))
	}
	if len(inputs) == 0 {
		return "a run of " + run.Entry
	}
	return "a run of " + run.Entry + " with " + strings.Join(elide(inputs), ", ")
}

// longValue is the number of bytes that stay of each end of a long call or input.
const longValue = 200

// Shorten cuts the middle out of a long text, and leaves so many bytes of both ends. The JSON report has all of it.
func Shorten(text string, ends int) string {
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
