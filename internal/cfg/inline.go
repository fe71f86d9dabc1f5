package cfg

// Inline returns a copy of f in which each call is replaced by the body that
// expand returns for its callee, unless that is nil. The copies share their
// sites with the originals, and have neither names nor loop positions.
func Inline(f *Function, expand func(callee *Function) *Function) *Function {
	copied := *f
	copied.Loops = nil
	b := NewBuilder(&copied)
	args := make([]Value, len(f.Params))
	for i := range args {
		args[i] = b.Param(i)
	}
	(&copier{Builder: b, from: f, expand: expand}).copyBody(args, b.Return)
	b.Finish()
	copied.Sites = f.Sites
	return &copied
}

// A copier writes a finished function into a builder.
type copier struct {
	*Builder
	from    *Function
	expand  func(*Function) *Function // nil in the copy of a callee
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
	var body *Function
	if c.expand != nil {
		body = c.expand(callee)
	}
	if body == nil {
		return c.Call(callee, args)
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
