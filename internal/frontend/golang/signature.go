package golang

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// declare gives a graph the leaves of the parameters and results of f, and then the ports.
// Capacities get a name only where they matter, or reports would be full of them.
func (p *lowerer) declare(graph *cfg.Function, f *ssa.Function, footprint *memory.Footprint) {
	declared := parameters(f.Signature)
	for i, parameter := range declared {
		for _, leaf := range p.layout.Leaves(parameter.Type()) {
			param := cfg.Param{Type: leaf.Type, Free: isOpen(leaf.Path)}
			if leaf.Part != shape.Capacity || f.Blocks != nil && capacityMatters(f.Params[i], map[ssa.Value]bool{}) {
				param.Name = leafName(leaf, parameter.Name())
			}
			graph.Params = append(graph.Params, param)
		}
	}
	for _, port := range footprint.Inputs {
		free := port.Operand > 0 && port.Operand <= len(declared) && isOpen(port.Path)
		graph.Params = append(graph.Params, cfg.Param{Name: port.Name, Type: port.Type, Free: free})
	}
	results, showsCapacity := f.Signature.Results(), asksCapacity(f)
	add := func(name string, part shape.Part, t cfg.Type) {
		if part == shape.Capacity && !showsCapacity {
			name = ""
		}
		graph.Results = append(graph.Results, cfg.Param{Name: name, Type: t})
	}
	for i := range results.Len() {
		name := results.At(i).Name()
		if name == "" || name == "_" {
			name = p.resultName(f, i)
		}
		for _, leaf := range p.layout.Leaves(results.At(i).Type()) {
			add(leafName(leaf, name), leaf.Part, leaf.Type)
		}
	}
	for _, port := range footprint.Outputs {
		if port.Name != "" {
			port.Name += "'"
		}
		add(port.Name, port.Part, port.Type)
	}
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

func leafName(leaf shape.Leaf, name string) string {
	if name == "" || name == "_" || leaf.Part == shape.Present {
		return ""
	}
	return leaf.Name(name)
}

// isOpen reports whether code in any package can set what a path leads to.
func isOpen(path []shape.Field) bool {
	return !slices.ContainsFunc(path, func(field shape.Field) bool { return field.Name != "" && !token.IsExported(field.Name) })
}

// asksCapacity reports whether f calls cap.
func asksCapacity(f *ssa.Function) bool {
	for instr := range memory.Instructions(f) {
		if call, ok := instr.(*ssa.Call); ok && memory.Builtin(call.Common()) == "cap" {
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
	return !allUsers(v, func(user ssa.Instruction, _ ssa.Value) bool {
		switch user := user.(type) {
		case *ssa.IndexAddr, *ssa.BinOp, *ssa.Convert, *ssa.MakeInterface, *ssa.SliceToArrayPointer, *ssa.Return:
			return true
		case *lift.Phi, *ssa.ChangeType:
			return !capacityMatters(user.(ssa.Value), seen)
		case *ssa.Slice:
			return user.High == nil && !capacityMatters(user, seen)
		case *ssa.Call:
			name := memory.Builtin(user.Common())
			return name == "len" || name == "copy" || name == "append" && !capacityMatters(user, seen)
		}
		return false
	})
}
