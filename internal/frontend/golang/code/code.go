// Package code builds the SSA form of a package, and answers what the language itself says of it:
// which variables a closure may change, and which loads have no fixed order.
package code

import (
	"go/constant"
	"go/types"
	"iter"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// Instructions yields the instructions of f that do something.
func Instructions(f *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, block := range f.Blocks {
			for _, instr := range block.Instrs {
				if _, debug := instr.(*ssa.DebugRef); !debug && !yield(instr) {
					return
				}
			}
		}
	}
}

// Users yields the instructions that do something with v.
func Users(v ssa.Value) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		if v.Referrers() == nil {
			return
		}
		for _, instr := range *v.Referrers() {
			if _, debug := instr.(*ssa.DebugRef); !debug && !yield(instr) {
				return
			}
		}
	}
}

// AllUsers reports whether something holds of each user of v.
func AllUsers(v ssa.Value, holds func(user ssa.Instruction, v ssa.Value) bool) bool {
	for user := range Users(v) {
		if !holds(user, v) {
			return false
		}
	}
	return true
}

// Builtin returns the name of the built-in function that is called, or nothing.
func Builtin(site *ssa.CallCommon) string {
	builtin, ok := site.Value.(*ssa.Builtin)
	switch {
	case !ok:
		return ""
	case builtin.Name() == "":
		return site.Signature().Results().At(0).Name() // see hideFromFolding
	}
	return builtin.Name()
}

// Measures reports whether a built-in function looks only at the type of its operand, and does not evaluate it.
func Measures(builtin string) bool {
	return builtin == "Sizeof" || builtin == "Alignof" || builtin == "Offsetof"
}

// Declared returns the function that f is an instance of, or f.
func Declared(f *ssa.Function) *ssa.Function {
	if origin := f.Origin(); origin != nil {
		return origin
	}
	return f
}

// Outermost returns the function that the literal f is in, or f.
func Outermost(f *ssa.Function) *ssa.Function {
	for f.Parent() != nil {
		f = f.Parent()
	}
	return f
}

// Unwrap returns the value that v puts into an interface, or v.
func Unwrap(v ssa.Value) ssa.Value {
	if wrapped, ok := v.(*ssa.MakeInterface); ok {
		return wrapped.X
	}
	return v
}

// Text returns the string that v is, if it is a constant one.
func Text(v ssa.Value) (string, bool) {
	if c, ok := v.(*ssa.Const); ok && c.Value != nil && c.Value.Kind() == constant.String {
		return constant.StringVal(c.Value), true
	}
	return "", false
}

// Number returns the integer, the Boolean or the length of the string that v is, if it is a constant.
// It is zero for any zero value.
func Number(v ssa.Value) (num.Int, bool) {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil {
		return num.Int{}, ok
	}
	if text, ok := Text(c); ok {
		return num.I(int64(len(text))), true
	}
	if c.Value.Kind() == constant.Bool {
		if constant.BoolVal(c.Value) {
			return num.I(1), true
		}
		return num.Int{}, true
	}
	if !shape.Is(c.Type(), types.IsInteger) {
		return num.Int{}, false
	}
	integer := constant.ToInt(c.Value)
	if n, exact := constant.Int64Val(integer); exact && integer.Kind() == constant.Int {
		return num.I(n), true
	}
	return num.ParseInt(integer.ExactString())
}

// IsZero reports whether v is a constant zero value.
func IsZero(v ssa.Value) bool {
	n, ok := Number(v)
	return ok && n.IsZero()
}
