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
