// Package preprocess has the steps that make a formula easier before or between searches:
// turning finite-valued terms into Booleans, and Stålmarck's Dilemma Rule.
package preprocess

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	stepsPerTerm = 100
	maxCases     = 400
	maxOpenCases = 4  // cases whose value is not a constant
	maxCrossing  = 64 // pairs of cases that a sum may combine
)

// alternative says that a term has a value where a guard holds. The guards of a term's alternatives
// exclude each other, and one of them always holds.
type alternative struct{ guard, value term.Term }

// LiftCases returns equivalent formulas in which atoms over nested Ites with mostly constant leaves,
// such as program counters, have become Boolean combinations of their conditions.
func LiftCases(b *budget.Budget, store *term.Store, formulas []term.Term) []term.Term {
	l := lifter{store: store}
	for _, f := range formulas {
		store.PostOrder(f, func(t term.Term) bool { return l.plain(t) || l.uses.Get(t) != 0 }, l.countUses)
	}
	l.budget = b.Sub(stepsPerTerm * l.size)
	lifted := make([]term.Term, len(formulas))
	for i, f := range formulas {
		store.PostOrder(f, func(t term.Term) bool { return l.lifted(t) != term.None }, l.lift)
		lifted[i] = l.lifted(f)
	}
	return lifted
}

type lifter struct {
	store  *term.Store
	budget *budget.Budget
	uses   term.Map[int32] // 1, plus 1 for each use as a branch, plus 2 for any other
	result term.Map[term.Term]
	tables term.Map[[]alternative]
	args   []term.Term
	size   int64 // the number of terms that contain an Ite
}

func (l *lifter) plain(t term.Term) bool { return l.store.Features(t)&term.HasIte == 0 }

func (l *lifter) countUses(t term.Term) {
	l.uses.Set(t, 1)
	l.size++
	weight := int32(2)
	if l.store.Kind(t) == term.Ite {
		weight = 1
	}
	for _, a := range l.store.Args(t) {
		if !l.plain(a) {
			*l.uses.At(a) += weight
		}
	}
}

// inner reports whether t is an Ite that is nothing but a branch of one other.
func (l *lifter) inner(t term.Term) bool { return l.store.Kind(t) == term.Ite && l.uses.Get(t) == 2 }

func (l *lifter) lifted(t term.Term) term.Term {
	if l.plain(t) {
		return t
	}
	return l.result.Get(t)
}

func (l *lifter) lift(t term.Term) {
	st := l.store
	l.args = l.args[:0]
	for _, a := range st.Args(t) {
		l.args = append(l.args, l.lifted(a))
	}
	result := st.Rebuild(t, l.args)
	switch kind := st.Kind(t); {
	case !l.budget.Spend(4):
	case kind == term.Ite && st.Sort(t).IsArith() && !l.inner(t):
		l.tables.Set(t, l.merge(l.iteCases(t)))
	case kind == term.Sum:
		l.tables.Set(t, l.sumCases(t))
	case kind.IsAtom() && l.tables.Get(st.Arg(t, 0)) != nil:
		result = l.atom(t)
	}
	l.result.Set(t, result)
}

func (l *lifter) cases(t term.Term) []alternative {
	if table := l.tables.Get(t); table != nil {
		return table
	}
	return []alternative{{term.True, l.lifted(t)}}
}

// iteCases lists the leaves of a tree of Ites with the conditions on their paths.
func (l *lifter) iteCases(root term.Term) (all []alternative) {
	st := l.store
	var leaves []alternative
	for pending := []alternative{{term.True, root}}; len(pending) > 0; {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch {
		case at.guard == term.False:
		case at.value == root || l.inner(at.value):
			pending = l.appendArms(pending, at)
		default:
			leaves = append(leaves, at)
		}
	}
	for _, leaf := range l.group(leaves) {
		for _, c := range l.cases(leaf.value) {
			all = append(all, alternative{st.And(leaf.guard, c.guard), c.value})
		}
	}
	return all
}

