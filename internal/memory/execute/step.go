package execute

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

func arbitrary(t cfg.Type) store.Value {
	if t.Pointer {
		return store.Anything()
	}
	return store.Number(ranges.OfType(t))
}

// converted returns what the bits of x are in a type.
func converted(x store.Value, t cfg.Type) store.Value {
	switch {
	case t.Pointer:
		return x.AsPointer()
	case x.To == nil:
		return store.Number(x.Number.Wrap(int(t.Width), t.Signed))
	case x.IsZero():
		return store.Value{}
	}
	return arbitrary(t)
}

// step runs instruction number n of its block's work, and reports whether the state goes on after it.
func (r *frame) step(v cfg.Value, n int) bool {
	switch in := r.f.At(v); {
	case in.Op.IsPure():
		r.set(v, r.compute(in))
	case in.Op == cfg.OpCheck, in.Op == cfg.OpAssume:
		if r.value(in.Args[0]).Number.Is(1) {
			return true
		} else if in.Op == cfg.OpCheck {
			r.failures.add(in.Site)
		}
		return !in.Restricts() || r.assume(in.Args[0])
	case in.Op == cfg.OpCall, in.Op == cfg.OpCallPointer:
		return r.runCall(v, n)
	case in.Op == cfg.OpHavoc && in.Origin == cfg.Indeterminate && in.Type.Pointer:
		r.set(v, store.Undefined())
	case in.Op == cfg.OpHavoc, in.Op == cfg.OpInput:
		r.set(v, arbitrary(in.Type))
	case in.Op == cfg.OpAlloc:
		r.set(v, r.allocate(in.Object, r.value(in.Args[0]).Number))
		r.writes++
	case in.Op == cfg.OpInterfere:
		r.forgetWrites(r.memory, writer{reach: cfg.Reach(in.Index)})
	case in.Op == cfg.OpAbandon:
		r.abandon(v)
	case in.Op == cfg.OpUse:
		return !r.value(in.Args[0]).IsZero()
	case in.Op == cfg.OpRead:
		return r.read(v, in)
	case in.Op == cfg.OpLength, in.Op == cfg.OpFind:
		r.set(v, r.find(in))
	case in.Op == cfg.OpCompare:
		r.set(v, r.compare(in))
	case effects.IsWrite(in.Op):
		return r.write(in)
	default:
		panic("no execution of " + in.Op.String())
	}
	return true
}

// compute returns the result of a pure instruction.
func (r *frame) compute(in *cfg.Instr) store.Value {
	x, y := r.value(in.Args[0]), r.value(in.Args[len(in.Args)-1])
	switch {
	case in.Op == cfg.OpSelect:
		return r.choose(in)
	case x.To != nil || in.Op == cfg.OpFromInteger:
		return r.computePointers(in)
	case x.Number.IsPoint() && y.Number.IsPoint():
		if n, defined := in.Eval(x.Number.Lo, y.Number.Lo, num.Int{}); defined {
			return store.Number(interval.Point(n))
		}
		return arbitrary(in.Type)
	case in.Op.IsComparison() && x.Number.IsPoint():
		r.note(store.Test{Range: y.Number, With: x.Number.Lo})
	case in.Op.IsComparison() && y.Number.IsPoint():
		r.note(store.Test{Range: x.Number, With: y.Number.Lo})
	case in.Op == cfg.OpSub:
		if rest, ok := ranges.Remainder(r.f, r, in); ok {
			return store.Number(rest)
		}
	}
	return store.Number(ranges.Transfer(in, x.Number, y.Number, y.Number))
}

func (r *frame) read(v cfg.Value, in *cfg.Instr) bool {
	p := r.value(in.Args[0])
	if in.Access.Volatile || in.IsGhost() {
		r.set(v, arbitrary(in.Type))
		return true
	}
	r.registers[v] = register{converted(r.memory.Load(p, in.Access.Size), in.Type), r.epoch, r.writes}
	return !p.IsZero()
}

