package kept

import "testing"

func TestAround(t *testing.T) {
	r := New("ab")
	for range 5 {
		r.Skip()
		Turn()
	}
	if r.Rest() != "" {
		t.Error("the reader is not at its end")
	}
}
