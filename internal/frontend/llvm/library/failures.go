package library

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// failure reports whether a call of f is a failed assertion or a panic, and which.
func failure(f *ir.Func) (Kind, bool) {
	name := symbol(f.Global.Name)
	switch name {
	case "reach_error", "__VERIFIER_error":
		return Fail, true
	case "__assert_fail", "__assert_perror_fail", "__assert_rtn", "__assert_func", "__assert", "__assert2",
		"__assert13", "__assert_c99", "__assertfail", "_assert", "_wassert", "_ZSt21__glibcxx_assert_failPKciS0_S0_":
		if reportsFailure(f, name) {
			return Fail, true
		}
	}
	path := rustPath(name)
	if strings.HasPrefix(path, "4core9panicking") || strings.HasPrefix(path, "3std9panicking11begin_panic") {
		return Panic, true
	}
	// These helpers of core only call into core::panicking.
	if !f.Global.Defined() && f.Attrs.Has(ir.NoReturn) && strings.HasPrefix(path, "4core") &&
		(strings.Contains(path, "fail") || strings.Contains(path, "panic")) {
		return Panic, true
	}
	return Plain, false
}

// IsDeliberate reports whether a routine of Rust is one that panic! and assert! call, and not one of the checks that the compiler adds.
func IsDeliberate(name string) bool {
	routine := strings.TrimLeft(strings.TrimPrefix(strings.TrimPrefix(rustPath(name), "4core9panicking"), "3std9panicking"), "0123456789")
	rest, plain := strings.CutPrefix(routine, "panic")
	return plain && !strings.HasPrefix(rest, "_") || slices.ContainsFunc([]string{"panic_fmt", "panic_explicit", "assert_failed", "begin_panic"},
		func(prefix string) bool { return strings.HasPrefix(routine, prefix) })
}

// reportsFailure tells the routine behind assert, which takes a file, a line and a text, from a
// program's own function that takes the condition.
func reportsFailure(f *ir.Func, name string) bool {
	switch {
	case f.Attrs.Has(ir.NoReturn):
		return true
	case f.Global.Defined():
		return !returns(f)
	case len(f.Params) == 0:
		return name != "_assert" && name != "__assert"
	}
	return len(f.Params) >= 3 && f.Params[0].Type.Kind == ir.Pointer || name == "__assert_fail"
}

func returns(f *ir.Func) bool {
	for _, b := range f.Blocks[:f.Reachable] {
		if b.Terminator().Op == ir.OpRet {
			return true
		}
	}
	return false
}

// OnlyFails reports whether f is a failure routine whose body adds nothing to the check at its calls,
// and so is never run.
func OnlyFails(f *ir.Func) bool {
	kind, fails := failure(f)
	if !fails || kind == Panic || !f.Global.Defined() {
		return fails
	}
	for b, steps := f.Blocks[0], 0; steps < f.Reachable; b, steps = b.Succs()[0], steps+1 {
		for _, v := range b.Instrs {
			switch v.Op {
			case ir.OpCall:
				g := v.Callee().Target()
				return g != nil && !g.Defined() && endsRun(v, g.Func)
			case ir.OpBr, ir.OpAlloca, ir.OpDeclare, ir.OpBind:
			default:
				return false
			}
		}
		if len(b.Succs()) != 1 {
			break
		}
	}
	return false
}

func endsRun(call *ir.Value, callee *ir.Func) bool {
	if callee == nil {
		return false
	}
	_, fails := failure(callee)
	return fails || callee.Global.Name == "abort" && len(call.CallArgs()) == 0
}

// IsPlaceholder reports whether f is the trap that the C++ ABI puts in the place of a destructor that
// nothing can call: the deleting or complete one of an abstract class.
func IsPlaceholder(f *ir.Func) bool {
	name := f.Global.Name
	deleting := strings.HasPrefix(name, "_Z") && strings.HasSuffix(name, "D0Ev") || strings.HasPrefix(name, "??_G") || strings.HasPrefix(name, "??_E")
	complete := strings.HasPrefix(name, "_Z") && strings.HasSuffix(name, "D1Ev") && f.Attrs.Has(ir.OptNone)
	if !deleting && !complete || f.Reachable != 1 {
		return false
	}
	for _, v := range f.Blocks[0].Instrs {
		if v.Op == ir.OpCall {
			g := v.Callee().Target()
			return g != nil && g.Name == "llvm.trap"
		}
	}
	return false
}
