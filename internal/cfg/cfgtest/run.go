package cfgtest

import (
	"math/bits"

	"github.com/pincer/pincer/internal/cfg"
)

// A Machine runs routines directly, with Go's own arithmetic. It shares no code
// with package cfg, so it can judge that package and those built on it.
type Machine struct {
	Steps int
	// Visit, if set, sees the variables at the start of each node.
	Visit func(r *Routine, node int, vars []int64)
	// Failed collects the checks that fail.
	Failed []*cfg.Site
	// Undecided is set once the steps are spent or a result was arbitrary.
	Undecided bool
}

func wrap(t cfg.Type, n int64) int64 {
	if t.Signed {
		return n << (64 - t.Width) >> (64 - t.Width)
	}
	return n & (1<<t.Width - 1)
}

// Run returns the result of r, and whether it returned.
func (m *Machine) Run(r *Routine, x, y int64) (int64, bool) {
	vars := []int64{wrap(r.Types[0], x), wrap(r.Types[1], y), 0, 1, 2}
	for at := 0; at < len(r.Nodes); {
		if m.Steps--; m.Steps < 0 {
			m.Undecided = true
			return 0, false
		}
		if m.Visit != nil {
			m.Visit(r, at, vars)
		}
		node := r.Nodes[at]
		for _, s := range node.Statements {
			n, ok := m.compute(s, vars)
			switch {
			case !ok:
				return 0, false
			case s.Site == nil:
				vars[s.Target] = wrap(r.Types[s.Target], n)
			case n == 0:
				if m.Failed = append(m.Failed, s.Site); s.Site.Fatal {
					return 0, false
				}
			}
		}
		if holds, _ := m.compute(node.Test, vars); holds == 1 {
			at = node.Then
		} else {
			at = node.Else
		}
	}
	return vars[variables-1], true
}

func (m *Machine) compute(s Statement, vars []int64) (int64, bool) {
	read := func(o Operand) int64 {
		if o.Variable < 0 {
			return o.Const
		}
		return vars[o.Variable]
	}
	x, y := read(s.X), read(s.Y)
	if s.Op == cfg.OpCall {
		return m.Run(s.Callee, x, y)
	}
	if isArbitrary(s.Op, x, y) {
		m.Undecided = true
		return 0, false
	}
	switch s.Op {
	case cfg.OpSelect:
		if x < y {
			return y, true
		}
		return vars[s.Target], true
	case cfg.OpEq, cfg.OpLt, cfg.OpLe, cfg.OpFits:
		if s.Op == cfg.OpEq && x == y || s.Op == cfg.OpLt && x < y || s.Op == cfg.OpLe && x <= y || s.Op == cfg.OpFits && -16 <= x+y && x+y < 16 {
			return 1, true
		}
		return 0, true
	}
	return arithmetic(s.Op, x, y), true
}

func isArbitrary(op cfg.Op, x, y int64) bool {
	switch op {
	case cfg.OpDiv, cfg.OpRem:
		return y == 0
	case cfg.OpShl, cfg.OpShr:
		return y < 0
	case cfg.OpBitLen, cfg.OpOnesCount:
		return x < 0
	case cfg.OpTrailingZeros:
		return x == 0
	case cfg.OpLookup:
		return x < 0 || x >= int64(len(Table()))
	}
	return false
}

func arithmetic(op cfg.Op, x, y int64) int64 {
	switch op {
	case cfg.OpAdd:
		return x + y
	case cfg.OpSub:
		return x - y
	case cfg.OpMul:
		return x * y
	case cfg.OpDiv:
		return x / y
	case cfg.OpRem:
		return x % y
	case cfg.OpShl:
		return x << y
	case cfg.OpShr:
		return x >> y
	case cfg.OpAnd:
		return x & y
	case cfg.OpOr:
		return x | y
	case cfg.OpXor:
		return x ^ y
	case cfg.OpMin:
		return min(x, y)
	case cfg.OpMax:
		return max(x, y)
	case cfg.OpBitLen:
		return int64(bits.Len64(uint64(x)))
	case cfg.OpOnesCount:
		return int64(bits.OnesCount64(uint64(x)))
	case cfg.OpTrailingZeros:
		return int64(bits.TrailingZeros64(uint64(x)))
	case cfg.OpLookup:
		return Table()[x]
	}
	return y
}

// Small returns a datum as a machine word.
func Small(d cfg.Datum) int64 {
	n, _ := d.N.Int64()
	return n
}
