package simplex

import "github.com/pincer/pincer/internal/solver/num"

// narrowBits bounds the numbers of a narrow row, so that a·b + c·d cannot overflow.
const narrowBits = 31

// row says that den times the change of a basic variable is the sum of the coefficients times the
// changes of non-basic ones. The numbers are coprime integers, and den is positive.
type row struct {
	entries []entry
	den     num.Int
	wide    []num.Int // the coefficients, unless the row is narrow, and then empty
	isWide  bool
	owner   Var // the basic variable if the columns list this row, else None
}

type entry struct {
	coef int64 // in a wide row, only the sign
	v    Var
	slot int32 // the position in v's column
}

// cell is an entry as its column lists it.
type cell struct {
	owner Var
	at    int32
}

func (r *row) coef(i int) num.Int {
	if r.isWide {
		return r.wide[i]
	}
	return num.I(r.entries[i].coef)
}

// rate returns how fast the basic variable moves with that of entry i.
func (r *row) rate(i int) num.Rat {
	if r.den.Is(1) {
		return r.coef(i).Rat()
	}
	return num.Frac(r.coef(i), r.den)
}

func (r *row) reset() {
	r.entries, r.wide, r.isWide, r.den, r.owner = r.entries[:0], r.wide[:0], false, num.I(1), None
}

func narrow(c num.Int) (int64, bool) {
	v, ok := c.Int64()
	return v, ok && -1<<narrowBits < v && v < 1<<narrowBits
}

func (r *row) widen() {
	if r.isWide {
		return
	}
	r.isWide = true
	for i := range r.entries {
		r.wide = append(r.wide, num.I(r.entries[i].coef))
		r.entries[i].coef = r.entries[i].coef>>63 | 1
	}
}

func (r *row) setCoef(i int, c num.Int) {
	if v, ok := narrow(c); ok && !r.isWide {
		r.entries[i].coef = v
		return
	}
	r.widen()
	r.wide[i], r.entries[i].coef = c, int64(c.Sign())
}

func (r *row) find(v Var) int {
	for i := range r.entries {
		if r.entries[i].v == v {
			return i
		}
	}
	return -1
}

// add appends an entry for v with coefficient c, which is a placeholder if the row is wide.
func (s *Solver) add(r *row, v Var, c int64) {
	e := entry{coef: c, v: v}
	if r.owner != None {
		column := &s.vars[v].column
		e.slot = int32(len(*column))
		*column = append(*column, cell{r.owner, int32(len(r.entries))})
	}
	r.entries = append(r.entries, e)
	if r.isWide {
		r.wide = append(r.wide, num.Int{})
	}
}

// remove drops entry i, and moves the last one into its place.
func (s *Solver) remove(r *row, i int) {
	last := len(r.entries) - 1
	if r.owner != None {
		s.unlist(r.entries[i])
		if moved := r.entries[last]; i != last {
			s.vars[moved.v].column[moved.slot].at = int32(i)
		}
	}
	r.entries[i], r.entries = r.entries[last], r.entries[:last]
	if r.isWide {
		r.wide[i], r.wide = r.wide[last], r.wide[:last]
	}
}

// unlist takes an entry out of its column.
func (s *Solver) unlist(e entry) {
	column := s.vars[e.v].column
	moved := column[len(column)-1]
	column[e.slot] = moved
	s.vars[moved.owner].row.entries[moved.at].slot = e.slot
	s.vars[e.v].column = column[:len(column)-1]
}

func (s *Solver) link(r *row, owner Var) {
	r.owner = owner
	for i := range r.entries {
		column := &s.vars[r.entries[i].v].column
		r.entries[i].slot = int32(len(*column))
		*column = append(*column, cell{owner, int32(i)})
	}
}

func (s *Solver) unlink(r *row) {
	for _, e := range r.entries {
		s.unlist(e)
	}
	r.owner = None
}

