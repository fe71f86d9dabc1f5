package search

import (
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/tuning"
)

// A dictionary has the constants that the code has compared the input to.
type dictionary struct {
	words     [][]byte
	numbers   []int64
	hasWord   map[string][]byte
	hasNumber map[int64]bool
}

// addWord returns the dictionary's own copy of a word.
func (d *dictionary) addWord(word []byte) []byte {
	if known, ok := d.hasWord[string(word)]; ok {
		return known
	} else if d.hasWord == nil {
		d.hasWord = map[string][]byte{}
	}
	word = slices.Clone(word)
	d.hasWord[string(word)], d.words = word, append(d.words, word)
	return word
}

func (d *dictionary) addNumber(n int64) {
	if d.hasNumber == nil {
		d.hasNumber = map[int64]bool{}
	}
	if !d.hasNumber[n] {
		d.hasNumber[n], d.numbers = true, append(d.numbers, n)
	}
}

// addWord is given a word of the dictionary.
func (e *entry) addWord(word []byte) {
	if len(word) > 0 && !slices.ContainsFunc(e.words, func(w []byte) bool { return &w[0] == &word[0] }) && len(e.words) < tuning.EntryWords {
		e.words = append(e.words, word)
	}
}

func oneOf[T any](random *rand.Rand, all ...T) T { return all[random.IntN(len(all))] }

// vary tries the small changes that most often matter: an input that is a little longer, and, if it
// comes by an open check, one that ends too soon.
func (s *search) vary(e *entry) {
	isNear := slices.ContainsFunc(e.goals, func(g int) bool { return g < s.plain.targets && !s.goals[g].reached })
	isNearest := slices.ContainsFunc(e.goals, func(g int) bool { return s.goals[g].nearest == e && !s.goals[g].reached })
	for _, part := range e.input.parts(nil) {
		switch length := part.length(); {
		case part.shape == text && part.read:
			s.try(e.input.with(part, func(n *Node) { n.resize(length + 1) }), false)
			for cut := 1; isNear && cut <= min(length, tuning.Truncations); cut++ {
				s.try(e.input.with(part, func(n *Node) { n.resize(length - cut) }), false)
			}
		case part.shape == number && part.read && isNearest:
			s.climb(e, part)
		case part.shape == list && part.read && (length == 0 || isNear && part != e.input.calls() && length < tuning.LongestList):
			s.try(e.input.with(part, func(n *Node) { n.resize(length + 1) }), false)
		}
	}
}

// climb moves a number by ever longer steps, and then by ever shorter ones, for as long as that gets further.
func (s *search) climb(e *entry, part *Node) {
	for _, step := range [...]int64{1, -1} {
		for value, isGrowing := part.number, true; step != 0; {
			gained := s.try(e.input.with(part, func(n *Node) { n.number = value + step }), false)
			if isGrowing = isGrowing && gained; gained {
				value += step
			}
			if isGrowing {
				step *= 2
			} else {
				step /= 2
			}
		}
	}
}

// mutate returns the input of e with a few random changes.
func (s *search) mutate(e *entry) *Node {
	input := e.input.clone()
	parts := input.parts(s.parts[:0])
	if s.parts = parts; len(parts) == 0 {
		return input
	}
	s.budget.Spend(tuning.NodeCost * int64(len(parts)))
	for range oneOf(s.random, 1, 1, 2, 2, 3, 4) {
		n := oneOf(s.random, parts...)
		// Texts have the most to change, and another choice voids all that depends on it, and calls are for join to add.
		for tries := 0; tries < 3 && (n.shape == choice || n == input.calls() || n.shape != text && tries == 0); tries++ {
			n = oneOf(s.random, parts...)
		}
		switch n.shape {
		case text:
			s.mutateText(n, e)
		case list:
			s.mutateList(n)
		default:
			n.number = s.otherNumber(n)
		}
	}
	return input
}

// donor returns a part of another input that has the same shape as n, or n.
func (s *search) donor(n *Node) *Node {
	parts := slices.DeleteFunc(oneOf(s.random, s.corpus...).input.parts(nil), func(other *Node) bool {
		return other.shape != n.shape || other.limit != n.limit
	})
	if len(parts) == 0 {
		return n
	}
	return oneOf(s.random, parts...)
}

