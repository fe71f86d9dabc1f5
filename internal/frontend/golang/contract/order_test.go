package contract

import (
	"container/heap"
	"math"
	"math/rand"
	"reflect"
	"slices"
	"sort"
	"strings"
	"testing"
)

// A recorder answers at random, checks the indexes that it gets, and notes the other calls.
type recorder struct {
	*testing.T
	*rand.Rand
	ordering *Ordering
	scope    scope
	calls    []string
}

func (r *recorder) Len() int {
	n := []int{math.MinInt, -2, -1, 0, 1, 2, 3, 13, 70}[r.Intn(9)]
	r.scope["n"], r.calls = reflect.ValueOf(n), append(r.calls, "Len")
	return n
}

func (r *recorder) check(c *Callback, j, k int) {
	if r.calls[len(r.calls)-1] != "Len" {
		r.Fatalf("indexes are passed after %v", r.calls)
	}
	r.scope[c.Parameters[0]], r.scope[c.Parameters[1]] = reflect.ValueOf(j), reflect.ValueOf(k)
	r.scope.require(r.T, c.Requires)
}

func (r *recorder) Less(j, k int) bool { r.check(r.ordering.Less, j, k); return r.Intn(2) == 0 }
func (r *recorder) Swap(j, k int)      { r.check(r.ordering.Swap, j, k) }
func (r *recorder) Push(any)           { r.calls = append(r.calls, "Push") }
func (r *recorder) Pop() any           { r.calls = append(r.calls, "Pop"); return r }

func TestEachOrdering(t *testing.T) {
	functions := map[string]any{
		"Sort": sort.Sort, "Stable": sort.Stable, "IsSorted": sort.IsSorted,
		"Init": heap.Init, "Push": heap.Push, "Pop": heap.Pop, "Remove": heap.Remove, "Fix": heap.Fix,
	}
	random := rand.New(rand.NewSource(1))
	for _, row := range orderings {
		for name := range strings.FieldsSeq(row.names) {
			c := Lookup(row.path, name)
			for n := range 500 {
				r := &recorder{T: t, Rand: random, ordering: c.Ordering, scope: scope{"i": reflect.ValueOf(random.Intn(16) - 2)}}
				args := []reflect.Value{reflect.ValueOf(r), r.scope["i"]}[:len(c.Arguments)]
				if row.path == "sort" && n%2 == 0 {
					args[0] = reflect.ValueOf(sort.Reverse(r))
				}
				results := reflect.ValueOf(functions[name]).Call(args)
				if !slices.Equal(r.calls, strings.Fields(row.first+" Len "+row.last)) || row.last != "" && results[0].Interface() != r {
					t.Fatalf("%s calls %v, and returns %v", name, r.calls, results)
				}
			}
		}
	}
}
