package simplex

import "github.com/pincer/pincer/internal/solver/internal/grow"

// Bound identifies a bound on the solver's stack. The zero Bound is none.
type Bound int32

// Reason is the caller's name for an asserted bound, by which explanations refer to it.
type Reason int32

// derived is the reason of a bound that follows from others.
const derived Reason = -1

type bound struct {
	value             Value
	v                 Var
	side              Side
	tightens          bool // it became the variable's implied bound
	reason            Reason
	asserted, implied Bound // what the variable had on this side before
	first, end        int32 // of a derived bound: its premises, in boundStack.premises
	visited           uint32
}

type level struct{ bounds, premises, propagated int32 }

type boundStack struct {
	bounds     []bound
	premises   []Bound
	levels     []level
	propagated int32 // the first bound whose consequences are not drawn
	hasStrict  bool

	conflict []Bound
	pending  []Bound
	visit    uint32
	round    uint32
}

// Level returns the number of open levels. Bounds asserted outside any level are for good, and
// explanations may leave them out.
func (s *Solver) Level() int { return len(s.levels) }

// Push opens a level.
func (s *Solver) Push() {
	s.levels = append(s.levels, level{int32(len(s.bounds)), int32(len(s.premises)), s.propagated})
}

// PopTo retracts the bounds of all but the first n levels. The assignment stays as it is.
func (s *Solver) PopTo(n int) {
	if n >= len(s.levels) {
		return
	}
	l := s.levels[n]
	for i := len(s.bounds) - 1; i >= int(l.bounds); i-- {
		b := &s.bounds[i]
		x := &s.vars[b.v]
		x.asserted[b.side], x.implied[b.side] = b.asserted, b.implied
	}
	s.bounds, s.premises, s.levels = s.bounds[:l.bounds], s.premises[:l.premises], s.levels[:n]
	s.propagated = l.propagated
}

// Top returns the id that the next bound will get. Ids rise along the stack.
func (s *Solver) Top() Bound { return Bound(len(s.bounds)) }

// Describe returns what a bound says. The value is valid until the solver is next changed.
func (s *Solver) Describe(id Bound) (Var, Side, *Value) {
	b := &s.bounds[id]
	return b.v, b.side, &b.value
}

// Tightens reports whether a bound was at least as tight as all before it, and returns the tightest of those.
func (s *Solver) Tightens(id Bound) (previous Bound, ok bool) {
	return s.bounds[id].implied, s.bounds[id].tightens
}

// Asserted returns the bound that the simplex keeps v within on one side.
func (s *Solver) Asserted(v Var, side Side) Bound { return s.vars[v].asserted[side] }

// Implied returns the tightest bound known on one side of v.
func (s *Solver) Implied(v Var, side Side) Bound { return s.vars[v].implied[side] }

// Assert bounds v on one side, for a reason that is not negative. It returns false, and sets the
// conflict, if a bound on the other side excludes that.
func (s *Solver) Assert(v Var, side Side, value *Value, reason Reason) bool {
	s.steps += 2
	if old := s.vars[v].asserted[side]; old != 0 && !side.Beyond(&s.bounds[old].value, value) {
		return true
	}
	s.hasStrict = s.hasStrict || !value.Eps.IsZero()
	return s.record(v, side, value, reason, len(s.premises), true)
}

// record pushes a bound whose premises start at first. The simplex respects it only if binding.
func (s *Solver) record(v Var, side Side, value *Value, reason Reason, first int, binding bool) bool {
	x, id := &s.vars[v], s.Top()
	s.bounds = grow.Push(s.bounds, bound{
		value: *value, v: v, side: side, reason: reason, asserted: x.asserted[side], implied: x.implied[side],
		first: int32(first), end: int32(len(s.premises)),
	})
	if other := x.implied[side.Opposite()]; other != 0 && side.Beyond(&s.bounds[other].value, value) {
		if direct := x.asserted[side.Opposite()]; direct != 0 && side.Beyond(&s.bounds[direct].value, value) {
			other = direct
		}
		s.conflict = append(s.conflict[:0], id, other)
		return false
	}
	if old := x.implied[side]; old == 0 || !side.Beyond(value, &s.bounds[old].value) {
		x.implied[side], s.bounds[id].tightens = id, true
	}
	if binding {
		if !x.bounded() {
			s.enlist(v)
		}
		x.asserted[side] = id
		s.suspect(v)
		if other := x.asserted[side.Opposite()]; len(s.levels) == 0 && other != 0 {
			x.frozen = s.bounds[other].value.Cmp(value) == 0
		}
	}
	return true
}

// Conflict returns the bounds that the last failure rests on, or the last optimum.
func (s *Solver) Conflict() []Bound { return s.conflict }

// Explain appends the reasons of the asserted bounds from which the given ones follow.
func (s *Solver) Explain(reasons []Reason, ids ...Bound) []Reason {
	permanent := s.Top()
	if len(s.levels) > 0 {
		permanent = Bound(s.levels[0].bounds)
	}
	s.visit++
	pending := s.pending[:0]
	pending = append(pending, ids...)
	for len(pending) > 0 {
		id := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		s.steps++
		switch b := &s.bounds[id]; {
		case id < permanent || b.visited == s.visit:
		case b.reason == derived:
			b.visited = s.visit
			pending = append(pending, s.premises[b.first:b.end]...)
		default:
			b.visited = s.visit
			reasons = append(reasons, b.reason)
		}
	}
	s.pending = pending
	return reasons
}
