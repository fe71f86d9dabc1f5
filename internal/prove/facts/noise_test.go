package facts

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/domaintest"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

func atMost(k int64, coefs ...int64) domains.Constraint {
	return domains.AtMost(domaintest.Dense(coefs...), num.I(k))
}

func equal(k int64, coefs ...int64) domains.Constraint {
	return domains.Equal(domaintest.Dense(coefs...), num.I(k))
}

func named(texts ...string) (names []Name) {
	for _, text := range texts {
		names = append(names, Name{Text: text, Values: interval.Machine(64, true)})
	}
	return names
}

func TestSift(t *testing.T) {
	names := append(named("x", "y", "len(s)", "cap(s)"), Name{Text: "p->done'", Values: interval.Machine(8, false)})
	sieve := Sieve{constants: []num.Int{num.I(2), num.I(3), num.I(6), num.I(1 << 30), num.I(1 << 56)}}
	for _, c := range []struct {
		fact domains.Constraint
		want Noise
	}{
		{atMost(9223372041149743095>>1, 1), TypeLimit},
		{atMost(1<<56-1, 1), TypeLimit},
		{atMost(178956971, 1), TypeLimit},
		{atMost(1<<30-1, 1), Signal},
		{atMost(999_999_999, 1), Signal},
		{atMost(1<<24-1, 1), Signal},
		{equal(1<<40, 1), Signal},
		{atMost(1, 0, 0, 0, 0, 1), TypeLimit},
		{atMost(1, 1), Signal},
		{atMost(0, 0, 0, 1, -1), TypeLimit},
		{atMost(0, 1, 0, 0, -1), Signal},
		{equal(-38, 3, -6, -2), Accident},
		{atMost(5764, 4980, -193), Accident},
		{equal(0, 2, -3), Signal},
		{equal(4, 1, -12), Signal},
		{equal(0, 1, -256, -1), Signal},
		{domains.Congruent(domaintest.Dense(1), num.I(97), num.I(415)), Accident},
		{domains.Congruent(domaintest.Dense(1), num.I(0), num.I(6)), Signal},
	} {
		d := Description{Names: names, Predicate: domains.Predicate{Facts: []domains.Constraint{c.fact}}}
		if got := sieve.Sift(d).Facts[0]; got != c.want {
			t.Errorf("%s: got noise %d, want %d", d, got, c.want)
		}
		if got := (Sieve{Asked: true}).Sift(d).Facts[0]; got == Accident {
			t.Errorf("%s: an accident, though its shape was asked for", d)
		}
	}
}

func TestMarkRepeated(t *testing.T) {
	callee := Description{Names: named("this->size'", "this->size", "this->flags'"), Predicate: domains.Predicate{
		Facts: []domains.Constraint{equal(1, 1, -1), equal(0, 0, 0, 1)},
	}}
	caller := Description{Names: named("result", "p->list.size'", "p->list.flags'", "p->list.size"), Predicate: domains.Predicate{
		Facts: []domains.Constraint{equal(0, 0, 0, 1), atMost(0, 0, -1, 0, 1), equal(2, 0, 1, 0, -1), equal(0, 1, -1), atMost(9, 0, 0, 0, 1)},
	}}
	marks := Sieve{}.Sift(caller)
	marks.MarkRepeated(nil, caller, 3, []Description{callee})
	if want := []Noise{Repeated, Repeated, Signal, Signal, Repeated}; !slices.Equal(marks.Facts, want) {
		t.Errorf("%s: got %v, want %v", caller, marks.Facts, want)
	}
}
