package finding

import (
	"cmp"
	"strings"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/report"
)

// Remedies returns what would prove a check of a function that is not proved, the most promising first.
func Remedies(check *report.Check, function string) (list []string) {
	if run := check.Counterexample; run != nil && run.Cause == report.Intended {
		return nil
	} else if run != nil && run.Cause.IsFault() {
		return []string{"a change to the code, since the run above fails. " + advice(check)}
	}
	for _, comment := range CommentLines(check.Requires) {
		list = append(list, "before "+function+", for its callers to meet: "+comment)
	}
	for _, promise := range PromiseLines(check.Requires) {
		list = append(list, "a test that "+promise)
	}
	switch gap := check.Gap; {
	case check.Reason == report.InternalError:
		return list
	case check.Reason == report.BudgetSpent:
		list = append(list, "perhaps --effort high")
	case gap != nil && gap.Kind == report.NearMiss:
		list = append(list, "a tighter guard: look for <= in place of <, or a bound that forgets an offset")
	case gap != nil && gap.At != nil:
		list = append(list, "a fact that outlives "+gap.At.String()+": a pincer:ensures on what is called there, "+
			"a pincer:invariant on the type, or a local copy that is made before")
	}
	if guard := guardText(check); guard != "" {
		return append(list, "a test before it that "+guard)
	}
	return append(list, "a change to the code. "+advice(check))
}

func advice(check *report.Check) string { return checkkind.Kind(check.Kind).Definition().Advice }

// guardText returns the condition of an index check in the source's names, without the part that ranges show.
func guardText(check *report.Check) string {
	operands := map[string]report.Operand{}
	for _, o := range check.Known {
		operands[o.Name] = o
	}
	index, start, length := operands[report.TheIndex], operands[report.TheStart], operands[report.TheLength]
	if index.Source == "" || length.Source == "" {
		return ""
	}
	var parts []string
	if lowest := cmp.Or(start, index); strings.HasPrefix(lowest.Min, "-") && lowest.Source != "" {
		parts = append(parts, "0 <= "+lowest.Source)
	}
	if start.Source != "" {
		parts = append(parts, start.Source+" <= "+index.Source)
	}
	op := " < "
	if length.Inclusive {
		op = " <= "
	}
	return strings.Join(append(parts, index.Source+op+length.Source), " && ")
}
