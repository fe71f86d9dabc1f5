package pincer

import (
	"maps"
	"math/big"
	"reflect"
	"slices"

	"github.com/pincer/pincer/report"
)

// mergeVariants joins the functions of two builds of the same sources. What it says of a function
// that both have holds in both.
func mergeVariants(all, more []report.Function) []report.Function {
	type identity struct {
		name string
		at   report.Position
	}
	waiting := map[identity][]int{}
	for i, f := range all {
		id := identity{f.Name, f.Position}
		waiting[id] = append(waiting[id], i)
	}
	for _, f := range more {
		id := identity{f.Name, f.Position}
		if twins := waiting[id]; len(twins) > 0 {
			all[twins[0]], waiting[id] = mergeFunctions(all[twins[0]], f), twins[1:]
		} else {
			all = append(all, f)
		}
	}
	return all
}

func mergeFunctions(a, b report.Function) report.Function {
	if a.Status == report.Complete || b.Status == report.Skipped {
		a.Status, a.Reason = b.Status, b.Reason
	}
	checks := slices.Concat(a.Checks, b.Checks)
	for i, c := range a.Checks {
		differs := func(d report.Check) bool {
			return c.Position == d.Position && c.Kind == d.Kind && !reflect.DeepEqual(c.Ranking, d.Ranking)
		}
		if c.Ranking != nil && slices.ContainsFunc(b.Checks, differs) {
			checks[i].Ranking = nil // each build has a proof of its own
		}
	}
	a.Checks, a.Invariants = worstAtEachPosition(checks), commonInvariants(a.Invariants, b.Invariants)
	return a
}

// commonInvariants returns at each place the facts that both lists have. A place that one of them
// lacks gets none: that build may have the place, and know nothing there.
func commonInvariants(a, b []report.Invariant) (common []report.Invariant) {
	b = slices.Clone(b)
	for _, inv := range a {
		var other report.Invariant
		if i := slices.IndexFunc(b, func(o report.Invariant) bool { return o.Kind == inv.Kind && o.Position == inv.Position }); i >= 0 {
			other = b[i]
			b = slices.Delete(b, i, i+1)
		}
		switch {
		case other.Unreachable:
			common = append(common, inv)
		case inv.Unreachable && other.Kind != "":
			common = append(common, other)
		case other.Kind != "" || inv.Kind == report.Loop:
			common = append(common, commonFacts(inv, other))
		}
	}
	for _, inv := range b {
		if inv.Kind == report.Loop {
			common = append(common, commonFacts(inv, report.Invariant{}))
		}
	}
	return common
}

func commonFacts(a, b report.Invariant) report.Invariant {
	if reflect.DeepEqual(a, b) {
		return a
	}
	both := report.Invariant{
		Kind: a.Kind, Position: a.Position, Name: a.Name,
		Facts: weaker(a.Facts, b.Facts), Nonlinear: weaker(a.Nonlinear, b.Nonlinear),
	}
	for _, d := range a.Disjunctions {
		if slices.ContainsFunc(b.Disjunctions, func(e report.Disjunction) bool { return reflect.DeepEqual(d, e) }) {
			both.Disjunctions = append(both.Disjunctions, d)
		}
	}
	for name, values := range a.Types {
		if b.Types[name] == values {
			if both.Types == nil {
				both.Types = map[string]report.Range{}
			}
			both.Types[name] = values
		}
	}
	return both
}

// weaker returns the facts that both lists have, and the looser of two bounds on one sum.
func weaker(a, b []report.Fact) (facts []report.Fact) {
	for _, f := range a {
		i := slices.IndexFunc(b, func(g report.Fact) bool {
			return f.Op == g.Op && f.Modulus == g.Modulus && maps.Equal(f.Terms, g.Terms)
		})
		if i < 0 {
			continue
		}
		ours, _ := new(big.Int).SetString(f.Const, 10)
		theirs, _ := new(big.Int).SetString(b[i].Const, 10)
		switch order := ours.Cmp(theirs); {
		case order == 0 || order > 0 && f.Op == report.LessEqual:
			facts = append(facts, f)
		case f.Op == report.LessEqual:
			facts = append(facts, b[i])
		}
	}
	return facts
}
