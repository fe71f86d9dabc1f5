package term_test

import (
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// Arrays have the same number just if they have the same elements, however they were written.
func TestArrayValuesAreCanonical(t *testing.T) {
	s, random := term.NewStore(), rand.New(rand.NewPCG(1, 0))
	const size = 4
	for _, index := range []term.Sort{term.BitVec(2), term.Int} {
		sort := s.ArraySort(index, term.Int)
		numbers, contents := map[[size + 1]int64]string{}, map[string][size + 1]int64{}
		for range 2000 {
			fill := random.Int64N(3)
			array, want := s.FillValue(sort, num.R(fill)), [...]int64{fill, fill, fill, fill, fill}
			for range random.IntN(8) {
				i, element := random.IntN(size), random.Int64N(3)
				array, want[i] = s.WriteValue(sort, array, num.R(int64(i)), num.R(element)), element
			}
			if index != term.Int {
				want[size] = 0 // there are no further indices
			}
			if known, ok := numbers[want]; ok && known != array.String() {
				t.Fatalf("%v has the numbers %s and %s", want, known, array)
			}
			if known, ok := contents[array.String()]; ok && known != want {
				t.Fatalf("%v and %v share a number", known, want)
			}
			numbers[want], contents[array.String()] = array.String(), want
			if got := s.NewModel().Eval(s.Read(s.Const(sort, array), s.Const(index, num.R(2)))); !got.Is(want[2]) {
				t.Fatalf("%v has %s at 2", want, got)
			}
			if got := s.NewModel().Eval(s.Spell(sort, array)); !got.Eq(array) {
				t.Fatalf("%v is spelled %s", want, s.ValueString(sort, array))
			}
		}
	}
}
