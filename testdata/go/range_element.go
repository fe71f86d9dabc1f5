//go:build go1.21

// Package cases has a range loop whose element is one variable for all iterations.
package cases

type row struct{ cells []byte }

func keep(*row) {}

func Widths() (sum int) {
	for _, r := range []row{{}, {}} { // want reaches len(r.cells) == 1
		keep(&r)
		sum += len(r.cells)
	}
	return sum
}
