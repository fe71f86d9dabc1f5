package pb

import "github.com/pincer/pincer/internal/solver/term"

// sorted returns the first outputs of an odd-even merge sort, at most limit of them. Output i holds
// where more than i of the literals do.
func sorted(s *term.Store, literals []term.Term, limit int) []term.Term {
	switch {
	case len(literals) <= 1:
		return literals
	case limit == 1:
		return []term.Term{s.Or(literals...)}
	}
	half := len(literals) / 2
	return merged(s, sorted(s, literals[:half], limit), sorted(s, literals[half:], limit), limit)
}

// merged returns the first outputs of merging two sorted sequences.
func merged(s *term.Store, a, b []term.Term, limit int) []term.Term {
	a, b = a[:min(len(a), limit)], b[:min(len(b), limit)]
	var out []term.Term
	switch {
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	case len(a) == 1 && len(b) == 1:
		out = []term.Term{s.Or(a[0], b[0]), s.And(a[0], b[0])}
	default:
		even := merged(s, alternate(a, 0), alternate(b, 0), limit/2+1)
		odd := merged(s, alternate(a, 1), alternate(b, 1), limit/2)
		out = append(out, even[0])
		for i := 0; len(out) < min(limit, len(a)+len(b)); i++ {
			x, y := output(even, i+1), output(odd, i)
			out = append(out, s.Or(x, y), s.And(x, y))
		}
	}
	return out[:min(limit, len(a)+len(b))]
}

// alternate returns every other element from start on.
func alternate(list []term.Term, start int) []term.Term {
	var picked []term.Term
	for i := start; i < len(list); i += 2 {
		picked = append(picked, list[i])
	}
	return picked
}

func output(sequence []term.Term, i int) term.Term {
	if i < len(sequence) {
		return sequence[i]
	}
	return term.False
}
