package domains

import (
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// A Predicate holds where all of Facts do and, unless Cases is empty, all of one of the cases.
type Predicate struct {
	Facts []Constraint
	Cases [][]Constraint
}

// Never returns the predicate that no point satisfies.
func Never() Predicate { return Predicate{Facts: []Constraint{False()}} }

// AnyOf returns the disjunction of some conjunctions.
func AnyOf(cases ...[]Constraint) Predicate {
	switch len(cases) {
	case 0:
		return Never()
	case 1:
		return Predicate{Facts: cases[0]}
	}
	return Predicate{Cases: cases}
}

// IsTrue reports whether p says nothing.
func (p Predicate) IsTrue() bool { return len(p.Facts) == 0 && len(p.Cases) == 0 }

// Map returns p with f applied to each of its conjunctions.
func (p Predicate) Map(f func([]Constraint) []Constraint) Predicate {
	mapped := Predicate{Facts: f(p.Facts)}
	for _, c := range p.Cases {
		mapped.Cases = append(mapped.Cases, f(c))
	}
	return mapped
}

// Rename returns p with each dimension d replaced by to(d).
func (p Predicate) Rename(to func(int) int) Predicate {
	return p.Map(func(cs []Constraint) []Constraint {
		renamed := make([]Constraint, len(cs))
		for i, c := range cs {
			renamed[i] = c.Rename(to)
		}
		return renamed
	})
}

// Range returns the part of r that the bounds in p allow a dimension, or a little more.
func (p Predicate) Range(dim int, r interval.Interval) interval.Interval {
	for _, c := range p.Facts {
		if c.IsFalse() {
			return interval.Empty()
		} else if len(c.Form) == 1 && c.Form[0].Dim == dim {
			r = r.Meet(c.bounds(r))
		}
	}
	if len(p.Cases) == 0 {
		return r
	}
	all := interval.Empty()
	for _, c := range p.Cases {
		all = all.Join(Predicate{Facts: c}.Range(dim, r))
	}
	return all
}

func (c Constraint) bounds(r interval.Interval) interval.Interval {
	k := c.Form[0].Coef
	switch {
	case c.Op == EQ:
		return interval.Point(c.Const.FloorDiv(k))
	case c.Op == Mod && k.Is(1):
		return interval.Interval{Lo: r.Lo.Add(c.Const.Sub(r.Lo).Mod(c.Modulus)), Hi: r.Hi.Sub(r.Hi.Sub(c.Const).Mod(c.Modulus))}
	case c.Op == Mod:
		return r
	case k.Sign() > 0:
		return r.AtMost(c.Const.FloorDiv(k))
	}
	return r.AtLeast(c.Const.CeilDiv(k))
}

// Within returns that dimension d lies in r.
func Within(d int, r interval.Interval) []Constraint {
	return []Constraint{AtLeast(Var(d), r.Lo), AtMost(Var(d), r.Hi)}
}

// Range returns the range of f, given that of each dimension.
func (f Form) Range(of func(dim int) interval.Interval) (sum interval.Interval) {
	for _, t := range f {
		sum = sum.Add(of(t.Dim).Mul(interval.Point(t.Coef)))
	}
	return sum
}
