package functions

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// An extension turns the classes of a trial into values.
type extension struct {
	*trial
	numbers map[value]num.Rat // by class
	used    map[value]bool    // the constants that a class must not take
	next    map[term.Sort]int64
}

// extend returns the model of a trial that has found nothing wrong. It still fails the trial if two
// classes of arrays that must be told apart come out equal.
func (t *trial) extend() *term.Model {
	x := extension{t, map[value]num.Rat{}, map[value]bool{}, map[term.Sort]int64{}}
	for _, u := range t.relevant {
		if t.isNumber(u) && !t.isAbstract(u) && t.entries.At(u).shared {
			x.used[t.value(u)] = true
		}
	}
	slices.SortStableFunc(t.arrays.components, func(a, b *component) int { return cmp.Compare(a.sort, b.sort) })
	for _, c := range t.arrays.components {
		x.buildArrays(c)
	}
	x.separateKeys()
	m := t.candidate.Clone()
	for _, u := range t.relevant {
		switch {
		case t.Kind(u) == term.Var && t.isAbstract(u):
			m.Extend(u, x.number(u))
		case t.Kind(u) == term.Apply:
			entry := term.Entry{Value: x.number(u)}
			for _, arg := range t.Args(u) {
				entry.Args = append(entry.Args, x.number(arg))
			}
			m.Define(t.Function(u), entry)
		}
	}
	return m
}

// number returns the value of a term in the model, and 0 for None. A class gets the least one that is free.
func (x *extension) number(u term.Term) (n num.Rat) {
	if u == term.None {
		return n
	}
	v := x.value(u)
	if v > 0 {
		n, _ = x.Value(term.Term(v))
		return n
	}
	n, known := x.numbers[v]
	for sort := x.Sort(u); !known; x.next[sort]++ {
		n = num.R(x.next[sort])
		x.numbers[v], known = n, !x.used[value(x.Const(sort, n))]
	}
	return n
}

func (x *extension) buildArrays(c *component) {
	for _, at := range c.vertices {
		var array num.Rat
		v := &x.arrays.vertices[at]
		if v.write != term.None {
			parent := x.number(x.arrays.vertices[v.parent].arrays[0])
			array = x.WriteValue(c.sort, parent, x.number(x.Arg(v.write, 1)), x.number(cmp.Or(v.element, c.fill)))
		} else {
			array = x.FillValue(c.sort, x.number(c.fill))
			for _, g := range c.groups {
				array = x.WriteValue(c.sort, array, x.number(g.index), x.number(cmp.Or(g.atRoot, c.fill)))
			}
		}
		x.numbers[x.value(v.arrays[0])] = array
	}
}

// separateKeys watches the equation of two arrays that are indices or arguments, and are equal in
// value but not in class. In later models they are in one class, or differ at a witness.
func (x *extension) separateKeys() {
	var keys []term.Term
	for _, c := range x.arrays.components {
		for _, g := range c.groups {
			keys = append(keys, g.index)
		}
	}
	for _, u := range x.relevant {
		if x.Kind(u) == term.Apply {
			keys = append(keys, x.Args(u)...)
		}
	}
	var last term.Map[term.Term] // by constant
	for _, key := range keys {
		if !x.Sort(key).IsArray() {
			continue
		}
		other := last.At(x.Const(x.Sort(key), x.number(key)))
		if *other != term.None && x.value(*other) != x.value(key) {
			x.failed = true
			x.watch(x.Same(*other, key))
		}
		*other = key
	}
}

// Arrangement returns formulas of the inner solver that hold in the model that was judged. They fix
// all that the verdict rests on, so each of their solutions has the numbers of a true model.
func (v Verdict) Arrangement() (formulas []term.Term) {
	t := v.trial
	var numbers []term.Term
	for _, u := range t.relevant {
		if t.Sort(u) == term.Bool {
			formulas = append(formulas, t.Iff(t.image(u), t.Bool(t.holds(u))))
		}
		if left, right := t.sides(u); t.Kind(t.image(u)) == term.Same && left != term.None {
			numbers = append(numbers, left, right)
		}
		if t.isApplication(u) {
			numbers = append(append(numbers, u), t.Args(u)...)
		}
	}
	slices.Sort(numbers)
	numbers = slices.DeleteFunc(slices.Compact(numbers), t.isAbstract)
	number := func(u term.Term) num.Rat { return t.candidate.Eval(t.image(u)) }
	slices.SortStableFunc(numbers, func(a, b term.Term) int {
		return cmp.Or(cmp.Compare(t.Sort(a), t.Sort(b)), number(a).Cmp(number(b)))
	})
	for i, u := range numbers {
		switch sort := t.Sort(u); {
		case !sort.IsArith():
			formulas = append(formulas, t.Eq(t.image(u), t.Const(sort, number(u))))
		case i == 0 || t.Sort(numbers[i-1]) != sort:
		case number(numbers[i-1]).Eq(number(u)):
			formulas = append(formulas, t.Eq(t.image(numbers[i-1]), t.image(u)))
		default:
			formulas = append(formulas, t.Lt(t.image(numbers[i-1]), t.image(u)))
		}
	}
	return formulas
}
