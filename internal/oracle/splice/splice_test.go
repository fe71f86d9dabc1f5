package splice_test

import (
	"testing"

	"github.com/pincer/pincer/internal/oracle/splice"
)

func TestWrappersNest(t *testing.T) {
	var e splice.Edits
	e.Insert(2, "!")
	e.Wrap(0, 2, "(", ")")
	e.Wrap(0, 1, "[", "]")
	e.Wrap(1, 2, "<", ">")
	if got, want := e.Apply("abc", func(_ int, text string) string { return text }), "([a]<b>)!c"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
