package cfg

import (
	"cmp"
	"slices"
)

// An Expansion says what takes the place of calls.
type Expansion struct {
	// Body returns the code to copy for a callee, or nil to keep the call.
	Body func(callee *Function) *Function
	// Results, if set, returns what is known of the results of a call that is kept, or nil.
	Results func(callee *Function, args []Datum) []Datum
	// Targets, if set, returns what a call through a pointer in f may run. The call becomes a choice among those.
	Targets func(f *Function, call Value) Targets
	// Nested is set if the calls in the copies are expanded too.
	Nested bool
}

// Inline returns a copy of f in which calls are expanded. The copies of callees
// share their sites with the originals, and have neither names nor loop positions.
func Inline(f *Function, expand Expansion) *Function {
	copied := *f
	copied.Loops, copied.woven = nil, true // what contracts ask is in the code that is copied
	b := NewBuilder(&copied)
	copied.Instrs = slices.Grow(copied.Instrs, 2*len(f.Instrs))
	if results, returns := (&copier{Builder: b, from: f, expand: &expand}).copyBody(b.params()); returns {
		b.Return(results)
	}
	b.Finish()
	copied.Sites = f.Sites
	return &copied
}

// A copier writes a finished function into a builder.
type copier struct {
	*Builder
	from   *Function
	expand *Expansion // nil if calls are kept
	callee bool       // it is not the outermost function
	within *Call      // the outermost call, in a copy of a callee
	stop   *Block     // if set, where the blocks go that end the run
	// special, if set, reports whether it has copied an instruction in its own way.
	special func(Value) bool
	values  []Value
	phis    map[Value]Cell
	results map[Value][]Value // by call
}

// copyBody goes on from the current block, and ends in the copy of the block that returns, if there is one.
func (c *copier) copyBody(args []Value) (results []Value, returns bool) {
	from := c.from
	c.values = make([]Value, len(from.Instrs))
	c.phis, c.results = map[Value]Cell{}, map[Value][]Value{}
	copy(c.values[1:], args)
	blocks := make([]*Block, len(from.Blocks))
	for i, block := range from.Blocks {
		if !c.continues(block) {
			blocks[i] = c.NewBlock()
			if blocks[i].Pos = block.Pos; !c.callee {
				blocks[i].LoopPos, blocks[i].TestPos = block.LoopPos, block.TestPos
			}
		}
		for _, phi := range from.Phis(block) {
			c.phis[phi] = c.NewCell(from.At(phi).Type, nil)
		}
	}
	var exit *Block
	for i, block := range from.Blocks {
		if blocks[i] != nil {
			c.SetBlock(blocks[i])
		}
		if c.copyBlock(block, blocks); block == from.Exit {
			exit = c.block
		}
	}
	if exit == nil {
		return nil, false
	}
	c.SetBlock(exit)
	return c.copies(from.Exit.Results), true
}

// continues reports whether the copy of a block just follows what was copied last.
// So code that runs straight through adds no blocks, however often it is inlined.
func (c *copier) continues(b *Block) bool {
	return b.Index == 0 || c.callee && len(b.Preds) == 1 && b.Preds[0].End == Jump && b.Preds[0].Index == b.Index-1
}

func (c *copier) copyBlock(block *Block, copies []*Block) {
	for _, v := range block.Instrs {
		c.copyInstr(v)
	}
	for _, succ := range block.Succs {
		at := succ.PredIndex(block)
		for _, phi := range c.from.Phis(succ) {
			c.Store(c.phis[phi], c.values[c.from.At(phi).Args[at]])
		}
	}
	switch {
	case block.End == Jump && !c.continues(block.Succs[0]):
		c.Jump(copies[block.Succs[0].Index])
	case block.End == Stop && c.stop != nil:
		c.Jump(c.stop)
	case block.End == Branch:
		c.pos = block.EndPos
		c.Branch(c.values[block.Cond], copies[block.Succs[0].Index], copies[block.Succs[1].Index])
	}
}

func (c *copier) copies(values []Value) []Value {
	copies := c.operands(values...)
	for i, v := range values {
		copies[i] = c.values[v]
	}
	return copies
}

func (c *copier) copyInstr(v Value) {
	in := *c.from.At(v)
	if in.Pos != nil {
		c.pos = *in.Pos
	}
	if c.via = cmp.Or(c.within, in.Via); in.Op == OpCheck || in.Op == OpCallPointer || in.ForeignCheck() != "" {
		in.Via = c.via
	}
	switch {
	case c.special != nil && c.special(v):
	case in.Op == OpParam, in.Op == OpBind && c.callee:
	case in.Op == OpConst:
		c.values[v] = c.Const(in.Type, in.Const)
	case in.Op == OpAddress:
		c.values[v] = c.Address(in.Object)
	case in.Op == OpCallPointer:
		c.results[v] = c.chooseCallee(v, c.expand.Targets(c.from, v))
	case in.Op == OpPhi:
		c.values[v] = c.Load(c.phis[v])
	case in.Op == OpCall:
		c.results[v] = c.copyCall(in.Callee, c.copies(in.Args))
	case in.Op == OpResult:
		c.values[v] = c.results[in.Args[0]][in.Index]
	case in.Op.IsPure():
		c.values[v] = c.pure(in, c.copies(in.Args)...)
	default:
		in.Args = c.copies(in.Args)
		c.values[v] = c.emit(in)
	}
}

func (c *copier) copyCall(callee *Function, args []Value) []Value {
	if c.expand == nil {
		return c.Call(callee, args)
	}
	body := c.expand.Body(callee)
	if body == nil {
		return c.keepCall(callee, args)
	}
	inner := &copier{Builder: c.Builder, from: body, callee: true, within: cmp.Or(c.via, &Call{callee.Symbol, c.pos})}
	if c.expand.Nested {
		inner.expand = c.expand
	}
	for i, p := range body.Params {
		if !p.Type.Includes(c.Type(args[i])) {
			args[i] = c.Convert(p.Type, args[i])
		}
	}
	results, returns := inner.copyBody(args)
	if !returns {
		c.SetBlock(c.NewBlock())
		results = make([]Value, len(body.Results))
	}
	for i, r := range body.Results {
		if !returns {
			results[i] = c.Int(r.Type, 0)
		}
		results[i] = c.Convert(r.Type, results[i])
	}
	return results
}

func (c *copier) keepCall(callee *Function, args []Value) []Value {
	results := c.Call(callee, args)
	if c.expand.Results == nil {
		return results
	}
	data := make([]Datum, len(args))
	for i, a := range args {
		data[i].N, data[i].Known = c.Constant(a)
	}
	for i, d := range c.expand.Results(callee, data) {
		if d.Known {
			results[i] = c.Const(callee.Results[i].Type, d.N)
		}
	}
	return results
}
