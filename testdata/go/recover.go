// Package cases recovers from the body of a loop over a function, which defers on behalf of the function around it.
//
// native: each exported function panics.
package cases

func once(yield func() bool) { yield() }

func survives() {
	defer func() {
		for range once {
			defer recover()
		}
	}()
	panic("stopped")
}

func After() int {
	survives()
	var s []int
	return s[0] // want index unproved
}

func rescue() {
	for range once {
		for range once {
			defer recover()
		}
	}
}

func divide(n int) (q int) {
	defer rescue()
	return 10/n + 20
}

func ResultIsZero() int {
	return 10 / divide(0) // want division unproved
}

func deferredInBody(p *int) {
	for range once {
		defer func() { _ = recover() }()
	}
	*p = 0
	panic("stopped")
}

func WriteBeforeThePanic() int {
	n := 1
	deferredInBody(&n)
	return 10 / n // want division unproved
}
