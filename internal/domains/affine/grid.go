package affine

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// Grid is the least set of the form origin + integer combinations of steps that holds the points
// added so far. It is described by equalities and congruences over the mathematical integers.
// Every ascending chain of grids is finite. The zero Grid is empty.
type Grid struct {
	origin vector // nil if the grid is empty
	// The steps are in Hermite form: steps[d] is nil, or its last non-zero entry is a positive
	// one at d, which exceeds the magnitude of every other step's entry at d.
	steps []vector
}

// vector is immutable, so grids can share it.
type vector []num.Int

// combine returns a·u + b·v.
func combine(a num.Int, u vector, b num.Int, v vector) vector {
	sum := make(vector, len(u))
	for d := range u {
		sum[d] = a.Mul(u[d]).Add(b.Mul(v[d]))
	}
	return sum
}

// minus returns u − k·v.
func (u vector) minus(k num.Int, v vector) vector {
	if k.IsZero() {
		return u
	}
	return combine(num.I(1), u, k.Neg(), v)
}

func (u vector) dot(f domains.Form) num.Int {
	var sum num.Int
	for _, t := range f {
		sum = sum.Add(t.Coef.Mul(u[t.Dim]))
	}
	return sum
}

// IsEmpty reports whether no point has been added.
func (g *Grid) IsEmpty() bool { return g.origin == nil }

// Contains reports whether p lies on the grid.
func (g *Grid) Contains(p []num.Int) bool {
	return !g.IsEmpty() && !slices.ContainsFunc(g.reduce(vector(p).minus(num.I(1), g.origin), len(p)),
		func(x num.Int) bool { return !x.IsZero() })
}

// AddPoint extends the grid to hold p, and reports whether it grew.
func (g *Grid) AddPoint(p []num.Int) bool {
	switch {
	case g.IsEmpty():
		g.origin, g.steps = append(vector{}, p...), make([]vector, len(p))
		return true
	case g.Contains(p):
		return false
	}
	g.addStep(vector(p).minus(num.I(1), g.origin))
	return true
}

// reduce subtracts steps from v to bring its entries below dimension end closest to 0.
func (g *Grid) reduce(v vector, end int) vector {
	copied := false
	for d := end - 1; d >= 0; d-- {
		step := g.steps[d]
		if step == nil || v[d].IsZero() {
			continue
		}
		k := v[d].Add(step[d].Rsh(1)).FloorDiv(step[d])
		if k.IsZero() {
			continue
		}
		if !copied {
			v, copied = slices.Clone(v), true
		}
		for i, x := range step[:d+1] {
			v[i] = v[i].Sub(k.Mul(x))
		}
	}
	return v
}

func (g *Grid) addStep(v vector) {
	for d := len(v) - 1; d >= 0 && v != nil; d-- {
		switch step := g.steps[d]; {
		case v[d].IsZero():
		case step == nil:
			g.steps[d] = combine(num.I(int64(v[d].Sign())), v, num.Int{}, v)
			v = nil
		default:
			gcd, a, b := num.Bezout(step[d], v[d])
			g.steps[d] = combine(a, step, b, v)
			v = g.reduce(combine(v[d].Quo(gcd), step, step[d].Quo(gcd).Neg(), v), d)
		}
	}
	for d, step := range g.steps {
		if step != nil {
			g.steps[d] = g.reduce(step, d)
		}
	}
}

// Entails reports whether every point of the grid satisfies c.
func (g *Grid) Entails(c domains.Constraint) bool {
	if g.IsEmpty() {
		return true
	}
	offset, stride := g.Stride(c.Form)
	if c.Op == domains.Mod {
		stride = stride.Mod(c.Modulus)
	}
	c.Form, c.Const = nil, c.Const.Sub(offset)
	return stride.IsZero() && c.IsTrue()
}

// Stride describes the values of f on a grid that is not empty: offset plus the multiples of
// stride.
func (g *Grid) Stride(f domains.Form) (offset, stride num.Int) {
	for _, step := range g.steps {
		if step != nil {
			stride = num.GCD(stride, step.dot(f))
		}
	}
	return g.origin.dot(f), stride
}

// Equalities returns the equalities among the constraints of a grid that is not empty.
func (g *Grid) Equalities() []domains.Constraint {
	if !slices.ContainsFunc(g.steps, func(step vector) bool { return step == nil }) {
		return nil
	}
	equalities, _ := g.dual()
	return equalities
}

// Constraints returns the grid's equalities, each of which gives one dimension in terms of
// higher-numbered ones, and then the congruences that they do not imply.
func (g *Grid) Constraints() []domains.Constraint {
	if g.IsEmpty() {
		return []domains.Constraint{domains.False()}
	}
	all, congruences := g.dual()
	if len(congruences) == 0 {
		return all
	}
	implied := wholeGrid(len(g.origin))
	for _, c := range all {
		implied.restrict(c)
	}
	for _, c := range congruences {
		if !implied.Entails(c) {
			implied.restrict(c)
			all = append(all, c)
		}
	}
	return all
}

// dual solves x − origin = Σ countᵈ·steps[d] for the counts, from the last dimension down.
// A dimension with a step requires its count to be an integer; any other is determined.
func (g *Grid) dual() (equalities, congruences []domains.Constraint) {
	type quotient struct {
		form domains.Form
		den  num.Int
	}
	counts := make([]quotient, len(g.origin))
	for d := len(counts) - 1; d >= 0; d-- {
		rest := quotient{domains.Var(d), num.I(1)}
		for e := d + 1; e < len(counts); e++ {
			if g.steps[e] != nil && !g.steps[e][d].IsZero() {
				den := num.LCM(rest.den, counts[e].den)
				share := g.steps[e][d].Mul(den.Quo(counts[e].den))
				rest = quotient{domains.Combine(den.Quo(rest.den), rest.form, share.Neg(), counts[e].form), den}
			}
		}
		at := g.origin.dot(rest.form)
		if g.steps[d] == nil {
			equalities = append(equalities, domains.Equal(rest.form, at).Normalize())
			continue
		}
		counts[d] = quotient{rest.form, rest.den.Mul(g.steps[d][d])}
		if c := domains.Congruent(rest.form, at, counts[d].den).Normalize(); !c.IsTrue() {
			congruences = append(congruences, c)
		}
	}
	slices.Reverse(equalities)
	return equalities, congruences
}

func wholeGrid(n int) *Grid {
	g := &Grid{make(vector, n), make([]vector, n)}
	for d := range n {
		g.steps[d] = make(vector, n)
		g.steps[d][d] = num.I(1)
	}
	return g
}

// restrict keeps the points that satisfy c, an equality or congruence that some point satisfies.
func (g *Grid) restrict(c domains.Constraint) {
	// Unimodular changes leave one step, mover, that changes the form, by rate. The modulus counts
	// as a step that changes the form and no coordinate.
	mover, rate := make(vector, len(g.origin)), c.Modulus
	steps := g.steps
	g.steps = make([]vector, len(steps))
	for _, step := range steps {
		if step == nil {
			continue
		}
		if r := step.dot(c.Form); !r.IsZero() {
			gcd, a, b := num.Bezout(rate, r)
			mover, step = combine(a, mover, b, step), combine(r.Quo(gcd), mover, rate.Quo(gcd).Neg(), step)
			rate = gcd
		}
		g.addStep(step)
	}
	if !rate.IsZero() {
		g.origin = g.origin.minus(g.origin.dot(c.Form).Sub(c.Const).Quo(rate), mover)
	}
}
