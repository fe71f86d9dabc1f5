package memorytest

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// Word is the access to a 32-bit integer.
func Word() cfg.Access { return cfg.Access{Size: 4} }

// Link is the access to a pointer.
func Link() cfg.Access { return cfg.Access{Size: 8} }

// Global returns a private global of zeros.
func Global(name string, size int64) *cfg.Object {
	return &cfg.Object{Name: name, Size: size, Zeroed: true}
}

// Local allocates an uninitialized object.
func Local(b *cfg.Builder, size int64) cfg.Value {
	return b.Alloc(&cfg.Object{Name: "local", Kind: cfg.Stack, Size: size}, b.Int(integer(), size))
}

// Function returns a function that takes some pointers and then an integer, and returns the integer that body does.
func Function(name string, visibility cfg.Visibility, pointers int, body func(b *cfg.Builder) cfg.Value) *cfg.Function {
	f := &cfg.Function{
		Name: name, Visibility: visibility, Results: []cfg.Param{{Type: integer()}},
		Params: append(slices.Repeat([]cfg.Param{{Type: cfg.Pointer()}}, pointers), cfg.Param{Type: integer()}),
	}
	b := cfg.NewBuilder(f)
	b.Return([]cfg.Value{body(b)})
	b.Finish()
	return f
}

// Count writes a loop that runs body for the numbers below n.
func Count(b *cfg.Builder, n cfg.Value, body func(i cfg.Value)) {
	counter, head, inside, done := b.NewCell(integer(), nil), b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.Store(counter, b.Int(integer(), 0))
	b.Jump(head)
	b.SetBlock(head)
	i := b.Load(counter)
	b.Branch(b.Lt(i, n), inside, done)
	b.SetBlock(inside)
	body(i)
	b.Store(counter, b.Binary(cfg.OpAdd, integer(), i, b.Int(integer(), 1)))
	b.Jump(head)
	b.SetBlock(done)
}

// Program returns a program of the functions, with the globals that they mention.
func Program(functions ...*cfg.Function) *cfg.Program {
	p := &cfg.Program{Functions: functions, PointerBits: 64}
	for _, f := range functions {
		for _, in := range f.Instrs {
			if in.Op == cfg.OpAddress && in.Object.Kind == cfg.Global && !slices.Contains(p.Objects, in.Object) {
				p.Objects = append(p.Objects, in.Object)
			}
		}
	}
	return p
}

// Find returns the values of f that have an operation, in order.
func Find(f *cfg.Function, op cfg.Op) (list []cfg.Value) {
	for v := range f.Instrs {
		if f.Instrs[v].Op == op {
			list = append(list, cfg.Value(v))
		}
	}
	return list
}

// Returned returns the range of the first result of a function in integer form, with its calls inlined.
func Returned(f *cfg.Function) interval.Interval {
	f = cfg.Inline(f, cfg.Expansion{Nested: true, Body: func(g *cfg.Function) *cfg.Function {
		if g.HasBody() {
			return g
		}
		return nil
	}})
	return ranges.Analyze(f, ranges.Givens{}).At(f.Exit.Results[0], f.Exit.Finish())
}
