package baseline

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// A matching pairs the items of an old list with those of a new one. Each pass
// pairs some of what the passes before it left over.
type matching[T any] struct {
	old, new []T
	oldOf    []int // for each new item, the index of its partner, or -1
	taken    []bool
	// waits, if set, picks new items that stay out of the passes.
	waits func(T) bool
}

func newMatching[T any](before, after []T) *matching[T] {
	return &matching[T]{old: before, new: after, oldOf: slices.Repeat([]int{-1}, len(after)), taken: make([]bool, len(before))}
}

func (m *matching[T]) pair(i, j int) { m.taken[i], m.oldOf[j] = true, i }

// partner returns the old item that is paired with new item j, or nil.
func (m *matching[T]) partner(j int) *T {
	if m.oldOf[j] < 0 {
		return nil
	}
	return &m.old[m.oldOf[j]]
}

// leftOver returns the indexes of the old and of the new items that have no partner.
func (m *matching[T]) leftOver() (before, after []int) {
	for i, taken := range m.taken {
		if !taken {
			before = append(before, i)
		}
	}
	for j, i := range m.oldOf {
		if i < 0 && (m.waits == nil || !m.waits(m.new[j])) {
			after = append(after, j)
		}
	}
	return before, after
}

// byKey pairs items that have the same key, in order. The empty key pairs with nothing.
func (m *matching[T]) byKey(key func(T) string) {
	before, after := m.leftOver()
	waiting := map[string][]int{}
	for _, i := range before {
		k := key(m.old[i])
		waiting[k] = append(waiting[k], i)
	}
	for _, j := range after {
		if k := key(m.new[j]); k != "" && len(waiting[k]) > 0 {
			m.pair(waiting[k][0], j)
			waiting[k] = waiting[k][1:]
		}
	}
}

// byScore pairs the items with the highest positive scores first, and those
// with equal scores in order. It does nothing if there are too many to compare.
func (m *matching[T]) byScore(score func(before, after T) int) {
	const maxPairs = 100_000
	before, after := m.leftOver()
	if len(before)*len(after) > maxPairs {
		return
	}
	type candidate struct{ i, j, score int }
	var candidates []candidate
	for _, i := range before {
		for _, j := range after {
			if s := score(m.old[i], m.new[j]); s > 0 {
				candidates = append(candidates, candidate{i, j, s})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	for _, c := range candidates {
		if !m.taken[c.i] && m.oldOf[c.j] < 0 {
			m.pair(c.i, c.j)
		}
	}
}

// key joins the parts of a key.
func key(parts ...string) string { return strings.Join(parts, "\x00") }

// squeeze removes all space, which a formatter may have moved.
func squeeze(code string) string { return strings.ReplaceAll(code, " ", "") }

// similarity returns the percentage of their tokens that two lines of code share.
func similarity(a, b string) int { return overlap(tokens(a), tokens(b)) }

func overlap(a, b []string) int {
	if len(a)+len(b) == 0 {
		return 100
	}
	counts := map[string]int{}
	for _, s := range a {
		counts[s]++
	}
	shared := 0
	for _, s := range b {
		if counts[s] > 0 {
			counts[s]--
			shared++
		}
	}
	return 200 * shared / (len(a) + len(b))
}

// tokens splits code into words and single signs.
func tokens(code string) []string {
	var list []string
	inWord := false
	for _, c := range code {
		isWord := c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c)
		if isWord && inWord {
			list[len(list)-1] += string(c)
		} else if c != ' ' {
			list = append(list, string(c))
		}
		inWord = isWord
	}
	return list
}
