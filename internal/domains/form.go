package domains

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/num"
)

// Term is a dimension with a coefficient.
type Term struct {
	Dim  int
	Coef num.Int
}

// Form is a linear form: terms in increasing order of dimension, none with coefficient 0.
type Form []Term

// NewForm returns the sum of terms, which may come in any order and repeat dimensions.
func NewForm(terms ...Term) Form {
	sorted := slices.Clone(terms)
	slices.SortFunc(sorted, func(a, b Term) int { return cmp.Compare(a.Dim, b.Dim) })
	f := Form(sorted[:0])
	for _, t := range sorted {
		if last := len(f) - 1; last >= 0 && f[last].Dim == t.Dim {
			t.Coef, f = t.Coef.Add(f[last].Coef), f[:last]
		}
		if !t.Coef.IsZero() {
			f = append(f, t)
		}
	}
	return f
}

// Var returns the form that is dimension d itself.
func Var(d int) Form { return Form{{d, num.I(1)}} }

// Coef returns the coefficient of dimension d.
func (f Form) Coef(d int) num.Int {
	if i, ok := slices.BinarySearchFunc(f, d, func(t Term, d int) int { return t.Dim - d }); ok {
		return f[i].Coef
	}
	return num.Int{}
}

// Combine returns a·f + b·g.
func Combine(a num.Int, f Form, b num.Int, g Form) Form {
	sum := make(Form, 0, len(f)+len(g))
	for len(f) > 0 || len(g) > 0 {
		var t Term
		switch {
		case len(g) == 0 || len(f) > 0 && f[0].Dim < g[0].Dim:
			t, f = Term{f[0].Dim, a.Mul(f[0].Coef)}, f[1:]
		case len(f) == 0 || g[0].Dim < f[0].Dim:
			t, g = Term{g[0].Dim, b.Mul(g[0].Coef)}, g[1:]
		default:
			t, f, g = Term{f[0].Dim, a.Mul(f[0].Coef).Add(b.Mul(g[0].Coef))}, f[1:], g[1:]
		}
		if !t.Coef.IsZero() {
			sum = append(sum, t)
		}
	}
	return sum
}

// Add returns f + g.
func (f Form) Add(g Form) Form { return Combine(num.I(1), f, num.I(1), g) }

// Sub returns f − g.
func (f Form) Sub(g Form) Form { return Combine(num.I(1), f, num.I(-1), g) }

// Scale returns k·f.
func (f Form) Scale(k num.Int) Form { return Combine(k, f, num.Int{}, nil) }

// Neg returns −f.
func (f Form) Neg() Form { return f.Scale(num.I(-1)) }

// Primitive returns p with coprime coefficients and g ≥ 0 such that f == g·p.
func (f Form) Primitive() (p Form, g num.Int) {
	g = f.content(num.Int{})
	return f.divide(g), g
}

// content returns the greatest common divisor of g and the coefficients.
func (f Form) content(g num.Int) num.Int {
	for _, t := range f {
		if g = num.GCD(g, t.Coef); g.Is(1) {
			break
		}
	}
	return g
}

func (f Form) divide(g num.Int) Form {
	if g.Is(1) {
		return f
	}
	q := make(Form, len(f))
	for i, t := range f {
		q[i] = Term{t.Dim, t.Coef.Quo(g)}
	}
	return q
}

// Rename returns f with each dimension d replaced by to(d).
func (f Form) Rename(to func(int) int) Form {
	terms := make([]Term, len(f))
	for i, t := range f {
		terms[i] = Term{to(t.Dim), t.Coef}
	}
	return NewForm(terms...)
}

// Eval returns the value of f at p.
func (f Form) Eval(p Point) num.Rat {
	var sum num.Rat
	for _, t := range f {
		sum = sum.Add(t.Coef.Rat().Mul(p[t.Dim]))
	}
	return sum
}

// Cmp orders forms: shorter ones first, then by dimensions and coefficients.
func (f Form) Cmp(g Form) int {
	if len(f) != len(g) {
		return cmp.Compare(len(f), len(g))
	}
	return slices.CompareFunc(f, g, func(a, b Term) int {
		if a.Dim != b.Dim {
			return cmp.Compare(a.Dim, b.Dim)
		}
		return a.Coef.Cmp(b.Coef)
	})
}

// Key returns a string that only equal forms share, for use in maps.
func (f Form) Key() string {
	key := make([]byte, 0, 8*len(f))
	for _, t := range f {
		key = append(strconv.AppendInt(key, int64(t.Dim), 36), ':')
		if v, ok := t.Coef.Int64(); ok {
			key = strconv.AppendInt(key, v, 10)
		} else {
			key = append(key, t.Coef.String()...)
		}
		key = append(key, ' ')
	}
	return string(key)
}

// Format returns f as in "x - 3*y".
func (f Form) Format(name func(int) string) string {
	if len(f) == 0 {
		return "0"
	}
	var b strings.Builder
	for i, t := range f {
		switch negative := t.Coef.Sign() < 0; {
		case negative && i == 0:
			b.WriteString("-")
		case negative:
			b.WriteString(" - ")
		case i > 0:
			b.WriteString(" + ")
		}
		if size := t.Coef.Abs(); !size.Is(1) {
			b.WriteString(size.String() + "*")
		}
		b.WriteString(name(t.Dim))
	}
	return b.String()
}

// String returns f with the dimensions named x0, x1 and so on.
func (f Form) String() string { return f.Format(numbered) }

func numbered(d int) string { return "x" + strconv.Itoa(d) }
