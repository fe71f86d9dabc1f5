package code_test

import (
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
)

func TestUntouched(t *testing.T) {
	for body, want := range map[string][2]bool{ // shallow and deep, at the call of here
		"s := fresh(); _ = s[1:][0][0]; here(); use(s)":              {true, true},
		"s := fresh(); s[0][0] = 1; here()":                          {true, false},
		"s := fresh(); s[1:][0] = nil; here()":                       {false, false},
		"s := fresh(); if c { use(s) }; here()":                      {false, false},
		"s := fresh(); if c { use(s); return }; here()":              {true, true},
		"s := fresh(); for c { here(); use(s) }":                     {false, false},
		"for c { s := fresh(); if c { here() }; use(s) }":            {true, true},
		"s := fresh(); defer func() { s[0] = nil }(); here()":        {false, false},
		"s, t := fresh(), [][]int{}; if c { t = s }; use(t); here()": {false, false},
	} {
		p := codetest.Build(t, "func fresh() [][]int { return nil }; func here() {}; func use([][]int) {}; func f(c bool) { "+body+" }")
		calls := map[string]*ssa.Call{}
		for instr := range code.Instructions(p.Func("f")) {
			if call, ok := instr.(*ssa.Call); ok {
				calls[call.Call.Value.Name()] = call
			}
		}
		for i, deep := range []bool{false, true} {
			if got := code.Untouched(calls["fresh"], deep, func(*ssa.CallCommon) bool { return false })(calls["here"]); got != want[i] {
				t.Errorf("%s: with deep %v, untouched is %v", body, deep, got)
			}
		}
	}
}
