package rust

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
)

// These name library code by its path without impls and type arguments, or by the start of that.
var (
	// sealed code panics only if memory runs out, or if a trait of the crate breaks its rules. That holds of what it calls too.
	sealed = strings.Fields(`hashbrown::raw hashbrown::control hashbrown::rustc_entry alloc::raw_vec alloc::alloc
		alloc::collections::btree::node alloc::collections::btree::navigate alloc::collections::btree::append alloc::collections::btree::fix
		alloc::collections::btree::remove alloc::collections::btree::map::entry alloc::fmt core::fmt core::alloc core::hash core::unicode
		core::slice::sort::stable core::slice::sort::unstable core::slice::sort::shared core::str::pattern core::str::validations
		core::char::methods::encode_utf8_raw_unchecked std::hash std::rt alloc::string::to_string alloc::string::spec_to_string`)
	// unsealed are the functions among those that panic on bad arguments.
	unsealed = strings.Fields("range_search search_tree_for_bifurcation find_leaf_edges_spanning_range get_many_mut get_disjoint_mut")
	// sound code panics by itself only if memory runs out, or while its thread ends.
	sound = strings.Fields("alloc::vec::spec_from_iter_nested alloc::vec::Vec::extend_trusted alloc::vec::in_place_collect std::thread::local")
	// counting code overflows only after as many steps as a usize has values.
	counting = strings.Fields(`core::iter::adapters::enumerate::next core::iter::adapters::enumerate::fold core::iter::adapters::enumerate::try_fold
		core::iter::traits::iterator::Iterator::count core::iter::traits::iterator::Iterator::position`)
)

// plainPath joins a path without its impls and type arguments.
func plainPath(path []string) string {
	return strings.Join(slices.DeleteFunc(withoutArguments(path), func(name string) bool { return strings.HasPrefix(name, "{impl#") }), "::")
}

func isAmong(list []string, name string) bool {
	return slices.ContainsFunc(list, func(prefix string) bool { return strings.HasPrefix(name+"::", prefix+"::") })
}

func containsAny(symbol, words string) bool {
	return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(symbol, word) })
}

// panics reports whether a call of f does nothing but panic.
func (p *pass) panics(f *ir.Func) bool {
	name := f.Global.Name
	if r := p.routines[f]; r != nil && r.own || !isMangled(name) {
		return false
	}
	return library.OnlyFails(f) || !f.Global.Defined() && f.Attrs.Has(ir.NoReturn) && !containsAny(name, "7process 13resume_unwind") && !isOutOfMemory(name)
}

func isOutOfMemory(symbol string) bool { return containsAny(symbol, "7raw_vec 18handle_alloc_error") }

// assignRoles finds the borrowed code of r, and what needs no check.
func (p *pass) assignRoles(r *routine) {
	frames := map[ir.Meta]*frames{}
	for _, b := range r.Blocks {
		b.Instrs = slices.DeleteFunc(b.Instrs, func(v *ir.Value) bool {
			if frames[v.Debug] == nil {
				frames[v.Debug] = p.framesAt(r, v.Debug)
			}
			at := frames[v.Debug]
			if at.borrowed {
				v.Debug, v.Role, v.Text = at.location, ir.Borrowed, ""
			}
			v.Role |= p.role(r, v, at)
			return at.borrowed && (v.Op == ir.OpDeclare || v.Op == ir.OpBind) && r.own
		})
	}
}

// frames describes the functions that some code stands in, of which the compiler has inlined all but the outermost.
type frames struct {
	// borrowed is set if the innermost is a library's, and location is then that in the innermost which is not.
	borrowed                bool
	location                ir.Meta
	sealed, sound, counting bool
}

func (p *pass) framesAt(r *routine, location ir.Meta) *frames {
	at, isOpen := &frames{borrowed: !r.own, location: location}, false
	for depth := 0; location != 0 && depth < ir.MaxNesting; location, depth = r.info.Inlined(location), depth+1 {
		path := r.info.Path(r.info.Function(location))
		if p.isOwn(path) {
			at.location = location
			break
		}
		name := plainPath(path)
		at.borrowed, at.sealed, isOpen = true, at.sealed || isAmong(sealed, name), isOpen || slices.Contains(unsealed, name[strings.LastIndexByte(name, ':')+1:])
		at.sound = at.sound || depth == 0 && isAmong(sound, name)
		at.counting = at.counting || depth == 0 && p.editor.Word.Bits >= 64 && isAmong(counting, name)
	}
	at.sealed = at.sealed && !isOpen
	return at
}

