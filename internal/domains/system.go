package domains

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// Forms returns the form of each constraint.
func Forms(cs []Constraint) []Form {
	forms := make([]Form, len(cs))
	for i, c := range cs {
		forms[i] = c.Form
	}
	return forms
}

// Support returns the dimensions that occur in forms, in increasing order.
func Support(forms ...Form) []int {
	var dims []int
	for _, f := range forms {
		for _, t := range f {
			dims = append(dims, t.Dim)
		}
	}
	slices.Sort(dims)
	return slices.Compact(dims)
}

// Components groups the indexes of forms that are linked through shared dimensions.
// Groups and their members are in order of first occurrence.
func Components(forms []Form) [][]int {
	parent := make([]int, len(forms))
	find := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	first := map[int]int{}
	for i, f := range forms {
		parent[i] = i
		for _, t := range f {
			j, seen := first[t.Dim]
			if !seen {
				first[t.Dim] = i
				continue
			}
			a, b := find(i), find(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	var groups [][]int
	position := make([]int, len(forms))
	for i := range forms {
		root := find(i)
		if root == i {
			position[i], groups = len(groups), append(groups, nil)
		}
		groups[position[root]] = append(groups[position[root]], i)
	}
	return groups
}

// Select returns the items at the given indexes.
func Select[T any](items []T, indexes []int) []T {
	chosen := make([]T, len(indexes))
	for i, index := range indexes {
		chosen[i] = items[index]
	}
	return chosen
}

// Range bounds a primitive form, whose first coefficient is positive, from both sides.
type Range struct {
	Form      Form
	Low, High num.Ext
}

// Ranges gathers the equalities and inequalities among cs by direction, in the order of forms,
// with bounds rounded for integers. It reports false if that shows a contradiction.
func (s Space) Ranges(cs []Constraint) ([]Range, bool) {
	s.Meter.Spend(int64(4 * len(cs)))
	ranges := make([]Range, 0, len(cs))
	for _, c := range cs {
		if c = s.Tighten(c); c.IsFalse() {
			return nil, false
		}
		if c.Op == Mod || len(c.Form) == 0 {
			continue
		}
		r := Range{Low: num.NegInf()}
		if r.Form, r.High = c.Bound(); c.Op == EQ {
			r.Low = r.High
		}
		if r.Form[0].Coef.Sign() < 0 {
			r = Range{r.Form.Neg(), r.High.Neg(), r.Low.Neg()}
		}
		ranges = append(ranges, r)
	}
	slices.SortFunc(ranges, func(a, b Range) int { return a.Form.Cmp(b.Form) })
	merged := ranges[:0]
	for _, r := range ranges {
		if last := len(merged) - 1; last >= 0 && merged[last].Form.Cmp(r.Form) == 0 {
			r.Low, r.High = MaxExt(r.Low, merged[last].Low), MinExt(r.High, merged[last].High)
			merged = merged[:last]
		}
		if r.High.Less(r.Low) {
			return nil, false
		}
		merged = append(merged, r)
	}
	return merged, true
}

// Constraints returns r as an equality, or as up to two inequalities.
func (r Range) Constraints() []Constraint { return r.appendTo(nil) }

func (r *Range) appendTo(cs []Constraint) []Constraint {
	if r.Low.Eq(r.High) {
		c := Bounded(r.Form, r.High)
		return append(cs, Equal(c.Form, c.Const))
	}
	if r.Low.IsFinite() {
		cs = append(cs, Bounded(r.Form.Neg(), r.Low.Neg()))
	}
	if r.High.IsFinite() {
		cs = append(cs, Bounded(r.Form, r.High))
	}
	return cs
}

// Simplify returns the constraints of the ranges of cs, and false if there is a contradiction.
func (s Space) Simplify(cs []Constraint) ([]Constraint, bool) {
	ranges, ok := s.Ranges(cs)
	simple := make([]Constraint, 0, len(cs))
	for i := range ranges {
		simple = ranges[i].appendTo(simple)
	}
	return simple, ok
}

// Align returns the tightest bound on the primitive form f that follows from f ≤ bound and the
// congruence c, if c speaks of f.
func Align(f Form, bound num.Ext, c Constraint) num.Ext {
	if !bound.IsFinite() || c.Op != Mod {
		return bound
	}
	for _, sign := range []num.Int{num.I(1), num.I(-1)} {
		if len(Combine(num.I(1), f, sign.Neg(), c.Form).residues(num.I(1), c.Modulus)) == 0 {
			top := bound.Floor()
			return top.Sub(top.Sub(sign.Mul(c.Const)).Mod(c.Modulus)).Ext()
		}
	}
	return bound
}

// MinExt returns the lesser of two bounds.
func MinExt(a, b num.Ext) num.Ext {
	if b.Less(a) {
		return b
	}
	return a
}

// MaxExt returns the greater of two bounds.
func MaxExt(a, b num.Ext) num.Ext {
	if a.Less(b) {
		return b
	}
	return a
}

// Satisfies reports whether c holds throughout a non-empty set, given upper bounds of forms on it.
func Satisfies(maxOf func(Form) num.Ext, c Constraint) bool {
	if len(c.Form) == 0 {
		return c.IsTrue()
	}
	high, k := maxOf(c.Form), c.Const.Ext()
	switch c.Op {
	case LE:
		return !k.Less(high)
	case LT:
		return high.Less(k)
	}
	fixed := high.IsFinite() && high.Val.IsInt() && high.Eq(maxOf(c.Form.Neg()).Neg())
	c.Form, c.Const = nil, c.Const.Sub(high.Val.Num())
	return fixed && c.IsTrue()
}

// Violates reports whether c fails throughout a non-empty set, given upper bounds of forms on it.
func Violates(maxOf func(Form) num.Ext, c Constraint) bool {
	if len(c.Form) == 0 {
		return c.IsFalse()
	}
	low, k := maxOf(c.Form.Neg()).Neg(), c.Const.Ext()
	switch c.Op {
	case LE:
		return k.Less(low)
	case LT:
		return !low.Less(k)
	case EQ:
		return k.Less(low) || maxOf(c.Form).Less(k)
	}
	return low.IsFinite() && Align(c.Form, maxOf(c.Form), c).Less(low)
}
