package ara

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// layout says which values are tracked, where, and at what width.
type layout struct {
	*block.Encoder
	// widths holds, by value, the number of low bits that its uses depend on. That may exceed
	// the width of its type: a byte that is added to a word matters modulo the word's size.
	widths  []int
	live    [][]cfg.Value // by block, after its phis, latest first
	escapes []bool        // by value: it is wanted beyond the operations of its own block
	// The variables to show at the start of a loop and at a branch, by block.
	atLoop, atBranch [][]cfg.Binding
}

func newLayout(e *block.Encoder, branches []*cfg.Block) *layout {
	blocks := len(e.F.Blocks)
	l := &layout{
		Encoder: e, widths: make([]int, len(e.F.Instrs)), escapes: make([]bool, len(e.F.Instrs)),
		live: make([][]cfg.Value, blocks), atLoop: make([][]cfg.Binding, blocks), atBranch: make([][]cfg.Binding, blocks),
	}
	uses := make([][]*cfg.Block, len(e.F.Instrs))
	observe := func(v cfg.Value, width int, at *cfg.Block) {
		l.widen(v, width)
		l.escapes[v], uses[v] = true, append(uses[v], at)
	}
	names := cfg.NewNames(e.F)
	for _, b := range branches {
		l.atBranch[b.Index] = l.shown(names.AtEnd(b), nil, b.EndPos.Line)
	}
	for _, b := range e.F.Blocks {
		if b.LoopPos.IsValid() {
			l.atLoop[b.Index] = l.shown(names.AtStart(b), b, b.LoopPos.Line)
		}
		l.observations(b, observe)
	}
	for l.spread() {
	}
	l.addOperands(uses)
	for v, at := range slices.Backward(uses) {
		if l.tracks(cfg.Value(v)) {
			l.markLive(cfg.Value(v), at)
		}
	}
	return l
}

// shown returns the variables that are read from a line on, or that the loop at head changes.
func (l *layout) shown(bindings []cfg.Binding, head *cfg.Block, line int32) []cfg.Binding {
	bindings = slices.DeleteFunc(bindings, func(b cfg.Binding) bool {
		in := l.F.At(b.Value)
		return b.Variable.Name == "" || b.Variable.Type.IsBool() || b.Variable.LastLine < line && (in.Op != cfg.OpPhi || in.Block != head)
	})
	slices.Reverse(bindings)
	slices.SortStableFunc(bindings, func(a, b cfg.Binding) int { return int(b.Value - a.Value) })
	return bindings[:min(len(bindings), tuning.AffineShown)]
}

// observations lists the values that a block hands to something other than an operation or a phi.
func (l *layout) observations(b *cfg.Block, observe func(v cfg.Value, width int, at *cfg.Block)) {
	for _, binding := range slices.Concat(l.atLoop[b.Index], l.atBranch[b.Index]) {
		observe(binding.Value, int(binding.Variable.Type.Width), b)
	}
	for _, cond := range append(l.assumptions(b), b.Cond) {
		observe(cond, 1, b)
	}
	for _, v := range b.Instrs {
		if in := l.F.At(v); in.Op == cfg.OpCall && len(in.Callee.Results) > 0 {
			for i, arg := range in.Args {
				observe(arg, int(in.Callee.Params[i].Type.Width), b)
			}
		}
	}
	for i, v := range b.Results {
		observe(v, int(l.F.Results[i].Type.Width), b)
	}
	if len(b.Results) > 0 {
		for i, p := range l.F.Params {
			observe(l.F.Param(i), int(p.Type.Width), b)
		}
	}
}

// assumptions returns the equations that a run must satisfy to get through a block.
func (l *layout) assumptions(b *cfg.Block) (conds []cfg.Value) {
	for _, v := range b.Instrs {
		in := l.F.At(v)
		if in.Restricts() && l.F.At(in.Args[0]).Op == cfg.OpEq {
			conds = append(conds, in.Args[0])
		}
	}
	return conds
}

func (l *layout) widen(v cfg.Value, width int) bool {
	width = min(width, affine.MaxWidth)
	if v == cfg.None || width <= l.widths[v] {
		return false
	}
	l.widths[v] = width
	return true
}

// computes reports whether a block's formula has the definition of in. Tables and bit counts make
// large formulas that imply no affine relation.
func computes(in *cfg.Instr) bool {
	return in.Op.IsPure() && (in.Op < cfg.OpBitLen || in.Op > cfg.OpLookup)
}

// spread passes widths from each value to its operands, and reports whether a phi's operand gained.
func (l *layout) spread() (again bool) {
	for v := len(l.widths) - 1; v > 0; v-- {
		in, width := l.F.At(cfg.Value(v)), l.widths[v]
		if width == 0 || in.Op != cfg.OpPhi && !computes(in) {
			continue
		}
		switch in.Op {
		case cfg.OpPhi:
		case cfg.OpAdd, cfg.OpSub, cfg.OpMul, cfg.OpAnd, cfg.OpOr, cfg.OpXor, cfg.OpConvert, cfg.OpSelect:
			width = min(width, int(in.Type.Width))
		default:
			width = int(in.Type.Width)
			for _, arg := range in.Args {
				if !l.isConstant(arg) {
					width = max(width, int(l.F.At(arg).Type.Width))
				}
			}
		}
		for i, arg := range in.Args {
			if in.Op == cfg.OpSelect && i == 0 {
				l.widen(arg, 1)
			} else if l.widen(arg, width) && int(arg) > v {
				again = true
			}
		}
	}
	return again
}

// addOperands adds the uses by the operations and phis that matter.
func (l *layout) addOperands(uses [][]*cfg.Block) {
	for v, width := range l.widths {
		in := l.F.At(cfg.Value(v))
		if width == 0 || in.Op != cfg.OpPhi && !computes(in) {
			continue
		}
		for i, arg := range in.Args {
			at := in.Block
			if in.Op == cfg.OpPhi {
				at = in.Block.Preds[i]
			}
			uses[arg] = append(uses[arg], at)
			l.escapes[arg] = l.escapes[arg] || in.Op == cfg.OpPhi || at != l.F.At(arg).Block
		}
	}
}

func (l *layout) isConstant(v cfg.Value) bool { return l.Ranges.Of(v).IsPoint() }

// tracks reports whether v gets a dimension. Conditions and constants need none.
func (l *layout) tracks(v cfg.Value) bool { return l.widths[v] > 1 && !l.isConstant(v) }

// markLive adds v to the blocks from its definition to its uses.
func (l *layout) markLive(v cfg.Value, work []*cfg.Block) {
	in := l.F.At(v)
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		live := l.live[b.Index]
		if len(live) == tuning.AffineLive || len(live) > 0 && live[len(live)-1] == v || b == in.Block && in.Op != cfg.OpPhi && in.Op != cfg.OpParam {
			continue
		}
		if l.live[b.Index] = append(live, v); b != in.Block {
			work = append(work, b.Preds...)
		}
	}
}

func (l *layout) space(values []cfg.Value) domains.Space {
	space := domains.Integers(len(values))
	for d, v := range values {
		space.Dims[d].Width = l.widths[v]
	}
	return space
}
