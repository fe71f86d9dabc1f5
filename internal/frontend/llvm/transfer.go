package llvm

import (
	"math/bits"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// transfer lowers the calls that copy or set bytes at their first argument.
func (l *libraryCall) transfer() {
	b, v, to := l.b, l.v, l.buffers[0]
	written := to.size
	switch l.Kind {
	case library.Copy:
		if b.Copy(to.start, l.buffers[1].start, to.size, cfg.Tag{}); isVolatile(v) {
			b.Scramble(to.start, to.size, cfg.Tag{}, "a volatile or atomic load")
		}
	case library.Fill:
		b.Fill(to.start, l.value(v.Args[1]), to.size, cfg.Tag{})
	case library.Clear:
		b.Fill(to.start, l.number(0), to.size, cfg.Tag{})
	case library.PadString:
		written = l.buffers[1].length
		b.Copy(to.start, l.buffers[1].start, written, notErrno())
		b.Fill(b.Element(to.start, written, 1, 0), l.number(0), l.exact(cfg.OpSub, to.size, written), notErrno())
	case library.CopyString:
		written = l.buffers[1].length
		l.copyString(to.start)
	case library.AppendString:
		l.copyString(b.Element(to.start, l.checkString(0, cfg.None), 1, 0))
	}
	switch {
	case v.Type.Kind != ir.Pointer:
		l.arbitrary(v, l.reason)
	case l.Result.Rule == library.End:
		l.values[v.ID] = b.Element(to.start, written, 1, 0)
	default:
		l.values[v.ID] = to.start
	}
}

func isVolatile(v *ir.Value) bool {
	args := v.CallArgs()
	return len(args) > 3 && args[3].Type.Bits == 1 && (args[3].Op != ir.OpInt || args[3].Int != 0)
}

// copyString puts the string at the second argument, as far as it is read, at p.
func (l *libraryCall) copyString(p cfg.Value) {
	from := l.buffers[1]
	size := l.exact(cfg.OpAdd, from.length, l.number(1))
	l.b.Check(l.indexSite(true), l.b.Inside(p, size), size)
	l.putString(p, from)
}

func (l *libraryCall) putString(p cfg.Value, from buffer) {
	if from.size == cfg.None {
		l.b.Copy(p, from.start, l.exact(cfg.OpAdd, from.length, l.number(1)), notErrno())
		return
	}
	l.b.Copy(p, from.start, from.length, notErrno())
	l.terminate(p, from.length)
}

// terminate ends the string at p after length bytes.
func (l *frame) terminate(p, length cfg.Value) {
	l.b.Write(l.b.Element(p, length, 1, 0), l.b.Int(cfg.Signed(8), 0), cfg.Access{Size: 1, Tag: notErrno()})
}

// terminateUnlessFailed notes that the call, unless it reports failure, has left a string in its first buffer.
func (l *libraryCall) terminateUnlessFailed() {
	b, v, to := l.b, l.v, l.buffers[0]
	done := b.Lt(l.number(0), to.size)
	if v.Type.Kind == ir.Pointer {
		done = b.And(done, b.Ne(l.values[v.ID], b.Null()))
	} else if l.Reach > library.Nothing {
		done = b.And(done, b.Le(l.number(0), l.as(v, true)))
	}
	l.when(done, func() {
		l.terminate(to.start, l.someUpTo(l.exact(cfg.OpSub, to.size, l.number(1)), "the length of a string"))
	})
}

// newBlock returns a new object on the heap, and the condition that there is memory for it.
func (l *libraryCall) newBlock(size cfg.Value) (block, granted cfg.Value) {
	object := &cfg.Object{Name: l.Name, Kind: cfg.Heap, Zeroed: l.Block.Zeroed}
	if at := l.Block.Alignment; at > 0 && l.v.Args[at-1].Op == ir.OpInt && bits.OnesCount64(uint64(l.v.Args[at-1].Int)) == 1 {
		object.Align = max(0, l.v.Args[at-1].Int)
	}
	granted = l.b.Fits(l.sizeType(), size)
	if l.Block.Certain {
		l.leaveIf(l.b.Not(granted), l.b.NewBlock())
		return l.newObject(object, size), l.b.Bool(true)
	}
	return l.newObject(object, size), l.b.And(l.fortune(true, l.Name), granted)
}

// allocateBlock lowers malloc and its kin.
func (l *libraryCall) allocateBlock() {
	b, size := l.b, l.product(l.Block.Size)
	block, granted := l.newBlock(size)
	if l.Block.Resizes {
		old := l.buffers[0].start
		l.unlessNull(0, func() { b.Copy(block, old, l.extreme(cfg.OpMin, b.Room(block), b.Room(old)), cfg.Tag{}) })
		if l.program.exact != nil {
			l.when(granted, func() { l.callMachine(&cfg.Function{Name: "free"}, []cfg.Value{old}) })
		}
	}
	l.values[l.v.ID] = b.Select(cfg.Pointer(), granted, block, b.Null())
}

// duplicate lowers strdup and strndup.
func (l *libraryCall) duplicate() {
	block, granted := l.newBlock(l.exact(cfg.OpAdd, l.buffers[0].length, l.number(1)))
	l.putString(block, l.buffers[0])
	l.values[l.v.ID] = l.b.Select(cfg.Pointer(), granted, block, l.b.Null())
}

// compareElements lowers qsort and bsearch: some rounds, in each of which the program compares any elements.
func (l *libraryCall) compareElements() {
	b, args := l.b, l.v.CallArgs()
	first := len(args) - 4
	base, count, size := l.buffers[first].start, l.as(args[first+1], false), l.as(args[first+2], false)
	element := func() cfg.Value {
		index := l.someUpTo(l.exact(cfg.OpSub, count, l.number(1)), l.reason)
		if n, constant := b.Constant(size); constant && n.BitLen() < 32 {
			bytes, _ := n.Int64()
			return b.Element(base, index, bytes, 0)
		}
		return b.Element(base, l.exact(cfg.OpMul, index, size), 1, 0)
	}
	rounds, found := b.NewCell(l.sizeType(), nil), b.NewCell(cfg.Pointer(), nil)
	b.Store(rounds, b.Havoc(l.sizeType(), l.reason))
	b.Store(found, b.Null())
	head, done := b.NewBlock(), b.NewBlock()
	b.Branch(b.Lt(l.number(0), count), head, done)
	b.SetBlock(head)
	l.leaveIf(b.Le(b.Load(rounds), l.number(0)), done)
	b.Store(rounds, b.Exact(cfg.OpSub, b.Load(rounds), l.number(1)))
	x, y := l.buffers[0].start, element()
	if l.Kind == library.Sort {
		x = element()
	}
	b.CallPointer(l.buffers[len(args)-1].start, []cfg.Value{x, y}, nil, l.reason)
	if l.Kind == library.Sort {
		x, y = element(), element()
		held := l.newObject(&cfg.Object{Name: l.Name, Kind: cfg.Stack}, size)
		b.Copy(held, x, size, cfg.Tag{})
		b.Copy(x, y, size, cfg.Tag{})
		b.Copy(y, held, size, cfg.Tag{})
	} else {
		b.Store(found, b.Select(cfg.Pointer(), b.Havoc(cfg.Bool(), l.reason), y, b.Null()))
	}
	b.Jump(head)
	if b.SetBlock(done); l.Kind == library.Search {
		l.values[l.v.ID] = b.Load(found)
	} else {
		l.arbitrary(l.v, l.reason)
	}
}
