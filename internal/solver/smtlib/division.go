package smtlib

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// divisions gives division by zero its meaning in SMT-LIB: each of div, mod and / is there some
// function of the dividend. A variable stands for each application, and lemmas say that equal
// dividends have equal results.
type divisions struct {
	store    *term.Store
	byKey    map[zeroDivision]term.Term
	byResult map[term.Term]zeroDivision
}

type zeroDivision struct {
	kind     term.Kind
	dividend term.Term
}

// divide returns a div b, a mod b or a / b.
func (d *divisions) divide(kind term.Kind, a, b term.Term) term.Term {
	s := d.store
	var regular term.Term
	switch kind {
	case term.Div:
		regular = s.Div(a, b)
	case term.Mod:
		regular = s.Mod(a, b)
	default:
		a, regular = s.ToReal(a), s.Quo(a, b)
	}
	byZero := s.Compare(term.Eq, b, num.Rat{})
	if byZero == term.False {
		return regular
	}
	return s.Ite(byZero, d.atZero(kind, a), regular)
}

// atZero returns the variable for a division of the dividend by zero.
func (d *divisions) atZero(kind term.Kind, dividend term.Term) term.Term {
	key := zeroDivision{kind, dividend}
	result, ok := d.byKey[key]
	if !ok {
		if d.byKey == nil {
			d.byKey, d.byResult = map[zeroDivision]term.Term{}, map[term.Term]zeroDivision{}
		}
		result = d.store.Fresh("by0", d.store.Sort(dividend))
		d.byKey[key], d.byResult[result] = result, key
	}
	return result
}

// within returns the results that the terms depend on, each after those in its dividend.
func (d *divisions) within(terms []term.Term) (results []term.Term) {
	if len(d.byResult) == 0 {
		return nil
	}
	var seen term.Map[bool]
	for pending := slices.Clone(terms); len(pending) > 0; pending = pending[1:] {
		d.store.PostOrder(pending[0], seen.Get, func(t term.Term) {
			seen.Set(t, true)
			if division, ok := d.byResult[t]; ok {
				results, pending = append(results, t), append(pending, division.dividend)
			}
		})
	}
	slices.Sort(results)
	return results
}

func (d *divisions) lemma(r, other term.Term) term.Term {
	s := d.store
	return s.Implies(s.Eq(d.byResult[r].dividend, d.byResult[other].dividend), s.Eq(r, other))
}

// allLemmas returns a lemma for each pair of results of one operator.
func (d *divisions) allLemmas(results []term.Term) (lemmas []term.Term) {
	earlier := map[term.Kind][]term.Term{}
	for _, r := range results {
		kind := d.byResult[r].kind
		for _, other := range earlier[kind] {
			lemmas = append(lemmas, d.lemma(r, other))
		}
		earlier[kind] = append(earlier[kind], r)
	}
	return lemmas
}

// application returns the division of a result, with the dividend's value in its place.
func (d *divisions) application(model *term.Model, r term.Term) zeroDivision {
	division := d.byResult[r]
	return zeroDivision{division.kind, d.store.Real(model.Eval(division.dividend))}
}

// tabulate returns the first result for each value of a dividend, and a lemma for each later one
// that the model gives another value.
func (d *divisions) tabulate(model *term.Model, results []term.Term) (first map[zeroDivision]term.Term, broken []term.Term) {
	first = map[zeroDivision]term.Term{}
	for _, r := range results {
		key := d.application(model, r)
		if other, ok := first[key]; !ok {
			first[key] = r
		} else if !model.Eval(r).Eq(model.Eval(other)) {
			broken = append(broken, d.lemma(r, other))
		}
	}
	return first, broken
}

// A Solution is the outcome of a query in which division by zero is a function.
type Solution struct {
	driver.Outcome
	divisions *divisions
	results   []term.Term // those that the query had
}

// solve runs a query. Lemmas are added when a model breaks them, or at once if there are
// objectives, whose bounds do not all come with a model.
func (d *divisions) solve(b *budget.Budget, p *driver.Problem, priority driver.Priority, assumptions []term.Term) Solution {
	solution := Solution{divisions: d}
	if len(d.byResult) > 0 {
		solution.results = d.within(slices.Concat(p.Formulas(), p.ObjectiveTerms(), assumptions))
	}
	solution.Outcome = p.Metered(b, func() driver.Outcome {
		if len(p.Objectives()) > 0 {
			assumptions = slices.Concat(assumptions, d.allLemmas(solution.results))
		}
		for {
			outcome := p.Check(b, priority, assumptions...)
			if outcome.Model == nil {
				return outcome
			}
			_, broken := d.tabulate(outcome.Model, solution.results)
			if len(broken) == 0 {
				return outcome
			}
			assumptions = slices.Concat(assumptions, broken)
		}
	})
	return solution
}

// Complete returns one of the solution's models, ready to evaluate the terms: a division by zero
// that was no part of the query agrees with those that were, or else is 0.
func (s Solution) Complete(model *term.Model, terms ...term.Term) *term.Model {
	d := s.divisions
	missing := slices.DeleteFunc(d.within(terms), func(r term.Term) bool {
		_, solved := slices.BinarySearch(s.results, r)
		return solved
	})
	if len(missing) == 0 {
		return model
	}
	model = model.Clone()
	first, _ := d.tabulate(model, s.results)
	for _, r := range missing {
		var value num.Rat
		if other, ok := first[d.application(model, r)]; ok {
			value = model.Eval(other)
		}
		model.Extend(r, value)
	}
	return model
}
