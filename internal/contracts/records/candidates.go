package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A shortlist holds the guesses about one record, the most promising first.
type shortlist struct {
	*cfg.Record
	*clues
	candidates []candidate
	fields     []int
}

// guesses returns what the checks want of a record, and then what may keep that true.
func (g *guesser) guesses(r *cfg.Record) []candidate {
	c := g.clues[r]
	// Anything would hold of a type that has no value.
	if c == nil || !c.made && len(r.Initial) == 0 {
		return nil
	}
	l := &shortlist{Record: r, clues: c}
	for _, clue := range c.wanted {
		// A check often stands behind a test that takes care of the last step.
		l.around(clue, true, 0, 1)
	}
	for range tuning.GuessRounds {
		fields := slices.Clone(l.fields)
		for _, clue := range c.seen {
			if slices.ContainsFunc(clue.Form, func(t domains.Term) bool { return slices.Contains(fields, t.Dim) }) {
				l.around(clue, false, 0, 1, -1)
				l.around(domains.AtLeast(clue.Form, clue.Const), false, 0, 1, -1)
			}
		}
	}
	l.bridge()
	for _, field := range l.fields {
		l.add(domains.AtLeast(domains.Var(field), num.Int{}), false)
	}
	// Relations come before bounds, of which there are many, and signs before either.
	rank := func(c candidate) int {
		switch {
		case c.wanted, len(c.over) == 1 && c.guess.Const.IsZero() && c.guess.Form[0].Coef.Sign() < 0:
			return 0
		case len(c.over) > 1:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(l.candidates, func(a, b candidate) int { return rank(a) - rank(b) })
	return l.candidates
}

// bridge adds, for x <= z that a check wants and x <= y, that y <= z.
func (l *shortlist) bridge() {
	known := slices.Clone(l.candidates)
	for _, wanted := range known {
		for _, seen := range known {
			if rest := wanted.guess.Form.Sub(seen.guess.Form); wanted.wanted && len(wanted.over) == 2 && len(seen.over) == 2 && len(rest) == 2 && rest[0].Coef.BitLen() == 1 {
				l.add(domains.AtMost(rest, num.Int{}), false)
			}
		}
	}
}

// around adds a clue with its constant moved by each of some steps. A relation is tried without a constant too.
func (l *shortlist) around(clue domains.Constraint, wanted bool, steps ...int64) {
	if len(clue.Form) > 1 {
		if l.add(domains.AtMost(clue.Form, num.Int{}), wanted); !wanted {
			return
		}
		steps = steps[:1]
	}
	for _, step := range steps {
		l.add(domains.AtMost(clue.Form, clue.Const.Add(num.I(step))), wanted)
	}
}

func (l *shortlist) add(c domains.Constraint, wanted bool) {
	over := make([]int, len(c.Form))
	for i, t := range c.Form {
		if over[i] = t.Dim; l.Fields[t.Dim].Type.Pointer && l.Fields[t.Dim].Unit == 0 {
			return
		}
	}
	possible := c.Form.Range(func(field int) interval.Interval { return Range(l.Fields[field]) })
	isSame := func(other candidate) bool { return other.guess.Cmp(c) == 0 }
	if !c.Const.Less(possible.Hi) || c.Const.Less(possible.Lo) || c.Const.BitLen() > tuning.NoiseBits || slices.ContainsFunc(l.candidates, isSame) {
		return
	}
	if !l.isPlausible(c) {
		return
	}
	if wanted || len(over) > 1 {
		l.fields = union(l.fields, over)
	}
	l.candidates = append(l.candidates, candidate{fact{guess: c}, over, wanted})
}

// isPlausible reports whether a guess holds at first and of the constants that are assigned, and lets its field move.
func (l *shortlist) isPlausible(c domains.Constraint) bool {
	if slices.ContainsFunc(c.Form, l.isNeverSet) || slices.ContainsFunc(l.Initial, func(content []cfg.Datum) bool { return !holdsOf(c, content) }) {
		return false
	} else if len(c.Form) > 1 {
		return true
	}
	t := c.Form[0]
	stored, assigned := l.stored[t.Dim]
	if assigned && c.Const.Less(stored.Mul(interval.Point(t.Coef)).Hi) {
		return false
	}
	return t.Coef.Sign() < 0 || c.Const.Sign() > 0
}

// isNeverSet reports whether a field is always zero. It is then there for code that the input lacks, such as a test.
func (l *shortlist) isNeverSet(t domains.Term) bool {
	return !l.written[t.Dim] && !slices.ContainsFunc(l.Initial, func(content []cfg.Datum) bool { return !content[t.Dim].Known || !content[t.Dim].N.IsZero() })
}

// Range returns the numbers that a field's type allows.
func Range(field cfg.Field) interval.Interval {
	if field.Type.Pointer {
		return ranges.OfType(cfg.Extent()).AtLeast(num.Int{})
	}
	return ranges.OfType(field.Type)
}
