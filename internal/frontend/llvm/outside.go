package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A libraryCall lowers one call of code that is not in the program, as its model describes it.
type libraryCall struct {
	*accesses
	*library.Model
	v      *ir.Value
	reason string
	// buffers holds what has been worked out of each argument that is a pointer.
	buffers []buffer
}

type buffer struct {
	start  cfg.Value
	size   cfg.Value // that the arguments give, or None
	length cfg.Value // of a string, as far as it is read
}

func (l *libraryCall) lower() {
	v := l.v
	switch l.Kind {
	case library.Assert:
		l.b.Check(l.site(checkkind.Assert, v), l.b.Ne(l.value(v.Args[0]), l.number(0)), cfg.None)
	case library.Assume:
		l.leaveIf(l.b.Eq(l.value(v.Args[0]), l.number(0)), l.b.NewBlock())
	case library.Same:
		l.define(v, l.leaves(v.Args[0], true))
		return
	case library.Revive:
		l.revive(v.CallArgs()[len(v.CallArgs())-1])
	case library.Exit, library.Panic:
	default:
		if l.checkBuffers(); l.delegate() {
			return
		}
		if l.program.callbacks.mayNotReturn(l.Model, l.program.options.Termination) {
			l.b.MayStop(l.reason)
		}
		l.reach()
		l.perform()
		return
	}
	l.arbitrary(v, "the result of "+l.Name)
}

func (l *libraryCall) perform() {
	switch l.Kind {
	case library.Allocate:
		l.allocateBlock()
	case library.Duplicate:
		l.duplicate()
	case library.Sort, library.Search:
		l.compareElements()
	case library.Print:
		l.print()
	case library.Plain:
		l.scramble()
		l.result()
	default:
		l.transfer()
	}
}

// abandon has the effects of a call that an exception leaves.
func (l *libraryCall) abandon() {
	if l.Kind == library.Sort || l.Kind == library.Search {
		l.escape(l.v.CallArgs()...)
		l.b.Interfere(cfg.Callbacks, "an exception")
		return
	}
	l.reach()
	for i, arg := range l.v.CallArgs() {
		if l.writesItself(i) {
			l.b.Scramble(l.pointer(arg), cfg.None, cfg.Tag{}, "an exception")
		}
	}
}

// reach says what the call does beyond its buffers.
func (l *libraryCall) reach() {
	if l.Name == "" {
		l.escape(l.v.Callee()) // a weak function, or one that is called as what it is not
	}
	for i, arg := range l.v.CallArgs() {
		switch p := l.Param(i); {
		case p.Kept || arg.Type.Kind != ir.Pointer:
			l.escape(arg)
		case p.Reveals:
			l.b.Reveal(l.pointer(arg), l.sizeOf(p))
		}
	}
	if l.Reach >= library.Errno && l.Reach < library.Exposed {
		errno := l.program.objects.errno()
		l.b.Scramble(l.b.Address(errno), l.number(errno.Size), errnoTag(), l.reason)
	}
	if l.Reach >= library.System {
		l.b.Interfere([...]cfg.Reach{cfg.Handed, cfg.Named, cfg.Callbacks}[l.Reach-library.System], l.reason)
	}
}

// writesItself reports whether the call writes through argument i, and its reach does not say so already.
func (l *libraryCall) writesItself(i int) bool {
	p, arg := l.Param(i), l.v.Args[i]
	return p.Writes && arg.Type.Kind == ir.Pointer && arg.Op != ir.OpZero && (!p.Kept || l.Reach < library.System)
}

// scrambleFrom makes arbitrary what the call writes through its arguments, from the given one on.
func (l *libraryCall) scrambleFrom(first int) {
	for i := first; i < len(l.buffers); i++ {
		if buffer := l.buffers[i]; l.writesItself(i) {
			l.unlessNull(i, func() { l.b.Scramble(buffer.start, buffer.size, cfg.Tag{}, l.reason) })
		}
	}
}

func (l *libraryCall) scramble() {
	if !l.SetsEnd {
		l.scrambleFrom(0)
		return
	}
	l.unlessNull(1, func() {
		end := l.b.Element(l.buffers[0].start, l.someUpTo(l.buffers[0].length, l.reason), 1, 0)
		l.b.Write(l.buffers[1].start, end, cfg.Access{Size: l.v.Args[0].Type.StoreSize()})
	})
}

// unlessNull writes code that accesses argument i, which the library lets be null.
func (l *libraryCall) unlessNull(i int, write func()) {
	switch arg := l.v.Args[i]; {
	case arg.Op == ir.OpZero:
	case arg.Origin().Op == ir.OpAlloca || arg.IsConstant():
		write()
	default:
		l.when(l.b.Ne(l.buffers[i].start, l.b.Null()), write)
	}
}

// sizeOf returns the size that the call's arguments give a buffer, or None.
func (l *libraryCall) sizeOf(p library.Param) cfg.Value {
	if p.Size.Unit == 0 {
		return cfg.None
	}
	return l.product(p.Size)
}

