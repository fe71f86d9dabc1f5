package memory

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// Limits on what is followed in one function. What goes beyond them is read as arbitrary.
const (
	MaxElements    = 16  // of an array that is indexed by a variable and followed element by element
	maxRootSlots   = 128 // of one root
	maxSharedSlots = 64  // of objects that writes through other roots can reach
	maxParamPorts  = 12  // slots behind parameters that calls pass along
	maxGlobalPorts = 16  // slots beyond which a library function hands on none for its callees
	maxRegions     = 8
	maxStrings     = 8
)

// A Slot is an integer in memory whose content is followed. Slots may overlap.
type Slot struct {
	Span
	Index int // in Function.Slots
	Bits  int
}

// A Region is a long array of which only bounds on the elements are followed.
type Region struct {
	Span         // from the first element on
	Index  int   // in Function.Regions
	Stride int64 // between elements
	Count  int64 // of elements; negative if it is not a constant
	Bits   int
}

// contents holds the slots and regions of one root.
type contents struct {
	slots   []*Slot
	regions []*Region
}

type slotKey struct {
	root   *Root
	offset int64
	bits   int
}

// A demand is the reasons to follow a slot.
type demand struct {
	slotKey
	reads, writes int
	order         int
	own           bool // not only for the sake of callees
}

type chooser struct {
	*Function
	demands         map[slotKey]*demand
	byRoot          map[*Root][]*demand
	all             []*demand
	strings         []*Root
	copies          []*ir.Value
	inputs, outputs []*Slot
	read            map[*Root]bool
	filled          map[*Root]bool // written otherwise than at a variable index
}

// chooseSlots picks the slots and regions of a function, after those of its callees.
func (f *Function) chooseSlots() {
	c := &chooser{Function: f, demands: map[slotKey]*demand{}, byRoot: map[*Root][]*demand{}, read: map[*Root]bool{}, filled: map[*Root]bool{}}
	var long []*Region
	for v := range f.Instrs {
		switch {
		case v.Op == ir.OpLoad && v.Flags&(ir.Volatile|ir.Atomic) == 0, v.Op == ir.OpStore:
			long = c.access(v, long)
		case v.Op == ir.OpCall:
			c.call(v)
		}
	}
	for _, v := range slices.Backward(c.copies) {
		c.copy(v)
	}
	f.Slots, f.Regions, f.shared, f.unavailable = nil, nil, nil, nil
	f.tracked = map[*Root]*contents{}
	c.admit()
	f.Strings = c.strings
	for _, r := range f.Strings {
		f.track(r)
	}
	f.Inputs, f.Outputs = c.inputs, c.outputs // only now, as a recursive call has the old ones
	for _, r := range long {
		// A short array has slots. Bounds add to them only if a loop has to initialize it.
		useful := r.Count < 0 || r.Count > MaxElements || !c.filled[r.Root] && r.Root.Kind != Global
		if len(f.Regions) < maxRegions && c.read[r.Root] && useful && f.Region(r.Root, r.Low, r.Stride, r.Bits) == nil {
			r.Index, f.Regions = len(f.Regions), append(f.Regions, r)
			f.track(r.Root).regions = append(f.track(r.Root).regions, r)
		}
	}
}

func (c *chooser) want(root *Root, offset int64, bits, reads, writes int, own bool) {
	if root.Immutable || root.Kind == Null || root.Def != nil && root.Def.IsConstant() || offset <= -far/2 || offset >= far/2 {
		return
	}
	for _, p := range root.Among {
		if reads > 0 {
			c.want(p.Root, p.Offset+offset, bits, reads, 0, own)
		}
	}
	key := slotKey{root, offset, bits}
	d := c.demands[key]
	if d == nil {
		if len(c.byRoot[root]) == 4*maxRootSlots {
			return
		}
		d = &demand{slotKey: key, order: len(c.all)}
		c.demands[key], c.all, c.byRoot[root] = d, append(c.all, d), append(c.byRoot[root], d)
	}
	d.reads, d.writes, d.own = d.reads+reads, d.writes+writes, d.own || own
}

