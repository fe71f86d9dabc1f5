package library

type Window struct {
	Data  []byte
	Start int
	Hits  int
}

func Before(n int) int { return n - 1 }

func (w *Window) Rewind() { w.Start = 0 }
func (w *Window) Count()  { w.Hits++ }
func (w *Window) Drop()   { w.Data = nil }
