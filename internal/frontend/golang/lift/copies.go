package lift

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// copies are those of a variable of a three-clause loop whose address is taken. Each iteration has
// its own: First is made ahead of the loop, and Next just before the post statement runs.
type copies struct {
	Current     *Phi
	First, Next *ssa.Alloc
}

// copiesOf returns the copies of which phi is the current one, if it is one.
func copiesOf(phi *Phi) (c copies, ok bool) {
	if phi.variable != nil || len(phi.Edges) != 2 || !phi.pos.IsValid() {
		return c, false
	}
	c.Current = phi
	for i, pred := range phi.block.Preds {
		alloc, ok := phi.Edges[i].(*ssa.Alloc)
		switch {
		case !ok || alloc.Pos() != phi.pos:
			return c, false
		case phi.block.Dominates(pred):
			c.Next = alloc
		default:
			c.First = alloc
		}
	}
	return c, c.First != nil && c.Next != nil
}

// isLate reports whether instr runs when Next has been made, and Current is no longer the variable.
func (c copies) isLate(instr ssa.Instruction) bool {
	post := c.Next.Block()
	if instr.Block() != post {
		return post.Dominates(instr.Block())
	}
	// Next is given its first value by the instruction that follows it.
	return slices.Index(post.Instrs, instr) > slices.Index(post.Instrs, ssa.Instruction(c.Next))+1
}

// mergeCopies does away with the copies that turn out to be only loaded and stored, and reports
// whether there were any. First then holds the variable throughout, and Next the copy that it left behind.
func (l *lifter) mergeCopies() (merged bool) {
	for _, phi := range l.adopted {
		if c, ok := copiesOf(phi); ok && l.variables[c.First] == nil && c.stayInSight() {
			c.merge()
			merged = true
		}
	}
	return merged
}

func (c copies) stayInSight() bool {
	for _, alloc := range []*ssa.Alloc{c.First, c.Next} {
		if slices.ContainsFunc(*alloc.Referrers(), func(user ssa.Instruction) bool { return user != c.Current && !onlyAccesses(user, alloc) }) {
			return false
		}
	}
	// A pointer to the first copy, taken in the init statement, would have to stay behind too.
	return isVariable(c.Current) && !slices.ContainsFunc(*c.First.Referrers(), func(user ssa.Instruction) bool {
		return user != c.Current && c.Current.block.Dominates(user.Block())
	})
}

func (c copies) merge() {
	redirect := func(from ssa.Value, early, late *ssa.Alloc) {
		for _, user := range *from.Referrers() {
			to := early
			if c.isLate(user) {
				to = late
			}
			for _, operand := range user.Operands(nil) {
				if *operand == from {
					*operand = to
				}
			}
		}
	}
	redirect(c.Next, c.Next, c.First)
	redirect(c.Current, c.First, c.Next)
	head := c.Current.block
	head.Instrs = slices.DeleteFunc(head.Instrs, func(instr ssa.Instruction) bool { return instr == c.Current })
}
