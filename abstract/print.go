package abstract

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// String returns v with one fact on each line, such as "0 <= x < 10", "y == 2*x + 1" or
// "y == 3*x + 1 (mod 2^32)". The value without constraints is "true", and the empty one "false".
func (v *Value) String() string {
	if slices.ContainsFunc(v.constraints, domains.Constraint.IsFalse) {
		return "false"
	}
	var lines []string
	ranges, _ := domains.Reals(len(v.vars)).Ranges(v.constraints)
	for _, r := range ranges {
		lines = append(lines, v.formatRange(r))
	}
	for _, c := range v.constraints {
		if c.Op == domains.Mod {
			lines = append(lines, v.formatCongruence(c))
		}
	}
	if len(lines) == 0 {
		return "true"
	}
	return strings.Join(lines, "\n")
}

func (v *Value) name(d int) string { return term.Symbol(v.vars[d].name) }

func (v *Value) formatRange(r domains.Range) string {
	relation := func(bound num.Ext) string {
		if bound.Eps.IsZero() {
			return "<="
		}
		return "<"
	}
	sum := r.Form.Format(v.name)
	switch {
	case r.Low.Eq(r.High) && len(r.Form) == 1:
		return fmt.Sprintf("%s == %v", sum, r.Low.Val)
	case r.Low.Eq(r.High):
		return v.formatEquation(r.Constraints()[0])
	case !r.Low.IsFinite():
		return fmt.Sprintf("%s %s %v", sum, relation(r.High), r.High.Val)
	case !r.High.IsFinite():
		return fmt.Sprintf("%s %s %v", sum, strings.Replace(relation(r.Low), "<", ">", 1), r.Low.Val)
	}
	return fmt.Sprintf("%v %s %s %s %v", r.Low.Val, relation(r.Low), sum, relation(r.High), r.High.Val)
}

// formatEquation solves c for its last variable with the least coefficient.
func (v *Value) formatEquation(c domains.Constraint) string {
	subject := c.Form[0]
	for _, t := range c.Form {
		if !subject.Coef.Abs().Less(t.Coef.Abs()) {
			subject = t
		}
	}
	sign := num.I(int64(subject.Coef.Sign()))
	left, k := domains.Form{subject}.Scale(sign), c.Const.Mul(sign)
	right := left.Sub(c.Form.Scale(sign))
	if c.Op == domains.Mod {
		k = k.Wrap(c.Modulus.TrailingZeros(), len(right) > 0)
	}
	text := left.Format(v.name) + " == "
	switch {
	case len(right) == 0:
		return text + k.String()
	case k.Sign() < 0:
		return text + right.Format(v.name) + " - " + k.Neg().String()
	case k.Sign() > 0:
		return text + right.Format(v.name) + " + " + k.String()
	}
	return text + right.Format(v.name)
}

func (v *Value) formatCongruence(c domains.Constraint) string {
	bits, sort := c.Modulus.TrailingZeros(), v.vars[c.Form[0].Dim].sort
	modulus := c.Modulus.String()
	if bits >= 8 {
		modulus = fmt.Sprintf("2^%d", bits)
	}
	switch {
	case len(c.Form) == 1 && sort == term.BitVec(bits):
		return v.formatEquation(c)
	case len(c.Form) == 1:
		return fmt.Sprintf("%s %% %s == %v", c.Form.Format(v.name), modulus, c.Const)
	}
	return fmt.Sprintf("%s (mod %s)", v.formatEquation(c), modulus)
}

// SMTLIB returns v as a script that declares its variables and asserts its constraints.
func (v *Value) SMTLIB() string {
	var b strings.Builder
	for d, x := range v.vars {
		fmt.Fprintf(&b, "(declare-const %s %v)\n", v.name(d), x.sort)
	}
	for _, c := range v.constraints {
		f := conjoin(v.withConstraints(c))
		fmt.Fprintf(&b, "(assert %s)\n", f.store.String(f.conjuncts[0]))
	}
	return b.String()
}
