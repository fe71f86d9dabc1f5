package strict // want package:"summaries"

import "library"

func Clamped(s []int, i int) int {
	if len(s) == 0 {
		return 0
	}
	return s[library.Clamp(i, len(s))] + len(s[:library.Zeros(s)])
}

func Fields(w *library.Window) byte {
	if len(w.Data) == 0 {
		return 0
	}
	w.Rewind()
	w.Count()
	first := w.Data[w.Start]
	w.Drop()
	return first + w.Data[w.Start] // want "index is"
}

func Waived(n int) uint8 {
	return uint8(n) //pincer:ignore conversion only the low byte is wanted
}

func Generated(a, b int) int {
//line grammar.y:7
	return a / b // want "divisor is"
}
