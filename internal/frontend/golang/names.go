package golang

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A local is a variable of the source.
type local struct {
	*types.Var
	// inMemory is set if it is named through its address.
	inMemory bool
	// leaves name its leaves in reports; some are nil.
	leaves []*cfg.Variable
	// address names what lies at its address.
	address *cfg.Variable
}

// names tells a graph which of its values the source's variables hold, and where those are in scope.
type names struct {
	*frame
	syntax *syntax
	view   shape.View
	locals map[*types.Var]*local
	// declared has them by the position of their declaration, which phis and allocations share.
	declared   map[token.Pos]*local
	viewpoints viewpoints
}

// newNames is given the variables of f that are in registers although they have an address.
func newNames(frame *frame, f *ssa.Function, lifted map[ssa.Value]bool) *names {
	l := &names{
		frame: frame, syntax: frame.syntaxOf(f), view: shape.View{Layout: frame.layout, Capacities: asksCapacity(f), Elements: true},
		locals: map[*types.Var]*local{}, declared: map[token.Pos]*local{}, viewpoints: viewpoints{},
	}
	if l.borrowed {
		return l
	}
	for _, parameter := range f.Params {
		l.note(parameter.Object())
	}
	var addresses []ssa.Value
	for _, captured := range f.FreeVars {
		if l.program.finalValue(captured) == nil {
			addresses = append(addresses, captured)
		}
	}
	for _, block := range f.Blocks {
		for _, instr := range block.Instrs {
			if ref, ok := instr.(*ssa.DebugRef); ok {
				l.note(ref.Object())
			} else if alloc, ok := instr.(*ssa.Alloc); ok && !lifted[alloc] {
				addresses = append(addresses, alloc)
			}
		}
	}
	for _, address := range addresses {
		if v := l.declared[address.Pos()]; v != nil {
			v.inMemory = true
		}
	}
	return l
}

func (l *names) note(object types.Object) {
	v, ok := object.(*types.Var)
	if ok && !v.IsField() && v.Kind() != types.PackageVar && visible(v.Name()) != "" && v.Pos().IsValid() && l.locals[v] == nil {
		// The clauses of a type switch declare several variables at one position.
		l.locals[v] = &local{Var: v}
		l.declared[v.Pos()] = l.locals[v]
	}
}

func (l *names) setPos(pos token.Pos) {
	if !pos.IsValid() {
		return
	}
	at := l.position(pos)
	if !l.b.Block().Pos.IsValid() && !l.borrowed && l.viewpoints[at].scope == nil {
		l.viewpoints[at] = l.scopes.at(pos)
	}
	l.b.SetPos(at)
}

// startLoop says that the block starts a loop at pos, whose variables are in scope from inside.
func (l *names) startLoop(pos token.Pos, inside viewpoint) {
	at := l.position(pos)
	l.b.Block().LoopPos, l.viewpoints[at] = at, inside
	l.b.SetPos(at)
}

// variablesOf returns the names of the leaves of v, which may be nil.
func (l *names) variablesOf(v *local) []*cfg.Variable {
	if v == nil || v.inMemory {
		return nil
	}
	if v.leaves == nil {
		for _, leaf := range l.layout.Leaves(v.Type()) {
			var variable *cfg.Variable
			if param := paramOf(l.view, leaf, v.Name(), l.view.Capacities); param.Name != "" {
				variable = &cfg.Variable{Name: param.Name, Type: leaf.Type, Members: param.Members, Hidden: l.viewpoints.hiding(v.Var)}
			}
			v.leaves = append(v.leaves, variable)
		}
	}
	return v.leaves
}

// bind records that the variable v, which may be nil, holds a value from here on.
func (l *names) bind(v *local, o operand) { l.record(l.b.Bind, v, o) }

func (l *names) record(bind func(*cfg.Variable, cfg.Value), v *local, o operand) {
	for i, variable := range l.variablesOf(v) {
		if variable != nil && types.Identical(v.Type(), o.typ) && i < len(o.leaves) {
			bind(variable, o.leaves[i])
		} else if variable != nil {
			bind(variable, cfg.None)
		}
	}
}

