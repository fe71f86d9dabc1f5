// Package cases declares contracts.
package cases

import (
	"errors"
	"math"
)

// pincer:requires 0 < n && n <= len(s)
func Nth(s string, n int) byte {
	return s[n-1] // want index proved
}

func Ends(s string) (byte, byte) {
	if s == "" {
		return 0, Nth(s, 1) // want contract violated
	}
	return 0, Nth(s, len(s)) // want contract proved
}

const headerSize, magic = 4, "PK"

type header struct{ sizes [2]uint8 }

// A Reader has fields that anybody may set.
type Reader struct {
	*header
	Data []byte
	Pos  int
}

// Next has one clause in each form of comment.
//
//pincer:requires 0 <= r.Pos < len(r.Data)
/* pincer:ensures 1 <= r.Pos <= len(r.Data) */
func (r *Reader) Next() byte {
	r.Pos++
	return r.Data[r.Pos-1] // want index proved; want contract proved
}

// pincer:ensures r.Pos == 0
func (r *Reader) Rewind() {
	r.Pos = 0
} // want contract proved

func Twice(r *Reader) byte {
	if r.Rewind(); len(r.Data) == 0 {
		return 0
	}
	r.Next()        // want contract proved
	return r.Next() // want contract unproved
}

// pincer:requires len(s) >= headerSize + len(magic) + int(r.sizes[1]) && s[0] == 'P'
func Skip(r Reader, s string) string {
	if s[0] != 'P' {
		panic("no magic") // want panic proved
	}
	return s[6+int(r.sizes[1]):] // want index proved
}

var errEmpty = errors.New("empty")

// pincer:ensures err != nil || 0 <= at && at < len(s)
// pincer:ensures result0 <= math.MaxInt32
func Find(s []int) (at int, err error) {
	if len(s) == 0 {
		return 0, errEmpty // want contract proved
	}
	return min(len(s)-1, math.MaxInt32), nil // want contract proved
}

// pincer:ensures result < len(s)
func wrong(s []int, f func() int) int {
	return f() // want contract unproved
}

func Misled(s []int, f func() int) int {
	if i := wrong(s, f); i >= 0 {
		return s[i] // want index unproved
	}
	return 0
}

// A parameter means its value on entry.
//
// pincer:ensures result == n + 1
func Next(n uint8) int {
	n = n + 1
	return int(n) // want contract unproved
}

// pincer:requires len(s) > 0
func First[T any](s []T) T { return s[0] } // want index proved

// pincer:requires d != 0
func quotient[T ~int | ~int8](n, d T) T { return n / d } // want division proved

func Instances(words []string, n int8) {
	_ = First([]int{1}) // want contract proved
	_ = quotient(n, 2)  // want contract proved
	_ = First(words)    // want contract unproved
	_ = quotient(n, n)  // want contract unproved
}

var table []int

func SetTable(t []int) { table = t }

// pincer:requires 0 <= i < len(table)
func lookup(i int) int { return table[i] } // want index proved

func Lookup(i int) int {
	if 0 <= i && i < len(table) {
		return lookup(i) // want contract proved
	}
	return 0
}

// pincer:requires n > 0
func handedOut(n int) int { return 1 / n } // want contract unproved

func Hand() func(int) int { return handedOut }

// pincer:requires n > 0 // want contract unproved
func started(n int) int { return 1 / n }

func Start() { go started(0) }
