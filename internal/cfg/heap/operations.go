package heap

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// operands returns the first three of an instruction, and zeros for those that it lacks.
func (r *Frame) operands(in *cfg.Instr) (x, y, z *Value) {
	var args [3]cfg.Value
	for i, a := range in.Args[:min(len(in.Args), len(args))] {
		args[i] = a
	}
	return &r.Values[args[0]], &r.Values[args[1]], &r.Values[args[2]]
}

// compute returns the result of a pure instruction.
func (r *Frame) compute(v cfg.Value, in *cfg.Instr) Value {
	x, y, z := r.operands(in)
	switch {
	case in.Op == cfg.OpSelect && !x.Unknown && x.N.IsZero():
		return *z
	case in.Op == cfg.OpSelect && !x.Unknown:
		return *y
	case x.Unknown || y.Unknown:
		return despite(in, x, y)
	case r.Exact && x.Into != y.Into && x.Into != nil && y.Into != nil && in.Op != cfg.OpEq:
		return Value{Unknown: true} // how two objects lie is not for a run to choose
	}
	var result Value
	if in.Op.IsMemory() {
		result = r.point(in, x, y, z)
	} else if n, defined := in.Eval(x.Address(), y.Address(), z.N); defined {
		result.N = n
	} else {
		return r.arbitrary(in.Type)
	}
	switch shadowed := x.Shadow|y.Shadow != 0; {
	case in.Op == cfg.OpInside:
		shadowed = shadowed || x.Into != nil && x.Into.SizeShadow != 0
		fallthrough
	case in.Op.IsComparison() || in.Op == cfg.OpFits:
		if shadowed {
			r.Watcher.Test(r, v)
		}
	case shadowed && in.Op <= cfg.OpConvert:
		result.Shadow = r.Watcher.Derive(in.Op, in.Type, *x, *y)
	}
	return result
}

// despite returns the result of an instruction with an operand that is not known.
func despite(in *cfg.Instr, x, y *Value) Value {
	if x.Unknown {
		x = y
	}
	if !x.Unknown && (in.Op == cfg.OpAnd && x.N.IsZero() || in.Op == cfg.OpOr && in.Type.IsBool() && !x.N.IsZero()) {
		return *x
	}
	return Value{Unknown: true}
}

// point returns the result of a pure instruction on pointers.
func (r *Frame) point(in *cfg.Instr, x, y, z *Value) Value {
	switch in.Op {
	case cfg.OpOffset, cfg.OpWander:
		by := *y
		if in.Op == cfg.OpOffset {
			if by.N = y.N.Mul(z.N); y.Shadow != 0 && !z.N.Is(1) {
				by.Shadow = r.Watcher.Derive(cfg.OpMul, cfg.Extent(), *y, *z)
			}
		}
		p := Value{N: x.N.Add(by.N), Into: x.Into}
		if in.Op == cfg.OpWander {
			p.N = p.N.Wrap(r.Program.PointerBits, x.Into != nil)
		} else if x.Into == nil && !by.N.IsZero() && (!r.Exact || x.N.IsZero()) {
			r.End(Undefined)
		}
		if x.Shadow|by.Shadow != 0 {
			p.Shadow = r.Watcher.Derive(cfg.OpAdd, cfg.Extent(), *x, by)
		}
		return p
	case cfg.OpDistance:
		if x.Into == y.Into {
			return r.Derive(cfg.OpSub, in.Type, *x, *y)
		}
		return Value{N: in.Type.Wrap(x.Address().Sub(y.Address()))}
	case cfg.OpToInteger:
		escape(*x)
		return Value{N: in.Type.Wrap(x.Address())}
	case cfg.OpFromInteger:
		return r.pointerAt(x.N)
	case cfg.OpInside:
		if x.Into == nil && !y.N.IsZero() && !r.Exact {
			r.End(Undefined) // the access that follows would
		}
		return Truth(y.N.IsZero() || x.Into == nil || Inside(*x, y.N))
	case cfg.OpRoom:
		if x.Into == nil {
			return r.arbitrary(in.Type)
		}
		return r.Derive(cfg.OpSub, in.Type, Value{N: num.I(x.Into.size), Shadow: x.Into.SizeShadow}, *x)
	}
	return Truth(x.Into != nil && x.Into.Object == in.Object)
}

