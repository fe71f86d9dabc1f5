package search

import (
	"slices"

	"github.com/pincer/pincer/internal/tuning"
)

// A Trace gives a run its input, and is told what the run does. A site is any number that tells
// a place in the code from most others; it may take in the call that the place was reached by.
type Trace struct {
	// Steps is the number that the run may still take. The machine counts it down, by about one for an instruction.
	Steps int64

	shadows     bool
	expressions []expression
	decisions   []decision
	matches     []match

	hits    [tuning.CoverageSize]uint8
	covered []uint32
	// gaps has, for each goal, 1 more than the least distance that the run had from it, or 0.
	gaps       []uint64
	approached []int
	targets    int

	failures        []failure
	misused, gaveUp bool
	// stops counts the runs that were given up, by their reason.
	stops map[string]int

	visited []uint32
	visit   uint32
	stack   []Shadow
}

// A decision is a comparison that depends on the input.
type decision struct {
	site  uint32
	op    Op
	typ   Type
	holds bool
	x, y  Shadow
	// goal is what its other outcome leads to, or noGoal.
	goal int
}

// A goal is the failure of a target, which has its number, or an outcome of a guard.
const noGoal = -1

// A match is a comparison of a text from the input with a word.
type match struct {
	site         uint32
	first, count Shadow
	length       int
	word         []byte
}

type failure struct {
	target int
	manner Manner
}

// A Manner is how a check fails.
type Manner uint8

// The manners.
const (
	Accident  Manner = iota
	Rejection        // the code refuses what it was given, on purpose
	Stub             // its function does nothing else
)

// NewTrace returns one for runs of a machine with so many targets. It gives no shadows.
func NewTrace(targets int, steps int64) *Trace {
	return &Trace{Steps: steps, targets: targets, expressions: make([]expression, 1), stops: map[string]int{}}
}

func (t *Trace) reset(steps int64, shadows bool) {
	for _, edge := range t.covered {
		t.hits[edge] = 0
	}
	for _, goal := range t.approached {
		t.gaps[goal] = 0
	}
	t.Steps, t.shadows, t.misused, t.gaveUp = steps, shadows, false, false
	t.expressions, t.decisions, t.matches = t.expressions[:1], t.decisions[:0], t.matches[:0]
	t.covered, t.approached, t.failures = t.covered[:0], t.approached[:0], t.failures[:0]
	t.Cover(0) // so that the first run is worth keeping
}

func (t *Trace) unknown(n *Node, at int, typ Type, value int64) Value {
	if !t.shadows {
		return Value{N: value}
	}
	return Value{value, t.add(expression{op: unknown, typ: typ, value: value, node: n, at: at})}
}

// Number reads n as an integer.
func (t *Trace) Number(n *Node, typ Type, role Role) Value {
	n.become(number, role)
	n.typ, n.number = typ, typ.Wrap(n.number)
	return t.unknown(n, whole, typ, n.number)
}

// Flags reads n as some of the bits of a mask. These are settings, of which a caller may choose any.
func (t *Trace) Flags(n *Node, mask int64) Value {
	n.become(flags, Data)
	n.number, n.limit = n.number&mask, mask
	return t.unknown(n, whole, Type{Width: 64}, n.number)
}

// Text reads n as bytes, which must not be changed. If first is not 0, byte i has the shadow first+i.
func (t *Trace) Text(n *Node, role Role) (bytes []byte, length Value, first Shadow) {
	n.become(text, role)
	if length = t.unknown(n, whole, Type{64, true}, int64(len(n.text))); !t.shadows {
		return n.text, length, 0
	}
	for i, b := range n.text {
		t.unknown(n, i, Type{Width: 8}, int64(b))
	}
	return n.text, length, length.Shadow + 1
}

// List reads n as a list, whose items are then to be read.
func (t *Trace) List(n *Node, role Role) (items []*Node, length Value) {
	n.become(list, role)
	return n.items, t.unknown(n, whole, Type{64, true}, int64(len(n.items)))
}

