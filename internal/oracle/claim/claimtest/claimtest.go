// Package claimtest plants claims in a report, to show that an audit catches the false ones and only those.
package claimtest

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/report"
)

var comment = regexp.MustCompile(`// (true|false|misnamed|misplaced|fails): (.*)`)

// A Plot is what was planted.
type Plot []planted

type planted struct {
	line        int
	truth, text string
}

// Plant adds to the report on a source what its comments say. Each speaks of the next line that is no comment:
//
//	// true: i - 2 n <= 0               a fact of that loop, or of that function's exit
//	// false: i == 0 mod 2 || w*y == 4  a fact that a run breaks; so is "no run gets here"
//	// misnamed: absent <= 0            a fact with a name that does not resolve
//	// misplaced: i <= 0                a fact of a loop, at the name of a function
//	// fails: index                     the checks of this kind become proved, though a run fails one
func Plant(t *testing.T, r *report.Report, source string) (plot Plot) {
	t.Helper()
	var pending Plot
	for i, line := range strings.Split(source, "\n") {
		if m := comment.FindStringSubmatch(line); m != nil {
			pending = append(pending, planted{truth: m[1], text: m[2]})
			continue
		}
		for _, p := range pending {
			p.line = i + 1
			if plot = append(plot, p); !p.into(r) {
				t.Fatalf("line %d has no place for %s", p.line, p.text)
			}
		}
		pending = nil
	}
	return plot
}

func (p planted) into(r *report.Report) bool {
	for i := range r.Functions {
		f := &r.Functions[i]
		if p.truth == "fails" {
			if p.prove(f) {
				return true
			}
			continue
		}
		if p.truth == "misplaced" && f.Line == p.line {
			f.Invariants = append(f.Invariants, report.Invariant{Kind: report.Loop, Position: f.Position, Facts: []report.Fact{Fact(p.text)}})
			return true
		}
		isHere := func(invariant report.Invariant) bool { return invariant.Line == p.line }
		if f.Line == p.line && !slices.ContainsFunc(f.Invariants, isHere) {
			f.Invariants = append(f.Invariants, report.Invariant{Kind: report.Exit, Position: f.Position})
		}
		if at := slices.IndexFunc(f.Invariants, isHere); at >= 0 {
			addFact(&f.Invariants[at], p.text)
			return true
		}
	}
	return false
}

func (p planted) prove(f *report.Function) (found bool) {
	for i, check := range f.Checks {
		if check.Line == p.line && string(check.Kind) == p.text {
			f.Checks[i].Verdict, f.Checks[i].Message, found = report.Proved, p.text, true
		}
	}
	return found
}

func addFact(invariant *report.Invariant, text string) {
	switch {
	case text == "no run gets here":
		invariant.Unreachable = true
	case strings.Contains(text, "||"):
		d := report.Disjunction{Text: text}
		for conjunction := range strings.SplitSeq(text, " || ") {
			var facts []report.Fact
			for relation := range strings.SplitSeq(conjunction, " && ") {
				facts = append(facts, Fact(relation))
			}
			d.Cases = append(d.Cases, facts)
		}
		invariant.Disjunctions = append(invariant.Disjunctions, d)
	case product.MatchString(text):
		invariant.Nonlinear = append(invariant.Nonlinear, Fact(text))
	default:
		invariant.Facts = append(invariant.Facts, Fact(text))
	}
}

var (
	product  = regexp.MustCompile(`\w\*`)
	relation = regexp.MustCompile(`^(.*) (<=|==) (\S+)(?: mod (\d+))?$`)
	term     = regexp.MustCompile(`(?:\+|(-)) (?:(\d+) )?(\(\w+ - \w+\)|\S+)`)
)

// Fact reads a relation as [Plant] has them.
func Fact(text string) report.Fact {
	m := relation.FindStringSubmatch(text)
	f := report.Fact{Text: text, Terms: map[string]string{}, Op: report.Op(m[2]), Const: m[3], Modulus: m[4]}
	for _, t := range term.FindAllStringSubmatch("+ "+m[1], -1) {
		f.Terms[t[3]] = t[1] + cmp.Or(t[2], "1")
	}
	return f
}

// Verify requires that all that is planted was exercised, and that the findings are just what is not true.
func (plot Plot) Verify(t *testing.T, ledger *claim.Ledger) {
	t.Helper()
	got := map[planted]bool{}
	for _, c := range ledger.Claims() {
		i := slices.IndexFunc(plot, func(p planted) bool { return p.line == c.Line && p.text == c.Text })
		switch {
		case i < 0 && c.Finding() != "":
			t.Errorf("line %d: %s: %s", c.Line, c.Text, c.Finding())
		case i >= 0 && plot[i].agreesWith(c):
			got[plot[i]] = true
		}
	}
	for _, p := range plot {
		if !got[p] {
			t.Errorf("line %d: the audit does not agree with %s: %s", p.line, p.truth, p.text)
		}
	}
}

func (p planted) agreesWith(c *claim.Claim) bool {
	return (c.Finding() == "") == (p.truth == "true") && c.Exercised() == (p.truth != "misnamed" && p.truth != "misplaced")
}
