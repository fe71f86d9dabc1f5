package flatten

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/cells"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// lower returns the integer that an operation on pointers gives.
func (fn *function) lower(in *cfg.Instr) cfg.Value {
	p, q := in.Args[0], in.Args[len(in.Args)-1]
	switch in.Op {
	case cfg.OpInside:
		return fn.inside(p, q)
	case cfg.OpRoom:
		return fn.value(p, Room)
	case cfg.OpToInteger:
		return fn.Convert(fn.addressType(), fn.value(p, Address))
	case cfg.OpPointsInto:
		id := fn.Points.ID(in.Object)
		if _, listed := fn.sets[p].Find(id); !listed && (!fn.sets[p].HasOutside() || fn.Points.Reach(id) == 0) {
			return fn.Bool(false)
		}
		return fn.IsZero(fn.leaf(p, Object).Shift(-int64(id)))
	case cfg.OpEq:
		return fn.equal(p, q)
	}
	d, exact := fn.difference(p, q, in.Op == cfg.OpDistance && in.Index == cells.Unchecked)
	var x cfg.Value
	switch in.Op {
	case cfg.OpLt:
		x = fn.IsNatural(d.Neg().Shift(-1))
	case cfg.OpLe:
		x = fn.IsNatural(d.Neg())
	default:
		x = fn.Value(d)
	}
	if n, constant := fn.Constant(exact); constant && !n.IsZero() {
		return x
	}
	return fn.Select(in.Type, exact, x, fn.Havoc(in.Type, "a comparison with a null pointer"))
}

func (fn *function) inside(p, n cfg.Value) cfg.Value {
	most, trace := span.SizeOf(fn.f, n), fn.tracer.Of(p)
	if !slices.ContainsFunc(trace.Origins, func(o origin.Origin) bool { return !fn.isWithin(o.Root, o.Span, most) }) {
		return fn.Bool(true)
	}
	// What holds only of pointers that are not null is good enough here.
	base, by := p, linear.Sum{}
	if o, ok := fn.soleRoot(p); ok {
		base, by = o.Root, fn.delta(p, o.Root)
	}
	var before linear.Sum
	switch set := fn.sets[base]; {
	case len(set) > 0 && offsets(set).IsPoint():
		before = linear.Const(offsets(set).Lo)
	case by.Span().Lo >= 0 && fn.isWithin(base, span.Span{}, 0), len(set) > 0 && offsets(set).Add(by.Span()).Lo >= 0:
		before = linear.Const(-by.Span().Lo)
	default:
		before = fn.leaf(base, Before)
	}
	size := fn.of(n)
	ok := fn.And(fn.IsNatural(before.Plus(by)), fn.IsNatural(fn.leaf(base, Room).Minus(by).Minus(size)))
	if slices.ContainsFunc(trace.Origins, func(o origin.Origin) bool { return fn.startsNull(o.Root) }) {
		ok = fn.Or(ok, fn.value(p, Null))
	}
	return fn.Or(fn.IsZero(size), ok)
}

// isForeign reports whether a condition asks for the room in what may be an object of the outside.
func (fn *function) isForeign(cond cfg.Value) bool {
	in := fn.f.At(cond)
	if in.Op == cfg.OpAnd || in.Op == cfg.OpOr {
		return slices.ContainsFunc(in.Args, fn.isForeign)
	}
	return in.Op == cfg.OpInside && fn.sets[in.Args[0]].HasOutside() && fn.f.At(fn.Resolve(cond)).Op != cfg.OpConst
}

// difference returns p - q, and the condition under which that is right.
func (fn *function) difference(p, q cfg.Value, unchecked bool) (d linear.Sum, exact cfg.Value) {
	exact = fn.Bool(true)
	root, together := fn.commonRoot(p, q)
	switch {
	case together:
		d = fn.delta(p, root).Minus(fn.delta(q, root))
		for _, v := range []cfg.Value{p, q} {
			if !unchecked && fn.tracer.Of(v).Nulls {
				exact = fn.And(exact, fn.Not(fn.value(v, Null)))
			}
		}
	case unchecked || fn.inOneObject(p, q):
		d = fn.leaf(p, Before).Minus(fn.leaf(q, Before))
		if !unchecked && (fn.mayBeNull(p) || fn.mayBeNull(q)) {
			exact = fn.Eq(fn.value(p, Null), fn.value(q, Null))
		}
	default:
		d = fn.leaf(p, Address).Minus(fn.leaf(q, Address))
	}
	return d, exact
}

func (fn *function) commonRoot(p, q cfg.Value) (cfg.Value, bool) {
	x, xOK := fn.soleRoot(p)
	y, yOK := fn.soleRoot(q)
	return x.Root, xOK && yOK && x.Root == y.Root
}

// isSingle reports whether no two objects with this number are alive at once.
func (fn *function) isSingle(id pointsto.ID) bool { return fn.single[fn.Points.Object(id)] }

func (fn *function) inOneObject(p, q cfg.Value) bool {
	s, t := fn.sets[p], fn.sets[q]
	return len(s) == 1 && len(t) == 1 && s[0].Object == t[0].Object && fn.isSingle(s[0].Object)
}

