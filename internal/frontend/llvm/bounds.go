package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
	"github.com/pincer/pincer/internal/frontend/llvm/subscripts"
)

// checkAccess emits the index checks of the load or store v.
func (l *lowerer) checkAccess(v, address *ir.Value, a memory.Access) {
	l.assumeAllocated(a)
	site := l.indexSite(v, address)
	l.checkSubscripts(site, v, len(v.Args)-1)
	if a.Root.Bounded() && a.Size >= 0 && worthChecking(a) && (!a.Inside || !a.Subscripted) {
		ok, subject := l.inside(address, l.number(a.Size))
		l.b.Check(site, ok, subject)
	}
}

// indexSite returns a new site for the access v at an address.
func (l *lowerer) indexSite(v, address *ir.Value) *cfg.Site {
	site := l.site(checkkind.Index, v)
	if address.Op == ir.OpGEP && v.Flags&ir.Indirect == 0 && !address.IsConstant() && l.Attrs.Has(ir.OptNone) {
		site.Pos = l.position(address, site.Pos)
	}
	return site
}

// checkArguments checks the subscripts in the addresses that v, which is no load or store, accesses.
func (l *lowerer) checkArguments(v *ir.Value) {
	for i := range v.Args {
		if len(l.program.subscripts[subscripts.Use{Instr: v, Arg: i}]) > 0 {
			site := l.site(checkkind.Index, v)
			site.Since = checkkind.EveryAccess
			l.checkSubscripts(site, v, i)
		}
	}
}

// checkSubscripts checks those in the address that is operand i of v.
func (l *lowerer) checkSubscripts(site *cfg.Site, v *ir.Value, i int) {
	b := l.b
	for _, s := range l.program.subscripts[subscripts.Use{Instr: v, Arg: i}] {
		read := func(o subscripts.Operand) cfg.Value {
			return l.view(l.as(o.Value(), true), cfg.Signed(v.Args[i].Type.Bits))
		}
		index, last := read(s.Index), l.number(s.Length-1)
		if s.Further.Of != nil {
			index = l.exact(cfg.OpAdd, index, read(s.Further))
		}
		if s.Varying.Of != nil {
			last = l.exact(cfg.OpSub, read(s.Varying), l.number(1))
		}
		if s.Index.Of.IsConstant() || s.Length <= 1 || s.Further.Of != nil {
			site.Since = checkkind.EveryAccess
		}
		ok := b.Le(index, last)
		if b.Type(index).Signed {
			ok = b.And(b.Le(l.number(0), index), ok)
		}
		// Folding may have made a constant subscript of other arithmetic, so the run goes on.
		if s.Flexible || s.Index.Of.IsConstant() {
			reported := *site
			reported.Fatal = false
			b.Check(&reported, ok, index)
			ok = b.Or(b.Bool(!s.Flexible), b.Le(l.number(0), index))
		}
		b.Check(site, ok, index)
	}
}

// worthChecking reports whether an access is more than the plain use of a variable or its members.
func worthChecking(a memory.Access) bool {
	r := a.Root
	switch {
	case a.Indexed || a.Stride != 0 || a.Offset < 0 || a.Offset+a.Size > r.Size || r.Kind == memory.Heap:
		return true
	case r.Kind == memory.Global:
		return r.Global.Type.Kind == ir.Array
	}
	return false
}

// inside returns the condition that size bytes at address lie inside a bounded root, and the number
// that it is about.
func (l *lowerer) inside(address *ir.Value, size cfg.Value) (ok, subject cfg.Value) {
	p := l.Pointer(address)
	n, constant := l.b.Constant(size)
	if bytes, small := n.Int64(); constant && small && bytes <= p.Root.Size && p.Stride != 0 {
		k := l.strides(address)
		return l.within(k, -floorDiv(p.Offset, p.Stride), floorDiv(p.Root.Size-bytes-p.Offset, p.Stride)), k
	}
	low, high := l.ends(p.Root)
	offset := l.offset(address)
	return l.b.And(l.b.Le(low, offset), l.b.Le(l.exact(cfg.OpAdd, offset, size), high)), offset
}

func floorDiv(a, b int64) int64 {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}

// checkRange emits the index check for one operand of memcpy or memset.
func (l *lowerer) checkRange(v, address *ir.Value) {
	if !l.Pointer(address).Root.Bounded() {
		return
	}
	size := l.as(v.Args[2], false)
	ok, subject := l.inside(address, size)
	if _, constant := l.b.Constant(size); !constant {
		subject = size
	}
	l.b.Check(l.site(checkkind.Index, v), l.b.Or(l.b.Eq(size, l.number(0)), ok), subject)
}

// assumeAllocated notes that a run gets past an access only if the allocation succeeded.
func (l *lowerer) assumeAllocated(a memory.Access) {
	if a.Root.Kind != memory.Heap {
		return
	}
	if r := l.root(a.Root); !r.nonNull && (r.accessed == nil || !r.accessed.Dominates(l.block)) {
		r.accessed = l.block
		l.b.Assume(l.b.Lt(l.number(0), r.address))
	}
}
