// Package cases converts the length of an array where that is not a constant, so the value may wrap.
//
// native: each exported function panics.
package cases

func block() *[256]byte { return new([256]byte) }

func OfACall() int {
	n := uint8(len(block())) // want conversion unproved
	if int(n) == 0 {
		panic("wrapped") // want panic unproved
	}
	return 1
}

func Widened() int {
	return 10 / int(uint8(cap(block()))) // want division unproved
}

func size[T ~[256]byte | *[256]byte](a T) int {
	return 10 / int(uint8(len(a))) // want division unproved
}

func OfATypeParameter() int { return size([256]byte{}) }

func OfAReceive() int {
	c := make(chan [128]byte, 1)
	c <- [128]byte{}
	return 1 << int8(len(<-c)) // want shift unproved
}

func Made() byte {
	s := make([]byte, uint8(len(block())))
	return s[:1][0] // want index unproved
}

func Rounded() int {
	many := func() *[1<<24 + 1]struct{} { return nil }
	return 10 / (int(float32(len(many()))) - 1<<24) // want division unproved
}

func AsText() byte {
	return string(rune(len(block())))[2] // want index unproved
}

func fits() int {
	return 10 / int(uint16(len(block()))) // want division proved; want conversion proved
}
