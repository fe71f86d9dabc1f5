package memory

import (
	"iter"
	"math/bits"
)

// maxCells bounds the cells of one function.
const maxCells = 512

// A cellSet is a set of cells.
type cellSet [maxCells / 64]uint64

func setOf(cells []int) (s cellSet) {
	for _, cell := range cells {
		if cell != Untracked {
			s.add(cell)
		}
	}
	return s
}

func (s *cellSet) add(cell int) { s[cell/64] |= 1 << (cell % 64) }

func (s cellSet) has(cell int) bool { return s[cell/64]&(1<<(cell%64)) != 0 }

func (s cellSet) union(t cellSet) cellSet {
	for i := range s {
		s[i] |= t[i]
	}
	return s
}

func (s cellSet) minus(t cellSet) cellSet {
	for i := range s {
		s[i] &^= t[i]
	}
	return s
}

func (s cellSet) intersect(t cellSet) cellSet { return s.minus(s.minus(t)) }

func (s cellSet) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
