package cfg

import "slices"

// An Editor changes the instructions of a finished function, and leaves its blocks but for
// dropping those behind branches that become constant. Until
// [Editor.Finish], the old values keep their numbers and places. Of the builder's methods,
// those that return or use values apply; cells and block ends do not.
type Editor struct {
	*Builder
	simplifier *simplifier
	old        Value // the first new value
	at         Point
	places     []Point // of the new values
	before     map[Value][]Value
	results    map[Value][]Value // by call: they follow it directly
	phis, last [][]Value         // by block
	removed    []bool
	params     []Value
}

// Edit starts to change f.
func Edit(f *Function) *Editor {
	n := len(f.Instrs)
	e := &Editor{
		Builder: &Builder{f: f, consts: map[constKey]Value{}, addresses: map[*Object]Value{}},
		old:     Value(n), before: map[Value][]Value{}, removed: make([]bool, n), results: map[Value][]Value{},
		phis: make([][]Value, len(f.Blocks)), last: make([][]Value, len(f.Blocks)),
	}
	e.editor, e.simplifier = e, newSimplifier(e.Builder)
	for _, v := range f.Blocks[0].Instrs {
		in := f.At(v)
		n, small := in.Const.Int64()
		switch {
		case in.Op == OpParam:
			e.params = append(e.params, v)
		case in.Op == OpAddress:
			e.addresses[in.Object] = v
		case in.Op == OpConst && small:
			e.consts[constKey{in.Type, n}] = v
		}
	}
	e.MoveTo(f.Blocks[0].Finish())
	return e
}

// MoveTo makes new instructions go to p, after those that were put there before. It returns the point before.
func (e *Editor) MoveTo(p Point) (was Point) {
	was, e.at, e.block = e.at, p, p.Block
	return was
}

// After returns the first point at which new instructions may use v.
func (e *Editor) After(v Value) Point {
	switch in := e.f.At(v); {
	case in.Block.Index == 0:
		return in.Block.Finish()
	case in.Op == OpPhi:
		return e.Start(in.Block)
	case v < e.old:
		return Point{in.Block, v + 1 + Value(len(e.f.ResultsOf(v)))}
	}
	return e.places[v-e.old]
}

// Start returns the first point in b for new instructions: after its phis, and the bindings that name those.
func (e *Editor) Start(b *Block) Point {
	p := e.f.AfterPhis(b)
	for p.Next < b.Limit && e.f.At(p.Next).Op == OpBind {
		p.Next++
	}
	return p
}

// IsNew reports whether the editor made v.
func (e *Editor) IsNew(v Value) bool { return v >= e.old }

func (e *Editor) add(in Instr) Value {
	v := Value(len(e.f.Instrs))
	if int(v) == cap(e.f.Instrs) { // an edit mostly adds little, and many may be open at once
		e.f.Instrs = append(make([]Instr, 0, v+v/2+16), e.f.Instrs...)
	}
	e.f.Instrs = append(e.f.Instrs, in)
	for len(e.places) < int(v-e.old) { // constants have no place of their own
		e.places = append(e.places, Point{})
	}
	e.places = append(e.places, e.at)
	return v
}

func (e *Editor) insert(in Instr) Value {
	in.Block = e.at.Block
	for i, a := range in.Args {
		in.Args[i] = e.Resolve(a)
	}
	if in.Op.IsPure() {
		if same := e.simplifier.fold(&in); same != None {
			return same
		}
	}
	v := e.add(in)
	if b := e.at.Block; e.at.Next < b.Limit {
		e.before[e.at.Next] = append(e.before[e.at.Next], v)
	} else {
		e.last[b.Index] = append(e.last[b.Index], v)
	}
	return v
}

// Insert adds an instruction as it is.
func (e *Editor) Insert(in Instr) Value { return e.insert(in) }

// Result adds result number i of an old call.
func (e *Editor) Result(call Value, i int, t Type) Value {
	defer e.MoveTo(e.MoveTo(e.After(call)))
	v := e.add(Instr{Op: OpResult, Type: t, Index: int32(i), Block: e.block, Args: e.operands(call)})
	e.results[call] = append(e.results[call], v)
	return v
}

// Phi adds a phi to b. Its operands must be set before the editor finishes.
func (e *Editor) Phi(b *Block, t Type) Value {
	v := e.add(Instr{Op: OpPhi, Type: t, Block: b, Args: make([]Value, len(b.Preds))})
	e.phis[b.Index] = append(e.phis[b.Index], v)
	return v
}

// Param returns the value of parameter i.
func (e *Editor) Param(i int) Value { return e.params[i] }

