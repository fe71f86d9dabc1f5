package lift

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
)

// TestAgainstGoSSA holds the result against that of go/ssa's own pass, instruction by instruction.
func TestAgainstGoSSA(t *testing.T) {
	packages, err := loader.Packages(t.Context(), loader.Config{}, "go/scanner", "regexp/syntax", "slices", "text/tabwriter")
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range packages {
		source, errs := p.Check()
		if errs != nil {
			t.Fatal(errs)
		}
		theirs, ours := functions(source, 0), functions(source, ssa.NaiveForm)
		for i, f := range ours {
			if _, err := Function(f, func(ssa.Instruction, ssa.Value) bool { return false }); err != nil {
				t.Error(err)
			}
			if diff := cmp.Diff(listing(theirs[i]), listing(f)); diff != "" {
				t.Errorf("%s:\n%s", f, diff)
			}
		}
	}
}

func functions(source *loader.Source, mode ssa.BuilderMode) (all []*ssa.Function) {
	program := ssa.NewProgram(source.Fset, mode|ssa.GlobalDebug|ssa.BareInits)
	for _, imported := range source.Types.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	program.CreatePackage(source.Types, source.Files, source.Info, false).Build()
	for _, file := range source.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				all = append(all, program.FuncValue(source.Info.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].AnonFuncs...)
	}
	return all
}

// listing names each value by its place, and leaves out the stack of deferred calls.
func listing(f *ssa.Function) (lines []string) {
	var instrs []ssa.Instruction
	names := map[ssa.Value]string{}
	for _, block := range f.Blocks {
		for _, instr := range block.Instrs {
			if call, ok := instr.(*ssa.Call); ok && call.Call.Value.Name() == "ssa:deferstack" {
				continue
			}
			if v, ok := instr.(ssa.Value); ok {
				names[v] = fmt.Sprint("#", len(instrs), " ", v.Type())
			}
			instrs = append(instrs, instr)
		}
	}
	for _, instr := range instrs {
		_, kind, _ := strings.Cut(fmt.Sprintf("%T", instr), ".")
		line := fmt.Sprint(instr.Block(), " ", kind, " at ", instr.Pos())
		for _, operand := range instr.Operands(nil) {
			switch v := *operand; {
			case v == nil || strings.HasSuffix(v.Type().String(), "deferStack"):
			case v.Referrers() != nil && !slices.Contains(*v.Referrers(), instr):
				line += ", an operand that does not know its user"
			case names[v] != "":
				line += ", " + names[v]
			default:
				line += ", " + v.Name()
			}
		}
		lines = append(lines, line)
	}
	return lines
}
