package explore

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/tuning"
)

// A machine explores a program breadth-first. It takes one stored state at a
// time, and runs all its paths up to the next loop heads in the order of the
// blocks, so that those that meet again can merge.
type machine struct {
	*program
	tuning.Precision
	store
	budget *budget.Budget
	steps  int64 // not yet charged to the budget

	current int32 // the node that is being explored
	at      *piece
	regs    []span
	stale   bool     // an assumption has narrowed what other values are computed from
	undo    []change // what assumptions have done to regs
	// waiting holds the other paths of the current node, the last block first.
	waiting []path
	scratch []span // their states
	buffer  []span

	wanted   map[cfg.Value]bool // the checks that were asked for and have not failed
	failures map[cfg.Value]*Lead
	coarse   bool // set once a higher precision would have made a difference
}

type change struct {
	reg reg
	old span
}

type path struct {
	block int32
	state int32 // in scratch
}

func newMachine(p *program, b *budget.Budget, checks []cfg.Value, precision tuning.Precision) *machine {
	m := &machine{
		program: p, Precision: precision, budget: b, regs: make([]span, len(p.registers)),
		wanted: map[cfg.Value]bool{}, failures: map[cfg.Value]*Lead{},
	}
	m.heads = make([]*head, len(p.f.Loops))
	for i := range p.registers {
		m.regs[i] = p.registers[i].limit
	}
	for _, check := range checks {
		m.wanted[check] = true
	}
	return m
}

// run leaves current at the first node that it has not explored in full.
func (m *machine) run() {
	if !m.leads[0] {
		return
	}
	m.current = -1
	m.enqueue(&m.blocks[0], true)
	for m.current = 0; int(m.current) < len(m.nodes) && len(m.wanted) > 0; m.current++ {
		if m.stored > m.Memory && !m.forget() {
			return
		}
		n := m.nodes[m.current]
		m.scratch = m.scratch[:0]
		m.resume(&m.blocks[n.block], m.state(n))
		for m.charge() && len(m.waiting) > 0 {
			next := m.waiting[len(m.waiting)-1]
			m.waiting = m.waiting[:len(m.waiting)-1]
			m.resume(&m.blocks[next.block], m.scratch[next.state:])
		}
		if !m.charge() {
			return
		}
	}
}

// charge reports whether the work may go on.
func (m *machine) charge() bool {
	const batch = 1 << 10
	if m.steps >= batch {
		if m.stored > 2*m.Memory || !m.budget.Spend(m.steps) {
			return false
		}
		m.steps = 0
	}
	return true
}

// resume runs a state until it ends, is stored, or has to wait for another.
func (m *machine) resume(b *piece, state []span) {
	for i, r := range b.layout {
		m.regs[r] = state[i]
	}
	m.steps += int64(len(b.layout))
	for {
		m.at, m.undo = b, m.undo[:0]
		m.steps += int64(tuning.BlockSteps + len(b.ops))
		if !m.split(b) {
			return
		}
		if m.Replayable && !m.executeKnown(b) || !m.Replayable && !m.execute(b.ops) {
			return
		}
		e := m.branch(b)
		if e == nil || !m.cross(e) {
			return
		}
		if b = e.to; b.IsHead() {
			m.visit(b)
			return
		}
		if at := m.absorb(b); at < len(m.waiting) {
			m.wait(b, at)
			return
		}
	}
}

// split stores a case for each member of a small range that b computes with, if
// there is one. Otherwise it reports that the current state is to go on.
func (m *machine) split(b *piece) bool {
	for _, s := range b.splits {
		x := m.regs[s.subject]
		if x.isPoint() || s.unless != 0 && m.regs[s.unless].isPoint() || m.registers[s.subject].encoding == clamped {
			continue
		}
		if size := uint64(x.hi - x.lo); size >= uint64(m.Cases) {
			m.coarse = m.coarse || size < tuning.SplitLimit
			continue
		}
		for i := range x.hi - x.lo + 1 {
			if m.fix(b, s.subject, x.lo+i) {
				m.enqueue(b, true)
			}
			m.rollBack(0)
		}
		return false
	}
	// No range says that a flag is not 0, but two do. They merge again if the flag makes no difference.
	if x := m.regs[b.flag]; x.lo < 0 && 0 < x.hi {
		m.regs[b.flag] = span{x.lo, -1}
		m.wait(b, len(m.waiting))
		m.regs[b.flag] = span{0, x.hi}
	}
	return true
}

