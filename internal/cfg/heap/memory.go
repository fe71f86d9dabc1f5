package heap

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

const (
	// gap is the number of addresses that are left free between two instances.
	gap = 1 << 12
	// An instance may have maxSize bytes, of which a run may use the first maxUsed.
	maxSize, maxUsed = 1 << 30, 1 << 20
	// bytesPerStep is how many bytes are made or moved for the price of an instruction.
	bytesPerStep = 16
)

// An Instance is one object of a run.
type Instance struct {
	// Object is nil for one that outside code has made.
	Object *cfg.Object
	// Escaped is set once outside code has been handed its address.
	Escaped bool
	// SizeShadow is the shadow of its size.
	SizeShadow Shadow
	// Touch, if set, is called before size bytes at p are read or written, and may store some. The type is zero unless they are one scalar.
	Touch func(p Value, size int64, t cfg.Type, writes bool)

	number        int32 // one more than its place among the instances
	address, size int64
	// bytes ends after the last one that has been used. A global gets its content with the first.
	bytes                  []byteOf
	zeroed, ended, written bool
}

type state uint8

const (
	untouched state = iota
	known
	unknown
)

// A byteOf is a byte of a number, or of a pointer into some instance.
type byteOf struct {
	bits  byte
	state state
	// place is its significance in the scalar with the shadow, and size that scalar's size.
	place, size uint8
	into        int32
	shadow      Shadow
}

// Size returns the bytes of the instance.
func (i *Instance) Size() int64 { return i.size }

// End makes each later access undefined.
func (i *Instance) End() { i.ended = true }

// HasEnded reports whether it has.
func (i *Instance) HasEnded() bool { return i.ended }

// New returns a pointer to a new instance of o, which is nil for outside code's own memory.
func (m *Machine) New(o *cfg.Object, size int64) Value {
	i := &Instance{Object: o, Escaped: o == nil, size: size, number: int32(len(m.Instances) + 1)}
	i.zeroed = o == nil && !m.Exact || o != nil && o.Zeroed
	if m.next == 0 {
		m.next = gap + m.Skew*gap/8
	}
	i.address, m.next = m.next, m.next+(size/gap+2)*gap
	if m.Skew != 0 && (o == nil || o.Align <= 16) {
		i.address = 1<<min(m.Program.PointerBits-1, 46) - m.next + 16*m.Skew
	}
	if m.Instances = append(m.Instances, i); size > maxSize || m.next > maxSize && m.Program.PointerBits < 64 {
		m.GiveUp("an object is too large")
	}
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
	p := m.New(o, min(max(o.Size, 0), maxSize))
	m.globals[o] = p
	for _, piece := range o.Content {
		if piece.Target != nil {
			m.Global(piece.Target)
		}
	}
	return p
}

// initialize gives a global its first content.
func (m *Machine) initialize(i *Instance) {
	last := i.Object.Content[len(i.Object.Content)-1]
	if last.Offset+last.Size > maxUsed {
		m.GiveUp("an object is too large")
	}
	i.bytes, m.Steps = make([]byteOf, last.Offset+last.Size), m.Steps-last.Offset/bytesPerStep
	for _, piece := range i.Object.Content {
		switch bytes := i.bytes[piece.Offset:][:piece.Size]; {
		case piece.Unknown:
			fill(bytes, byteOf{state: unknown})
		case piece.Bytes != "":
			for k := range len(piece.Bytes) {
				bytes[k] = byteOf{bits: piece.Bytes[k], state: known}
			}
		case piece.Target != nil:
			m.put(bytes, Value{N: piece.Number, Into: m.Global(piece.Target).Into})
		default:
			m.put(bytes, Value{N: piece.Number})
		}
	}
}

