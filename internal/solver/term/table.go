package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// Entry is the value of a function at some arguments.
type Entry struct {
	Args  []num.Rat
	Value num.Rat
}

// tables are the functions of a model.
type tables struct {
	values  map[Term]num.Rat // by an application to constants
	entries map[Function][]Entry
}

// Define gives a function a value at some arguments, unless it has one there. It must come before
// the model evaluates any application, or is cloned.
func (m *Model) Define(f Function, entry Entry) {
	if m.tables == nil {
		m.tables = &tables{map[Term]num.Rat{}, map[Function][]Entry{}}
	}
	key := m.store.applyToValues(f, entry.Args)
	if _, defined := m.tables.values[key]; !defined {
		m.tables.values[key], m.tables.entries[f] = entry.Value, append(m.tables.entries[f], entry)
	}
}

// Table returns the entries of a function, and its value at all other arguments.
func (m *Model) Table(f Function) (entries []Entry, otherwise num.Rat) {
	if m.tables == nil || len(m.tables.entries[f]) == 0 {
		return nil, otherwise
	}
	entries = m.tables.entries[f]
	return entries, entries[0].Value
}

func (s *Store) applyToValues(f Function, values []num.Rat) Term {
	args := make([]Term, len(values))
	for i, sort := range s.Declaration(f).Domain {
		args[i] = s.Const(sort, values[i])
	}
	return s.Apply(f, args...)
}

// evalOpaque returns the value of t, of a kind from Same on, given the values of its arguments.
func (m *Model) evalOpaque(t Term, v []num.Rat) num.Rat {
	s := m.store
	switch s.Kind(t) {
	case Same:
		return truth(v[0].Eq(v[1]))
	case Read:
		return s.readValue(s.Sort(s.Arg(t, 0)), v[0], v[1])
	case Write:
		return s.WriteValue(s.Sort(t), v[0], v[1], v[2])
	case Fill:
		return s.FillValue(s.Sort(t), v[0])
	case Pointwise:
		return m.evalPointwise(t, slices.Clone(v))
	}
	entries, otherwise := m.Table(s.Function(t))
	if len(entries) > 0 {
		if value, defined := m.tables.values[s.applyToValues(s.Function(t), v)]; defined {
			return value
		}
	}
	return otherwise
}

func (m *Model) evalPointwise(t Term, arrays []num.Rat) num.Rat {
	s, d := m.store, m.store.Declaration(m.store.Function(t))
	combine := func(element func(i int) num.Rat) num.Rat {
		args := make([]Term, len(arrays))
		for i := range args {
			args[i] = s.Spell(d.Domain[i], element(i))
		}
		return m.Eval(s.Expand(s.Function(t), args))
	}
	result := s.FillValue(s.Sort(t), combine(func(i int) num.Rat { return s.fillOf(s.arrayForm(arrays[i])) }))
	for _, array := range arrays {
		for _, leaf := range s.declared.arrays.appendLeaves(nil, s.arrayForm(array).trie) {
			index, _ := s.Value(leaf.index)
			element := combine(func(i int) num.Rat { return s.readValue(s.Sort(s.Arg(t, i)), arrays[i], index) })
			result = s.WriteValue(s.Sort(t), result, index, element)
		}
	}
	return result
}
