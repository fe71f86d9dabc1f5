// Package cases keeps its facts in slices, maps, globals and captured variables, across calls.
package cases

import (
	"cmp"
	"sync"
)

func Initials(s string) (out []byte) {
	var starts []int
	for i := 0; i < len(s); i++ {
		if i == 0 || s[i-1] == ' ' {
			starts = append(starts, i)
		}
	}
	for _, at := range starts {
		out = append(out, s[at]) // want index proved
	}
	return out
}

type pool struct {
	mu    sync.Mutex
	slots []int
	uses  int
}

var shared = &pool{slots: make([]int, 8)}

// Neither a lock nor a callback changes a field that no code assigns.
func Visit(i int, f func(int)) {
	p := shared
	if i < 0 || i >= len(p.slots) {
		return
	}
	p.mu.Lock()
	p.uses++
	p.mu.Unlock()
	f(i)
	f(p.slots[i]) // want index proved
}

// Other packages can assign all of a Queue, and so its unexported fields.
type Queue struct{ items []int }

func (q *Queue) First(f func()) int {
	if len(q.items) == 0 {
		return 0
	}
	f()
	return q.items[0] // want index unproved
}

func within[T cmp.Ordered](v, lo, hi T) T { return max(lo, min(v, hi)) }

func From(s string, i int) string {
	return s[within(i, 0, len(s)):] // want index proved
}

func each(s string, f func(byte)) {
	for i := 0; i < len(s); i++ {
		f(s[i])
	}
}

func Columns(s string) (cols []int) {
	n := 0
	each(s, func(b byte) {
		if n == len(cols) {
			cols = append(cols, 0)
		}
		cols[n] += int(b) // want index proved
		n++
	})
	return cols
}

func Ranks(names []string, a *[4]int) {
	ranks := map[string]int{}
	for i, name := range names {
		ranks[name] = i & 3
	}
	a[ranks["first"]] = 1 // want index proved
}

// A closure that outside code runs gets the value of a variable that never changes again.
func Later(s []int, run func(func())) int {
	n := len(s)
	run(func() { println(n) })
	if n > 0 {
		return s[n-1] // want index proved
	}
	return 0
}

type halver struct{ by int }

func (h halver) apply(n int) int { return n / h.by } // want division proved

func Dispatched(a *[4]int) {
	var f interface{ apply(int) int } = halver{2}
	a[f.apply(7)] = 1 // want index proved
}

func settle(p *int, f func(*int)) {
	defer f(p)
	*p = 9
}

func Deferred(a *[4]int) {
	n := 0
	settle(&n, func(p *int) { *p -= 6 })
	a[n] = 1 // want index proved
}
