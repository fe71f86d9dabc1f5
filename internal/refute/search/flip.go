package search

import (
	"hash/fnv"
	"math"
	"slices"

	"github.com/pincer/pincer/internal/tuning"
)

// done is the count of attempts at an outcome that a run has had.
const done = math.MaxInt

// expand runs an input with shadows, and tries the inputs on which one of its comparisons may come out in a new way.
func (s *search) expand(e *entry) {
	t := s.shadowed
	s.run(e.input, t)
	t.Steps = 0
	for _, d := range t.decisions {
		s.turns[t.outcome(d, d.holds)] = done
		s.learn(e, d)
	}
	aimed := map[int]int{}
	for i, d := range slices.Backward(t.decisions) {
		switch {
		case s.budget.Exhausted():
			return
		case d.goal == noGoal:
			if key := t.outcome(d, !d.holds); s.turns[key] < tuning.TurnTries && aimed[-1-int(key>>1)] == 0 {
				aimed[-1-int(key>>1)]++
				s.turns[key]++
				s.turn(e.input, i)
			}
		case d.goal >= len(s.goals) || s.goals[d.goal].reached || t.isCheck(d) && !d.holds:
		case s.goals[d.goal].tries < s.Tries && aimed[d.goal] < tuning.AimsInRun:
			aimed[d.goal]++
			s.goals[d.goal].tries++
			if !s.turn(e.input, i) {
				s.solve(e.input, i)
			}
		}
	}
	for _, m := range t.matches {
		s.substitute(e, m)
	}
	s.budget.Spend(-t.Steps + tuning.DecisionCost*int64(len(t.decisions)+len(t.matches)))
}

// outcome identifies an outcome of a decision. A byte that one place compares to several others makes several.
func (t *Trace) outcome(d decision, holds bool) uint64 {
	key := uint64(d.site) << 1
	if b, ok := t.comparedByte(d); ok && d.op == Eq {
		key |= uint64(b) << 33
	}
	if holds {
		key++
	}
	return key
}

// comparedByte returns the constant that a decision compares a byte of the input to.
func (t *Trace) comparedByte(d decision) (byte, bool) {
	x, y := &t.expressions[d.x], &t.expressions[d.y]
	if x.op == constant {
		x, y = y, x
	}
	for x.op > unknown && x.size <= tuning.ShadowSize {
		x = &t.expressions[x.x]
	}
	return byte(y.value), x.op == unknown && x.at != whole && y.op == constant && uint64(y.value) <= math.MaxUint8
}

// learn keeps the constant of a decision for mutations.
func (s *search) learn(e *entry, d decision) {
	t := s.shadowed
	if b, ok := t.comparedByte(d); ok {
		e.addWord(s.dictionary.addWord([]byte{b}))
		return
	}
	for _, side := range [...]Shadow{d.x, d.y} {
		if x := &t.expressions[side]; x.op == constant {
			s.dictionary.addNumber(x.value)
		}
	}
}

// turn tries to give a decision its other outcome by changing a single unknown. It reports whether
// it found a way that leaves the decisions before it as they were.
func (s *search) turn(input *Node, i int) (exact bool) {
	t := s.shadowed
	d := t.decisions[i]
	if !t.isSmall(d) {
		return false
	}
	unknowns := t.unknowns(d.x, d.y)
	for _, u := range unknowns[:min(len(unknowns), tuning.TurnUnknowns)] {
		value, ok := t.turning(d, u)
		if !ok {
			continue
		}
		e := t.expressions[u]
		s.follow(input.with(e.node, func(n *Node) { n.set(e.at, value) }))
		if e.at != whole { // what the byte was may have to come after it
			s.try(input.with(e.node, func(n *Node) { n.splice(e.at, e.at, []byte{byte(value)}) }), false)
		}
		exact = exact || d.goal != noGoal && !slices.ContainsFunc(t.decisions[:i], func(before decision) bool {
			return !t.isSmall(before) || t.differs(before, u, value)
		})
	}
	return exact
}

// follow tries an input that is meant to turn a comparison. That may be a step forward even if it covers nothing new.
func (s *search) follow(input *Node) {
	if !s.try(input, false) {
		s.leads = append(s.leads, input)
	}
}

// set changes the number or the length of n, or one of its bytes.
func (n *Node) set(at int, value int64) {
	switch {
	case at != whole && at < len(n.text):
		n.splice(at, at+1, []byte{byte(value)})
	case at != whole:
	case n.isScalar():
		n.number = value
	default:
		n.resize(int(value))
	}
}

// longest returns the length to which a text or a list may grow.
func (n *Node) longest() int64 {
	if n.shape == text {
		return tuning.LongestText
	}
	return tuning.LongestList
}

func (t *Trace) isSmall(d decision) bool {
	return t.expressions[d.x].size+t.expressions[d.y].size <= tuning.ShadowSize
}

// differs reports whether a small decision has its other outcome once an unknown has another value.
func (t *Trace) differs(d decision, u Shadow, value int64) bool {
	t.Steps -= int64(1 + t.expressions[d.x].size + t.expressions[d.y].size)
	return d.op.Holds(d.typ, t.evaluate(d.x, u, value), t.evaluate(d.y, u, value)) != d.holds
}

// turning returns a value of an unknown for which a small decision has its other outcome.
func (t *Trace) turning(d decision, u Shadow) (int64, bool) {
	e := t.expressions[u]
	var candidates []int64
	if e.node.shape == flags {
		for rest := e.node.limit; rest != 0; rest &= rest - 1 {
			candidates = append(candidates, e.value^(rest&-rest))
		}
		candidates = append(candidates, e.node.limit, 0)
	} else {
		// If the sides are linear in the unknown, they meet at one point.
		gap := func(value int64) int64 { return t.evaluate(d.x, u, value) - t.evaluate(d.y, u, value) }
		meeting := e.value
		if slope := gap(e.value+1) - gap(e.value); slope != 0 {
			meeting -= gap(e.value) / slope
		}
		candidates = []int64{meeting, meeting + 1, meeting - 1, 0, -1}
	}
	for i := int64(0); e.at != whole && i <= math.MaxUint8; i++ {
		candidates = append(candidates, '0'+i)
	}
	for _, value := range candidates {
		value = e.typ.Wrap(value)
		if (e.at != whole || e.node.isScalar() || 0 <= value && value <= e.node.longest()) && t.differs(d, u, value) {
			return value, true
		}
	}
	return 0, false
}

// substitute puts the word of a match where the run has looked for it.
func (s *search) substitute(e *entry, m match) {
	t := s.shadowed
	word := s.dictionary.addWord(m.word)
	e.addWord(word)
	hash := fnv.New32a()
	hash.Write(word)
	key := 1<<63 | uint64(hash.Sum32())<<31 ^ uint64(m.site)
	if s.turns[key] >= tuning.MatchTries {
		return
	}
	unknowns := t.unknowns(m.first)
	if len(unknowns) == 0 {
		unknowns = t.unknowns(m.count)
	}
	if len(unknowns) == 0 || t.expressions[unknowns[0]].node.shape != text {
		return
	}
	s.turns[key]++
	u := t.expressions[unknowns[0]]
	if u.at == whole {
		u.at = len(u.node.text)
	}
	s.follow(e.input.with(u.node, func(n *Node) { n.splice(u.at, u.at+m.length, word) }))
	if m.length > 0 {
		s.try(e.input.with(u.node, func(n *Node) { n.splice(u.at, u.at, word) }), false)
	}
}
