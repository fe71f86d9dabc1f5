package heap

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// gap is the number of addresses that are left free between two instances.
const gap = 1 << 12

// An Instance is one object of a run.
type Instance struct {
	// Object is nil for one that outside code has made.
	Object *cfg.Object
	// Escaped is set once outside code has been handed its address.
	Escaped bool

	address int64
	bytes   []byteOf
	ended   bool
}

// A byteOf is a byte of a number, or of a pointer into some instance.
type byteOf struct {
	bits    byte
	defined bool
	into    *Instance
}

// A Value is a number, or a pointer N bytes into an instance. Null is the number 0.
type Value struct {
	N    num.Int
	Into *Instance
}

// Number returns n as a value.
func Number(n int64) Value { return Value{N: num.I(n)} }

// Plus returns the pointer that lies some bytes after p.
func (p Value) Plus(bytes int64) Value { return Value{p.N.Add(num.I(bytes)), p.Into} }

// Size returns the bytes of the instance.
func (i *Instance) Size() int64 { return int64(len(i.bytes)) }

func (p Value) address() num.Int {
	if p.Into == nil {
		return p.N
	}
	return p.N.Add(num.I(p.Into.address))
}

// New returns a pointer to a new instance of o, which is nil for outside code's own memory.
func (m *Machine) New(o *cfg.Object, size int64) Value {
	i := &Instance{Object: o, Escaped: o == nil, address: gap, bytes: make([]byteOf, size)}
	if n := len(m.Instances); n > 0 {
		last := m.Instances[n-1]
		i.address = last.address + (last.Size()/gap+2)*gap
	}
	for k := range i.bytes {
		i.bytes[k].defined = o == nil || o.Zeroed
	}
	m.Instances = append(m.Instances, i)
	return Value{Into: i}
}

// Global returns a pointer to a global or a function.
func (m *Machine) Global(o *cfg.Object) Value {
	if p, ok := m.globals[o]; ok {
		return p
	}
	if m.globals == nil {
		m.globals = map[*cfg.Object]Value{}
	}
	p := m.New(o, max(o.Size, 0))
	m.globals[o] = p
	for _, piece := range o.Content {
		switch at := p.Plus(piece.Offset); {
		case piece.Unknown:
			clear(p.Into.bytes[piece.Offset:][:piece.Size])
		case piece.Bytes != "":
			for k := range len(piece.Bytes) {
				m.Store(at.Plus(int64(k)), Number(int64(piece.Bytes[k])), 1)
			}
		case piece.Target != nil:
			m.Store(at, Value{piece.Number, m.Global(piece.Target).Into}, piece.Size)
		default:
			m.Store(at, Value{N: piece.Number}, piece.Size)
		}
	}
	return p
}

// inside reports whether n bytes at p lie in its instance.
func inside(p Value, n num.Int) bool {
	return p.Into != nil && p.N.Sign() >= 0 && n.Sign() >= 0 && !num.I(p.Into.Size()).Less(p.N.Add(n))
}

// at returns n bytes at p. An access that the model excludes ends the run.
func (m *Machine) at(p Value, n num.Int) []byteOf {
	if n.IsZero() {
		return nil
	}
	if !inside(p, n) || p.Into.ended {
		m.end(Undefined)
	}
	from, _ := p.N.Int64()
	size, _ := n.Int64()
	return p.Into.bytes[from:][:size]
}

// shift returns the bits below byte k of a scalar.
func (m *Machine) shift(k, size int) int {
	if m.Program.BigEndian {
		k = size - 1 - k
	}
	return 8 * k
}

// Store puts a scalar of the given size at p.
func (m *Machine) Store(p, x Value, size int64) {
	bytes := m.at(p, num.I(size))
	for k := range bytes {
		bits, _ := x.address().Rsh(m.shift(k, len(bytes))).Wrap(8, false).Int64()
		bytes[k] = byteOf{byte(bits), true, x.Into}
	}
}

// Load returns the scalar of the given type and size at p.
func (m *Machine) Load(p Value, t cfg.Type, size int64) Value {
	bytes, whole := m.at(p, num.I(size)), true
	var n num.Int
	for k := range bytes {
		b := &bytes[k]
		if !b.defined && t.Pointer {
			m.end(Undefined)
		} else if !b.defined {
			*b = byteOf{bits: m.Arbitrary(), defined: true}
		}
		n, whole = n.Add(num.I(int64(b.bits)).Lsh(m.shift(k, len(bytes)))), whole && b.into == bytes[0].into
	}
	if into := bytes[0].into; t.Pointer && whole && into != nil {
		return Value{n.Sub(num.I(into.address)), into}
	}
	if m.reveal(bytes); t.Pointer {
		return m.pointerAt(n)
	}
	return Value{N: t.Wrap(n)}
}

func (m *Machine) reveal(bytes []byteOf) {
	for _, b := range bytes {
		if b.into != nil {
			b.into.Escaped = true
		}
	}
}

// pointerAt returns the pointer with an address, which must be 0 or lie in an escaped instance.
func (m *Machine) pointerAt(address num.Int) Value {
	for _, i := range m.Instances {
		if p := (Value{address.Sub(num.I(i.address)), i}); i.Escaped && inside(p, num.Int{}) {
			return p
		}
	}
	if !address.IsZero() {
		m.end(Undefined)
	}
	return Value{}
}

// Reachable returns the live instances that outside code of the given reach can get at.
func (m *Machine) Reachable(reach cfg.Reach) (list []*Instance) {
	seen := map[*Instance]bool{}
	add := func(i *Instance) {
		if i != nil && !i.ended && !seen[i] {
			seen[i], list = true, append(list, i)
		}
	}
	for _, i := range m.Instances {
		if i.Escaped || reach >= cfg.Named && i.Object.Public {
			add(i)
		}
	}
	for k := 0; k < len(list); k++ {
		for _, b := range list[k].bytes {
			add(b.into)
		}
	}
	return list
}
