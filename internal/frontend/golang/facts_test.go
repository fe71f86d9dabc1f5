package golang

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/testenv"
)

// TestStandardLibraryAssumptions reads the installed release for what [IsOpaque] and isIntrinsic say of it.
func TestStandardLibraryAssumptions(t *testing.T) {
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedFiles | packages.NeedSyntax, Fset: token.NewFileSet()}, "std")
	if err != nil {
		t.Fatal(err)
	}
	functions := 0
	for _, p := range all {
		for _, file := range p.Syntax {
			for _, decl := range file.Decls {
				f, ok := decl.(*ast.FuncDecl)
				if !ok || f.Body == nil {
					continue
				}
				functions++
				name := p.PkgPath + "." + f.Name.Name
				for _, call := range ownCalls(f) {
					if IsOpaque(p.PkgPath) && f.Name.IsExported() && call == "recover()" {
						t.Errorf("%s recovers", name)
					}
					if strings.HasPrefix(call, "panic(") && strings.Contains(call, "intrinsic") && !slices.Contains(intrinsics(), name) {
						t.Errorf("%s is an intrinsic", name)
					}
				}
			}
		}
	}
	if functions < 10000 {
		t.Errorf("read only %d functions", functions)
	}
}

func ownCalls(f *ast.FuncDecl) (calls []string) {
	ast.Inspect(f.Body, func(node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok {
			if _, plain := call.Fun.(*ast.Ident); plain {
				calls = append(calls, types.ExprString(call))
			}
		}
		_, literal := node.(*ast.FuncLit)
		return !literal
	})
	return calls
}

func TestCalledFromAssembly(t *testing.T) {
	functions := lowerModule(t, writeModule(t, map[string]string{
		"p.go": "package p\nfunc stub()\nfunc hidden() {}\nfunc plain() {}\nfunc F() { hidden(); plain() }\n",
		"p.s":  "TEXT ·stub(SB),0,$0\n\tJMP ·hidden(SB)\n",
	}))
	if functions["hidden"].Visibility != cfg.Escaped || functions["plain"].Visibility != cfg.Internal {
		t.Errorf("hidden has visibility %d, plain %d", functions["hidden"].Visibility, functions["plain"].Visibility)
	}
}

func TestCgo(t *testing.T) {
	testenv.Tool(t, "gcc", "cc")
	t.Setenv("CGO_ENABLED", "1")
	functions := lowerModule(t, writeModule(t, map[string]string{"p.go": `package p

// static int three(void) { return 3; }
import "C"

//export back
func back() {}

func F(s []int) int {
	back()
	return s[C.three()]
}
`}))
	for name := range functions {
		if name != "F" && name != "back" && name != "init" {
			t.Errorf("%s is not in the source", name)
		}
	}
	if pos := functions["F"].Sites[0].Pos; !strings.HasSuffix(pos.File, "p.go") || pos.Line != 11 {
		t.Errorf("the check is at %v", pos)
	}
	if functions["back"].Visibility != cfg.Escaped {
		t.Error("C may call back")
	}
}

func TestTargetWidth(t *testing.T) {
	dir := writeModule(t, map[string]string{"p.go": "package p\nfunc F(n int, p uintptr, s string) {}\n"})
	t.Setenv("GOOS", "linux")
	for arch, want := range map[string][]cfg.Type{
		"arm":   {cfg.Signed(32), cfg.Unsigned(32), cfg.Unsigned(31)},
		"arm64": {cfg.Signed(64), cfg.Unsigned(64), cfg.Unsigned(56)},
	} {
		t.Setenv("GOARCH", arch)
		params := lowerModule(t, dir)["F"].Params
		if !slices.EqualFunc(params, want, func(p cfg.Param, typ cfg.Type) bool { return p.Type == typ }) {
			t.Errorf("%s: got %v, want %v", arch, params, want)
		}
	}
}

func TestRecursionThroughPointersGetsNoSummary(t *testing.T) {
	packages, err := loader.Packages(t.Context(), loader.Config{Dir: writeModule(t, map[string]string{"p.go": `package p
var next func(int) int
func init() { next = Down }
func Down(n int) int { if n <= 0 { return 0 }; return next(n - 1) }
func Twice(n int) int { return 2 * n }
`})}, ".")
	if err != nil {
		t.Fatal(err)
	}
	k := newKnowledge()
	if k.learn(t, packages[0]); k.Facts["probe.Down"].Summarized || k.Facts["probe.Twice"].Body == nil {
		t.Errorf("Down: %+v, Twice: %+v", k.Facts["probe.Down"], k.Facts["probe.Twice"])
	}
}
