package memorytest

import (
	"fmt"

	"github.com/pincer/pincer/internal/cfg"
)

// maxRounds bounds the counter of a loop.
const maxRounds = 8

func statements() []func(*writer) {
	return []func(*writer){
		(*writer).load, (*writer).store, (*writer).movePointer, (*writer).link, (*writer).follow, (*writer).allocate,
		(*writer).branch, (*writer).loop, (*writer).call, (*writer).call, (*writer).callPointer, (*writer).bulk, (*writer).pun,
		(*writer).compare, (*writer).outside, (*writer).walk, (*writer).text, (*writer).constant, (*writer).maybeNull, (*writer).sweep,
		(*writer).list,
	}
}

func (w *writer) load() {
	p, tag := w.leaf(w.node())
	w.Store(pick(w.generator, w.integers...), w.read(integer(), p, tag))
}

func (w *writer) store() {
	p, tag := w.leaf(w.node())
	w.write(p, w.integer(), tag)
}

func (w *writer) constant() {
	p, tag := w.leaf(w.Address(w.table))
	w.read(integer(), p, tag)
}

func (w *writer) condition() cfg.Value { return w.Lt(w.integer(), w.integer()) }

func (w *writer) movePointer() {
	leaf, _ := w.leaf(w.node())
	if w.IntN(2) == 0 {
		w.Store(pick(w.generator, w.leaves...), leaf)
	} else {
		w.Store(pick(w.generator, w.nodes...), w.Select(cfg.Pointer(), w.condition(), w.node(), w.node()))
	}
}

func (w *writer) code() cfg.Value { return w.FunctionAddress(w.callee()) }

// callee mostly returns a later function, so that few programs recurse.
func (w *writer) callee() *cfg.Function {
	all := w.program.Functions
	if w.IntN(12) == 0 {
		return pick(w.generator, all...)
	}
	return pick(w.generator, all[min(w.index+1, len(all)-1):]...)
}

func (w *writer) link() {
	leaf, _ := w.leaf(w.node())
	offset := pick[int64](w.generator, linkAt, leafAt, codeAt)
	w.write(w.Field(w.node(), offset), map[int64]cfg.Value{linkAt: w.node(), leafAt: leaf, codeAt: w.code()}[offset], w.tag(offset))
}

func (w *writer) follow() {
	if w.IntN(2) == 0 {
		w.Store(pick(w.generator, w.nodes...), w.pointerIn(linkAt, w.node()))
	} else {
		w.Store(pick(w.generator, w.leaves...), w.pointerIn(leafAt, w.node()))
	}
}

func (w *writer) allocate() {
	o := &cfg.Object{Name: fmt.Sprint("o", w.sites), Kind: cfg.Heap, Size: pick[int64](w.generator, nodeSize, nodeSize, -1), Zeroed: w.IntN(2) == 0}
	if w.index == 0 && w.IntN(2) == 0 {
		o.Kind = cfg.Stack
	}
	p := w.Alloc(o, w.number(nodeSize))
	for i, x := range []cfg.Value{w.node(), w.node(), w.code()} {
		if offset := int64(linkAt + 8*i); !o.Zeroed || w.IntN(8) > 0 {
			w.write(w.Field(p, offset), x, w.tag(offset))
		}
	}
	w.Store(pick(w.generator, w.nodes...), p)
}

func (w *writer) when(cond cfg.Value, then, otherwise func()) {
	arms, join := []*cfg.Block{w.NewBlock(), w.NewBlock()}, w.NewBlock()
	w.Branch(cond, arms[0], arms[1])
	for i, body := range []func(){then, otherwise} {
		w.SetBlock(arms[i])
		w.mark()
		body()
		w.Jump(join)
	}
	w.SetBlock(join)
}

func (w *writer) branch() {
	if w.depth < 4 {
		w.when(w.condition(), func() { w.block(1 + w.IntN(3)) }, func() { w.block(w.IntN(2)) })
	}
}

func (w *writer) while(cond func() cfg.Value, body func()) {
	head, inside, done := w.NewBlock(), w.NewBlock(), w.NewBlock()
	w.Jump(head)
	w.SetBlock(head)
	w.Branch(cond(), inside, done)
	w.SetBlock(inside)
	w.mark()
	body()
	w.Jump(head)
	w.SetBlock(done)
	w.mark()
}

