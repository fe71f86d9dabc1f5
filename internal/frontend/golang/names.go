package golang

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// syntax is what SSA forgets of a declared function and its literals.
type syntax struct {
	// assigned has the identifiers that are given a value.
	assigned map[*ast.Ident]bool
	// loops are its for statements, each before those within it.
	loops  []ast.Stmt
	labels map[ast.Stmt]string
	// unevaluated has the operands of which only the type matters, by each position within them.
	unevaluated map[token.Pos]ast.Expr
}

func (p *lowerer) syntaxOf(f *ssa.Function) *syntax {
	for f.Parent() != nil && f.Parent().Syntax() != nil {
		f = f.Parent()
	}
	s := p.syntaxes[f]
	if s == nil {
		s = &syntax{assigned: map[*ast.Ident]bool{}, labels: map[ast.Stmt]string{}, unevaluated: map[token.Pos]ast.Expr{}}
		if f.Syntax() != nil {
			for node := range ast.Preorder(f.Syntax()) {
				s.visit(p.source.Info, node)
			}
		}
		p.syntaxes[f] = s
	}
	return s
}

func (s *syntax) visit(info *types.Info, node ast.Node) {
	if operand := unevaluatedOperand(info, node); operand != nil {
		for pos, end := operand.Pos(), operand.End(); pos < end; pos++ {
			s.unevaluated[pos] = operand
		}
	}
	var targets []ast.Expr
	switch node := node.(type) {
	case *ast.AssignStmt:
		targets = node.Lhs
	case *ast.IncDecStmt:
		targets = []ast.Expr{node.X}
	case *ast.ValueSpec:
		for _, name := range node.Names {
			s.assigned[name] = true
		}
	case *ast.LabeledStmt:
		s.labels[node.Stmt] = node.Label.Name
	case *ast.ForStmt:
		s.loops = append(s.loops, node)
	case *ast.RangeStmt:
		s.loops = append(s.loops, node)
		targets = []ast.Expr{node.Key, node.Value}
	}
	for _, target := range targets {
		if id, ok := ast.Unparen(target).(*ast.Ident); ok {
			s.assigned[id] = true
		}
	}
}

// A local is a variable of the source.
type local struct {
	*types.Var
	// address is where it lives if that is in memory. Then its cells carry its name.
	address ssa.Value
	// value is the only one that it is seen to hold, unless varies is set.
	value  ssa.Value
	varies bool
	// leaves name its integers in reports; some are nil.
	leaves []*cfg.Variable
}

// names finds the source's variables behind the values of one function.
type names struct {
	locals map[*types.Var]*local
	// declared has them by the position of their declaration, which phis and allocations share.
	declared map[token.Pos]*local
	// holders has the variable that always holds a value, and homes the one that lives at an address.
	holders, homes map[ssa.Value]*local
	viewpoints     viewpoints
	pkg            *types.Package
	// isTaken reports whether the function, or one around it, declares a name.
	isTaken func(name string) bool
}

// Of implements [memory.Names].
func (n *names) Of(v ssa.Value) string {
	if variable := n.homes[v]; variable != nil {
		return "&" + variable.Name()
	}
	if variable := n.holders[v]; variable != nil {
		return variable.Name()
	}
	return ""
}

// OfGlobal implements [memory.Names]. A variable of the package itself is qualified if a local one has its name.
func (n *names) OfGlobal(symbol string) string {
	name, own := strings.CutPrefix(symbol, n.pkg.Path()+".")
	switch {
	case !own:
		name = symbol[strings.LastIndexByte(symbol, '/')+1:]
	case n.isTaken(name):
		name = n.pkg.Name() + "." + name
	}
	if root, _, _ := strings.Cut(name, "."); n.isTaken(root) {
		return ""
	}
	return name
}

// variable returns what reports call an expression over the given values.
func (n *names) variable(name string, t cfg.Type, roots []ssa.Value) *cfg.Variable {
	var mentioned []*types.Var
	for _, root := range roots {
		if v := cmp.Or(n.homes[root], n.holders[root]); v != nil {
			mentioned = append(mentioned, v.Var)
		}
	}
	return &cfg.Variable{Name: name, Type: t, Hidden: n.viewpoints.hiding(mentioned...)}
}

// start returns the viewpoint at the start of the body of f.
func (p *lowerer) start(f *ssa.Function) viewpoint {
	if body := bodyIn(f.Syntax()); body != nil {
		return p.scopes.at(body.Lbrace)
	}
	return viewpoint{scope: p.pkg.Pkg.Scope()}
}

