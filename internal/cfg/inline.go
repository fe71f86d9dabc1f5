package cfg

// An Expansion says what takes the place of calls.
type Expansion struct {
	// Body returns the code to copy for a callee, or nil to keep the call.
	Body func(callee *Function) *Function
	// Results, if set, returns what is known of the results of a call that is kept, or nil.
	Results func(callee *Function, args []Datum) []Datum
}

// Inline returns a copy of f in which calls are expanded. The copies of callees
// share their sites with the originals, and have neither names nor loop positions.
func Inline(f *Function, expand Expansion) *Function {
	copied := *f
	copied.Loops = nil
	b := NewBuilder(&copied)
	args := make([]Value, len(f.Params))
	for i := range args {
		args[i] = b.Param(i)
	}
	(&copier{Builder: b, from: f, expand: &expand}).copyBody(args, b.Return)
	b.Finish()
	copied.Sites = f.Sites
	return &copied
}

// A copier writes a finished function into a builder.
type copier struct {
	*Builder
	from    *Function
	expand  *Expansion // nil in the copy of a callee
	values  []Value
	phis    map[Value]Cell
	results map[Value][]Value // by call
}

func (c *copier) copyBody(args []Value, leave func(results []Value)) {
	from := c.from
	c.values = make([]Value, len(from.Instrs))
	c.phis, c.results = map[Value]Cell{}, map[Value][]Value{}
	copy(c.values[1:], args)
	blocks := make([]*Block, len(from.Blocks))
	for i, block := range from.Blocks {
		blocks[i] = c.NewBlock()
		blocks[i].Pos = block.Pos
		if c.expand != nil {
			blocks[i].LoopPos = block.LoopPos
		}
		for _, phi := range from.Phis(block) {
			c.phis[phi] = c.NewCell(from.At(phi).Type, nil)
		}
	}
	c.Jump(blocks[0])
	for i, block := range from.Blocks {
		c.SetBlock(blocks[i])
		for _, v := range block.Instrs {
			c.copyInstr(v)
		}
		for _, succ := range block.Succs {
			at := succ.PredIndex(block)
			for _, phi := range from.Phis(succ) {
				c.Store(c.phis[phi], c.values[from.At(phi).Args[at]])
			}
		}
		switch block.End {
		case Jump:
			c.Jump(blocks[block.Succs[0].Index])
		case Branch:
			c.pos = block.EndPos
			c.Branch(c.values[block.Cond], blocks[block.Succs[0].Index], blocks[block.Succs[1].Index])
		case Return:
			leave(c.copies(block.Results))
		}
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
	switch {
	case in.Op == OpParam, in.Op == OpBind && c.expand == nil:
	case in.Op == OpConst:
		c.values[v] = c.Const(in.Type, in.Const)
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
	after := c.NewBlock()
	cells := make([]Cell, len(body.Results))
	for i, r := range body.Results {
		cells[i] = c.NewCell(r.Type, nil)
	}
	(&copier{Builder: c.Builder, from: body}).copyBody(args, func(results []Value) {
		for i, r := range results {
			c.Store(cells[i], r)
		}
		c.Jump(after)
	})
	c.SetBlock(after)
	results := make([]Value, len(cells))
	for i, cell := range cells {
		results[i] = c.Load(cell)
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
