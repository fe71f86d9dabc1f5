// Package claim lists what a report says of every run, so that an audit can assert it in the
// program, and keeps the account of what became of each claim. It knows no source language.
package claim

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/pincer/pincer/report"
)

// A Claim is one fact of an invariant, or one check that is proved or has a precondition.
type Claim struct {
	// ID is what the instrumented program calls it. None has the ID 0.
	ID int
	// Sort groups claims in the account, such as "loop: modular" or "proved: index".
	Sort     string
	Function string
	report.Position
	Text string

	instrumented, exercised bool
	omission, finding       string
}

// Instrument notes that the program asserts c.
func (c *Claim) Instrument() { c.instrumented = true }

// Omit notes why the program cannot assert c.
func (c *Claim) Omit(reason string) { c.omission = reason }

// Contradict notes that c is wrong.
func (c *Claim) Contradict(evidence string) {
	if c.exercised = true; c.finding == "" {
		c.finding = evidence
	}
}

// Omission says why the program does not assert c, if it does not.
func (c *Claim) Omission() string {
	if !c.instrumented && c.omission == "" {
		return "nothing at its position can be instrumented"
	}
	return c.omission
}

// Exercised reports whether a run has shown c to be true or false.
func (c *Claim) Exercised() bool { return c.exercised }

// Finding says what is wrong with c, if anything is known to be.
func (c *Claim) Finding() string { return c.finding }

// A Proof is the claim that no run fails a check.
type Proof struct {
	*Claim
	Kind report.Kind
}

// A Ledger has all claims of one report.
type Ledger struct {
	Sites  []*Site
	Proofs []Proof

	claims []*Claim // by ID, less 1
	sites  map[*Claim]*Site
}

// Open lists the claims of a report.
func Open(r *report.Report) *Ledger {
	l := &Ledger{sites: map[*Claim]*Site{}}
	for _, function := range r.Functions {
		for _, invariant := range function.Invariants {
			l.addSite(function.Name, invariant)
		}
		for _, check := range function.Checks {
			if check.Verdict == report.Proved {
				l.Proofs = append(l.Proofs, Proof{l.add("proved: "+string(check.Kind), function.Name, check.Position, check.Message), check.Kind})
			} else if len(check.Requires) > 0 {
				l.addCondition(function.Name, check)
			}
		}
	}
	return l
}

func (l *Ledger) add(sort, function string, at report.Position, text string) *Claim {
	c := &Claim{ID: len(l.claims) + 1, Sort: sort, Function: function, Position: at, Text: text}
	l.claims = append(l.claims, c)
	return c
}

// Claims returns all claims, in the order of their IDs.
func (l *Ledger) Claims() []*Claim { return l.claims }

// IDs returns one more than the highest ID.
func (l *Ledger) IDs() int { return len(l.claims) + 1 }

var event = regexp.MustCompile(`audit: (held|broke) (\d+)([-?\d ]*);`)

// Read takes in what instrumented programs have printed among their other output: "audit: held ID;" when a
// claim was true, and "audit: broke ID VALUES;" when it was false. An unknown value is "?".
func (l *Ledger) Read(output string) {
	for _, m := range event.FindAllStringSubmatch(output, -1) {
		id, _ := strconv.Atoi(m[2])
		if id < 1 || id > len(l.claims) {
			continue
		}
		c := l.claims[id-1]
		if c.exercised = true; m[1] == "broke" {
			c.Contradict(l.evidence(c, strings.Fields(m[3])))
		}
	}
}

func (l *Ledger) evidence(c *Claim, values []string) string {
	if site := l.sites[c]; site != nil {
		for i := range min(len(values), len(site.Names)) {
			values[i] = fmt.Sprintf("%s = %s", site.Names[i], values[i])
		}
	}
	if len(values) == 0 {
		return "a run gets here"
	}
	return "a run has " + strings.Join(values, ", ")
}
