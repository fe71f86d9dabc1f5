package records

import "github.com/pincer/pincer/internal/cfg"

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

// privacy holds, for each allocation of a function, the first value from which on something other
// than its own address may lead to it.
type privacy map[cfg.Value]cfg.Value

func findPrivacy(f *cfg.Function) privacy {
	p := privacy{}
	// A function that recovers returns what its variables hold.
	for v := range cfg.Value(len(f.Instrs)) {
		if f.At(v).Op == cfg.OpAlloc && !f.Opaque {
			p[v] = cfg.Value(len(f.Instrs)) + 1
		}
	}
	if len(p) == 0 {
		return p
	}
	for v := range cfg.Value(len(f.Instrs)) {
		in := f.At(v)
		for i, a := range in.Args {
			root := addressOf(f, a).anchor
			if _, tracked := p[root]; !tracked {
				continue
			}
			// What a loop writes counts as exposed, so that its head has no private writes to carry.
			if at := hoisted(in.Block, v, root); !keepsPrivate(f, in, i) || at < v && isWrite(in) {
				if in.Op == cfg.OpPhi {
					at = min(at, in.Block.First)
				}
				p[root] = min(p[root], at)
			}
		}
	}
	if f.Exit != nil {
		for _, result := range f.Exit.Results {
			if root := addressOf(f, result).anchor; p[root] != cfg.None {
				p[root] = min(p[root], f.Exit.Limit)
			}
		}
	}
	return p
}

// hoisted returns v, or the start of the outermost loop around it that lies after the allocation.
func hoisted(b *cfg.Block, v, root cfg.Value) cfg.Value {
	for loop := b.Loop; loop != nil && !loop.Defines(root); loop = loop.Parent {
		v = loop.Head.First - 1
	}
	return v
}

func isWrite(in *cfg.Instr) bool {
	return in.Op == cfg.OpWrite && in.Access.Layout != nil || in.Op == cfg.OpMark && cfg.Mark(in.Index) == cfg.Made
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

// isPrivate reports whether nothing but its own address leads to the anchor's object, until the value next has been computed.
func (p privacy) isPrivate(anchor, next cfg.Value) bool { return next < p[anchor] }