// isInterior reports whether the address of a pointer is one that no other object has.
func (fn *function) isInterior(set pointsto.Set) bool {
	return !slices.ContainsFunc(set, func(t pointsto.Target) bool {
		o := fn.Points.Object(t.Object)
		// A freed block may be handed out again.
		return o.Kind != cfg.Code && (o.Mergeable || t.Lo < 0 || t.Hi >= o.Size || o.Kind == cfg.Heap && !fn.Typed)
	})
}

func (fn *function) equal(p, q cfg.Value) cfg.Value {
	if fn.f.At(p).Op == cfg.OpConst {
		p, q = q, p
	}
	if fn.f.At(q).Op == cfg.OpConst {
		return fn.value(p, Null)
	}
	unlessNull := func(same cfg.Value) cfg.Value {
		x, y := fn.value(p, Null), fn.value(q, Null)
		return fn.Select(cfg.Bool(), fn.Or(x, y), fn.And(x, y), same)
	}
	s, t := fn.sets[p], fn.sets[q]
	areSingle := func(set pointsto.Set) bool {
		return !slices.ContainsFunc(set, func(t pointsto.Target) bool { return !fn.isSingle(t.Object) })
	}
	interior := len(s) > 0 && len(t) > 0 && fn.isInterior(s) && fn.isInterior(t)
	switch root, together := fn.commonRoot(p, q); {
	case together && !fn.tracer.Of(p).Nulls && !fn.tracer.Of(q).Nulls:
		return fn.IsZero(fn.delta(p, root).Minus(fn.delta(q, root)))
	case together:
		return unlessNull(fn.IsZero(fn.delta(p, root).Minus(fn.delta(q, root))))
	case interior && (!fn.Points.Overlap(s, 1, t, 1) || fn.areAllocatedApart(p, q)):
		return unlessNull(fn.Bool(false))
	case fn.inOneObject(p, q), interior && (areSingle(s) || areSingle(t)):
		sameObject := fn.IsZero(fn.leaf(p, Object).Minus(fn.leaf(q, Object)))
		return unlessNull(fn.And(sameObject, fn.IsZero(fn.leaf(p, Before).Minus(fn.leaf(q, Before)))))
	case fn.Typed:
		return unlessNull(fn.Havoc(cfg.Bool(), "whether two pointers are equal"))
	}
	return fn.IsZero(fn.leaf(p, Address).Minus(fn.leaf(q, Address)))
}

func (fn *function) areAllocatedApart(p, q cfg.Value) bool {
	x, xOK := fn.soleRoot(p)
	y, yOK := fn.soleRoot(q)
	return xOK && yOK && fn.f.At(x.Root).Op == cfg.OpAlloc && fn.f.At(y.Root).Op == cfg.OpAlloc
}

// findSingles returns the objects of which no two are alive at once.
func findSingles(p *cells.Program) map[*cfg.Object]bool {
	single := map[*cfg.Object]bool{}
	for _, o := range p.Objects {
		single[o] = true
	}
	for _, f := range p.Effects.Order {
		fn := p.Effects.Of(f)
		reentered := fn.Recursive || fn.Shared && fn.All.Reach >= cfg.Callbacks
		single[f.Code()] = true
		for i := range f.Instrs {
			if in := &f.Instrs[i]; in.Op == cfg.OpAlloc && in.Block.Loop == nil {
				single[in.Object] = in.Object.Kind == cfg.Stack && !reentered || f == p.Entry && p.StartsOnce
			}
		}
	}
	return single
}

// nameDistances names, at each loop, how far the pointers that it moves are into their arrays.
func (fn *function) nameDistances() {
	var names *cfg.Names
	for _, loop := range fn.f.Loops {
		if !loop.Head.LoopPos.IsValid() || !slices.ContainsFunc(fn.f.Phis(loop.Head), func(v cfg.Value) bool { return fn.Type(v).Pointer }) {
			continue
		}
		if names == nil {
			names = cfg.NewNames(fn.f)
		}
		bindings := names.AtStart(loop.Head)
		for _, b := range bindings {
			if in := fn.f.At(b.Value); in.Type.Pointer && in.Block == loop.Head && b.Variable.Unit > 0 {
				fn.nameDistance(b, bindings)
			}
		}
	}
}

func (fn *function) nameDistance(b cfg.Binding, bindings []cfg.Binding) {
	o, ok := fn.soleRoot(b.Value)
	if !ok || o.Stride != b.Variable.Unit || o.Phase != 0 || fn.tracer.Of(b.Value).Nulls {
		return
	}
	base := ""
	if root := fn.f.At(o.Root); root.Op == cfg.OpAddress && fn.Source.Spell != nil {
		base = fn.Source.Spell(root.Object)
	} else if root.Op == cfg.OpAddress {
		base = root.Object.Name
	}
	if i := slices.IndexFunc(bindings, func(other cfg.Binding) bool { return other.Value == o.Root }); i >= 0 {
		base = bindings[i].Variable.Name
	}
	if base != "" {
		steps := fn.delta(b.Value, o.Root).Terms[0].Index
		name := "(" + b.Variable.Name + " - " + base + ")"
		fn.MoveTo(fn.After(b.Value))
		fn.Bind(&cfg.Variable{Name: name, Type: fn.Type(steps), LastLine: b.Variable.LastLine, Momentary: true}, steps)
		fn.later(func() { fn.need(steps) })
	}
}