// branch returns the edge to go on with, if any. If the other one may be taken too, it parks that.
func (m *machine) branch(b *piece) *edge {
	first := 0
	switch cond := m.regs[b.cond]; {
	case b.cond != 0 && cond.isPoint():
		return b.edges[1-cond.lo].ifLeading()
	case b.edges[0].to == nil:
		first = 1
	case b.edges[1].to != nil:
		if b.edges[1].to.Index < b.edges[0].to.Index {
			first = 1
		}
		mark, other := len(m.undo), &b.edges[1-first]
		if m.decide(b, 1-first) {
			// Phis of later blocks are dead on the first edge, but those of a loop's head may not be.
			for _, mv := range other.moves {
				m.undo = append(m.undo, change{mv.dst, m.regs[mv.dst]})
			}
			if m.cross(other) {
				m.park(other.to)
			}
		}
		m.rollBack(mark)
	}
	if b.edges[first].to == nil || !m.decide(b, first) {
		return nil
	}
	return &b.edges[first]
}

func (e *edge) ifLeading() *edge {
	if e.to == nil {
		return nil
	}
	return e
}

// decide reports whether b may be left by the given edge.
func (m *machine) decide(b *piece, edge int) bool {
	m.stale = false
	return b.cond == 0 || m.assume(b.cond, edge == 0) && (!m.stale || m.refresh(b.edges[edge].to))
}

func (m *machine) rollBack(mark int) {
	for _, c := range slices.Backward(m.undo[mark:]) {
		m.regs[c.reg] = c.old
	}
	m.undo = m.undo[:mark]
}

// cross sets the phis at the end of an edge, and reports whether their given ranges allow that.
func (m *machine) cross(e *edge) bool {
	if len(e.moves) == 0 {
		return true
	}
	m.buffer = m.buffer[:0]
	for _, mv := range e.moves {
		dst, x := &m.registers[mv.dst], m.regs[mv.src]
		if m.Replayable && x == unknown() {
			m.buffer = append(m.buffer, x)
			continue
		}
		if mv.plain {
			x = x.meet(dst.limit)
		} else {
			x = dst.encode(m.registers[mv.src].decode(x))
			m.steps += tuning.SlowSteps / 2
		}
		if x.isEmpty() {
			return false
		}
		m.buffer = append(m.buffer, x)
	}
	for i, mv := range e.moves {
		m.regs[mv.dst] = m.buffer[i]
	}
	m.steps += int64(len(e.moves))
	return true
}

// park sets the current state aside at the start of b.
func (m *machine) park(b *piece) {
	if b.IsHead() {
		m.visit(b)
	} else {
		m.wait(b, m.absorb(b))
	}
}

// wait puts the current state at the given place among the waiting ones.
func (m *machine) wait(b *piece, at int) {
	m.waiting = append(m.waiting, path{})
	for i := len(m.waiting) - 1; i > at; i-- {
		m.waiting[i] = m.waiting[i-1]
	}
	m.waiting[at] = path{int32(b.Index), int32(len(m.scratch))}
	m.scratch = m.save(m.scratch, b)
}

// save appends the current state at the start of b.
func (m *machine) save(to []span, b *piece) []span {
	start, regs := len(to), m.regs
	to = slices.Grow(to, len(b.layout))[:start+len(b.layout)]
	state := to[start:][:len(b.layout)]
	for i, r := range b.layout {
		state[i] = regs[r]
	}
	m.steps += int64(len(state))
	return to
}

// absorb merges states that wait at b into the current one, and returns the place for that among the others.
func (m *machine) absorb(b *piece) int {
	at, index := len(m.waiting), int32(b.Index)
	for at > 0 && m.waiting[at-1].block < index {
		at--
	}
	m.steps += int64(len(m.waiting) - at)
	for i := at - 1; i >= max(0, at-tuning.MergeWindow) && m.waiting[i].block == index; i-- {
		if m.merge(b, m.scratch[m.waiting[i].state:]) {
			m.waiting = append(m.waiting[:i], m.waiting[i+1:]...)
			// The union may merge with those that were passed over.
			at--
			i = at
		}
	}
	return at
}

// merge makes the current state its union with another if that is a box, and reports
// whether it did. Two single numbers stay apart, as they would only be split again.
func (m *machine) merge(b *piece, other []span) bool {
	m.steps += int64(b.live)
	includes, included, differences, last, regs := true, true, 0, 0, m.regs
	for i, r := range b.layout[:b.live] {
		if x, y := regs[r], other[i]; x != y {
			includes, included = includes && x.includes(y), included && y.includes(x)
			if differences, last = differences+1, i; differences > 1 && !includes && !included {
				return false
			}
		}
	}
	if includes {
		return true
	}
	x, y := regs[b.layout[last]], other[last]
	if !included && (!x.adjoins(y) || x.isPoint() && y.isPoint()) {
		return false
	}
	for i, r := range b.layout {
		if regs[r] != other[i] {
			m.set(r, other[i])
		}
	}
	m.set(b.layout[last], x.join(y))
	return true
}
