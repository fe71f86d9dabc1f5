package sat

import "math/bits"

// schedule times restarts and the forgetting of clauses, in conflicts.
//
// It alternates between two modes of growing length. The focused one restarts as soon as learned
// clauses get worse, which suits refutations; the stable one follows Luby's sequence, which
// suits finding models.
type schedule struct {
	conflicts          int64
	fastGlue, slowGlue int64 // moving averages, in fixed point
	lastRestart        int64

	stable              bool
	modeEnd, modeLength int64
	lubyIndex           uint64

	lastReduction, reductionInterval int64
}

const (
	firstMode      = 1000
	lubyUnit       = 128
	minRestartGap  = 30
	firstReduction = 2000
	reductionStep  = 200
)

func newSchedule() schedule {
	return schedule{modeEnd: firstMode, modeLength: firstMode, lubyIndex: 1, reductionInterval: firstReduction}
}

func (c *schedule) noteConflict(glue int) {
	c.conflicts++
	sample := int64(glue) << 20
	c.fastGlue += (sample - c.fastGlue) / min(c.conflicts, 32)
	c.slowGlue += (sample - c.slowGlue) / min(c.conflicts, 4096)
}

func (c *schedule) restartDue() bool {
	switch gap := c.conflicts - c.lastRestart; {
	case gap < minRestartGap:
		return false
	case c.conflicts >= c.modeEnd:
		c.stable = !c.stable
		c.modeLength += c.modeLength / 2
		c.modeEnd = c.conflicts + c.modeLength
	case c.stable && gap >= lubyUnit*luby(c.lubyIndex):
		c.lubyIndex++
	case c.stable || 10*c.fastGlue <= 11*c.slowGlue:
		return false
	}
	c.lastRestart = c.conflicts
	return true
}

// reductionDue also returns when the last reduction was.
func (c *schedule) reductionDue() (last int64, due bool) {
	if last = c.lastReduction; c.conflicts < last+c.reductionInterval {
		return last, false
	}
	c.lastReduction = c.conflicts
	c.reductionInterval += reductionStep
	return last, true
}

// luby returns term i ≥ 1 of 1, 1, 2, 1, 1, 2, 4, ….
func luby(i uint64) int64 {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len64(i)-1) - 1
	}
	return int64(i+1) / 2
}
