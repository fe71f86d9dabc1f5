// Package cases makes the rows of a matrix in a loop.
package cases

func Distance(s, t []byte) int {
	d := make([][]int, len(s)+1)
	for i := range d {
		d[i] = make([]int, len(t)+1)
	}
	for i := range s {
		for j := range t {
			d[i+1][j+1] = min(d[i][j+1], d[i+1][j]) + 1 // want index proved
		}
	}
	return d[len(s)][len(t)] // want index proved
}

func Grid(n, m uint8) {
	d := make([][]int, int(n)+2)
	for i := range int(n) + 1 {
		d[i] = make([]int, int(m)+1)
	}
	for j := range int(m) {
		d[0][j] = j   // want index proved
		d[n][j+1] = j // want index proved
	}
	d[int(n)+1][0] = 1 // want index unproved
}

func Triangle(n uint8) int {
	d := make([][]int, int(n)+1)
	for i := range d {
		d[i] = make([]int, i+1)
	}
	return d[0][n] // want index unproved
}
