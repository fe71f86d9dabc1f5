package llvm

import (
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
)

// maxTable is the number of entries beyond which a constant array is read as arbitrary.
const maxTable = 1 << 16

const maxEntryWidth = 128

// constantAt returns the integer of type t at an offset in the constant c, which may be nil.
func (p *program) constantAt(c *ir.Value, offset int64, t cfg.Type) (num.Int, bool) {
	var small [8]byte
	size := int(t.Width+7) / 8
	bytes := slices.Grow(small[:0], size)[:size]
	if c == nil || t.Width%8 != 0 && t.Width != 1 || !p.Layout.Bytes(c, offset, bytes) {
		return num.Int{}, false
	}
	if !p.Layout.BigEndian {
		slices.Reverse(bytes)
	}
	if size > len(small) {
		return t.Wrap(num.FromBig(new(big.Int).SetBytes(bytes))), true
	}
	var n uint64
	for _, b := range bytes {
		n = n<<8 | uint64(b)
	}
	return t.Wrap(num.U(n)), true
}

// A tableKey describes count integers in a constant, one stride apart.
type tableKey struct {
	constant             *ir.Value
	first, stride, count int64
	typ                  cfg.Type
}

// table returns the integers that key describes, or nil if some are not known.
func (p *program) table(key tableKey) *cfg.Table {
	table, done := p.tables[key]
	if done || key.constant == nil || key.count < 1 || key.count > maxTable || key.typ.Width > maxEntryWidth {
		return table
	}
	entries := make([]num.Int, key.count)
	known := true
	for i := int64(0); i < key.count && known; i++ {
		entries[i], known = p.constantAt(key.constant, key.first+i*key.stride, key.typ)
	}
	if known {
		table = cfg.NewTable(entries)
	}
	p.tables[key] = table
	return table
}

// readConstant returns the integer at a place in a global that never changes.
func (l *lowerer) readConstant(at place, t cfg.Type) cfg.Value {
	c := l.initializer(at.Root)
	first, count := at.Places()
	if at.Unchecked && count > 0 {
		// Clamping gives the entry its range at once, whatever is known of the index.
		b, k, low, wide := l.b, at.strides, (first-at.Offset)/at.Stride, cfg.Signed(64)
		at.strides = b.Binary(cfg.OpMin, wide, b.Binary(cfg.OpMax, wide, k, l.number(low)), l.number(low+count-1))
		at.Unchecked = false
		return b.Select(t, l.within(k, low, low+count-1), l.readConstant(at, t), b.Havoc(t, "a load outside a table"))
	}
	if count == 1 || c != nil && c.Op == ir.OpZero {
		if n, ok := l.program.constantAt(c, first, t); ok {
			return l.b.Const(t, n)
		}
	} else if table := l.program.table(tableKey{c, first, at.Stride, count, t}); table != nil {
		return l.b.Lookup(t, table, l.scaled(at.strides, 1, (at.Offset-first)/at.Stride))
	}
	return l.b.Havoc(t, "a constant that is not known")
}
