// Package cases has types whose exported methods only sort, container/heap and the package itself can call.
package cases

import (
	"container/heap"
	"sort"
)

type byLength []string

func (b byLength) Len() int           { return len(b) }
func (b byLength) Less(i, j int) bool { return len(b[i]) < len(b[j]) } // want index proved
func (b byLength) Swap(i, j int)      { b[i], b[j] = b[j], b[i] }      // want index proved

func LongestFirst(words []string) { sort.Sort(sort.Reverse(byLength(words))) }

type pairs struct{ numbers []int }

func (p *pairs) Len() int           { return len(p.numbers) / 2 }
func (p *pairs) Less(i, j int) bool { return p.numbers[2*i] < p.numbers[2*j] } // want index proved
func (p *pairs) Swap(i, j int) {
	p.numbers[2*i+1], p.numbers[2*j+1] = p.numbers[2*j+1], p.numbers[2*i+1] // want index proved
}

func SortPairs(numbers []int) { sort.Stable(&pairs{numbers}) }

type people []struct{ age int }

func (p people) Len() int      { return len(p) }
func (p people) Swap(i, j int) { p[i], p[j] = p[j], p[i] } // want index proved

type byAge struct{ people }

func (b byAge) Less(i, j int) bool { return b.people[i].age < b.people[j].age } // want index proved

func SortPeople(n uint8) { sort.Sort(byAge{make(people, n)}) }

// Public can be used by anybody.
type Public []int

func (p Public) Len() int           { return len(p) }
func (p Public) Less(i, j int) bool { return p[i] < p[j] } // want index unproved
func (p Public) Swap(i, j int)      {}

func SortPublic(p Public) { sort.Sort(p) }

type queue []int

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i] < q[j] }      // want index proved
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] } // want index proved
func (q *queue) Push(x any)        { *q = append(*q, x.(int)) }

func (q *queue) Pop() any {
	old := *q
	last := old[len(old)-1] // want index proved
	*q = old[:len(old)-1]
	return last
}

func Drain(numbers []int) (sum int) {
	q := queue(numbers)
	heap.Init(&q)
	heap.Push(&q, 1)
	heap.Fix(&q, 0)
	for q.Len() > 0 {
		sum += heap.Pop(&q).(int)
	}
	return sum
}

type stack []int

func (s stack) Top() int { return s[len(s)-1] } // want index proved

func Top(n int) int { return stack{n}.Top() }
