// Package term represents formulas over Booleans, integers, reals, bit-vectors, arrays and
// uninterpreted functions.
//
// Terms live in a [Store], which shares equal terms and simplifies them as they are built, so
// that == on terms is structural equality. A term's arguments always have smaller ids than the
// term. Nothing here recurses on the depth of a term.
//
// Constructors trust their callers with sorts, except that Int and Real mix freely and give Real.
// Slices that a Store returns are views into it and must not be changed.
package term

import (
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/internal/grow"
	"github.com/pincer/pincer/internal/solver/num"
)

// Term identifies a term within its Store.
type Term uint32

// The terms that every Store has. None, the zero value, is not a term.
const (
	None Term = iota
	False
	True
)

type node struct {
	kind     Kind
	features Features
	parents  uint8 // counted up to 2
	isForm   bool  // it is known to be a form; see Store.Atom
	sort     Sort
	first, n uint32 // the arguments, in Store.args
	aux      uint32 // Const and Sum: where the numbers start; Var: its name; indexed kinds: the index
	negation Term   // of a Boolean, once it has been built
	hash     uint32
}

type variable struct {
	name  string
	fresh bool
}

type varKey struct {
	name string
	sort Sort
}

// Store holds terms. It is not safe for concurrent use.
type Store struct {
	nodes    []node
	args     []Term
	numbers  []num.Rat
	table    []Term // open addressing over nodes; the length is a power of two
	vars     []variable
	named    map[varKey]Term
	meter    *budget.Budget // see Metered
	declared *signature     // nil until it is needed

	// Scratch space. Each is free again when the function that took it returns.
	monomials []Monomial
	terms     []Term
	coefs     []num.Rat
}

// NewStore returns a store that has only True and False.
func NewStore() *Store {
	s := &Store{nodes: make([]node, 1, 64), table: make([]Term, 128)}
	s.intern(Const, Bool, 0, nil, []num.Rat{num.R(0)})
	s.intern(Const, Bool, 0, nil, []num.Rat{num.R(1)})
	s.nodes[False].negation, s.nodes[True].negation = True, False
	return s
}

// Len returns a number above the id of every term so far.
func (s *Store) Len() int { return len(s.nodes) }

// Kind returns the operator at the root of t.
func (s *Store) Kind(t Term) Kind { return s.nodes[t].kind }

// Sort returns the sort of t.
func (s *Store) Sort(t Term) Sort { return s.nodes[t].sort }

// Features returns what occurs anywhere in t.
func (s *Store) Features(t Term) Features { return s.nodes[t].features }

// Shared reports whether t is an argument more than once among all terms so far.
func (s *Store) Shared(t Term) bool { return s.nodes[t].parents > 1 }

// Args returns the arguments of t.
func (s *Store) Args(t Term) []Term {
	n := &s.nodes[t]
	return s.args[n.first : n.first+n.n : n.first+n.n]
}

// Arg returns argument i of t.
func (s *Store) Arg(t Term, i int) Term { return s.args[int(s.nodes[t].first)+i] }

// Index returns the index that t was built with, if its kind has one.
func (s *Store) Index(t Term) int {
	if n := &s.nodes[t]; n.kind > bvFirst {
		return int(n.aux)
	}
	return 0
}

// Value returns the value of t and true if t is a constant. Booleans are 0 and 1, and
// bit-vectors are unsigned.
func (s *Store) Value(t Term) (num.Rat, bool) {
	if n := &s.nodes[t]; n.kind == Const {
		return s.numbers[n.aux], true
	}
	return num.Rat{}, false
}

// Var returns the variable of this name and sort, the same one each time.
func (s *Store) Var(name string, sort Sort) Term {
	key := varKey{name, sort}
	t, ok := s.named[key]
	if !ok {
		if s.named == nil {
			s.named = map[varKey]Term{}
		}
		t = s.addVar(variable{name: name}, sort)
		s.named[key] = t
	}
	return t
}

// Fresh returns a new variable, whose name is the prefix, "!" and a number.
func (s *Store) Fresh(prefix string, sort Sort) Term {
	return s.addVar(variable{name: prefix, fresh: true}, sort)
}

func (s *Store) addVar(v variable, sort Sort) Term {
	s.Charge(stepsPerTerm)
	s.nodes = grow.Push(s.nodes, node{kind: Var, sort: sort, features: s.sortFeatures(sort), aux: uint32(len(s.vars))})
	s.vars = append(s.vars, v)
	return Term(len(s.nodes) - 1)
}

