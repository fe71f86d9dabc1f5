// Package cases holds each form of loop, with its invariant in the source's names.
package cases

func OverSlice(s []int) (n int) {
	for i := range s { // want invariant n == 2*i && 0 <= i && i <= len(s); want reaches i == 0; want reaches i == len(s)
		n += 2
		s[i] = 0 // want index proved
	}
	return n
}

func OverInteger(s []int) int {
	n := 0
	for i := range len(s) { // want invariant n == i && i <= len(s); want reaches i == len(s)
		s[i] = n // want index proved
		n++
	}
	return len(s[:n]) // want index proved
}

func OverString(s string) string {
	last := 0
	for i := range s { // want invariant 0 <= i && i <= len(s)
		last = i
	}
	return s[last:] // want index proved
}

func OverChannel(c chan int) (n uint8) {
	for range c { // want invariant n <= 10; want reaches n == 10
		n = n%10 + 1
	}
	return n
}

func Labelled(s []int) {
	i := 0
outer:
	for { // want invariant 0 <= i && i <= len(s)
		if i == len(s) {
			return
		}
		for j := 0; j < 3; j++ { // want invariant 0 <= j && j <= 3
			if s[i] == j {
				break outer
			}
		}
		s[i] = 0 // want index proved
		i++
	}
}

func Jumping(s []int) {
	i := 0
again:
	if i < len(s) {
		s[i] = 0 // want index proved
		i++
		goto again
	}
}

func Reassigned(s []int) {
	for i := range s {
		i++
		s[i] = 0 // want index violated
	}
}

func Endless(s []int, n int) uint8 {
	for {
		if n > 0 {
			return 0
		}
		n++
	}
	s[n] /= n       // want index proved; want division proved
	panic(uint8(n)) // want panic proved; want conversion proved
}

func NestedCounts(chosen func() bool) (found [256]int) {
	n := 0
	for i := range 16 {
		for j := range 16 {
			if chosen() {
				found[n] = i + j // want index proved
				n++
			}
		}
	}
	found[n] = 0 // want index unproved
	return found
}

// Each run takes one byte at least, and gives two.
func RunLengths(s []byte) []byte {
	out, k := make([]byte, 2*len(s)), 0
	for i := 0; i < len(s); k += 2 {
		first := s[i]
		for i++; i < len(s) && s[i] == first; i++ {
		}
		out[k+1] = first // want index proved
	}
	return out
}

func BorrowedPosition(names []string, show func(...any)) {
	for k, name := range names { // want invariant 0 <= k && k <= len(names)
		var n int
		for i := 0; i < 2; i++ { // want invariant 0 <= i && i <= 2
			show(k, name, &n)
		}
	}
}
