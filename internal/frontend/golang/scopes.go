package golang

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// scopes finds what a name means at a position of a package.
type scopes struct {
	root *types.Scope
	// sorted has the children of scopes by position, since go/types searches them one by one.
	sorted map[*types.Scope][]*types.Scope
}

func newScopes(pkg *types.Package) *scopes {
	return &scopes{pkg.Scope(), map[*types.Scope][]*types.Scope{}}
}

func (s *scopes) at(pos token.Pos) viewpoint {
	for scope := s.root; ; {
		children := s.childrenOf(scope)
		after, _ := slices.BinarySearchFunc(children, pos+1, func(child *types.Scope, pos token.Pos) int { return cmp.Compare(child.Pos(), pos) })
		if after == 0 || !children[after-1].Contains(pos) {
			return viewpoint{scope: scope, pos: pos}
		}
		scope = children[after-1]
	}
}

func (s *scopes) childrenOf(scope *types.Scope) []*types.Scope {
	children, ok := s.sorted[scope]
	if !ok && scope.NumChildren() > 0 {
		children = slices.SortedFunc(scope.Children(), func(a, b *types.Scope) int { return cmp.Compare(a.Pos(), b.Pos()) })
		s.sorted[scope] = children
	}
	return children
}

// A viewpoint is a position with the innermost scope around it.
type viewpoint struct {
	scope *types.Scope
	pos   token.Pos
	// unset is, at a range loop, where its element is declared. That has no value before an iteration.
	unset token.Pos
}

// lookup returns what a name means, or nil.
func (v viewpoint) lookup(name string) types.Object {
	_, object := v.scope.LookupParent(name, v.pos)
	return object
}

// hides reports whether the name of a variable means something else, or nothing. It compares declarations,
// since each clause of a type switch has an object of its own.
func (v viewpoint) hides(variable *types.Var) bool {
	meant := v.lookup(variable.Name())
	return meant == nil || meant.Pos() != variable.Pos() || v.unset.IsValid() && v.unset == variable.Pos()
}

// viewpoints has those of the places in one function at which reports may name variables.
type viewpoints map[cfg.Pos]viewpoint

// hiding returns the test of whether a name that mentions the variables means something else.
func (all viewpoints) hiding(mentioned ...*types.Var) func(cfg.Pos) bool {
	return func(at cfg.Pos) bool {
		v, ok := all[at]
		return ok && slices.ContainsFunc(mentioned, v.hides)
	}
}

// declaredWithin adds the names that a scope and those within it declare.
func declaredWithin(scope *types.Scope, names map[string]bool) {
	for _, name := range scope.Names() {
		names[name] = true
	}
	for child := range scope.Children() {
		declaredWithin(child, names)
	}
}
