package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// promiseOf returns the method of package io that an interface's method is, if that promises 0 <= n <= len(p).
func promiseOf(method *types.Func) string {
	var want []types.Type
	name, bytes := "", types.NewSlice(types.Typ[types.Byte])
	switch method.Name() {
	case "Read":
		name, want = "io.Reader.Read", []types.Type{bytes}
	case "Write":
		name, want = "io.Writer.Write", []types.Type{bytes}
	case "ReadAt":
		name, want = "io.ReaderAt.ReadAt", []types.Type{bytes, types.Typ[types.Int64]}
	case "WriteAt":
		name, want = "io.WriterAt.WriteAt", []types.Type{bytes, types.Typ[types.Int64]}
	default:
		return ""
	}
	tuple := func(list ...types.Type) *types.Tuple {
		vars := make([]*types.Var, len(list))
		for i, t := range list {
			vars[i] = types.NewParam(0, nil, "", t)
		}
		return types.NewTuple(vars...)
	}
	results := tuple(types.Typ[types.Int], types.Universe.Lookup("error").Type())
	if !types.Identical(method.Type(), types.NewSignatureType(nil, nil, nil, tuple(want...), results, false)) {
		return ""
	}
	return name
}

// promised returns the results of a call, and notes what its interface promises of them.
func (l caller) promised(site *ssa.CallCommon, results []cfg.Value) []cfg.Value {
	if !site.IsInvoke() {
		return results
	}
	if method := promiseOf(site.Method); method != "" {
		n, size := results[0], l.partOf(l.operand(site.Args[0]), shape.Length)
		l.b.Promise(method, l.b.And(l.b.Le(l.b.Int(l.b.Type(n), 0), n), l.b.Le(n, size)))
	}
	return results
}
