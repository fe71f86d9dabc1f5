// Package cases changes memory through maps, channels, interfaces, closures, deferred calls and generic code.
//
// native: each exported function panics.
package cases

import (
	"reflect"
	"slices"
	"strings"
	"sync"
)

func NilMapIsEmpty() int {
	full := map[int]int{1: 1}
	var m map[int]int
	if len(full) != 1 {
		m = full
	}
	return 10 / len(m) // want division unproved
}

func MissingEntry() int {
	m := map[int]int{1: 5}
	return 10 / m[2] // want division unproved
}

func PointerInAMap() int {
	n := 1
	m := map[*int]*int{nil: &n}
	*m[nil] = 0
	return 10 / n // want division unproved
}

func PointerAsAKey() int {
	n := 1
	for p := range map[*int]bool{&n: true} {
		*p = 0
	}
	return 10 / n // want division unproved
}

func MapShrinksInItsLoop() int {
	m, rounds := map[int]int{1: 1, 2: 2}, 0
	n := len(m)
	for range m {
		clear(m)
		rounds++
	}
	return 10 / (n - rounds - 1) // want division unproved
}

func ThroughAChannel() int {
	n, c, done := 1, make(chan *int), make(chan bool)
	go func() { *<-c = 0; close(done) }()
	c <- &n
	n2 := 1
	<-done
	return 10 / (n * n2) // want division unproved
}

func SelectedSend() int {
	n, c := 1, make(chan *int, 1)
	select {
	case c <- &n:
	default:
	}
	*<-c = 0
	return 10 / n // want division unproved
}

type counter struct {
	mu sync.Mutex
	n  int
}

func UnderALock() int {
	c := &counter{n: 1}
	c.mu.Lock()
	go func() { c.n = 0; c.mu.Unlock() }()
	c.mu.Lock()
	return 10 / c.n // want division unproved
}

type reflected struct{ n int }

func ZeroedByReflection() int {
	r := &reflected{1}
	v := reflect.ValueOf(r).Elem()
	r.n = 1
	v.SetZero()
	return 10 / r.n // want division unproved
}

type swapped struct{ n int }

func SwappedByGenericCode() int {
	s := []swapped{{1}, {0}}
	s[0].n = 1
	slices.Reverse(s)
	return 10 / s[0].n // want division unproved
}

type cleared struct{ n int }

func ClearedLater() int {
	s := []cleared{{1}}
	func() {
		defer clear(s)
		s[0].n = 1
	}()
	return 10 / s[0].n // want division unproved
}

type holder struct{ p *int }

func (h holder) reset() { *h.p = 0 }

func BoxedValue() int {
	n := 1
	var v any = holder{&n}
	*v.(holder).p = 0
	return 10 / n // want division unproved
}

func MethodValue() int {
	n := 1
	var v interface{ reset() } = struct{ holder }{holder{&n}}
	f := v.reset
	f()
	return 10 / n // want division unproved
}

func ForeignMethod() int {
	b := &strings.Builder{}
	var w interface{ WriteByte(byte) error } = b
	before := b.Len()
	_ = w.WriteByte('a')
	return 10 / (b.Len() - before - 1) // want division unproved
}

func DeferredInOrder() (n int) {
	func() {
		defer func() { n *= 0 }()
		defer func() { n++ }()
	}()
	return 10 / n // want division unproved
}

func DeferredSometimes() int {
	n := 2
	func() {
		for i := range 2 {
			defer func() { n -= i + i }()
		}
	}()
	return 10 / n // want division unproved
}

func guarded(f func(), p *int) {
	defer f()
	*p = 0
	panic("stopped")
}

func RecoveredByAnArgument() int {
	n := 1
	guarded(func() { _ = recover() }, &n)
	return 10 / n // want division unproved
}

func ChangedAfterCapture() int {
	n := 1
	f := func() int { return 10 / n } // want division unproved
	n = 0
	return f()
}

func AppendSharesItsArray() int {
	s := make([]int, 1, 2)
	t := append(s, 1)
	_ = append(s, 0)
	return 10 / t[1] // want division unproved
}

func ArraysAreCopied() int {
	a := [20]int{}
	b := a
	a[3] = 1
	return 10 / b[3] // want division unproved
}

func RangeOverACopy() int {
	a := [2]int{1, 0}
	for i, n := range a {
		a[1] = 1
		a[i] = 10 / n // want division unproved
	}
	return 0
}

type pair[T any] struct {
	first T
	n     int
}

func Reset[T any](p *pair[T]) { p.n = 0 }

func drop[T any](p *pair[T]) { Reset(p) }

func GenericLayout() int {
	p := &pair[[3]byte]{n: 1}
	drop(p)
	return 10 / p.n // want division unproved
}

func divide[T any](p *pair[T]) int { return 10 / p.n } // want division unproved

func OnlyInAnInstance() int { return divide(&pair[bool]{}) }

func narrow[T ~int16 | ~float32](_ *T) int { return 10 / (int(uint8(T(300))) - 44) } // want division unproved

func ConstantInAnInstance() int { return narrow(new(int16)) }
