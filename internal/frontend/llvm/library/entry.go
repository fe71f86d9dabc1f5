package library

import (
	"math"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// An entry describes functions that have one signature and one model.
type entry struct {
	names  string
	result ir.Kind // Other admits any
	params []Param
	Model
	details
}

type details struct {
	variadic bool
	signed   bool  // the result's type is, though no bound shows it
	runs     hooks // besides those that every function with System reach runs
	format   formatKind
	flags    int // the position of recv's flags
}

// fits reports whether a call has the entry's signature. A function of another only shares its name.
func (e *entry) fits(call *ir.Value) bool {
	args := call.CallArgs()
	if len(args) < len(e.params) || len(args) > len(e.params) && !e.variadic || e.result != ir.Other && call.Type.Kind != e.result {
		return false
	}
	for i, p := range e.params {
		if p.class != ir.Other && args[i].Type.Kind != p.class {
			return false
		}
	}
	return e.Kind != Compute && e.Kind != Same || call.Type == args[0].Type || strings.HasSuffix(e.Name, "cmp")
}

// target holds what differs between systems.
type target struct {
	pointer, integer, long, wide int64 // sizes in bytes
	randMax                      int64
	littleEndian                 bool
}

func newTarget(m *ir.Module) target {
	pointer := int64(m.Layout.PointerBits() / 8)
	t := target{pointer: pointer, integer: min(4, max(2, pointer)), long: max(4, pointer), wide: 4, randMax: math.MaxInt32, littleEndian: !m.Layout.BigEndian}
	if strings.Contains(m.Triple, "windows") {
		t.long, t.wide, t.randMax = 4, 2, math.MaxInt16
	}
	return t
}

// The words of the tables: first for parameters, then for results.

func takes(params ...Param) []Param { return params }

func number() Param { return Param{class: ir.Int} }

func floating() Param { return Param{class: ir.Float} }

// pointer is one whose use the call's Kind describes.
func pointer() Param { return Param{class: ir.Pointer} }

// destination is one that the call's Kind writes through.
func destination() Param { return Param{class: ir.Pointer, Writes: true} }

// handle is a pointer to the library's own object, such as a FILE.
func handle() Param { return Param{class: ir.Pointer, Kept: true} }

func product(unit int64, factors ...int) Size {
	size := Size{Unit: unit}
	for _, i := range factors {
		size.Factors |= 1 << i
	}
	return size
}

// input is a buffer of as many units as the product of some arguments says, which the call reads.
func input(unit int64, factors ...int) Param {
	return Param{class: ir.Pointer, Measure: Counted, Size: product(unit, factors...)}
}

// output is one that it writes.
func output(unit int64, factors ...int) Param {
	p := input(unit, factors...)
	p.Writes = true
	return p
}

// sent is an input whose bytes leave the program.
func sent(factors ...int) Param { return revealed(input(1, factors...)) }

func text() Param { return Param{class: ir.Pointer, Measure: String} }

// textUpTo is a string of which no more bytes are read than an argument says.
func textUpTo(bound int) Param {
	return Param{class: ir.Pointer, Measure: String, Size: product(1, bound)}
}

func unjudged(writes bool) Param { return Param{class: ir.Pointer, Measure: Unjudged, Writes: writes} }

func lenient(p Param) Param {
	p.Lenient = true
	return p
}

func revealed(p Param) Param {
	p.Reveals = true
	return p
}

func kept(p Param) Param {
	p.Kept = true
	return p
}

func within(low, high int64) Result { return Result{Rule: Within, Low: low, High: high} }

func upTo(low int64, bound int) Result { return Result{Rule: UpTo, Low: low, Bound: bound} }

func atLeast(low int64) Result { return within(low, math.MaxInt64) }

func free(r Result) Result {
	r.Free = true
	return r
}

// status is 0, or -1 on failure.
func status() Result { return free(within(-1, 0)) }

func pure(r Result) Model { return Model{Result: r} }

func setsErrno(r Result) Model { return Model{Reach: Errno, Result: r} }

func inSystem(r Result) Model { return Model{Reach: System, Result: r} }

// forms returns each of the prefixes with each of the middles and the suffix.
func forms(prefixes, middles, suffix string) string {
	var names strings.Builder
	for prefix := range strings.FieldsSeq(prefixes) {
		for middle := range strings.FieldsSeq(middles) {
			names.WriteString(prefix + middle + suffix + " ")
		}
	}
	return names.String()
}