func (l *names) bindParameter(parameter *ssa.Parameter) {
	object, _ := parameter.Object().(*types.Var)
	l.bind(l.locals[object], l.operand(parameter))
}

func (l *names) bindCaptured(v *ssa.FreeVar, o operand) {
	if l.program.finalValue(v) != nil {
		l.bind(l.declared[v.Pos()], o)
	} else if v.Parent().Parent() != nil {
		l.bindAddress(v, o.leaves[0])
	}
}

// bindPhi is also given the phis of the addresses of a loop variable's copies.
func (l *names) bindPhi(phi *lift.Phi) {
	switch v := l.declared[phi.Pos()]; {
	case v == nil || v.Name() != phi.Comment:
	case types.Identical(types.NewPointer(v.Type()), phi.Type()):
		l.bindAddress(phi, l.leaves(phi)[0])
	default:
		l.bind(v, l.operand(phi))
	}
}

// bindAddress records where a variable lies, if that is what address is.
func (l *names) bindAddress(address ssa.Value, pointer cfg.Value) {
	v := l.declared[address.Pos()]
	if v == nil || !v.inMemory || !types.Identical(shape.Pointee(address.Type()), v.Type()) {
		return
	}
	if v.address == nil {
		v.address = &cfg.Variable{Name: v.Name(), Type: cfg.Pointer(), Members: l.view.Variable(v.Type()), Hidden: l.viewpoints.hiding(v.Var)}
	}
	l.b.Bind(v.address, pointer)
}

func (l *names) debugRef(ref *ssa.DebugRef) {
	object, ok := ref.Object().(*types.Var)
	v := l.locals[object]
	if !ok || v == nil {
		return
	}
	if !ref.IsAddr {
		l.setPos(ref.Pos())
	}
	if id, ok := ref.Expr.(*ast.Ident); ok && l.syntax.assigned[id] && !ref.IsAddr && !l.declared[v.Pos()].inMemory {
		if l.variablesOf(v) != nil && !isFunction(ref.X) {
			l.record(l.b.Assign, v, l.operand(ref.X))
		}
		return
	}
	for _, variable := range append(l.variablesOf(v), v.address) {
		if variable != nil {
			l.b.Mention(variable)
		}
	}
}

// isFunction reports whether v is one. No report names it, and asking for its leaves would make a thunk.
func isFunction(v ssa.Value) bool {
	_, ok := v.Type().Underlying().(*types.Signature)
	return ok
}

// spelling returns what f calls the package-level variables. One of its own package is qualified if a local one has
// its name, and one of another package has a name only if f could say it.
func (p *lowerer) spelling(f *ssa.Function) func(*cfg.Object) string {
	var declared map[string]bool
	isTaken := func(name string) bool {
		start := p.start(f)
		if declared == nil {
			if declared = map[string]bool{}; start.pos.IsValid() {
				declaredWithin(start.scope, declared)
			}
		}
		outer, _ := start.lookup(name).(*types.Var)
		return declared[name] || outer != nil && outer.Kind() != types.PackageVar
	}
	return func(object *cfg.Object) string {
		v := p.objects.symbols[object]
		if v == nil {
			return ""
		}
		qualifier := v.Pkg.Pkg.Name()
		meant := p.start(f).lookup(qualifier)
		imported, _ := meant.(*types.PkgName)
		switch own := v.Pkg == p.pkg; {
		case own && !isTaken(v.Name()):
			return v.Name()
		case isTaken(qualifier):
		case own && meant == nil, imported != nil && imported.Imported() == v.Pkg.Pkg && token.IsExported(v.Name()):
			return qualifier + "." + v.Name()
		}
		return ""
	}
}

// start returns the viewpoint at the start of the body of f.
func (p *lowerer) start(f *ssa.Function) viewpoint {
	if body := bodyIn(f.Syntax()); body != nil {
		return p.scopes.at(body.Lbrace)
	}
	return viewpoint{scope: p.pkg.Pkg.Scope()}
}
