// Package cases holds functions that must be right for every instance.
package cases

import "unsafe"

type Integer interface {
	~int8 | ~int | ~uint8 | ~uint64
}

func Quotient[T Integer](a, b T) T {
	if b == 0 {
		return 0
	}
	return a / b // want division proved
}

func Wrapping[T Integer](a, b T) T {
	if b <= 0 {
		return 0
	}
	return a / (b + 1) // want division unproved
}

func Narrow[T Integer](n int) (T, T) {
	if n < 0 || n > 200 {
		return 0, 0
	}
	return T(n / 2), // want conversion proved
		T(n) // want conversion unproved
}

func Trim[T string | []byte](s T) T {
	for len(s) > 0 && s[0] == ' ' { // want index proved
		s = s[1:] // want index proved
	}
	return s
}

func Middle[S ~[]E, E any](s S, lo, hi int) (zero E) {
	if 0 <= lo && lo < hi && hi <= len(s) {
		_ = s[lo+(hi-lo)/2] // want index proved
		return s[(lo+hi)/2] // want index unproved
	}
	return zero
}

type Stack[E any] struct{ items []E }

func (s *Stack[E]) Len() int { return len(s.items) }

func (s *Stack[E]) Pop() (top E) {
	if s.Len() > 0 {
		top = s.items[s.Len()-1]      // want index proved
		s.items = s.items[:s.Len()-1] // want index proved
	}
	return top
}

func Top(s *Stack[string]) string {
	if s.Len() == 0 {
		return ""
	}
	return s.items[0] // want index proved
}

func never[E any]() E { panic("not called") }

func size[E any]() uintptr { return unsafe.Sizeof(never[E]()) }

// Measured needs no element for its size, since the operand is not evaluated.
func Measured[E any](s []E) E {
	println(unsafe.Sizeof(s[0]), size[E]())
	return s[0] // want index unproved
}
