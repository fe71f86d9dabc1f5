package term

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Sort is the type of a term. Array sorts and uninterpreted ones belong to one Store.
type Sort uint32

// The sorts that need no parameter.
const (
	Bool Sort = iota
	Int
	Real
)

// firstOpaque is the first sort that a Store describes. Each comes after those that it is made of.
const firstOpaque Sort = 1 << 30

// BitVec returns the sort of bit-vectors of a positive width.
func BitVec(width int) Sort { return Real + Sort(width) }

// IsArith reports whether s is Int or Real.
func (s Sort) IsArith() bool { return s == Int || s == Real }

// IsBitVec reports whether s is a bit-vector sort.
func (s Sort) IsBitVec() bool { return Real < s && s < firstOpaque }

// IsOpaque reports whether s is an array sort or an uninterpreted one.
func (s Sort) IsOpaque() bool { return s >= firstOpaque }

// IsArray reports whether s is an array sort.
func (s Sort) IsArray() bool { return s.IsOpaque() && s&1 != 0 }

// IsUninterpreted reports whether s is an uninterpreted sort.
func (s Sort) IsUninterpreted() bool { return s.IsOpaque() && !s.IsArray() }

// Width returns the width of a bit-vector sort.
func (s Sort) Width() int { return int(s - Real) }

// String returns s as SMT-LIB spells it, unless it is opaque; see [Store.SortName].
func (s Sort) String() string {
	switch {
	case s.IsOpaque():
		return "opaque"
	case s.IsBitVec():
		return "(_ BitVec " + strconv.Itoa(s.Width()) + ")"
	}
	return [...]string{"Bool", "Int", "Real"}[s]
}

// sortFeatures includes those of the indices and elements of an array, which lemmas bring out.
func (s *Store) sortFeatures(sort Sort) Features {
	if sort.IsOpaque() {
		return s.describe(sort).features
	}
	return [...]Features{0, HasInt, HasReal, HasBitVec}[min(sort, Real+1)]
}

// opaqueSort describes an array sort or an uninterpreted one.
type opaqueSort struct {
	name     string
	parts    []Sort
	size     int // see Store.SortSize
	features Features
}

// ArraySort returns the sort of arrays with these indices and elements.
func (s *Store) ArraySort(index, element Sort) Sort {
	return s.internSort(1, "Array", []Sort{index, element})
}

// NamedSort returns the uninterpreted sort of this name and these parameters, the same one each time.
func (s *Store) NamedSort(name string, parameters ...Sort) Sort {
	return s.internSort(0, name, parameters)
}

func (s *Store) internSort(arrayBit Sort, name string, parts []Sort) Sort {
	sig, key := s.signature(), fmt.Sprintf("%d %d %s", arrayBit, parts, name)
	s.Charge(len(key))
	sort, ok := sig.sortByKey[key]
	if !ok {
		size, features := 1, HasFunction
		for _, part := range parts {
			size, features = size+s.SortSize(part), features|s.sortFeatures(part)
		}
		sort = firstOpaque + Sort(2*len(sig.sorts)) + arrayBit
		sig.sorts, sig.sortByKey[key] = append(sig.sorts, opaqueSort{name, slices.Clone(parts), size, features}), sort
	}
	return sort
}

func (s *Store) describe(sort Sort) *opaqueSort { return &s.declared.sorts[(sort-firstOpaque)/2] }

// ArrayParts returns the sorts of the indices and the elements of an array sort.
func (s *Store) ArrayParts(array Sort) (index, element Sort) {
	parts := s.describe(array).parts
	return parts[0], parts[1]
}

// SortSize returns the number of sorts in the spelling of one. Work on sorts recurses, so callers bound it.
func (s *Store) SortSize(sort Sort) int {
	if !sort.IsOpaque() {
		return 1
	}
	return s.describe(sort).size
}

// SubstituteSorts returns a sort with each of from replaced by its counterpart in to.
func (s *Store) SubstituteSorts(sort Sort, from, to []Sort) Sort {
	if i := slices.Index(from, sort); i >= 0 {
		return to[i]
	}
	if !sort.IsOpaque() {
		return sort
	}
	parts := slices.Clone(s.describe(sort).parts)
	for i, part := range parts {
		parts[i] = s.SubstituteSorts(part, from, to)
	}
	return s.internSort(sort&1, s.describe(sort).name, parts)
}

// SortName returns any sort as SMT-LIB spells it.
func (s *Store) SortName(sort Sort) string {
	if !sort.IsOpaque() {
		return sort.String()
	}
	words := []string{Symbol(s.describe(sort).name)}
	for _, part := range s.describe(sort).parts {
		words = append(words, s.SortName(part))
	}
	if len(words) == 1 {
		return words[0]
	}
	return "(" + strings.Join(words, " ") + ")"
}

// Countless stands for any number of values that is too large to list.
const Countless = math.MaxInt32

// Cardinality returns the number of values of a sort, or Countless. An uninterpreted sort is infinite.
func (s *Store) Cardinality(sort Sort) int {
	switch {
	case sort == Bool:
		return 2
	case sort.IsBitVec() && sort.Width() < 31:
		return 1 << sort.Width()
	case !sort.IsArray():
		return Countless
	}
	index, element := s.ArrayParts(sort)
	count, base := int64(1), int64(s.Cardinality(element))
	for range min(s.Cardinality(index), 31) {
		count = min(count*base, Countless)
	}
	return int(count)
}
