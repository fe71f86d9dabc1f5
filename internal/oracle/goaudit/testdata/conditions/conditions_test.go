package conditions

import "testing"

func try(f func()) {
	defer func() { _ = recover() }()
	f()
}

func TestAll(*testing.T) {
	for i := -2; i < 6; i++ {
		try(func() { (&List{make([]int, 4)}).At(i) })
		try(func() { (&List{make([]int, 4)}).Drop(i) })
		try(func() { Ratio(1, i) })
	}
}
