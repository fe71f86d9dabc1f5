package goaudit

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/oracle/claim"
)

// exit has a function note its values on entry, and defer the evaluation before all else that it defers.
// That then sees the final results, also after a recovered panic.
func (f *file) exit(site *claim.Site, signature *ast.FuncType, body *ast.BlockStmt) {
	if site == nil || body == nil {
		return
	}
	scope := f.TypesInfo.Scopes[signature]
	results := f.nameResults(signature, scope)
	var onEntry, values []string
	for i, name := range site.Names {
		text, primed := strings.CutSuffix(name, "'")
		if !primed {
			text = resultWord.ReplaceAllStringFunc(text, func(word string) string { return results.spell(word, scope, body.Lbrace) })
		}
		r := f.read(site, i, text, body.Lbrace)
		if !primed && !slices.ContainsFunc(r.variables, func(v *types.Var) bool { return v.Kind() == types.ResultVar && v.Parent() == scope }) {
			onEntry, values = append(onEntry, fmt.Sprintf("audit_%d := %s; ", i, r.code)), append(values, fmt.Sprint("audit_", i))
			continue
		}
		for _, v := range r.variables {
			// The body may assign to a parameter.
			kept := fmt.Sprintf("%s := %[1]s; _ = %[1]s; ", v.Name())
			if v.Parent() == scope && v.Kind() != types.ResultVar && !slices.Contains(onEntry, kept) {
				onEntry = append(onEntry, kept)
			}
		}
		values = append(values, r.code)
	}
	f.insert(body.Lbrace+1, "if audit_.Due(%d) { %sdefer func() { audit_.Exit(%[1]d, %[3]s) }() }; ", site.ID, strings.Join(onEntry, ""), strings.Join(values, ", "))
	site.Instrument()
}

// resultWord matches what may be a report's word for a result without a name, unless it follows a dot.
var resultWord = regexp.MustCompile(`\.?\b(result|return)\d*\b`)

// resultNames gives the names that results have got, by the number that reports put after the word.
type resultNames map[string]string

func (r resultNames) spell(word string, scope *types.Scope, pos token.Pos) string {
	name, ok := r[strings.TrimLeft(word, "resultn")]
	_, declared := scope.LookupParent(word, pos)
	if _, isVariable := declared.(*types.Var); !ok || isVariable {
		return word
	}
	return name
}

// nameResults names the results that have no name or a blank one.
func (f *file) nameResults(signature *ast.FuncType, scope *types.Scope) resultNames {
	names, list := resultNames{}, signature.Results
	if list.NumFields() == 0 {
		return names
	}
	if !list.Opening.IsValid() {
		f.wrap(list, "(", ")")
	}
	index := 0
	declare := func(t ast.Expr) string {
		name, number := fmt.Sprintf("audit_result%d_", index), fmt.Sprint(index)
		if list.NumFields() == 1 {
			number = ""
		}
		v := types.NewVar(token.NoPos, f.Types, name, f.TypesInfo.TypeOf(t))
		v.SetKind(types.ResultVar)
		scope.Insert(v)
		names[number] = name
		return name
	}
	for _, field := range list.List {
		if field.Names == nil {
			f.insert(field.Pos(), " %s ", declare(field.Type))
			index++
		}
		for _, name := range field.Names {
			if name.Name == "_" {
				f.insert(name.Pos(), "%s", strings.TrimSuffix(declare(field.Type), "_"))
			}
			index++
		}
	}
	return names
}
