package source

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pincer/pincer/report"
)

const directive = "pincer:ignore"

// nearDirective matches the directive, and what may have been meant for it.
var nearDirective = regexp.MustCompile(`(?i)pincer:ignore|pincer[^\pL\pN]{0,3}(ignore|ignroe|ingore|igore|ignor|disable|suppress|allow|waive|skip|nolint)\b`)

// isBlank reports whether r looks like white space or like nothing. A byte that is not UTF-8 may be a no-break space.
func isBlank(r rune) bool {
	return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == utf8.RuneError
}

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
			if load := check.Load; load != nil && load.Source == "" {
				load.Source = s.File(load.File).Expression(load.Line, load.Column)
			}
			if check.Verdict != report.Proved {
				check.Waiver = cmp.Or(waive(check.Kind, check.Line, waiversIn(check.File)), waiveCalls(check, waiversIn), check.Waiver)
			}
		}
	}
	var all []Waiver
	for _, name := range slices.Sorted(maps.Keys(waivers)) {
		all = append(all, waivers[name]...)
	}
	return all
}

func (f *File) locate(check *report.Check) {
	f.nameOperands(check)
	if check.Code == "" {
		check.Code = f.Code(check.Line)
	}
	if check.EndLine == 0 && f.Line(check.Line) != "" {
		check.EndLine = check.Line
		_, check.EndColumn = f.Span(check.Line, check.Column)
	}
}

// waive returns the reason of the waiver that covers a line, if one does.
func waive(kind report.Kind, line int, waivers []Waiver) string {
	for i, w := range waivers {
		if w.covers == line && w.Kind == kind && w.Problem == "" {
			waivers[i].Used = true
			return w.Reason
		}
	}
	return ""
}

// waiveCalls returns a reason if an unknown check is reported at calls, and all of those are waived.
func waiveCalls(check *report.Check, waiversIn func(file string) []Waiver) (reason string) {
	all := check.Verdict == report.Unknown
	for i := range check.Calls {
		if call := &check.Calls[i]; len(call.Requires) == 0 {
			call.Waiver = cmp.Or(waive(check.Kind, call.Line, waiversIn(call.File)), call.Waiver)
			reason, all = call.Waiver, all && call.Waiver != ""
		}
	}
	if !all {
		return ""
	}
	return reason
}

func (f *File) waivers() []Waiver {
	var found []Waiver
	for i, line := range f.lines {
		if !strings.Contains(line, "incer") && !strings.Contains(line, "INCER") {
			continue
		}
		for _, c := range f.part(i + 1).comments {
			offset, waivers := waiversOf(c.text)
			for _, w := range waivers {
				w.Position, w.covers = report.Position{File: f.name, Line: i + 1, Column: c.column + offset}, f.nextCode(i+1)
				found = append(found, w)
			}
		}
	}
	return found
}

// waiversOf reads a comment, and returns where its directive starts.
func waiversOf(comment string) (offset int, waivers []Waiver) {
	for _, match := range nearDirective.FindAllStringIndex(comment, -1) {
		// The directive opens a comment, perhaps one inside another. Elsewhere it is prose.
		lead := strings.TrimRightFunc(comment[:match[0]], isBlank)
		if strings.ContainsFunc(lead, func(r rune) bool { return !isBlank(r) && !strings.ContainsRune("/*!;<@#", r) }) && !strings.HasSuffix(lead, "//") {
			continue
		}
		spelling, words := comment[match[0]:match[1]], strings.FieldsFunc(comment[match[1]:], isBlank)
		switch {
		case spelling == directive:
			return match[0], parseWaivers(words)
		case strings.Contains(spelling, ":") || len(words) > 0 && startsWithKind(words[0]):
			return match[0], []Waiver{{Problem: fmt.Sprintf("write %s, not %+q", directive, spelling)}}
		}
	}
	return 0, nil
}

func startsWithKind(word string) bool {
	first, _, _ := strings.Cut(strings.TrimRight(word, ":"), ",")
	return slices.Contains(report.Kinds(), report.Kind(strings.ToLower(first)))
}

func (f *File) nextCode(n int) int {
	for n < len(f.lines) && strings.TrimSpace(f.part(n).code) == "" {
		n++
	}
	return n
}

// parseWaivers reads "KIND[,KIND] reason".
func parseWaivers(words []string) []Waiver {
	for len(words) > 2 && strings.HasSuffix(words[0], ",") && startsWithKind(words[1]) {
		words = slices.Replace(words, 0, 2, words[0]+words[1])
	}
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
