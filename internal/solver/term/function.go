package term

import "slices"

// Function identifies a function within its Store. The zero value is none.
type Function uint32

// Declaration describes a function.
type Declaration struct {
	Name   string
	Domain []Sort
	Range  Sort
	// A function for Pointwise has a meaning: a term whose only variables are the parameters.
	Parameters []Term
	Body       Term
}

// signature is what only a store with functions, arrays or uninterpreted sorts needs.
type signature struct {
	sorts        []opaqueSort
	sortByKey    map[string]Sort
	functions    []Declaration
	applications Map[[]Term] // see Store.Node
	arrays       arrayValues
}

func (s *Store) signature() *signature {
	if s.declared == nil {
		s.declared = &signature{sortByKey: map[string]Sort{}, functions: make([]Declaration, 1), arrays: newArrayValues()}
	}
	return s.declared
}

// Declare returns a new function of one or more arguments.
func (s *Store) Declare(d Declaration) Function {
	sig := s.signature()
	sig.functions = append(sig.functions, d)
	return Function(len(sig.functions) - 1)
}

// Declaration returns what f was declared as.
func (s *Store) Declaration(f Function) Declaration { return s.declared.functions[f] }

// Function returns the function of an Apply or a Pointwise.
func (s *Store) Function(t Term) Function { return Function(s.nodes[t].aux) }

// Apply returns f of the arguments.
func (s *Store) Apply(f Function, args ...Term) Term {
	d, args := s.Declaration(f), slices.Clone(args)
	for i, a := range args {
		args[i] = s.coerce(a, d.Domain[i])
	}
	return s.make(Apply, d.Range, int(f), args...)
}

func (s *Store) coerce(t Term, sort Sort) Term {
	if sort == Real {
		return s.ToReal(t)
	}
	return t
}

// Same returns a = b for two arrays, two terms of an uninterpreted sort, or two nodes.
func (s *Store) Same(a, b Term) Term {
	if a == b {
		return True
	}
	return s.make(Same, Bool, 0, min(a, b), max(a, b))
}

// Node returns a new node: an Int variable that is to occur only in Same. A solver may assume that
// two nodes are equal if they were given equally many parts, which are nodes, and those are equal.
func (s *Store) Node(parts ...Term) Term {
	v := s.Fresh("node", Int)
	s.signature().applications.Set(v, parts)
	return v
}

// Parts returns what a node was made from: none, or a function and its arguments.
func (s *Store) Parts(node Term) []Term { return s.declared.applications.Get(node) }

// maxOffsetSkips is how many writes at other offsets from the same base a Read looks through.
// Telling those apart takes arithmetic, while constants differ at a glance.
const maxOffsetSkips = 256

// Read returns the element of an array at an index.
func (s *Store) Read(array, index Term) Term {
	indexSort, element := s.ArrayParts(s.Sort(array))
	index = s.coerce(index, indexSort)
	constant, skips := s.Kind(index) == Const, 0
	for ; s.Kind(array) == Write; array = s.Arg(array, 0) {
		written := s.Arg(array, 1)
		if written == index {
			return s.Arg(array, 2)
		}
		if constant && s.Kind(written) == Const {
			continue
		}
		if skips++; skips > maxOffsetSkips || indexSort.IsOpaque() || s.Eq(written, index) != False {
			break
		}
	}
	if s.Kind(array) == Fill {
		return s.Arg(array, 0)
	}
	return s.make(Read, element, 0, array, index)
}

// Write returns the array that differs from another only in having a value at an index.
func (s *Store) Write(array, index, value Term) Term {
	indexSort, element := s.ArrayParts(s.Sort(array))
	index, value = s.coerce(index, indexSort), s.coerce(value, element)
	if s.Kind(array) == Write && s.Arg(array, 1) == index {
		array = s.Arg(array, 0)
	}
	if s.Kind(value) == Read && s.Arg(value, 0) == array && s.Arg(value, 1) == index || s.Kind(array) == Fill && s.Arg(array, 0) == value {
		return array
	}
	return s.make(Write, s.Sort(array), 0, array, index, value)
}

// Fill returns the array of a sort that has one value everywhere.
func (s *Store) Fill(sort Sort, value Term) Term {
	_, element := s.ArrayParts(sort)
	return s.make(Fill, sort, 0, s.coerce(value, element))
}

// Pointwise returns the array that has at each index f of what the arrays have there.
func (s *Store) Pointwise(f Function, arrays ...Term) Term {
	index, _ := s.ArrayParts(s.Sort(arrays[0]))
	t := s.make(Pointwise, s.ArraySort(index, s.Declaration(f).Range), int(f), arrays...)
	s.nodes[t].features |= s.Features(s.Declaration(f).Body)
	return t
}

// Expand returns the body of f, with the arguments in place of its parameters.
func (s *Store) Expand(f Function, args []Term) Term {
	r, d := s.NewRewriter(nil), s.Declaration(f)
	for i, p := range d.Parameters {
		r.Replace(p, args[i])
	}
	return r.Rewrite(d.Body)
}
