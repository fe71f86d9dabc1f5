package functions

import "github.com/pincer/pincer/internal/solver/term"

// maxRelated is how many applications Flatten relates, pair by pair.
const maxRelated = 512

// Flatten replaces each application by a variable, in formulas without opaque sorts, for a caller
// that cannot take lemmas later. It adds all lemmas at once; if they would be too many it adds none,
// and reports that the result has more models than the formulas.
func Flatten(s *term.Store, formulas []term.Term) (flat []term.Term, relaxed bool) {
	var applications []term.Term
	var results term.Map[term.Term]
	rewriter := s.NewRewriter(func(t term.Term) term.Term {
		if s.Kind(t) != term.Apply {
			return t
		}
		if results.Get(t) == term.None {
			results.Set(t, s.Fresh("application", s.Sort(t)))
			applications = append(applications, t)
		}
		return results.Get(t)
	})
	for _, f := range formulas {
		flat = append(flat, rewriter.Rewrite(f))
	}
	if len(applications) > maxRelated {
		return flat, true
	}
	for i, u := range applications {
		for _, v := range applications[:i] {
			if s.Function(u) == s.Function(v) {
				flat = append(flat, s.Implies(s.And(operandsEqual(s, u, v)...), s.Eq(results.Get(u), results.Get(v))))
			}
		}
	}
	return flat, false
}

func operandsEqual(s *term.Store, u, v term.Term) (equations []term.Term) {
	for i, arg := range s.Args(u) {
		equations = append(equations, s.Eq(arg, s.Arg(v, i)))
	}
	return equations
}