func (r *frame) write(in *cfg.Instr) bool {
	p, last := r.value(in.Args[0]), r.value(in.Args[len(in.Args)-1])
	switch r.writes++; {
	case p.IsZero():
		return in.Op != cfg.OpWrite
	case !p.IsFollowed():
		r.writeAnywhere(in)
	case in.Op == cfg.OpWrite:
		r.memory.Store(p, *last, in.Access.Size)
	case in.Op == cfg.OpCopy:
		r.memory.Copy(p, r.value(in.Args[1]), r.bytes(in.Args[2]))
	case in.Op == cfg.OpFill:
		r.memory.Fill(p, *r.value(in.Args[1]), r.bytes(in.Args[2]))
	case len(in.Args) == 1:
		r.memory.Scramble(&store.Value{To: p.To}, span.Far)
	default:
		r.memory.Scramble(p, r.bytes(in.Args[1]).Hi)
	}
	return true
}

// bytes returns the values of a length, with the stride that its definition shows.
func (r *frame) bytes(n cfg.Value) span.Span {
	all, in := span.Scaled(r.Get(n), 1), r.f.At(n)
	for !all.IsPoint() && (in.Op == cfg.OpConvert || in.Op == cfg.OpMul) && ranges.IsExact(r, in) {
		if unit, small := r.f.At(in.Args[len(in.Args)-1]).Const.Int64(); in.Op == cfg.OpMul && small && unit > 1 {
			if multiples, some := span.Scaled(ranges.OfType(cfg.Extent()), unit).Clip(all.Lo, all.Hi); some {
				return multiples
			}
		}
		in = r.f.At(in.Args[0])
	}
	return all
}

// writeAnywhere forgets all that points-to lets an instruction write.
func (r *frame) writeAnywhere(in *cfg.Instr) {
	if r.targets == nil {
		r.targets = r.Points.Original(r.f)
	}
	from, size := span.Extent(r.f, in)
	for _, t := range r.targets[in.Args[0]].Shift(from) {
		if t.Object == pointsto.Outside {
			r.forgetWrites(r.memory, writer{reach: cfg.Named})
		} else {
			r.memory.Forget(r.Points.Object(t.Object), t.Span, size)
		}
	}
}

// find returns the length of a string, or the place of a byte in it. Its offsets are those of the byte.
func (r *frame) find(in *cfg.Instr) store.Value {
	wanted := interval.Of(0, 0)
	if in.Op == cfg.OpFind {
		wanted = r.value(in.Args[1]).Number
	}
	count, end := r.memory.Find(r.value(in.Args[0]), wanted)
	if all := ranges.OfType(in.Type); end.Hi == span.Far || !all.Includes(count) {
		return store.Value{Number: all, At: span.All()}
	}
	return store.Value{Number: count, At: end}
}

// compare returns the result of a comparison of bytes. Only its sign is the same in all libraries.
func (r *frame) compare(in *cfg.Instr) store.Value {
	p, q, n, all := *r.value(in.Args[0]), *r.value(in.Args[1]), r.value(in.Args[2]).Number, ranges.OfType(in.Type)
	for k := int64(0); num.I(k).Less(n.Hi); k++ {
		x, y := converted(r.memory.Load(&p, 1), cfg.Unsigned(8)).Number, converted(r.memory.Load(&q, 1), cfg.Unsigned(8)).Number
		switch r.Steps++; {
		case !num.I(k).Less(n.Lo) || !x.IsPoint() || !y.IsPoint():
			return store.Number(all)
		case x.Lo.Less(y.Lo):
			return store.Number(all.AtMost(num.I(-1)))
		case y.Lo.Less(x.Lo):
			return store.Number(all.AtLeast(num.I(1)))
		case x.Is(0) && in.Index != 0:
			return store.Value{}
		case r.isSpent():
			return store.Number(all)
		}
		p.At, q.At = p.At.Add(span.At(1)), q.At.Add(span.At(1))
	}
	return store.Value{}
}
