// Package planted has comments that package claimtest turns into claims.
package planted

func Sum(n, w int) (total int) {
	// true: i - n <= 0
	// false: i - n <= -1
	// true: total == 0 mod 3
	// false: total == 0 mod 2
	// true: total - i*w == 0
	// false: total - n*w == 0
	// true: i == 0 && total == 0 || 1 w - total <= 0
	// false: i == 0 && total == 1 || 1 w - total <= 0
	// false: no run gets here
	// misnamed: absent <= 0
	// misnamed: inner <= 0
	for i := 0; i < n; i++ {
		inner := w
		total += inner
	}
	return total
}

// true: big - 2 least == 36893488147419103231
// false: big - 2 least == -1
// false: big + big*big <= 340282366920938463444927863358058659839
// true: big + big*big <= 340282366920938463444927863358058659840
// true: least*least*least == 6 mod 7
// true: 18446744073709551616 result - big == 1
func Extremes(big uint64, least int64) bool { return big > 0 && least < 0 }

func Ranges(s []int, text string) (n int) {
	// true: i - len(s) <= 0
	// false: i - len(s) <= -1
	// misnamed: v <= 0
	for i, v := range s {
		n += v + i
	}
	// true: i == 0 || i == 1 || i == 3
	// false: i <= 2
	for i := range text {
		n += i
	}
	left := 0
outer:
	// true: left == 0
	for range s {
		// true: left == 0
		for range s {
			switch {
			case n > 0:
				break
			}
			if left = 1; n > 0 {
				break outer
			}
			left = 0
		}
	}
	// false: left <= 2
	for {
		if left++; left > 3 {
			return n + left
		}
	}
}

type Counter struct{ n int }

// true: c.n' - c.n - k == 0
// false: c.n' - c.n == 0
// true: result0 - c.n' == 0
// true: len(result1) - k == 0
func (c *Counter) Add(k int) (int, []byte) {
	if c == nil {
		return 0, make([]byte, k)
	}
	c.n += k
	n, s := c.n, make([]byte, k)
	c, k = nil, 0
	return n, s
}

// true: return - result == 1
func Next(result uint8) (_ int) { return int(result) + 1 }

var level = 4

// true: planted.level' - level == 3
// false: planted.level - level == 0
func Hides(level int) {}

// true: result - 2 k <= -1
// true: result - k == 0
func Positive(k int) int {
	if k <= 0 {
		// fails: panic
		panic("not positive")
	}
	return k
}

// false: n - k == 0
// true: n - k == 0 || n == 7
func Recovers(k int) (n int) {
	defer func() {
		if recover() != nil {
			n = 7
		}
	}()
	return Positive(k)
}

// misplaced: k <= 0
func Fails(which int, s []byte, k int) (n int) {
	switch which {
	case 0:
		// fails: index
		n = int(s[k+3])
	case 1:
		// fails: index
		n = len(s[k+2 : k+1])
	case 2:
		// fails: index
		n = len(s[: k : k+9])
	case 3:
		// fails: index
		n = len(make([]int, k+1, k))
	case 4:
		// fails: index
		_ = (*[4]byte)(s)
	case 5:
		// fails: division
		n = 10 / k
	case 6:
		// fails: shift
		n <<= k - 1
	case 7:
		// fails: conversion
		n = 1 / (1 + int(int8(uint8(k-1))))
	case 8:
		// The second index is proved only because the first fails before it.
		n = int(s[k+5] + s[k+4]*s[k+5])
	}
	return n
}
