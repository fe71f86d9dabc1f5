package kept

type Reader struct{ in *window }

type window struct {
	text string
	at   int
}

func New(text string) *Reader { return &Reader{&window{text: text}} }

func (r *Reader) Rest() string { return r.in.text[r.in.at:] }

// Skip calls Length while the invariant is broken.
func (r *Reader) Skip() {
	w := r.in
	w.at++
	if w.at > w.Length() {
		w.at = 0
	}
}

func (w *window) Length() int { return len(w.text) }

var (
	marks [4]int
	turn  int
)

func Turn() int {
	turn = (turn + 1) % len(marks)
	return Mark()
}

func Mark() int { return marks[turn] }
