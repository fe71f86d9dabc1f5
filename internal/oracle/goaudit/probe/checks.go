//go:build go1.22

package probe

// The functions of this file stand around an operand of a check, and get the ID of its proof, or 0.
// They panic where the operation would: Go evaluates calls early, so a later one would run first otherwise.

// Names that the audited code cannot have redeclared.
type (
	// Int is int.
	Int = int
	// Bool is bool.
	Bool = bool
)

// MaxInt is the largest int.
const MaxInt = int(^uint(0) >> 1)

func note(id int, holds bool, operand Value) {
	if !holds {
		tell(id, broken, operand)
	} else if id != 0 && states[id] == unseen {
		tell(id, held)
	}
}

func requireInRange(id int, holds bool, operand Value) {
	if note(id, holds, operand); !holds {
		_ = []int{}[operand.magnitude] // the program may count on a runtime.Error
	}
}

// Within requires low <= i <= high. Low is not negative.
func Within[T Integer](id int, i T, low, high int) T {
	requireInRange(id, i >= 0 && high >= 0 && uint64(low) <= uint64(i) && uint64(i) <= uint64(high), Of(i))
	return i
}

// Long requires a slice to be as long as an array.
func Long[S ~[]E, E any](id int, s S, length int) S {
	requireInRange(id, len(s) >= length, Of(len(s)))
	return s
}

// Zero returns the zero value of T.
func Zero[T any]() (zero T) { return zero }

// Divisor requires x != 0.
func Divisor[T Integer](id int, x T) T {
	note(id, x != 0, Of(x))
	_ = 1 / x
	return x
}

// Amount requires x >= 0.
func Amount[T Integer](id int, x T) T {
	note(id, x >= 0, Of(x))
	_ = 1 << x
	return x
}

// Convert converts x, which should keep its value.
func Convert[To, From Integer](id int, x From) To {
	note(id, Of(To(x)) == Of(x), Of(x))
	return To(x)
}

// Panic stands around the argument of a panic that should be unreachable.
func Panic(id int, cause any) any {
	tell(id, broken)
	return cause
}

// Text notes the length of a string that a loop ranges over.
func Text[S ~string](length *int, s S) S {
	*length = len(s)
	return s
}

// Meets evaluates a precondition. It returns the ID of the claim about its check if it holds, and else 0.
func Meets(site int, values ...Value) int {
	r := reader{at: starts[site], values: values}
	if r.next() == 0 {
		return 0
	}
	id, _ := int(r.next()), r.next()
	if !r.conjunction() || r.missed {
		return 0
	}
	return id
}
