package library

type Window struct {
	Data  []byte
	Start int
	Hits  int
}

func Clamp(i, n int) int { return max(0, min(i, n-1)) }

func (w *Window) Rewind() { w.Start = 0 }
func (w *Window) Count()  { w.Hits++ }
func (w *Window) Drop()   { w.Data = nil }

func Zeros(s []int) (n int) {
	for _, x := range s {
		if x == 0 {
			n++
		}
	}
	return n
}

const most = 8

// pincer:requires 0 <= n <= min(len(s), most)
// pincer:ensures 0 <= result <= n
func Matches(s []int, n int, f func(int) bool) (count int) {
	for _, x := range s[:n] {
		if f(x) {
			count++
		}
	}
	return count
}
