package facts

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// Text returns a fact as a person would write it, such as "bytes == 3*i + 4".
func (d Description) Text(c domains.Constraint) string {
	if c.Op == domains.Mod {
		return d.congruence(c)
	}
	left, right := sides(c.Form)
	k := c.Const
	switch {
	case c.Op == domains.EQ && (len(left) == 0 || len(right) > 0 && isUnit(right) && !isUnit(left)):
		return d.Sum(right, num.Int{}) + " == " + d.Sum(left, k.Neg())
	case c.Op == domains.EQ:
		return d.Sum(left, num.Int{}) + " == " + d.Sum(right, k)
	case len(left) == 0:
		return k.Neg().String() + " <= " + d.Sum(right, num.Int{})
	case len(right) > 0 && k.Is(-1):
		return d.Sum(left, num.Int{}) + " < " + d.Sum(right, num.Int{})
	}
	return d.Sum(left, num.Int{}) + " <= " + d.Sum(right, k)
}

// sides returns the terms with positive coefficients, and the others negated.
func sides(form domains.Form) (left, right domains.Form) {
	for _, t := range form {
		if t.Coef.Sign() > 0 {
			left = append(left, t)
		} else {
			right = append(right, domains.Term{Dim: t.Dim, Coef: t.Coef.Neg()})
		}
	}
	return left, right
}

func isUnit(form domains.Form) bool {
	return !slices.ContainsFunc(form, func(t domains.Term) bool { return !t.Coef.Abs().Is(1) })
}

func (d Description) congruence(c domains.Constraint) string {
	modulus := c.Modulus.String()
	if c.Modulus.OnesCount() == 1 && c.Modulus.BitLen() > 16 {
		modulus = "2^" + strconv.Itoa(c.Modulus.TrailingZeros())
	} else if len(c.Form) == 1 && c.Form[0].Coef.Is(1) {
		return d.Sum(c.Form, num.Int{}) + " % " + modulus + " == " + c.Const.String()
	}
	pivot := max(0, slices.IndexFunc(c.Form, func(t domains.Term) bool { return t.Coef.Abs().Is(1) }))
	if c.Form[pivot].Coef.Sign() < 0 {
		c.Form, c.Const = c.Form.Neg(), c.Const.Neg()
	}
	k := c.Const.Mod(c.Modulus)
	if c.Modulus.Less(k.Lsh(1)) {
		k = k.Sub(c.Modulus)
	}
	left, right := sides(c.Form)
	return d.Sum(left, num.Int{}) + " == " + d.Sum(right, k) + " (mod " + modulus + ")"
}

// Sum returns a form plus a constant, with the positive terms first.
func (d Description) Sum(form domains.Form, k num.Int) string {
	var out strings.Builder
	write := func(coef num.Int, name string) {
		switch {
		case out.Len() == 0 && coef.Sign() < 0:
			out.WriteString("-")
		case coef.Sign() < 0:
			out.WriteString(" - ")
		case out.Len() > 0:
			out.WriteString(" + ")
		}
		switch magnitude := coef.Abs(); {
		case name == "":
			out.WriteString(magnitude.String())
		case magnitude.Is(1):
			out.WriteString(name)
		case name[0] == '*':
			out.WriteString(magnitude.String() + "*(" + name + ")")
		default:
			out.WriteString(magnitude.String() + "*" + name)
		}
	}
	plus, minus := sides(form)
	for _, t := range plus {
		write(t.Coef, d.Names[t.Dim].Text)
	}
	if len(plus) == 0 && k.Sign() > 0 {
		write(k, "")
		k = num.Int{}
	}
	for _, t := range minus {
		write(t.Coef.Neg(), d.Names[t.Dim].Text)
	}
	if !k.IsZero() || out.Len() == 0 {
		write(k, "")
	}
	return out.String()
}

// CasesText returns the disjunction of the cases.
func (d Description) CasesText() string {
	cases := make([]string, len(d.Cases))
	for i, constraints := range d.Cases {
		texts := make([]string, len(constraints))
		for j, c := range constraints {
			texts[j] = d.Text(c)
		}
		if cases[i] = strings.Join(texts, " && "); len(texts) > 1 {
			cases[i] = "(" + cases[i] + ")"
		}
	}
	return strings.Join(cases, " || ")
}

// String returns the whole predicate in the syntax of C.
func (d Description) String() string {
	var parts []string
	for _, c := range d.Facts {
		if c.IsFalse() {
			return "false"
		}
		parts = append(parts, d.Text(c))
	}
	if len(d.Cases) > 0 {
		parts = append(parts, "("+d.CasesText()+")")
	}
	return cmp.Or(strings.Join(parts, " && "), "true")
}
