package integer

import (
	"math"
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/simplex"
)

const (
	maxDimension = 80
	// maxEntryBits keeps squares of scaled entries within the range of a float64.
	maxEntryBits = 200
	// unboundedBits is how much wider than the widest bounded constraint an unbounded one counts.
	unboundedBits = 20
)

// reduceBasis changes the integer unknowns so that the last ones take few values in the polyhedron,
// as in Lenstra's algorithm. It reports whether it did.
//
// Dividing each constraint by its width makes the polyhedron roughly a ball. A reduced basis of the
// lattice under that scaling starts with the directions in which many steps fit.
func (p *Problem) reduceBasis(r *relaxation) bool {
	if len(r.ints) < 2 || !r.load(noMargin) || r.lp.Check(p.budget) != sat.Sat {
		return false
	}
	l := r.lattice()
	if !l.reduce() {
		return false
	}
	first := simplex.Var(len(p.isInt))
	for range r.ints {
		p.AddUnknown(true)
	}
	unitRows := len(p.constraints) + l.fixed
	for i, v := range r.ints {
		ch := change{v: v, den: num.I(1)}
		for j, vector := range l.basis[l.fixed:] {
			if coef := vector[unitRows+i]; !coef.IsZero() {
				ch.terms = append(ch.terms, simplex.Term{Coef: coef, Var: first + simplex.Var(j)})
			}
		}
		p.apply(ch, 0)
	}
	return true
}

// lattice returns the columns of the constraints, those of the reals first. Below them it puts unit
// rows, which make the vectors independent and record the change of basis.
func (r *relaxation) lattice() *lattice {
	unknowns := slices.Concat(r.reals, r.ints)
	l := &lattice{fixed: len(r.reals), budget: r.budget}
	for i := range r.constraints {
		l.widths = append(l.widths, r.widthBits(i))
	}
	for j, v := range unknowns {
		vector := make([]num.Int, len(r.constraints)+len(unknowns))
		for i, c := range r.constraints {
			if at, found := c.find(v); found {
				vector[i] = c.terms[at].Coef
			}
		}
		vector[len(r.constraints)+j] = num.I(1)
		l.basis, l.widths = append(l.basis, vector), append(l.widths, -1)
	}
	return l
}

// lattice is reduced by the LLL algorithm, in Schnorr and Euchner's floating-point form. The basis
// itself is exact and changes only by unimodular steps, so rounding can cost quality, never soundness.
//
// Each product is converted to float64 before it is added. That forbids fused operations, so the
// result is the same on every machine.
type lattice struct {
	basis      [][]num.Int
	fixed      int         // the first so many vectors are real directions, which are only projected away
	widths     []int       // coordinate i counts as divided by 2^widths[i]; −1 is unbounded
	orthogonal [][]float64 // the Gram–Schmidt vectors
	norms      []float64   // their squared lengths
	budget     *budget.Budget
}

// reduce reports false if the numbers are too large for it.
func (l *lattice) reduce() bool {
	n, widest := len(l.basis), slices.Max(l.widths)
	for _, vector := range l.basis {
		if widest > maxEntryBits || slices.ContainsFunc(vector, func(c num.Int) bool { return c.BitLen() > maxEntryBits }) {
			return false
		}
		l.orthogonal = append(l.orthogonal, make([]float64, len(vector)))
	}
	for i, width := range l.widths {
		if width < 0 {
			l.widths[i] = max(widest, 0) + unboundedBits
		}
	}
	l.norms = make([]float64, n)
	for k, rounds := 0, 100*n*n; k < n && rounds > 0 && !l.budget.Exhausted(); rounds-- {
		mu := l.shorten(k)
		if k > l.fixed && l.norms[k] < float64((0.9-float64(mu*mu))*l.norms[k-1]) {
			l.basis[k], l.basis[k-1] = l.basis[k-1], l.basis[k]
			k--
		} else {
			k++
		}
	}
	return true
}

// shorten subtracts multiples of the earlier vectors from vector k, and orthogonalizes it.
// It returns its remaining component along the one before.
func (l *lattice) shorten(k int) (mu float64) {
	const passes = 8 // each gains at least the bits that a float64 gets right
	for range passes {
		l.approximate(k)
		changed := false
		for j := k - 1; j >= l.fixed; j-- {
			if q := dot(l.orthogonal[k], l.orthogonal[j]) / l.norms[j]; math.Abs(q) > 0.51 && math.Abs(q) < 1e100 {
				l.subtract(k, j, math.Round(q))
				changed = true
			}
		}
		if !changed {
			break
		}
	}
	v := l.orthogonal[k]
	for j, earlier := range l.orthogonal[:k] {
		mu = dot(v, earlier) / l.norms[j]
		for i := range v {
			v[i] -= float64(mu * earlier[i])
		}
	}
	l.norms[k] = dot(v, v)
	l.budget.Spend(int64((k + 4) * len(v) / 4))
	return mu
}

func (l *lattice) subtract(k, j int, multiple float64) {
	q := num.I(int64(multiple))
	if math.Abs(multiple) >= 1<<62 {
		exact, _ := big.NewFloat(multiple).Int(nil)
		q = num.FromBig(exact)
	}
	for i, c := range l.basis[j] {
		if !c.IsZero() {
			l.basis[k][i] = l.basis[k][i].Sub(q.Mul(c))
			l.orthogonal[k][i] = scaled(l.basis[k][i], l.widths[i])
		}
	}
	l.budget.Spend(int64(len(l.widths)))
}

func (l *lattice) approximate(k int) {
	for i, c := range l.basis[k] {
		l.orthogonal[k][i] = scaled(c, l.widths[i])
	}
}

// scaled returns about c / 2^width.
func scaled(c num.Int, width int) float64 {
	top, fits := c.Int64()
	if !fits {
		drop := c.BitLen() - 62
		top, _ = c.Rsh(drop).Int64()
		width -= drop
	}
	return math.Ldexp(float64(top), -width)
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}
