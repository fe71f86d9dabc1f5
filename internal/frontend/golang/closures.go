package golang

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A literal takes what it captures as further parameters: the value of a variable that never
// changes again, and the address of any other.

// finalValue returns the one value of a variable, if closures get that and not its address.
func (p *program) finalValue(variable ssa.Value) ssa.Value {
	value, known := p.finals[variable]
	if !known {
		switch v := variable.(type) {
		case *ssa.Alloc:
			if !p.layout.IsIndirect(shape.Pointee(v.Type())) {
				value = code.Final(v)
			}
		case *ssa.FreeVar:
			if v.Parent().Parent() != nil {
				value = p.finalValue(code.Binding(v))
			}
		}
		p.finals[variable] = value
	}
	return value
}

// captures returns the types of what f captures.
func (p *program) captures(f *ssa.Function) []types.Type {
	captured := make([]types.Type, len(f.FreeVars))
	for i, v := range f.FreeVars {
		if captured[i] = v.Type(); p.finalValue(v) != nil {
			captured[i] = shape.Pointee(v.Type())
		}
	}
	return captured
}

// captured returns the operands that follow the arguments of a function value, if it is a closure.
func (l caller) captured(function ssa.Value) []operand {
	closure, ok := function.(*ssa.MakeClosure)
	if !ok {
		return nil
	}
	operands, literal := make([]operand, len(closure.Bindings)), closure.Fn.(*ssa.Function)
	for i, v := range closure.Bindings {
		own, isCaptured := v.(*ssa.FreeVar)
		switch value := l.program.finalValue(literal.FreeVars[i]); {
		case value == nil:
			operands[i] = l.operand(v)
		case isCaptured:
			operands[i] = l.finals[own]
		default:
			operands[i] = l.operand(value)
		}
	}
	return operands
}

func (l caller) closure(instr *ssa.MakeClosure) []cfg.Value {
	if code.AllUsers(instr, l.program.onlyCalls) {
		return nil
	}
	return []cfg.Value{l.codeOf(instr.Fn.(*ssa.Function)), l.pack(l.captured(instr))}
}

// isBare reports whether all that is captured is one pointer, which needs no object around it.
func (l caller) isBare(captured []types.Type) bool {
	if len(captured) != 1 {
		return false
	}
	leaves := l.layout.Leaves(captured[0])
	return len(leaves) == 1 && leaves[0].Type.Pointer
}

// captureSize is the room that each captured leaf has.
const captureSize = 2 * shape.Word

func captureAccess(leaf shape.Leaf) cfg.Access {
	access := cfg.Access{Size: leaf.Size, Tag: cfg.Tag{Type: "capture", Field: "capture", Sealed: true}}
	if leaf.Type.Pointer {
		access.Size = shape.Word
	}
	return access
}

// pack returns the second leaf of a closure.
func (l caller) pack(captured []operand) cfg.Value {
	typs, count := make([]types.Type, len(captured)), 0
	for i, o := range captured {
		typs[i], count = o.typ, count+len(o.leaves)
	}
	if l.isBare(typs) {
		return captured[0].leaves[0]
	}
	environment, offset := l.allocate("captured variables", int64(count)*captureSize), int64(0)
	for _, o := range captured {
		for i, leaf := range l.layout.Leaves(o.typ) {
			l.b.Write(l.b.Field(environment, offset), l.b.Convert(leaf.Type, o.leaves[i]), captureAccess(leaf))
			offset += captureSize
		}
	}
	return environment
}

// unpack undoes [caller.pack].
func (l caller) unpack(environment cfg.Value, captured []types.Type) []operand {
	if l.isBare(captured) {
		return []operand{{captured[0], []cfg.Value{environment}}}
	}
	operands, offset := make([]operand, len(captured)), int64(0)
	for i, t := range captured {
		operands[i].typ = t
		for _, leaf := range l.layout.Leaves(t) {
			operands[i].leaves = append(operands[i].leaves, l.b.Read(leaf.Type, l.b.Field(environment, offset), captureAccess(leaf)))
			offset += captureSize
		}
	}
	return operands
}
