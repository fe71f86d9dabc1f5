// Package cases has loops and recursions that end, or only seem to.
//
// flags: --checks termination
package cases

func Sum(s []int) (total int) {
	for _, x := range s { // want termination proved
		total += x
	}
	return total
}

func Runes(s string) (n int) {
	for range s { // want termination proved
		n++
	}
	return n
}

func Below(n int) {
	for i := 0; i < n; i++ { // want termination proved
	}
}

func UpTo(n int) {
	for i := 0; i <= n; i++ { // want termination unproved
	}
}

func UpToByte(n uint8) {
	for i := uint8(0); i <= n; i++ { // want termination violated
	}
}

func InTwos(n int) {
	for i := 0; i < n; i += 2 { // want termination unproved
	}
}

func Down(n uint) {
	for i := n; i >= 0; i-- { // want termination unproved
	}
}

func Search(s []int, x int) int {
	lo, hi := 0, len(s)
	for lo < hi { // want termination proved
		if mid := lo + (hi-lo)/2; s[mid] < x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func Consume(s []byte) {
	for len(s) > 0 { // want termination proved
		s = s[1:]
	}
}

func GCD(a, b uint) uint {
	for b != 0 { // want termination proved
		a, b = b, a%b
	}
	return a
}

func Bits(x uint64) (n int) {
	for ; x != 0; x >>= 1 { // want termination proved
		n++
	}
	return n
}

func Drain(c chan int, n int) {
	for range n { // want termination unproved
		<-c
	}
}

func Depth(s []int) int { // want termination proved
	if len(s) < 2 {
		return 0
	}
	return 1 + max(Depth(s[:len(s)/2]), Depth(s[len(s)/2:]))
}

func Countdown(n int) int { // want termination unproved
	if n%2 == 0 {
		return 0
	}
	return Countdown(n - 2)
}
