package smtlib

import (
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// divisions gives division by zero its meaning in SMT-LIB: each of div, mod and / is there some
// function of the dividend. A variable stands for each application, and lemmas say that equal
// dividends have equal results.
type divisions struct {
	store    *term.Store
	results  []term.Term // in order of creation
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
		d.results = append(d.results, result)
	}
	return result
}

// within returns the results that the formulas depend on, in order of creation.
func (d *divisions) within(formulas []term.Term) []term.Term {
	if len(d.results) == 0 {
		return nil
	}
	var seen term.Map[bool]
	mark := func(root term.Term) { d.store.PostOrder(root, seen.Get, func(t term.Term) { seen.Set(t, true) }) }
	for _, f := range formulas {
		mark(f)
	}
	for i := len(d.results) - 1; i >= 0; i-- {
		if seen.Get(d.results[i]) {
			mark(d.byResult[d.results[i]].dividend)
		}
	}
	var results []term.Term
	for _, r := range d.results {
		if seen.Get(r) {
			results = append(results, r)
		}
	}
	return results
}

// lemmas returns the lemmas about the results that the model breaks; without a model, all of them.
func (d *divisions) lemmas(results []term.Term, model *term.Model) []term.Term {
	s := d.store
	var lemmas []term.Term
	for i, r := range results {
		for _, other := range results[:i] {
			a, b := d.byResult[r], d.byResult[other]
			if a.kind != b.kind || model != nil && (!d.sameDividend(model, r, other) || model.Eval(r).Eq(model.Eval(other))) {
				continue
			}
			lemmas = append(lemmas, s.Implies(s.Eq(a.dividend, b.dividend), s.Eq(r, other)))
		}
	}
	return lemmas
}

func (d *divisions) sameDividend(model *term.Model, r, other term.Term) bool {
	a, b := d.byResult[r], d.byResult[other]
	return a.kind == b.kind && model.Eval(a.dividend).Eq(model.Eval(b.dividend))
}

// complete gives the results that were no part of a query values that agree with those that were.
func (d *divisions) complete(model *term.Model, solved []term.Term) {
	next := 0
	for _, r := range d.results {
		if next < len(solved) && solved[next] == r {
			next++
			continue
		}
		for _, other := range solved {
			if d.sameDividend(model, r, other) {
				model.Set(r, model.Eval(other))
				break
			}
		}
	}
}
