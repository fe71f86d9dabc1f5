package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// scopes says which variable a name means at each position of one function.
type scopes struct {
	declared map[string][]declaration
	// around holds the blocks around the positions where facts may be stated. A macro puts several
	// places at one position.
	around map[cfg.Pos][][]debuginfo.Scope
}

// A declaration brings a name into a block, from its line on.
type declaration struct {
	variable ir.Meta
	scope    debuginfo.Scope
	line     int32
}

func (s *scopes) declare(v debuginfo.Variable, inlinedAt ir.Meta) declaration {
	d := declaration{v.ID, debuginfo.Scope{Block: v.Scope, InlinedAt: inlinedAt}, v.Line}
	if !slices.Contains(s.declared[v.Name], d) {
		s.declared[v.Name] = append(s.declared[v.Name], d)
	}
	return d
}

// findScopes tells each variable whose name is declared more than once where it is hidden.
func (f *function) findScopes(variables []*variable) *scopes {
	s := &scopes{declared: map[string][]declaration{}}
	own := make([]declaration, len(variables))
	for i, x := range variables {
		own[i] = s.declare(x.Variable, x.inlinedAt)
	}
	for _, v := range f.info.Retained(f.Global.Debug) {
		s.declare(v, 0)
	}
	for i, x := range variables {
		for _, static := range f.info.Statics(x.Name) {
			if static.Function == f.Global.Module.Node(f.Global.Debug).ID {
				s.declare(static.Variable, 0)
			}
		}
		name := x.Name
		if len(s.declared[name]) == 1 {
			continue
		}
		if s.around == nil {
			f.locate(s)
		}
		x.hidden = func(at cfg.Pos) bool { return s.hides(name, own[i], at) }
	}
	return s
}

// locate finds the blocks around each loop, branch and start of a basic block.
func (f *function) locate(s *scopes) {
	s.around = map[cfg.Pos][][]debuginfo.Scope{}
	note := func(location ir.Meta) bool {
		pos := f.info.Position(location)
		if !pos.IsValid() {
			return false
		}
		chain := f.info.ScopesAt(location)
		if !slices.ContainsFunc(s.around[pos], func(known []debuginfo.Scope) bool { return slices.Equal(known, chain) }) {
			s.around[pos] = append(s.around[pos], chain)
		}
		return true
	}
	for _, b := range f.Blocks[:f.Reachable] {
		for _, v := range b.Instrs {
			if !isRecord(v) && note(v.Debug) && v.Op != ir.OpPhi {
				break
			}
		}
		if note(b.Terminator().Debug); b.Terminator().Op != ir.OpCall {
			note(f.info.Loop(b.Terminator().Note))
		}
	}
}

// isRecord reports whether v only says what a variable holds.
func isRecord(v *ir.Value) bool {
	return v.Op == ir.OpBind || v.Op == ir.OpDeclare
}

// hides reports whether name may mean another variable than that of d at a position.
func (s *scopes) hides(name string, d declaration, at cfg.Pos) bool {
	inside := func(chain []debuginfo.Scope) bool { return slices.Contains(chain, d.scope) }
	somewhere := slices.ContainsFunc(s.around[at], inside)
	return slices.ContainsFunc(s.around[at], func(chain []debuginfo.Scope) bool {
		if somewhere && !inside(chain) {
			return false // another place in the same macro
		}
		// The latest declaration is the innermost. Its block alone would not tell, since clang
		// files a static variable under its function.
		best, bestDepth := d, len(chain)
		for _, other := range s.declared[name] {
			depth := slices.Index(chain, other.scope)
			if depth < 0 || other.line > at.Line && other.scope.InlinedAt == chain[0].InlinedAt {
				continue
			}
			if bestDepth == len(chain) || other.line > best.line || other.line == best.line && depth < bestDepth {
				best, bestDepth = other, depth
			}
		}
		return best != d
	})
}

// spell returns a name for a global that means no other variable in the function, or "".
func (f *function) spell(object *cfg.Object) string {
	g := f.program.objects.globals[object]
	if g == nil {
		return object.Name
	}
	info := f.program.infos[g.Module]
	v := info.Variable(g.Debug)
	if v.Name == "" {
		if f.info.Describes(f.Global.Debug) {
			return ""
		}
		if f.names.scopes.declared[g.Name] != nil || g.Name == "result" {
			return "@" + g.Name
		}
		return g.Name
	}
	qualifier, rivals := info.Qualifier(v.ID), 0
	for _, m := range f.program.declaring(v.Name) {
		other := f.program.infos[m]
		for _, static := range other.Statics(v.Name) {
			switch {
			case m == g.Module && static.ID == v.ID:
			case other.Qualifier(static.ID) != qualifier:
				rivals++
			case m == g.Module:
				return "" // two blocks of one function declare it
			case g.Module != f.Global.Module && g.Linkage == ir.Internal:
				return info.FileName(v.ID) + "::" + qualified(qualifier, v.Name)
			}
		}
	}
	owner := info.Function(v.ID)
	elsewhere := owner != 0 && (g.Module != f.Global.Module || owner != g.Module.Node(f.Global.Debug).ID)
	if elsewhere || v.Name == "result" || len(f.names.scopes.declared[v.Name]) > 0 || rivals > 0 && qualifier != "" {
		return qualifier + "::" + v.Name
	}
	return v.Name
}

func qualified(qualifier, name string) string {
	if qualifier == "" {
		return name
	}
	return qualifier + "::" + name
}

// declaring returns the modules that have a static variable of the given name.
func (p *program) declaring(name string) []*ir.Module {
	modules, ok := p.declarers[name]
	if !ok {
		for _, m := range p.modules {
			if len(p.infos[m].Statics(name)) > 0 {
				modules = append(modules, m)
			}
		}
		p.declarers[name] = modules
	}
	return modules
}
