package conditions

type List struct{ Values []int }

func (l *List) At(i int) int { return l.Values[i] }

// Drop changes what its condition speaks of before the check.
func (l *List) Drop(n int) int {
	l.Values, n = l.Values[1:], n+1
	return l.Values[n]
}

func Ratio(a, b int) int { return a / b }
