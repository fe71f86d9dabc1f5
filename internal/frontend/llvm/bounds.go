package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/subscripts"
)

// checked returns the pointer for an access of size bytes at an address by v, after its index checks.
// A size that is not known is negative.
func (l *accesses) checked(v, address *ir.Value, size int64) cfg.Value {
	site := l.site(checkkind.Index, v)
	if address.Op == ir.OpGEP && !address.IsConstant() && l.Attrs.Has(ir.OptNone) && v.Op != ir.OpCall {
		site.Pos = l.position(address, site.Pos)
	}
	if size < 0 {
		l.cannotJudge(site, "the size of an access")
		return l.pointer(address)
	}
	return l.checkedAt(*site, address, size, false)
}

// checkedAt is like checked, at a given site. An access at a fixed place in a variable gets a check only if listed is set.
func (l *accesses) checkedAt(site cfg.Site, address *ir.Value, size int64, listed bool) cfg.Value {
	var found []subscripts.Subscript
	if l.Attrs.Has(ir.OptNone) && size > 0 {
		found = subscripts.Find(address, size)
	}
	for _, s := range found {
		l.checkSubscript(site, s, address.Type.Bits)
	}
	p, reach := l.promised(address, found), l.reachOf(address, found)
	if !l.isInPlainSight(address) {
		site.Since = checkkind.EveryAccess
	}
	switch {
	case !reach.holds(size):
		l.b.Check(&site, l.b.Inside(p, l.number(size)), l.subject(address))
	case len(found) == 0 && (reach.indexed || listed):
		l.b.Check(&site, l.b.Bool(true), cfg.None)
	}
	return p
}

// isInPlainSight reports whether an address is in an object that the function names or allocates
// itself. The first generation of checks had those.
func (l *accesses) isInPlainSight(address *ir.Value) bool {
	switch origin := l.locals.source(address.Origin()).Origin(); origin.Op {
	case ir.OpCall:
		return l.call(origin).Kind == library.Allocate
	case ir.OpGlobal:
		return origin.Global.Definition.Defined()
	default:
		return origin.Op == ir.OpAlloca
	}
}

// cannotJudge emits a check that stays open, and that runs get past.
func (l *frame) cannotJudge(site *cfg.Site, reason string) {
	site.Fatal, site.Since = false, checkkind.EveryAccess
	l.b.Check(site, l.b.Havoc(cfg.Bool(), reason), cfg.None)
}

// subject returns the index that an address was last moved by, or None.
func (l *accesses) subject(address *ir.Value) cfg.Value {
	for ; address.Op == ir.OpGEP; address = address.Args[0] {
		for _, index := range slices.Backward(address.Args[1:]) {
			if !index.IsConstant() {
				return l.as(index, true)
			}
		}
	}
	return cfg.None
}

func (l *accesses) checkSubscript(site cfg.Site, s subscripts.Subscript, bits int) {
	b := l.b
	read := func(o subscripts.Operand) cfg.Value { return l.view(l.as(o.Value(), true), cfg.Signed(bits)) }
	index, last := read(s.Index), l.number(s.Length-1)
	if s.Further.Of != nil {
		index = l.exact(cfg.OpAdd, index, read(s.Further))
	}
	if s.Varying.Of != nil {
		last = l.exact(cfg.OpSub, read(s.Varying), l.number(1))
	}
	ok := b.Le(index, last)
	if b.Type(index).Signed {
		ok = b.And(b.Le(l.number(0), index), ok)
	}
	if s.Index.Of.IsConstant() || s.Length <= 1 || s.Further.Of != nil {
		site.Since = checkkind.EveryAccess
	}
	// Folding may have made a constant subscript of other arithmetic, so the run goes on.
	if s.Flexible || s.Index.Of.IsConstant() {
		reported := site
		reported.Fatal = false
		b.Check(&reported, ok, index)
		ok = b.Or(b.Bool(s.Index.Of.IsConstant()), b.Le(l.number(0), index))
	}
	b.Check(&site, ok, index)
}

// countOf returns what the checks of some subscripts promise of an index, as for [cfg.Builder.Element].
func countOf(found []subscripts.Subscript, index subscripts.Operand) int64 {
	for _, s := range found {
		switch {
		case s.Index.Of.IsConstant():
		case s.Index != index && s.Further != index, s.Index == index && s.Further.Of != nil:
		case s.Flexible || s.Varying.Of != nil:
			return -1
		default:
			return s.Length
		}
	}
	return 0
}

// promised computes an address anew, with what the checks of its subscripts promise. The first
// computation cannot say so, as other uses of it need not be checked.
func (l *accesses) promised(address *ir.Value, found []subscripts.Subscript) cfg.Value {
	if address.Op == ir.OpBitCast && len(found) > 0 {
		return l.promised(address.Args[0], found)
	}
	if len(found) == 0 || address.Op != ir.OpGEP {
		return l.pointer(address)
	}
	outer := slices.DeleteFunc(slices.Clone(found), func(s subscripts.Subscript) bool { return s.Index.Of == address })
	return l.advance(l.promised(address.Args[0], outer), address, func(at int) int64 {
		return countOf(found, subscripts.Operand{Of: address, At: at})
	})
}

// A reach is the offsets from low to high at which an address may lie in a variable of the given size.
// That is negative if the address is not known to lie in a named variable.
type reach struct {
	variable, low, high int64
	indexed             bool // it is more than a variable or its member
}

// holds reports whether an access of size bytes stays inside the variable.
func (r reach) holds(size int64) bool {
	return r.variable >= 0 && r.low >= 0 && r.high <= r.variable-size
}

func (l *accesses) reachOf(address *ir.Value, found []subscripts.Subscript) (r reach) {
	const far = 1 << 58
	for ; address.Op == ir.OpGEP || address.Op == ir.OpBitCast; address = address.Args[0] {
		if address.Op == ir.OpBitCast {
			continue
		}
		for step := range ir.Steps(address) {
			r.low, r.high = r.low+step.Offset, r.high+step.Offset
			r.indexed = r.indexed || step.In != nil && step.In.Kind == ir.Array || step.In == nil && step.Offset != 0
			count := countOf(found, subscripts.Operand{Of: address, At: step.At})
			if step.Scale < 0 || step.Scale > 0 && (count <= 0 || count > far/step.Scale) || r.low < -far || r.high > far {
				return reach{variable: -1}
			}
			r.high += max(0, count-1) * step.Scale
		}
	}
	r.variable = l.variableSize(address)
	r.indexed = r.indexed || address.Op == ir.OpParam || address.Op == ir.OpCall || address.Op == ir.OpGlobal && address.Global.Type.Kind == ir.Array && !address.Global.Constant
	return r
}

// variableSize returns the size of the named variable that v points to the start of, or -1.
func (l *accesses) variableSize(v *ir.Value) int64 {
	switch {
	case v.Op == ir.OpAlloca && (len(v.Args) == 0 || v.Args[0].Op == ir.OpInt && v.Args[0].Int == 1):
		return v.Elem.Size
	case v.Op == ir.OpParam && v.Attrs.Args[0].Type != nil:
		return v.Attrs.Args[0].Type.Size
	case v.Op == ir.OpCall && l.call(v).Kind == library.Same:
		return l.variableSize(v.Args[0]) // a thread's variable
	case v.Op == ir.OpCall && l.call(v).Result.Rule == library.ErrnoPlace:
		return l.program.objects.errno().Size
	case v.Op == ir.OpGlobal && v.Global.Definition.Func == nil:
		return v.Global.Definition.Type.Size
	}
	return -1
}