// substitute replaces the variable of entry i of dst by src, which is that variable's row.
func (s *Solver) substitute(dst *row, i int, src *row) {
	k, m := dst.coef(i), src.den
	if !m.Is(1) {
		g := num.GCD(k, m)
		k, m = k.Quo(g), m.Quo(g)
		dst.den = dst.den.Mul(m)
	}
	s.remove(dst, i)
	for j, e := range dst.entries {
		s.position[e.v] = int32(j + 1)
	}
	s.steps += int64(2 + len(dst.entries)/4 + len(src.entries))
	if dst.isWide || src.isWide {
		s.combineWide(dst, m, k, src)
		return
	}
	smallM, _ := m.Int64()
	smallK, _ := k.Int64()
	s.combineNarrow(dst, smallM, smallK, src)
}

// combineNarrow sets dst to m·dst + k·src, and clears the positions that substitute noted.
func (s *Solver) combineNarrow(dst *row, m, k int64, src *row) {
	if m != 1 {
		for j := range dst.entries {
			dst.entries[j].coef *= m
		}
	}
	for _, e := range src.entries {
		if j := s.position[e.v]; j != 0 {
			dst.entries[j-1].coef += k * e.coef
		} else {
			s.add(dst, e.v, k*e.coef)
		}
	}
	den, _ := dst.den.Int64()
	common, magnitudes := den, den
	for j := len(dst.entries) - 1; j >= 0; j-- {
		e := dst.entries[j]
		s.position[e.v] = 0
		if e.coef == 0 {
			s.remove(dst, j)
			continue
		}
		c := max(e.coef, -e.coef)
		magnitudes |= c
		for common != 1 && c != 0 {
			common, c = c, common%c
		}
	}
	if common != 1 {
		magnitudes = den / common
		dst.den = num.I(magnitudes)
		for j := range dst.entries {
			c := dst.entries[j].coef / common
			dst.entries[j].coef = c
			magnitudes |= max(c, -c)
		}
	}
	if magnitudes>>narrowBits != 0 {
		dst.widen()
	}
}

// combineWide is combineNarrow for numbers of any size.
func (s *Solver) combineWide(dst *row, m, k num.Int, src *row) {
	dst.widen()
	if !m.Is(1) {
		for j, c := range dst.wide {
			dst.wide[j] = c.Mul(m)
		}
	}
	for i, e := range src.entries {
		j := int(s.position[e.v])
		if j == 0 {
			s.add(dst, e.v, 0)
			j = len(dst.entries)
		}
		dst.wide[j-1] = dst.wide[j-1].Add(k.Mul(src.coef(i)))
	}
	common := dst.den
	for j := len(dst.entries) - 1; j >= 0; j-- {
		s.position[dst.entries[j].v] = 0
		if dst.wide[j].IsZero() {
			s.remove(dst, j)
		} else if !common.Is(1) {
			common = num.GCD(dst.wide[j], common)
		}
	}
	s.steps += int64(len(dst.entries)) * (3 + max(dst.den.Rat().Cost(), k.Mul(k).Rat().Cost()))
	dst.divide(common)
}

// divide divides a wide row by a common factor, and makes it narrow if it then is.
func (r *row) divide(common num.Int) {
	r.den = r.den.Quo(common)
	_, fits := narrow(r.den)
	for j, c := range r.wide {
		if !common.Is(1) {
			c = c.Quo(common)
			r.wide[j] = c
		}
		r.entries[j].coef = int64(c.Sign())
		_, ok := narrow(c)
		fits = fits && ok
	}
	if fits {
		for j, c := range r.wide {
			r.entries[j].coef, _ = c.Int64()
		}
		r.wide, r.isWide = r.wide[:0], false
	}
}

// solveFor turns the unlinked row of basic into that of the variable of entry i.
func (r *row) solveFor(i int, basic Var) {
	c, den := r.coef(i), r.den
	if c.Sign() < 0 {
		den = den.Neg()
	} else {
		for j := range r.entries {
			r.entries[j].coef = -r.entries[j].coef
		}
		for j, w := range r.wide {
			r.wide[j] = w.Neg()
		}
	}
	r.den, r.entries[i].v = c.Abs(), basic
	r.setCoef(i, den)
}
