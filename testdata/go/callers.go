// Package cases holds functions of which all callers are known, and others.
package cases

import (
	"encoding/binary"
	"log"
	"math/bits"
	"strconv"
	"time"
	"unicode/utf8"
	_ "unsafe"
)

type list []int

func known(s []int) int     { return s[0] } // want index proved
func stored(s []int) int    { return s[0] } // want index unproved
func postponed(s []int) int { return s[0] } // want index unproved
func unused(s []int) int    { return s[0] } // want index unproved

//go:linkname linked
func linked(s []int) int { return s[0] } // want index unproved

func (l list) direct() int     { return l[0] } // want index proved
func (l list) dispatched() int { return l[0] } // want index unproved
func (l list) bound() int      { return l[0] } // want index unproved
func (l list) Public() int     { return l[0] } // want index unproved

var Hook = stored

// Boxed lets other code have a list.
func Boxed(s []int) any { return list(s) }

func Call(s []int, any interface{ dispatched() int }) func() int {
	defer postponed(s)
	if l := list(s); len(s) > 0 {
		_ = known(s) + stored(s) + postponed(s) + linked(s) + l.direct() + l.dispatched() + l.bound() + l.Public() + any.dispatched()
	}
	return list(s).bound
}

func mustBePositive(n int) {
	if n <= 0 {
		log.Fatal("not positive")
	}
}

func tolerant(n int) {
	defer func() { _ = recover() }()
	if n <= 0 {
		panic("not positive") // want panic unproved
	}
}

func Divide(a, b, c int) int {
	mustBePositive(b)
	tolerant(c)
	a /= b       // want division proved
	return a / c // want division unproved
}

func Decode(s string) (n int) {
	for i := 0; i < len(s); n++ { // want invariant 0 <= i && i <= len(s)
		_, size := utf8.DecodeRuneInString(s[i:])
		_ = s[i : i+size] // want index proved
		i += size
	}
	return n
}

func Parse(s string) (int16, uint8) {
	a, _ := strconv.ParseInt(s, 10, 16)
	b, _ := strconv.ParseUint(s, 10, 16)
	return int16(a), // want conversion proved
		uint8(b) // want conversion unproved
}

func Bucket(x uint64, counts *[65]int) {
	counts[bits.Len64(x)]++ // want index proved
}

// The summaries of other packages say that Uint32 panics at a short slice, and what Abs returns.
func Summarized(b []byte, d time.Duration) uint64 {
	_ = binary.BigEndian.Uint32(b)
	_ = b[3]               // want index proved
	return uint64(d.Abs()) // want conversion proved
}

// An interface's documentation binds nobody.
func Read(r interface{ Read([]byte) (int, error) }, b []byte) []byte {
	n, _ := r.Read(b)
	return b[:n] // want index unproved
}
