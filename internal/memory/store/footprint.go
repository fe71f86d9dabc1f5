package store

import (
	"slices"

	"github.com/pincer/pincer/internal/memory/span"
)

// An extent is some bytes of an instance. With none, it stands for the instance's facts alone.
type extent struct {
	instance Instance
	from, to int64
}

// A Footprint holds all that some code has read or written, in any store.
type Footprint struct {
	outer   *Footprint
	extents []extent
	index   map[Instance]int
	// IsOpen is set if the code may touch more when there are more instances, or has made one that lasts.
	IsOpen bool
}

// Track starts a footprint within the present one.
func (s *Layout) Track() *Footprint {
	s.footprint = &Footprint{outer: s.footprint, index: map[Instance]int{}}
	return s.footprint
}

// Untrack ends the present footprint, and adds it to the one around it.
func (s *Layout) Untrack() {
	ended := s.footprint
	s.footprint, ended.outer, ended.index = ended.outer, nil, nil
	s.Retrace(ended)
}

// Retrace adds a footprint to the present one.
func (s *Layout) Retrace(f *Footprint) {
	if f.IsOpen {
		s.open()
	}
	for _, e := range f.extents {
		s.touch(e.instance, e.from, e.to)
	}
}

func (s *Layout) open() {
	if s.footprint != nil {
		s.footprint.IsOpen = true
	}
}

func (s *Layout) touch(i Instance, from, to int64) {
	f := s.footprint
	if f == nil || f.IsOpen {
		return
	}
	n, listed := f.index[i]
	if !listed {
		n, f.index[i], f.extents = len(f.extents), len(f.extents), append(f.extents, extent{instance: i})
	}
	if e := &f.extents[n]; e.from >= e.to {
		e.from, e.to = max(0, from), to
	} else if from < to {
		e.from, e.to = max(0, min(e.from, from)), max(e.to, to)
	}
}

// Covers reports whether s holds all that another store does within a footprint.
func (s *Store) Covers(other *Store, f *Footprint) bool {
	return !slices.ContainsFunc(f.extents, func(e extent) bool {
		s.Steps++
		return !s.object(e.instance).covers(other.object(e.instance), e.from, e.to)
	})
}

// Blend makes s hold, within a footprint, what another store does too.
func (s *Store) Blend(other *Store, f *Footprint, combine Combination) {
	for _, e := range f.extents {
		if a, b := s.object(e.instance), other.object(e.instance); a != b && a != nil && b != nil {
			s.own(e.instance).include(b, e.from, min(e.to, a.limit()), span.Span{}, combine)
		}
	}
}

// Replay changes s as some code with a footprint has changed before, which covers s, into after.
// Neither of those may be written again.
func (s *Store) Replay(f *Footprint, before, after *Store) {
	for _, e := range f.extents {
		switch old, now := before.object(e.instance), after.object(e.instance); {
		case old == now:
		case old == s.object(e.instance):
			s.set(e.instance, now)
		case e.from < min(e.to, now.limit()):
			s.own(e.instance).put(now.slice(e.from, min(e.to, now.limit()))...)
		}
	}
}
