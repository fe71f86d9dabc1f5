package affine

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// MaxWidth is the exponent of the greatest modulus. Wider dimensions and mathematical integers
// are known modulo 2^MaxWidth.
const MaxWidth = 64

// Relation is a value of King and Søndergaard's domain: a system of affine equations modulo
// powers of two.
//
// An equation modulo 2^k is stored times 2^(64−k), so that all widths share one matrix. A
// dimension of width w occurs only with coefficients that are multiples of 2^(64−w), which makes
// a relation true of its signed and its unsigned reading alike.
type Relation struct {
	space domains.Space
	// Row (a, b) means a·x + b ≡ 0. The last column holds b, so a row that leads there is false.
	rows howell
}

// Top returns the relation without equations. Real dimensions stay free in all that descend from it.
func Top(space domains.Space) *Relation {
	return &Relation{space, make(howell, len(space.Dims)+1)}
}

// widthOf returns the number of low bits of a dimension that a relation can speak of.
func widthOf(d domains.Dim) int {
	switch {
	case d.Real:
		return 0
	case d.Width == 0:
		return MaxWidth
	}
	return min(d.Width, MaxWidth)
}

// with returns the relation that rows describe. It takes them over.
func (r *Relation) with(rows howell, work int) *Relation {
	r.space.Meter.Spend(int64(work + len(rows)))
	last := len(rows) - 1
	if rows[last] != nil {
		clear(rows)
		rows[last] = row{{last, 1}}
	}
	rows.normalize()
	return &Relation{r.space, rows}
}

// Space implements [domains.Value].
func (r *Relation) Space() domains.Space { return r.space }

// Top implements [domains.Value].
func (r *Relation) Top() domains.Value { return Top(r.space) }

// Bottom implements [domains.Value].
func (r *Relation) Bottom() domains.Value { return Top(r.space).Assume(domains.False()) }

// IsBottom implements [domains.Value].
func (r *Relation) IsBottom() bool { return r.rows[len(r.rows)-1] != nil }

// Leq implements [domains.Value].
func (r *Relation) Leq(w domains.Value) bool {
	return r.IsBottom() || !slices.ContainsFunc(w.(*Relation).rows, func(e row) bool { return !r.rows.spans(e) })
}

// Entails implements [domains.Value].
func (r *Relation) Entails(c domains.Constraint) bool {
	if r.IsBottom() || c.IsTrue() {
		return true
	}
	r.space.Meter.Spend(int64(len(c.Form)))
	k := c.Modulus.TrailingZeros()
	return c.Op == domains.Mod && c.Modulus.OnesCount() == 1 && k <= MaxWidth && r.rows.spans(r.equation(c, k))
}

// Excludes implements [domains.Value].
func (r *Relation) Excludes(c domains.Constraint) bool {
	if c.Op == domains.LE || c.Op == domains.LT {
		return r.IsBottom() || c.IsFalse()
	}
	return r.Assume(c).IsBottom()
}

// equation returns the row of c, read modulo 2^k.
func (r *Relation) equation(c domains.Constraint, k int) row {
	e := make(row, 0, len(c.Form)+1)
	add := func(col int, v num.Int) {
		if low, _ := v.Wrap(MaxWidth, false).Uint64(); low<<(MaxWidth-k) != 0 {
			e = append(e, entry{col, low << (MaxWidth - k)})
		}
	}
	for _, t := range c.Form {
		add(t.Dim, t.Coef)
	}
	add(len(r.space.Dims), c.Const.Neg())
	return e
}

// fitted returns the least multiple of e that depends only on bits that its dimensions have.
func (r *Relation) fitted(e row) row {
	shift := 0
	for _, x := range e {
		if x.col < len(r.space.Dims) {
			shift = max(shift, MaxWidth-widthOf(r.space.Dims[x.col])-bits.TrailingZeros64(x.coef))
		}
	}
	return e.times(1 << shift)
}

// Assume implements [domains.Value]. It takes from equalities and congruences what they imply
// modulo a power of two, and ignores inequalities.
func (r *Relation) Assume(cs ...domains.Constraint) domains.Value {
	rows, work := slices.Clone(r.rows), 0
	for _, c := range cs {
		switch {
		case c.IsFalse():
			rows.insert(row{{len(rows) - 1, 1}})
		case !r.space.Integral(c.Form):
		case c.Op == domains.EQ:
			work += rows.insert(r.fitted(r.equation(c.Normalize(), MaxWidth)))
		case c.Op == domains.Mod:
			work += rows.insert(r.fitted(r.equation(c, min(c.Modulus.TrailingZeros(), MaxWidth))))
		}
	}
	return r.with(rows, work)
}

