// Package budget bounds effort by counted steps, so that a result never depends on the machine.
//
// A step is about one elementary operation of the solver: a visited clause, or an updated entry
// of the tableau. Some tens of millions of them take a second.
package budget

import (
	"context"
	"math"
)

// Unlimited is a number of steps that is never reached.
const Unlimited = math.MaxInt64 / 2

// pollInterval is the number of steps between two looks at the cancellation signal.
const pollInterval = 1 << 12

// Budget counts steps against a limit. A budget and its sub-budgets belong to one goroutine.
// The nil *Budget is unlimited and counts nothing.
type Budget struct {
	used, limit int64
	parent      *Budget
	signal      *signal
}

// signal is the cancellation state that a budget shares with its sub-budgets.
type signal struct {
	done      <-chan struct{}
	untilPoll int64
	canceled  bool

	enforced *Budget // while its Enforce runs
	grace    int64   // the steps that may still be spent once that has run out
}

// New returns a budget of so many steps, which also runs out when ctx is done.
func New(ctx context.Context, steps int64) *Budget {
	return &Budget{limit: steps, signal: &signal{done: ctx.Done()}}
}

// Steps returns a budget of so many steps that cannot be canceled.
func Steps(steps int64) *Budget { return New(context.Background(), steps) }

// Sub returns a budget of at most so many steps, each of which also counts against b.
func (b *Budget) Sub(steps int64) *Budget {
	if b == nil {
		return Steps(steps)
	}
	return &Budget{limit: steps, parent: b, signal: b.signal}
}

// Spend counts n steps and reports whether work may go on.
func (b *Budget) Spend(n int64) bool {
	if b == nil {
		return true
	}
	ok := true
	for at := b; at != nil; at = at.parent {
		at.used += n
		ok = ok && at.used < at.limit
	}
	if b.signal.untilPoll -= n + 1; b.signal.untilPoll < 0 {
		b.signal.poll()
	}
	return ok && !b.signal.canceled
}

func (s *signal) poll() {
	steps := pollInterval - s.untilPoll
	s.untilPoll = pollInterval
	select {
	case <-s.done:
		s.canceled = true
	default:
	}
	s.overdraw(steps)
}

// Exhausted reports whether the steps are spent or the work was canceled.
func (b *Budget) Exhausted() bool { return !b.Spend(0) }

// Canceled reports whether the context is done, as opposed to the steps being spent.
func (b *Budget) Canceled() bool {
	if b == nil {
		return false
	}
	b.signal.poll()
	return b.signal.canceled
}

// Used returns the number of steps counted so far, those of sub-budgets included.
func (b *Budget) Used() int64 {
	if b == nil {
		return 0
	}
	return b.used
}

// Left returns the number of steps that remain.
func (b *Budget) Left() int64 {
	left := int64(Unlimited)
	for at := b; at != nil; at = at.parent {
		left = min(left, at.limit-at.used)
	}
	return max(left, 0)
}
