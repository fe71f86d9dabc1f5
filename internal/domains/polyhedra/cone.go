package polyhedra

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// vector is a dense integer vector. It is immutable.
type vector []num.Int

func unit(n, i int) vector {
	v := make(vector, n)
	v[i] = num.I(1)
	return v
}

func (v vector) dot(w vector) num.Int {
	var sum num.Int
	for i, x := range v {
		if !x.IsZero() && !w[i].IsZero() {
			sum = sum.Add(x.Mul(w[i]))
		}
	}
	return sum
}

// mix returns a·v + b·w without its common factor.
func mix(a num.Int, v vector, b num.Int, w vector) vector {
	sum := make(vector, len(v))
	var g num.Int
	for i := range v {
		if sum[i] = a.Mul(v[i]).Add(b.Mul(w[i])); !g.Is(1) {
			g = num.GCD(g, sum[i])
		}
	}
	if !g.Is(1) && !g.IsZero() {
		for i := range sum {
			sum[i] = sum[i].Quo(g)
		}
	}
	return sum
}

// cone is a polyhedral cone in either of its two descriptions. As generators, it is the sums of
// multiples of lines and non-negative multiples of rays. As constraints, it is the vectors whose
// product with each line is 0 and with each ray at least 0.
type cone struct{ lines, rays []vector }

// dual turns one description of a cone in n dimensions into the other, which is minimal, by the
// double description method of Motzkin and Chernikova. It gives up when more than tuning.HullRays are
// alive, or when the meter runs out.
func (c cone) dual(n int, meter *budget.Budget) (cone, bool) {
	d := conversion{words: len(c.rays)/64 + 1, meter: meter}
	for i := range n {
		d.lines = append(d.lines, unit(n, i))
	}
	for _, equality := range c.lines {
		d.takeLine(equality)
	}
	d.free = len(d.lines)
	for _, inequality := range c.rays {
		if !d.cut(inequality) {
			return cone{}, false
		}
	}
	result := cone{lines: d.lines}
	for _, r := range d.rays {
		result.rays = append(result.rays, r.vector)
	}
	return result, true
}

// conversion holds the generators of the cone that the constraints so far describe.
type conversion struct {
	lines []vector
	rays  []ray
	cuts  int // the number of inequalities so far
	free  int // the dimension that the equalities leave
	words int // the length of each set of inequalities
	meter *budget.Budget
}

// ray is a generator with the set of inequalities on whose boundary it lies.
type ray struct {
	vector
	on []uint64
}

// takeLine finds a line that leaves the boundary of the constraint, and removes it after moving
// all other generators along it onto the boundary. It returns the half of the line that
// satisfies the constraint, or nil.
func (d *conversion) takeLine(constraint vector) vector {
	d.meter.Spend(int64(len(constraint) * (len(d.lines) + len(d.rays))))
	at := slices.IndexFunc(d.lines, func(l vector) bool { return !constraint.dot(l).IsZero() })
	if at < 0 {
		return nil
	}
	line := d.lines[at]
	d.lines = slices.Delete(d.lines, at, at+1)
	line = mix(num.I(int64(constraint.dot(line).Sign())), line, num.Int{}, line)
	rate := constraint.dot(line)
	move := func(v vector) vector {
		if offset := constraint.dot(v); !offset.IsZero() {
			return mix(rate, v, offset.Neg(), line)
		}
		return v
	}
	for i := range d.lines {
		d.lines[i] = move(d.lines[i])
	}
	for i := range d.rays {
		d.rays[i].vector = move(d.rays[i].vector)
	}
	return line
}

// cut intersects the cone with a half-space.
func (d *conversion) cut(inequality vector) bool {
	word, bit := d.cuts/64, uint64(1)<<(d.cuts%64)
	d.cuts++
	if half := d.takeLine(inequality); half != nil {
		for _, r := range d.rays {
			r.on[word] |= bit
		}
		earlier := slices.Repeat([]uint64{^uint64(0)}, d.words)
		clear(earlier[word:])
		earlier[word] = bit - 1
		d.rays = append(d.rays, ray{half, earlier})
		return true
	}
	var inside, outside []int
	var kept []ray
	offsets := make([]num.Int, len(d.rays))
	for i, r := range d.rays {
		switch offsets[i] = inequality.dot(r.vector); offsets[i].Sign() {
		case -1:
			outside = append(outside, i)
			continue
		case 1:
			inside = append(inside, i)
		default:
			r.on[word] |= bit
		}
		kept = append(kept, r)
	}
	shared := make([]uint64, d.words)
	for _, i := range inside {
		for _, o := range outside {
			if d.adjacent(i, o, shared) {
				crossing := ray{mix(offsets[i], d.rays[o].vector, offsets[o].Neg(), d.rays[i].vector), slices.Clone(shared)}
				crossing.on[word] |= bit
				kept = append(kept, crossing)
			}
		}
		if len(kept) > tuning.HullRays || !d.meter.Spend(int64(len(outside))) {
			return false
		}
	}
	d.rays = kept
	return true
}

// adjacent reports whether two rays span an edge: no third ray lies on all the boundaries that
// they share. It leaves those boundaries in shared.
func (d *conversion) adjacent(a, b int, shared []uint64) bool {
	count := 0
	for w := range shared {
		shared[w] = d.rays[a].on[w] & d.rays[b].on[w]
		count += bits.OnesCount64(shared[w])
	}
	if count < d.free-len(d.lines)-2 {
		return false
	}
	d.meter.Spend(int64(len(d.rays) / 8))
	for i, r := range d.rays {
		if i != a && i != b && isSubset(shared, r.on) {
			return false
		}
	}
	return true
}

func isSubset(a, b []uint64) bool {
	for w := range a {
		if a[w]&^b[w] != 0 {
			return false
		}
	}
	return true
}