func (s *search) otherNumber(n *Node) int64 {
	r := s.random
	switch roll := r.IntN(8); {
	case roll == 0:
		return s.donor(n).number
	case n.shape == choice:
		return r.Int64N(n.limit)
	case n.shape == flags:
		return oneOf(r, n.number^(r.Int64()&r.Int64()), ^n.number, -1, n.number|s.donor(n).number)
	case roll <= 2 && len(s.dictionary.numbers) > 0:
		return oneOf(r, s.dictionary.numbers...) + oneOf[int64](r, 0, 0, -1, 1)
	case roll <= 4:
		return n.number + oneOf[int64](r, -1, 1)*(1+r.Int64N(oneOf[int64](r, 2, 4, 16)))
	case roll <= 6:
		return r.Int64N(oneOf[int64](r, 4, 16, 64))
	}
	top := int64(1) << ((n.typ.Width - 1) & 63)
	return oneOf(r, -1, top, top-1, 1<<r.IntN(63), -r.Int64N(16))
}

func (s *search) word(e *entry) []byte {
	switch roll := s.random.IntN(8); {
	case roll < 4 && len(e.words) > 0:
		return oneOf(s.random, e.words...)
	case roll < 6 && len(s.dictionary.words) > 0:
		return oneOf(s.random, s.dictionary.words...)
	case roll == 6:
		return []byte{byte(s.random.Uint32())}
	}
	return []byte(oneOf(s.random, "a", "A", "0", "1", "9", " ", "\n", "\x00", "\x80", "\xff", "é", "語"))
}

// span returns a part of so many bytes or items, which is mostly short.
func (s *search) span(length int) (from, to int) {
	from = s.random.IntN(length + 1)
	return from, min(length, from+1+s.random.IntN(oneOf(s.random, 1, 2, 4, length+1)))
}

func (s *search) mutateText(n *Node, e *entry) {
	from, to := s.span(len(n.text))
	switch roll := s.random.IntN(16); {
	case roll < 4:
		n.splice(from, from, s.word(e))
	case roll < 6:
		n.splice(len(n.text), len(n.text), s.word(e))
	case roll < 9:
		n.splice(from, to, s.word(e))
	case roll < 11:
		n.cut(from, to)
	case roll < 12:
		n.resize(from)
	case roll < 13:
		at := oneOf(s.random, to, s.random.IntN(len(n.text)+1))
		n.splice(at, at, slices.Repeat(n.text[from:to], oneOf(s.random, 1, 1, 2, 8)))
	case roll < 14:
		n.splice(oneOf(s.random, 0, from, len(n.text)), len(n.text), s.donor(n).text)
	case roll < 15:
		n.splice(0, 0, s.donor(n).text)
	default:
		other := s.donor(n).text
		start, end := s.span(len(other))
		n.splice(from, from, other[start:end])
	}
	n.text = n.text[:min(len(n.text), tuning.LongestText)]
}

func (s *search) mutateList(n *Node) {
	from, to := s.span(len(n.items))
	var more []*Node
	switch roll := s.random.IntN(8); {
	case roll < 2 || len(n.items) >= tuning.LongestList:
		n.cut(from, to)
	case roll < 4:
		more = n.items[from:to]
	case roll < 7:
		more = []*Node{{}}
	default:
		more = s.donor(n).items
	}
	n.items = slices.Insert(slices.Clone(n.items), min(from, len(n.items)), List(more...).clone().items...)
}

// join returns the input of e with the calls of another before its last, or now and then after that. It
// returns nil most of the time, and the more often the less has come of it.
func (s *search) join(e *entry) *Node {
	calls, other := e.input.calls(), oneOf(s.random, s.corpus...).input
	if calls == nil || other.calls() == nil || s.random.IntN(3) > 0 || s.random.IntN(s.joins+1) > tuning.JoinsForOne*(1+s.goodJoins) {
		return nil
	}
	at := max(0, len(calls.items)-oneOf(s.random, 1, 1, 1, 0))
	joined := e.input.with(calls, func(n *Node) { n.items = slices.Concat(n.items[:at], other.calls().items, n.items[at:]) })
	if s.random.IntN(2) == 0 { // the other fields of the other
		joined.items = append(joined.items[:1], other.clone().items[1:]...)
	}
	return joined
}
