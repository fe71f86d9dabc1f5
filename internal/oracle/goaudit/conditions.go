package goaudit

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/pincer/pincer/internal/oracle/claim"
)

// conditional instruments a check that has a precondition. Its function evaluates that on entry, which
// gives the check the claim's ID for this call if it holds, and else 0.
func (f *file) conditional(site *claim.Site, pos token.Pos, add instrument) {
	body := f.bodyAround(pos)
	if body == nil {
		site.Omit("it is in the body of a loop over a function, or in no function")
		add("0")
		return
	}
	var values []string
	for i, name := range site.Names {
		values = append(values, f.read(site, i, name, body.Lbrace).code)
	}
	id := fmt.Sprint("audit_met", site.ID)
	f.insert(body.Lbrace+1, "%s := 0; if audit_.Due(%d) { %[1]s = audit_.Meets(%[2]d, %[3]s) }; _ = %[1]s; ", id, site.ID, strings.Join(values, ", "))
	site.Instrument()
	if omission := add(id); omission != "" {
		site.Omit(omission)
	}
}

// bodyAround returns that of the function to which the report gives a position, if the source has one.
func (f *file) bodyAround(pos token.Pos) *ast.BlockStmt {
	path, _ := astutil.PathEnclosingInterval(f.syntax, pos, pos+1)
	for _, node := range path {
		switch node := node.(type) {
		case *ast.FuncDecl:
			return node.Body
		case *ast.FuncLit:
			return node.Body
		case *ast.RangeStmt:
			if _, overFunction := f.TypesInfo.TypeOf(node.X).Underlying().(*types.Signature); overFunction && pos > node.Body.Lbrace {
				return nil
			}
		}
	}
	return nil
}
