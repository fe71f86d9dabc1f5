package execute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
)

// A plan is what is worked out once for a function.
type plan struct {
	// By block: the instructions that do something, the values that are needed from its phis on, and
	// the phi by whose sign states stay apart there.
	work, live [][]cfg.Value
	flag       []cfg.Value
	returns    []bool         // by block
	targets    []pointsto.Set // by value, once a pointer is lost
}

// isFixed reports whether an instruction has one value in all calls.
func isFixed(in *cfg.Instr) bool { return in.Op == cfg.OpConst || in.Op == cfg.OpAddress }

func isIdle(in *cfg.Instr) bool {
	switch in.Op {
	case cfg.OpParam, cfg.OpPhi, cfg.OpResult, cfg.OpBind, cfg.OpMayStop, cfg.OpReveal, cfg.OpEscape, cfg.OpPostpone, cfg.OpMark:
		return true
	}
	return isFixed(in) || in.Op == cfg.OpCheck && in.IsGhost()
}

func newPlan(f *cfg.Function) *plan {
	n := len(f.Blocks)
	p := &plan{work: make([][]cfg.Value, n), live: make([][]cfg.Value, n), flag: make([]cfg.Value, n), returns: effects.Returns(f)}
	users := make([][]*cfg.Block, len(f.Instrs))
	for _, b := range f.Blocks {
		p.live[b.Index], p.flag[b.Index] = slices.Clone(f.Phis(b)), flagOf(f, b)
		for _, v := range b.Instrs {
			in := f.At(v)
			if !isIdle(in) {
				p.work[b.Index] = append(p.work[b.Index], v)
			}
			for i, a := range in.Args {
				if in.Op == cfg.OpPhi {
					users[a] = append(users[a], b.Preds[i])
				} else if in.Op != cfg.OpBind && in.Op != cfg.OpMark {
					users[a] = append(users[a], b)
				}
			}
		}
		for _, v := range append(slices.Clip(b.Results), b.Cond) {
			users[v] = append(users[v], b)
		}
	}
	marked := make([]cfg.Value, n)
	for v := cfg.Value(1); int(v) < len(f.Instrs); v++ {
		for todo := users[v]; len(todo) > 0 && !isFixed(f.At(v)); {
			b := todo[len(todo)-1]
			if todo = todo[:len(todo)-1]; b != f.At(v).Block && marked[b.Index] != v {
				marked[b.Index], p.live[b.Index], todo = v, append(p.live[b.Index], v), append(todo, b.Preds...)
			}
		}
	}
	return p
}

// flagOf returns the phi of a block that is returned after it, or that alone decides the next branch, or None.
func flagOf(f *cfg.Function, b *cfg.Block) cfg.Value {
	last := b
	for last.End == cfg.Jump && len(last.Succs[0].Preds) == 1 {
		last = last.Succs[0]
	}
	v := last.Cond
	if last.End == cfg.Return && len(last.Results) > 0 {
		v = last.Results[0]
	}
	for v != cfg.None && f.At(v).Op.IsPure() {
		varying := slices.DeleteFunc(slices.Clone(f.At(v).Args), func(a cfg.Value) bool { return isFixed(f.At(a)) })
		if len(varying) != 1 {
			return cfg.None
		}
		v = varying[0]
	}
	if in := f.At(v); in.Op != cfg.OpPhi || in.Block != b || b.IsHead() {
		return cfg.None
	}
	return v
}
