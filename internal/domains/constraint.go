package domains

import (
	"cmp"
	"fmt"

	"github.com/pincer/pincer/internal/solver/num"
)

// Op is the relation of a constraint.
type Op uint8

// The relations between a form and a constant.
const (
	LE  Op = iota // Form ≤ Const
	LT            // Form < Const
	EQ            // Form = Const
	Mod           // Form ≡ Const (mod Modulus), over integer dimensions
)

// Constraint relates a linear form to a constant. The zero Constraint is true.
type Constraint struct {
	Form    Form
	Op      Op
	Const   num.Int
	Modulus num.Int // positive if Op is Mod, else 0
}

// AtMost returns f ≤ k.
func AtMost(f Form, k num.Int) Constraint { return Constraint{Form: f, Op: LE, Const: k} }

// AtLeast returns f ≥ k.
func AtLeast(f Form, k num.Int) Constraint { return AtMost(f.Neg(), k.Neg()) }

// Below returns f < k.
func Below(f Form, k num.Int) Constraint { return Constraint{Form: f, Op: LT, Const: k} }

// Equal returns f = k.
func Equal(f Form, k num.Int) Constraint { return Constraint{Form: f, Op: EQ, Const: k} }

// Congruent returns f ≡ k (mod m).
func Congruent(f Form, k, m num.Int) Constraint { return Constraint{f, Mod, k, m} }

// False returns the constraint that no point satisfies.
func False() Constraint { return AtMost(nil, num.I(-1)) }

// Bounded returns f ≤ bound, which is strict if the infinitesimal part of bound is negative.
func Bounded(f Form, bound num.Ext) Constraint {
	switch {
	case bound.Inf > 0:
		return Constraint{}
	case bound.Inf < 0:
		return False()
	case !bound.Val.IsInt():
		f = f.Scale(bound.Val.Den())
	}
	if bound.Eps.Sign() < 0 {
		return Below(f, bound.Val.Num())
	}
	return AtMost(f, bound.Val.Num())
}

// Bound is the inverse of Bounded: it returns the primitive form of c, and the upper bound that
// c sets on it. The form must not be empty, nor c a congruence.
func (c Constraint) Bound() (Form, num.Ext) {
	form, g := c.Form.Primitive()
	bound := num.Frac(c.Const, g).Ext()
	if c.Op == LT {
		bound.Eps = num.R(-1)
	}
	return form, bound
}

// Holds reports whether p satisfies c.
func (c Constraint) Holds(p Point) bool {
	excess := c.Form.Eval(p).Sub(c.Const.Rat())
	switch c.Op {
	case LE:
		return excess.Sign() <= 0
	case LT:
		return excess.Sign() < 0
	case EQ:
		return excess.IsZero()
	}
	return excess.IsInt() && excess.Num().Mod(c.Modulus).IsZero()
}

// IsTrue reports whether c has no dimension and holds.
func (c Constraint) IsTrue() bool { return len(c.Form) == 0 && c.Holds(nil) }

// IsFalse reports whether c has no dimension and fails.
func (c Constraint) IsFalse() bool { return len(c.Form) == 0 && !c.Holds(nil) }

// Negate returns the complement of an inequality.
func (c Constraint) Negate() Constraint {
	if c.Op == LT {
		return AtLeast(c.Form, c.Const)
	}
	return Below(c.Form.Neg(), c.Const.Neg())
}

// Inequalities returns the inequalities that c amounts to: two for an equality, and none for a
// congruence, which they cannot express.
func (c Constraint) Inequalities() []Constraint {
	switch c.Op {
	case EQ:
		return []Constraint{AtMost(c.Form, c.Const), AtLeast(c.Form, c.Const)}
	case Mod:
		return nil
	}
	return []Constraint{c}
}

