package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/term"
)

// A spare stands for the indices of one sort that nothing writes to.
type spare struct {
	index   term.Term
	needed  bool           // by every component, since some array is a Pointwise
	avoided term.Map[bool] // the indices that it is known to differ from
	room    int            // for how many more of those it can be
	all     []term.Term    // every value of the sort, once there is no more room
}

func (t *trial) spareOf(sort term.Sort) *spare {
	if t.spares[sort] == nil {
		t.spares[sort] = &spare{index: t.Fresh("spare", sort), room: t.Cardinality(sort) - 1}
		t.watch(t.spares[sort].index)
	}
	return t.spares[sort]
}

// coverRest finds what a component has where nothing is written. Unless its fills settle that, it
// returns a group for such an index, or if the writes may leave none, adds one for every index.
func (t *trial) coverRest(c *component) *group {
	if len(c.fills) > 0 {
		c.fill = t.Arg(c.fills[0], 0)
	}
	sort, _ := t.ArrayParts(c.sort)
	disagree := slices.ContainsFunc(c.fills, func(f term.Term) bool { return t.value(t.Arg(f, 0)) != t.value(c.fill) })
	if s := t.spares[sort]; !disagree && (s == nil || !s.needed) {
		return nil
	}
	s := t.spareOf(sort)
	if len(t.unwatched) > 0 {
		t.failed = true // the model has no values for them
		return nil
	}
	for _, index := range s.all {
		t.groupAt(c, index)
	}
	rest := t.groupAt(c, s.index)
	if s.all == nil && t.countWrites(rest) > 0 {
		for _, g := range c.groups {
			for _, a := range g.accesses[:t.countWrites(g)] {
				t.avoid(s, a.index)
			}
		}
	}
	return rest
}

func (t *trial) avoid(s *spare, index term.Term) {
	switch t.failed = true; {
	case s.avoided.Get(index) || s.all != nil:
	case s.room > 0:
		s.room--
		s.avoided.Set(index, true)
		t.learn(t.Ne(s.index, index))
	default:
		sort := t.Sort(index)
		for k := range t.Cardinality(sort) {
			s.all = append(s.all, t.Spell(sort, t.NthValue(sort, k)))
		}
		t.unwatched = append(t.unwatched, s.all...)
	}
}
