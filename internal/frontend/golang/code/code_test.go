package code_test

import (
	"go/ast"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
)

func TestFinal(t *testing.T) {
	for body, want := range map[string]bool{
		"x := n; g(func() int { return x })":                           true,
		"for x := range n { g(func() int { return x }) }":              true,
		"x := n; g(func() int { return x }); x++":                      false,
		"x := n; g(func() int { x++; return x })":                      false,
		"var x int; g(func() int { return x }); x = n":                 false,
		"var x int; for range n { x = n; g(func() int { return x }) }": false,
	} {
		literal := codetest.Build(t, "func f(n int, g func(func() int)) {"+body+"}").Func("f").AnonFuncs[0]
		if got := code.Final(code.Binding(literal.FreeVars[0]).(*ssa.Alloc)) != nil; got != want {
			t.Errorf("%s: final is %v", body, got)
		}
	}
}

func TestOrder(t *testing.T) {
	for expression, waits := range map[string]bool{
		"*p + g(0)":               true,
		"g(0) + *p":               false,
		"g(*p) + g(0)":            false,
		"*p + h(ok && g(0) == 0)": true,
		"h(*p > 0 && g(0) == 0)":  false,
	} {
		f := codetest.Build(t, "func f(p *int, ok bool, g func(int) int, h func(bool) int) int { return "+expression+" }").Func("f")
		if order := code.FindOrder(f, []ast.Node{f.Syntax()}); (len(order.Waits) > 0) != waits {
			t.Errorf("%s: %d loads may wait", expression, len(order.Waits))
		}
	}
}
