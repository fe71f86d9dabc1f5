// Package rewrite changes functions of unoptimized IR and keeps what they do: it inlines calls, and removes the stack
// slots, copies and constant branches that this leaves behind.
package rewrite

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// An Editor rewrites the functions of one module.
type Editor struct {
	// Word is the type of sizes.
	Word                    *ir.Type
	pointer, truth, nothing *ir.Type
	module                  *ir.Module
	memcpy                  *ir.Value
}

// NewEditor returns an editor for the functions of m.
func NewEditor(m *ir.Module) *Editor {
	bits, nothing := m.Layout.PointerBits(), &ir.Type{Kind: ir.Void}
	return &Editor{ir.IntType(bits), ir.PointerType(bits), ir.IntType(1), nothing, m, m.Declare("llvm.memcpy", nothing).Address()}
}

// Code collects the instructions that take the place of one. They get its position and its role.
type Code struct {
	*Editor
	like          *ir.Value
	instrs, slots []*ir.Value
}

// Expand offers each reachable instruction of f to write. One for which that writes code, or returns true, is replaced by
// what it has written.
func (e *Editor) Expand(f *ir.Func, write func(c *Code, v *ir.Value) (remove bool)) {
	c := &Code{Editor: e}
	for _, b := range f.Blocks[:f.Reachable] {
		c.instrs = make([]*ir.Value, 0, len(b.Instrs))
		for _, c.like = range b.Instrs {
			before := len(c.instrs)
			if remove := write(c, c.like); !remove && len(c.instrs) == before {
				c.Keep()
			}
		}
		b.Instrs = c.instrs
	}
	f.Blocks[0].Instrs = slices.Concat(c.slots, f.Blocks[0].Instrs)
	f.Rebuild()
}

// Keep writes the instruction that is being replaced.
func (c *Code) Keep() { c.instrs = append(c.instrs, c.like) }

// Emit writes an instruction.
func (c *Code) Emit(op ir.Op, t *ir.Type, args ...*ir.Value) *ir.Value {
	v := &ir.Value{Op: op, Type: t, Args: args, Debug: c.like.Debug, Line: c.like.Line, Role: c.like.Role & (ir.Borrowed | ir.Unchecked)}
	c.instrs = append(c.instrs, v)
	return v
}

// Number returns a constant.
func Number(t *ir.Type, n int64) *ir.Value {
	if t.Bits < 64 {
		n = n << (64 - t.Bits) >> (64 - t.Bits)
	}
	return &ir.Value{Op: ir.OpInt, ID: -1, Type: t, Int: n}
}

// Slot returns a new stack slot of some bytes.
func (c *Code) Slot(size int64) *ir.Value {
	v := &ir.Value{Op: ir.OpAlloca, Type: c.pointer, Elem: ir.BytesType(size)}
	c.slots = append(c.slots, v)
	return v
}

// Offset returns the pointer some bytes after p, in the same object.
func (c *Code) Offset(p *ir.Value, bytes int64) *ir.Value {
	if bytes == 0 {
		return p
	}
	v := c.Emit(ir.OpGEP, c.pointer, p, Number(c.Word, bytes))
	v.Elem, v.Flags = ir.IntType(8), ir.InBounds
	return v
}

// Load writes a load.
func (c *Code) Load(t *ir.Type, p *ir.Value) *ir.Value { return c.Emit(ir.OpLoad, t, p) }

// Store writes a store.
func (c *Code) Store(x, p *ir.Value) *ir.Value { return c.Emit(ir.OpStore, c.nothing, x, p) }

// Copy writes a copy of some bytes that do not overlap.
func (c *Code) Copy(to, from *ir.Value, size int64) { c.CopySome(to, from, Number(c.Word, size)) }

// CopySome is like Copy, for a size that is computed.
func (c *Code) CopySome(to, from, size *ir.Value) { c.Call(c.nothing, c.memcpy, to, from, size) }

// Call writes a call.
func (c *Code) Call(result *ir.Type, callee *ir.Value, args ...*ir.Value) *ir.Value {
	call := c.Emit(ir.OpCall, result, append(args, callee)...)
	call.Attrs = &ir.CallAttrs{Args: make([]ir.Attr, len(args))}
	return call
}

// Allocate writes a call of malloc, or with two factors of calloc.
func (c *Code) Allocate(size ...*ir.Value) *ir.Value {
	return c.Call(c.pointer, c.module.Declare([]string{"malloc", "calloc"}[len(size)-1], c.pointer).Address(), size...)
}

// Check writes an [ir.OpIndex].
func (c *Code) Check(pred ir.Pred, operands ...*ir.Value) *ir.Value {
	check := c.Emit(ir.OpIndex, c.nothing, operands...)
	check.Pred = pred
	return check
}

// Become makes the instruction that is being replaced give the value x, and do nothing else.
func (c *Code) Become(x *ir.Value) {
	v := c.like
	v.Op, v.Args, v.Attrs, v.Note = ir.OpBitCast, []*ir.Value{x}, nil, 0
	c.Keep()
}

// Compare writes a comparison.
func (c *Code) Compare(x *ir.Value, pred ir.Pred, y *ir.Value) *ir.Value {
	test := c.Emit(ir.OpICmp, c.truth, x, y)
	test.Pred = pred
	return test
}

// Assume writes that a comparison holds in every run.
func (c *Code) Assume(x *ir.Value, pred ir.Pred, y *ir.Value) {
	c.Emit(ir.OpAssume, c.nothing, c.Compare(x, pred, y))
}

// Distance writes the bytes from the pointer q to the pointer p.
func (c *Code) Distance(p, q *ir.Value) *ir.Value {
	return c.Emit(ir.OpSub, c.Word, c.Emit(ir.OpPtrToInt, c.Word, p), c.Emit(ir.OpPtrToInt, c.Word, q))
}

// Jump writes a branch.
func (c *Code) Jump(to *ir.Block) { c.Emit(ir.OpBr, c.nothing).Blocks = []*ir.Block{to} }
