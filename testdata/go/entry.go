// Command cases is analyzed as a whole program.
// flags: --entry main
package main

var (
	size    = 4
	counter int
	changed = 1
	slots   [8]int
)

type shape interface{ Area(int) int }
type square struct{}

func (square) Area(n int) int { return 100 / n } // want division unproved

func init() { changed = 0 }

func Store(i int)  { slots[i] = 1 } // want index proved
func Dead(i int)   { slots[i] = 1 } // want index proved
func Passed(i int) { slots[i] = 1 } // want index unproved

func apply(f func(int), s shape) { f(s.Area(counter + 1)) }

func main() {
	Store(size + counter)
	defer func() { _ = 1 / changed }() // want division unproved
	apply(Passed, square{})
}
