package source

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

const directive = "pincer:ignore"

// A Waiver is a comment that excuses the checks of one kind on one line: its
// own, or else the next that holds code.
type Waiver struct {
	report.Position
	Kind   report.Kind
	Reason string
	// Problem says why the comment is not well formed. It waives nothing then.
	Problem string
	// Used is set if it covers a check that is not proved.
	Used bool

	covers int
}

// Annotate fills in what a report leaves to the source: the code of checks and
// invariants, missing end positions, and waivers. It returns the waivers of all
// files that the report mentions, in order.
func (s *Set) Annotate(r *report.Report) []Waiver {
	waivers := map[string][]Waiver{}
	waiversIn := func(name string) []Waiver {
		if _, ok := waivers[name]; !ok {
			waivers[name] = s.File(name).waivers()
		}
		return waivers[name]
	}
	for _, fn := range r.Functions {
		waiversIn(fn.File)
		for i := range fn.Invariants {
			if inv := &fn.Invariants[i]; inv.Code == "" && inv.Kind != report.Exit {
				inv.Code = s.File(inv.File).Code(inv.Line)
			}
		}
		for i := range fn.Checks {
			check := &fn.Checks[i]
			s.File(check.File).locate(check)
			waive(check, waiversIn(check.File))
		}
	}
	var all []Waiver
	for _, name := range slices.Sorted(maps.Keys(waivers)) {
		all = append(all, waivers[name]...)
	}
	return all
}

func (f *File) locate(check *report.Check) {
	if check.Code == "" {
		check.Code = f.Code(check.Line)
	}
	if check.EndLine == 0 && f.Line(check.Line) != "" {
		check.EndLine = check.Line
		_, check.EndColumn = f.Span(check.Line, check.Column)
	}
}

func waive(check *report.Check, waivers []Waiver) {
	for i, w := range waivers {
		if w.covers == check.Line && w.Kind == check.Kind && w.Problem == "" && check.Verdict != report.Proved {
			check.Waiver, waivers[i].Used = w.Reason, true
			return
		}
	}
}

func (f *File) waivers() []Waiver {
	var found []Waiver
	for i, line := range f.lines {
		if !strings.Contains(line, directive) {
			continue
		}
		for _, c := range f.part(i + 1).comments {
			before, arguments, ok := strings.Cut(c.text, directive)
			// The directive opens a comment, perhaps one inside another. Elsewhere it is prose.
			lead := strings.TrimRight(before, " \t")
			if !ok || strings.Trim(lead, "/*!; \t") != "" && !strings.HasSuffix(lead, "//") {
				continue
			}
			at := report.Position{File: f.name, Line: i + 1, Column: c.column + len(before)}
			for _, w := range parseWaivers(arguments) {
				w.Position, w.covers = at, f.nextCode(i+1)
				found = append(found, w)
			}
		}
	}
	return found
}

func (f *File) nextCode(n int) int {
	for n < len(f.lines) && strings.TrimSpace(f.part(n).code) == "" {
		n++
	}
	return n
}

// parseWaivers reads "KIND[,KIND] reason".
func parseWaivers(arguments string) []Waiver {
	words := strings.Fields(arguments)
	if len(words) < 2 {
		return []Waiver{{Problem: "write " + directive + " KIND, then the reason"}}
	}
	var waivers []Waiver
	for kind := range strings.SplitSeq(strings.TrimRight(words[0], ":,"), ",") {
		w := Waiver{Kind: report.Kind(kind), Reason: strings.Join(words[1:], " ")}
		if !slices.Contains(report.Kinds(), w.Kind) {
			w.Problem = fmt.Sprintf("%q is not a kind of check; the kinds are %s", kind, strings.Trim(fmt.Sprint(report.Kinds()), "[]"))
		}
		waivers = append(waivers, w)
	}
	return waivers
}
