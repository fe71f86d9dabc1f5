package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// poison follows whether values are poison. A poison value goes on as the wrapped result, which is
// right for every use but freeze, so only the integers that feed a freeze are followed.
type poison struct {
	flags map[*ir.Value]cfg.Value // the condition that the value is poison; None until it is lowered
}

func (p *poison) matters(v *ir.Value) bool {
	if len(p.flags) == 0 {
		return false
	}
	_, ok := p.flags[v]
	return ok
}

func (l *arithmetic) findPoison() {
	var work []*ir.Value
	for v := range l.Instrs {
		if v.Op == ir.OpFreeze {
			work = append(work, v.Args[0])
		}
	}
	l.poison.flags = map[*ir.Value]cfg.Value{}
	for len(work) > 0 {
		v := work[len(work)-1]
		work = work[:len(work)-1]
		if v.Type.Kind != ir.Int || v.Block == nil || v.Block.Index >= l.Reachable || l.poison.matters(v) {
			continue
		}
		if v.Op == ir.OpPhi || v.Op == ir.OpSelect || len(l.poisoners(v)) > 0 {
			l.poison.flags[v], work = cfg.None, append(work, v.Args...)
		}
	}
}

// poisoners returns the operands of v that make it poison if they are.
func (f *function) poisoners(v *ir.Value) []*ir.Value {
	switch {
	case v.Op >= ir.OpAdd && v.Op <= ir.OpBitCast, v.Op == ir.OpGEP:
		return v.Args
	case v.Op == ir.OpSelect:
		return v.Args[:1]
	case v.Op == ir.OpCall && f.call(v).Kind == library.Compute:
		return v.CallArgs()
	}
	return nil
}

// poisoned returns the condition that v may be poison.
func (l *arithmetic) poisoned(v *ir.Value) cfg.Value {
	if flag := l.poison.flags[v]; flag != cfg.None {
		return flag
	}
	defined := false
	switch v.Op {
	case ir.OpInt, ir.OpZero, ir.OpGlobal, ir.OpFreeze, ir.OpAlloca:
		defined = true
	case ir.OpParam:
		defined = v.Attrs.Args[0].Has(ir.NoUndef)
	case ir.OpLoad:
		defined = v.Flags&ir.Defined != 0 || l.Attrs.Has(ir.OptNone)
	case ir.OpCall:
		// Poison is a notion of the IR: code outside it returns none.
		call := l.call(v)
		defined = v.Attrs.Result.Has(ir.NoUndef) || call.Body != nil && call.Body.Result.Has(ir.NoUndef) ||
			call.Body == nil && call.Kind == library.Plain && call.Result.Free
	}
	return l.b.Bool(!defined)
}

// notePoison records that v is poison unless ok holds.
func (l *arithmetic) notePoison(v *ir.Value, ok cfg.Value) {
	if !l.poison.matters(v) {
		return
	}
	flag := l.b.Not(ok)
	if earlier := l.poison.flags[v]; earlier != cfg.None {
		flag = l.b.Or(earlier, flag)
	}
	l.poison.flags[v] = flag
}

func (l *arithmetic) propagatePoison(v *ir.Value) {
	if !l.poison.matters(v) {
		return
	}
	l.notePoison(v, l.b.Bool(v.Flags&ir.Strange == 0))
	for _, arg := range l.poisoners(v) {
		l.notePoison(v, l.b.Not(l.poisoned(arg)))
	}
}

// checkPoison emits a check whose failure makes v poison.
func (l *arithmetic) checkPoison(v *ir.Value, site *cfg.Site, ok, subject cfg.Value) {
	if l.b.Check(site, ok, subject); !site.Fatal {
		l.notePoison(v, ok)
	}
}

// promise handles a flag that is not a check, such as exact. It reports whether runs that go on
// have kept the promise.
func (l *arithmetic) promise(v *ir.Value, kept func() cfg.Value) bool {
	if l.poisonEndsRun(v) {
		l.b.Assume(kept())
		return true
	}
	if l.poison.matters(v) {
		l.notePoison(v, kept())
	}
	return false
}

// poisonEndsRun reports whether a run ends if v is poison: before optimization, where poison stands
// for the source's undefined behaviour, and wherever it is certain to cause undefined behaviour.
func (l *arithmetic) poisonEndsRun(v *ir.Value) bool {
	if l.Attrs.Has(ir.OptNone) {
		return true
	}
	const horizon = 32
	tainted := append(make([]*ir.Value, 0, horizon+1), v)
	isTainted := func(x *ir.Value) bool { return slices.Contains(tainted, x) }
	block, rest := v.Block, v.Block.Instrs[l.index+1:]
	for steps := 0; steps < horizon && len(rest) > 0; rest = rest[1:] {
		u := rest[0]
		if u.Op == ir.OpBind || u.Op == ir.OpDeclare {
			continue // debug information must not change the meaning
		}
		if l.traps(u, isTainted) {
			return true
		}
		if steps++; !l.passes(u) {
			return false
		}
		if slices.ContainsFunc(l.poisoners(u), isTainted) {
			tainted = append(tainted, u)
		}
		if u.Op == ir.OpBr && len(u.Blocks) == 1 && u.Blocks[0].Index > block.Index {
			block = u.Blocks[0]
			rest = slices.Concat(rest[:1], block.Instrs[:min(len(block.Instrs), 8*horizon)])
		}
	}
	return false
}

// traps reports whether u has undefined behaviour if the given values are poison.
func (l *arithmetic) traps(u *ir.Value, poison func(*ir.Value) bool) bool {
	switch u.Op {
	case ir.OpBr, ir.OpSwitch:
		return len(u.Args) > 0 && poison(u.Args[0])
	case ir.OpUDiv, ir.OpSDiv, ir.OpURem, ir.OpSRem, ir.OpLoad, ir.OpStore:
		return poison(u.Args[len(u.Args)-1])
	case ir.OpRet:
		return len(u.Args) > 0 && poison(u.Args[0]) && l.Result.Has(ir.NoUndef)
	case ir.OpCall:
		for i, arg := range u.CallArgs() {
			if poison(arg) && u.Attrs.Args[i].Has(ir.NoUndef) {
				return true
			}
		}
	}
	return false
}

// passes reports whether a run that gets to u gets past it, short of undefined behaviour.
func (l *arithmetic) passes(u *ir.Value) bool {
	if u.Op == ir.OpCall {
		return l.call(u).Kind == library.Compute && len(u.Blocks) == 0
	}
	return u.Op != ir.OpUnknown && u.Flags&(ir.Volatile|ir.Atomic) == 0
}
