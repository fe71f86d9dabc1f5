// Package cases keeps pointers to the copies of a loop variable. The next iteration's copy is made
// before the post statement runs.
//
// native: each exported function panics.
package cases

func Rounds() int {
	var old *int
	n := 0
	for i := 0; i < 3; *old = 100 {
		old = &i
		i++
		n++
	}
	return 10 / (n - 3) // want division unproved
}

func noFailure() int {
	var old *int
	n := 0
	for i := 0; i < 3; *old = 100 {
		old = &i
		i++
		n++
	}
	return 10 / (n - 1) // want division proved
}

func OldCopyIsRead() int {
	var old *int
	seen := 0
	for i := 0; i < 3; i, seen = i+1, *old {
		old = &i
	}
	return 10 / (seen - 2) // want division unproved
}

func AlsoCaptured() int {
	var old *int
	n := 0
	for i := 0; i < 3; *old = 100 {
		old = &i
		i++
		n += func() int { return min(i, 1) }()
	}
	return 10 / (n - 3) // want division unproved
}

func ClosureInThePostStatement() int {
	var bump func()
	n := 0
	for i := 0; i < 3; bump() {
		bump = func() { i += 100 }
		i++
		n++
	}
	return 10 / (n - 3) // want division unproved
}

func EarlierIteration() int {
	var first *int
	n := 0
	for i := 0; i < 3; i++ {
		if first == nil {
			first = &i
		} else {
			*first = 100
		}
		n++
	}
	return 10 / (n - 3) // want division unproved
}

func FieldOfTheOldCopy() int {
	var old *int
	n := 0
	for c := (struct{ i int }{}); c.i < 3; *old = 100 {
		old = &c.i
		c.i++
		n++
	}
	return 10 / (n - 3) // want division unproved
}

func CarriedInAnotherVariable() int {
	n := 0
	for i, p := 0, new(int); i < 3; p = &i {
		*p++
		n++
	}
	return 10 / (n - 4) // want division unproved
}

func AfterTheLoop() int {
	var last *int
	for i := 0; ; i++ {
		if last = &i; i == 2 {
			break
		}
	}
	return 10 / (*last - 2) // want division unproved
}

func captured(s []int) (total int) {
	for i := 0; i < len(s); i++ {
		defer func() { total += i }()
		s[i] = 0 // want index proved
	}
	return total
}
