package memory

import (
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/subscripts"
)

// A Span is the bytes from Low up to High, counted from a root.
type Span struct {
	Root      *Root
	Low, High int64
}

// Overlaps reports whether two spans may share a byte.
func (s Span) Overlaps(t Span) bool {
	if s.Root == t.Root {
		return s.Low < t.High && t.Low < s.High
	}
	return s.Root.mayAlias(t.Root) && t.Root.mayAlias(s.Root) && (!s.Root.distinct() || !t.Root.distinct())
}

// Whole returns the span of all that r may point to.
func (r *Root) Whole() Span { return Span{r, -far, far} }

// distinct reports whether r is an object of its own, apart from every other such object.
func (r *Root) distinct() bool { return r.Kind >= Stack || r.exclusive }

// mayAlias reports whether, for all that is known of r, another root may point into its object.
func (r *Root) mayAlias(other *Root) bool {
	switch {
	case r.Kind == Global:
		return !r.Immutable && (r.Escaped || r.visible || r.lent && other.Kind == Param)
	case r.distinct():
		return r.Escaped && other.Kind != Param
	}
	return true
}

// private reports whether r's object can be reached only through r.
func (r *Root) private() bool { return r.Kind != Global && r.distinct() && !r.Escaped }

// An Access is a read or write of Size bytes at a pointer, all within Span.
type Access struct {
	Pointer
	Size        int64 // -1 if not a constant
	Span        Span
	Subscripted bool // the source wrote array indexes to get there
	// Inside is set if the subscripts, when in range, keep the access inside an object of constant size.
	Inside bool
	// Unchecked is set if the access is taken to stay within Span, though no check shows that.
	Unchecked bool
}

// Access describes the load or store v.
func (f *Function) Access(v *ir.Value) Access {
	address, t := v.Args[len(v.Args)-1], v.Type
	if v.Op == ir.OpStore {
		t = v.Args[0].Type
	}
	a := f.Extent(address, t.StoreSize())
	// Only before optimization do the types in a getelementptr tell what the source indexed.
	if f.Attrs.Has(ir.OptNone) && v.Flags&ir.Indirect == 0 && a.Size >= 0 {
		f.narrow(&a, address)
	}
	return a
}

// Extent describes an access of size bytes at address, or of any number if size is negative.
func (f *Function) Extent(address *ir.Value, size int64) Access {
	p := f.Pointer(address)
	a := Access{Pointer: p, Size: size, Span: p.Root.Whole()}
	if size >= far {
		a.Size = -1
	}
	if p.Stride == 0 {
		if a.Span.Low = p.Offset; a.Size >= 0 {
			a.Span.High = p.Offset + size
		}
	} else if p.Root.Kind >= Stack {
		a.Span.Low = 0
	}
	if p.Root.Kind >= Stack && p.Root.Size >= 0 && (p.Stride != 0 || a.Size < 0) {
		a.Span.High = p.Root.Size
	}
	return a
}

// unchecked describes an access of size bytes at p for which no check shows that it is in its object.
func (p Pointer) unchecked(size int64) Access {
	a := Access{Pointer: p, Size: size, Span: p.span(0, size)}
	if p.Stride != 0 && p.Root.Immutable && p.Root.Size >= 0 {
		a.Span.Low, a.Span.High, a.Unchecked = 0, p.Root.Size, true
	}
	return a
}

// Length returns the number of bytes that a call of memcpy or memset handles, or -1.
func Length(call *ir.Value) int64 {
	if n := call.Args[2]; n.Op == ir.OpInt && n.Text == "" && 0 <= n.Int && n.Int < far {
		return n.Int
	}
	return -1
}

// narrow collects the subscripts on the way to address. A run goes on only if they are in range,
// so if they account for all that varies, they confine the access.
func (f *Function) narrow(a *Access, address *ir.Value) {
	var low, high int64 // of the distance from address to the access
	confined, flexible, need := true, false, a.Size
	for address.Op == ir.OpGEP && !address.IsConstant() && !f.Defines(address) {
		if subscripts.Member(address).Size < need {
			break // the access is not of the type that was indexed
		}
		gep, moved := address, false
		for step := range Steps(gep) {
			low, high = low+step.Offset, high+step.Offset
			switch {
			case step.In == nil:
				moved = step.Index != nil || step.Offset != 0
				confined = confined && step.Index == nil
			case step.In.Kind == ir.Array && step.In.Len > 1 && step.In.Size >= 0:
				if a.Subscripted = true; step.Index != nil {
					high, flexible = high+step.In.Size-step.Scale, flexible || step.In != gep.Elem || subscripts.IsTrailing(gep)
				}
			case step.Index != nil:
				confined = false
			}
		}
		if address, need = gep.Args[0], gep.Elem.Size; moved || gep.Flags&ir.Indirect != 0 || high >= far {
			break
		}
	}
	if base := f.Pointer(address); confined && base.Stride == 0 && base.Root == a.Root && high < far {
		low, high = base.Offset+low, base.Offset+high+a.Size
		if flexible {
			high = far
		}
		a.Span.Low, a.Span.High, a.Inside = max(a.Span.Low, low), min(a.Span.High, high), low >= 0 && high <= a.Root.Size
	}
}

// Meets reports whether the access, given what is known of its offset, may touch a span of its root.
func (a Access) Meets(s Span) bool {
	if !a.Span.Overlaps(s) {
		return false
	}
	if a.Stride == 0 || a.Size < 0 || s.Root != a.Root {
		return true
	}
	// The first place for the access that ends beyond the start of the span.
	first := s.Low - a.Size + 1
	first += modulo(a.Offset-first, a.Stride)
	return first < s.High
}

func modulo(a, m int64) int64 { return (a%m + m) % m }

// Places returns the first offset at which the access may happen, and how many there are, one
// stride apart. If they are not bounded the count is negative, and the first is the first in the root.
func (a Access) Places() (first, count int64) {
	switch {
	case a.Stride == 0:
		return a.Offset, 1
	case a.Span.Low == -far:
		return modulo(a.Offset, a.Stride), -1
	}
	first = a.Span.Low + modulo(a.Offset-a.Span.Low, a.Stride)
	if a.Span.High == far {
		return first, -1
	}
	if room := a.Span.High - a.Size - first; room >= 0 {
		return first, room/a.Stride + 1
	}
	return first, 0
}

// Leaf returns the part of a load or store that concerns one leaf of its type.
func (a Access) Leaf(leaf ir.Leaf) Access { return a.Part(leaf.Offset, leaf.Type.StoreSize()) }

// Part returns the access of size bytes that starts offset bytes into a.
func (a Access) Part(offset, size int64) Access {
	if a.Span.Low > -far {
		a.Span.Low += offset
	}
	if a.Span.High < far {
		a.Span.High -= a.Size - size - offset
	}
	a.Offset, a.Size = a.Offset+offset, size
	return a
}

// written returns what a call without a body may write through argument i.
func (f *Function) written(v *ir.Value, i int) Span {
	switch f.calls[v.ID].Kind {
	case library.Copy, library.Fill:
		return f.Extent(v.Args[i], Length(v)).Span
	}
	return f.Pointer(v.Args[i]).Root.Whole()
}
