package affine

import (
	"math/bits"
	"slices"
)

// row is a sparse vector modulo 2^64, in increasing order of column. It is immutable.
type row []entry

type entry struct {
	col  int
	coef uint64
}

// plus returns r + k·s.
func (r row) plus(k uint64, s row) row {
	sum := make(row, 0, len(r)+len(s))
	for len(r) > 0 || len(s) > 0 {
		var e entry
		switch {
		case len(s) == 0 || len(r) > 0 && r[0].col < s[0].col:
			e, r = r[0], r[1:]
		case len(r) == 0 || s[0].col < r[0].col:
			e, s = entry{s[0].col, k * s[0].coef}, s[1:]
		default:
			e, r, s = entry{r[0].col, r[0].coef + k*s[0].coef}, r[1:], s[1:]
		}
		if e.coef != 0 {
			sum = append(sum, e)
		}
	}
	return sum
}

func (r row) times(k uint64) row {
	if k == 1 {
		return r
	}
	return row(nil).plus(k, r)
}

// rank is the exponent of the power of two in the leading entry.
func (r row) rank() int { return bits.TrailingZeros64(r[0].coef) }

// moved returns r with each column c at to(c); the new columns must be distinct.
func (r row) moved(to func(int) int) row {
	m := make(row, len(r))
	for i, e := range r {
		m[i] = entry{to(e.col), e.coef}
	}
	slices.SortFunc(m, func(a, b entry) int { return a.col - b.col })
	return m
}

// inverse returns the inverse of an odd number modulo 2^64. Each Newton step doubles the number
// of correct bits, of which there are 3 at the start.
func inverse(odd uint64) uint64 {
	x := odd
	for range 5 {
		x *= 2 - odd*x
	}
	return x
}

// howell is a matrix in Howell form, indexed by leading column. Each leading entry is a power of
// two, and the rows that lead at or after a column span all vectors of the row space that are 0
// before it. Echelon form alone lacks the last property, because even numbers have no inverse.
type howell []row

// insert adds r to the row space, and returns the number of entries that it computed.
func (h howell) insert(r row) (work int) {
	for len(r) > 0 {
		work += len(r)
		col := r[0].col
		pivot := h[col]
		if pivot != nil && pivot.rank() <= r.rank() {
			r = r.plus(-(r[0].coef >> pivot.rank()), pivot)
			continue
		}
		r = r.times(inverse(r[0].coef >> r.rank()))
		h[col] = r
		if r.rank() > 0 {
			work += h.insert(r.times(1 << (64 - r.rank()))) // the least multiple that clears the lead
		}
		r = pivot
	}
	return work
}

// reduce returns the canonical remainder of r, leaving its first skip entries alone.
func (h howell) reduce(r row, skip int) row {
	for i := skip; i < len(r); {
		if pivot := h[r[i].col]; pivot != nil && r[i].coef >= pivot[0].coef {
			r = r.plus(-(r[i].coef >> pivot.rank()), pivot)
		} else {
			i++
		}
	}
	return r
}

func (h howell) spans(r row) bool { return len(h.reduce(r, 0)) == 0 }

// normalize makes h the one Howell matrix of its row space.
func (h howell) normalize() {
	for col, r := range slices.Backward(h) {
		if r != nil {
			h[col] = h.reduce(r, 1)
		}
	}
}

// suffix returns the matrix of the vectors that are 0 before column first, without those columns.
func (h howell) suffix(first int) howell {
	tail := make(howell, len(h)-first)
	for col, r := range h[first:] {
		if r != nil {
			tail[col] = r.moved(func(c int) int { return c - first })
		}
	}
	return tail
}

// intersect returns the intersection of two row spaces, by Zassenhaus's method: among the
// combinations of rows (a, a) and (b, 0), those of the form (0, v) have v in both.
func intersect(a, b howell) (both howell, work int) {
	n := len(a)
	block := make(howell, 2*n)
	copy(block, b)
	for col, r := range slices.Backward(a) {
		if r == nil {
			continue
		}
		right := r.moved(func(c int) int { return c + n })
		if !slices.Equal(r, b[col]) {
			right = slices.Concat(r, right)
		}
		work += block.insert(right)
	}
	return block.suffix(n), work
}
