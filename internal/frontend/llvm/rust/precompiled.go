package rust

import (
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rewrite"
)

// CountChars names the function that a program which is to be run calls for the characters in some bytes of UTF-8.
const CountChars = "__rust_count_chars"

// precompiled returns the name of a function of the standard library that has no body, for those that have a model.
func precompiled(symbol string) string {
	isBuffer := containsAny(symbol, "5alloc7raw_vec alloc..raw_vec")
	isBytes := strings.Contains(symbol, "5alloc3vecI") && strings.Contains(symbol, "3VechE") && strings.Count(symbol, "3Vec") == 1 // Vec<u8>
	switch {
	case (isBuffer || isBytes) && strings.Contains(symbol, "4Drop4drop"):
		return "alloc::raw_vec::drop"
	case isBuffer && containsAny(symbol, "8grow_one 21do_reserve_and_handle"):
		return "alloc::raw_vec::RawVec::grow_one"
	case isBytes && strings.Contains(symbol, "3VechE7reserve"):
		return "alloc::vec::Vec::reserve"
	}
	return ""
}

// byteVector returns the type Vec<u8>, if the module of r describes it.
func (p *pass) byteVector(r *routine) *debuginfo.Type {
	if _, known := p.byteVectors[r.info]; !known {
		p.byteVectors[r.info] = r.info.Named("Vec<u8, alloc::alloc::Global>")
	}
	return p.byteVectors[r.info]
}

// standIn writes what a call of a function without a body does, and reports whether it has. These functions are private
// to a release of the library, so a stand-in is used only if the arguments have the shape that it expects.
func (p *pass) standIn(c *rewrite.Code, r *routine, call *ir.Value, args []*ir.Value) bool {
	symbol, one := call.Called().Global.Name, rewrite.Number(c.Word, 1)
	is := func(names, shape string) bool { return containsAny(symbol, names) && hasShape(c, args, shape) }
	role := call.Role
	call.Role = role&^ir.MayPanic | ir.Unchecked
	switch {
	case is("__rust_alloc_zeroed", "nn"):
		c.Become(c.Allocate(args[0], one))
	case is("__rust_alloc", "nn"):
		c.Become(c.Allocate(args[0]))
	case is("20copy_from_slice_implhE", "pnpn"):
		c.Check(ir.EQ, args[1], args[3]).Role = role&^ir.MayPanic | ir.Panics
		c.CopySome(args[0], args[2], args[1])
	case p.toRun && is("14do_count_chars 23char_count_general_case", "pn"):
		c.Become(c.Call(c.Word, r.Global.Module.Declare(CountChars, c.Word).Address(), args...))
	case p.toRun && is("15try_allocate_in", "pnbnn") && call.Attrs.Args[0].Type != nil && call.Attrs.Args[0].Type.Size == 3*c.Word.Size:
		for i, word := range []*ir.Value{rewrite.Number(c.Word, 0), args[1], c.Allocate(args[1], args[4])} { // Ok(buffer)
			c.Store(word, c.Offset(args[0], int64(i)*c.Word.Size))
		}
	case p.toRun && is("21do_reserve_and_handle", "pnnnn"):
		grow(c, args[0], c.Emit(ir.OpAdd, c.Word, args[1], args[2]), args[4])
	case p.toRun && is("14grow_amortized", "pnnnn") && len(call.Type.Fields) == 2:
		grow(c, args[0], c.Emit(ir.OpAdd, c.Word, args[1], args[2]), args[4])
		ok := rewrite.Number(call.Type.Fields[0], -1<<(c.Word.Bits-1)+1) // the niche of a capacity that stands for Ok(())
		c.Become(&ir.Value{Op: ir.OpAggregate, ID: -1, Type: call.Type, Args: []*ir.Value{ok, rewrite.Number(call.Type.Fields[1], 0)}})
	case p.toRun && is("6RawVechE8grow_one", "p"):
		grow(c, args[0], c.Emit(ir.OpAdd, c.Word, c.Load(c.Word, args[0]), one), one)
	case p.toRun && is("3VechE7reserve", "pn"):
		grow(c, args[0], c.Emit(ir.OpAdd, c.Word, c.Load(c.Word, c.Offset(args[0], 2*c.Word.Size)), args[1]), one)
	default:
		call.Role = role
		return false
	}
	return true
}

// grow gives a buffer, which is a capacity and a pointer, room for so many elements, by the library's rule of doubling.
func grow(c *rewrite.Code, buffer, needed, size *ir.Value) {
	choose := func(x *ir.Value, pred ir.Pred, y, yes, no *ir.Value) *ir.Value {
		return c.Emit(ir.OpSelect, c.Word, c.Compare(x, pred, y), yes, no)
	}
	larger := func(x, y *ir.Value) *ir.Value { return choose(x, ir.UGT, y, x, y) }
	number := func(n int64) *ir.Value { return rewrite.Number(c.Word, n) }
	old, start := c.Load(c.Word, buffer), c.Offset(buffer, c.Word.Size)
	least := choose(size, ir.EQ, number(1), number(8), choose(size, ir.ULE, number(1024), number(4), number(1)))
	capacity := choose(needed, ir.ULE, old, old, larger(larger(c.Emit(ir.OpAdd, c.Word, old, old), needed), least))
	block := c.Allocate(capacity, size)
	c.CopySome(block, c.Load(block.Type, start), c.Emit(ir.OpMul, c.Word, old, size))
	c.Store(capacity, buffer)
	c.Store(block, start)
}