// AddParam gives the function a further parameter.
func (e *Editor) AddParam(p Param) Value {
	v := e.add(Instr{Op: OpParam, Type: p.Type, Index: int32(len(e.params)), Block: e.f.Blocks[0]})
	e.params, e.f.Params = append(e.params, v), append(slices.Clip(e.f.Params), p)
	return v
}

// KeepParams leaves the function only the given parameters, in that order. The others become havocs.
func (e *Editor) KeepParams(kept []Value) {
	params := make([]Param, len(kept))
	for i, v := range kept {
		params[i] = e.f.Params[e.f.At(v).Index]
	}
	for _, v := range e.params {
		in := e.f.At(v)
		if in.Index = int32(slices.Index(kept, v)); in.Index < 0 {
			in.Op, in.Index, in.Note = OpHavoc, 0, "an argument"
			if v >= e.old {
				e.f.Blocks[0].Instrs = append(e.f.Blocks[0].Instrs, v)
			}
		}
	}
	e.params, e.f.Params = kept, params
}

// Remove drops an old instruction whose value nothing uses.
func (e *Editor) Remove(v Value) { e.removed[v] = true }

// Replace drops v, and makes its uses those of w.
func (e *Editor) Replace(v, w Value) {
	s := e.simplifier
	for len(s.same) <= int(v) {
		s.same = append(s.same, None)
	}
	s.same[v] = w
}

// Resolve returns the value that has replaced v, or v.
func (e *Editor) Resolve(v Value) Value { return e.simplifier.resolve(v) }

// Simplify updates the operands of an old instruction, and replaces it if an earlier value equals
// it. It must be called in the order of the values.
func (e *Editor) Simplify(v Value) {
	e.simplifier.resolveAll(e.f.At(v).Args)
	if same := e.simplifier.replacement(v); same != None {
		e.Replace(v, same)
	}
}

// Finish brings the function back into normal form.
func (e *Editor) Finish() {
	f := e.f
	for i, b := range f.Blocks {
		list := make([]Value, 0, len(b.Instrs)+len(e.phis[i])+len(e.last[i]))
		put := func(values ...Value) {
			for _, v := range values {
				if e.Resolve(v) == v && (v >= e.old || !e.removed[v]) {
					e.simplifier.resolveAll(f.At(v).Args)
					list = append(list, v)
				}
			}
		}
		if put(e.phis[i]...); i == 0 {
			put(e.params...)
		}
		for _, v := range b.Instrs {
			if v < e.old {
				put(e.before[v]...)
			}
			switch f.At(v).Op {
			case OpParam:
			case OpCall:
				put(v)
				put(e.results[v]...)
			default:
				put(v)
			}
		}
		put(e.last[i]...)
		b.Instrs, b.Cond = list, e.Resolve(b.Cond)
		e.simplifier.resolveAll(b.Results)
	}
	e.simplify()
	for round := 0; round < simplifyRounds && f.prune(); round++ {
		e.simplify()
	}
	f.sweep()
}

// Clone returns a copy of f that can be edited on its own.
func (f *Function) Clone() *Function {
	g := *f
	if !f.HasBody() {
		return &g
	}
	blocks, loops := make([]Block, len(f.Blocks)), make([]Loop, len(f.Loops))
	block := func(b *Block) *Block {
		if b == nil {
			return nil
		}
		return &blocks[b.Index]
	}
	loop := func(l *Loop) *Loop {
		if l == nil {
			return nil
		}
		return &loops[l.Index]
	}
	all := func(list []*Block) []*Block {
		copies := make([]*Block, len(list))
		for i, b := range list {
			copies[i] = block(b)
		}
		return copies
	}
	arena := make([]Value, 0, 3*len(f.Instrs))
	values := func(list []Value) []Value {
		arena = append(arena, list...)
		return arena[len(arena)-len(list) : len(arena) : len(arena)]
	}
	g.Blocks, g.Exit, g.Loops = all(f.Blocks), block(f.Exit), make([]*Loop, len(loops))
	for i, l := range f.Loops {
		loops[i], g.Loops[i] = Loop{i, block(l.Head), block(l.Last), loop(l.Parent)}, &loops[i]
	}
	for i, b := range f.Blocks {
		c := &blocks[i]
		*c = *b
		c.Instrs, c.Results, c.Preds, c.Succs = values(b.Instrs), values(b.Results), all(b.Preds), all(b.Succs)
		c.Idom, c.Loop = block(b.Idom), loop(b.Loop)
	}
	g.Instrs = append(make([]Instr, 0, len(f.Instrs)*3/2), f.Instrs...)
	for i := range g.Instrs {
		in := &g.Instrs[i]
		in.Block, in.Args = block(in.Block), values(in.Args)
	}
	return &g
}
