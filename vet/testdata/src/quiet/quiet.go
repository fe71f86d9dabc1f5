package quiet // want package:"summaries"

func First(s []int) int { return s[0] }

func Sum() (total int) {
	var a [4]int
	for i := 0; i <= len(a); i++ {
		total += a[i] // want "index is"
	}
	return total
}
