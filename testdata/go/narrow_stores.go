// Package cases stores values of a narrow type, such as lengths, to a field that holds more.
package cases

type Count struct{ N int }

// set is too large to be inlined.
func set(c *Count, s []int, fail bool) {
	for i := range s {
		for j := range i {
			s[j] += s[i]
		}
	}
	if c.N = -1; !fail {
		c.N = len(s)
	}
}

func After(c *Count, s []int, fail bool) int {
	set(c, s, fail)
	return 100 / (c.N + 1) // want division unproved
}
