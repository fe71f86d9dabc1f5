package cfg

import "slices"

// A Waypoint is one visit of a loop's head, with what is known of its phis then.
type Waypoint struct {
	Head *Block
	Phis []Datum
}

// An Unrolling says which runs of a function to write out.
type Unrolling struct {
	// Args holds the arguments. If it is nil, the free parameters stay parameters and the others are unknown.
	Args []Datum
	// Rounds is how often a loop is repeated after it could have been left.
	Rounds int
	// Route, if set, lists the visits that the runs pay to the heads in it.
	Route []Waypoint
	// Size is the number of instructions that may be read.
	Size int
	// Proved reports whether no run fails a check.
	Proved func(*Site) bool
}

// maxUnrolledCalls is the depth of calls that is unrolled.
const maxUnrolledCalls = 12

// Unroll returns a function without loops and calls whose runs are beginnings of
// runs of f, with the same inputs in the same order. They stop where the
// [Interpreter] would be blocked. It also reports whether more rounds would add runs.
//
// The copy is only made if its checks include one that keep accepts; else it is nil.
func Unroll(f *Function, how Unrolling, keep func(*Site) bool) (unrolled *Function, partial bool) {
	unrolled = &Function{Name: f.Name, Pos: f.Pos, Params: f.Params}
	u := &unroller{Builder: NewBuilder(unrolled), Unrolling: how, keep: keep}
	args := make([]symbol, len(f.Params))
	for i, p := range f.Params {
		if how.Args == nil && p.Free {
			args[i].value = u.Param(i)
		} else if how.Args != nil && how.Args[i].Known {
			args[i].value = u.Const(p.Type, how.Args[i].N)
		}
	}
	if u.call(f, args, how.Route); !u.kept {
		return nil, u.partial
	}
	u.Finish()
	return unrolled, u.partial
}

type unroller struct {
	*Builder
	Unrolling
	keep          func(*Site) bool
	kept, partial bool
	depth         int
}

// A symbol is a value of the copy. It is unknown if it has none, or where the
// condition known, if it has one, is false.
type symbol struct {
	value, known Value
	// If merged is set, the two are in these cells instead.
	merged, partly       bool
	valueCell, knownCell Cell
}

// An arrival is a block of the copy at whose end some values of the original have these symbols.
type arrival struct {
	block   *Block
	symbols []symbol
}

// A frame is the copy of one call.
type frame struct {
	*unroller
	from     *Function
	values   []symbol
	arrivals [][]arrival // by block, with the operands of its phis
	exits    [][]arrival // by loop, with the values that escape it
	escaping [][]Value   // by loop
	route    []Waypoint
	routed   map[*Block]bool
	returned *arrival
}

// call returns the results of f, and whether it may return.
func (u *unroller) call(f *Function, args []symbol, route []Waypoint) ([]symbol, bool) {
	c := &frame{
		unroller: u, from: f, values: make([]symbol, len(f.Instrs)), route: route, routed: map[*Block]bool{},
		arrivals: make([][]arrival, len(f.Blocks)), exits: make([][]arrival, len(f.Loops)),
	}
	for _, w := range route {
		c.routed[w.Head] = true
	}
	copy(c.values[1:], args)
	c.arrivals[0] = []arrival{{block: u.block}}
	u.depth++
	c.blocks(0, len(f.Blocks))
	u.depth--
	if c.returned == nil {
		return nil, false
	}
	u.SetBlock(c.returned.block)
	return c.returned.symbols, true
}

// blocks copies those from first up to limit.
func (c *frame) blocks(first, limit int) {
	for i := first; i < limit && c.Size > 0; i++ {
		if b := c.from.Blocks[i]; b.IsHead() {
			c.loop(b.Loop)
			i = b.Loop.Last.Index
		} else if len(c.arrivals[i]) > 0 {
			c.enter(b)
			c.body(b)
		}
	}
}

func (c *frame) loop(l *Loop) {
	head := l.Head
	for rounds := 0; len(c.arrivals[head.Index]) > 0 && c.Size > 0; {
		if c.routed[head] && (len(c.route) == 0 || c.route[0].Head != head) {
			break
		}
		if !c.routed[head] && rounds > c.Rounds {
			c.partial = true
			break
		}
		exits := len(c.exits[l.Index])
		if c.enter(head); !c.routed[head] || c.passWaypoint() {
			c.body(head)
			c.blocks(head.Index+1, l.Last.Index+1)
		}
		if len(c.exits[l.Index]) > exits {
			rounds++
		}
	}
	c.arrivals[head.Index] = nil
	if exits := c.exits[l.Index]; len(exits) > 0 {
		for i, v := range c.escapes(l) {
			c.values[v] = c.merge(c.from.At(v).Type, exits, i)
		}
		c.exits[l.Index] = nil
	}
}

// passWaypoint keeps only the runs whose phis are as the route says, and reports whether there may be any.
func (c *frame) passWaypoint() bool {
	w := c.route[0]
	c.route = c.route[1:]
	for i, phi := range c.from.Phis(w.Head) {
		if s := &c.values[phi]; w.Phis[i].Known && s.value != None {
			n := c.Const(c.from.At(phi).Type, w.Phis[i].N)
			if !c.require(c.Eq(s.value, n)) {
				return false
			}
			s.value = n
		}
	}
	return true
}

