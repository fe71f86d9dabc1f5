package term

import "slices"

// Not returns ¬a.
func (s *Store) Not(a Term) Term {
	if n := s.nodes[a].negation; n != None {
		return n
	}
	n := s.make(Not, Bool, 0, a)
	s.nodes[a].negation, s.nodes[n].negation = n, a
	return n
}

// Unsigned returns a without its outer negation, and whether it had one.
func (s *Store) Unsigned(a Term) (Term, bool) {
	if n := &s.nodes[a]; n.kind == Not {
		return n.negation, true
	}
	return a, false
}

// And returns the conjunction of the arguments.
func (s *Store) And(args ...Term) Term { return s.junction(And, True, False, args) }

// Or returns the disjunction of the arguments.
func (s *Store) Or(args ...Term) Term { return s.junction(Or, False, True, args) }

// junction does not flatten nested junctions, which would take quadratic space on a chain.
func (s *Store) junction(kind Kind, neutral, absorbing Term, args []Term) Term {
	kept := s.terms[:0]
	for _, a := range args {
		if a == absorbing {
			return absorbing
		}
		if a != neutral {
			kept = append(kept, a)
		}
	}
	s.terms = kept
	slices.Sort(kept)
	kept = slices.Compact(kept)
	for i, a := range kept {
		if inner, negated := s.Unsigned(a); negated {
			if _, found := slices.BinarySearch(kept[:i], inner); found {
				return absorbing
			}
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return s.make(kind, Bool, 0, kept...)
}

// Implies returns a → b.
func (s *Store) Implies(a, b Term) Term { return s.Or(s.Not(a), b) }

// Xor returns a ≠ b for Booleans.
func (s *Store) Xor(a, b Term) Term { return s.Not(s.Iff(a, b)) }

// Iff returns a ↔ b.
func (s *Store) Iff(a, b Term) Term {
	a, notA := s.Unsigned(a)
	b, notB := s.Unsigned(b)
	a, b = min(a, b), max(a, b)
	var t Term
	switch a {
	case b:
		t = True
	case True:
		t = b
	case False:
		t = s.Not(b)
	default:
		t = s.make(Iff, Bool, 0, a, b)
	}
	if notA != notB {
		return s.Not(t)
	}
	return t
}

// Ite returns a if c holds, and else b.
func (s *Store) Ite(c, a, b Term) Term {
	if s.Sort(a) != s.Sort(b) {
		a, b = s.ToReal(a), s.ToReal(b)
	}
	c, negated := s.Unsigned(c)
	if negated {
		a, b = b, a
	}
	if s.Kind(a) == Ite && s.Arg(a, 0) == c {
		a = s.Arg(a, 1)
	}
	if s.Kind(b) == Ite && s.Arg(b, 0) == c {
		b = s.Arg(b, 2)
	}
	switch {
	case c == True || a == b:
		return a
	case c == False:
		return b
	case s.Sort(a) == Bool:
		return s.booleanIte(c, a, b)
	}
	return s.make(Ite, s.Sort(a), 0, c, a, b)
}

func (s *Store) booleanIte(c, a, b Term) Term {
	notC := s.nodes[c].negation
	switch {
	case a == True || a == c:
		return s.Or(c, b)
	case a == False || a == notC:
		return s.And(s.Not(c), b)
	case b == True || b == notC:
		return s.Or(s.Not(c), a)
	case b == False || b == c:
		return s.And(c, a)
	case s.nodes[a].negation == b:
		return s.Iff(c, a)
	}
	return s.make(Ite, Bool, 0, c, a, b)
}

// Eq returns a = b for terms of any sort.
func (s *Store) Eq(a, b Term) Term {
	switch sort := s.Sort(a); {
	case a == b:
		return True
	case sort == Bool:
		return s.Iff(a, b)
	case sort.IsBitVec():
		return s.applyBV(BVEq, Bool, 0, []Term{a, b})
	case sort.IsOpaque():
		return s.Same(a, b)
	}
	return s.compare(Eq, a, b)
}

// Ne returns a ≠ b for terms of any sort.
func (s *Store) Ne(a, b Term) Term { return s.Not(s.Eq(a, b)) }
