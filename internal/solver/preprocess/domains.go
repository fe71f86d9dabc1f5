package preprocess

import (
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A window is the integers from low to high. An end beyond maxConstant is open.
type window struct{ low, high int64 }

const open = 2 * maxConstant

func (w window) finite() bool { return -open < w.low && w.high < open }

// domains holds the finite ranges that some formulas give to integers. They count from one origin,
// since difference logic has a variable in place of 0.
type domains struct {
	store   *term.Store
	origin  term.Term               // None for 0
	windows map[[2]term.Term]window // of the first less the second
}

// findDomains takes the origin from which most integers have a range.
func findDomains(s *term.Store, conjuncts []term.Term) *domains {
	d := &domains{store: s, windows: map[[2]term.Term]window{}}
	ranged := map[term.Term]int{}
	for _, f := range conjuncts {
		ends, w, ok := windowOf(s, f)
		if !ok {
			continue
		}
		old, known := d.windows[ends]
		if known {
			w = window{max(w.low, old.low), min(w.high, old.high)}
		}
		d.windows[ends], d.windows[[2]term.Term{ends[1], ends[0]}] = w, window{-w.high, -w.low}
		if w.finite() && (!known || !old.finite()) {
			for _, end := range ends {
				if ranged[end]++; ranged[end] > ranged[d.origin] {
					d.origin = end
				}
			}
		}
	}
	return d
}

// windowOf returns the range that a formula gives to a difference: a bound, an equation, or a choice of
// equations.
func windowOf(s *term.Store, formula term.Term) (ends [2]term.Term, w window, ok bool) {
	atom, negated := s.Unsigned(formula)
	if s.Kind(atom) == term.Le {
		x, y, k, ok := integerDifference(s, atom)
		if negated {
			return [2]term.Term{x, y}, window{k + 1, open}, ok
		}
		return [2]term.Term{x, y}, window{-open, k}, ok
	}
	choices := []term.Term{formula}
	if s.Kind(formula) == term.Or {
		choices = s.Args(formula)
	}
	w = window{open, -open}
	for _, choice := range choices {
		if s.Kind(choice) != term.Eq || s.Arg(choice, 0) != s.Arg(choices[0], 0) {
			return ends, w, false
		}
		x, y, k, ok := integerDifference(s, choice)
		if !ok {
			return ends, w, false
		}
		ends, w = [2]term.Term{x, y}, window{min(w.low, k), max(w.high, k)}
	}
	return ends, w, true
}

func (d *domains) window(x term.Term) (window, bool) {
	w, ok := d.windows[[2]term.Term{x, d.origin}]
	return w, x == d.origin || ok && w.finite()
}

func (d *domains) has(x term.Term) bool {
	_, ok := d.window(x)
	return ok
}

func (d *domains) size(x term.Term) int64 {
	w, _ := d.window(x)
	return max(w.high-w.low+1, 0)
}

// cases returns the least value of x, and an equation for each value from there on.
func (d *domains) cases(x term.Term) (low int64, equations []term.Term) {
	w, _ := d.window(x)
	if d.origin != term.None {
		x = d.store.Sub(x, d.origin)
	}
	for v := w.low; v <= w.high; v++ {
		equations = append(equations, d.store.Compare(term.Eq, x, num.R(v)))
	}
	return w.low, equations
}
