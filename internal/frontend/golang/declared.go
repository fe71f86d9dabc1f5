package golang

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/golang/code"
)

// A Declared is a clause of a function's contract, with all that another package needs to compile it.
type Declared struct {
	// Line is that of the comment, and starts at Pos.
	Line string
	Pos  cfg.Pos
	// Names has the constants and types that it mentions. If Local is set, it also reads a variable of its package.
	Names map[string]Meaning `json:",omitempty"`
	Local bool               `json:",omitempty"`
	// Proved is set on what a function with a body ensures. Importers get no other such clause.
	Proved bool `json:",omitempty"`

	// promise is the compiled form of an ensures, in its own package.
	promise *cfg.Clause
}

// declarations holds the contracts that the package's comments declare.
type declarations struct {
	*lowerer
	functions  map[types.Object][]*Declared
	invariants map[*types.TypeName][]*clause.Clause
	// carriers has a graph without a body for each callee that has a contract, and is lowered as unknown code.
	carriers map[*ssa.Function]*cfg.Function
	faults   []error
}

func (p *lowerer) readDeclarations() *declarations {
	d := &declarations{
		lowerer: p, functions: map[types.Object][]*Declared{}, invariants: map[*types.TypeName][]*clause.Clause{},
		carriers: map[*ssa.Function]*cfg.Function{},
	}
	for _, file := range p.source.Files {
		var subjects map[*ast.CommentGroup]*ast.Ident
		for _, group := range file.Comments {
			for _, comment := range group.List {
				if !strings.Contains(comment.Text, clause.Prefix) {
					continue
				}
				if subjects == nil {
					subjects = subjectsIn(file)
				}
				d.readComment(comment, p.source.Info.Defs[subjects[group]])
			}
		}
	}
	return d
}

// subjectsIn returns the names of the functions and types that comments stand before.
func subjectsIn(file *ast.File) map[*ast.CommentGroup]*ast.Ident {
	subjects := map[*ast.CommentGroup]*ast.Ident{}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			subjects[node.Doc] = node.Name
		case *ast.TypeSpec:
			subjects[node.Doc] = node.Name
		case *ast.GenDecl:
			if node.Tok == token.TYPE && len(node.Specs) == 1 {
				subjects[node.Doc] = node.Specs[0].(*ast.TypeSpec).Name
			}
		}
	}
	return subjects
}

func (d *declarations) readComment(comment *ast.Comment, subject types.Object) {
	text, at := comment.Text[len("//"):], comment.Pos()+token.Pos(len("//"))
	if comment.Text[1] == '*' {
		text = strings.TrimSuffix(text, "*/")
	}
	for line := range strings.Lines(text) {
		bare := line
		if comment.Text[1] == '*' {
			bare = strings.TrimLeft(line, " \t*")
		}
		d.readLine(strings.TrimRight(bare, "\n"), d.position(at+token.Pos(len(line)-len(bare))), subject)
		at += token.Pos(len(line))
	}
}

func (d *declarations) readLine(line string, at cfg.Pos, subject types.Object) {
	c, err := clause.Read(clause.Go, line, at)
	typeName, isType := subject.(*types.TypeName)
	switch _, isFunction := subject.(*types.Func); {
	case c == nil:
	case c.Kind == clause.Invariant && isType:
		d.invariants[typeName] = append(d.invariants[typeName], c)
	case c.Kind == clause.Invariant:
		err = c.Errorf(0, "%s%s belongs in the comment just before a type", clause.Prefix, c.Kind)
	case isFunction:
		d.functions[subject] = append(d.functions[subject], &Declared{Line: line, Pos: at, Names: map[string]Meaning{}})
	default:
		err = c.Errorf(0, "%s%s belongs in the comment just before a func declaration", clause.Prefix, c.Kind)
	}
	d.fail(err)
}

func (d *declarations) fail(err error) {
	if err != nil && !slices.ContainsFunc(d.faults, func(e error) bool { return e.Error() == err.Error() }) {
		d.faults = append(d.faults, err)
	}
}

// attach gives the package's functions their contracts. It returns a *textio.Error for each clause that cannot be read.
func (d *declarations) attach() error {
	if len(d.functions) == 0 {
		return errors.Join(d.faults...)
	}
	for _, f := range d.program.all {
		if graph := d.graphs[f]; d.clausesOf(f) != nil {
			graph.Contract = d.compile(f, graph)
			graph.Contract.Named = isPublic(f) || !d.hasHiddenCallers(f)
		}
	}
	for _, f := range d.program.bodiless {
		d.carrier(f)
	}
	return errors.Join(d.faults...)
}

