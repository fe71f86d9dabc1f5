package llvm

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A function is what is known of one before its body is lowered.
type function struct {
	*ir.Func
	program *program
	info    *debuginfo.Info
	out     *cfg.Function
	calls   []*library.Model // by ID
	locals  locals
	names   names
	signs   signs
	// isLibrary is set if the function is not the project's, and so has no checks.
	isLibrary bool
}

// add makes a function with a body part of the program.
func (p *program) add(source *ir.Func) *function {
	g := source.Global
	f := &function{Func: source, program: p, info: p.infos[g.Module]}
	f.out = &cfg.Function{Name: f.info.FunctionName(g.Debug), Symbol: g.Name, Pos: f.info.Position(g.Debug), Visibility: cfg.Exported}
	if f.out.Name == "" {
		f.out.Name = g.Name
	}
	if !f.out.Pos.IsValid() || f.out.Pos.File == "" {
		f.out.Pos = cfg.Pos{File: g.Module.Name, Line: int32(source.Line)}
	}
	if source == p.entry {
		p.out.Entry = f.out
	} else if g.Linkage == ir.Internal || library.OnlyFails(source) {
		f.out.Visibility = cfg.Internal
	}
	f.describe()
	p.functions[source], p.pending, p.out.Functions = f, append(p.pending, f), append(p.out.Functions, f.out)
	return f
}

// call returns what the reachable call v runs.
func (f *function) call(v *ir.Value) *library.Model {
	if f.calls == nil {
		f.calls = make([]*library.Model, f.NumValues)
	}
	if f.calls[v.ID] == nil {
		m := f.program.library.Describe(v)
		f.calls[v.ID] = &m
	}
	return f.calls[v.ID]
}

// callees returns the functions that f names in its calls.
func (f *function) callees() (callees []*function) {
	for v := range f.Instrs {
		if v.Op != ir.OpCall {
			continue
		}
		if g := v.Callee().Target(); g != nil && f.program.functions[g.Func] != nil {
			callees = append(callees, f.program.functions[g.Func])
		}
	}
	return callees
}

// declare gives the function its signature, which it has even if all else fails.
func (f *function) declare() {
	f.out.Params, f.out.Results = plainSignature(f.Global.Type)
	f.guard(func() {
		f.findLocals()
		f.findNames()
		f.findSigns()
		f.refineSignature()
	})
	f.calls = nil
}

func (f *function) define() {
	if f.guard(func() { lowerBody(f) }); f.out.Skipped != "" {
		f.skip()
	}
	f.calls, f.locals, f.names, f.signs = nil, locals{}, names{scopes: f.names.scopes}, signs{}
}

// guard runs a step of the lowering, unless an earlier one failed.
func (f *function) guard(step func()) {
	if f.out.Skipped != "" {
		return
	}
	defer func() {
		if r := recover(); r != nil {
			f.out.Skipped = fmt.Sprint(r)
		}
	}()
	step()
}

// skip leaves the function without a body, but with its checks. All that it mentions escapes.
func (f *function) skip() {
	f.out.Skipped = "internal error in the LLVM front end: " + f.out.Skipped
	f.out.Instrs, f.out.Blocks, f.out.Loops, f.out.Exit = nil, nil, nil, nil
	f.out.Sites = f.sitesIn(f.Blocks)
	for v := range f.Instrs {
		for _, arg := range v.Args {
			f.program.objects.expose(arg)
		}
	}
}

// plainSignature returns a parameter for each integer and pointer in those of a function type, and likewise results.
func plainSignature(t *ir.Type) (params, results []cfg.Param) {
	for _, param := range t.Fields {
		for _, leaf := range param.Leaves() {
			params = append(params, cfg.Param{Type: leafType(leaf.Type, true), Free: true})
		}
	}
	for _, leaf := range t.Elem.Leaves() {
		results = append(results, cfg.Param{Type: leafType(leaf.Type, true)})
	}
	return params, results
}

// refineSignature adds what the source says of the parameters and the result.
func (f *function) refineSignature() {
	params := f.out.Params
	for _, v := range f.Params {
		for i, leaf := range v.Type.Leaves() {
			params[i].Type = leafType(leaf.Type, f.signs.signed(v, true))
		}
		switch v.Type.Kind {
		case ir.Int:
			params[0].Name = f.names.ofParam(v)
		case ir.Pointer:
			f.describePointer(&params[0], v)
		}
		params = params[len(v.Type.Leaves()):]
	}
	t := f.Global.Type.Elem
	for i, leaf := range t.Leaves() {
		f.out.Results[i].Type = leafType(leaf.Type, f.signs.result)
	}
	if t.Kind == ir.Int {
		f.out.Results[0].Name = "result"
		if slices.ContainsFunc(f.Params, func(v *ir.Value) bool { return f.names.ofParam(v) == "result" }) {
			f.out.Results[0].Name = "return"
		}
	}
	f.out.Spell = f.spell
}

func (f *function) describePointer(param *cfg.Param, v *ir.Value) {
	attr := v.Attrs.Args[0]
	if param.Extent = attr.Bytes; attr.Type != nil {
		param.Extent = max(0, attr.Type.Size)
	}
	switch x := f.names.of[v.ID]; {
	case x == nil || x.Name == "":
	case x.isPart:
		param.Name, param.Members, param.Unit = x.shown, behind(x.Type), max(1, x.Type.Target().Size())
	case x.inMemory:
		param.Name, param.Members, param.Extent = x.Name, members(x.Type), max(param.Extent, x.Type.Size())
	default:
		param.Name, param.Members, param.Extent = x.Name, behind(x.Type), max(param.Extent, x.Type.Target().Size())
		param.Unit = max(1, x.Type.Target().Size())
	}
}

// intType returns the type of an LLVM integer read as signed or not. An i1 is always a condition.
func intType(bits int, signed bool) cfg.Type {
	return cfg.Type{Width: int32(bits), Signed: signed && bits > 1}
}

func leafType(t *ir.Type, signed bool) cfg.Type {
	if t.Kind == ir.Pointer {
		return cfg.Pointer()
	}
	return intType(t.Bits, signed)
}
