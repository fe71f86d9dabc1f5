package bitvec

import (
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	stepsPerGate = 10
	maxGates     = 6 << 20 // per solver; this bounds memory even without a budget
)

// A word is the bits of a bit-vector, the least significant first. It is never changed once built.
type word []term.Term

// circuits builds gates, and counts them. Once stopped, its results are meaningless.
type circuits struct {
	*term.Store
	budget  *budget.Budget
	counted int // the size of the store when gates were last counted
	gates   int
	stopped bool
}

func (c *circuits) start(b *budget.Budget) {
	c.budget, c.counted, c.stopped = b, c.Len(), c.gates > maxGates
}

// charge pays for the new gates, and for so many bits that were handled, which may need none.
func (c *circuits) charge(bits int) {
	added := c.Len() - c.counted
	c.counted, c.gates = c.Len(), c.gates+added
	c.Charge(bits)
	c.stopped = !c.budget.Spend(int64(added)*stepsPerGate) || c.gates > maxGates
}

func zip(a, b word, gate func(x, y term.Term) term.Term) word {
	w := make(word, len(a))
	for i := range w {
		w[i] = gate(a[i], b[i])
	}
	return w
}

func (c *circuits) constant(width int, v num.Int) word {
	w := make(word, width)
	for i := range w {
		w[i] = c.Bool(v.Bit(i) != 0)
	}
	return w
}

func (c *circuits) not(a word) word {
	return zip(a, a, func(x, _ term.Term) term.Term { return c.Not(x) })
}

func (c *circuits) choose(condition term.Term, a, b word) word {
	return zip(a, b, func(x, y term.Term) term.Term { return c.Ite(condition, x, y) })
}

// flipSign maps the signed order onto the unsigned one.
func (c *circuits) flipSign(a word) word {
	w := slices.Clone(a)
	w[len(w)-1] = c.Not(w[len(w)-1])
	return w
}

func (c *circuits) equal(a, b word) term.Term { return c.And(zip(a, b, c.Iff)...) }

// less returns a < b, unsigned: the highest bit that differs decides.
func (c *circuits) less(a, b word) term.Term {
	result := term.False
	for i := range a {
		result = c.majority(c.Not(a[i]), b[i], result)
	}
	return result
}

// majority returns whether at least two of its inputs hold. It shares x ≠ y with a sum bit.
func (c *circuits) majority(x, y, z term.Term) term.Term {
	x, y = min(x, y), max(x, y)
	switch {
	case x == term.False:
		return c.And(y, z)
	case x == term.True:
		return c.Or(y, z)
	case z <= term.True:
		return c.majority(z, x, y)
	}
	return c.Ite(c.Xor(x, y), z, x)
}

// add is a ripple-carry adder.
func (c *circuits) add(a, b word, carry term.Term) (sum word, carryOut term.Term) {
	if c.charge(len(a)); c.stopped {
		return a, carry
	}
	sum = make(word, len(a))
	for i := range sum {
		sum[i] = c.Xor(c.Xor(a[i], b[i]), carry)
		carry = c.majority(a[i], b[i], carry)
	}
	return sum, carry
}

// addShifted returns total + row·2^n, where only the low bits of the row matter.
func (c *circuits) addShifted(total, row word, n int, carry term.Term) word {
	high, _ := c.add(total[n:], row, carry)
	return slices.Concat(total[:n], high)
}

// scale multiplies by a constant in signed digits, so that a run of ones costs two adders.
func (c *circuits) scale(a word, k num.Int) word {
	total := c.constant(len(a), num.Int{})
	var negative []int
	for n := 0; n < len(a) && !c.stopped; n, k = n+1, k.Rsh(1) {
		switch {
		case k.Bit(0) == 0:
		case k.Bit(1) == 0:
			total = c.addShifted(total, a, n, term.False)
		default:
			negative, k = append(negative, n), k.Add(num.I(1))
		}
	}
	for i := 0; i < len(negative) && !c.stopped; i++ {
		total = c.addShifted(total, c.not(a), negative[i], term.True)
	}
	return total
}

// multiply is a shift-and-add multiplier, with a row for each bit of the operand that has more
// constant bits.
func (c *circuits) multiply(a, b word) word {
	if constantBits(a) > constantBits(b) {
		a, b = b, a
	}
	total := c.constant(len(a), num.Int{})
	for n := 0; n < len(b) && !c.stopped; n++ {
		row := zip(a[:len(a)-n], a, func(x, _ term.Term) term.Term { return c.And(x, b[n]) })
		total = c.addShifted(total, row, n, term.False)
	}
	return total
}

func constantBits(w word) int {
	n := 0
	for _, bit := range w {
		if bit <= term.True {
			n++
		}
	}
	return n
}

// divide is a restoring divider. For b = 0 it gives all ones and a, as SMT-LIB wants. After n steps
// the remainder has only n bits, so the higher bits of b are merely tested for zero.
func (c *circuits) divide(a, b word) (quotient, remainder word) {
	quotient = make(word, len(a))
	notB, fits := c.not(b), make(word, len(b)+1)
	fits[len(b)] = term.True
	for n := len(b) - 1; n >= 0; n-- {
		fits[n] = c.And(fits[n+1], notB[n])
	}
	for i := len(a) - 1; i >= 0 && !c.stopped; i-- {
		remainder = slices.Concat(a[i:i+1], remainder)
		difference, noBorrow := c.add(remainder, notB, term.True)
		quotient[i] = c.And(noBorrow, fits[len(remainder)])
		remainder = c.choose(quotient[i], difference, remainder)
	}
	return quotient, remainder
}

// shift is a barrel shifter.
func (c *circuits) shift(kind term.Kind, a, amount word) word {
	width, fill := len(a), term.False
	if kind == term.BVAshr {
		fill = a[width-1]
	}
	filled := slices.Repeat(word{fill}, width)
	stages := bits.Len(uint(width - 1))
	for stage, bit := range amount[:stages] {
		n := 1 << stage
		if kind == term.BVShl {
			a = c.choose(bit, slices.Concat(filled[:n], a[:width-n]), a)
		} else {
			a = c.choose(bit, slices.Concat(a[n:], filled[:n]), a)
		}
	}
	return c.choose(c.Or(amount[stages:]...), filled, a)
}
