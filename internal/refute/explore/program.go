package explore

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A program is a slice in the form that the machine runs.
type program struct {
	*slice
	registers  []register
	registerOf []reg   // by value
	blocks     []piece // by index
}

// A reg is the number of a register. Register 0 is the constant 0, and stands for none.
type reg int32

// A piece is what is executed of a block.
type piece struct {
	*cfg.Block
	// layout lists the registers of a state at the block's start, after its phis.
	// The first are its phis and the first live ones are live. The rest are
	// parameters, kept only to tell which arguments lead there.
	layout     []reg
	phis, live int
	splits     []split
	ops        []op
	cond       reg
	flag       reg // what cond compares with 0, if that is still live afterwards
	edges      [2]edge
}

// An op is an instruction on registers. An opaque value is an OpHavoc.
type op struct {
	code cfg.Op
	// encoding is the least convenient one among the registers.
	encoding     encoding
	dst, x, y, z reg
	value        cfg.Value
	// typ holds the words that do not wrap, or for OpFits those that fit.
	typ, limit span
}

// An edge leads to a piece, or nowhere if no check lies ahead.
type edge struct {
	to    *piece
	moves []move
}

// A move gives a phi its operand.
type move struct {
	dst, src reg
	plain    bool
}

// A split is a register that a block computes with. There is no need to split
// it if it is only compared with a single number, the one in unless.
type split struct{ subject, unless reg }

func compile(s *slice) *program {
	p := &program{slice: s, registers: make([]register, 1), registerOf: make([]reg, len(s.f.Instrs))}
	p.blocks = make([]piece, len(s.f.Blocks))
	for i, b := range s.f.Blocks {
		if p.blocks[i].Block = b; s.leads[i] {
			p.compileBlock(&p.blocks[i])
		}
	}
	p.findLayouts()
	p.findSplits()
	for i := len(p.blocks) - 1; i >= 0; i-- {
		p.findFlag(&p.blocks[i])
		p.blocks[i].shortenEdges()
	}
	return p
}

func (p *program) register(v cfg.Value) reg {
	if p.registerOf[v] == 0 {
		p.registerOf[v] = reg(len(p.registers))
		p.registers = append(p.registers, newRegister(v, p.given.Of(v)))
	}
	return p.registerOf[v]
}

func (p *program) compileBlock(b *piece) {
	for _, v := range b.Instrs {
		if op := p.f.At(v).Op; p.roles[v] == opaque || p.roles[v] == computed && op != cfg.OpPhi && op != cfg.OpParam {
			b.ops = append(b.ops, p.compileInstr(v))
		}
	}
	for i, o := range b.ops {
		if o.dst != 0 {
			p.registers[o.dst].op, p.registers[o.dst].block = &b.ops[i], b
		}
	}
	if p.branches[b.Index] {
		b.cond = p.register(b.Cond)
	}
	for i, succ := range b.Succs {
		if !p.takes(b.Block, i) {
			continue
		}
		e := &b.edges[i]
		e.to = &p.blocks[succ.Index]
		for _, phi := range p.f.Phis(succ) {
			if p.roles[phi] == computed {
				dst, src := p.register(phi), p.register(p.f.At(phi).Args[succ.PredIndex(b.Block)])
				e.moves = append(e.moves, move{dst, src, p.registers[dst].encoding == plain && p.registers[src].encoding == plain})
			}
		}
	}
}

func (p *program) compileInstr(v cfg.Value) op {
	in := p.f.At(v)
	o := op{code: in.Op, value: v}
	if in.Op == cfg.OpAssume || in.Op == cfg.OpCheck {
		o.x = p.register(in.Args[0])
		return o
	}
	o.dst = p.register(v)
	if o.limit = p.registers[o.dst].limit; p.roles[v] == opaque {
		o.code = cfg.OpHavoc
		return o
	}
	for i, operand := range []*reg{&o.x, &o.y, &o.z}[:len(in.Args)] {
		*operand = p.register(in.Args[i])
	}
	for _, r := range [...]reg{o.dst, o.x, o.y, o.z} {
		o.encoding = max(o.encoding, p.registers[r].encoding)
	}
	typ := ranges.OfType(in.Type)
	if in.Op == cfg.OpFits {
		typ = ranges.OfType(in.Into)
	}
	o.typ = span{clamp(typ.Lo), clamp(typ.Hi)}
	return o
}

// varies reports whether a register is ever written.
func (p *program) varies(r reg) bool { return p.roles[p.registers[r].value] != ignored }

// uses calls visit with each register that b reads.
func (b *piece) uses(visit func(reg)) {
	for _, o := range b.ops {
		visit(o.x)
		visit(o.y)
		visit(o.z)
	}
	visit(b.cond)
	for _, e := range b.edges {
		for _, m := range e.moves {
			visit(m.src)
		}
	}
}

// isCarried reports whether the value of r is there when b starts, rather than computed in it.
func (p *program) isCarried(r reg, b *cfg.Block) bool {
	v := p.registers[r].value
	in := p.f.At(v)
	return in.Block != b || p.roles[v] == computed && (in.Op == cfg.OpPhi || in.Op == cfg.OpParam)
}