// appendArms splits an Ite. A chain that compares one term with different constants is a switch: its
// conditions exclude each other, so an arm's guard need not deny the earlier ones.
func (l *lifter) appendArms(arms []alternative, at alternative) []alternative {
	st := l.store
	subject, rest := l.subject(at.value), at.value
	denied := []term.Term{at.guard}
	for seen := map[term.Term]bool{}; ; {
		original := st.Arg(rest, 0)
		if condition := l.lifted(original); !seen[original] {
			arms = append(arms, alternative{st.And(at.guard, condition), st.Arg(rest, 1)})
			denied, seen[original] = append(denied, st.Not(condition)), true
		}
		if rest = st.Arg(rest, 2); subject == term.None || !l.inner(rest) || l.subject(rest) != subject {
			return append(arms, alternative{st.And(denied...), rest})
		}
	}
}

// subject returns the form that an Ite's condition equates with a constant, or None.
func (l *lifter) subject(ite term.Term) term.Term {
	if condition := l.store.Arg(ite, 0); l.store.Kind(condition) == term.Eq {
		return l.store.Arg(condition, 0)
	}
	return term.None
}

func (l *lifter) sumCases(sum term.Term) []alternative {
	st := l.store
	if !slices.ContainsFunc(st.Args(sum), func(a term.Term) bool { return l.tables.Get(a) != nil }) || len(st.Args(sum)) > maxOpenCases {
		return nil
	}
	coefs, constant := st.Coefs(sum)
	table := []alternative{{term.True, st.Const(st.Sort(sum), constant)}}
	for i, a := range st.Args(sum) {
		parts := l.cases(a)
		if min(len(table), len(parts)) > 1 && len(table)*len(parts) > maxCrossing {
			return nil
		}
		var crossed []alternative
		for _, c := range table {
			for _, p := range parts {
				crossed = append(crossed, alternative{st.And(c.guard, p.guard), st.Add(c.value, st.Scale(coefs[i], p.value))})
			}
		}
		if table = l.merge(crossed); table == nil {
			return nil
		}
	}
	return table
}

// group joins the alternatives that have the same value, and drops impossible ones.
func (l *lifter) group(all []alternative) []alternative {
	l.budget.Spend(int64(8 * len(all)))
	slices.SortFunc(all, func(a, b alternative) int { return cmp.Compare(a.value, b.value) })
	var grouped []alternative
	var guards []term.Term
	for i, c := range all {
		if guards = append(guards, c.guard); i+1 == len(all) || all[i+1].value != c.value {
			if guard := l.store.Or(guards...); guard != term.False {
				grouped = append(grouped, alternative{guard, c.value})
			}
			guards = guards[:0]
		}
	}
	return grouped
}

// merge groups alternatives into a table, or returns nil if that is not worth having.
func (l *lifter) merge(all []alternative) []alternative {
	table, open := l.group(all), 0
	for _, c := range table {
		if _, isConst := l.store.Value(c.value); !isConst {
			open++
		}
	}
	if len(table) > maxCases || open > maxOpenCases {
		return nil
	}
	return table
}

// atom lists the cases in which an atom holds, or those in which it fails, whichever are fewer.
func (l *lifter) atom(t term.Term) term.Term {
	st := l.store
	form, bound := st.Atom(t)
	var holds, fails []term.Term
	table := l.tables.Get(form)
	l.budget.Spend(int64(len(table)))
	for _, c := range table {
		outcome := l.compare(st.Kind(t), c.value, bound)
		if outcome != term.False {
			holds = append(holds, c.guard, outcome)
		}
		if outcome != term.True {
			fails = append(fails, c.guard, st.Not(outcome))
		}
	}
	if len(fails) < len(holds) {
		return st.Not(l.anyPair(fails))
	}
	return l.anyPair(holds)
}

func (l *lifter) compare(relation term.Kind, value term.Term, bound num.Rat) term.Term {
	if v, isConst := l.store.Value(value); isConst {
		return l.store.Bool(relation.Holds(v.Cmp(bound)))
	}
	return l.store.Compare(relation, value, bound)
}

func (l *lifter) anyPair(pairs []term.Term) term.Term {
	both := pairs[:0]
	for pair := range slices.Chunk(pairs, 2) {
		both = append(both, l.store.And(pair...))
	}
	return l.store.Or(both...)
}
