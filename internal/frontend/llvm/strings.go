package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// An object that holds a string has a terminator: a cell with the offset of some zero byte in it.
// If none is known, the cell holds the greatest offset, which is inside no object.

func (l *lowerer) noTerminator() cfg.Value { return l.b.Const(l.offsetType(), l.offsetType().Max()) }

func (l *lowerer) declareTerminators() {
	l.storage.terminators = map[*memory.Root]cfg.Cell{}
	for _, r := range l.Strings {
		l.storage.terminators[r] = l.b.NewCell(l.offsetType(), nil)
		l.forgetTerminator(r)
	}
}

// terminator returns the content of the terminator of r, or None if r has none.
func (l *lowerer) terminator(r *memory.Root) cfg.Value {
	if cell, ok := l.storage.terminators[r]; ok {
		return l.b.Load(cell)
	}
	return cfg.None
}

func (l *lowerer) forgetTerminator(r *memory.Root) {
	if cell, ok := l.storage.terminators[r]; ok {
		l.b.Store(cell, l.noTerminator())
	}
}

// terminateIf notes that r has a zero byte at the given offset if cond holds.
func (l *lowerer) terminateIf(cond cfg.Value, r *memory.Root, offset cfg.Value) {
	if cell, ok := l.storage.terminators[r]; ok {
		t := l.offsetType()
		l.b.Store(cell, l.b.Select(t, cond, l.b.Binary(cfg.OpMin, t, offset, l.noTerminator()), l.b.Load(cell)))
	}
}

// spared returns the condition that size bytes from start on do not include the one at offset.
func (l *lowerer) spared(offset, start, size cfg.Value) cfg.Value {
	return l.b.Or(l.b.Lt(offset, start), l.b.Le(l.exact(cfg.OpAdd, start, size), offset))
}

// writeTerminator updates the terminator of the place's root for a store of x, as in write.
func (l *lowerer) writeTerminator(at place, bits int, x cfg.Value) {
	old := l.terminator(at.Root)
	if old == cfg.None {
		return
	}
	offset := l.scaled(at.strides, at.Stride, at.Offset)
	if l.forgetTerminator(at.Root); at.Size >= 0 {
		l.terminateIf(l.spared(old, offset, l.number(at.Size)), at.Root, old)
	}
	if bits == 8 {
		l.terminateIf(l.b.Eq(x, l.number(0)), at.Root, offset)
	}
}

// readTerminator assumes that x, the byte at a place, is zero if it is the terminator.
func (l *lowerer) readTerminator(at place, x cfg.Value) {
	if end := l.terminator(at.Root); end != cfg.None {
		l.b.Assume(l.b.Or(l.b.Ne(l.scaled(at.strides, at.Stride, at.Offset), end), l.b.Eq(x, l.number(0))))
	}
}

// boundByTerminator assumes that length, which is that of a prefix of the string at p, stops at the terminator.
func (l *lowerer) boundByTerminator(p *ir.Value, length cfg.Value) {
	if end := l.terminator(l.Pointer(p).Root); end != cfg.None {
		l.b.Assume(l.b.Or(l.b.Eq(end, l.noTerminator()), l.spared(end, l.offset(p), length)))
	}
}

// terminate notes that the call v, unless it reports failure, has left a string at its first argument.
func (l *lowerer) terminate(v *ir.Value, call *memory.Call) {
	b, r := l.b, l.Pointer(v.Args[0]).Root
	if _, ok := l.storage.terminators[r]; !ok {
		return
	}
	start, done := l.offset(v.Args[0]), b.Bool(true)
	_, end := l.ends(r) // a call without a bound of its own is assumed to write inside the object
	if buffer := call.Param(0); buffer.Measure == library.Counted {
		end = l.exact(cfg.OpAdd, start, l.sizeOf(v, buffer.Size))
	}
	if v.Type.Kind == ir.Int {
		done = b.Le(l.number(0), l.as(v, true))
	} else if call.Result.Rule == library.FirstOrNull {
		done = b.Ne(l.address(v), l.number(0))
	}
	last := l.exact(cfg.OpSub, end, l.number(1))
	t := cfg.Signed(int(max(b.Type(start).Width, b.Type(last).Width, l.offsetType().Width)) + 1)
	somewhere := b.Binary(cfg.OpMin, t, b.Binary(cfg.OpMax, t, b.Havoc(l.offsetType(), "the length of a string"), start), last)
	l.terminateIf(b.And(done, b.Lt(start, end)), r, somewhere)
}

// constantLength returns the length of the string at p, if that is a constant.
func (l *lowerer) constantLength(p memory.Pointer) (int64, bool) {
	for length := int64(0); p.Root.Immutable && p.Stride == 0 && length < maxTable; length++ {
		if c, known := l.program.constantAt(l.initializer(p.Root), p.Offset+length, cfg.Unsigned(8)); !known || c.IsZero() {
			return length, known
		}
	}
	return 0, false
}
