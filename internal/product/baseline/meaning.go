package baseline

import (
	"maps"
	"reflect"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/report"
)

// stepsPerClaim bounds the solver. A claim that it cannot confirm counts as not
// implied, so that a loss is never hidden.
const stepsPerClaim = 2_000_000

func compareInvariants(before, after report.Invariant) InvariantPair {
	pair := InvariantPair{Old: before, New: after}
	oldClaims, newClaims := claims(before), claims(after)
	if reflect.DeepEqual(oldClaims, newClaims) {
		return pair
	}
	store := term.NewStore()
	old, now := side{store, before, renaming(before, after)}, side{store, after, nil}
	pair.Lost, pair.Gained = old.notImpliedBy(now), now.notImpliedBy(old)
	return pair
}

// A side is one of two invariants, as formulas over the integers.
type side struct {
	store  *term.Store
	inv    report.Invariant
	rename map[string]string // to the names that both sides share
}

// notImpliedBy returns the claims of s that do not follow from premise and the types.
func (s side) notImpliedBy(premise side) []string {
	solver := smt.New(s.store)
	stated := map[term.Term]bool{}
	for _, c := range claims(premise.inv) {
		formula := premise.claim(c)
		stated[formula] = true
		solver.Assert(formula)
	}
	// A side lists the types of only the variables that it mentions.
	types := s.types()
	maps.Copy(types, premise.types())
	for _, variable := range slices.Sorted(maps.Keys(types)) {
		if r := types[variable]; r.Min != "" {
			solver.Assert(s.store.AtLeast(variable, number(r.Min)))
		}
		if r := types[variable]; r.Max != "" {
			solver.Assert(s.store.AtMost(variable, number(r.Max)))
		}
	}
	var missing []string
	for _, c := range claims(s.inv) {
		if formula := s.claim(c); !stated[formula] && solver.Check(budget.Steps(stepsPerClaim), s.store.Not(formula)) != smt.Unsat {
			missing = append(missing, c.text)
		}
	}
	return missing
}

func (s side) types() map[term.Term]report.Range {
	types := map[term.Term]report.Range{}
	for _, name := range slices.Sorted(maps.Keys(names(s.inv))) {
		if r, ok := s.inv.Types[name]; ok {
			types[s.variable(name)] = r
		}
	}
	return types
}

func (s side) variable(name string) term.Term {
	if shared, ok := s.rename[name]; ok {
		name = shared
	}
	return s.store.Var(name, term.Int)
}

func (s side) claim(c claim) term.Term {
	var cases []term.Term
	for _, facts := range c.cases {
		var conjuncts []term.Term
		for _, fact := range facts {
			conjuncts = append(conjuncts, s.fact(fact))
		}
		cases = append(cases, s.store.And(conjuncts...))
	}
	return s.store.Or(cases...)
}

func (s side) fact(f report.Fact) term.Term {
	zero := s.store.Int64(0)
	excess := s.store.AddConst(zero, number(f.Const).Neg())
	for _, name := range slices.Sorted(maps.Keys(f.Terms)) {
		excess = s.store.Add(excess, s.store.Scale(number(f.Terms[name]), s.variable(name)))
	}
	switch {
	case f.Modulus != "":
		return s.store.Eq(s.store.Mod(excess, s.store.AddConst(zero, number(f.Modulus))), zero)
	case f.Op == report.Equal:
		return s.store.Eq(excess, zero)
	}
	return s.store.Le(excess, zero)
}

// number reads an integer of a report, which its reader has validated.
func number(text string) num.Rat {
	n, _ := num.ParseInt(text)
	return n.Rat()
}
