package golang

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
)

// A function's deferred calls are lowered as calls if it has at most so many, and they make so many copies.
const (
	maxDefers      = 8
	maxDeferCopies = 64
)

// defers lowers the statements go and defer. Where it is not plain which calls run at a return,
// they are given to outside code, as those of goroutines are.
type defers struct {
	caller
	// pending has for each return the calls that run there, in the order of their statements. It is nil if that is not plain.
	pending map[*ssa.BasicBlock][]*ssa.Defer
}

func newDefers(l caller, f *ssa.Function) *defers {
	d, all := &defers{caller: l}, l.program.deferred(f)
	isPlain := func(site *ssa.Defer) bool {
		return site.Parent() == f && code.Builtin(site.Common()) == "" && l.program.callee(site.Common()).callback == nil
	}
	if len(all) == 0 || len(all) > maxDefers || isLoopBody(f) || slices.ContainsFunc(all, func(site *ssa.Defer) bool { return !isPlain(site) }) {
		return d
	}
	pending, copies := map[*ssa.BasicBlock][]*ssa.Defer{}, 0
	for _, block := range lift.ReversePostorder(f) {
		for _, site := range all {
			if site.Block() != block {
				continue
			}
			returns, plain := returnsAfter(block)
			if copies += len(returns); !plain || copies > maxDeferCopies {
				return d
			}
			for _, at := range returns {
				pending[at] = append(pending[at], site)
			}
		}
	}
	d.pending = pending
	return d
}

// returnsAfter lists the returns that may follow start, and reports whether each does so after just one visit to it.
func returnsAfter(start *ssa.BasicBlock) (returns []*ssa.BasicBlock, plain bool) {
	seen := map[*ssa.BasicBlock]bool{}
	for queue := []*ssa.BasicBlock{start}; len(queue) > 0; queue = queue[1:] {
		block := queue[0]
		if _, ok := block.Instrs[len(block.Instrs)-1].(*ssa.Return); ok {
			if returns = append(returns, block); !start.Dominates(block) {
				return nil, false
			}
		}
		for _, succ := range block.Succs {
			if succ == start {
				return nil, false
			}
			if !seen[succ] {
				seen[succ], queue = true, append(queue, succ)
			}
		}
	}
	return returns, true
}

func (l *defers) start(instr *ssa.Go) {
	l.handOver(instr.Common())
	l.synchronize(goroutine)
	l.mayPanic(goroutine)
}

func (l *defers) handOver(site *ssa.CallCommon) {
	if site.IsInvoke() {
		l.mayPanic("whether an interface is nil")
	}
	if code.Builtin(site) == "panic" {
		l.checkSite(cfg.Site{Kind: checkkind.Panic, Message: panicMessage}, site.Pos(), l.b.Havoc(cfg.Bool(), "whether a deferred call runs"), cfg.None)
	}
	if f := site.StaticCallee(); f != nil && l.program.members[l.program.runs(f)] == nil {
		l.checkUnseenCalls(f)
	}
	l.releaseCall(site)
}

// postpone lowers a defer statement, whose call also runs if the function panics.
func (l *defers) postpone(instr *ssa.Defer) {
	site := instr.Common()
	switch f := l.program.callee(site).function; {
	case l.pending == nil || f != nil && l.program.members[f] == nil:
		l.handOver(site)
		l.b.Postpone(l.b.Havoc(cfg.Pointer(), "a deferred call"), nil)
	case f != nil:
		l.b.Postpone(l.b.FunctionAddress(l.graphs[f]), l.arguments(f, l.operandsOf(site)))
	default:
		if site.IsInvoke() {
			l.mayPanic("whether an interface is nil")
		}
		l.b.Postpone(l.target(site))
	}
}

func (l *defers) run(instr *ssa.RunDefers) {
	if l.pending == nil {
		l.synchronize("a deferred call")
		l.mayStop("a deferred call")
	}
	for _, site := range slices.Backward(l.pending[instr.Block()]) {
		l.call(site.Common())
	}
}