// bodyIn returns the body in the syntax of a function, or nil.
func bodyIn(syntax ast.Node) *ast.BlockStmt {
	switch syntax := syntax.(type) {
	case *ast.FuncDecl:
		return syntax.Body
	case *ast.FuncLit:
		return syntax.Body
	case *ast.RangeStmt:
		return syntax.Body
	}
	return nil
}

func (l *function) newNames() *names {
	start, pkg := l.start(l.f), l.pkg.Pkg
	within := sync.OnceValue(func() map[string]bool {
		declared := map[string]bool{}
		if start.pos.IsValid() {
			declaredWithin(start.scope, declared)
		}
		return declared
	})
	return &names{
		locals: map[*types.Var]*local{}, declared: map[token.Pos]*local{},
		holders: map[ssa.Value]*local{}, homes: map[ssa.Value]*local{}, viewpoints: viewpoints{}, pkg: pkg,
		isTaken: func(name string) bool {
			outer, _ := start.lookup(name).(*types.Var)
			return within()[name] || outer != nil && outer.Kind() != types.PackageVar
		},
	}
}

func (l *function) findNames() *names {
	n, start := l.newNames(), l.start(l.f)
	var order []*local
	note := func(object types.Object, value ssa.Value) {
		v, ok := object.(*types.Var)
		if !ok || v.IsField() || v.Kind() == types.PackageVar || !token.IsIdentifier(v.Name()) || v.Name() == "_" {
			return
		}
		if n.locals[v] == nil {
			n.locals[v] = &local{Var: v}
			n.declared[v.Pos()] = n.locals[v]
			order = append(order, n.locals[v])
		}
		if known := n.locals[v]; value != nil {
			value = l.memory.Resolve(value)
			known.value, known.varies = value, known.varies || known.value != nil && known.value != value
		}
	}
	for _, parameter := range l.f.Params {
		note(parameter.Object(), parameter)
	}
	var addresses []ssa.Value
	for _, captured := range l.f.FreeVars {
		addresses = append(addresses, captured)
	}
	for _, block := range l.f.Blocks {
		for _, instr := range block.Instrs {
			switch instr := instr.(type) {
			case *ssa.Alloc:
				addresses = append(addresses, instr)
			case *ssa.DebugRef:
				if instr.IsAddr {
					note(instr.Object(), nil)
				} else {
					note(instr.Object(), instr.X)
				}
			}
		}
	}
	for _, address := range addresses {
		if v := n.declared[address.Pos()]; v != nil && address.Pos().IsValid() {
			n.homes[address] = v
			if l.memory.Assigned(address) == nil || isStruct(v.Type()) {
				v.address = address
			}
		}
	}
	for _, v := range order {
		// What lies behind a parameter is named in the exit invariant too.
		_, isParameter := v.value.(*ssa.Parameter)
		if v.address == nil && v.value != nil && !v.varies && n.Of(v.value) == "" && (!isParameter || !start.hides(v.Var)) {
			n.holders[v.value] = v
		}
	}
	return n
}

func isStruct(t types.Type) bool {
	_, ok := shape.Core(t).(*types.Struct)
	return ok
}

// variablesOf returns the names of the leaves of v. Whether a reference is nil is left out of reports.
func (l *function) variablesOf(v *local) []*cfg.Variable {
	if v == nil || v.address != nil {
		return nil
	}
	if v.leaves == nil {
		for _, leaf := range l.layout.Leaves(v.Type()) {
			var variable *cfg.Variable
			if leaf.Part != shape.Present && (leaf.Part != shape.Capacity || l.showsCapacity) {
				variable = &cfg.Variable{Name: leaf.Name(v.Name()), Type: leaf.Type, Hidden: l.names.viewpoints.hiding(v.Var)}
			}
			v.leaves = append(v.leaves, variable)
		}
	}
	return v.leaves
}

// bind records that the variable v, which may be nil, holds a value from here on.
func (l *function) bind(v *local, value ssa.Value) { l.record(l.b.Bind, v, value) }

func (l *function) record(bind func(*cfg.Variable, cfg.Value), v *local, value ssa.Value) {
	for i, variable := range l.variablesOf(v) {
		if variable != nil && types.Identical(v.Type(), value.Type()) {
			bind(variable, l.leaves(value)[i])
		} else if variable != nil {
			bind(variable, cfg.None)
		}
	}
}

func (l *function) debugRef(ref *ssa.DebugRef) {
	object, ok := ref.Object().(*types.Var)
	v := l.names.locals[object]
	if !ok || v == nil || ref.IsAddr {
		return
	}
	l.setPos(ref.Pos())
	if id, ok := ref.Expr.(*ast.Ident); ok && l.syntax.assigned[id] {
		l.record(l.b.Assign, v, ref.X)
		return
	}
	for _, variable := range l.variablesOf(v) {
		if variable != nil {
			l.b.Mention(variable)
		}
	}
}
