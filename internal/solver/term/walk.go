package term

import "slices"

const pageSize = 64

// Map is a map from terms to values that is nearly as fast as a slice, and small when the keys
// are few and close together. The zero Map is empty, and a missing key has the zero value.
type Map[V any] struct {
	pages []*[pageSize]V
	first int // the number of pages[0], so that a map of late terms does not pay for the whole store
}

// Get returns the value of t.
func (m *Map[V]) Get(t Term) (v V) {
	if i := uint(int(t/pageSize) - m.first); i < uint(len(m.pages)) && m.pages[i] != nil {
		return m.pages[i][t%pageSize]
	}
	return v
}

// Set gives t a value.
func (m *Map[V]) Set(t Term, v V) { *m.At(t) = v }

// At returns the place of t's value, which stays valid.
func (m *Map[V]) At(t Term) *V {
	i := int(t/pageSize) - m.first
	if uint(i) >= uint(len(m.pages)) || m.pages[i] == nil {
		i = m.addPage(int(t / pageSize))
	}
	return &m.pages[i][t%pageSize]
}

// addPage adds the page of a number, and returns its index. Both ends grow by doubling.
func (m *Map[V]) addPage(number int) int {
	switch {
	case m.pages == nil:
		m.first = number
	case number < m.first:
		first := max(number-len(m.pages), 0)
		m.pages, m.first = slices.Concat(make([]*[pageSize]V, m.first-first), m.pages), first
	}
	i := number - m.first
	if i >= len(m.pages) {
		m.pages = append(m.pages, make([]*[pageSize]V, i+1-len(m.pages))...)
	}
	m.pages[i] = new([pageSize]V)
	return i
}

// PostOrder visits root and the terms below it, arguments first, but does not enter a term that is
// done. Visiting a term must make it done. Both functions may build terms.
func (s *Store) PostOrder(root Term, done func(Term) bool, visit func(Term)) {
	if done(root) {
		return
	}
	type frame struct {
		t    Term
		next uint32
	}
	stack := append(make([]frame, 0, 32), frame{t: root})
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if n := &s.nodes[top.t]; top.next < n.n {
			a := s.args[n.first+top.next]
			top.next++
			if !done(a) {
				stack = append(stack, frame{t: a})
			}
			continue
		}
		stack = stack[:len(stack)-1]
		visit(top.t)
	}
}

// Walk visits each term below the roots once, arguments first.
func (s *Store) Walk(visit func(Term), roots ...Term) {
	var seen Map[bool]
	for _, root := range roots {
		s.PostOrder(root, seen.Get, func(t Term) {
			seen.Set(t, true)
			visit(t)
		})
	}
}

// Vars returns the variables that occur in the roots, in the order of their ids.
func (s *Store) Vars(roots ...Term) []Term {
	var vars []Term
	s.Walk(func(t Term) {
		if s.Kind(t) == Var {
			vars = append(vars, t)
		}
	}, roots...)
	slices.Sort(vars)
	return vars
}

// Rebuild returns t with other arguments, simplified.
func (s *Store) Rebuild(t Term, args []Term) Term {
	s.Charge(len(args))
	if slices.Equal(s.Args(t), args) {
		return t
	}
	switch kind := s.Kind(t); kind {
	case Not:
		return s.Not(args[0])
	case And:
		return s.And(args...)
	case Or:
		return s.Or(args...)
	case Iff:
		return s.Iff(args[0], args[1])
	case Ite:
		return s.Ite(args[0], args[1], args[2])
	case Le, Ge, Eq:
		return s.compare(kind, args[0], args[1])
	case Distinct:
		return s.Distinct(args...)
	case Sum:
		return s.rebuildSum(t, args)
	case Mul:
		return s.Mul(args[0], args[1])
	case Div:
		return s.Div(args[0], args[1])
	case Mod:
		return s.Mod(args[0], args[1])
	case Quo:
		return s.Quo(args[0], args[1])
	case ToInt:
		return s.ToInt(args[0])
	case Same:
		return s.Same(args[0], args[1])
	case Apply:
		return s.Apply(s.Function(t), args...)
	case Read:
		return s.Read(args[0], args[1])
	case Write:
		return s.Write(args[0], args[1], args[2])
	case Fill:
		return s.Fill(s.Sort(t), args[0])
	case Pointwise:
		return s.Pointwise(s.Function(t), args...)
	default:
		return s.applyBV(kind, s.Sort(t), s.Index(t), args)
	}
}

func (s *Store) rebuildSum(t Term, args []Term) Term {
	coefs, constant := s.Coefs(t)
	sort, total := s.Sort(t), s.scratch()
	total.Const = constant
	for i, a := range args {
		sort = max(sort, s.Sort(a))
		s.accumulate(&total, coefs[i], a)
	}
	return s.sum(sort, total)
}

// Rewriter rebuilds terms from the leaves up, and remembers its results.
type Rewriter struct {
	store  *Store
	step   func(Term) Term
	result Map[Term]
	args   []Term
}

// NewRewriter returns a rewriter that passes each term, once its arguments are rewritten, through
// step, which may be nil.
func (s *Store) NewRewriter(step func(Term) Term) *Rewriter { return &Rewriter{store: s, step: step} }

// Replace fixes the result for one term. It must come before any Rewrite that meets the term.
func (r *Rewriter) Replace(from, to Term) { r.result.Set(from, to) }

// Rewrite returns the result for t.
func (r *Rewriter) Rewrite(t Term) Term {
	r.store.PostOrder(t, func(u Term) bool { return r.result.Get(u) != None }, func(u Term) {
		r.args = r.args[:0]
		for _, a := range r.store.Args(u) {
			r.args = append(r.args, r.result.Get(a))
		}
		v := r.store.Rebuild(u, r.args)
		if r.step != nil {
			v = r.step(v)
		}
		r.result.Set(u, v)
	})
	return r.result.Get(t)
}

// Substitute returns t with each key replaced by its value, all at once.
func (s *Store) Substitute(t Term, replacements map[Term]Term) Term {
	r := s.NewRewriter(nil)
	for from, to := range replacements {
		r.Replace(from, to)
	}
	return r.Rewrite(t)
}