// Restart takes the machine back to where it had only the program's globals, as they start.
func (m *Machine) Restart() {
	if m.lasting == 0 {
		m.New(nil, 0) // so that some instance lasts
		for _, o := range m.Program.Objects {
			m.Global(o)
		}
		for _, f := range m.Program.Functions {
			for i := range f.Instrs {
				if in := &f.Instrs[i]; in.Op == cfg.OpAddress {
					m.Global(in.Object)
				}
			}
		}
		m.lasting, m.firstFree = len(m.Instances), m.next
	}
	for _, i := range m.written {
		i.bytes, i.written = nil, false
	}
	m.Instances, m.next, m.written, m.arena = m.Instances[:m.lasting], m.firstFree, m.written[:0], m.arena[:0]
}

// Inside reports whether n bytes at p lie in its instance.
func Inside(p Value, n num.Int) bool {
	return p.Into != nil && p.N.Sign() >= 0 && n.Sign() >= 0 && !num.I(p.Into.size).Less(p.N.Add(n))
}

// at returns size bytes at p. An access that the model excludes ends the run.
func (m *Machine) at(p Value, size int64, t cfg.Type, writes bool) []byteOf {
	from, small := p.N.Int64()
	i := p.Into
	switch {
	case size == 0:
		return nil
	case p.Unknown:
		m.GiveUp("an address that is not known")
	case i == nil || i.ended || writes && m.Exact && i.Object != nil && i.Object.ReadOnly:
		m.End(Undefined)
	case !small || from < 0 || size < 0 || from > i.size-size:
		m.Overrun = true
		m.End(Undefined)
	}
	if touch := i.Touch; touch != nil {
		i.Touch = nil
		touch(p, size, t, writes)
		i.Touch = touch
	}
	if writes && !i.written && int(i.number) <= m.lasting {
		i.written, m.written = true, append(m.written, i)
	}
	if from+size > int64(len(i.bytes)) {
		m.grow(i, from+size)
	}
	return i.bytes[from : from+size]
}

func (m *Machine) grow(i *Instance, least int64) {
	if i.bytes == nil && i.Object != nil && len(i.Object.Content) > 0 {
		if m.initialize(i); least <= int64(len(i.bytes)) {
			return
		}
	}
	if least > maxUsed {
		m.GiveUp("an object is too large")
	}
	n := int(min(i.size, max(2*least, 32)))
	m.Steps -= int64(n) / bytesPerStep
	if int(i.number) <= m.lasting {
		i.bytes = append(i.bytes, make([]byteOf, n-len(i.bytes))...)
		return
	}
	if len(m.arena)+n > cap(m.arena) {
		m.arena = make([]byteOf, 0, 2*(cap(m.arena)+n))
	}
	bytes := m.arena[len(m.arena):][:n:n]
	clear(bytes[copy(bytes, i.bytes):])
	i.bytes, m.arena = bytes, m.arena[:len(m.arena)+n]
}

// IsUntouched reports whether none of size bytes at p has been written. It is for [Instance.Touch].
func (m *Machine) IsUntouched(p Value, size int64) bool {
	return !slices.ContainsFunc(m.at(p, size, cfg.Type{}, false), func(b byteOf) bool { return b.state != untouched })
}

// place returns the significance of byte k of a scalar.
func (m *Machine) place(k, size int) int {
	if m.Program.BigEndian {
		return size - 1 - k
	}
	return k
}

func fill(bytes []byteOf, b byteOf) {
	for k := range bytes {
		bytes[k] = b
	}
}

// Store puts a scalar of the given size at p.
func (m *Machine) Store(p, x Value, size int64) { m.put(m.at(p, size, cfg.Type{}, true), x) }

func (m *Machine) put(bytes []byteOf, x Value) {
	if x.Unknown {
		fill(bytes, byteOf{state: unknown})
		return
	}
	b, n := byteOf{state: known, size: uint8(len(bytes)), shadow: x.Shadow}, x.Address()
	if x.Into != nil {
		b.into = x.Into.number
	}
	word := Low(n)
	for place := range bytes {
		if place > 0 && place%8 == 0 {
			word = Low(n.Rsh(8 * place))
		}
		b.bits, b.place, word = byte(word), uint8(place), word>>8
		bytes[m.place(place, len(bytes))] = b
	}
}

