// Package grow extends slices by doubling. Append grows long slices by a quarter, and so allocates
// five times their final size on the way; a program analysis builds thousands of solvers.
package grow

// By returns list with room for n more elements.
func By[T any](list []T, n int) []T {
	if len(list)+n <= cap(list) {
		return list
	}
	return append(make([]T, 0, max(2*cap(list), len(list)+n)+24), list...)
}

// Push appends one element.
func Push[T any](list []T, v T) []T { return append(By(list, 1), v) }
