package strict

import "library"

func Matching(s []int, f func(int) bool) []int {
	if len(s) < 8 {
		return s[:library.Matches(s, len(s), f)]
	}
	return s[:library.Matches(s, len(s), f)] // want "Matches requires"
}