// clausesOf returns those of a function of any package, or of the generic function that it is an instance of.
func (d *declarations) clausesOf(f *ssa.Function) []*Declared {
	if f = code.Declared(f); f.Blocks != nil && f.Synthetic != "" {
		return nil // a wrapper, which calls the function
	}
	if fact := d.fact(f); fact != nil {
		return fact.Clauses
	}
	return d.functions[f.Object()]
}

// carrier returns a graph without a body that has the contract of f, or nil if there is none.
func (d *declarations) carrier(f *ssa.Function) *cfg.Function {
	if d.carriers[f] == nil && d.clausesOf(f) != nil {
		graph := &cfg.Function{Name: calleeName(f), Symbol: f.String()}
		d.declare(graph, f)
		graph.Contract, d.carriers[f] = d.compile(f, graph), graph
	}
	return d.carriers[f]
}

// compile returns the contract of f, for the parameters and results of its graph, or nil.
func (d *declarations) compile(f *ssa.Function, graph *cfg.Function) *cfg.Contract {
	if d.clausesOf(f) == nil {
		return nil
	}
	contract := &cfg.Contract{}
	for _, declared := range d.clausesOf(f) {
		c, _ := clause.Read(clause.Go, declared.Line, declared.Pos)
		list, params := &contract.Requires, graph.Params
		if c.Kind == clause.Ensures {
			list, params = &contract.Ensures, slices.Concat(params, graph.Results)
		}
		compiled, err := d.compileClause(c, declared, f, params)
		if err != nil {
			d.fail(err)
			continue
		}
		compiled.Proved, *list = declared.Proved, append(*list, compiled)
		if c.Kind == clause.Ensures && f.Object().Pkg() == d.source.Types {
			declared.promise = compiled
		}
	}
	return contract
}

func (d *declarations) compileClause(c *clause.Clause, declared *Declared, f *ssa.Function, params []cfg.Param) (*cfg.Clause, error) {
	own := f.Object().Pkg() == d.source.Types
	if !own && declared.Local {
		test := &cfg.Function{Name: c.Text, Pos: c.Pos, Params: params}
		l := &emitter{b: cfg.NewBuilder(test)}
		l.stopUnless(l.b.Havoc(cfg.Bool(), "a variable of another package"))
		l.b.Return(nil)
		l.b.Finish()
		return &cfg.Clause{Text: c.Text, Pos: c.Pos, Test: test}, nil
	}
	return c.Compile(params, func(b *clause.Builder) clause.Scope {
		s := d.newClauseScope(b, f.Object().Pkg(), declared)
		if own {
			s.view = d.scopes.at(f.Object().Pos())
		}
		for _, v := range parameters(f.Signature) {
			s.bind(v.Type(), v.Name())
		}
		for i := 0; c.Kind == clause.Ensures && i < f.Signature.Results().Len(); i++ {
			v, name := f.Signature.Results().At(i), "result"
			if f.Signature.Results().Len() > 1 {
				name += strconv.Itoa(i)
			}
			s.bind(v.Type(), v.Name(), name)
		}
		return s
	})
}

// checkUnseenCalls is for a function without a body here whose calls the graph will not show.
func (l *emitter) checkUnseenCalls(f *ssa.Function) {
	carrier := l.declarations.carrier(f)
	if carrier == nil || len(carrier.Contract.Requires) == 0 {
		return
	}
	site := cfg.Site{Kind: checkkind.Contract, Message: "later calls of " + carrier.Name + " keep what it requires", Since: checkkind.Contracts}
	l.checkSite(site, l.at, l.b.Havoc(cfg.Bool(), "calls that are not followed"), cfg.None)
}

// exportedClauses returns the clauses of each function that other packages may call.
func (d *declarations) exportedClauses() map[string][]*Declared {
	exported := map[string][]*Declared{}
	for _, f := range slices.Concat(d.program.declared, d.program.bodiless) {
		if clauses := d.functions[f.Object()]; clauses != nil && d.isImportable(f) {
			exported[f.String()] = clauses
		}
	}
	return exported
}