// Cover notes that the run has taken the edge at a site.
func (t *Trace) Cover(site uint32) {
	site %= tuning.CoverageSize
	switch hits := t.hits[site]; {
	case hits == 0:
		t.covered = append(t.covered, site)
		fallthrough
	case hits < manyHits:
		t.hits[site]++
	}
}

// manyHits is the count from which it makes no difference how often an edge is taken.
const manyHits = 3

// Compare returns the outcome of a comparison, and notes it if an operand has a shadow.
func (t *Trace) Compare(site uint32, op Op, typ Type, x, y Value) bool {
	holds := op.Holds(typ, x.N, y.N)
	t.decide(decision{site: site, op: op, typ: typ, holds: holds, goal: noGoal}, x, y)
	return holds
}

// Guard is Compare where a target can be reached only by one of the outcomes. The machine numbers
// its guards from 0, and calls this in every run.
func (t *Trace) Guard(guard int, op Op, typ Type, x, y Value) bool {
	holds := op.Holds(typ, x.N, y.N)
	goal := t.targets + 2*guard
	if !holds {
		goal++
	}
	t.approach(goal, x.N, y.N)
	t.decide(decision{site: ^uint32(t.targets + guard), op: op, typ: typ, holds: holds, goal: goal}, x, y)
	return holds
}

// Check is Compare for a condition of a target. The machine calls it in every run.
func (t *Trace) Check(target int, op Op, typ Type, x, y Value) bool {
	holds := op.Holds(typ, x.N, y.N)
	t.approach(target, x.N, y.N)
	t.decide(decision{site: ^uint32(target), op: op, typ: typ, holds: holds, goal: target}, x, y)
	return holds
}

func (t *Trace) decide(d decision, x, y Value) {
	if x.Shadow|y.Shadow != 0 && (len(t.decisions) < tuning.Decisions || t.isCheck(d) && !d.holds) {
		d.x, d.y = t.shadow(x), t.shadow(y)
		t.decisions = append(t.decisions, d)
	}
}

func (t *Trace) isCheck(d decision) bool { return d.goal != noGoal && d.goal < t.targets }

func (t *Trace) approach(goal int, x, y int64) {
	if goal >= len(t.gaps) {
		t.gaps = append(t.gaps, make([]uint64, goal+2-len(t.gaps))...)
	}
	gap := max(uint64(max(x, y)-min(x, y))+1, 1)
	if t.gaps[goal] == 0 {
		t.approached = append(t.approached, goal)
	} else if t.gaps[goal] < gap {
		return
	}
	t.gaps[goal] = gap
}

// Shadowed reports whether the run has shadows. Without them, Match is of no use.
func (t *Trace) Shadowed() bool { return t.shadows }

// Match notes that something else would happen if the word stood in place of some bytes, of which there
// may be none. First is the shadow of the first of them or of the next, and count that of the length of all there are.
func (t *Trace) Match(site uint32, first, count Shadow, length int, word []byte) {
	if t.shadows && len(t.matches) < tuning.Decisions && len(word) <= tuning.WordSize {
		t.matches = append(t.matches, match{site, first, count, length, slices.Clone(word)})
	}
}

// Misuse notes that the run rests on something that no careful caller does, such as using a value that no constructor made.
func (t *Trace) Misuse() { t.misused = true }

// GiveUp notes why the machine could not go on, for those who wonder why nothing was found.
func (t *Trace) GiveUp(reason string) {
	t.gaveUp = true
	t.stops[reason]++
}

// Fail notes that the run has failed a target, and that a native run would show it.
func (t *Trace) Fail(target int, manner Manner) {
	if !t.Failed(target) {
		t.failures = append(t.failures, failure{target, manner})
	}
}

// Failed reports whether the run has failed a target.
func (t *Trace) Failed(target int) bool {
	return slices.ContainsFunc(t.failures, func(f failure) bool { return f.target == target })
}
