package goaudit

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/oracle/claim"
)

// evaluation returns a condition that evaluates a site in the scope at pos, and is false.
// Those in unborn are in scope there, but do not exist yet where the invariant holds.
func (f *file) evaluation(site *claim.Site, pos token.Pos, unborn ...types.Object) string {
	var values []string
	for i, name := range site.Names {
		r := f.read(site, i, name, pos)
		if slices.ContainsFunc(r.variables, func(v *types.Var) bool { return slices.Contains(unborn, types.Object(v)) }) {
			site.Misname(i, "the loop declares it, but it has no value before an iteration")
			r.code = unknownValue
		}
		values = append(values, r.code)
	}
	site.Instrument()
	return fmt.Sprintf("audit_.Due(%d) && audit_.At(%[1]d, %s)", site.ID, strings.Join(values, ", "))
}

func (f *file) forLoop(site *claim.Site, loop *ast.ForStmt) {
	switch {
	case site == nil:
	case loop.Cond == nil:
		f.insert(loop.Body.Lbrace+1, "_ = %s; ", f.evaluation(site, loop.Body.Lbrace))
	default:
		f.wrap(loop.Cond, "("+f.evaluation(site, loop.Body.Lbrace)+") || audit_.Bool(", ")")
	}
}

// rangeLoop evaluates a site when an iteration starts, and when there is no further one.
// A key that counts stands for the hidden counter, which then is at the end.
func (f *file) rangeLoop(site *claim.Site, loop *ast.RangeStmt, around []ast.Node) {
	if site == nil {
		return
	}
	if loop.Tok == token.ASSIGN {
		site.Omit("the range loop assigns to variables before its body starts")
		return
	}
	key, _ := loop.Key.(*ast.Ident)
	value, _ := loop.Value.(*ast.Ident)
	unborn := []types.Object{f.TypesInfo.Defs[value]}
	if key != nil && (key.Name == "_" || !counts(f.TypesInfo.TypeOf(loop.X))) {
		key, unborn = nil, append(unborn, f.TypesInfo.Defs[key])
	}
	evaluation := f.evaluation(site, loop.Body.Lbrace, unborn...)
	f.insert(loop.Body.Lbrace+1, "_ = %s; ", evaluation)
	whole, labels := labelled(loop, around)
	if labels != nil && hasGoto(around[1], func(jump *ast.BranchStmt) bool { return f.names(jump, labels) }) {
		return // no jump may lead into the block that would be needed
	}
	// This variable has the counter's next value, or -1 after a break.
	next := fmt.Sprint("audit_next", site.ID)
	last := "_ = " + evaluation
	if key != nil {
		last = fmt.Sprintf("%s := %s; _ = %[1]s; %[3]s", key.Name, next, last)
	}
	f.wrap(whole, "{ "+next+" := 0; ", fmt.Sprintf("; if %s >= 0 { %s } }", next, last))
	if key != nil && always(f.TypesInfo.TypeOf(loop.X), types.IsString) {
		f.wrap(loop.X, "audit_.Text(&"+next+", ", ")")
	} else if key != nil {
		f.insert(loop.Body.Lbrace+1, "%s = audit_.Int(%s) + 1; ", next, key.Name)
	}
	for _, leaving := range f.breaksOf(loop, labels) {
		f.insert(leaving.Pos(), "%s = -1; ", next)
	}
}

// counts reports whether the keys of a range over t are indexes.
func counts(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Map, *types.Chan, *types.Signature:
		return false
	case *types.Interface:
		return !slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), func(part types.Type) bool { return !counts(part) })
	case *types.Union:
		return counts(t.Term(0).Type())
	}
	return true
}

// labelled returns a statement with its labels, and those labels.
func labelled(statement ast.Stmt, around []ast.Node) (whole ast.Stmt, labels []*ast.Ident) {
	for _, node := range slices.Backward(around) {
		outer, ok := node.(*ast.LabeledStmt)
		if !ok {
			break
		}
		statement, labels = outer, append(labels, outer.Label)
	}
	return statement, labels
}

func (f *file) names(jump *ast.BranchStmt, labels []*ast.Ident) bool {
	return jump.Label != nil && slices.ContainsFunc(labels, func(label *ast.Ident) bool { return f.TypesInfo.Defs[label] == f.TypesInfo.Uses[jump.Label] })
}

func hasGoto(declaration ast.Node, matters func(*ast.BranchStmt) bool) bool {
	for node := range ast.Preorder(declaration) {
		if jump, ok := node.(*ast.BranchStmt); ok && jump.Tok == token.GOTO && matters(jump) {
			return true
		}
	}
	return false
}

func (f *file) breaksOf(loop *ast.RangeStmt, labels []*ast.Ident) (found []*ast.BranchStmt) {
	ast.PreorderStack(loop.Body, nil, func(node ast.Node, around []ast.Node) bool {
		jump, ok := node.(*ast.BranchStmt)
		if ok && jump.Tok == token.BREAK && (f.names(jump, labels) || jump.Label == nil && !slices.ContainsFunc(around, takesBreaks)) {
			found = append(found, jump)
		}
		return true
	})
	return found
}

func takesBreaks(node ast.Node) bool {
	switch node.(type) {
	case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
		return true
	}
	return false
}
