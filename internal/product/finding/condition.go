package finding

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

// ConditionText returns a precondition as the source would write it.
func ConditionText(facts []report.Fact) string {
	parts := PromiseLines(facts)
	if texts := entryTexts(facts); len(texts) > 0 {
		parts = slices.Insert(parts, 0, strings.Join(texts, " && "))
	}
	return strings.Join(parts, ", and ")
}

func entryTexts(facts []report.Fact) (texts []string) {
	if strongest, possible := Conjoin(nil, facts); possible {
		facts = strongest // the copies of a check may each have asked for a bound of their own
	}
	for _, f := range facts {
		if f.PromisedBy == "" {
			texts = append(texts, f.Text)
		}
	}
	return texts
}

// PromiseLines words what a precondition asks of each interface.
func PromiseLines(facts []report.Fact) (lines []string) {
	promises := map[string][]report.Fact{}
	for _, f := range facts {
		if f.PromisedBy != "" {
			promises[f.PromisedBy] = append(promises[f.PromisedBy], f)
		}
	}
	for _, method := range slices.Sorted(maps.Keys(promises)) {
		kept := InvariantLines(report.Invariant{Facts: promises[method]})
		lines = append(lines, method+" keeps its promise "+strings.Join(kept, " && "))
	}
	return lines
}

// CommentLines returns the comments that would declare some facts.
func CommentLines(facts []report.Fact) (lines []string) {
	const width = 80
	for _, text := range entryTexts(facts) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(text) < width {
			lines[last] += " && " + text
		} else {
			lines = append(lines, "// pincer:requires "+text)
		}
	}
	return lines
}

// Conjoin returns what two conditions ask together, and whether a call can meet that as far as their bounds tell.
func Conjoin(a, b []report.Fact) (both []report.Fact, possible bool) {
	both = slices.Clone(a)
	for _, f := range b {
		if slices.ContainsFunc(both, func(g report.Fact) bool { return excludes(f, g) }) {
			return a, false
		}
		switch i := slices.IndexFunc(both, func(g report.Fact) bool { return f.Op == g.Op && maps.Equal(f.Terms, g.Terms) }); {
		case i < 0:
			both = append(both, f)
		case bound(f).Cmp(bound(both[i])) < 0:
			both[i] = f
		}
	}
	return both, true
}

func bound(f report.Fact) *big.Int {
	n, _ := new(big.Int).SetString(f.Const, 10)
	return cmp.Or(n, new(big.Int))
}

// excludes reports whether two facts bound one sum from both sides, and leave it no value.
func excludes(f, g report.Fact) bool {
	sum, difference := new(big.Int).Add(bound(f), bound(g)).Sign(), bound(f).Cmp(bound(g))
	if maps.EqualFunc(f.Terms, g.Terms, func(x, y string) bool { return x == "-"+y || y == "-"+x }) {
		return sum < 0
	}
	return maps.Equal(f.Terms, g.Terms) && (f.Op == report.Equal && difference > 0 || g.Op == report.Equal && difference < 0)
}

// IsConditional reports whether all that is open about a check is its precondition, as far as the input's calls go.
func IsConditional(check *report.Check) bool {
	return check.Verdict == report.Unknown && len(check.Requires) > 0 && !slices.ContainsFunc(check.Calls, breaks)
}

// breaks reports whether the blame for a check ends at a call.
func breaks(call report.Call) bool { return len(call.Requires) == 0 && call.Waiver == "" }

// atCalls moves the finding of an unknown check to the calls that may break its condition, if there are any.
func atCalls(f Finding) (moved []Finding) {
	check, twins := f.Check, map[string]int{}
	for _, call := range check.Calls {
		if check.Verdict != report.Unknown || !breaks(call) {
			continue
		}
		needs := check.Requires
		if i := slices.IndexFunc(check.Calls, func(c report.Call) bool { return c.Caller == call.Callee && len(c.Requires) > 0 }); i >= 0 {
			needs = check.Calls[i].Requires
		}
		twins[call.Caller]++
		moved = append(moved, Finding{
			Rule: f.Rule, Level: Warning, Position: call.Position, Function: call.Caller, Check: check, Callee: call.Callee, Unmet: needs,
			Message:     unmetText(call.Callee, needs),
			Notes:       []string{fmt.Sprintf("needed by the %s check at %s, in %s", check.Kind, check.Position, f.Function)},
			Fingerprint: Fingerprint(f.Fingerprint, call.Caller, fmt.Sprint(twins[call.Caller])),
		})
	}
	if moved == nil {
		return []Finding{f}
	}
	// A condition that many calls may break is rather something that a type keeps, and one thing to look into.
	const most = 3
	if rest := len(moved) - most; rest > 0 {
		moved = moved[:most]
		moved[most-1].Notes = append(moved[most-1].Notes, fmt.Sprintf("the JSON and HTML reports list %d more such calls", rest))
	}
	return moved
}

func unmetText(callee string, facts []report.Fact) string {
	return fmt.Sprintf("cannot prove that this call of %s meets %s", callee, strings.Join(entryTexts(facts), " && "))
}

// JoinCalls leaves one finding at each call, which asks for what all of the callee's checks need.
func JoinCalls(findings []Finding) (joined []Finding) {
	type call struct {
		report.Position
		Level
		callee string
	}
	first := map[call]int{}
	for _, f := range findings {
		key := call{f.Position, f.Level, f.Callee}
		if i, seen := first[key]; seen && f.Callee != "" {
			if both, possible := Conjoin(joined[i].Unmet, f.Unmet); possible {
				joined[i].Unmet, joined[i].Message = both, unmetText(f.Callee, both)
				continue
			}
		}
		first[key], joined = len(joined), append(joined, f)
	}
	return joined
}

// Distinct drops the findings that repeat an earlier one, as when several checks need the same of a call.
func Distinct(findings []Finding) []Finding {
	type key struct {
		report.Position
		Level
		message string
	}
	seen := map[key]bool{}
	return slices.DeleteFunc(findings, func(f Finding) bool {
		k := key{f.Position, f.Level, f.Message}
		repeats := f.IsAtCall() && seen[k]
		seen[k] = true
		return repeats
	})
}

// IsAtCall reports whether f is about a check, but stands at a call that may break its condition.
func (f Finding) IsAtCall() bool { return f.Check != nil && f.Position != f.Check.Position }