// Meet implements [domains.Value].
func (r *Relation) Meet(w domains.Value) domains.Value {
	rows, work := slices.Clone(r.rows), 0
	for _, e := range w.(*Relation).rows {
		work += rows.insert(e)
	}
	return r.with(rows, work)
}

// Join implements [domains.Value]. It keeps exactly the equations that both operands imply.
func (r *Relation) Join(w domains.Value) domains.Value {
	switch {
	case r.IsBottom():
		return w
	case w.IsBottom():
		return r
	}
	return r.with(intersect(r.rows, w.(*Relation).rows))
}

// Widen implements [domains.Value]. The domain has finite height, so it is the join.
func (r *Relation) Widen(next domains.Value, _ []domains.Constraint) domains.Value {
	return r.Join(next)
}

// Map returns the relation over another space in which each dimension d is named to(d), and
// those for which to(d) is negative are projected away. Dimensions that stay must get distinct
// names and keep their widths.
func (r *Relation) Map(space domains.Space, to func(d int) int) *Relation {
	columns, dropped := make([]int, len(r.rows)), 0
	for d := range r.space.Dims {
		if columns[d] = to(d); columns[d] < 0 {
			dropped++
			columns[d] = -dropped
		}
	}
	columns[len(columns)-1] = len(space.Dims)
	// With the dropped dimensions in front, Howell form leaves the projection in the last rows.
	rows, work := make(howell, dropped+len(space.Dims)+1), 0
	for _, e := range slices.Backward(r.rows) {
		if e != nil {
			work += rows.insert(e.moved(func(c int) int { return columns[c] + dropped }))
		}
	}
	return (&Relation{space: space}).with(rows.suffix(dropped), work)
}

// Extend implements [domains.Value].
func (r *Relation) Extend(wider domains.Space, _ []domains.Form) domains.Value {
	return r.Map(wider, func(d int) int { return d })
}

// Project implements [domains.Value].
func (r *Relation) Project(top domains.Value) domains.Value {
	return r.Map(top.Space(), func(d int) int {
		if d >= len(top.Space().Dims) {
			return -1
		}
		return d
	})
}

// Compose returns the relation between u and w such that r(u, v) and s(v, w) for some v, which
// has shared dimensions: the last ones of r and the first ones of s.
func (r *Relation) Compose(s *Relation, shared int) *Relation {
	before := len(r.space.Dims) - shared
	ends := domains.Space{Dims: slices.Concat(r.space.Dims[:before], s.space.Dims[shared:]), Meter: r.space.Meter}
	// The columns are v, u, w and the constant, so the rows without v come last.
	rows, work := make(howell, before+len(s.rows)), 0
	for _, e := range s.rows {
		if e != nil && before > 0 {
			e = e.moved(func(c int) int {
				if c < shared {
					return c
				}
				return c + before
			})
		}
		if e != nil {
			rows[e[0].col] = e
		}
	}
	for _, e := range slices.Backward(r.rows) {
		work += rows.insert(e.moved(func(c int) int {
			switch {
			case c < before:
				return shared + c
			case c < before+shared:
				return c - before
			}
			return len(rows) - 1
		}))
	}
	return (&Relation{space: ends}).with(rows.suffix(shared), work)
}

// Constraints implements [domains.Value]. Each is a congruence with the least modulus that
// expresses it. Rows that Howell form derives from earlier ones are left out.
func (r *Relation) Constraints() []domains.Constraint {
	if r.IsBottom() {
		return []domains.Constraint{domains.False()}
	}
	var cs []domains.Constraint
	implied := make(howell, len(r.rows))
	for _, e := range r.rows {
		if !implied.spans(e) {
			implied.insert(e)
			cs = append(cs, r.congruence(e))
		}
	}
	return cs
}

func (r *Relation) congruence(e row) domains.Constraint {
	c := domains.Congruent(nil, num.Int{}, num.Pow2(MaxWidth))
	for _, x := range e {
		if x.col == len(r.space.Dims) {
			c.Const = num.U(-x.coef)
		} else {
			c.Form = append(c.Form, domains.Term{Dim: x.col, Coef: num.U(x.coef)})
		}
	}
	return c.Normalize()
}
