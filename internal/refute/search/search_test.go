package search

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A toy is a program with one target, written against a trace. It returns what it has read.
type toy func(input *Node, t *Trace) string

func (toy) Seeds() []*Node { return []*Node{{}} }

func (p toy) Run(input *Node, t *Trace) { p(input, t) }

func (p toy) Tell(input *Node, target int, t *Trace) (Story, bool) {
	return Story{Call: p(input, t)}, t.Failed(target)
}

func word() Type { return Type{Width: 64, Signed: true} }

// index checks i against a length.
func index(t *Trace, i, length Value) {
	if !t.Check(0, Lt, Type{Width: 64}, i, length) {
		t.Fail(0, Accident)
	}
}

// branch covers the outcome of a comparison.
func branch(t *Trace, site uint32, op Op, x, y Value) bool {
	holds := t.Compare(site, op, word(), x, y)
	if holds {
		t.Cover(site)
	}
	return holds
}

func apply(t *Trace, op Op, x, y Value) Value {
	return Value{op.Apply(word(), x.N, y.N), t.Derive(op, word(), x, y)}
}

// afterMagic reads the byte after a prefix that no mutation would guess.
func afterMagic(input *Node, t *Trace) string {
	const magic = "\x89PNG\r\n"
	text, length, first := t.Text(input, Passed)
	for i := range len(magic) {
		if !branch(t, uint32(2*i), Lt, Value{N: int64(i)}, length) {
			return ""
		}
		b := Value{N: int64(text[i])}
		if first != 0 {
			b.Shadow = first + Shadow(i)
		}
		if !branch(t, uint32(2*i+1), Eq, b, Value{N: int64(magic[i])}) {
			return ""
		}
	}
	index(t, Value{N: int64(len(magic))}, length)
	return string(text)
}

func afterKeyword(input *Node, t *Trace) string {
	text, length, _ := t.Text(input, Passed)
	if t.Match(1, 0, length.Shadow, 0, []byte("keyword")); bytes.HasPrefix(text, []byte("keyword")) {
		t.Cover(1)
		index(t, Value{N: 7}, length)
	}
	return string(text)
}

func onTrust(input *Node, t *Trace) string {
	text, length, _ := t.Text(input, Passed)
	index(t, Value{N: 1}, length)
	return string(text)
}

// twoEquations fails only where x + y == 1000 and x - y == 334.
func twoEquations(input *Node, t *Trace) string {
	x, y := t.Number(input.Field(0), word(), Particular), t.Number(input.Field(1), word(), Particular)
	if t.Guard(0, Eq, word(), apply(t, Add, x, y), Value{N: 1000}) {
		if t.Cover(1); t.Guard(1, Eq, word(), apply(t, Sub, x, y), Value{N: 334}) {
			t.Fail(0, Accident)
		}
	}
	return fmt.Sprint(x.N, y.N)
}

// inOneMode fails for one setting, and whatever its number is.
func inOneMode(input *Node, t *Trace) string {
	mode, n := t.Flags(input.Field(0), 0xff0), t.Number(input.Field(1), word(), Particular)
	if !branch(t, 1, Eq, apply(t, And, mode, Value{N: 0x40}), Value{}) {
		t.Cover(2)
		t.Fail(0, Accident)
	}
	return fmt.Sprint(mode.N, n.N)
}

func TestFind(t *testing.T) {
	for name, test := range map[string]struct {
		program toy
		call    string
		cause   Cause
	}{
		"magic":     {afterMagic, "\x89PNG\r\n", ByInput},
		"keyword":   {afterKeyword, "keyword", ByInput},
		"on trust":  {onTrust, "", ByCaller},
		"equations": {twoEquations, "667 333", ByCaller},
		"setting":   {inOneMode, "64 0", ByInput},
		"always":    {func(_ *Node, t *Trace) string { t.Fail(0, Accident); return "" }, "", Always},
		"stub":      {func(_ *Node, t *Trace) string { t.Fail(0, Stub); return "" }, "", Intended},
		"misuse":    {func(_ *Node, t *Trace) string { t.Misuse(); t.Fail(0, Accident); return "" }, "", ByCaller},
	} {
		found, work := Find(t.Context(), test.program, 1, tuning.HuntFor(tuning.Normal, 1, 100_000))
		if len(found) != 1 || found[0].Call != test.call || found[0].Cause != test.cause {
			t.Errorf("%s: found %+v, want %q, %v", name, found, test.call, test.cause)
		}
		if again, as := Find(t.Context(), test.program, 1, tuning.HuntFor(tuning.Normal, 1, 100_000)); as.Steps != work.Steps || !reflect.DeepEqual(again, found) {
			t.Errorf("%s: a second search took %d steps, not %d, and found %+v", name, as.Steps, work.Steps, again)
		}
	}
}

func TestFindKeepsToItsSteps(t *testing.T) {
	endless := toy(func(input *Node, t *Trace) string {
		t.Cover(uint32(t.Number(input, word(), Data).N))
		t.Steps = 0
		return ""
	})
	limits := tuning.Hunt{Steps: 100_000, Patience: 100_000, RunSteps: 1000}
	if found, work := Find(t.Context(), endless, 1, limits); len(found) > 0 || work.Steps < limits.Steps || work.Steps > limits.Steps+20*limits.RunSteps {
		t.Errorf("found %v in %d steps", found, work.Steps)
	}
}

func TestOperationsAgreeWithExactNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	exact := map[Op]func(x, y num.Int) num.Int{
		Add: num.Int.Add, Sub: num.Int.Sub, Mul: num.Int.Mul, Quo: num.Int.Quo, Rem: num.Int.Rem, And: num.Int.And, Or: num.Int.Or, Xor: num.Int.Xor,
	}
	for range 2000 {
		typ := Type{Width: 8 << random.IntN(4), Signed: random.IntN(2) == 0}
		draw := func() int64 { return typ.Wrap(oneOf(random, -1, 1, 1<<(typ.Width-1), int64(random.Uint64())|1)) }
		x, y := draw(), draw()
		for op, f := range exact {
			if got, want := typ.exact(op.Apply(typ, x, y)), f(typ.exact(x), typ.exact(y)).Wrap(int(typ.Width), typ.Signed); !got.Eq(want) {
				t.Fatalf("%v: operation %d of %d and %d gives %v, not %v", typ, op, x, y, got, want)
			}
		}
		if Lt.Holds(typ, x, y) != typ.exact(x).Less(typ.exact(y)) {
			t.Fatalf("%v: %d < %d is wrong", typ, x, y)
		}
	}
}
