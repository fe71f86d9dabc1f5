package explore

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// assume narrows the state by a condition having an outcome, and reports whether that is possible.
func (m *machine) assume(cond reg, holds bool) bool {
	if c := m.regs[cond]; c.isPoint() {
		return (c.lo == 1) == holds
	}
	// The operands of what this block computes are in their registers.
	if def := &m.registers[cond]; def.block == m.at {
		switch o := def.op; {
		case o.code == cfg.OpNot:
			m.set(cond, truth(holds, !holds))
			return m.assume(o.x, !holds)
		case o.code.IsComparison() && m.compare(o, holds):
			m.set(cond, truth(holds, !holds))
			return true
		}
	}
	m.steps += 4 * tuning.SlowSteps
	return ranges.Assume(m.f, m, m.registers[cond].value, holds)
}

// compare narrows the operands of a comparison in machine words, unless more than they would change.
func (m *machine) compare(o *op, holds bool) (done bool) {
	x, y := m.regs[o.x], m.regs[o.y]
	if o.encoding != plain || o.x == o.y {
		return false
	}
	if outcome(o.code, x, y).isPoint() {
		return false
	}
	newX, newY := compared(o.code, holds, x, y)
	if newX != x && m.registers[o.x].isDerived() || newY != y && m.registers[o.y].isDerived() {
		return false
	}
	if newX != x {
		m.set(o.x, newX)
		m.stale = m.stale || m.registers[o.x].feeds
	}
	if newY != y {
		m.set(o.y, newY)
		m.stale = m.stale || m.registers[o.y].feeds
	}
	return true
}

func (m *machine) set(r reg, s span) {
	m.undo = append(m.undo, change{r, m.regs[r]})
	m.regs[r] = s
}

// holder returns the register that has the current range of v, if any. That of
// a dead value may be left over from another path.
func (m *machine) holder(v cfg.Value) reg {
	r := m.registerOf[v]
	if r == 0 || !m.isCarried(r, m.at.Block) || slices.Contains(m.at.layout[:m.at.live], r) {
		return r
	}
	return 0
}

// Get implements [ranges.Env].
func (m *machine) Get(v cfg.Value) interval.Interval {
	if r := m.holder(v); r != 0 {
		return m.read(r)
	}
	return m.given.Of(v)
}

// Narrow implements [ranges.Env]. It narrows dead parameters too, for the sake of leads.
func (m *machine) Narrow(v cfg.Value, x interval.Interval) {
	r, in := m.holder(v), m.f.At(v)
	m.stale = m.stale || r != 0 && !in.Type.IsBool()
	if in.Op == cfg.OpParam {
		r = m.registerOf[v]
	}
	if s := m.registers[r].encode(x).meet(m.regs[r]); r != 0 && !s.isEmpty() {
		m.set(r, s)
	}
}

// refresh computes again the values that are live at the start of b, now that
// their operands may be narrower. It reports whether a run may still exist.
func (m *machine) refresh(b *piece) bool {
	for _, r := range b.layout[b.phis:b.live] {
		if reg := &m.registers[r]; reg.isDerived() && !m.regs[r].isPoint() {
			s := reg.encode(m.recompute(reg.value, tuning.RefreshDepth))
			if s.isEmpty() {
				return false
			}
			m.set(r, s)
		}
	}
	return true
}

func (m *machine) recompute(v cfg.Value, depth int) interval.Interval {
	x, in := m.Get(v), m.f.At(v)
	if depth == 0 || !in.Op.IsPure() || x.IsPoint() {
		return x
	}
	m.steps += tuning.SlowSteps
	var args [3]interval.Interval
	for i, a := range in.Args {
		if args[i] = m.recompute(a, depth-1); args[i].IsEmpty() {
			return args[i]
		}
	}
	return x.Meet(ranges.Transfer(in, args[0], args[1], args[2]))
}

// fix narrows the state at the start of b to one member of a range, and reports whether that is possible.
func (m *machine) fix(b *piece, r reg, word int64) bool {
	if reg := &m.registers[r]; reg.isDerived() {
		m.steps += 4 * tuning.SlowSteps
		if !ranges.Restrict(m.f, m, reg.value, reg.decode(point(word))) {
			return false
		}
	}
	m.set(r, point(word))
	return m.refresh(b)
}
