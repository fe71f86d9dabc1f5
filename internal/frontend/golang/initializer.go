package golang

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// An initializer evaluates the composite literals of the package's variable declarations.
type initializer struct {
	*lowerer
	values, variables map[ssa.Value]*datum
	// made has the data that exist only once their variable's turn has come, and that wait for
	// it. All others are laid out by the compiler in advance.
	made []*datum
	// Go orders the variables by what their initializers mention, which misses a method that is
	// called through an interface or a type parameter. dispatches is set once such a call has
	// become possible, and exposed once it may have happened.
	dispatches, exposed bool
	mentioned           map[*ssa.Function]bool
}

// runInitializer returns what each variable holds wherever it can be read, unless it is assigned again.
func (p *lowerer) runInitializer() map[ssa.Value]*datum {
	r := &initializer{lowerer: p, values: map[ssa.Value]*datum{}, variables: map[ssa.Value]*datum{}, mentioned: map[*ssa.Function]bool{}}
	for _, block := range lift.ReversePostorder(p.pkg.Func("init")) {
		for _, instr := range block.Instrs {
			r.mention(instr)
			r.step(instr)
		}
	}
	return r.variables
}

// mention looks for a way to the package's methods in instr, and in the functions that it refers to.
func (r *initializer) mention(instr ssa.Instruction) {
	if box, ok := instr.(*ssa.MakeInterface); ok {
		_, plain := types.Unalias(box.X.Type()).(*types.Basic)
		r.dispatches = r.dispatches || !plain
	}
	for _, operand := range instr.Operands(nil) {
		if f, ok := (*operand).(*ssa.Function); ok && !r.dispatches && !r.mentioned[f] {
			r.mentioned[f], r.dispatches = true, memory.Declared(f) != f
			for inner := range memory.Instructions(f) {
				r.mention(inner)
			}
		}
	}
}

// make records a value that is computed at run time.
func (r *initializer) make(v ssa.Value, number num.Int) {
	r.values[v] = &datum{number: number}
	r.made = append(r.made, r.values[v])
}

// publish is told that the pending data have been stored in their variable.
func (r *initializer) publish() {
	for _, d := range r.made {
		d.unknown = r.exposed
	}
	r.made = nil
}

func (r *initializer) step(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Store:
		r.store(instr.Addr, r.value(instr.Val))
		if _, ok := instr.Addr.(*ssa.Global); ok {
			r.publish()
		}
	case *ssa.UnOp:
		if literal, ok := instr.X.(*ssa.Alloc); ok && instr.Op == token.MUL && !literal.Heap {
			r.values[instr] = r.variables[literal]
		}
	case *ssa.ChangeType:
		r.values[instr] = r.value(instr.X)
	case *ssa.Convert:
		if c, ok := instr.X.(*ssa.Const); ok && shape.Is(c.Type(), types.IsString) && isBytes(instr.Type()) {
			r.values[instr] = constantDatum(c)
		}
	case *ssa.Slice:
		r.slice(instr)
	case *ssa.MakeMap:
		r.make(instr, num.I(1))
	case *ssa.Call:
		call := r.memory.Call(instr.Common())
		if call.Callee != nil && call.Callee.String() == "errors.New" {
			r.make(instr, num.I(1))
		} else if memory.Builtin(instr.Common()) == "" {
			r.exposed = r.dispatches
		}
	}
}

func (r *initializer) slice(instr *ssa.Slice) {
	array, ok := instr.X.(*ssa.Alloc)
	if !ok {
		return
	}
	switch length, isConstant := instr.High.(*ssa.Const); {
	case array.Comment == "slicelit":
		d := &datum{number: num.I(shape.Array(array.Type()).Len())}
		if contents := r.variables[array]; contents != nil {
			d.elements = contents.elements
		}
		r.values[instr] = d
	case array.Comment == "makeslice" && isConstant:
		r.make(instr, constantDatum(length).number)
	}
}

func (r *initializer) value(v ssa.Value) *datum {
	if c, ok := v.(*ssa.Const); ok {
		return constantDatum(c)
	}
	if d, ok := r.values[v]; ok {
		return d
	}
	return &datum{unknown: true}
}

func (r *initializer) store(address ssa.Value, value *datum) {
	switch address := address.(type) {
	case *ssa.FieldAddr:
		r.container(address.X).fields[fieldName(address.X.Type(), address.Field)] = value
	case *ssa.IndexAddr:
		if index, ok := address.Index.(*ssa.Const); ok {
			r.container(address.X).elements[index.Int64()] = value
		}
	default:
		r.variables[address] = value
	}
}

// container returns the struct or array that a literal is being built in.
func (r *initializer) container(address ssa.Value) *datum {
	var d *datum
	switch address := address.(type) {
	case *ssa.FieldAddr:
		d = r.container(address.X).field(fieldName(address.X.Type(), address.Field))
	case *ssa.IndexAddr:
		if index, ok := address.Index.(*ssa.Const); ok {
			d = r.container(address.X).element(index.Int64())
		}
	default:
		d = r.variables[address]
	}
	if d == nil || d.fields == nil {
		d = &datum{fields: map[string]*datum{}, elements: map[int64]*datum{}}
		r.store(address, d)
	}
	return d
}
