// Package linear keeps byte offsets as sums of multiples of values, and writes the simplest
// instructions that compute or compare them. So a[i] is checked as i < 10, and not as 4*i + 4 <= 40.
package linear

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
)

// A Term is Index times Scale. It lies in Span whenever it matters.
type Term struct {
	Index cfg.Value
	Scale int64
	Span  span.Span
}

// A Sum is some terms and a constant. Its terms are never changed, so sums may share them.
type Sum struct {
	Terms []Term
	Const int64
}

// Const returns the sum without terms.
func Const(n int64) Sum { return Sum{Const: n} }

// Of returns the integer v as a sum.
func Of(f *cfg.Function, v cfg.Value) Sum {
	values := span.Scaled(span.RangeOf(f, v), 1)
	if values.IsPoint() {
		return Const(values.Lo)
	}
	return Sum{Terms: []Term{{v, 1, values}}}
}

// Step returns the bytes that an OpOffset moves its pointer by.
func Step(f *cfg.Function, in *cfg.Instr) Sum {
	step := span.Step(f, in)
	if step.IsPoint() {
		return Const(step.Lo)
	}
	return Sum{Terms: []Term{{in.Args[1], span.ScaleOf(f, in), step}}}
}

// IsConst reports whether s has no terms.
func (s Sum) IsConst() bool { return len(s.Terms) == 0 }

// Shift returns s + n.
func (s Sum) Shift(n int64) Sum { return Sum{s.Terms, s.Const + n} }

// Neg returns -s.
func (s Sum) Neg() Sum {
	neg := Sum{make([]Term, len(s.Terms)), -s.Const}
	for i, t := range s.Terms {
		neg.Terms[i] = Term{t.Index, -t.Scale, t.Span.Neg()}
	}
	return neg
}

// Plus returns s + t.
func (s Sum) Plus(t Sum) Sum {
	if t.IsConst() {
		return s.Shift(t.Const)
	}
	sum := Sum{slices.Clone(s.Terms), s.Const + t.Const}
	for _, x := range t.Terms {
		if i := slices.IndexFunc(sum.Terms, func(y Term) bool { return y.Index == x.Index && y.Scale == -x.Scale }); i >= 0 {
			sum.Terms = slices.Delete(sum.Terms, i, i+1)
		} else {
			sum.Terms = append(sum.Terms, x)
		}
	}
	return sum
}

// Minus returns s - t.
func (s Sum) Minus(t Sum) Sum { return s.Plus(t.Neg()) }

// Span returns the values that s may have.
func (s Sum) Span() span.Span {
	sum := span.At(s.Const)
	for _, t := range s.Terms {
		sum = sum.Add(t.Span)
	}
	return sum
}

// unit returns the greatest number that divides all scales.
func (s Sum) unit() (g int64) {
	for _, t := range s.Terms {
		g = span.GCD(g, t.Scale)
	}
	return g
}

// A Writer adds instructions for sums.
type Writer struct{ B *cfg.Builder }

// Number returns a constant in a type that is no wider than needed, so that exact results stay narrow.
func (w Writer) Number(n int64) cfg.Value {
	width := 8
	for width < 64 && (n < -1<<(width-1) || n >= 1<<(width-1)) {
		width *= 2
	}
	return w.B.Int(cfg.Signed(width), n)
}

// side returns the sum of a constant and the terms that have the sign of unit, divided by it.
func (w Writer) side(terms []Term, unit, constant int64) cfg.Value {
	total := cfg.None
	for _, t := range terms {
		x, k := t.Index, t.Scale/unit
		if k < 0 {
			continue
		} else if k > 1 {
			x = w.B.Exact(cfg.OpMul, x, w.Number(k))
		}
		if total != cfg.None {
			x = w.B.Exact(cfg.OpAdd, total, x)
		}
		total = x
	}
	switch {
	case total == cfg.None:
		return w.Number(constant)
	case constant != 0:
		return w.B.Exact(cfg.OpAdd, total, w.Number(constant))
	}
	return total
}

// Value returns s.
func (w Writer) Value(s Sum) cfg.Value { return w.Quotient(s, 1) }

// Quotient returns s divided by a positive number, of which it is a multiple.
func (w Writer) Quotient(s Sum, divisor int64) cfg.Value {
	unit := span.GCD(span.GCD(s.unit(), s.Const), divisor)
	x := w.side(s.Terms, unit, s.Const/unit)
	if slices.ContainsFunc(s.Terms, func(t Term) bool { return t.Scale < 0 }) {
		x = w.B.Exact(cfg.OpSub, x, w.side(s.Terms, -unit, 0))
	}
	if unit == divisor {
		return x
	}
	return w.B.Binary(cfg.OpDiv, w.B.Type(x), x, w.Number(divisor/unit))
}

// IsZero returns the condition s == 0.
func (w Writer) IsZero(s Sum) cfg.Value {
	unit := s.unit()
	switch values := s.Span(); {
	case s.IsConst():
		return w.B.Bool(s.Const == 0)
	case !values.Contains(0) || s.Const%unit != 0:
		return w.B.Bool(false)
	case s.Terms[0].Scale < 0:
		unit = -unit
	}
	return w.B.Eq(w.side(s.Terms, unit, 0), w.side(s.Terms, -unit, -s.Const/unit))
}

// IsNatural returns the condition s >= 0.
func (w Writer) IsNatural(s Sum) cfg.Value {
	if values := s.Span(); values.Lo >= 0 || values.Hi < 0 {
		return w.B.Bool(values.Lo >= 0)
	}
	unit := s.unit()
	floor := (s.Const - span.Mod(s.Const, unit)) / unit
	switch {
	case !slices.ContainsFunc(s.Terms, func(t Term) bool { return t.Scale > 0 }):
		return w.B.Le(w.side(s.Terms, -unit, 0), w.Number(floor))
	case floor == -1:
		return w.B.Lt(w.side(s.Terms, -unit, 0), w.side(s.Terms, unit, 0))
	}
	return w.B.Le(w.side(s.Terms, -unit, -floor), w.side(s.Terms, unit, 0))
}
