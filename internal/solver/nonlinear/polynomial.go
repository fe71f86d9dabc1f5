package nonlinear

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// A powerProduct is a sorted list of factors, in which one may repeat. The empty one is 1.
type powerProduct []term.Term

// compare orders by degree, and then by the factors. Multiplication keeps this order.
func (a powerProduct) compare(b powerProduct) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b))
}

func (a powerProduct) times(b powerProduct) powerProduct {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return all
}

// over returns a/b, and whether b divides a.
func (a powerProduct) over(b powerProduct) (quotient powerProduct, ok bool) {
	if len(b) > 0 && !slices.Contains(a, b[0]) {
		return nil, false
	}
	for _, x := range a {
		if len(b) > 0 && b[0] == x {
			b = b[1:]
		} else {
			quotient = append(quotient, x)
		}
	}
	return quotient, len(b) == 0
}

// halve writes a as root²·odd, where odd repeats no factor.
func (a powerProduct) halve() (root, odd powerProduct) {
	for i := 0; i < len(a); i++ {
		if i+1 < len(a) && a[i+1] == a[i] {
			root = append(root, a[i])
			i++
		} else {
			odd = append(odd, a[i])
		}
	}
	return root, odd
}

type summand struct {
	coef    num.Rat
	factors powerProduct
}

// A polynomial has summands with different power products, the greatest first, and none that is 0.
type polynomial []summand

// collect makes a polynomial of any summands, in place.
func collect(all []summand) polynomial {
	slices.SortFunc(all, func(a, b summand) int { return b.factors.compare(a.factors) })
	kept := all[:0]
	for i := 0; i < len(all); {
		s := all[i]
		for i++; i < len(all) && slices.Equal(all[i].factors, s.factors); i++ {
			s.coef = s.coef.Add(all[i].coef)
		}
		if !s.coef.IsZero() {
			kept = append(kept, s)
		}
	}
	return kept
}

// plusProduct returns p + a·b.
func (p polynomial) plusProduct(a, b polynomial) polynomial {
	all := append(make([]summand, 0, len(p)+len(a)*len(b)), p...)
	for _, s := range a {
		for _, t := range b {
			all = append(all, summand{s.coef.Mul(t.coef), s.factors.times(t.factors)})
		}
	}
	return collect(all)
}

func (p polynomial) times(q polynomial) polynomial { return polynomial{}.plusProduct(p, q) }

// solvable returns the position of the latest variable that occurs alone and nowhere else, or −1.
func (p polynomial) solvable() int {
	for i, s := range p {
		if len(s.factors) == 1 && !slices.ContainsFunc(p, func(t summand) bool {
			return len(t.factors) > 1 && slices.Contains(t.factors, s.factors[0])
		}) {
			return i
		}
	}
	return -1
}
