package explore

import (
	"math"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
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
		case o.code.IsComparison():
			r = outcome(o.code, x, y)
		case o.code == cfg.OpConvert && o.typ.includes(x):
			r = x
		default:
			n, ok := exact(o.code, x.lo, y.lo)
			if r, ok = point(n), ok && x.isPoint() && y.isPoint(); !ok || !o.typ.includes(r) {
				if t := m.f.At(o.value).Type; ok && t.Width < 64 {
					r = point(wrap(t, n))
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
	m.steps += tuning.SlowSteps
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
	cond, then, otherwise := m.regs[o.x], m.regs[o.y], m.regs[o.z]
	switch {
	case o.encoding != plain:
	case cond == point(1):
		return then
	case cond == point(0):
		return otherwise
	case then.isPoint() && otherwise.isPoint():
		return then.join(otherwise)
	}
	result := span{1, 0}
	for i, arm := range [...]reg{o.y, o.z} {
		mark := len(m.undo)
		if m.assume(o.x, i == 0) {
			x := m.regs[arm]
			if o.encoding != plain {
				x = m.registers[o.dst].encode(m.read(arm))
				m.steps += tuning.SlowSteps / 2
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
