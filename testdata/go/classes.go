// Package cases looks bytes up in a table whose entries fall into a few runs.
package cases

var widths = [256]uint8{0xC2: 2, 2, 2, 2, 0xE0: 3, 3, 3, 0xF0: 0x84}

func Continuations(p []byte) (sum byte) {
	for i := 0; i < len(p); i++ {
		x := widths[p[i]]
		if x == 0 || i+int(x&7) > len(p) {
			continue
		}
		sum += p[i+1] // want index proved
		sum += p[i+2] // want index unproved
	}
	return sum
}
