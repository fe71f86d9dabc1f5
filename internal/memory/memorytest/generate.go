// Package memorytest judges the memory layer. It makes random programs with pointers, runs them on
// a real heap, and searches their integer forms for the same runs.
package memorytest

import (
	"fmt"
	"math/rand/v2"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// All objects of a random program are nodes, with this layout.
const (
	linkAt, leafAt, codeAt = 8, 16, 24 // after two integers: pointers to a node, an integer and a function
	shortAt, shortLength   = 32, 4
	longAt, longLength     = 48, 32
	textAt, textLength     = 176, 24
	nodeSize               = 200
)

// The variables of a function.
const integers, nodes, leaves = 4, 3, 2

func integer() cfg.Type { return cfg.Signed(32) }

// A generator writes one program.
type generator struct {
	*rand.Rand
	program *cfg.Program
	table   *cfg.Object
	sites   int32
	// weights says how often each kind of statement occurs, so that programs differ in character.
	weights []int
}

// Generate returns a random program. Its functions take a node, a pointer to an integer and an
// integer, and return an integer and a node. Their checks tell which way a run goes, and their
// subjects what it computes.
func Generate(seed uint64) *cfg.Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 15))}
	g.program = &cfg.Program{PointerBits: 64, BigEndian: g.IntN(4) == 0, Typed: g.IntN(3) == 0}
	for range statements() {
		g.weights = append(g.weights, pick(g, 0, 0, 1, 1, 3, 8))
	}
	g.weights[0]++
	for i := range 2 + g.IntN(4) {
		g.program.Functions = append(g.program.Functions, &cfg.Function{
			Name: fmt.Sprint("f", i), Visibility: pick(g, cfg.Internal, cfg.Internal, cfg.Internal, cfg.Exported),
			Params:  []cfg.Param{{Type: cfg.Pointer(), Extent: nodeSize}, {Type: cfg.Pointer(), Extent: 4}, {Type: integer()}},
			Results: []cfg.Param{{Type: integer()}, {Type: cfg.Pointer()}},
		})
	}
	first := g.program.Functions[0]
	if first.Visibility = cfg.Exported; g.IntN(2) == 0 {
		g.program.Entry = first
	}
	g.globals()
	for i, f := range g.program.Functions {
		g.function(f, i)
	}
	return g.program
}

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) globals() {
	for i := range 3 {
		g.program.Objects = append(g.program.Objects, &cfg.Object{Name: fmt.Sprint("g", i), Size: nodeSize, Zeroed: true, Public: g.IntN(4) == 0})
	}
	for _, o := range g.program.Objects {
		o.Content = []cfg.Piece{
			{Size: 4, Number: num.I(g.Int64N(9))},
			{Offset: linkAt, Size: 8, Target: pick(g, g.program.Objects...)},
			{Offset: leafAt, Size: 8, Target: pick(g, g.program.Objects...), Number: num.I(4)},
			{Offset: codeAt, Size: 8, Target: g.program.Functions[len(g.program.Functions)-1].Code()},
			{Offset: longAt + 8, Size: 4, Number: num.I(-3)},
			{Offset: textAt, Size: 5, Bytes: "hello"},
		}
	}
	g.table = &cfg.Object{Name: "table", Size: nodeSize, Zeroed: true, ReadOnly: g.IntN(2) == 0, Content: g.program.Objects[0].Content}
}

// A writer writes the body of one function.
type writer struct {
	*generator
	*cfg.Builder
	index                   int
	integers, nodes, leaves []cfg.Cell
	counters                []cfg.Value
	depth                   int
}

func (g *generator) function(f *cfg.Function, index int) {
	w := &writer{generator: g, Builder: cfg.NewBuilder(f), index: index}
	cells := func(n int, x cfg.Value) (list []cfg.Cell) {
		for range n {
			list = append(list, w.NewCell(w.Type(x), nil))
			w.Store(list[len(list)-1], x)
		}
		return list
	}
	w.mark()
	w.nodes, w.leaves, w.integers = cells(nodes, w.Param(0)), cells(leaves, w.Param(1)), cells(integers, w.Param(2))
	length := pick(g, 1, 2, 4, 12)
	if index == 0 {
		length = 20
		w.allocate()
		w.allocate()
	}
	w.block(length)
	w.Return([]cfg.Value{w.integer(), w.node()})
	w.Finish()
	if index == len(g.program.Functions)-1 {
		g.program.Objects = append(g.program.Objects, g.table)
	}
}

func (w *writer) site(fatal bool) *cfg.Site {
	w.sites++
	return &cfg.Site{Pos: cfg.Pos{Line: w.sites}, Fatal: fatal}
}

