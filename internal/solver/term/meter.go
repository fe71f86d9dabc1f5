package term

import (
	"fmt"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
)

// maxNumberBits bounds the numbers that metered work builds or evaluates. Each squaring doubles
// their length, so a few lines of input could otherwise ask for any amount of memory.
const maxNumberBits = 1 << 20

var errLongNumber = fmt.Errorf("a number of more than %d bits", maxNumberBits)

// stepsPerTerm is the price of finding or adding a term, beyond a step for each of its parts.
const stepsPerTerm = 8

// Metered runs work under [budget.Budget.Enforce], and charges b for the terms that it builds and
// evaluates. The store itself stays usable if the work is cut off.
func (s *Store) Metered(b *budget.Budget, grace int64, work func()) error {
	outer := s.meter
	s.meter = b
	defer func() { s.meter = outer }()
	return b.Enforce(grace, work)
}

// Charge counts steps of metered work, and does nothing outside it.
func (s *Store) Charge(steps int) {
	if s.meter != nil {
		s.meter.Spend(int64(steps))
	}
}

// weigh charges for a number that has been computed, if it is long, and returns it.
func (s *Store) weigh(v num.Rat) num.Rat {
	if s.meter != nil && v.IsLong() {
		s.weighLong(v)
	}
	return v
}

func (s *Store) weighLong(v num.Rat) {
	bits := v.Num().BitLen() + v.Den().BitLen()
	switch words := bits / 64; {
	case bits > maxNumberBits:
		s.meter.Abort(errLongNumber)
	case v.IsInt():
		s.Charge(4*words + words*words/256)
	default:
		s.meter.Spend(v.Cost()) // a fraction takes a gcd
	}
}
