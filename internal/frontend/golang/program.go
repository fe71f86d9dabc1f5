package golang

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A program is the SSA form of all the code that a package has.
type program struct {
	pkg    *ssa.Package
	layout *shape.Layout
	// declared are the functions of the source, in order, and glue those that cgo made up.
	// all has the declared ones, and then the instances and wrappers that they lead to.
	declared, glue, all []*ssa.Function
	// bodiless has those that are written in another language.
	bodiless []*ssa.Function
	members  map[*ssa.Function]*member
	// dispatched has the ids of the methods that are called through an interface.
	dispatched map[string]bool

	methods   typeutil.Map // of []method
	callees   map[*ssa.CallCommon]*callee
	contracts map[*ssa.Function]*contract.Contract
	defers    map[*ssa.Function][]*ssa.Defer
	finals    map[ssa.Value]ssa.Value
}

// A member is what is known of a function before it is lowered.
type member struct {
	// hidden is set if the source does not have the function.
	hidden bool
	// lifted has the variables that are in registers, and in memory only for closures to read.
	lifted []ssa.Value
	// fault says why the SSA form does not do what the source does, or is nil.
	fault error
}

// A method is one that is called through an interface, as a function of a pointer to its receiver.
type method struct {
	id string
	*ssa.Function
}

func newProgram(source *loader.Source, layout *shape.Layout) *program {
	p := &program{
		pkg: code.Build(source), layout: layout, members: map[*ssa.Function]*member{}, dispatched: map[string]bool{},
		callees: map[*ssa.CallCommon]*callee{}, defers: map[*ssa.Function][]*ssa.Defer{}, finals: map[ssa.Value]ssa.Value{},
		contracts: map[*ssa.Function]*contract.Contract{},
	}
	p.add(p.pkg.Func("init"), false)
	for _, file := range source.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				if f := p.pkg.Prog.FuncValue(source.Info.Defs[decl.Name].(*types.Func)); f != nil && isCgoGlue(file) {
					p.glue = append(p.glue, f)
				} else if f != nil && f.Blocks == nil {
					p.bodiless = append(p.bodiless, f)
				} else if f != nil && !isIntrinsic(f) {
					p.add(f, false)
				}
			}
		}
	}
	p.declared = slices.Clip(p.all)
	p.addMentioned()
	return p
}

func (p *program) add(f *ssa.Function, hidden bool) {
	if f.Blocks == nil || p.members[f] != nil {
		return
	}
	m := &member{hidden: hidden}
	m.lifted, m.fault = lift.Function(f, code.OnlyReads)
	p.members[f], p.all = m, append(p.all, f)
	for _, literal := range f.AnonFuncs {
		p.add(literal, hidden)
	}
}

// addMentioned adds the instances and wrappers that functions refer to, and then those in the tables of interfaces.
// These call no method through an interface but that for which they are there, or that a declared function does.
func (p *program) addMentioned() {
	var operands []*ssa.Value
	var boxed []types.Type
	for next := 0; next < len(p.all) || len(boxed) > 0; {
		if next == len(p.all) {
			for _, m := range p.methodsOf(boxed[0]) {
				p.addMadeUp(m.Function)
			}
			boxed = boxed[1:]
			continue
		}
		for instr := range code.Instructions(p.all[next]) {
			if site, ok := instr.(ssa.CallInstruction); ok && site.Common().IsInvoke() {
				p.dispatched[site.Common().Method.Id()] = true
			} else if ok {
				for _, f := range p.callee(site.Common()).orderedMethods() {
					p.addMadeUp(f)
				}
			} else if box, ok := instr.(*ssa.MakeInterface); ok && !p.isOrdered(box) {
				boxed = append(boxed, box.X.Type())
			}
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				if f, ok := (*operand).(*ssa.Function); ok {
					p.addMadeUp(f)
				}
			}
		}
		next++
	}
}

func (p *program) addMadeUp(f *ssa.Function) {
	if f = p.runs(f); f.Synthetic != "" {
		p.add(f, true)
	}
}

// runs returns the function that is lowered for f. An instance is, if the generic function sees less of its operands.
func (p *program) runs(f *ssa.Function) *ssa.Function {
	origin := f.Origin()
	switch {
	case origin == nil || f.Parent() != nil:
		return f
	case origin.Blocks == nil || p.members[origin] == nil || slices.ContainsFunc(f.TypeArgs(), p.layout.IsGeneric):
		return origin
	}
	agree := func(a, b *types.Var) bool { return p.layout.Agree(a.Type(), b.Type()) }
	if slices.EqualFunc(parameters(f.Signature), parameters(origin.Signature), agree) && p.layout.Agree(f.Signature.Results(), origin.Signature.Results()) {
		return origin
	}
	return f
}

// methodsOf returns those of the package's own methods that it may call on an interface which holds a value of type t.
func (p *program) methodsOf(t types.Type) []method {
	methods, known := p.methods.At(t).([]method)
	if known || p.layout.IsGeneric(t) {
		return methods
	}
	sets, pointer := &p.pkg.Prog.MethodSets, t
	for selection := range sets.MethodSet(t).Methods() {
		if m := selection.Obj(); m.Pkg() == p.pkg.Pkg && p.dispatched[m.Id()] {
			if !isPointer(pointer) {
				pointer = types.NewPointer(t)
			}
			if f := p.pkg.Prog.MethodValue(sets.MethodSet(pointer).Lookup(m.Pkg(), m.Name())); f != nil {
				methods = append(methods, method{m.Id(), f})
			}
		}
	}
	p.methods.Set(t, methods)
	return methods
}

// parameters returns the receiver and the parameters of a signature.
func parameters(signature *types.Signature) []*types.Var {
	all := slices.Collect(signature.Params().Variables())
	if receiver := signature.Recv(); receiver != nil {
		return slices.Insert(all, 0, receiver)
	}
	return all
}

// isCgoGlue reports whether cgo made up the whole file.
func isCgoGlue(file *ast.File) bool {
	return slices.ContainsFunc(file.Decls, func(decl ast.Decl) bool {
		f, ok := decl.(*ast.FuncDecl)
		return ok && f.Name.Name == "_Cgo_ptr"
	})
}
