// Package conditions has checks that depend on their callers, and checks that only seem to.
// A lost fact has a caret for each line up to the call or the store.
package conditions

import "io"

func Cut(p []byte, n int) []byte {
	return p[1:n] // safe if: 1 <= n && n <= cap(p)
}

func Skip(p []byte, i, n int) int {
	for i < n && p[i] == ' ' { // safe if: 0 <= i && n <= len(p)
		i++
	}
	return i
}

func Spread(to, from []byte) {
	for i, b := range from {
		to[2*i+1] = b // safe if: 2*len(from) <= len(to)
	}
}

func inside(i, n int) bool { return i >= 0 && i < n }

func Demand(i, n int, ready bool) int {
	if !inside(i, n) {
		panic("outside") // safe if: 0 <= i && i < n
	}
	if !ready {
		panic("not ready") // safe if: ready
	}
	return n / i // safe if: 1 <= i
}

func Pair(a, b []int) {
	if len(a) != len(b) {
		panic("lengths") // safe if: len(a) == len(b)
	}
}

func Fill(r io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var k int
		k, err = r.Read(p[n:]) // safe if: io.Reader.Read keeps its promise 0 <= n <= len(p)
		n += k
	}
	return n, err
}

// None of these is made to hold by keeping runs away, or by asking for tiny arguments.

func Never(s []int, wide bool) int {
	if wide {
		return s[len(s)] // no condition
	}
	return 0
}

func Tail(get func() []byte, n uint16) []byte {
	return get()[n:] // no condition
}

func Base(base int) int {
	switch base {
	case 2:
		return 1
	case 16:
		return 4
	}
	panic("base") // no condition
}

func Near(s []int, pick func() int) int {
	i := pick()
	if i < 0 || i > len(s) {
		return 0
	}
	return s[i] // gap: its bound is off by 1
}

func Bare(s []int, pick func() int) int {
	return s[pick()] // gap: it has no guard on some path
}

func Called(s *[]int, i int, touch func()) int {
	if i < 0 || i >= len(*s) {
		return 0
	}
	touch()

	return (*s)[i] // gap: lost ^^
}