// Copy moves n bytes, which may overlap.
func (m *Machine) Copy(to, from Value, n int64) {
	m.spend(n / bytesPerStep)
	m.at(to, n, cfg.Type{}, true) // first, since it may move the bytes of its instance
	source := m.at(from, n, cfg.Type{}, false)
	target := m.at(to, n, cfg.Type{}, true)
	copy(target, source)
	for k := range target {
		if target[k].state == untouched {
			if target[k].state = unknown; from.Into.zeroed {
				target[k].state = known
			}
		}
	}
}

// Load returns the scalar of the given type and size at p.
func (m *Machine) Load(p Value, t cfg.Type, size int64) Value {
	bytes := m.at(p, size, t, false)
	var word uint64
	var high num.Int
	whole, shadows := true, Shadow(0)
	for k := range bytes {
		b, place := &bytes[k], m.place(k, len(bytes))
		switch {
		case b.state == known, b.state == untouched && p.Into.zeroed:
		case m.Exact:
			return Value{Unknown: true}
		case t.Pointer:
			m.End(Undefined)
		default:
			*b = byteOf{bits: m.Arbitrary(), state: known}
		}
		if place < 8 {
			word |= uint64(b.bits) << (8 * place)
		} else {
			high = high.Add(num.I(int64(b.bits)).Lsh(8 * place))
		}
		whole, shadows = whole && b.into == bytes[0].into, shadows|b.shadow
	}
	x := Value{N: num.U(word).Add(high)}
	if t.Pointer && whole && bytes[0].into != 0 {
		into := m.Instances[bytes[0].into-1]
		return Value{N: x.N.Sub(num.I(into.address)), Into: into, Shadow: bytes[0].shadow}
	}
	if m.reveal(bytes); t.Pointer {
		return m.pointerAt(x.N)
	}
	if x.N = t.Wrap(x.N); shadows != 0 && bytes[0].into == 0 && size <= 8 {
		x.Shadow = m.shadowOf(bytes, t, x)
	}
	return x
}

func (m *Machine) reveal(bytes []byteOf) {
	for _, b := range bytes {
		if b.into != 0 {
			m.Instances[b.into-1].Escaped = true
		}
	}
}

// pointerAt returns the pointer with an address, which must be 0 or lie in an escaped instance. In an
// exact run it may be any, as long as nothing is accessed through it.
func (m *Machine) pointerAt(address num.Int) Value {
	if at, small := address.Int64(); small && at >= gap {
		for k, i := range slices.Backward(m.Instances) {
			if i.Escaped && i.address <= at && at <= i.address+i.size {
				m.Steps -= int64(len(m.Instances)-k) / bytesPerStep
				return Value{N: num.I(at - i.address), Into: i}
			}
		}
		m.spend(int64(len(m.Instances)) / bytesPerStep)
	}
	if !address.IsZero() && !m.Exact {
		m.End(Undefined)
	}
	return Value{N: address}
}

// Reachable returns the live instances that outside code of the given reach can get at.
func (m *Machine) Reachable(reach cfg.Reach) (list []*Instance) {
	seen := map[*Instance]bool{}
	add := func(i *Instance) {
		if !i.ended && !seen[i] {
			seen[i], list = true, append(list, i)
		}
	}
	for _, i := range m.Instances {
		if i.Escaped || reach >= cfg.Named && i.Object.Public {
			add(i)
		}
	}
	for k := 0; k < len(list); k++ {
		for _, b := range m.at(Value{Into: list[k]}, list[k].size, cfg.Type{}, false) {
			if b.into != 0 {
				add(m.Instances[b.into-1])
			}
		}
	}
	return list
}
