package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// A Call says what an instruction runs: a function of the program, or else what Model describes.
type Call struct {
	Callee *Function
	library.Model
}

// Callees returns the functions that f calls directly, once for each call.
func (f *Function) Callees() []*Function { return f.callees }

// Call returns what the reachable call v runs.
func (f *Function) Call(v *ir.Value) *Call { return f.calls[v.ID] }

// Describe works out what the call v runs.
func (p *Program) Describe(v *ir.Value) *Call {
	call := &Call{Model: p.library.Describe(v)}
	if call.Body != nil {
		if call.Callee = p.functions[call.Body.Global]; call.Callee.Failure != "" {
			call.Callee, call.Body, call.Reach, call.MayStop = nil, nil, library.Callback, true
			call.Rest = library.Param{Writes: true, Kept: true}
		}
	}
	return call
}

// ReadsString reports whether the call's result depends on nothing but the string at its first argument.
func (c *Call) ReadsString() bool { return c.Result.Rule == library.Length && c.Result.Bound == 0 }

// returnsInto reports whether the call's result may point into its first argument.
func (c *Call) returnsInto() bool { return c.Result.Rule >= library.First }

// bottomUp returns the strongly connected components of the call graph, callees first.
func bottomUp(functions []*Function) [][]*Function {
	groups := cfg.Components(functions, (*Function).Callees)
	for i, group := range groups {
		slices.Reverse(group)
		for _, f := range group {
			f.cycle = i
		}
	}
	return groups
}

func recursive(group []*Function) bool {
	return len(group) > 1 || slices.Contains(group[0].callees, group[0])
}
