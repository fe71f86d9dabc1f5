package bitvec

import "github.com/pincer/pincer/internal/solver/term"

const (
	// easySteps is the effort after which a query counts as hard.
	easySteps = 1 << 21
	// From this width on, the search does not find out by itself that two circuits agree on equal inputs.
	hardWidth = 12
	// comparedCircuits is the number of earlier multipliers and dividers that a new one is compared with.
	comparedCircuits = 8
)

// congruence says of the multipliers and dividers that are new that equal operands give equal results.
// Such a lemma keeps both circuits in every later query, so it is only for a query that is hard.
func (bl *blaster) congruence() (lemmas []term.Term) {
	same := func(a, b term.Term) term.Term { return bl.equal(bl.words.Get(a), bl.words.Get(b)) }
	for ; bl.compared < len(bl.hard); bl.compared++ {
		t := bl.hard[bl.compared]
		for _, u := range bl.hard[max(bl.compared-comparedCircuits, 0):bl.compared] {
			if bl.Kind(t) != bl.Kind(u) || bl.Sort(t) != bl.Sort(u) {
				continue
			}
			a, b := bl.Args(t), bl.Args(u)
			operands := bl.And(same(a[0], b[0]), same(a[1], b[1]))
			if bl.Kind(t) == term.BVMul {
				operands = bl.Or(operands, bl.And(same(a[0], b[1]), same(a[1], b[0])))
			}
			lemmas = append(lemmas, bl.Implies(operands, same(t, u)))
		}
	}
	return lemmas
}

// noteHard remembers a term that has been blasted, if it is a product or division of two unknowns.
func (bl *blaster) noteHard(t term.Term) {
	if kind := bl.Kind(t); kind != term.BVMul && kind != term.BVUdiv && kind != term.BVUrem {
		return
	}
	if args := bl.Args(t); len(args) == 2 && bl.Kind(args[0]) != term.Const && bl.Width(t) >= hardWidth {
		bl.hard = append(bl.hard, t)
	}
}
