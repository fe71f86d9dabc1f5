// Package cases changes what the standard library has promised something of.
//
// native: each exported function panics.
package cases

import (
	"bytes"
	"container/heap"
	"regexp"
	"sort"
	"strings"
)

var (
	replaced    = regexp.MustCompile(`(a)`)
	overwritten = regexp.MustCompile(`(a)`)
	reread      = regexp.MustCompile(`(a)`)
	plain       = regexp.MustCompile(`a`)
)

func Replaced() {
	replaced = regexp.MustCompile(`a`)
	if m := replaced.FindStringSubmatch("a"); m != nil {
		_ = m[1] // want index unproved
	}
}

func overwrite(re *regexp.Regexp) { *re = *regexp.MustCompile(`a`) }

func Overwritten() {
	overwrite(overwritten)
	if m := overwritten.FindStringSubmatch("a"); m != nil {
		_ = m[1] // want index unproved
	}
}

func Reread() {
	_ = reread.UnmarshalText([]byte("a"))
	if m := reread.FindStringSubmatch("a"); m != nil {
		_ = m[1] // want index unproved
	}
}

func Moved() {
	s := "a"
	if span := plain.FindStringIndex(s); span != nil {
		span[1]++
		_ = s[:span[1]] // want index unproved
	}
}

func MovedInEarlierRound() {
	s := "a"
	all := plain.FindAllStringIndex(s, -1)
	for range 2 {
		span := all[0]
		_ = s[:span[1]] // want index unproved
		span[1]++
	}
}

func ClearedThroughAlias() {
	words := strings.Fields("a b")
	alias := words[1:]
	for i := range words {
		_ = words[i][0] // want index unproved
		clear(alias)
	}
}

func ClearedByClosure() {
	words := strings.Fields("a b")
	blank := func() { words[0] = "" }
	blank()
	_ = words[0][0] // want index unproved
}

func BracketOverwritten() {
	b := []byte("[")
	if alias := b[:1]; b[0] == '[' {
		alias[0] = ']'
		if end := bytes.IndexByte(b, ']'); end >= 0 {
			_ = b[1:end] // want index unproved
		}
	}
}

func literal() []int            { return []int{} }
func made(n int) []struct{}     { return make([]struct{}, n) }
func converted(s string) []byte { return []byte(s) }
func tail(s []int) []int        { return s[len(s):] }

func EmptyLiteral() {
	if s := literal(); s != nil {
		_ = s[0] // want index unproved
	}
}

func EmptyMade() {
	if s := made(0); s != nil {
		_ = s[0] // want index unproved
	}
}

func EmptyConverted() {
	if s := converted(""); s != nil {
		_ = s[0] // want index unproved
	}
}

func EmptyTail() {
	if s := tail(append([]int(nil), 1)); s != nil {
		_ = s[0] // want index unproved
	}
}

func NilTail() {
	if s := tail(append([]int(nil), literal()...)); s == nil {
		_ = s[0] // want index unproved
	}
}

type tooLong []int

func (s tooLong) Len() int           { return len(s) + 1 }
func (s tooLong) Less(i, j int) bool { return s[i] < s[j] } // want index unproved
func (s tooLong) Swap(i, j int)      {}

func TooLong() { sort.Sort(tooLong{1, 2}) }

type shrinking struct{ values []int }

func (s *shrinking) Len() int           { return len(s.values) }
func (s *shrinking) Less(i, j int) bool { return s.values[i] < s.values[j] } // want index unproved
func (s *shrinking) Swap(i, j int)      { s.values = nil }

func Shrinking() { sort.Stable(&shrinking{[]int{3, 2, 1}}) }

type handedOn []int

func (s handedOn) Len() int           { return len(s) }
func (s handedOn) Less(i, j int) bool { return s[i] < s[j] } // want index unproved
func (s handedOn) Swap(i, j int)      {}

func HandedOn() {
	var both sort.Interface = handedOn{1}
	sort.Sort(both)
	sort.Reverse(both).Less(1, 1)
}

type queue []int

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return false }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] } // want index unproved
func (q *queue) Push(any)          {}
func (q *queue) Pop() any          { return nil }

func Empty() { heap.Pop(&queue{}) }
