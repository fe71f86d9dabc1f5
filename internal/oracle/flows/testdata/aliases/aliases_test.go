package aliases

import "testing"

func TestRun(t *testing.T) {
	if Run() != 1 {
		t.Fail()
	}
}
