package explore

import (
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
	v := m.registers[cond].value
	if in := m.f.At(v); in.Block == m.at.Block && m.roles[v] == computed {
		// The operands of what this block computes are in their registers.
		switch {
		case in.Op == cfg.OpNot:
			m.set(cond, truth(holds, !holds))
			return m.assume(m.registerOf[in.Args[0]], !holds)
		case isComparison(in.Op) && m.compare(in, holds):
			m.set(cond, truth(holds, !holds))
			return true
		}
	}
	m.steps += 4 * slowSteps
	return ranges.Assume(m.f, m, v, holds)
}

// compare narrows the operands of a comparison in machine words, unless more than they would change.
func (m *machine) compare(in *cfg.Instr, holds bool) (done bool) {
	a, b := m.registerOf[in.Args[0]], m.registerOf[in.Args[1]]
	x, y := m.regs[a], m.regs[b]
	if m.registers[a].encoding != plain || m.registers[b].encoding != plain || a == b {
		return false
	}
	if outcome, _ := unwrapped(in.Op, x, y); outcome.isPoint() {
		return false
	}
	newX, newY := compared(in.Op, holds, x, y)
	if newX != x && m.f.At(in.Args[0]).Op.IsPure() || newY != y && m.f.At(in.Args[1]).Op.IsPure() {
		return false
	}
	m.set(a, newX)
	m.set(b, newY)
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
