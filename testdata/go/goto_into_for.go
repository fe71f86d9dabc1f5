package cases

// A goto back to an inner for statement makes no loop of the outer one.
func Resume(s string) int {
	i := 0
	for i < len(s) { // want reaches i == 0; want reaches i == len(s) + 1
		i++
	again:
		for i < len(s)-8 { // want invariant 1 <= i
			i += 8
		}
		if i < len(s) && s[i] == '\\' {
			i++
			goto again
		}
		i++
	}
	return i
}
