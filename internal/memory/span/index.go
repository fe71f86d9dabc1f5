package span

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// maxDepth is the number of operations through which the range of an index is traced.
const maxDepth = 4

// RangeOf returns a range of the integer v that its definition shows.
func RangeOf(f *cfg.Function, v cfg.Value) interval.Interval { return rangeOf(f, v, maxDepth) }

func rangeOf(f *cfg.Function, v cfg.Value, depth int) interval.Interval {
	in := f.At(v)
	switch {
	case in.Op == cfg.OpConst:
		return interval.Point(in.Const)
	case depth == 0 || !in.Op.IsPure() || in.Op.IsMemory() || in.Type.IsBool():
		return ranges.OfType(in.Type)
	}
	var args [3]interval.Interval
	for i, a := range in.Args {
		args[i] = rangeOf(f, a, depth-1)
	}
	return ranges.Transfer(in, args[0], args[1], args[2])
}

// IndexOf returns the values that the index of an OpOffset has when memory is accessed through it.
func IndexOf(f *cfg.Function, in *cfg.Instr) interval.Interval {
	r := RangeOf(f, in.Args[1])
	promised := r.Meet(interval.Of(0, int64(in.Index)-1))
	if in.Index < 0 {
		promised = r.AtLeast(num.Int{})
	}
	if promised.IsEmpty() {
		return r
	}
	return promised
}

// ScaleOf returns the bytes that an OpOffset moves for each unit of its index.
func ScaleOf(f *cfg.Function, in *cfg.Instr) int64 {
	scale, _ := f.At(in.Args[2]).Const.Int64()
	return scale
}

// Step returns the bytes that an OpOffset or an OpWander moves its pointer by.
func Step(f *cfg.Function, in *cfg.Instr) Span {
	if in.Op == cfg.OpWander {
		if k, small := f.At(in.Args[1]).Const.Int64(); small && f.At(in.Args[1]).Op == cfg.OpConst && -near < k && k < near {
			return At(k)
		}
		return All()
	}
	return Scaled(IndexOf(f, in), ScaleOf(f, in))
}

// SizeOf returns an upper bound on the number of bytes v, which may be None.
func SizeOf(f *cfg.Function, v cfg.Value) int64 {
	if v == cfg.None {
		return Far
	}
	if r := RangeOf(f, v); Saturate(r.Hi) <= near {
		return max(0, Saturate(r.Hi))
	}
	return Far
}

// Extent returns where, from its pointer, an instruction that accesses memory starts, and how many bytes it covers at most.
func Extent(f *cfg.Function, in *cfg.Instr) (from Span, size int64) {
	switch in.Op {
	case cfg.OpRead, cfg.OpWrite:
		return Span{}, in.Access.Size
	case cfg.OpLength:
		return Span{}, Far
	case cfg.OpScramble, cfg.OpReveal:
		if len(in.Args) == 1 {
			return All(), 1
		}
	}
	return Span{}, SizeOf(f, in.Args[len(in.Args)-1])
}
