package fixpoint_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/fixpoint"
	"github.com/pincer/pincer/internal/solver/budget"
)

// sets is the domain of sets of numbers below 32. Each edge adds its own number to those at its sources.
type sets struct {
	edges  []fixpoint.Edge
	shifts []int
}

func (s sets) Post(i int, values []uint32) (uint32, bool) {
	old := values[s.edges[i].To]
	next := old
	for _, from := range s.edges[i].From {
		next |= values[from] << s.shifts[i]
	}
	return next, next != old
}

func (sets) Widen(_, next uint32) uint32 { return next }

func TestAscendFindsTheLeastFixpoint(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		var s sets
		start := make([]uint32, 1+r.IntN(6))
		start[0] = 1
		for range r.IntN(12) {
			e := fixpoint.Edge{From: []int{r.IntN(len(start)), r.IntN(len(start))}[:1+r.IntN(2)], To: r.IntN(len(start))}
			s.edges, s.shifts = append(s.edges, e), append(s.shifts, r.IntN(9))
		}
		want := slices.Clone(start)
		for range 32 * len(start) {
			for i, e := range s.edges {
				want[e.To], _ = s.Post(i, want)
			}
		}
		if got := (fixpoint.Iterator[uint32]{Edges: s.edges, Domain: s}).Ascend(start); !slices.Equal(got, want) {
			t.Fatalf("%+v gives %b, want %b", s, got, want)
		}
	}
}

// counter is the domain of upper bounds on i in: for i := 0; i < 100; i++. Narrowing proposes a bound.
type counter struct{ proposal int }

const unbounded = 1 << 30

func (counter) Post(_ int, values []int) (int, bool) {
	next := min(values[0], 99) + 1
	return next, next > values[0]
}

func (counter) Widen(_, _ int) int { return unbounded }

func (c counter) Narrow(_ int, values []int) (int, bool) { return c.proposal, c.proposal < values[0] }

func (c counter) Keeps(i int, values []int) bool {
	_, grew := c.Post(i, values)
	return !grew
}

func TestNarrowingCountsOnlyIfItIsInductive(t *testing.T) {
	var steps []fixpoint.Step
	it := fixpoint.Iterator[int]{Edges: []fixpoint.Edge{{From: []int{0}, Back: true}}, Domain: counter{}}
	it.Watch = func(step fixpoint.Step, _ int64, _, _ int) { steps = append(steps, step) }
	wide := it.Ascend([]int{0})
	if got := it.Descend(counter{100}, wide, 2); wide[0] != unbounded || got[0] != 100 {
		t.Errorf("widened to %d and narrowed to %d", wide, got)
	}
	if want := []fixpoint.Step{fixpoint.Joined, fixpoint.Widened, fixpoint.Narrowed}; !slices.Equal(steps, want) {
		t.Errorf("the steps were %v", steps)
	}
	if got := it.Descend(counter{99}, wide, 2); got[0] != unbounded {
		t.Errorf("the bound %d was accepted", got)
	}
}

func TestAnAscentThatIsCutShortHasNoResult(t *testing.T) {
	it := fixpoint.Iterator[int]{Edges: []fixpoint.Edge{{From: []int{0}}}, Domain: counter{}, Budget: budget.Steps(50)}
	if got := it.Ascend([]int{0}); got != nil {
		t.Errorf("got %v", got)
	}
}
