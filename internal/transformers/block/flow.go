package block

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A flow holds, by block, what lets a query skip the code between the parts that it needs.
type flow []struct {
	// decided is the nearest dominator, perhaps the block itself, that is not inevitable.
	decided *cfg.Block
	// leap is a dominator so chosen that any other is a logarithmic number of leaps and steps away.
	leap  *cfg.Block
	depth int
}

func newFlow(f *cfg.Function, r *ranges.Ranges) flow {
	rejoin := make([]*cfg.Block, len(f.Blocks))
	for _, b := range slices.Backward(f.Blocks) {
		// A call that never returns ends its block as a stop would.
		if ends := r.Reaches(b.Start()) && !r.Reaches(b.Finish()); !ends && len(b.Succs) > 0 && b.Succs[0].Index > b.Index {
			rejoin[b.Index] = cfg.MeetingPoint(rejoin, b.Succs...)
		}
	}
	w := make(flow, len(f.Blocks))
	w[0].decided, w[0].leap = f.Blocks[0], f.Blocks[0]
	for _, b := range f.Blocks[1:] {
		own, parent := &w[b.Index], w[b.Idom.Index]
		if own.decided, own.leap, own.depth = b, b.Idom, parent.depth+1; rejoin[b.Idom.Index] == b {
			own.decided = parent.decided
		}
		// Two leaps of one length and a step make the next length, as in skew binary numbers.
		if far := w[parent.leap.Index]; parent.depth-far.depth == far.depth-w[far.leap.Index].depth {
			own.leap = far.leap
		}
	}
	return w
}

// inevitable reports whether every run that leaves the dominator of b gets to b.
func (w flow) inevitable(b *cfg.Block) bool { return w[b.Index].decided != b }

// firstAfter returns the first dominator of b that comes after the block with the given index, or else b.
func (w flow) firstAfter(b *cfg.Block, index int) *cfg.Block {
	for b.Idom != nil && b.Idom.Index > index {
		if leap := w[b.Index].leap; leap.Index > index {
			b = leap
		} else {
			b = b.Idom
		}
	}
	return b
}
