// Package cases has type parameters whose instances are arrays, slices or pointers, or arrays of several lengths.
//
// native: each exported function panics.
package cases

func put[T [2]int | []int](a T) { a[0] = 9 }

func CalleeWrites() int {
	var table [4]int
	s := []int{0}
	s[0] = 1
	put(s)
	return table[s[0]] // want index unproved
}

func both[T [2]int | []int](a, b T) int {
	a[0] = 1
	b[0] = 0
	return 10 / a[0] // want division unproved
}

func SameSliceTwice() int {
	s := []int{0}
	return both(s, s)
}

func viaCopy[T [2]int | *[2]int](a T) int {
	b := a
	a[0] = 1
	b[0] = 0
	return 10 / a[0] // want division unproved
}

func CopiedPointer() int { return viaCopy(&[2]int{}) }

type holder[T [2]int | []int] struct{ items T }

func (h *holder[T]) clear()  { h.items[0] = 0 }
func (h holder[T]) scratch() { h.items[1] = 0 }

func InAField() int {
	s := []int{1, 1}
	h := holder[[]int]{s}
	s[0] = 1
	h.clear()
	return 10 / s[0] // want division unproved
}

func InAFieldOfACopy() int {
	s := make([]int, 2)
	h := holder[[]int]{s}
	s[1] = 1
	h.scratch()
	return 10 / s[1] // want division unproved
}

func InAnArrayField() int {
	var h holder[[2]int]
	h.items[0] = 1
	h.clear()
	return 10 / h.items[0] // want division unproved
}

func behind[T [2]int | []int](p *T) { (*p)[0] = 0 }

func BehindAPointer() int {
	s := []int{1}
	t := s
	s[0] = 1
	behind(&t)
	return 10 / s[0] // want division unproved
}

func replaced[T [2]int | []int](a, b T) int {
	a[0] = 1
	a = b
	return 10 / a[0] // want division unproved
}

func VariableIsReplaced() int { return replaced([]int{1}, []int{0}) }

func fresh[T [2]int | []int](s T) int {
	var a T
	a = s
	return 10 / (a[0] - 1) // want division unproved
}

func ElementsAreNotZeroed() int { return fresh([]int{1}) }

type point struct{ x int }

func rows[R [1]point | []point, T [1]R | *[1]R](t T) { t[0][0].x = 0 }

func Nested() int {
	s := []point{{1}}
	s[0].x = 1
	rows[[]point]([1][]point{s})
	return 10 / s[0].x // want division unproved
}

func captured[T [2]int | []int](a T) { func() { a[0] = 0 }() }

func Captured() int {
	s := []int{1}
	s[0] = 1
	captured(s)
	return 10 / s[0] // want division unproved
}

func address[T ~[4]byte | ~[16]byte](b []byte) T {
	return T(b) // want index unproved
}

func TooShort() int { return len(address[[16]byte](make([]byte, 4))) }

func pointer[T *[4]byte | *[16]byte](b []byte) T {
	return T(b) // want index unproved
}

func TooShortForAPointer() int { return len(pointer[*[16]byte](make([]byte, 4))) }

func either[T [0]byte | [4]byte | *[8]byte | []byte](b []byte) T {
	return T(b) // want index unproved
}

func TooShortForOne() int { return len(either[*[8]byte](make([]byte, 4))) }

func longEnough[T [4]byte | [16]byte](b []byte) (t T) {
	if len(b) >= 16 {
		t = T(b) // want index proved
	}
	t[3] = 1             // want index proved
	t[0] /= byte(len(t)) // want division proved
	return t
}

func shorter[T [4]byte | [16]byte](b []byte) int {
	_ = T(b)
	return int(b[4]) // want index unproved
}

func ConversionToTheShorterOnePasses() int { return shorter[[4]byte](make([]byte, 4)) }

func last[T string | []byte](s T) byte {
	if len(s) == 0 {
		return 0
	}
	return s[(len(s)+len(s))/2-1] // want index proved
}
