package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// Layout numbers variables, so that the many models of one solver are a slice each.
// It only grows. The zero Layout is empty.
type Layout struct {
	vars  []Term
	slots Map[int32] // one more than the position in vars
}

// Add returns the position of v, giving it the next one if it has none.
func (l *Layout) Add(v Term) int {
	slot := l.slots.At(v)
	if *slot == 0 {
		l.vars = append(l.vars, v)
		*slot = int32(len(l.vars))
	}
	return int(*slot - 1)
}

// Model gives each variable a value, by default 0. Booleans are 0 and 1, and bit-vectors are unsigned.
// Arrays, and the elements of an uninterpreted sort, go by their numbers; see [Store.Spell].
type Model struct {
	store     *Store
	layout    *Layout
	ownLayout bool
	values    []num.Rat
	known     Map[int32] // one more than a position in results
	results   []num.Rat
	operands  []num.Rat
	tables    *tables
}

// NewModel returns the model in which every variable is 0.
func (s *Store) NewModel() *Model { return &Model{store: s, layout: &Layout{}, ownLayout: true} }

// ModelOf returns the model that gives the variables of layout these values, which it keeps.
func (s *Store) ModelOf(layout *Layout, values []num.Rat) *Model {
	return &Model{store: s, layout: layout, values: values}
}

// Clone returns a copy of m.
func (m *Model) Clone() *Model {
	return &Model{store: m.store, layout: m.layout, values: slices.Clone(m.values), tables: m.tables}
}

// Vars returns the variables that were given a value.
func (m *Model) Vars() []Term { return slices.Clip(m.layout.vars[:len(m.values)]) }

// Lookup returns the value of variable v, and whether it was given one.
func (m *Model) Lookup(v Term) (num.Rat, bool) {
	if slot := int(m.layout.slots.Get(v)); slot != 0 && slot <= len(m.values) {
		return m.values[slot-1], true
	}
	return num.Rat{}, false
}

// Set gives variable v a value.
func (m *Model) Set(v Term, value num.Rat) {
	m.Extend(v, value)
	m.known, m.results = Map[int32]{}, m.results[:0]
}

// Extend is Set for a variable that occurs in no term that m has evaluated. It keeps their values.
func (m *Model) Extend(v Term, value num.Rat) {
	m.store.Charge(4)
	if _, has := m.Lookup(v); !has {
		if !m.ownLayout {
			vars := m.Vars()
			m.layout, m.ownLayout = &Layout{}, true
			for _, u := range vars {
				m.layout.Add(u)
			}
		}
		m.values = append(m.values, value)
	}
	m.values[m.layout.Add(v)] = value
}

// Holds reports whether the Boolean t is true.
func (m *Model) Holds(t Term) bool { return !m.Eval(t).IsZero() }

// Int returns the value of an integer or bit-vector term.
func (m *Model) Int(t Term) num.Int { return m.Eval(t).Num() }

// Eval returns the value of t.
func (m *Model) Eval(t Term) num.Rat {
	s := m.store
	if !m.ready(t) {
		// Objectives are sums of variables, and are not worth remembering.
		if s.Kind(t) == Sum && !slices.ContainsFunc(s.Args(t), func(a Term) bool { return !m.ready(a) }) {
			return m.sum(t)
		}
		s.PostOrder(t, m.ready, func(u Term) {
			s.Charge(1 + len(s.Args(u)))
			m.results = append(m.results, s.weigh(m.compute(u)))
			m.known.Set(u, int32(len(m.results)))
		})
	}
	return m.get(t)
}

func (m *Model) ready(t Term) bool { return m.store.Kind(t) <= Var || m.known.Get(t) != 0 }

// get returns the value of a term that is ready.
func (m *Model) get(t Term) (v num.Rat) {
	switch m.store.Kind(t) {
	case Const:
		v, _ = m.store.Value(t)
	case Var:
		v, _ = m.Lookup(t)
	default:
		v = m.results[m.known.Get(t)-1]
	}
	return v
}

func (m *Model) sum(t Term) num.Rat {
	coefs, total := m.store.Coefs(t)
	for i, a := range m.store.Args(t) {
		total = total.Add(coefs[i].Mul(m.get(a)))
	}
	return total
}

func (m *Model) compute(t Term) num.Rat {
	kind := m.store.Kind(t)
	if kind == Sum {
		return m.sum(t)
	}
	v := m.operands[:0]
	for _, a := range m.store.Args(t) {
		v = append(v, m.get(a))
	}
	m.operands = v
	switch {
	case kind >= Same:
		return m.evalOpaque(t, v)
	case kind > bvFirst:
		return m.store.evalBV(t, v)
	case kind > Sum:
		return evalArith(kind, v)
	case kind != Ite:
		return truth(evalBool(kind, v))
	case v[0].IsZero():
		return v[2]
	}
	return v[1]
}

func truth(b bool) num.Rat {
	if b {
		return num.R(1)
	}
	return num.Rat{}
}

func evalBool(kind Kind, v []num.Rat) bool {
	switch kind {
	case Not:
		return v[0].IsZero()
	case And:
		return !slices.ContainsFunc(v, num.Rat.IsZero)
	case Or:
		return slices.ContainsFunc(v, func(r num.Rat) bool { return !r.IsZero() })
	case Distinct:
		return allDiffer(v)
	}
	return kind.Holds(v[0].Cmp(v[1]))
}

func evalArith(kind Kind, v []num.Rat) num.Rat {
	switch {
	case kind == ToInt:
		return v[0].Floor().Rat()
	case kind == Mul:
		return v[0].Mul(v[1])
	case kind == Mod && v[1].IsZero():
		return v[0]
	case v[1].IsZero():
		return num.Rat{}
	case kind == Mod:
		return v[0].Num().Mod(v[1].Num()).Rat()
	case kind == Div:
		return v[0].Num().Div(v[1].Num()).Rat()
	}
	return v[0].Quo(v[1])
}