// Name returns the name of a variable.
func (s *Store) Name(v Term) string {
	i := s.nodes[v].aux
	if s.vars[i].fresh {
		return s.vars[i].name + "!" + strconv.Itoa(int(i))
	}
	return s.vars[i].name
}

// Const returns the constant of a sort. The value must be one that the sort has.
func (s *Store) Const(sort Sort, v num.Rat) Term {
	return s.intern(Const, sort, 0, nil, []num.Rat{v})
}

// Bool returns True or False.
func (s *Store) Bool(v bool) Term {
	if v {
		return True
	}
	return False
}

// Int returns an integer constant.
func (s *Store) Int(v num.Int) Term { return s.Const(Int, v.Rat()) }

// Int64 returns an integer constant.
func (s *Store) Int64(v int64) Term { return s.Const(Int, num.R(v)) }

// Real returns a real constant.
func (s *Store) Real(v num.Rat) Term { return s.Const(Real, v) }

// make returns the node with exactly these parts, without simplifying it.
func (s *Store) make(kind Kind, sort Sort, index int, args ...Term) Term {
	return s.intern(kind, sort, uint32(index), args, nil)
}

func (s *Store) intern(kind Kind, sort Sort, index uint32, args []Term, numbers []num.Rat) Term {
	if s.meter != nil {
		s.Charge(stepsPerTerm + len(args) + 2*len(numbers))
		for _, v := range numbers {
			s.weigh(v)
		}
	}
	hash := hashNode(kind, sort, index, args, numbers)
	mask := uint32(len(s.table) - 1)
	slot := hash & mask
	for ; s.table[slot] != None; slot = (slot + 1) & mask {
		t := s.table[slot]
		if n := &s.nodes[t]; n.hash == hash && n.kind == kind && n.sort == sort &&
			slices.Equal(s.Args(t), args) && s.samePayload(n, index, numbers) {
			return t
		}
	}
	n := node{kind: kind, sort: sort, first: uint32(len(s.args)), n: uint32(len(args)), aux: index, hash: hash}
	n.features = s.featuresOf(kind, sort, args)
	for _, a := range args {
		s.nodes[a].parents = min(s.nodes[a].parents+1, 2)
	}
	if numbers != nil {
		n.aux = uint32(len(s.numbers))
		s.numbers = append(grow.By(s.numbers, len(numbers)), numbers...)
	}
	s.args = append(grow.By(s.args, len(args)), args...)
	s.nodes = grow.Push(s.nodes, n)
	t := Term(len(s.nodes) - 1)
	s.table[slot] = t
	if 2*len(s.nodes) > len(s.table) {
		s.rehash()
	}
	return t
}

func (s *Store) samePayload(n *node, index uint32, numbers []num.Rat) bool {
	if numbers == nil {
		return n.aux == index
	}
	return slices.EqualFunc(s.numbers[n.aux:int(n.aux)+len(numbers)], numbers, num.Rat.Eq)
}

func hashNode(kind Kind, sort Sort, index uint32, args []Term, numbers []num.Rat) uint32 {
	const odd = 0x9e3779b97f4a7c15
	h := (uint64(kind) | uint64(sort)<<8 | uint64(index)<<32) * odd
	for _, a := range args {
		h = (h ^ h>>29 ^ uint64(a)) * odd
	}
	for _, v := range numbers {
		h = (h ^ h>>29 ^ v.Hash()) * odd
	}
	return uint32(h >> 32)
}

func (s *Store) rehash() {
	size := 2 * len(s.table)
	for size < 3*len(s.nodes) {
		size *= 2
	}
	s.table = make([]Term, size)
	mask := uint32(size - 1)
	for t := False; int(t) < len(s.nodes); t++ {
		if n := &s.nodes[t]; n.kind != Var {
			slot := n.hash & mask
			for s.table[slot] != None {
				slot = (slot + 1) & mask
			}
			s.table[slot] = t
		}
	}
}

func (s *Store) featuresOf(kind Kind, sort Sort, args []Term) Features {
	f := s.sortFeatures(sort)
	for _, a := range args {
		f |= s.nodes[a].features
	}
	switch {
	case kind == Mul || kind == Quo || (kind == Div || kind == Mod) && s.Kind(args[1]) != Const:
		f |= HasNonlinear
	case kind == Ite && sort.IsArith():
		f |= HasIte
	case kind == Same:
		f |= HasSame
	case kind == Apply:
		f |= HasFunction
	}
	return f
}
