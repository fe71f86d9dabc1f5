package search

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/tuning"
)

// solve asks the solver for an input that takes the way to a decision, and gives it the other outcome.
func (s *search) solve(input *Node, i int) {
	t := s.shadowed
	if s.solving*tuning.SolverShare > s.budget.Used()+s.Patience {
		return
	}
	defer func(start int64) { s.solving += s.budget.Used() - start }(s.budget.Used())
	e := &encoder{Trace: t, store: term.NewStore(), terms: map[Shadow]term.Term{}}
	conditions := []term.Term{e.store.Not(e.decision(t.decisions[i]))}
	for _, d := range slices.Backward(t.decisions[:i]) {
		isShared := func(u Shadow) bool { _, ok := e.terms[u]; return ok }
		if len(e.terms) < tuning.SolvedShadows && t.isSmall(d) && slices.ContainsFunc(t.unknowns(d.x, d.y), isShared) {
			conditions = append(conditions, e.decision(d))
		}
	}
	s.budget.Spend(tuning.SolverCost + tuning.TermCost*int64(len(e.terms)))
	solver := smt.New(e.store)
	solver.Assert(e.store.And(append(conditions, e.bounds...)...))
	if solver.Check(s.budget.Sub(tuning.TurnSteps)) != smt.Sat {
		return
	}
	// Bytes come after the length of their text.
	slices.Sort(e.unknowns)
	saved := map[*Node]Node{}
	for _, u := range e.unknowns {
		x := t.expressions[u]
		if _, ok := saved[x.node]; !ok {
			saved[x.node] = *x.node
		}
		value, _ := solver.Model().Int(e.terms[u]).Wrap(64, true).Int64()
		x.node.set(x.at, value)
	}
	solved := input.clone()
	for n, old := range saved {
		*n = old
	}
	s.try(solved, false)
}

// An encoder writes shadows in linear arithmetic. What is not linear keeps the value that it had, and
// what did not wrap is taken not to.
type encoder struct {
	*Trace
	store    *term.Store
	terms    map[Shadow]term.Term
	unknowns []Shadow
	bounds   []term.Term
}

func (t Type) exact(n int64) num.Int {
	if t.Signed {
		return num.I(n)
	}
	return num.U(uint64(n))
}

// decision returns the condition for d to have the outcome that it had.
func (e *encoder) decision(d decision) term.Term {
	x, y := e.operand(d.x, d.typ), e.operand(d.y, d.typ)
	holds := e.store.Eq(x, y)
	switch d.op {
	case Lt:
		holds = e.store.Lt(x, y)
	case Le:
		holds = e.store.Le(x, y)
	}
	if d.op != Eq && !d.typ.Signed { // an index is compared as if it had no sign
		zero := e.store.Int64(0)
		holds = e.store.Or(e.store.And(holds, e.store.Le(zero, x)), e.store.And(e.store.Lt(y, zero), e.store.Le(zero, x)))
	}
	return e.store.Iff(holds, e.store.Bool(d.holds))
}

func (e *encoder) operand(s Shadow, typ Type) term.Term {
	x := e.expressions[s]
	encoded, ok := e.terms[s]
	switch {
	case ok:
		return encoded
	case x.op == constant || len(e.terms) >= tuning.SolvedShadows:
		return e.store.Int(typ.exact(x.value))
	case x.op == unknown && x.node.shape == flags:
		return e.store.Int(typ.exact(x.value))
	case x.op == unknown:
		encoded = e.unknown(s)
	default:
		e.terms[s] = e.store.Int64(0) // counts against the limit, which so bounds the recursion too
		encoded = e.operation(x)
	}
	e.terms[s] = encoded
	return encoded
}

func (e *encoder) unknown(s Shadow) term.Term {
	x, v := e.expressions[s], e.store.Fresh("x", term.Int)
	least, most := num.Int{}, num.Pow2(int(x.typ.Width)).Sub(num.I(1))
	if x.at == whole && !x.node.isScalar() {
		most = num.I(max(x.node.longest(), x.value))
	} else if x.typ.Signed {
		most = most.Rsh(1)
		least = most.Not()
	}
	e.unknowns = append(e.unknowns, s)
	e.bounds = append(e.bounds, e.store.Le(e.store.Int(least), v), e.store.Le(v, e.store.Int(most)))
	return v
}

func (e *encoder) operation(x expression) term.Term {
	store, left, right := e.store, e.expressions[x.x], e.expressions[x.y]
	if left.op == constant && (x.op == Mul || x.op == And) {
		x.x, x.y, left, right = x.y, x.x, right, left
	}
	a, k := e.operand(x.x, x.typ), x.typ.exact(right.value)
	switch isPositive := right.value > 0; {
	case x.op == Convert && (x.typ.Width > left.typ.Width && !left.typ.Signed || x.typ.Width == 64):
		return a
	case x.op == Convert:
		return e.wrap(a, x.typ)
	case x.op == Add || x.op == Or && left.value&right.value == 0: // as when bytes are put together
		a = store.Add(a, e.operand(x.y, x.typ))
	case x.op == Sub:
		a = store.Sub(a, e.operand(x.y, x.typ))
	case x.op == Mul:
		a = store.Mul(a, store.Int(k))
	case x.op == Shl && uint64(right.value) < 64:
		a = store.Mul(a, store.Int(num.Pow2(int(right.value))))
	case x.op == Shr && uint64(right.value) < 64:
		return store.Div(a, store.Int(num.Pow2(int(right.value))))
	case x.op == Quo && isPositive && left.value >= 0:
		return store.Div(a, store.Int(k))
	case x.op == Rem && isPositive && left.value >= 0:
		return store.Mod(a, store.Int(k))
	case x.op == And && isPositive && bits.OnesCount64(uint64(right.value)+1) == 1:
		return store.Mod(a, store.Int(k.Add(num.I(1))))
	default:
		return store.Int(x.typ.exact(x.value))
	}
	if x.typ.Width <= 16 {
		return e.wrap(a, x.typ)
	}
	return a
}

func (e *encoder) wrap(a term.Term, t Type) term.Term {
	half := e.store.Int64(0)
	if t.Signed {
		half = e.store.Int(num.Pow2(int(t.Width) - 1))
	}
	return e.store.Sub(e.store.Mod(e.store.Add(a, half), e.store.Int(num.Pow2(int(t.Width)))), half)
}