// Count returns a value that is needed as a number of bytes or the like.
func (m *Machine) Count(x Value) int64 {
	n, small := x.N.Int64()
	if x.Unknown || !small || n > maxSize {
		m.GiveUp("a size that is not known, or too large")
	}
	return n
}

func (r *Frame) access(v cfg.Value, in *cfg.Instr) Value {
	x, y, z := r.operands(in)
	if r.Exact && (in.IsGhost() || in.Op == cfg.OpReveal) {
		return Value{Unknown: true}
	}
	switch in.Op {
	case cfg.OpAddress:
		return r.Global(in.Object)
	case cfg.OpAlloc:
		p := r.New(in.Object, r.Count(*x))
		if p.Into.SizeShadow = x.Shadow; in.Object.Kind == cfg.Stack {
			r.stack = append(r.stack, p.Into)
		}
		return p
	case cfg.OpRead:
		if x.Shadow != 0 && x.Into != nil && x.Into.Object != nil && x.Into.Object.ReadOnly {
			r.Watcher.Test(r, v)
		}
		if value := r.Load(*x, in.Type, in.Access.Size); !r.Exact || !in.Access.Volatile {
			return value
		}
		return Value{Unknown: true}
	case cfg.OpLength, cfg.OpFind, cfg.OpCompare:
		if r.Exact {
			return r.Watcher.Run(r, v, nil, r.gather(in.Args))[0]
		}
		return r.scan(in, *x, *y, *z)
	case cfg.OpUse:
		if x.Into == nil {
			r.End(Undefined)
		}
	case cfg.OpWrite:
		r.Store(*x, *y, in.Access.Size)
	case cfg.OpCopy:
		r.Copy(*x, *y, r.Count(*z))
	case cfg.OpFill:
		bytes := r.at(*x, r.Count(*z), cfg.Type{}, true)
		if r.spend(int64(len(bytes)) / bytesPerStep); len(bytes) > 0 {
			r.put(bytes[:1], *y)
			fill(bytes, bytes[0])
		}
	case cfg.OpScramble:
		r.scramble(r.optional(in, *x, *y, true))
	case cfg.OpReveal:
		if r.reveal(r.optional(in, *x, *y, false)); x.Into != nil && x.Into.Object != nil && x.Into.Object.Kind == cfg.Code {
			escape(*x)
		}
	case cfg.OpEscape:
		escape(*x)
	case cfg.OpInterfere:
		r.Outside(cfg.Reach(in.Index))
	}
	return Value{}
}

// scan runs an instruction that reads bytes until one of them stops it.
func (r *Frame) scan(in *cfg.Instr, x, y, z Value) Value {
	for n := int64(0); in.Op != cfg.OpCompare || num.I(n).Less(z.N); n++ {
		a := r.Load(x.Plus(n), cfg.Unsigned(8), 1).N
		if in.Op != cfg.OpCompare {
			if a.IsZero() || a.Eq(y.N) {
				return Value{N: in.Type.Wrap(num.I(n))}
			}
		} else if b := r.Load(y.Plus(n), cfg.Unsigned(8), 1).N; !a.Eq(b) || a.IsZero() && in.Index != 0 {
			return Value{N: a.Sub(b)}
		}
	}
	return Value{}
}

// optional returns n bytes at p, or all of its object if the instruction has no length.
func (r *Frame) optional(in *cfg.Instr, p, n Value, writes bool) []byteOf {
	if len(in.Args) == 1 && p.Into != nil {
		p, n = Value{Into: p.Into}, Number(p.Into.size)
	}
	r.spend(r.Count(n) / bytesPerStep)
	return r.at(p, r.Count(n), cfg.Type{}, writes)
}

func (r *Frame) scramble(bytes []byteOf) {
	for k := range bytes {
		if bytes[k] = (byteOf{state: unknown}); !r.Exact {
			bytes[k] = byteOf{bits: r.Arbitrary(), state: known}
		}
	}
}