// escapes returns the values that a loop computes and that are used outside it.
func (c *frame) escapes(l *Loop) []Value {
	if c.escaping == nil {
		f := c.from
		c.escaping = make([][]Value, len(f.Loops))
		note := func(user *Block, operands ...Value) {
			for _, v := range operands {
				if v == None {
					continue
				}
				for l := f.At(v).Block.Loop; l != nil && !l.Contains(user); l = l.Parent {
					c.escaping[l.Index] = append(c.escaping[l.Index], v)
				}
			}
		}
		for _, b := range f.Blocks {
			for _, v := range b.Instrs {
				if in := f.At(v); in.Op != OpBind {
					note(b, in.Args...)
				}
			}
			note(b, b.Cond)
			note(b, b.Results...)
		}
		for i, values := range c.escaping {
			slices.Sort(values)
			c.escaping[i] = slices.Compact(values)
		}
	}
	return c.escaping[l.Index]
}

// merge returns what stands for symbol number i of whichever arrival a run came by.
func (c *frame) merge(t Type, arrivals []arrival, i int) symbol {
	first := arrivals[0].symbols[i]
	if !slices.ContainsFunc(arrivals, func(a arrival) bool { return a.symbols[i] != first }) {
		return first
	}
	merged := symbol{merged: true, valueCell: c.NewCell(t, nil)}
	isPartly := func(a arrival) bool { return a.symbols[i].value == None || a.symbols[i].known != None }
	if merged.partly = slices.ContainsFunc(arrivals, isPartly); merged.partly {
		merged.knownCell = c.NewCell(Bool(), nil)
	}
	for _, a := range arrivals {
		c.SetBlock(a.block)
		s := a.symbols[i]
		if merged.partly {
			c.Store(merged.knownCell, c.isKnown(s))
		}
		c.Store(merged.valueCell, c.orZero(s))
	}
	c.Size -= len(arrivals)
	return merged
}

func (c *frame) isKnown(s symbol) Value {
	if s.known != None {
		return s.known
	}
	return c.Bool(s.value != None)
}

func (c *frame) orZero(s symbol) Value {
	if s.value == None {
		return c.Bool(false)
	}
	return s.value
}

// symbol returns that of v in the current block.
func (c *frame) symbol(v Value) symbol {
	s := c.values[v]
	if in := c.from.At(v); in.Op == OpConst && s.value == None {
		c.values[v].value = c.Const(in.Type, in.Const)
		return c.values[v]
	}
	if !s.merged {
		return s
	}
	loaded := symbol{value: c.Load(s.valueCell)}
	if s.partly {
		loaded.known = c.Load(s.knownCell)
	}
	return loaded
}

func (c *frame) symbols(values []Value) []symbol {
	symbols := make([]symbol, len(values))
	for i, v := range values {
		symbols[i] = c.symbol(v)
	}
	return symbols
}

// enter joins the arrivals at b, and gives its phis their symbols.
func (c *frame) enter(b *Block) {
	arrivals, phis := c.arrivals[b.Index], c.from.Phis(b)
	c.arrivals[b.Index] = nil
	for i, phi := range phis {
		c.values[phi] = c.merge(c.from.At(phi).Type, arrivals, i)
	}
	join := arrivals[0].block
	if len(arrivals) > 1 {
		join = c.NewBlock()
		for _, a := range arrivals {
			c.SetBlock(a.block)
			c.Jump(join)
		}
	}
	c.SetBlock(join)
	for _, phi := range phis {
		c.values[phi] = c.symbol(phi)
	}
}

// body copies the rest of b, and its edges.
func (c *frame) body(b *Block) {
	c.Size--
	for _, v := range b.Instrs {
		if !c.instruction(v) {
			return
		}
	}
	switch b.End {
	case Return:
		c.returned = &arrival{c.block, c.symbols(b.Results)}
	case Jump:
		c.arrive(b, b.Succs[0])
	case Branch:
		cond := c.symbol(b.Cond)
		if !c.require(c.isKnown(cond)) {
			return
		}
		if n, constant := c.Constant(cond.value); constant {
			c.arrive(b, b.Succs[1-n.Sign()])
			return
		}
		edges := [...]*Block{c.NewBlock(), c.NewBlock()}
		c.Branch(cond.value, edges[0], edges[1])
		for i, edge := range edges {
			c.SetBlock(edge)
			c.arrive(b, b.Succs[i])
		}
	}
}

func (c *frame) arrive(from, to *Block) {
	a, pred := arrival{block: c.block}, to.PredIndex(from)
	for _, phi := range c.from.Phis(to) {
		a.symbols = append(a.symbols, c.symbol(c.from.At(phi).Args[pred]))
	}
	c.arrivals[to.Index] = append(c.arrivals[to.Index], a)
	var left *Loop
	for l := from.Loop; l != nil && !l.Contains(to); l = l.Parent {
		left = l
	}
	if left == nil {
		return
	}
	exit := arrival{c.block, make([]symbol, len(c.escapes(left)))}
	for i, v := range c.escapes(left) {
		if c.from.Available(v, from.Finish()) {
			exit.symbols[i] = c.symbol(v)
		}
	}
	c.exits[left.Index] = append(c.exits[left.Index], exit)
}
