//go:build go1.22

// Package probe is the run-time library of instrumented Go programs. It is copied into the
// audited module, and imports only what every program has, so it makes no import cycle.
//
// Goroutines share its tables without locks. A race can only repeat a message or shift a sample.
package probe

import (
	"math/bits"
	"runtime"
)

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// A Value is an integer of any type. The zero Value is not known.
type Value struct {
	magnitude       uint64
	negative, known bool
}

// Of returns the value of an integer.
func Of[T Integer](x T) Value {
	if x < 0 {
		return Value{-uint64(x), true, true}
	}
	return Value{uint64(x), false, true}
}

// Truth returns 1 for true and 0 for false.
func Truth[T ~bool](x T) Value {
	if x {
		return Of(1)
	}
	return Of(0)
}

// Try returns what read does, or no value if that meets a nil pointer or a bad index.
func Try(read func() Value) Value {
	defer func() { _ = recover() }()
	return read()
}

// A state is the worst that was printed of a claim.
type state uint8

const (
	unseen state = iota
	held
	broken
)

func tell(id int, s state, values ...Value) {
	if id == 0 || states[id] >= s {
		return
	}
	if states[id] = s; s == held {
		print("audit: held ", id, ";\n")
		return
	}
	// One call of print keeps other goroutines from cutting in.
	text := ""
	for _, v := range values {
		text += " " + v.String()
	}
	print("audit: broke ", id, text, ";\n")
}

func (v Value) String() string {
	switch {
	case !v.known:
		return "?"
	case v.negative:
		return "-" + Of(v.magnitude).String()
	case v.magnitude < 10:
		return string(rune('0' + v.magnitude))
	}
	return Of(v.magnitude/10).String() + Of(v.magnitude%10).String()
}

// Due reports whether to evaluate a site this time: always at first, and then at intervals.
func Due(site int) bool {
	const always, interval = 100_000, 61
	visits[site]++
	return visits[site] <= always || visits[site]%interval == 0
}

// At evaluates the facts of a loop. It returns false, to stand in front of the loop's condition.
func At(site int, values ...Value) bool {
	evaluate(site, values, func() bool { return true })
	return false
}

// Exit evaluates the facts of a function. It must be called by the first function that this one deferred.
func Exit(site int, values ...Value) {
	evaluate(site, values, isReturning)
}

// IsFromOutside reports whether the function that asks was called by a test, or from another package.
func IsFromOutside() bool {
	const above, test = 2, "_test.go" // Callers and this function
	var callers [2]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(above, callers[:])])
	own, _ := frames.Next()
	caller, _ := frames.Next()
	n := len(caller.File)
	return n > len(test) && caller.File[n-len(test):] == test || folderOf(caller.File) != "" && folderOf(caller.File) != folderOf(own.File)
}

func folderOf(file string) string {
	n := len(file)
	for n > 0 && file[n-1] != '/' {
		n--
	}
	return file[:n]
}

// isReturning tells a return from the unwinding of the stack, by what called the deferred function.
func isReturning() bool {
	const above = 5 // Callers, isReturning, evaluate, Exit and the deferred function
	var caller [1]uintptr
	runtime.Callers(above, caller[:])
	name := runtime.FuncForPC(caller[0] - 1).Name()
	return name != "runtime.gopanic" && name != "runtime.Goexit"
}

// evaluate asks applies, which may be slow, only when there is news.
func evaluate(site int, values []Value, applies func() bool) {
	r := reader{at: starts[site], values: values}
	for range r.next() {
		id, s := int(r.next()), broken
		r.missed = false
		for range r.next() {
			if r.conjunction() {
				s = held
			}
		}
		if !r.missed && states[id] < s && applies() {
			tell(id, s, values...)
		}
	}
}

// A reader goes through the code that package claim writes.
type reader struct {
	at     int
	values []Value
	missed bool // it needed a value that is not known
}

func (r *reader) next() int64 {
	r.at++
	return code[r.at-1]
}

func (r *reader) conjunction() bool {
	all := true
	for range r.next() {
		all = r.relation() && all
	}
	return all
}

func (r *reader) relation() bool {
	isEquation, modulus := r.next() != 0, uint64(r.next())
	var positive, negative natural
	for range r.next() {
		if size, isNegative := r.term(); isNegative {
			negative.add(&size)
		} else {
			positive.add(&size)
		}
	}
	switch {
	case modulus != 0:
		return positive.remainder(modulus) == negative.remainder(modulus)
	case isEquation:
		return positive == negative
	}
	return !negative.less(&positive)
}

func (r *reader) term() (size natural, isNegative bool) {
	coefficient := Of(r.next())
	size[0], isNegative = coefficient.magnitude, coefficient.negative
	for range r.next() {
		factor, i := Of(int64(1<<62)), r.next()
		if i >= 0 {
			factor = r.values[i]
		}
		size.multiply(factor.magnitude)
		isNegative, r.missed = isNegative != factor.negative, r.missed || !factor.known
	}
	return size, isNegative
}

// A natural has 512 bits, the lowest word first. Package claim sees to it that none overflows.
type natural [8]uint64

func (n *natural) add(m *natural) {
	var carry uint64
	for i := range n {
		n[i], carry = bits.Add64(n[i], m[i], carry)
	}
}

func (n *natural) multiply(factor uint64) {
	var carry uint64
	for i := range n {
		high, low := bits.Mul64(n[i], factor)
		n[i], carry = bits.Add64(low, carry, 0)
		carry += high
	}
}

func (n *natural) less(m *natural) bool {
	var borrow uint64
	for i := range n {
		_, borrow = bits.Sub64(n[i], m[i], borrow)
	}
	return borrow != 0
}

func (n *natural) remainder(modulus uint64) (rest uint64) {
	for i := len(n) - 1; i >= 0; i-- {
		_, rest = bits.Div64(rest, n[i], modulus)
	}
	return rest
}
