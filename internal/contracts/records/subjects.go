package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A candidate is a fact over the fields of a record.
type candidate struct {
	fact
	over   []int
	wanted bool
}

// addSubjects groups what is declared of a record, and the guesses, by the fields that they share.
func (p *Plan) addSubjects(r *record, guesses []candidate) {
	var all []candidate
	for i := range r.Declared {
		declared := &r.Declared[i]
		if fields, own := footprint(declared); own {
			all = append(all, candidate{fact{declared: declared}, fields, true})
		} else {
			p.unchecked[declared.Clause] = "what lies outside the type's own fields"
		}
	}
	all = append(all, guesses...)
	for len(all) > 0 {
		var group []candidate
		group, all = takeConnected(all)
		if slices.ContainsFunc(group, func(c candidate) bool { return c.wanted }) {
			p.addSubject(r, group)
		}
	}
}

// holdsOf reports whether an inequality is sure to hold of some content.
func holdsOf(c domains.Constraint, content []cfg.Datum) bool {
	var sum num.Int
	for _, t := range c.Form {
		if sum = sum.Add(t.Coef.Mul(content[t.Dim].N)); !content[t.Dim].Known {
			return false
		}
	}
	return !c.Const.Less(sum)
}

// takeConnected parts the candidates that shared fields tie to the first from the rest, and keeps their order.
func takeConnected(all []candidate) (group, rest []candidate) {
	fields := slices.Clone(all[0].over)
	isTied := func(c candidate) bool {
		return slices.ContainsFunc(c.over, func(field int) bool { return slices.Contains(fields, field) })
	}
	for known := -1; known < len(fields); {
		known = len(fields)
		for _, c := range all {
			if isTied(c) {
				fields = union(fields, c.over)
			}
		}
	}
	for i, c := range all {
		if i == 0 || isTied(c) {
			group = append(group, c)
		} else {
			rest = append(rest, c)
		}
	}
	return group, rest
}

func union[T comparable](list, more []T) []T {
	for _, x := range more {
		if !slices.Contains(list, x) {
			list = append(slices.Clip(list), x)
		}
	}
	return list
}

func (p *Plan) addSubject(r *record, group []candidate) {
	s := &subject{
		record: r, touches: map[*cfg.Function]bool{}, changes: map[*cfg.Function]bool{},
		entries: map[*cfg.Function]*station{}, exits: map[*cfg.Function]*station{},
	}
	for _, c := range group {
		fields, i := union(s.fields, c.over), len(s.facts)
		if len(fields) > setSize || i == setSize || c.declared == nil && i >= tuning.RecordFacts {
			if c.declared != nil {
				p.unchecked[c.declared.Clause] = "too many fields or clauses"
			}
			continue
		}
		s.fields = fields
		for _, field := range c.over {
			c.fields, r.subjectOf[field] = c.fields|single(s.index(field)), s
		}
		if c.guess = c.guess.Rename(s.index); c.declared != nil {
			s.declared |= single(i)
		}
		if c.wanted {
			s.wanted |= single(i)
		}
		s.facts, s.invariant.facts = append(s.facts, c.fact), s.invariant.facts|single(i)
	}
	for i, f := range s.facts {
		for j, other := range s.facts {
			if f.declared == nil && other.guess.Form.Cmp(f.guess.Form) == 0 && other.guess.Const.Less(f.guess.Const) {
				s.facts[i].stronger |= single(j)
			}
		}
	}
	s.invariant.of = s
	r.subjects, p.subjects = append(r.subjects, s), append(p.subjects, s)
}

// index returns that of a field of the record among the subject's.
func (s *subject) index(field int) int { return slices.Index(s.fields, field) }
