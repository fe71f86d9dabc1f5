// Package cases writes through pointers that an interface holds, of which only one kind is there.
//
// native: each exported function panics.
package cases

import "reflect"

func scan(dest any, rounds int) {
	for range rounds {
		for range rounds {
			if flag, ok := dest.(*bool); ok {
				*flag = true
			} else {
				reflect.ValueOf(dest).Elem().SetUint(31)
			}
		}
	}
}

type cell struct{ value byte }

func Reflected() int {
	c := new(cell)
	scan(&c.value, 1)
	return 100 / int(31-c.value) // want division unproved
}

func set(dest any, rounds int) {
	for range rounds {
		for range rounds {
			switch p := dest.(type) {
			case *uint8:
				*p = 0
			case *int8:
				*p = 1
			}
		}
	}
}

func divide[T uint8 | uint16](p *T) T {
	*p = 5
	set(p, 1)
	return 100 / *p // want division unproved
}

func Generic() uint8 { return divide(new(uint8)) }
