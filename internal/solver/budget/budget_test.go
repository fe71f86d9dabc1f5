package budget

import (
	"context"
	"errors"
	"testing"
)

func TestSubBudgetsCountAgainstTheirParents(t *testing.T) {
	whole := Steps(100)
	part := whole.Sub(30)
	if !part.Spend(29) || part.Spend(1) || whole.Exhausted() {
		t.Fatal("a part of 30 steps must end at 30 and spare the whole")
	}
	rest := whole.Sub(1000)
	if rest.Left() != 70 || rest.Spend(70) || !whole.Exhausted() || whole.Used() != 100 {
		t.Fatalf("a part outlived the whole: used %d", whole.Used())
	}
}

func TestCancellationReachesSubBudgets(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	part := New(ctx, Unlimited).Sub(Unlimited)
	if !part.Spend(1) || part.Canceled() {
		t.Fatal("stopped before cancellation")
	}
	cancel()
	if part.Spend(pollInterval+1) || !part.Canceled() {
		t.Fatal("went on after cancellation")
	}
}

func TestNilIsUnlimited(t *testing.T) {
	var b *Budget
	if !b.Spend(Unlimited) || b.Exhausted() || b.Left() != Unlimited || b.Sub(5).Spend(5) {
		t.Fatal("the nil budget must be unlimited, and its parts limited")
	}
}

func TestEnforceCutsOffOnlyWhatOverruns(t *testing.T) {
	const limit, grace = 100_000, 50_000
	for steps, want := range map[int]error{limit + grace/2: nil, Unlimited >> 32: ErrOverrun} {
		b := Steps(limit)
		err := b.Enforce(grace, func() {
			for part := b.Sub(10); b.Used() < int64(steps); {
				part.Spend(100)
			}
		})
		if !errors.Is(err, want) || b.Used() > limit+grace+2*pollInterval {
			t.Errorf("%d steps: got %v after %d, want %v", steps, err, b.Used(), want)
		}
	}
}
