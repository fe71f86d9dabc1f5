package term

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/num"
)

// The value of an array is a number, as all values are: that of its one canonical form in the
// store. So arrays are compared at once, and a chain of writes takes little more than linear space.

// arrayValue is an array as its most common element, and a trie of the others.
type arrayValue struct {
	fill Term // a constant, or None for 0, so that array 0 of any sort has 0 everywhere
	trie int32
}

// A cell is a node of a binary trie over the ids of constants. It is a leaf just if it holds one entry.
type cell struct {
	index, value Term
	halves       [2]int32
	entries      int32
}

// interner numbers distinct values. The zero value has the number 0.
type interner[T comparable] struct {
	values  []T
	numbers map[T]int32
}

func newInterner[T comparable]() interner[T] {
	var zero T
	return interner[T]{[]T{zero}, map[T]int32{zero: 0}}
}

func (in *interner[T]) number(v T) int32 {
	n, ok := in.numbers[v]
	if !ok {
		n = int32(len(in.values))
		in.values, in.numbers[v] = append(in.values, v), n
	}
	return n
}

type arrayValues struct {
	forms interner[arrayValue]
	cells interner[cell]
}

func newArrayValues() arrayValues { return arrayValues{newInterner[arrayValue](), newInterner[cell]()} }

// put returns a trie with another value at an index, or without the index if the value is None.
func (a *arrayValues) put(trie int32, depth int, index, value Term) int32 {
	c := a.cells.values[trie]
	switch {
	case c.entries <= 1 && c.index != index && value == None:
		return trie
	case c.index == index && value == None:
		return 0
	case trie == 0 || c.index == index:
		return a.cells.number(cell{index: index, value: value, entries: 1})
	case c.entries == 1:
		c.halves[c.index>>depth&1] = trie
	}
	halves, side := c.halves, index>>depth&1
	halves[side] = a.put(halves[side], depth+1, index, value)
	entries := a.cells.values[halves[0]].entries + a.cells.values[halves[1]].entries
	if entries == 1 {
		return max(halves[0], halves[1])
	}
	return a.cells.number(cell{halves: halves, entries: entries})
}

func (a *arrayValues) appendLeaves(leaves []cell, trie int32) []cell {
	switch c := a.cells.values[trie]; c.entries {
	case 0:
		return leaves
	case 1:
		return append(leaves, c)
	default:
		return a.appendLeaves(a.appendLeaves(leaves, c.halves[0]), c.halves[1])
	}
}

func (s *Store) arrayForm(array num.Rat) arrayValue {
	n, _ := array.Int64()
	return s.declared.arrays.forms.values[n]
}

func (s *Store) arrayNumber(form arrayValue) num.Rat {
	return num.R(int64(s.declared.arrays.forms.number(form)))
}

// FillValue returns the value of the array of a sort that has one value everywhere.
func (s *Store) FillValue(sort Sort, value num.Rat) num.Rat {
	if value.IsZero() {
		return value
	}
	_, element := s.ArrayParts(sort)
	return s.arrayNumber(arrayValue{fill: s.Const(element, value)})
}

func (s *Store) fillOf(form arrayValue) (v num.Rat) {
	if form.fill != None {
		v, _ = s.Value(form.fill)
	}
	return v
}

func (s *Store) readValue(sort Sort, array, index num.Rat) num.Rat {
	indexSort, _ := s.ArrayParts(sort)
	key, form, cells := s.Const(indexSort, index), s.arrayForm(array), s.declared.arrays.cells.values
	c := cells[form.trie]
	for depth := 0; c.entries > 1; depth++ {
		c = cells[c.halves[key>>depth&1]]
	}
	if c.index != key {
		return s.fillOf(form)
	}
	v, _ := s.Value(c.value)
	return v
}

// WriteValue is Write on values.
func (s *Store) WriteValue(sort Sort, array, index, value num.Rat) num.Rat {
	form := s.withEntry(sort, s.arrayForm(array), index, value)
	indexSort, _ := s.ArrayParts(sort)
	if size := s.Cardinality(indexSort); 2*int(s.declared.arrays.cells.values[form.trie].entries) >= size {
		form = s.refill(sort, form, size)
	}
	return s.arrayNumber(form)
}

func (s *Store) withEntry(sort Sort, form arrayValue, index, value num.Rat) arrayValue {
	indexSort, element := s.ArrayParts(sort)
	entry := None
	if !value.Eq(s.fillOf(form)) {
		entry = s.Const(element, value)
	}
	form.trie = s.declared.arrays.put(form.trie, 0, s.Const(indexSort, index), entry)
	return form
}

// refill returns the canonical form of an array with so few indices that another element may have
// become the most common. Of several, it takes the least.
func (s *Store) refill(sort Sort, form arrayValue, size int) arrayValue {
	indexSort, element := s.ArrayParts(sort)
	leaves, fill := s.declared.arrays.appendLeaves(nil, form.trie), s.Const(element, s.fillOf(form))
	s.Charge(size)
	counts, best := map[Term]int{fill: size - len(leaves)}, fill
	for _, leaf := range leaves {
		counts[leaf.value]++
		if lead := counts[leaf.value] - counts[best]; lead > 0 || lead == 0 && s.compareConstants(leaf.value, best) < 0 {
			best = leaf.value
		}
	}
	if best == fill {
		return form
	}
	common, _ := s.Value(best)
	old, result := s.arrayNumber(form), s.arrayForm(s.FillValue(sort, common))
	for k := range size {
		index := s.NthValue(indexSort, k)
		result = s.withEntry(sort, result, index, s.readValue(sort, old, index))
	}
	return result
}

func (s *Store) compareConstants(a, b Term) int {
	return s.numbers[s.nodes[a].aux].Cmp(s.numbers[s.nodes[b].aux])
}

// NthValue returns value k of a sort whose Cardinality is above k, and is not Countless.
func (s *Store) NthValue(sort Sort, k int) (v num.Rat) {
	if !sort.IsArray() {
		return num.R(int64(k))
	}
	index, element := s.ArrayParts(sort)
	for i, base := 0, s.Cardinality(element); k > 0; i, k = i+1, k/base {
		v = s.WriteValue(sort, v, s.NthValue(index, i), s.NthValue(element, k%base))
	}
	return v
}

// Spell returns a value as a term: a constant, or for an array, writes of such terms over a Fill.
func (s *Store) Spell(sort Sort, v num.Rat) Term {
	if !sort.IsArray() {
		return s.Const(sort, v)
	}
	indexSort, element := s.ArrayParts(sort)
	form := s.arrayForm(v)
	leaves := s.declared.arrays.appendLeaves(nil, form.trie)
	slices.SortFunc(leaves, func(a, b cell) int { return s.compareConstants(a.index, b.index) })
	t := s.Fill(sort, s.Spell(element, s.fillOf(form)))
	for _, leaf := range leaves {
		index, _ := s.Value(leaf.index)
		value, _ := s.Value(leaf.value)
		t = s.Write(t, s.Spell(indexSort, index), s.Spell(element, value))
	}
	return t
}