// Cancel returns a positive multiple of c, plus the multiple of by that rids it of dimension d.
// That follows from the two if by is an equation, or if they bound d from opposite sides.
func (c Constraint) Cancel(by Constraint, d int) Constraint {
	p, q := by.Form.Coef(d), c.Form.Coef(d).Neg()
	if q.IsZero() {
		return c
	} else if p.Sign() < 0 {
		p, q = p.Neg(), q.Neg()
	}
	c.Form, c.Const, c.Modulus = Combine(p, c.Form, q, by.Form), c.Const.Mul(p).Add(by.Const.Mul(q)), c.Modulus.Mul(p)
	return c
}

// Normalize returns an equivalent constraint without a common factor. An equality starts with a
// positive coefficient. A congruence has coefficients of least magnitude, and a constant that
// is a remainder. A constraint without dimensions becomes False or the zero Constraint.
func (c Constraint) Normalize() Constraint {
	if c.Op == Mod {
		c = c.reduceModulo()
	}
	switch {
	case c.IsTrue():
		return Constraint{}
	case c.IsFalse():
		return False()
	case c.Op == Mod:
		return c
	}
	g := c.Form.content(c.Const.Abs())
	if c.Op == EQ && c.Form[0].Coef.Sign() < 0 {
		g = g.Neg()
	}
	return Constraint{Form: c.Form.divide(g), Op: c.Op, Const: c.Const.Quo(g)}
}

func (c Constraint) reduceModulo() Constraint {
	g := c.Form.content(c.Modulus)
	if !c.Const.Mod(g).IsZero() {
		return False()
	}
	m, whole := c.Modulus.Quo(g), c.Form.divide(g)
	// Scaling by a unit keeps the meaning. The inverse of a coefficient turns that one into 1,
	// and the scaling with the smallest coefficients reads best.
	best := Congruent(whole.residues(num.I(1), m), c.Const.Quo(g).Mod(m), m)
	for _, t := range whole {
		if unit, inverse, _ := num.Bezout(t.Coef, m); unit.Is(1) {
			if f := whole.residues(inverse, m); f.weight().Less(best.Form.weight()) {
				best.Form, best.Const = f, c.Const.Quo(g).Mul(inverse).Mod(m)
			}
		}
	}
	if len(best.Form) > 0 && best.Form[0].Coef.Sign() < 0 {
		best.Form, best.Const = best.Form.residues(num.I(-1), m), best.Const.Neg().Mod(m)
	}
	return best
}

// residues returns k·f with coefficients reduced into (−m/2, m/2].
func (f Form) residues(k, m num.Int) Form {
	var reduced Form
	for _, t := range f {
		r := t.Coef.Mul(k).Mod(m)
		if m.Less(r.Lsh(1)) {
			r = r.Sub(m)
		}
		if !r.IsZero() {
			reduced = append(reduced, Term{t.Dim, r})
		}
	}
	return reduced
}

// weight returns the sum of the magnitudes of the coefficients.
func (f Form) weight() num.Int {
	var sum num.Int
	for _, t := range f {
		sum = sum.Add(t.Coef.Abs())
	}
	return sum
}

// Rename returns c with each dimension d replaced by to(d).
func (c Constraint) Rename(to func(int) int) Constraint {
	c.Form = c.Form.Rename(to)
	return c
}

// Cmp orders constraints by form, then by relation and constants.
func (c Constraint) Cmp(d Constraint) int {
	if order := c.Form.Cmp(d.Form); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(c.Op, d.Op), c.Const.Cmp(d.Const), c.Modulus.Cmp(d.Modulus))
}

// String returns c with the dimensions named x0, x1 and so on.
func (c Constraint) String() string {
	if c.Op == Mod {
		return fmt.Sprintf("%v == %v (mod %v)", c.Form, c.Const, c.Modulus)
	}
	return fmt.Sprintf("%v %s %v", c.Form, [...]string{LE: "<=", LT: "<", EQ: "=="}[c.Op], c.Const)
}
