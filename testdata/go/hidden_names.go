// Package cases has invariants that must not speak of a hidden variable by the name that hides it.
package cases

type Node struct{ Kids []*Node }

func (n *Node) Walk(others []*Node) (leaves int) {
	n.Kids = make([]*Node, 2)
	for _, n := range others {
		for j := 0; j < 3; j++ { // want reaches len(n.Kids) == 0
			if n != nil {
				leaves++
			}
		}
	}
	return leaves + len(n.Kids)
}

func Count(v any) (sum int) {
	n := 3
	switch n := v.(type) {
	case int:
		for i := 0; i < n; i++ { // want reaches n == 7
			sum++
		}
	}
	for i := 0; i < n; i++ { // want invariant i <= n && n == 3
		sum++
	}
	return sum + n
}

func Ended(n int) (sum int) {
	{
		n := 3
		sum += n
	}
	for i := 0; i < 5; i++ { // want reaches n == 7
		sum += n
	}
	return sum
}

func HiddenIndex(s []int, others []int) (sum int) {
	k := len(others)
	s[k] = 3
	for _, k := range others {
		for j := 0; j < 3; j++ { // want reaches s[k] == 0
			sum += k
		}
	}
	return sum + s[k]
}

func ByAConstant(f func(int)) {
	n := 3
	{
		const n = 7
		for i := 0; i < n; i++ { // want reaches n == 7
			f(i)
		}
	}
	f(n)
}

var level int

func deepen()    { level = 3 }
func depth() int { return level }

func ByALocal(levels []int) (sum int) {
	deepen()
	for _, level := range levels {
		for i := 0; i < 5; i++ { // want reaches level == 7; want invariant cases.level == 3
			sum += level
		}
	}
	return sum + level
}

func GlobalAfterALocal() (sum int) {
	{
		level := 3
		sum += level
	}
	for i := 0; i < 5; i++ { // want reaches level == 7
		sum++
	}
	return sum
}

func Next(result uint8) int { return int(result) + 1 } // want exits result == 4

func Pair(result0 uint8) (int, bool) { return int(result0) + 1, true } // want exits result0 == 4

func Raise(level uint8) int { // want exits level == 2 && result == 7
	if depth() != int(level)+1 {
		panic("not the next level")
	}
	return depth() + 4
}

// An assignment that starts a loop's body has not happened at its head.
func Previous(n uint8) int {
	s, next := 0, 0
	for { // want reaches s == 0 && next == 1
		s = next
		next = s + 1
		if next > int(n) {
			return s
		}
		deepen()
	}
}

type cursor struct{ at int }

func (c *cursor) Skip(n uint8) {
	c.at = 0
	for { // want reaches c.at == 1 && at == 0
		at := c.at
		if at > int(n) {
			return
		}
		c.at = at + 1
	}
}
