package textio

import (
	"errors"
	"testing"
)

func TestErrorsSplitsWhatIsJoined(t *testing.T) {
	located, bare := Errorf("a.go", 1, 2, "first"), errors.New("second")
	all := Errors(errors.Join(errors.Join(located), bare))
	if len(all) != 2 || all[0] != located || all[1].File != "" || !errors.Is(all[1].Err, bare) {
		t.Errorf("got %v", all)
	}
}
