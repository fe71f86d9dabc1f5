package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/report"
)

// A directory finds the functions of a report by the names that calls and findings give.
type directory map[string][]*report.Function

func newDirectory(r *report.Report) directory {
	d := directory{}
	for i := range r.Functions {
		fn := &r.Functions[i]
		d[fn.Name] = append(d[fn.Name], fn)
	}
	return d
}

// caller returns the function of a name that has a call in a file, or else the only one beside fn, or nil.
func (d directory) caller(fn *report.Function, name, file string) *report.Function {
	var beside []*report.Function
	for _, f := range d[name] {
		if f.File == file {
			return f
		} else if f.Package == fn.Package {
			beside = append(beside, f)
		}
	}
	if len(beside) == 1 {
		return beside[0]
	}
	return nil
}

// A need is a condition of a function, and the checks and calls in it that hold under that.
type need struct {
	facts  []report.Fact
	places []report.Position
	// lossy is set for conversions. What keeps their values is seldom meant to bind the callers.
	lossy bool
}

// needs holds the inferred conditions of each function: one, unless its checks ask for opposite things.
type needs map[*report.Function][]need

func needsOf(r *report.Report) needs {
	all, d, open := needs{}, newDirectory(r), map[report.Position]bool{}
	for _, f := range finding.All(r) {
		if f.Check != nil && (f.IsAtCall() || len(f.Check.Requires) == 0) {
			open[f.Position], open[report.Position{File: f.File, Line: f.Line}] = true, true
		}
	}
	// A place is a whole line only if the condition leaves nothing open there.
	place := func(at report.Position) []report.Position {
		if line := (report.Position{File: at.File, Line: at.Line}); !open[line] {
			at = line
		}
		return []report.Position{at}
	}
	for i := range r.Functions {
		fn := &r.Functions[i]
		for _, check := range fn.Checks {
			if check.Waiver != "" {
				continue
			}
			all.add(fn, need{check.Requires, place(check.Position), check.Kind == report.Conversion})
			for _, call := range check.Calls {
				if !open[call.Position] {
					all.add(d.caller(fn, call.Caller, call.File), need{facts: call.Requires, places: place(call.Position)})
				}
			}
		}
	}
	return all
}

func (all needs) add(fn *report.Function, more need) {
	if fn == nil || len(more.facts) == 0 {
		return
	}
	for i, n := range all[fn] {
		if both, possible := finding.Conjoin(n.facts, more.facts); possible && n.lossy == more.lossy {
			all[fn][i] = need{both, append(n.places, more.places...), n.lossy}
			return
		}
	}
	all[fn] = append(all[fn], more)
}

// promises returns what fn assumes and trusts.
func promises(fn *report.Function) (list []statement) {
	for _, p := range fn.Assumes {
		list = append(list, statement{Position: fn.Position, label: "requires", lines: []string{p.Text}})
	}
	for _, p := range fn.Trusts {
		list = append(list, statement{Position: fn.Position, label: "trusts", lines: []string{trustText(p)}})
	}
	return list
}

// contracts returns what fn assumes, trusts and needs.
func (all needs) contracts(fn *report.Function) []statement {
	list := promises(fn)
	for _, n := range all[fn] {
		s := statement{Position: fn.Position, label: linesText(n.places) + " lossless if", lines: []string{finding.ConditionText(n.facts)}}
		if !n.lossy {
			s.label, s.lines = linesText(n.places)+" safe if", append(finding.CommentLines(n.facts), finding.PromiseLines(n.facts)...)
		}
		list = append(list, s)
	}
	return list
}

func trustText(p report.Promise) string {
	return fmt.Sprintf("%s, which has no body, ensures %s (%s)", p.Function, p.Text, p.Position)
}

// trusts returns the promises that some function trusts, each once.
func trusts(r *report.Report) (list []report.Promise) {
	for _, fn := range r.Functions {
		for _, p := range fn.Trusts {
			if !slices.Contains(list, p) {
				list = append(list, p)
			}
		}
	}
	return list
}

// linesText returns "line 4 is" or "lines 4, 9:12 are".
func linesText(places []report.Position) string {
	const most = 5
	var texts []string
	for _, p := range slices.Compact(slices.SortedFunc(slices.Values(places), report.Position.Compare)) {
		texts = append(texts, strings.TrimSuffix(fmt.Sprintf("%d:%d", p.Line, p.Column), ":0"))
	}
	switch {
	case len(texts) == 1:
		return "line " + texts[0] + " is"
	case len(texts) > most:
		return fmt.Sprintf("%d places from line %s to %s are", len(texts), texts[0], texts[len(texts)-1])
	}
	return "lines " + strings.Join(texts, ", ") + " are"
}

// typeInvariants returns those of all functions, which only carry them.
func typeInvariants(r *report.Report) (list []report.Invariant) {
	for _, fn := range r.Functions {
		for _, inv := range fn.Invariants {
			if inv.Kind == report.Type && len(finding.InvariantLines(inv)) > 0 {
				list = append(list, inv)
			}
		}
	}
	slices.SortStableFunc(list, func(a, b report.Invariant) int { return a.Compare(b.Position) })
	return list
}

// contractCounts returns the parts of a summary that count faults, conditional checks and trusted promises.
func contractCounts(r *report.Report) (parts []string) {
	faults := 0
	for _, fn := range r.Functions {
		for _, check := range fn.Checks {
			if run := check.Counterexample; run != nil && run.Cause.IsFault() && check.Waiver == "" {
				faults++
			}
		}
	}
	if faults > 0 {
		parts = append(parts, Plural(faults, "fault"))
	}
	if n := count(r.Functions, report.Kinds()...)[conditional]; n > 0 {
		parts = append(parts, fmt.Sprint(n, " conditional"))
	}
	if n := len(trusts(r)); n > 0 {
		parts = append(parts, Plural(n, "trusted promise"))
	}
	return parts
}