// count runs body for the numbers below a bound, upward or downward.
func (w *writer) count(bound cfg.Value, body func(i cfg.Value)) {
	counter, step := w.NewCell(integer(), nil), pick[int64](w.generator, 1, 1, -1)
	if w.Store(counter, w.number(0)); step < 0 {
		w.Store(counter, w.Binary(cfg.OpSub, integer(), bound, w.number(1)))
	}
	w.while(func() cfg.Value { return w.And(w.Le(w.number(0), w.Load(counter)), w.Lt(w.Load(counter), bound)) }, func() {
		i := w.Load(counter)
		w.counters = append(w.counters, i)
		body(i)
		w.counters = w.counters[:len(w.counters)-1]
		w.Store(counter, w.Binary(cfg.OpAdd, integer(), i, w.number(step)))
	})
}

func (w *writer) loop() {
	if w.depth < 3 {
		w.count(pick(w.generator, w.number(3), w.below(4)), func(cfg.Value) { w.block(1 + w.IntN(4)) })
	}
}

// sweep writes or reads a stretch of an array in order.
func (w *writer) sweep() {
	array, writes := w.Field(w.node(), longAt), w.IntN(2) == 0
	w.count(pick(w.generator, w.number(maxRounds), w.below(maxRounds)), func(i cfg.Value) {
		if p := w.Element(array, i, 4, 0); writes {
			w.write(p, w.integer(), w.tag(longAt))
		} else {
			w.read(integer(), p, w.tag(longAt))
		}
	})
}

func (w *writer) arguments() []cfg.Value {
	leaf, _ := w.leaf(w.node())
	return []cfg.Value{w.node(), leaf, w.integer()}
}

func (w *writer) receive(results []cfg.Value) {
	w.show(results[0])
	if w.Store(pick(w.generator, w.integers...), results[0]); w.IntN(2) == 0 {
		w.Store(pick(w.generator, w.nodes...), results[1])
	}
}

func (w *writer) call() {
	if callee := w.callee(); callee != w.program.Functions[w.index] {
		w.receive(w.Call(callee, w.arguments()))
	} else if w.IntN(3) == 0 {
		args := w.arguments()
		args[2] = w.Binary(cfg.OpDiv, integer(), w.Param(2), w.number(3))
		w.when(w.Lt(w.number(0), w.Param(2)), func() { w.receive(w.Call(callee, args)) }, func() {})
	}
}

func (w *writer) callPointer() {
	if w.index < len(w.program.Functions)-1 {
		fn := pick(w.generator, w.pointerIn(codeAt, w.code()), w.Select(cfg.Pointer(), w.condition(), w.code(), w.code()))
		w.receive(w.CallPointer(fn, w.arguments(), []cfg.Type{integer(), cfg.Pointer()}, "outside"))
	}
}

func (w *writer) bulk() {
	stretch := func() cfg.Value {
		return w.Element(w.Field(w.node(), longAt), pick(w.generator, w.number(0), w.number(2), w.below(8)), 4, 0)
	}
	n, tag := w.Binary(cfg.OpMul, integer(), pick(w.generator, w.number(2), w.number(12), w.below(16)), w.number(4)), w.tag(longAt)
	if !w.program.Typed && w.IntN(4) == 0 {
		n = pick(w.generator, w.number(10), w.below(16))
	}
	switch w.IntN(6) {
	case 0, 1:
		w.Copy(w.node(), pick(w.generator, w.node(), w.Address(w.table)), w.number(pick[int64](w.generator, 16, nodeSize)))
	case 2:
		w.Copy(w.checked(stretch(), n), w.checked(stretch(), n), n, tag)
	case 3:
		w.Scramble(w.checked(stretch(), n), n, tag, "scrambled")
	default:
		w.Fill(w.checked(stretch(), n), pick(w.generator, w.number(0), w.integer()), n, tag)
	}
}