func (c *chooser) access(v *ir.Value, long []*Region) []*Region {
	whole, reads, writes := c.Access(v), 1, 0
	if v.Op == ir.OpStore {
		reads, writes = 0, 1
	}
	// The address in a pointer matters where it is used as a number, as in the size() of a vector.
	if c.Defines(v) && c.roots[v.ID].converted && whole.Stride == 0 {
		c.want(whole.Root, whole.Offset, v.Type.Bits, reads, writes, true)
	}
	for _, leaf := range content(v).Type.Leaves() {
		if leaf.Type.Kind != ir.Int {
			continue
		}
		a := whole.Leaf(leaf)
		first, count := a.Places()
		if count >= 0 && count <= MaxElements && (count == 1 || a.Root.Kind >= Stack) {
			for i := range count {
				c.want(a.Root, first+i*a.Stride, leaf.Type.Bits, reads, writes, true)
			}
		}
		c.read[a.Root] = c.read[a.Root] || v.Op == ir.OpLoad
		c.filled[a.Root] = c.filled[a.Root] || v.Op == ir.OpStore && count == 1
		if (count < 0 || count > MaxElements || count > 1 && v.Op == ir.OpStore) && a.Root.Kind >= Stack && !a.Root.Immutable &&
			(!a.Root.Escaped && !a.Root.visible || c.effects.reach < library.Exposed) {
			long = append(long, &Region{Span: Span{a.Root, first, a.Span.High}, Stride: a.Stride, Count: count, Bits: leaf.Type.Bits})
		}
	}
	return long
}

func (c *chooser) call(v *ir.Value) {
	call := c.calls[v.ID]
	if call.Kind == library.Copy || call.Kind == library.Fill {
		c.filled[c.Pointer(v.Args[0]).Root] = true
	}
	if call.Kind == library.Copy && Length(v) > 0 {
		c.copies = append(c.copies, v)
	}
	if rule := call.Result.Rule; rule == library.Length || rule == library.Prefix || rule == library.FirstOrNull && call.Terminate {
		if r := c.Pointer(v.Args[0]).Root; r.Kind >= Stack && r.Bounded() && !r.Immutable &&
			len(c.strings) < maxStrings && !slices.Contains(c.strings, r) {
			c.strings = append(c.strings, r)
		}
	}
	if call.Callee == nil {
		return
	}
	for _, port := range call.Callee.Inputs {
		if a := c.Passed(v, port); a.Stride == 0 && (a.Root.Kind != Global || c.program.Entry != nil || c.interests.Bit(a.Root.index) != 0) {
			c.want(a.Root, a.Offset, port.Bits, 1, 0, false)
		}
	}
	for _, port := range call.Callee.Outputs {
		if a := c.Passed(v, port); a.Stride == 0 {
			c.want(a.Root, a.Offset, port.Bits, 0, 1, false)
		}
	}
}

// copy asks for the source of whatever is read from the destination of a memcpy.
func (c *chooser) copy(v *ir.Value) {
	to, from := c.Pointer(v.Args[0]), c.Pointer(v.Args[1])
	if to.Stride != 0 || from.Stride != 0 {
		return
	}
	for _, d := range c.byRoot[to.Root] {
		if at := d.offset - to.Offset; at >= 0 && at+bytes(d.bits) <= Length(v) {
			d.writes++
			c.want(from.Root, from.Offset+at, d.bits, d.reads, 0, true)
		}
	}
}

func bytes(bits int) int64 { return int64(bits+7) / 8 }

// Passed returns where, for the caller, a slot of the function that v calls is.
func (f *Function) Passed(v *ir.Value, port *Slot) Access {
	return f.atCall(v, Pointer{Root: port.Root, Offset: port.Low}).unchecked(port.High - port.Low)
}

// admit makes slots of the demands that are most likely to pay.
func (c *chooser) admit() {
	slices.SortFunc(c.all, func(a, b *demand) int {
		return cmp.Or(cmp.Compare(b.reads+b.writes, a.reads+a.writes), cmp.Compare(a.order, b.order))
	})
	var behindPointers []*demand
	shared := 0
	for _, d := range c.all {
		crosses := d.root.Kind == Global && !c.StartsRuns()
		switch {
		case d.root.Among != nil && d.writes == 0: // it is read from the alternatives
		case d.root.Kind < Stack:
			if len(behindPointers) < maxPointerSlots && (d.root.Kind == Param || d.reads+d.writes > 1) {
				behindPointers = append(behindPointers, d)
			}
		case d.root.Kind == Global && !d.own && !d.root.loaded && (d.root.Escaped || !d.root.lent): // nothing reads it
		case d.root.Kind == Global && !d.own && c.program.Entry == nil && shared >= maxGlobalPorts:
		case d.reads == 0 && !crosses, !d.root.private() && shared == maxSharedSlots, len(c.track(d.root).slots) == maxRootSlots:
		default:
			c.add(d.slot(), crosses, crosses && d.writes > 0)
			if !d.root.private() {
				shared++
			}
		}
	}
	if len(behindPointers) > 0 {
		c.admitAvailable(behindPointers)
	}
}

