// Package library knows what functions do that have no body in the input: LLVM's intrinsics, the C
// library, the failure routines of C, C++ and Rust, and the conventions of verification tools.
package library

import (
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// Kind says what a call does.
type Kind uint8

// The kinds of calls.
const (
	Plain    Kind = iota // has the effects and the result that its Model describes
	Fail                 // a failed assertion
	Panic                // a Rust panic or a trap
	Assert               // fails if its argument is zero
	Assume               // ends the run if its argument is zero
	Exit                 // ends the run
	Allocate             // returns a new object
	Copy                 // memcpy or memmove
	Fill                 // memset
	Revive               // makes the content of its last argument undefined
	Same                 // returns its first argument
	Compute              // the integer operation that Name says
)

// Reach says how far a call's writes go beyond what its arguments point to. Each level includes
// those before it.
type Reach uint8

// The levels of reach.
const (
	Nothing  Reach = iota
	Errno          // errno
	System         // the library's own state, and objects whose address was handed out
	Exposed        // also variables that other files can name
	Callback       // also whatever the program's own functions write, if outside code can call them
)

// A Result describes what a Plain call returns.
type Result uint8

// The results.
const (
	Chosen      Result = iota // any value
	NonNegative               // any that is not negative
	Character                 // any from -1 to 255
	Count                     // any up to argument Bound
	Transferred               // any from -1 up to argument Bound
	Determined                // follows from things that are not modelled
	Length                    // the length of the string that the first argument points to, up to argument Bound if that is set
	Prefix                    // at most the length of that string
	Digit                     // not zero just if the argument is a decimal digit
	Recased                   // a byte if the argument is one
	Classes                   // where glibc keeps its pointer to the table of character classes
)

// Free reports whether a counterexample may pick the result.
func (r Result) Free() bool { return r < Determined }

// ArgSet is a set of argument positions. Its top bit stands for all later ones too.
type ArgSet uint32

// Has reports whether position i is in the set.
func (s ArgSet) Has(i int) bool { return s>>min(i, 31)&1 != 0 }

const everyArg = ^ArgSet(0)

// A Model describes a call.
type Model struct {
	Kind       Kind
	Name       string
	Reach      Reach
	Writes     ArgSet // the arguments written through
	Captures   ArgSet // the arguments that may be kept
	Returns    ArgSet // the arguments that a returned pointer may point into
	Result     Result
	Bound      int
	Size       ArgSet // of Allocate: the arguments whose product is the size
	Zeroed     bool   // of Allocate
	Terminates bool   // unless it fails, it leaves a string at its first argument, shorter than argument Bound if that is set
	MayStop    bool   // the code is unknown, and is not just a function without a body
	Unwinds    bool
}

// ReadsString reports whether the call's result depends on nothing but the string at its first argument.
func (m Model) ReadsString() bool { return m.Result == Length && m.Bound == 0 }

// Anything returns the model of a call about which nothing is known.
func Anything() Model {
	return Model{Reach: Callback, Writes: everyArg, Captures: everyArg, Result: Determined, MayStop: true, Unwinds: true}
}

// Convention returns the model of a function whose name fixes its meaning even if it has a body.
func Convention(f *ir.Func) (Model, bool) {
	name := symbol(f.Global.Name)
	switch name {
	case "reach_error", "__VERIFIER_error":
		return Model{Kind: Fail, Name: name}, true
	case "__assert_fail", "__assert_perror_fail", "__assert_rtn", "__assert_func", "__assert", "__assert2",
		"__assert13", "__assert_c99", "__assertfail", "_assert", "_wassert", "_ZSt21__glibcxx_assert_failPKciS0_S0_":
		// These take a file, a line and a text. A program's own _assert(condition) is something else.
		unprototyped := len(f.Params) == 0 && !f.Global.Defined() && name != "_assert" && name != "__assert"
		return Model{Kind: Fail, Name: name}, len(f.Params) >= 3 && f.Params[0].Type.Kind == ir.Pointer || unprototyped ||
			f.Attrs.Has(ir.NoReturn) || name == "__assert_fail" && !f.Global.Defined()
	}
	if strings.HasPrefix(name, "__VERIFIER_nondet_") && name != "__VERIFIER_nondet_memory" {
		return Model{Name: name, Writes: everyArg}, true
	}
	if path := rustPath(name); strings.HasPrefix(path, "4core9panicking") || strings.HasPrefix(path, "3std9panicking11begin_panic") {
		// Unwinding runs the panic hook, which may be any code.
		return Model{Kind: Panic, Name: name, Reach: Callback, Captures: everyArg, Unwinds: true}, true
	}
	return Model{}, false
}

// symbol strips the mark that exempts a name from mangling, and the prefix that goes with it.
func symbol(name string) string {
	if rest, ok := strings.CutPrefix(name, "\x01"); ok {
		name, _, _ = strings.Cut(strings.TrimPrefix(rest, "_"), "$")
	}
	return name
}

// rustPath returns a mangled Rust name from its crate's name on, or "".
func rustPath(name string) string {
	if path, ok := strings.CutPrefix(name, "_ZN"); ok {
		return path
	}
	rest, ok := strings.CutPrefix(name, "_R")
	if rest = strings.TrimLeft(rest, "INvt"); !ok || !strings.HasPrefix(rest, "C") {
		return ""
	}
	if strings.HasPrefix(rest, "Cs") {
		_, rest, _ = strings.Cut(rest, "_")
		return rest
	}
	return rest[1:]
}

// Describe returns the model of a call of callee, which has no body.
func Describe(call *ir.Value, callee *ir.Func) Model {
	name, attrs := symbol(callee.Global.Name), callee.Attrs|call.Attrs.Func
	m, known := Model{}, false
	if intrinsic, ok := strings.CutPrefix(name, "llvm."); ok {
		if m, known = describeIntrinsic(intrinsic, call); !known {
			m = byAttributes(call, callee)
			m.Result = Determined
		}
	} else if m, known = describeFunction(name, call); !known {
		m = byAttributes(call, callee)
		if path := rustPath(name); attrs.Has(ir.NoReturn) && strings.HasPrefix(path, "4core") &&
			(strings.Contains(path, "fail") || strings.Contains(path, "panic")) {
			m.Kind = Panic // a helper of core that only calls into core::panicking
		}
	}
	if m.Name == "" {
		m.Name = name
	}
	m.Unwinds = !attrs.Has(ir.NoUnwind) && (!known || m.Kind == Allocate || m.Reach == System)
	return m
}

func byAttributes(call *ir.Value, callee *ir.Func) Model {
	m, attrs := Model{Reach: Callback}, callee.Attrs|call.Attrs.Func
	if attrs.Has(ir.ReadOnly | ir.ArgMemOnly) {
		m.Reach = Nothing
	}
	for i, arg := range call.Attrs.Args {
		if i < len(callee.Params) {
			arg.Attrs |= callee.Params[i].Attrs.Args[0].Attrs
		}
		if !arg.Has(ir.ReadOnly|ir.ByValue) && !attrs.Has(ir.ReadOnly) {
			m.Writes |= 1 << min(i, 31)
		}
		if t := call.Args[i].Type; t.Kind == ir.Vector && t.Elem.Kind == ir.Pointer && !attrs.Has(ir.ReadOnly) {
			m.Reach = max(m.Reach, Exposed)
		}
		if !arg.Has(ir.NoCapture | ir.ByValue) {
			m.Captures |= 1 << min(i, 31)
		}
	}
	return m
}

// fits reports whether a call has the given shape: a letter for the result and one for each
// argument, with i for an integer, p for a pointer, f for a float and _ for anything. A final *
// admits more arguments. A function of another shape only shares its name with the known one.
func fits(call *ir.Value, shape string) bool {
	shape, variadic := strings.CutSuffix(shape, "*")
	args := call.CallArgs()
	if len(args) < len(shape)-1 || len(args) >= len(shape) && !variadic {
		return false
	}
	for i := range len(shape) {
		t := call.Type
		if i > 0 {
			t = args[i-1].Type
		}
		if c := shape[i]; c == 'i' && t.Kind != ir.Int || c == 'p' && t.Kind != ir.Pointer || c == 'f' && t.Kind != ir.Float {
			return false
		}
	}
	return true
}

func describeIntrinsic(name string, call *ir.Value) (Model, bool) {
	// Drop the suffixes that spell out types, as in memcpy.p0.p0.i64.
	for {
		dot := strings.LastIndexByte(name, '.')
		if dot < 0 || !strings.ContainsAny(name[dot:], "0123456789") {
			break
		}
		name = name[:dot]
	}
	m, shape := Model{Kind: Compute, Name: name}, ""
	switch name {
	case "trap", "ubsantrap":
		m.Kind, shape = Panic, "_*"
	case "assume":
		m.Kind, shape = Assume, "_i"
	case "memcpy", "memcpy.inline", "memmove":
		m.Kind, m.Writes, shape = Copy, 1, "_ppi*"
	case "memset", "memset.inline":
		m.Kind, m.Writes, shape = Fill, 1, "_pii*"
	case "lifetime.start":
		m.Kind, m.Writes, shape = Revive, everyArg, "_p"
		if len(call.CallArgs()) == 2 {
			shape = "_ip"
		}
	case "lifetime.end", "invariant.start", "invariant.end", "prefetch", "stacksave", "stackrestore", "objectsize",
		"experimental.noalias.scope.decl", "donothing", "sideeffect", "var.annotation", "is.constant", "va_end", "fake.use":
		m.Kind, m.Result, shape = Plain, Determined, "_*"
	case "va_start", "va_copy":
		m.Kind, m.Writes, shape = Plain, 1, "_p*"
	case "threadlocal.address", "launder.invariant.group", "strip.invariant.group", "ptr.annotation":
		m.Kind, shape = Same, "pp*"
	case "expect", "expect.with.probability", "annotation":
		m.Kind, shape = Same, "ii*"
	case "ctpop", "bswap", "bitreverse":
		shape = "ii"
	case "smin", "smax", "umin", "umax", "abs", "ctlz", "cttz", "scmp", "ucmp",
		"sadd.sat", "uadd.sat", "ssub.sat", "usub.sat":
		shape = "iii"
	case "fshl", "fshr":
		shape = "iiii"
	case "sadd.with.overflow", "uadd.with.overflow", "ssub.with.overflow", "usub.with.overflow",
		"smul.with.overflow", "umul.with.overflow":
		return m, fits(call, "_ii") && len(call.Type.Leaves()) == 2 && call.Type.Leaves()[0].Type == call.Args[0].Type
	}
	sameType := m.Kind != Same && m.Kind != Compute || strings.HasSuffix(name, "cmp") || call.Type == call.Args[0].Type
	return m, shape != "" && fits(call, shape) && sameType
}
