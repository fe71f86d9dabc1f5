// Package cases indexes the result of a call, which is made before the index is computed.
//
// native: each exported function panics.
package cases

type scanner struct{ at int }

func (s *scanner) text() string  { s.at = 5; return "ab" }
func (s *scanner) pair() [2]int  { s.at = 5; return [2]int{} }
func (s *scanner) rewind() int   { s.at = 0; return 0 }
func (s *scanner) start() string { s.at = 0; return "ab" }

func OfAString() byte {
	s := &scanner{}
	return s.text()[s.at] // want index unproved
}

func OfAnArray() int {
	s := &scanner{}
	return s.pair()[s.at+1] // want index unproved
}

func TwoCalls() int {
	s := &scanner{}
	_ = s.text()[s.rewind()]
	return 10 / s.at // want division unproved
}

func inOrder(s *scanner) byte {
	return s.start()[s.at] // want index proved
}
