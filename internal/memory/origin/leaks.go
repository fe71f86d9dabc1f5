package origin

import "github.com/pincer/pincer/internal/cfg"

// Leaks knows from where on a root may also be reached in ways that tracing does not show: through
// memory, a callee, or a choice that is a root itself.
type Leaks struct {
	f      *cfg.Function
	first  map[cfg.Value]cfg.Value
	opaque map[cfg.Value]bool
}

// FindLeaks looks at a function that is not under edit. Keeps reports whether a call may keep an
// argument, or write through it in a way that the caller's instructions do not show.
func FindLeaks(f *cfg.Function, keeps func(call *cfg.Instr, arg int) bool) *Leaks {
	t := NewTracer(f, nil)
	l := &Leaks{f, map[cfg.Value]cfg.Value{}, t.opaque}
	for i := range f.Instrs {
		if IsChoice(&f.Instrs[i]) {
			t.ofChoice(cfg.Value(i))
		}
	}
	for i := range f.Instrs {
		v, in := cfg.Value(i), &f.Instrs[i]
		for j, a := range in.Args {
			if f.At(a).Type.Pointer && (t.opaque[v] || leaksAt(in, j, keeps)) {
				l.note(t.Of(a), f.Before(v))
			}
		}
	}
	if f.Exit != nil {
		for _, r := range f.Exit.Results {
			if f.At(r).Type.Pointer {
				l.note(t.Of(r), f.Exit.Finish())
			}
		}
	}
	return l
}

func leaksAt(in *cfg.Instr, operand int, keeps func(*cfg.Instr, int) bool) bool {
	switch in.Op {
	case cfg.OpWrite:
		return operand == 1
	case cfg.OpCall:
		return keeps(in, operand)
	case cfg.OpEscape, cfg.OpToInteger, cfg.OpWander, cfg.OpCallPointer, cfg.OpAbandon, cfg.OpPostpone:
		return true
	}
	return false
}

func (l *Leaks) note(trace Trace, at cfg.Point) {
	for _, o := range trace.Origins {
		from := at.Next
		for loop := at.Block.Loop; loop != nil && !loop.Defines(o.Root); loop = loop.Parent {
			from = loop.Head.First - 1
		}
		if old, ok := l.first[o.Root]; !ok || from < old {
			l.first[o.Root] = from
		}
	}
}

// Ever reports whether a root leaks at all.
func (l *Leaks) Ever(root cfg.Value) bool {
	_, ok := l.first[root]
	return ok
}

// IsPrivate reports whether root is an allocation that has not leaked before the value next.
func (l *Leaks) IsPrivate(root, next cfg.Value) bool {
	first, ok := l.first[root]
	return l.f.At(root).Op == cfg.OpAlloc && (!ok || first >= next)
}

// Covers reports whether all that flows into a choice was counted as leaking there.
func (l *Leaks) Covers(choice cfg.Value) bool { return l.opaque[choice] }
