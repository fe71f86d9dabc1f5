package golang

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// declare gives a graph the leaves of the parameters, the captured variables and the results of f.
// Capacities get a name only where they matter, or reports would be full of them.
func (p *lowerer) declare(graph *cfg.Function, f *ssa.Function) {
	view := shape.View{Layout: p.layout, Capacities: asksCapacity(f)}
	for i, parameter := range parameters(f.Signature) {
		showsCapacity := f.Blocks != nil && capacityMatters(f.Params[i], map[ssa.Value]bool{})
		for _, leaf := range p.layout.Leaves(parameter.Type()) {
			view.Free = isOpen(leaf.Path)
			param := paramOf(view, leaf, visible(parameter.Name()), showsCapacity)
			param.Records = p.recordsBehind(leaf)
			graph.Params = append(graph.Params, param)
		}
	}
	view.Free = false
	for i, t := range p.program.captures(f) {
		if v := f.FreeVars[i]; t == v.Type() && f.Parent() != nil {
			graph.Params = append(graph.Params, cfg.Param{Name: visible(v.Name()), Type: cfg.Pointer(), Members: view.Variable(shape.Pointee(t))})
			continue
		}
		for _, leaf := range p.layout.Leaves(t) {
			graph.Params = append(graph.Params, paramOf(view, leaf, visible(f.FreeVars[i].Name()), view.Capacities))
		}
	}
	results := f.Signature.Results()
	for i := range results.Len() {
		name := visible(results.At(i).Name())
		if name == "" {
			name = p.resultName(f, i)
		}
		for _, leaf := range p.layout.Leaves(results.At(i).Type()) {
			graph.Results = append(graph.Results, paramOf(view, leaf, name, view.Capacities))
		}
	}
}

func paramOf(view shape.View, leaf shape.Leaf, name string, showsCapacity bool) cfg.Param {
	param := cfg.Param{Type: leaf.Type, Free: view.Free && leaf.Part != shape.Data}
	if leaf.Type.Pointer {
		param.Members = view.Behind(leaf)
	}
	if name != "" && (leaf.Part != shape.Capacity || showsCapacity) && (!leaf.Type.Pointer || param.Members != nil) {
		param.Name = leaf.Name(name)
	}
	return param
}

// visible returns a name if the source can use it.
func visible(name string) string {
	if name == "_" || !token.IsIdentifier(name) {
		return ""
	}
	return name
}

// resultName returns what to call a result that has no name. It is "return" if "result" is a variable.
func (p *lowerer) resultName(f *ssa.Function, i int) string {
	number := ""
	if f.Signature.Results().Len() > 1 {
		number = strconv.Itoa(i)
	}
	if _, taken := p.start(f).lookup("result" + number).(*types.Var); taken {
		return "return" + number
	}
	return "result" + number
}

// isOpen reports whether code in any package can set what a path leads to.
func isOpen(path []shape.Field) bool {
	return !slices.ContainsFunc(path, func(field shape.Field) bool { return !token.IsExported(field.Name) })
}

// asksCapacity reports whether f calls cap.
func asksCapacity(f *ssa.Function) bool {
	for instr := range code.Instructions(f) {
		if call, ok := instr.(*ssa.Call); ok && code.Builtin(call.Common()) == "cap" {
			return true
		}
	}
	return false
}

// capacityMatters reports whether a check or a branch may depend on a capacity within v.
func capacityMatters(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return false
	}
	seen[v] = true
	return !code.AllUsers(v, func(user ssa.Instruction, _ ssa.Value) bool {
		switch user := user.(type) {
		case *ssa.IndexAddr, *ssa.BinOp, *ssa.Convert, *ssa.MakeInterface, *ssa.SliceToArrayPointer, *ssa.Return:
			return true
		case *lift.Phi, *ssa.ChangeType:
			return !capacityMatters(user.(ssa.Value), seen)
		case *ssa.Slice:
			return user.High == nil && !capacityMatters(user, seen)
		case *ssa.Call:
			name := code.Builtin(user.Common())
			return name == "len" || name == "copy" || name == "append" && !capacityMatters(user, seen)
		}
		return false
	})
}