// pun takes bytes for what they were not written as.
func (w *writer) pun() {
	if w.program.Typed {
		return
	}
	t := pick(w.generator, cfg.Unsigned(8), cfg.Signed(16), integer(), cfg.Unsigned(64))
	p := w.Field(w.node(), pick[int64](w.generator, 0, 0, shortAt+1, shortAt+4, longAt+6, textAt))
	switch w.IntN(6) {
	case 0:
		bits := w.Read(cfg.Unsigned(64), w.Field(w.node(), linkAt), cfg.Access{Size: 8})
		w.write(w.Field(w.node(), linkAt), bits, cfg.Tag{})
	case 1:
		w.Store(pick(w.generator, w.nodes...), w.FromInteger(w.ToInteger(cfg.Unsigned(64), w.node())))
	case 2, 3:
		w.read(t, p, cfg.Tag{})
	default:
		w.write(p, w.Convert(t, w.Binary(cfg.OpMul, integer(), w.integer(), w.number(0x10203))), cfg.Tag{})
	}
}

func (w *writer) compare() {
	p, _ := w.leaf(w.node())
	q, _ := w.leaf(w.node())
	switch w.IntN(5) {
	case 0:
		w.show(w.Eq(w.node(), w.node()))
	case 1:
		w.show(w.Eq(p, q))
	case 2:
		w.show(w.Lt(p, q))
		w.show(w.Distance(cfg.Signed(64), p, q))
	case 3:
		w.show(w.Room(p))
	default:
		p = w.WrappingOffset(p, w.integer())
		w.Check(w.site(false), w.Inside(w.Element(p, w.integer(), 16, 0), w.below(128)), cfg.None)
	}
}

func (w *writer) outside() {
	switch w.IntN(7) {
	case 0:
		w.Escape(pick(w.generator, w.node(), w.code()))
	case 1:
		w.Reveal(w.node(), pick(w.generator, cfg.None, w.number(16)))
	case 2:
		w.Store(pick(w.generator, w.nodes...), w.Havoc(cfg.Pointer(), "outside"))
	default:
		w.Interfere(pick(w.generator, cfg.Handed, cfg.Named, cfg.Callbacks), "outside")
	}
}

// walk moves a pointer over an array.
func (w *writer) walk() {
	start, at := w.Field(w.node(), pick[int64](w.generator, shortAt, longAt)), w.NewCell(cfg.Pointer(), nil)
	end, writes := w.Element(start, w.below(8), 4, 0), w.IntN(2) == 0
	w.Store(at, start)
	w.while(func() cfg.Value { return w.Lt(w.Load(at), end) }, func() {
		if writes {
			w.write(w.Load(at), w.integer(), w.tag(longAt))
		}
		w.read(integer(), w.Load(at), w.tag(longAt))
		w.Store(at, w.Field(w.Load(at), 4))
	})
	w.Store(pick(w.generator, w.leaves...), w.Load(at))
}

func (w *writer) text() {
	at := func() cfg.Value {
		return w.Element(w.Field(w.node(), textAt), pick(w.generator, w.number(0), w.number(0), w.number(7), w.below(8)), 1, 0)
	}
	switch tag := w.tag(textAt); w.IntN(6) {
	case 0:
		w.write(at(), w.Convert(cfg.Unsigned(8), pick(w.generator, w.number(0), w.integer())), tag)
	case 1:
		w.read(cfg.Unsigned(8), at(), tag)
	case 2:
		w.Fill(at(), pick(w.generator, w.number(0), w.integer()), w.below(8), tag)
	case 3:
		from := at()
		n := w.Binary(cfg.OpAdd, integer(), w.StringLength(integer(), from), w.number(1))
		w.Copy(w.checked(at(), n), from, n, tag)
	default:
		w.show(w.StringLength(integer(), at()))
	}
}

func (w *writer) maybeNull() {
	p := w.NewCell(cfg.Pointer(), nil)
	w.when(w.condition(), func() { w.Store(p, w.Null()) }, func() {
		if w.IntN(2) == 0 {
			w.allocate()
		}
		w.Store(p, w.node())
	})
	w.store()
	w.when(w.Eq(w.Load(p), w.Null()), func() {}, func() {
		w.Store(w.nodes[0], w.Load(p))
		w.store()
		w.load()
	})
}

// list carries a pointer around a loop that starts with none.
func (w *writer) list() {
	last := w.NewCell(cfg.Pointer(), nil)
	use := func() {
		w.when(w.Eq(w.Load(last), w.Null()), func() {}, func() {
			w.Store(w.nodes[0], w.Load(last))
			w.block(max(0, 3-w.depth))
			w.compare()
		})
	}
	w.Store(last, w.Null())
	w.count(w.below(4), func(cfg.Value) {
		w.allocate()
		use()
		w.Store(last, w.node())
	})
	use()
}
