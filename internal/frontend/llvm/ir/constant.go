package ir

import "sort"

// Bytes fills out with the bytes of the constant c from the given offset on, as they lie in memory.
// It reports false if any of them is unknown: undefined, padding, or part of an address or a float.
func (l *Layout) Bytes(c *Value, offset int64, out []byte) bool {
	end := offset + int64(len(out))
	if offset < 0 || end > c.Type.StoreSize() {
		return false
	}
	switch c.Op {
	case OpZero:
		clear(out)
	case OpInt:
		return l.intBytes(c, offset, out)
	case OpData:
		size, stride := c.Type.Elem.StoreSize(), c.Type.Elem.Size
		for i := range out {
			element, k := (offset+int64(i))/stride, (offset+int64(i))%stride
			if k >= size {
				return false
			}
			out[i] = c.Text[element*size+l.significance(k, size)]
		}
	case OpAggregate:
		return c.Type.Kind != Vector && l.memberBytes(c, offset, out)
	default:
		return false
	}
	return true
}

// significance returns the place value, in bytes, of byte k of an integer of the given size.
func (l *Layout) significance(k, size int64) int64 {
	if l.BigEndian {
		return size - 1 - k
	}
	return k
}

func (l *Layout) intBytes(c *Value, offset int64, out []byte) bool {
	if c.Type.Bits%8 != 0 && c.Type.Bits != 1 {
		return false
	}
	for i := range out {
		shift := 8 * l.significance(offset+int64(i), c.Type.StoreSize())
		switch {
		case c.Type.Bits == 1:
			out[i] = byte(c.Int & 1)
		case c.Text == "":
			out[i] = byte(c.Int >> shift)
		default:
			n := c.Big()
			out[i] = 0
			for bit := range 8 {
				out[i] |= byte(n.Bit(int(shift)+bit)) << bit
			}
		}
	}
	return true
}

func (l *Layout) memberBytes(c *Value, offset int64, out []byte) bool {
	for len(out) > 0 {
		i := c.Type.memberAt(offset)
		t, start := c.Type.Member(i)
		if t == nil || offset >= start+t.StoreSize() {
			return false
		}
		n := min(int64(len(out)), start+t.StoreSize()-offset)
		if !l.Bytes(c.Args[i], offset-start, out[:n]) {
			return false
		}
		out, offset = out[n:], offset+n
	}
	return true
}

// memberAt returns the index of the last member of a struct or array that starts at or before offset.
func (t *Type) memberAt(offset int64) int64 {
	if t.Kind == Array {
		return offset / max(1, t.Elem.Size)
	}
	return int64(sort.Search(len(t.Offsets), func(i int) bool { return t.Offsets[i] > offset })) - 1
}

// A Leaf is an integer or pointer inside a value.
type Leaf struct {
	Type   *Type
	Offset int64
}

// maxLeaves is the number of members beyond which an aggregate is not taken apart.
const maxLeaves = 8

// Leaves lists the integers and pointers that a value of type t consists of. It lists none for a
// large aggregate.
func (t *Type) Leaves() []Leaf { return t.leaves }

func (t *Type) findLeaves() {
	if t.Kind == Int || t.Kind == Pointer {
		t.leaves = []Leaf{{t, 0}}
	}
	if t.Kind != Struct && t.Kind != Array || t.Size == Unsized {
		return
	}
	t.large = t.Len > maxLeaves
	for i := int64(0); !t.large; i++ {
		member, offset := t.Member(i)
		if member == nil {
			return
		}
		for _, leaf := range member.leaves {
			t.leaves = append(t.leaves, Leaf{leaf.Type, offset + leaf.Offset})
		}
		t.large = member.large || len(t.leaves) > maxLeaves
	}
	t.leaves = nil
}
