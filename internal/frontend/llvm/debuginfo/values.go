package debuginfo

import (
	"cmp"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// Types traces the values of an unoptimized function back to the variables and members that they come from.
type Types struct {
	infos  map[*ir.Module]*Info
	locals map[*ir.Value]place
}

// NewTypes returns the types in f, given the debug information of all modules.
func NewTypes(f *ir.Func, infos map[*ir.Module]*Info) *Types {
	t := &Types{infos: infos, locals: map[*ir.Value]place{}}
	for v := range f.Instrs {
		if v.Op == ir.OpDeclare {
			x := infos[f.Global.Module].Variable(v.Note)
			t.locals[v.Args[0]] = place{within: x.Type, name: x.Name}
			if len(v.Args) == 2 { // a part of it
				t.locals[v.Args[0]] = place{x.Type, v.Args[1].Int, x.Name}
			}
		}
	}
	return t
}

// Of returns the source's type of a value that is loaded or returned, or nil, and what it is called.
func (f *Types) Of(v *ir.Value) (*Type, string) { return f.of(v, 0) }

// At is like Of, for the integer or pointer of size bytes at an address.
func (f *Types) At(address *ir.Value, size int64) (*Type, string) {
	return f.placeOf(address, 0).scalar(size)
}

// BitFields returns those that the instruction load reads.
func (f *Types) BitFields(load *ir.Value) []BitField {
	p := f.placeOf(load.Args[0], 0)
	return p.within.bitFieldsAt(p.offset, load.Type.StoreSize())
}

func (p place) scalar(size int64) (*Type, string) {
	t, member := p.within.scalar(p.offset, size)
	return t, cmp.Or(member, p.name)
}

func (f *Types) of(v *ir.Value, depth int) (*Type, string) {
	switch {
	case depth > maxChain:
	case v.Op == ir.OpLoad:
		return f.placeOf(v.Args[0], depth+1).scalar(v.Type.StoreSize())
	case v.Op == ir.OpCall:
		if g := v.Callee().Target(); g != nil {
			name := f.infos[g.Module].FunctionName(g.Debug)
			if name == "" {
				return nil, g.Name
			}
			return f.infos[g.Module].Result(g.Debug), name[strings.LastIndexByte(name, ':')+1:]
		}
		t, name := f.of(v.Callee(), depth+1)
		return t.Target().Result(), name
	case v.Op == ir.OpBitCast:
		return f.of(v.Args[0], depth+1)
	}
	return nil, ""
}

// A place is an offset into an object of the source. Every subscript counts as 0.
type place struct {
	within *Type
	offset int64
	name   string
}

func (f *Types) placeOf(address *ir.Value, depth int) place {
	switch {
	case depth > maxChain:
		return place{}
	case address.Op == ir.OpAlloca || address.Op == ir.OpParam:
		return f.locals[address]
	case address.Op == ir.OpGlobal:
		g := address.Global.Definition
		if v := f.infos[g.Module].Variable(g.Debug); v.Name != "" {
			return place{within: v.Type, name: v.Name}
		}
		return place{name: g.Name}
	case address.Op == ir.OpBitCast:
		return f.placeOf(address.Args[0], depth+1)
	case address.Op != ir.OpGEP:
		t, name := f.of(address, depth+1)
		return place{within: t.Target(), name: name}
	}
	p, t := f.placeOf(address.Args[0], depth+1), address.Elem
	for _, index := range address.Args[min(2, len(address.Args)):] {
		offset := int64(0)
		if t.Kind == ir.Struct {
			t, offset = t.Member(index.Int)
		} else {
			t = t.Elem
		}
		if p.offset += offset; t == nil {
			return place{}
		}
	}
	return p
}
