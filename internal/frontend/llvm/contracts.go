package llvm

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

// A translation is a module with the source files that it was made from.
type translation struct {
	*program
	module *ir.Module
	info   *debuginfo.Info
	files  source.Unit
}

// readContracts gives the functions what the comments declare. They must have their signatures, and no body yet.
func (p *program) readContracts() error {
	named := map[*source.Declaration][]*ir.Global{}
	for _, m := range p.modules {
		info := p.infos[m]
		t := translation{p, m, info, p.sources.Unit(info.Files(), info.MainUnit().IncludePath()...)}
		declarations, err := t.files.Contracts()
		if err != nil {
			return err
		}
		for _, d := range declarations {
			if d.IsType {
				p.invariants = append(p.invariants, invariant{t, d})
			}
			if err := t.attach(d, named); err != nil {
				return err
			}
		}
	}
	return nil
}

// attach gives the clauses of d to the functions of the module that it declares, unless named has them already.
func (t translation) attach(d *source.Declaration, named map[*source.Declaration][]*ir.Global) error {
	for _, own := range t.module.Globals {
		g := own.Definition
		if d.IsType || g.Func == nil || slices.Contains(named[d], g) {
			continue
		}
		declares, err := t.declares(d, g, named[d])
		if err == nil && declares {
			named[d], err = append(named[d], g), t.compile(d, g)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// declares reports whether d is a declaration of g. Its line decides, if debug information has that, and else its name.
func (t translation) declares(d *source.Declaration, g *ir.Global, others []*ir.Global) (bool, error) {
	info, base := t.infos[g.Module], baseName(d.Name)
	if !strings.Contains(g.Name, strings.TrimPrefix(base, "~")) && !strings.HasPrefix(base, "operator") {
		return false, nil
	}
	name, mangled := demangle(g.Name)
	if described := info.FunctionName(g.Debug); described != "" {
		name = withoutArguments(described)
	}
	if baseName(name) != base {
		return false, nil
	}
	places := info.Places(g.Debug)
	for _, at := range places {
		if path.Clean(at.Path) != path.Clean(d.Pos.File) {
			continue
		}
		if !t.sources.IsCurrent(at.File) {
			return false, d.Clauses[0].Errorf(0, "this file has changed since %s was made from it: compile it again", g.Module.Name)
		}
		if at.Line == d.Pos.Line {
			return true, nil
		}
	}
	switch {
	case g.Defined() && (len(places) == 1 && d.Defines || len(places) > 1), !mangled && d.HasThis:
		return false, nil
	case !mangled:
		return true, nil
	case name != d.Name || t.arity(g) != len(d.Params)+btoi(d.HasThis):
		return false, nil
	case d.Overloaded || len(others) > 0 && !d.HasThis:
		return false, d.Clauses[0].Errorf(0, "the IR does not show which overload of %s this is: declare the contract at its definition", d.Name)
	}
	return true, nil
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

func baseName(name string) string { return name[strings.LastIndexByte(name, ':')+1:] }

// withoutArguments returns a name without spaces and the arguments of its templates.
func withoutArguments(name string) string {
	var kept strings.Builder
	depth := 0
	for i, r := range name {
		switch {
		case depth == 0 && strings.HasSuffix(kept.String(), "operator"):
			return kept.String() + strings.ReplaceAll(name[i:], " ", "")
		case r == '<':
			depth++
		case r == '>':
			depth--
		case depth == 0:
			kept.WriteRune(r)
		}
	}
	return kept.String()
}

// demangle returns the qualified name in a symbol, as far as it consists of identifiers, and whether it is mangled.
func demangle(symbol string) (name string, mangled bool) {
	rest, mangled := strings.CutPrefix(symbol, "_Z")
	if !mangled {
		return strings.TrimPrefix(symbol, "\x01"), strings.HasPrefix(symbol, "?") || strings.HasPrefix(symbol, "_R")
	}
	rest, nested := strings.CutPrefix(rest, "N")
	rest = strings.TrimLeft(rest, "KVROL")
	var parts []string
	for nested || parts == nil {
		digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
		n, err := strconv.Atoi(rest[:digits])
		if err != nil || n > len(rest)-digits {
			break
		}
		parts, rest = append(parts, rest[digits:digits+n]), rest[digits+n:]
	}
	if nested && parts != nil && strings.HasPrefix(rest, "C") {
		parts = append(parts, parts[len(parts)-1])
	} else if nested && !strings.HasPrefix(rest, "E") {
		return "", true
	}
	return strings.Join(parts, "::"), true
}

// arity returns the number of parameters that the source gives a function, "this" included.
func (p *program) arity(g *ir.Global) int {
	if f := p.functions[g.Func]; f != nil && f.names.debug {
		return len(f.arguments())
	}
	return len(slices.DeleteFunc(slices.Clone(g.Func.Params), isReturnSlot))
}

func isReturnSlot(v *ir.Value) bool { return v.Attrs.Args[0].Has(ir.StructResult) }

// compile adds the clauses of d to the contract of g.
func (t translation) compile(d *source.Declaration, g *ir.Global) error {
	callee := t.contracted[g]
	if callee == nil {
		callee = &cfg.Function{Name: d.Name, Contract: &cfg.Contract{}}
		callee.Params, callee.Results = plainSignature(g.Type)
		t.contracted[g] = callee
	}
	f, signature := t.functions[g.Func], callee
	if f != nil {
		signature, f.out.Contract = f.out, callee.Contract
	}
	for _, c := range d.Clauses {
		list, params := &callee.Contract.Requires, signature.Params
		if c.Kind == clause.Ensures {
			list, params = &callee.Contract.Ensures, slices.Concat(params, signature.Results)
		}
		compiled, err := c.Compile(params, func(b *clause.Builder) clause.Scope { return t.functionScope(b, d, g, c.Kind) })
		if err != nil {
			return err
		}
		// A definition may repeat what its header says.
		if !slices.ContainsFunc(*list, func(other *cfg.Clause) bool { return other.Test.String() == compiled.Test.String() }) {
			*list = append(*list, compiled)
		}
	}
	return nil
}

// keepingContract writes a call that is not one of a body, with what a declared contract says of it.
func (l *calls) keepingContract(v *ir.Value, write func()) {
	var callee *cfg.Function
	if g := v.Callee().Target(); g != nil {
		callee = l.program.contracted[g]
	}
	if callee == nil {
		write()
		return
	}
	var args []cfg.Value
	for _, arg := range v.CallArgs() {
		args = append(args, l.leaves(arg, true)...)
	}
	fits := func(x cfg.Value, p cfg.Param) bool { return l.b.Type(x).Pointer == p.Type.Pointer }
	if args = args[:min(len(args), len(callee.Params))]; !slices.EqualFunc(args, callee.Params, fits) {
		site := &cfg.Site{Kind: checkkind.Contract, Pos: l.pos, Message: "the call keeps the contract of " + callee.Name, Since: checkkind.Contracts}
		l.cannotJudge(site, "arguments that do not fit the declaration")
		write()
		return
	}
	if !l.out.Hidden { // a forwarder's callers have done it
		l.b.BeforeCall(callee, args)
	}
	write()
	var results []cfg.Value
	if v.Type.Kind != ir.Void {
		results = l.leaves(v, true)
	}
	if slices.EqualFunc(results, callee.Results, fits) {
		l.b.AfterCall(callee, args, results)
	}
}

// shareContract gives what is required of a function without a body to the stand-in that has its address.
func (p *program) shareContract(g *ir.Global) {
	if callee, object := p.contracted[g], p.objects.of[g]; callee != nil && object != nil && !g.Defined() {
		object.Function.Contract = &cfg.Contract{Requires: callee.Contract.Requires}
	}
}
