package stalmarck

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers"
	"github.com/pincer/pincer/internal/tuning"
)

// abstractLiterals links α of each equation that is not affine: the atoms, the equations between
// the dimensions and their terms, and those between conditionals and their arms.
func (c *circuit) abstractLiterals(p *transformers.Problem, alpha func(term.Term, []term.Term) []domains.Constraint) {
	s := c.store
	learn := func(condition term.Term, terms []term.Term) {
		if p.Budget.Exhausted() {
			return
		}
		for _, k := range alpha(condition, terms) {
			c.tie(link{literal: c.name(condition), constraint: k.Rename(func(d int) int { return c.vocabulary.Dim(terms[d]) })})
		}
	}
	expressions := slices.Clone(p.Dims)
	s.Walk(func(t term.Term) {
		switch s.Kind(t) {
		case term.Ite:
			expressions = append(expressions, s.Args(t)[1:]...)
		case term.BVEq:
			if inputs, ok := inputsOf(s, s.Args(t)...); ok {
				learn(t, inputs)
			}
		}
	}, slices.Concat(p.Formula, p.Dims)...)
	slices.Sort(expressions)
	for _, t := range slices.Compact(expressions) {
		if inputs, ok := inputsOf(s, t); ok {
			learn(term.True, append([]term.Term{t}, inputs...))
		}
	}
}

// inputsOf returns the variables and extended variables that some bit-vector terms are computed
// from. It reports false if the terms are too large, have conditionals, or are affine anyway.
func inputsOf(s *term.Store, roots ...term.Term) (inputs []term.Term, ok bool) {
	seen, operators := slices.Clone(roots), 0
	for i := 0; i < len(seen); i++ {
		t := seen[i]
		kind, args := s.Kind(t), s.Args(t)
		extends := kind == term.BVSignExtend || kind == term.BVConcat && len(args) == 2 && s.Kind(args[0]) == term.Const
		switch {
		case !s.Sort(t).IsBitVec() || kind == term.Ite || operators > tuning.LiteralSize:
			return nil, false
		case kind == term.Const:
		case kind == term.Var || extends && s.Kind(args[len(args)-1]) == term.Var:
			inputs = append(inputs, t)
		default:
			operators++
			ok = ok || !extends && !isAffine(s, t)
			for _, arg := range args {
				if !slices.Contains(seen, arg) {
					seen = append(seen, arg)
				}
			}
		}
	}
	return inputs, ok
}

func isAffine(s *term.Store, t term.Term) bool {
	switch args := s.Args(t); s.Kind(t) {
	case term.BVAdd, term.BVNeg, term.BVNot, term.BVConcat:
		return true
	case term.BVExtract:
		return s.Index(t) == 0 || s.Kind(args[0]) == term.Var // the high bits of a variable are free
	case term.BVMul:
		return len(args) == 2 && slices.ContainsFunc(args, func(a term.Term) bool { return s.Kind(a) == term.Const })
	}
	return false
}
