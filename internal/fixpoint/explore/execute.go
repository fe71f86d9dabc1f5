package explore

import (
	"math"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// execute reports whether a run may get past the ops.
func (m *machine) execute(ops []op) bool {
	regs := m.regs
	for i := range ops {
		o := &ops[i]
		x, y := regs[o.x], regs[o.y]
		var r span
		switch {
		case o.dst == 0:
			if x.lo == 0 && !m.test(o) {
				return false
			}
			continue
		case o.code == cfg.OpHavoc:
			r = o.limit
		case o.code == cfg.OpSelect:
			r = m.choose(o)
		case o.encoding != plain && (o.encoding == shifted || x.isOpen() || y.isOpen()):
			r = m.compute(o)
		case o.code == cfg.OpFits:
			r = truth(o.typ.includes(x), o.typ.meet(x).isEmpty())
		default:
			var ok bool
			if r, ok = unwrapped(o.code, x, y); !ok || !o.typ.includes(r) {
				if t := m.f.At(o.value).Type; ok && r.isPoint() && t.Width < 64 {
					r = point(wrap(t, r.lo))
				} else {
					r = m.compute(o)
				}
			}
		}
		if r = r.meet(o.limit); r.isEmpty() {
			return false
		}
		regs[o.dst] = r
	}
	return true
}

// unknown stands for what the interpreter would not know. That it is also a number can only spoil a lead.
func unknown() span { return point(math.MinInt64 + 1) }

// executeKnown is like execute, but a run ends where the interpreter would be blocked by a branch.
func (m *machine) executeKnown(b *piece) bool {
	for i, o := range b.ops {
		isUnknown := m.regs[o.x] == unknown() || m.regs[o.y] == unknown() || m.regs[o.z] == unknown() ||
			o.code == cfg.OpHavoc && m.f.At(o.value).Op == cfg.OpHavoc
		if isUnknown && o.dst != 0 {
			m.regs[o.dst] = unknown()
		} else if !isUnknown && !m.execute(b.ops[i:i+1]) {
			return false
		}
	}
	return m.regs[b.cond] != unknown()
}

// test handles an assumption or a check whose condition may be false, and reports whether a run may go on.
func (m *machine) test(o *op) bool {
	if o.code == cfg.OpCheck {
		if m.fail(o); !m.f.At(o.value).Site.Fatal {
			return true
		}
	}
	return m.assume(o.x, true)
}

func (m *machine) read(r reg) interval.Interval { return m.registers[r].decode(m.regs[r]) }

// compute runs an op on numbers of any size.
func (m *machine) compute(o *op) span {
	m.steps += slowSteps
	in, x, y := m.f.At(o.value), m.read(o.x), m.read(o.y)
	if x.IsPoint() && y.IsPoint() {
		if n, ok := in.Eval(x.Lo, y.Lo, y.Lo); ok {
			return m.registers[o.dst].encode(interval.Point(n))
		}
	}
	return m.registers[o.dst].encode(ranges.Transfer(in, x, y, y))
}

// choose returns the range of a select: of each arm, where it is chosen.
func (m *machine) choose(o *op) span {
	result := span{1, 0}
	for i, arm := range [...]reg{o.y, o.z} {
		mark := len(m.undo)
		if m.assume(o.x, i == 0) {
			x := m.regs[arm]
			if o.encoding != plain {
				x = m.registers[o.dst].encode(m.read(arm))
				m.steps += slowSteps / 2
			}
			if result.isEmpty() {
				result = x
			} else if !x.isEmpty() {
				result = result.join(x)
			}
		}
		m.rollBack(mark)
	}
	return result
}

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
		case isComparison(o.code) && m.compare(o, holds):
			m.set(cond, truth(holds, !holds))
			return true
		}
	}
	m.steps += 4 * slowSteps
	return ranges.Assume(m.f, m, m.registers[cond].value, holds)
}

// compare narrows the operands of a comparison in machine words, unless more than they would change.
func (m *machine) compare(o *op, holds bool) (done bool) {
	x, y := m.regs[o.x], m.regs[o.y]
	if o.encoding != plain || o.x == o.y {
		return false
	}
	if outcome, _ := unwrapped(o.code, x, y); outcome.isPoint() {
		return false
	}
	newX, newY := compared(o.code, holds, x, y)
	if newX != x && m.registers[o.x].isDerived() || newY != y && m.registers[o.y].isDerived() {
		return false
	}
	if newX != x {
		m.set(o.x, newX)
	}
	if newY != y {
		m.set(o.y, newY)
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
	if r == 0 || !m.isCarried(r, m.at.Block) || slices.Contains(m.at.layout, r) {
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

// Narrow implements [ranges.Env].
func (m *machine) Narrow(v cfg.Value, x interval.Interval) {
	if r := m.holder(v); r != 0 {
		if s := m.registers[r].encode(x); !s.isEmpty() {
			m.set(r, s)
		}
	}
}