func (p *pass) role(r *routine, v *ir.Value, at *frames) (role ir.Role) {
	callee := v.Called()
	switch address, _ := v.Address(); {
	case callee != nil && p.panics(callee):
		// These follow another panic, or undefined behaviour.
		name := callee.Global.Name
		secondary := containsAny(name, "cannot_unwind in_cleanup no_unwind") || (r.safe || at.borrowed) && containsAny(name, "misaligned_pointer null_pointer invalid_enum")
		if at.sealed || at.sound || at.counting && strings.Contains(name, "add_overflow") || secondary || at.borrowed && !r.isPrecondition() && strings.Contains(name, "panic_nounwind") {
			return ir.Panics | ir.Unchecked
		}
		return ir.Panics
	case callee != nil && isMangled(callee.Global.Name) && !at.sealed:
		if !callee.Global.Defined() && r.passesCaller(v) && !isOutOfMemory(callee.Global.Name) && !at.sound {
			return ir.MayPanic
		}
	case at.borrowed:
		return ir.Unchecked
	case r.safe && address != nil:
		return ir.Unchecked | ir.Apart
	case r.safe && callee != nil && strings.HasPrefix(callee.Global.Name, "llvm.mem"):
		return ir.Unchecked
	}
	return 0
}

// passesCaller reports whether a call in r passes a place in the source, as it does to a function that may panic.
func (r *routine) passesCaller(call *ir.Value) bool {
	args := call.CallArgs()
	if len(args) == 0 {
		return false
	}
	last := args[len(args)-1]
	if last.Op == ir.OpParam { // that of r's own caller, which is the one parameter that is no variable
		return last.Type.Kind == ir.Pointer && int(last.Int) == len(r.Params)-1 && strings.Trim(last.Text, "0123456789") == "" &&
			!slices.ContainsFunc(r.Blocks[0].Instrs, func(v *ir.Value) bool { return v != call && slices.Contains(v.Args, last) && v.Called() == nil })
	}
	place := last.Target()
	if place == nil || place.Init == nil || len(place.Init.Args) != 2 {
		return false
	}
	file := place.Init.Args[0].Target()
	if file == nil || file.Init == nil {
		return false
	}
	text := file.Init
	for len(text.Args) == 1 {
		text = text.Args[0]
	}
	return strings.HasSuffix(strings.TrimSuffix(text.Text, "\x00"), ".rs")
}

func isOpenPanic(v *ir.Value) bool {
	return v.Role.Has(ir.Panics|ir.MayPanic) && !v.Role.Has(ir.Unchecked)
}

// isPrecondition reports whether r is what a debug build runs before an unsafe function.
func (r *routine) isPrecondition() bool {
	return !r.own && len(r.path) > 1 && r.base() == "precondition_check"
}

// trusts reports whether r may do without a call of check, which may be nil, because that is a precondition that the library
// answers for. It does not for that of an unchecked function which the crate calls.
func (r *routine) trusts(check *routine) bool {
	if check == nil || !check.isPrecondition() {
		return false
	}
	guarded := withoutArguments(check.path)[len(check.path)-2]
	return !strings.Contains(guarded, "unchecked") || r.safe || !r.own && r.base() != guarded
}

// markHiddenPanics finds the calls in r of library functions that have stayed apart, and that may panic.
func (p *pass) markHiddenPanics(r *routine) {
	for v := range r.Instrs {
		if callee := p.library(v); callee != nil && !v.Role.Has(ir.Panics|ir.Unchecked) && p.leadsToPanic(callee, map[*routine]bool{}) {
			if v.Role |= ir.MayPanic; !v.Role.Has(ir.Borrowed) {
				v.Text = callee.base()
			}
		}
	}
}

func (p *pass) leadsToPanic(r *routine, seen map[*routine]bool) bool {
	if seen[r] || r.isPrecondition() {
		return false
	}
	seen[r] = true
	for v := range r.Instrs {
		if callee := p.library(v); isOpenPanic(v) || callee != nil && !v.Role.Has(ir.Unchecked) && p.leadsToPanic(callee, seen) {
			return true
		}
	}
	return false
}

// Message says what must hold for a call not to panic.
func Message(call *ir.Value) string {
	if call.Role.Has(ir.Panics) && call.Op == ir.OpCall {
		for _, m := range [...]struct{ routines, text string }{
			{"bounds_check", "the index is below the length"},
			{"slice_index slice_start_index slice_end_index", "the range lies within the slice"},
			{"slice_error_fail", "the range lies within the string, on character boundaries"},
			{"add_overflow", "the addition does not overflow"},
			{"sub_overflow", "the subtraction does not overflow"},
			{"mul_overflow", "the multiplication does not overflow"},
			{"neg_overflow", "the negation does not overflow"},
			{"div_overflow rem_overflow", "the division does not overflow"},
			{"shl_overflow shr_overflow", "the shift amount is below the width"},
			{"div_by_zero rem_by_zero", "the divisor is not zero"},
			{"unwrap_failed expect_failed", "there is a value to unwrap"},
		} {
			if containsAny(call.Called().Global.Name, m.routines) {
				return m.text
			}
		}
	}
	switch {
	case call.Role.Has(ir.Borrowed|ir.MayPanic) && call.Text != "":
		return "the call of " + call.Text + " does not panic"
	case call.Role.Has(ir.MayPanic):
		return "the call does not panic"
	}
	return ""
}