// findLayouts walks back from the uses of each register to its definition.
func (p *program) findLayouts() {
	users := make([][]*cfg.Block, len(p.registers))
	for i := range p.blocks {
		p.blocks[i].uses(func(r reg) { users[r] = append(users[r], p.f.Blocks[i]) })
	}
	var params []reg
	for i, work := range users {
		r := reg(i)
		if !p.varies(r) {
			continue
		}
		in := p.f.At(p.registers[r].value)
		if in.Op == cfg.OpParam {
			params = append(params, r)
		}
		for len(work) > 0 {
			b := &p.blocks[work[len(work)-1].Index]
			work = work[:len(work)-1]
			if n := len(b.layout); !p.leads[b.Index] || n > 0 && b.layout[n-1] == r || !p.isCarried(r, b.Block) {
				continue
			}
			if b.layout = append(b.layout, r); b.Block != in.Block {
				work = append(work, b.Preds...)
			}
		}
	}
	for i := range p.blocks {
		if p.leads[i] {
			p.arrange(&p.blocks[i], params)
		}
	}
}

func (p *program) arrange(b *piece, params []reg) {
	for i, r := range b.layout {
		if in := p.f.At(p.registers[r].value); in.Op == cfg.OpPhi && in.Block == b.Block {
			b.layout[b.phis], b.layout[i] = r, b.layout[b.phis]
			b.phis++
		}
	}
	b.live = len(b.layout)
	for _, r := range b.layout {
		p.markOperands(r)
	}
	for _, r := range params {
		if !slices.Contains(b.layout[:b.live], r) {
			b.layout = append(b.layout, r)
		}
	}
}

// markOperands notes that the registers which r is computed from feed a live value.
func (p *program) markOperands(r reg) {
	if o := p.registers[r].op; o != nil {
		for _, operand := range [...]reg{o.x, o.y, o.z} {
			if !p.registers[operand].feeds {
				p.registers[operand].feeds = true
				p.markOperands(operand)
			}
		}
	}
}

// isLogical reports whether an op only combines or tests conditions.
func (p *program) isLogical(o *op) bool {
	isBool := func(r reg) bool { return r == 0 || p.f.At(p.registers[r].value).Type.IsBool() }
	return isBool(o.dst) && isBool(o.x) && isBool(o.y) && isBool(o.z)
}

// findSplits lists, for each block, the values whose ranges it would tie to
// others. A branch on a comparison with one number splits as much as it needs by itself.
func (p *program) findSplits() {
	isData := make([]bool, len(p.registers)) // for conditions: whether more than branches depend on them
	for i := len(p.blocks) - 1; i >= 0; i-- {
		b := &p.blocks[i]
		add := func(r, unless reg) {
			isData[r] = true
			if s := (split{r, unless}); p.varies(r) && p.isCarried(r, b.Block) && !slices.Contains(b.splits, s) {
				b.splits = append(b.splits, s)
			}
		}
		for _, e := range b.edges {
			for _, m := range e.moves {
				add(m.src, 0)
			}
		}
		for _, o := range slices.Backward(b.ops) {
			switch {
			case isData[o.dst] && o.dst != 0 || !p.isLogical(&o) && !o.code.IsComparison():
				add(o.x, 0)
				add(o.y, 0)
				add(o.z, 0)
			case o.code.IsComparison() && p.varies(o.x) && p.varies(o.y):
				add(o.x, p.ifCarried(o.y, b))
				add(o.y, p.ifCarried(o.x, b))
			}
		}
	}
}

func (p *program) ifCarried(r reg, b *piece) reg {
	if p.isCarried(r, b.Block) {
		return r
	}
	return 0
}

func (p *program) findFlag(b *piece) {
	if b.cond == 0 || b.IsHead() {
		return
	}
	in := p.f.At(b.Cond)
	if in.Op == cfg.OpNot {
		in = p.f.At(in.Args[0])
	}
	if in.Op != cfg.OpEq || !p.given.Of(in.Args[1]).Is(0) {
		return
	}
	r := p.registerOf[in.Args[0]]
	isLive := func(at *piece) bool { return at != nil && slices.Contains(at.layout[:at.live], r) }
	if p.registers[r].encoding == plain && isLive(b) && (isLive(b.edges[0].to) || isLive(b.edges[1].to)) {
		b.flag = r
	}
}

// shortenEdges leads the edges of b past blocks in which nothing happens.
func (b *piece) shortenEdges() {
	for i := range b.edges {
		e := &b.edges[i]
		if to := e.to; to != nil && !to.IsHead() && len(to.ops) == 0 && to.cond == 0 && len(e.moves) == 0 {
			if next := to.edges[0]; next.to != nil && to.edges[1].to == nil && len(next.moves) == 0 {
				*e = next
			}
		}
	}
	if b.cond == 0 && (b.edges[0].to == nil || b.edges[0].to == b.edges[1].to && len(b.edges[0].moves) == 0) {
		b.edges = [2]edge{b.edges[1]}
	}
}
