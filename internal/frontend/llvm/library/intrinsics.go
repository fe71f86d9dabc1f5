package library

import (
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

func describeIntrinsic(name string, call *ir.Value) (Model, bool) {
	// Drop the suffixes that spell out types, as in memcpy.p0.p0.i64.
	for {
		dot := strings.LastIndexByte(name, '.')
		if dot < 0 || !strings.ContainsAny(name[dot:], "0123456789") {
			break
		}
		name = name[:dot]
	}
	e := entry{Model: Model{Kind: Compute, Name: name}, result: ir.Int}
	other := func(kind Kind, params ...Param) {
		e.Kind, e.result, e.params, e.variadic = kind, ir.Other, params, true
	}
	switch name {
	case "trap", "ubsantrap":
		other(Panic)
	case "assume":
		other(Assume, number())
	case "memcpy", "memcpy.inline", "memmove":
		other(Copy, output(1, 2), input(1, 2), number())
	case "memset", "memset.inline":
		other(Fill, output(1, 2), number(), number())
	case "lifetime.start":
		if other(Revive, destination()); len(call.CallArgs()) == 2 {
			other(Revive, number(), destination())
		}
		e.variadic = false
	case "lifetime.end", "invariant.start", "invariant.end", "prefetch", "stacksave", "stackrestore", "objectsize",
		"experimental.noalias.scope.decl", "donothing", "sideeffect", "var.annotation", "is.constant", "va_end", "fake.use":
		other(Plain)
	case "va_start", "va_copy":
		other(Plain, destination())
	case "threadlocal.address", "launder.invariant.group", "strip.invariant.group", "ptr.annotation":
		other(Same, pointer())
	case "expect", "expect.with.probability", "annotation":
		other(Same, number())
	case "ctpop", "bswap", "bitreverse":
		e.params = takes(number())
	case "smin", "smax", "umin", "umax", "abs", "ctlz", "cttz", "scmp", "ucmp", "sadd.sat", "uadd.sat", "ssub.sat", "usub.sat":
		e.params = takes(number(), number())
	case "fshl", "fshr":
		e.params = takes(number(), number(), number())
	case "sadd.with.overflow", "uadd.with.overflow", "ssub.with.overflow", "usub.with.overflow", "smul.with.overflow", "umul.with.overflow":
		pair := entry{params: takes(number(), number())}
		return e.Model, pair.fits(call) && len(call.Type.Leaves()) == 2 && call.Type.Leaves()[0].Type == call.Args[0].Type
	default:
		return Model{}, false
	}
	e.Params = e.params
	return e.Model, e.fits(call)
}
