package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// Unoptimized C++ and Rust hand pointers through many small functions: std::move, operator[],
// std::min. This file keeps in sight where their results, and other choices among pointers, point.

// maxAlternatives bounds the places among which a root is known to be a choice.
const maxAlternatives = 6

// findResult works out how the pointer that f returns follows from its arguments, if it does.
func (f *Function) findResult() {
	var results []*ir.Value
	for _, b := range f.Blocks[:f.Reachable] {
		if last := b.Terminator(); last.Op == ir.OpRet {
			results = append(results, last.Args...)
		}
	}
	if len(results) != 1 || results[0].Type.Kind != ir.Pointer {
		return
	}
	p := f.Pointer(results[0])
	if p.Root.argument() {
		f.Derived = &p
	} else if all := p.alternatives(); p.Root.Among != nil && p.Stride == 0 && !slices.ContainsFunc(all, Pointer.local) {
		f.Alternatives = all
	}
}

// argument reports whether r is the very pointer that a caller passed.
func (r *Root) argument() bool { return r.Kind == Param && !r.Def.Attrs.Args[0].Has(ir.ByValue) }

func (r *Root) constant() bool { return r.Kind == Global && r.Global.Constant }

// local reports whether p means nothing to a caller.
func (p Pointer) local() bool { return p.Root.Def != nil && !p.Root.argument() }

// alternatives returns the places that p may be, none of which is itself a choice.
func (p Pointer) alternatives() (all []Pointer) {
	if p.Root.Among == nil {
		return []Pointer{p}
	}
	for _, q := range p.Root.Among {
		all = append(all, p.from(q).alternatives()...)
	}
	return all
}

// from returns what p is if its root is base.
func (p Pointer) from(base Pointer) Pointer {
	return Pointer{base.Root, base.Offset + p.Offset, gcd(base.Stride, p.Stride), base.Wraps || p.Wraps, base.Indexed || p.Indexed}.normal()
}

// From returns what the access is if its root is base, one of the root's alternatives.
func (a Access) From(base Pointer) Access { return a.Pointer.from(base).unchecked(a.Size) }

// derive returns the result of the call v, if its callee returns an offset from an argument.
func (f *Function) derive(v *ir.Value) (Pointer, bool) {
	call := f.calls[v.ID]
	if call.Callee == nil || call.Callee.Derived == nil || call.ReturnsTwice {
		return Pointer{}, false
	}
	p := f.atCall(v, *call.Callee.Derived)
	return p, p.near(v.Type)
}

// atCall returns what a pointer of the function that v calls is for the caller.
func (f *Function) atCall(v *ir.Value, p Pointer) Pointer {
	if p.Root.Kind != Param {
		return p
	}
	return p.from(f.Pointer(v.Args[p.Root.Def.Int]))
}

// findAlternatives sets Among, if the root that v defines is a choice among a few places.
func (f *Function) findAlternatives(v *ir.Value) {
	var among []Pointer
	switch v.Op {
	case ir.OpPhi, ir.OpSelect:
		for choice := range f.Choices(v) {
			among = append(among, f.Pointer(choice))
		}
	case ir.OpCall:
		if call := f.calls[v.ID]; call.Callee != nil && !call.ReturnsTwice {
			for _, p := range call.Callee.Alternatives {
				if among = append(among, f.atCall(v, p)); among[len(among)-1].Stride != p.Stride {
					return // the callee would not hand the strides back
				}
			}
		}
	}
	count := 0
	for _, p := range among {
		if p.Stride != 0 && !p.Root.constant() || v.Op == ir.OpPhi && !p.Root.precedes(v.Block) {
			return
		}
		for _, q := range p.alternatives() {
			if count++; count > maxAlternatives || !q.near(v.Type) {
				return
			}
		}
	}
	f.roots[v.ID].Among = among
}

// precedes reports whether r is made before b on every path, and so is the same all through b's region.
func (r *Root) precedes(b *ir.Block) bool {
	def := r.Def
	return def == nil || def.Block == nil || def.Block != b && def.Block.Dominates(b) && len(def.Blocks) == 0
}

// returning returns, by block, whether the function can still return normally from there.
func (f *Function) returning() []bool {
	reaches := make([]bool, f.Reachable)
	var work []*ir.Block
	for _, b := range f.Blocks[:f.Reachable] {
		if b.Terminator().Op == ir.OpRet {
			reaches[b.Index], work = true, append(work, b)
		}
	}
	for i := 0; i < len(work); i++ {
		for _, pred := range work[i].Preds {
			if !reaches[pred.Index] {
				reaches[pred.Index], work = true, append(work, pred)
			}
		}
	}
	return reaches
}