func (d *demand) slot() *Slot {
	return &Slot{Span: Span{d.root, d.offset, d.offset + bytes(d.bits)}, Bits: d.bits}
}

func (c *chooser) add(slot *Slot, input, output bool) {
	slot.Index, c.Slots = len(c.Slots), append(c.Slots, slot)
	c.track(slot.Root).slots = append(c.track(slot.Root).slots, slot)
	if input {
		c.inputs = append(c.inputs, slot)
	}
	if output {
		c.outputs = append(c.outputs, slot)
	}
}

// admitAvailable makes slots of those demands behind pointers that are available where they are needed.
func (c *chooser) admitAvailable(demands []*demand) {
	slots := make([]*Slot, len(demands))
	for i, d := range demands {
		slots[i] = d.slot()
	}
	u, ports := c.usageOf(slots), 0
	var admitted slotSet
	for i, d := range demands {
		bit, crosses := slotSet(1)<<i, d.root.Kind == Param && ports < maxParamPorts
		// What a function that runs unknown code merely hands on is seldom worth passing in.
		crosses = crosses && (d.own || d.writes > 0 || c.effects.reach < library.Callback)
		output := crosses && d.writes > 0 && u.exit.available&^u.stale&bit != 0 && !d.root.Def.Attrs.Args[0].Has(ir.ByValue)
		input := crosses && (u.readOriginal&bit != 0 || output && u.exit.original&bit != 0)
		if input || output {
			ports++
		}
		if output || u.read&bit != 0 {
			c.add(slots[i], input, output)
			admitted |= bit
		}
	}
	c.unavailable = map[*ir.Value][]*Slot{}
	for _, e := range u.unavailableAt {
		for i, slot := range slots {
			if (e.reads&admitted)>>i&1 != 0 {
				c.unavailable[e.v] = append(c.unavailable[e.v], slot)
			}
		}
	}
}

// spreadInterests adds to each function's interests what it writes, and those of its callers.
func spreadInterests(groups [][]*Function) {
	for _, group := range slices.Backward(groups) {
		all := new(big.Int)
		for _, f := range group {
			all.Or(all, &f.interests).Or(all, &f.effects.globals)
		}
		for _, f := range group {
			f.interests.Set(all)
			for _, callee := range f.callees {
				callee.interests.Or(&callee.interests, all)
			}
		}
	}
}

// StartsRuns reports whether the function runs only once, with the globals at their initial values.
func (f *Function) StartsRuns() bool { return f == f.program.Entry && !f.Called && !f.AddressTaken }

func (f *Function) track(r *Root) *contents {
	c := f.tracked[r]
	if c == nil {
		c = &contents{}
		if f.tracked[r] = c; !r.private() {
			f.shared = append(f.shared, r)
		}
	}
	return c
}

// Contents returns the slots and regions of a root.
func (f *Function) Contents(r *Root) ([]*Slot, []*Region) {
	if c := f.tracked[r]; c != nil {
		return c.slots, c.regions
	}
	return nil, nil
}

// Slot returns the slot at the given place, or nil.
func (f *Function) Slot(r *Root, offset int64, bits int) *Slot {
	slots, _ := f.Contents(r)
	for _, s := range slots {
		if s.Low == offset && s.Bits == bits {
			return s
		}
	}
	return nil
}

// Region returns a region that has elements at first and at every stride after it, or nil.
func (f *Function) Region(r *Root, first, stride int64, bits int) *Region {
	_, regions := f.Contents(r)
	for _, region := range regions {
		if region.Bits == bits && stride%region.Stride == 0 && (first-region.Low)%region.Stride == 0 && first >= region.Low && first < region.High {
			return region
		}
	}
	return nil
}
