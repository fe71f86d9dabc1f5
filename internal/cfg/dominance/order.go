package dominance

import "slices"

// ReversePostorder returns the blocks that the first leads to, each before its successors unless a loop
// leads back to those. Where it has the choice, it keeps the order of the successors. A block's number
// is its index in blocks.
func ReversePostorder[Block any](blocks []Block, succs func(Block) []Block, number func(Block) int) []Block {
	order, seen := make([]Block, 0, len(blocks)), make([]bool, len(blocks))
	var visit func(Block)
	visit = func(block Block) {
		seen[number(block)] = true
		for _, succ := range slices.Backward(succs(block)) {
			if !seen[number(succ)] {
				visit(succ)
			}
		}
		order = append(order, block)
	}
	visit(blocks[0])
	slices.Reverse(order)
	return order
}
