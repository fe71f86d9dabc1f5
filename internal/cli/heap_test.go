package cli

import "testing"

func TestSmallHeapsGrowMuchAndLargeOnesLittle(t *testing.T) {
	for live, want := range map[uint64]int{0: 3300, 64 << 20: 300, 190 << 20: 100, 250 << 20: 52, 2 << 30: 25} {
		if got := growthPercent(live); got != want {
			t.Errorf("%d live bytes may grow by %d%%, not by %d%%", live, got, want)
		}
	}
}