func (l *libraryCall) product(size library.Size) cfg.Value {
	n := l.number(size.Unit)
	for i, arg := range l.v.CallArgs() {
		if size.Factors.Has(i) {
			n = l.exact(cfg.OpMul, l.as(arg, false), n)
		}
	}
	return n
}

func (l *libraryCall) indexSite(fatal bool) *cfg.Site {
	site := l.site(checkkind.Index, l.v)
	site.Fatal, site.Since = fatal, checkkind.EveryAccess
	return site
}

// checkBuffers emits the index check of each buffer whose size does not depend on what is written to it.
func (l *libraryCall) checkBuffers() {
	l.buffers = make([]buffer, len(l.v.CallArgs()))
	for i, arg := range l.v.CallArgs() {
		p, buffer := l.Param(i), &l.buffers[i]
		if arg.Type.Kind != ir.Pointer {
			continue
		}
		l.mention(arg)
		buffer.start, buffer.size = l.pointer(arg), l.sizeOf(p)
		switch {
		case p.Measure == library.String:
			buffer.length = l.checkString(i, buffer.size)
		case arg.Op == ir.OpZero, l.Kind == library.Print && i == 0:
		case p.Measure == library.Unjudged:
			l.cannotJudge(l.indexSite(false), "how much of a buffer "+l.Name+" uses")
		case p.Measure == library.Counted:
			buffer.start = l.checkCounted(i)
		}
	}
}

// checkCounted returns the start of a buffer. Only a call that is sure to use all of it ends the run if it is too short.
func (l *libraryCall) checkCounted(i int) cfg.Value {
	start, size, site := l.buffers[i].start, l.buffers[i].size, l.indexSite(l.Kind != library.Plain)
	if n, constant := l.b.Constant(size); constant && site.Fatal {
		if bytes, small := n.Int64(); small && bytes < 1<<56 {
			// The compiler copies a struct by a call, and then the subscripts on the way to it count.
			return l.checkedAt(*site, l.v.Args[i], bytes, true)
		}
	}
	ok := l.b.Inside(start, size)
	if l.Param(i).Lenient {
		ok = l.b.Or(ok, l.b.Havoc(cfg.Bool(), "how much of a buffer "+l.Name+" uses"))
	}
	l.b.Check(site, ok, size)
	return start
}

// checkString returns the length of the string at argument i, or the limit, which may be None, if that is less.
func (l *libraryCall) checkString(i int, limit cfg.Value) cfg.Value {
	arg, start := l.v.Args[i], l.buffers[i].start
	text, constant := library.ConstantString(arg)
	length := l.number(int64(len(text)))
	if !constant {
		length = l.b.StringLength(l.sizeType(), start)
	}
	read := l.exact(cfg.OpAdd, length, l.number(1))
	if limit != cfg.None {
		length, read = l.extreme(cfg.OpMin, length, limit), l.extreme(cfg.OpMin, read, limit)
	}
	ok := l.b.Bool(true)
	if !constant && !l.isLibraryText(arg) {
		ok = l.b.Inside(start, read)
	}
	// A comparison stops at the first difference, so it need not get to the end. What only parses or prints is
	// let pass too, since no counterexample gets past a check that ends the run and cannot be decided.
	passes := l.Kind == library.Plain && l.Result.Rule != library.Length || l.Kind == library.Print
	l.b.Check(l.indexSite(!passes), ok, length)
	return length
}

// isLibraryText reports whether v is a string that the library has returned, and that programs may not change.
func (l *libraryCall) isLibraryText(v *ir.Value) bool {
	v = l.locals.source(v)
	return v.Op == ir.OpCall && l.call(v).Result.Text
}

// revive makes a variable's content indeterminate again. At the start of the function it still is.
func (l *libraryCall) revive(arg *ir.Value) {
	size := l.variableSize(arg.Origin())
	switch {
	case size < 0 || arg.Op == ir.OpGEP || arg.Origin().Op != ir.OpAlloca:
		l.b.Scramble(l.pointer(arg), cfg.None, cfg.Tag{}, "uninitialized memory")
	case !l.isFirstLife(l.v, arg.Origin()):
		l.b.Copy(l.pointer(arg), l.onStack("", l.number(size)), l.number(size), cfg.Tag{})
	}
}

// isFirstLife reports whether nothing can have used a variable before v starts its life.
func (l *libraryCall) isFirstLife(v, alloca *ir.Value) bool {
	const horizon = 64
	if v.Block.Index > 0 || l.index > horizon {
		return false
	}
	for _, earlier := range v.Block.Instrs[:l.index] {
		for _, arg := range earlier.Args {
			if arg.Origin() == alloca && earlier.Op != ir.OpBitCast && earlier.Op != ir.OpGEP && !isRecord(earlier) {
				return false
			}
		}
	}
	return true
}