// mark shows that a run got here, and show what it has computed.
func (w *writer) mark() { w.show(cfg.None) }

func (w *writer) show(x cfg.Value) { w.Check(w.site(false), w.Bool(true), x) }

func (w *writer) number(n int64) cfg.Value { return w.Int(integer(), n) }

func (w *writer) integer() cfg.Value {
	x := w.Load(pick(w.generator, w.integers...))
	switch w.IntN(7) {
	case 0, 1:
		return w.number(w.Int64N(12) - 2)
	case 2:
		return w.Binary(pick(w.generator, cfg.OpAdd, cfg.OpSub, cfg.OpAnd), integer(), x, w.number(w.Int64N(8)))
	case 3:
		if len(w.counters) > 0 {
			return w.Binary(cfg.OpMul, integer(), pick(w.generator, w.counters...), w.number(1+w.Int64N(2)))
		}
	}
	return x
}

// below returns a number from 0 up to limit, which is a power of two.
func (w *writer) below(limit int64) cfg.Value {
	if len(w.counters) > 0 && limit >= maxRounds && w.IntN(3) > 0 {
		return pick(w.generator, w.counters...)
	}
	return w.Binary(cfg.OpAnd, integer(), w.integer(), w.number(limit-1))
}

func (w *writer) node() cfg.Value {
	if w.IntN(5) == 0 {
		return w.Address(w.program.Objects[w.IntN(3)])
	}
	return w.Load(pick(w.generator, w.nodes...))
}

// tagOf returns what a typed program promises of the scalar at an offset in a node.
func tagOf(p *cfg.Program, offset int64) cfg.Tag {
	switch {
	case !p.Typed:
		return cfg.Tag{}
	case offset < linkAt:
		return cfg.Tag{Type: "int", Field: fmt.Sprint(offset)}
	case offset < shortAt:
		return cfg.Tag{Type: "pointer", Field: fmt.Sprint(offset)}
	case offset < textAt:
		return cfg.Tag{Type: "int", Field: "[]"}
	}
	return cfg.Tag{Type: "byte", Field: "[]"}
}

func (w *writer) tag(offset int64) cfg.Tag { return tagOf(w.program, offset) }

// leaf returns a pointer to an integer in the given node, or in any.
func (w *writer) leaf(node cfg.Value) (cfg.Value, cfg.Tag) {
	switch w.IntN(6) {
	case 0:
		return w.Load(pick(w.generator, w.leaves...)), cfg.Tag{Type: w.tag(0).Type}
	case 1:
		return w.Element(w.Field(node, shortAt), w.below(shortLength), 4, pick[int64](w.generator, 0, shortLength)), w.tag(shortAt)
	case 2, 3:
		return w.Element(w.Field(node, longAt), w.below(longLength), 4, pick[int64](w.generator, 0, longLength)), w.tag(longAt)
	}
	offset := pick[int64](w.generator, 0, 0, 4, shortAt+4, longAt+8)
	return w.Field(node, offset), w.tag(offset)
}

func (w *writer) checked(p, n cfg.Value) cfg.Value {
	w.Check(w.site(true), w.Inside(p, n), cfg.None)
	return p
}

func (w *writer) read(t cfg.Type, p cfg.Value, tag cfg.Tag) cfg.Value {
	size := int64(t.Width / 8)
	x := w.Read(t, w.checked(p, w.number(size)), cfg.Access{Size: size, Tag: tag})
	if !t.Pointer {
		w.show(x)
	}
	return x
}

func (w *writer) write(p, x cfg.Value, tag cfg.Tag) {
	size := int64(w.Type(x).Width / 8)
	w.Write(w.checked(p, w.number(size)), x, cfg.Access{Size: size, Tag: tag})
}

// pointerIn returns a pointer that a node holds, or the fallback if that is null.
func (w *writer) pointerIn(offset int64, fallback cfg.Value) cfg.Value {
	p := w.read(cfg.Pointer(), w.Field(w.node(), offset), w.tag(offset))
	if w.IntN(2) == 0 {
		return p
	}
	return w.Select(cfg.Pointer(), w.Eq(p, w.Null()), fallback, p)
}

func (w *writer) block(length int) {
	total, all := 0, statements()
	for _, weight := range w.weights {
		total += weight
	}
	w.depth++
	for range length {
		kind := 0
		for roll := w.IntN(total); roll >= w.weights[kind]; kind++ {
			roll -= w.weights[kind]
		}
		if w.IntN(3) == 0 {
			kind = w.IntN(2)
		}
		all[kind](w)
	}
	w.depth--
}
