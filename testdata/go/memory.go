// Package cases holds what may and may not change a field between its test and its use.
package cases

import (
	"sort"
	"strings"
	"sync"
	"unsafe"
)

type Cursor struct {
	buf        []byte
	pos, other int
	mu         sync.Mutex
	next       *Cursor
}

type twin Cursor

func (c *Cursor) inside() bool { return 0 <= c.pos && c.pos < len(c.buf) }
func (c *Cursor) advance()     { c.pos++ }
func (c *Cursor) count()       { c.other++ }

func (c *Cursor) Skip() {
	if c.pos < 0 {
		return
	}
	for c.pos < len(c.buf) && c.buf[c.pos] == ' ' { // want index proved
		c.advance()
	}
}

func (c *Cursor) OtherField(n *int8, s []int) byte {
	if !c.inside() || len(s) == 0 {
		return 0
	}
	c.count()
	*n, s[0] = 1, strings.IndexByte("abc", c.buf[0])
	return c.buf[c.pos] // want index proved
}

func (c *Cursor) Advanced() byte {
	if !c.inside() {
		return 0
	}
	c.advance()
	return c.buf[c.pos] // want index unproved
}

func (c *Cursor) BarePointer(n *int) byte {
	if !c.inside() {
		return 0
	}
	*n = -1
	return c.buf[c.pos] // want index unproved
}

func (c *Cursor) Converted(t *twin) byte {
	if !c.inside() {
		return 0
	}
	t.buf = nil
	return c.buf[c.pos] // want index unproved
}

func (c *Cursor) Chain() byte {
	if !c.next.inside() {
		return 0
	}
	first := c.next.buf[c.next.pos] // want index proved
	c.next = c.next.next
	return first + c.next.buf[c.next.pos] // want index unproved
}

func (c *Cursor) Locked() byte {
	if !c.inside() {
		return 0
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.buf[c.pos] // want index unproved
}

func (c *Cursor) UnderLock() byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.inside() {
		return 0
	}
	return c.buf[c.pos] // want index proved
}

func (c *Cursor) Received(ready chan bool) byte {
	if !c.inside() {
		return 0
	}
	<-ready
	return c.buf[c.pos] // want index unproved
}

func (c *Cursor) Punned() byte {
	if !c.inside() {
		return 0
	}
	*(*uint8)(unsafe.Pointer(&c.pos)) = 255
	return c.buf[c.pos] // want index unproved
}

func Overwritten[T any](c *Cursor, p *T) byte {
	if !c.inside() {
		return 0
	}
	var zero T
	*p = zero
	return c.buf[c.pos] // want index unproved
}

func Local(b []byte, f func()) byte {
	c := Cursor{buf: b}
	if !c.inside() {
		return 0
	}
	f()
	return c.buf[c.pos] // want index proved
}

func Rows(grid [][]int, i int) (n int) {
	if i < 0 || i >= len(grid) {
		return 0
	}
	for j := range grid[i] {
		grid[i][j]++ // want index proved
	}
	return n
}

func Keys(m map[string]int) []string {
	keys, i := make([]string, len(m)), 0
	for k := range m {
		keys[i] = k // want index proved
		i++
	}
	return keys
}

func GrowingKeys(m map[string]int) []string {
	keys, i := make([]string, len(m)), 0
	for k := range m {
		keys[i] = k // want index unproved
		i++
		m[k+k] = 0
	}
	return keys
}

func Sorted(s []int, key int) int {
	sort.Slice(s, func(i, j int) bool {
		return s[i] < s[j] // want index proved
	})
	return sort.Search(len(s), func(i int) bool {
		return s[i] >= key // want index proved
	})
}

func Shrinking(s []int) int {
	return sort.Search(len(s), func(i int) bool {
		found := s[i] > 0 // want index unproved
		s = s[:0]
		return found
	})
}

func Workers(s []int, start func(func())) {
	for i := 0; i < len(s); i++ {
		start(func() { println(i) })
		s[i]++ // want index proved
	}
}

func Meddlers(s []int, start func(func())) {
	for i := 0; i < len(s); i++ {
		start(func() { i++ })
		s[i]++ // want index unproved
	}
}

func Yielded(s []int, each func(func(int) bool)) int {
	if len(s) == 0 {
		return 0
	}
	last := 0
	for i := range each {
		if i >= 0 && i < len(s) {
			s[i]++ // want index proved
		}
		last = i
	}
	return s[last] // want index unproved
}
