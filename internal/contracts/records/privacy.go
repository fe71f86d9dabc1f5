package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// An address is a pointer and a constant number of bytes.
type address struct {
	anchor cfg.Value
	offset int64
}

func addressOf(f *cfg.Function, p cfg.Value) address {
	at := address{anchor: p}
	for f.At(at.anchor).Op == cfg.OpOffset {
		step, fixed := stepOf(f, f.At(at.anchor))
		if !fixed {
			break
		}
		at = address{f.At(at.anchor).Args[0], at.offset + step}
	}
	return at
}

// A newborn is an object that a function makes, with records in it.
type newborn struct {
	// exposed holds, by block, the point from which on something other than its own address may lead to it.
	exposed map[*cfg.Block]cfg.Value
	// last is the last value that uses it, and phis are those that it flows into.
	last cfg.Value
	phis []cfg.Value
}

// privacy holds the newborns of a function by their addresses.
type privacy map[cfg.Value]*newborn

func findPrivacy(f *cfg.Function) privacy {
	p := privacy{}
	// A function that recovers returns what its variables hold.
	for i := 0; i < len(f.Instrs) && !f.Opaque; i++ {
		if in := &f.Instrs[i]; in.Access != nil && in.Access.Layout != nil {
			if root := addressOf(f, in.Args[0]).anchor; isNew(f, root) || isMark(in, cfg.Begun) {
				p[root] = &newborn{exposed: map[*cfg.Block]cfg.Value{}}
			}
		}
	}
	for v := cfg.Value(1); int(v) < len(f.Instrs) && len(p) > 0; v++ {
		for i, a := range f.At(v).Args {
			if root := addressOf(f, a).anchor; p[root] != nil {
				p[root].use(f, root, v, i)
			}
		}
	}
	for root, n := range p {
		isReturned := func(result cfg.Value) bool { return addressOf(f, result).anchor == root }
		if f.Exit != nil && (f.At(root).Op == cfg.OpParam || slices.ContainsFunc(f.Exit.Results, isReturned)) {
			n.last = f.Exit.Limit
			n.expose(f.At(root).Block, f.Exit.Finish())
		}
	}
	return p
}

// isNew reports whether a pointer is the only one to a new object, or else null.
func isNew(f *cfg.Function, p cfg.Value) bool {
	in := f.At(p)
	if in.Op != cfg.OpSelect {
		return in.Op == cfg.OpAlloc
	}
	block := in.Args[1]
	if f.At(block).Op != cfg.OpAlloc || f.At(block).Block != in.Block || f.At(in.Args[2]).Op != cfg.OpConst {
		return false
	}
	return !slices.ContainsFunc(f.Instrs[block:], func(user cfg.Instr) bool {
		return slices.Contains(user.Args, block) && (user.Op != cfg.OpSelect || !slices.Equal(user.Args, in.Args))
	})
}

func isMark(in *cfg.Instr, m cfg.Mark) bool { return in.Op == cfg.OpMark && cfg.Mark(in.Index) == m }

func (n *newborn) use(f *cfg.Function, root, v cfg.Value, operand int) {
	in, home := f.At(v), f.At(root).Block
	var around *cfg.Loop // the outermost loop that uses one object in many rounds
	for loop := in.Block.Loop; loop != nil && !loop.Defines(root); loop = loop.Parent {
		around = loop
	}
	switch {
	case in.Op == cfg.OpPhi:
		n.phis = append(n.phis, v)
		n.expose(home, in.Block.Start())
	case !keepsPrivate(f, in, operand):
		n.expose(home, f.Before(v))
	case around != nil && (in.Op == cfg.OpWrite && in.Access.Layout != nil || isMark(in, cfg.Made)):
		// So the head of a loop has no private writes to carry.
		n.expose(home, around.Head.Start())
	}
	if around != nil {
		v = around.Last.Limit
	}
	if in.Op != cfg.OpPhi || around != nil {
		n.last = max(n.last, v)
	}
}

// expose notes that the object is exposed at a point, and at all that follow it until it is made anew.
func (n *newborn) expose(home *cfg.Block, at cfg.Point) {
	if from, known := n.exposed[at.Block]; known {
		n.exposed[at.Block] = min(from, at.Next)
		return
	}
	n.exposed[at.Block] = at.Next
	for _, succ := range at.Block.Succs {
		if succ != home {
			n.expose(home, succ.Start())
		}
	}
}

func keepsPrivate(f *cfg.Function, in *cfg.Instr, operand int) bool {
	switch in.Op {
	case cfg.OpOffset:
		_, fixed := stepOf(f, in)
		return fixed
	case cfg.OpWrite:
		return operand == 0
	case cfg.OpRead, cfg.OpCopy, cfg.OpFill, cfg.OpScramble, cfg.OpMark, cfg.OpBind, cfg.OpInside, cfg.OpUse, cfg.OpEq:
		return true
	}
	return false
}

// isPrivate reports whether nothing but the anchor leads to its object at a point, or in the instruction there.
func (p privacy) isPrivate(anchor cfg.Value, at cfg.Point) bool {
	if p[anchor] == nil {
		return false
	}
	from, exposed := p[anchor].exposed[at.Block]
	return !exposed || at.Next < from
}

// isLost reports whether nothing leads to the anchor's object any more on an edge.
func (p privacy) isLost(f *cfg.Function, anchor cfg.Value, from, to *cfg.Block) bool {
	return p.isPrivate(anchor, from.Finish()) && p[anchor].last < to.First && from.Index < to.Index &&
		!slices.ContainsFunc(p[anchor].phis, func(phi cfg.Value) bool {
			in := f.At(phi)
			return in.Block.Index > to.Index || in.Block.IsHead() || in.Block == to && addressOf(f, in.Args[to.PredIndex(from)]).anchor == anchor
		})
}
