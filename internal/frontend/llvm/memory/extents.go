package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A flow records which roots each parameter, merged pointer and call result may take its value from.
type flow struct {
	sources map[*Root][]*Root
	users   map[*Root][]*Root
	order   []*Root // the sources, in order of appearance
}

func (g *flow) add(from, to *Root) {
	if from.Kind == Null || from.Def != nil && Undefined(from.Def) {
		from = nil // an access through it fails for another reason than its index
	}
	if g.sources[to] = append(g.sources[to], from); from != nil {
		if g.users[from] == nil {
			g.order = append(g.order, from)
		}
		g.users[from] = append(g.users[from], to)
	}
}

// spread returns the roots that can be reached from start along edges.
func spread(start []*Root, edges map[*Root][]*Root) map[*Root]bool {
	reached := map[*Root]bool{}
	for len(start) > 0 {
		r := start[len(start)-1]
		start = start[:len(start)-1]
		if r != nil && !reached[r] {
			reached[r], start = true, append(start, edges[r]...)
		}
	}
	return reached
}

// findExtents marks as Measured the roots that are indexed and only ever point into objects of
// known size, and those that they take their values from.
func (p *Program) findExtents() {
	g := &flow{sources: map[*Root][]*Root{}, users: map[*Root][]*Root{}}
	for _, f := range p.BottomUp {
		f.Returned = &Root{Size: -1}
	}
	var indexed []*Root
	p.each(p.BottomUp, func(f *Function) {
		for v := range f.Instrs {
			f.addFlow(g, v)
			indexed = f.appendIndexed(indexed, v)
		}
	})
	var objects, unknown []*Root
	for _, r := range g.order {
		if r.Bounded() {
			objects = append(objects, r)
		} else if g.sources[r] == nil {
			unknown = append(unknown, r)
		}
	}
	some, notAll := spread(objects, g.users), spread(unknown, g.users)
	indexed = slices.DeleteFunc(indexed, func(r *Root) bool { return !some[r] || notAll[r] })
	for r := range spread(indexed, g.sources) {
		r.Measured = g.sources[r] != nil
	}
}

// Closed reports whether all calls of the function are among the program's direct calls.
func (f *Function) Closed() bool {
	return !f.AddressTaken && f != f.program.Entry && (f.Global.Linkage == ir.Internal || f.program.Entry != nil)
}

func (f *Function) addFlow(g *flow, v *ir.Value) {
	switch {
	case v.Op == ir.OpRet && len(v.Args) == 1 && v.Args[0].Type.Kind == ir.Pointer && f.Derived == nil:
		g.add(f.Pointer(v.Args[0]).Root, f.Returned)
	case (v.Op == ir.OpPhi || v.Op == ir.OpSelect) && f.Defines(v):
		for choice := range f.Choices(v) {
			g.add(f.Pointer(choice).Root, f.roots[v.ID])
		}
	case v.Op == ir.OpCall && f.calls[v.ID].Callee != nil:
		callee := f.calls[v.ID].Callee
		if f.Defines(v) {
			g.add(callee.Returned, f.roots[v.ID])
		}
		for i, param := range callee.Params {
			if callee.Defines(param) && callee.Closed() && callee.roots[param.ID].argument() {
				g.add(f.Pointer(v.Args[i]).Root, callee.roots[param.ID])
			}
		}
	}
}

// appendIndexed adds the roots that v accesses in a way that only their bounds can justify.
func (f *Function) appendIndexed(roots []*Root, v *ir.Value) []*Root {
	switch {
	case v.Op == ir.OpLoad || v.Op == ir.OpStore:
		if a := f.Access(v); !a.Subscripted && (a.Span.High == far || a.Indexed && f.Attrs.Has(ir.OptNone)) {
			roots = append(roots, a.Root)
		}
	case v.Op == ir.OpCall && (f.calls[v.ID].Kind == library.Copy || f.calls[v.ID].Kind == library.Fill):
		for _, arg := range v.Args[:2] {
			if arg.Type.Kind == ir.Pointer && f.Extent(arg, Length(v)).Span.High == far {
				roots = append(roots, f.Pointer(arg).Root)
			}
		}
	}
	return roots
}
