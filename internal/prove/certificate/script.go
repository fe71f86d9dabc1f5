// Package certificate writes what the analysis concluded of a function as
// SMT-LIB obligations, each of which is unsatisfiable.
//
// The argument is an induction over the time of a run. Each fact that a formula
// takes as given (a range, an invariant, a summary, an entry fact) has an
// obligation at the point where it becomes true, which may assume the facts of
// all earlier moments. So no fact can be the first one to fail.
package certificate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// A Script is the certificate of one function, while it is being written.
type Script struct {
	out         strings.Builder
	obligations int
	// stated holds the texts of the claims so far. One that was justified for
	// all arguments needs no second proof for some.
	stated map[string]bool
	lemmas []*lemma
	byKey  map[string]*lemma
}

// NewScript returns an empty script.
func NewScript() *Script { return &Script{stated: map[string]bool{}, byKey: map[string]*lemma{}} }

// Comment adds a line of comment. Whatever the arguments hold, it stays one line of ASCII.
func (s *Script) Comment(format string, args ...any) {
	s.out.WriteString("; ")
	for _, r := range fmt.Sprintf(format, args...) {
		if ' ' <= r && r <= '~' {
			s.out.WriteRune(r)
		} else {
			s.out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	s.out.WriteByte('\n')
}

// Section starts a part of the script.
func (s *Script) Section(title string) {
	s.out.WriteByte('\n')
	s.Comment("==== %s", title)
}

// isNew reports whether nothing with this text has been stated, and notes that it now is.
func (s *Script) isNew(text string) bool {
	old := s.stated[text]
	s.stated[text] = true
	return !old
}

const maxTitle = 1000

// begin starts an obligation. A reset parts it from the one before, since not
// every solver takes push and pop without an option.
func (s *Script) begin(title, logic string) {
	if s.obligations > 0 {
		s.out.WriteString("(reset)\n")
	}
	s.obligations++
	s.out.WriteByte('\n')
	if len(title) > maxTitle {
		title = title[:maxTitle] + " ..."
	}
	s.Comment("Obligation %d: %s", s.obligations, title)
	fmt.Fprintf(&s.out, "(set-logic %s)\n", logic)
}

// refute adds the obligation that the terms cannot all hold.
func (s *Script) refute(title string, store *term.Store, terms []term.Term) {
	s.begin(title, logicOf(store, terms...))
	printer := store.NewPrinter()
	for _, t := range terms {
		commands, expression := printer.Print(t)
		fmt.Fprintf(&s.out, "%s(assert %s)\n", commands, expression)
	}
	s.out.WriteString("(check-sat)\n")
}

// The integer logics are wider than the formulas need. Under QF_LIA and QF_NIA, Z3 first turns
// bounded integers into bits, and then takes minutes where it otherwise takes a millisecond.
const (
	linearLogic    = "QF_AUFLIA"
	nonlinearLogic = "UFNIA"
)

func logicOf(store *term.Store, terms ...term.Term) string {
	var features term.Features
	for _, t := range terms {
		features |= store.Features(t)
	}
	switch {
	case features&term.HasBitVec != 0:
		return "QF_BV"
	case features&term.HasNonlinear != 0:
		return nonlinearLogic
	}
	return linearLogic
}

// Finish returns the text of the script, or nil if it has no obligation.
func (s *Script) Finish() []byte {
	if len(s.lemmas) > 0 {
		s.Section("The steps of the interval pass")
	}
	var linear []*lemma
	for _, l := range s.lemmas {
		if l.logic == linearLogic {
			linear = append(linear, l)
		} else {
			s.refuteAll(l)
		}
	}
	for batch := range slices.Chunk(linear, tuning.LemmasAtOnce) {
		s.refuteAll(batch...)
	}
	if s.obligations == 0 {
		return nil
	}
	return []byte(s.out.String())
}

// refuteAll adds the obligation that none of the lemmas, which have one logic, has a counterexample.
func (s *Script) refuteAll(lemmas ...*lemma) {
	s.begin("no step below has a counterexample", lemmas[0].logic)
	names := []string{"false"}
	for _, l := range lemmas {
		for _, use := range l.uses {
			s.Comment("%s", use)
		}
		s.out.WriteString(l.commands)
		names = append(names, l.name)
	}
	fmt.Fprintf(&s.out, "(assert (or %s))\n(check-sat)\n", strings.Join(names, " "))
}
