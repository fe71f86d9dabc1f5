package nonlinear

import (
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sat"
)

// CheckBySplits is Check with no method but the case splits.
func (s *Solver) CheckBySplits(b *budget.Budget) sat.Status {
	q := s.newQuery(nil, nil)
	for steps := int64(firstTurn); ; steps *= 2 {
		turn := b.Sub(steps)
		if status := s.splitSearch().run(turn, q); status != sat.Unknown || b.Exhausted() || !turn.Exhausted() {
			return status
		}
	}
}
