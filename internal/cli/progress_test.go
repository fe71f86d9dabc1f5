package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgressLine(t *testing.T) {
	for width, want := range map[int]string{
		0:  "pincer: warning: late\n",
		16: "\r[2/9] \\x1b a lo\x1b[K" + "\r\x1b[Kpincer: warning: late\n" + "\r[3/9] c\x1b[K" + "\r\x1b[K",
	} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			p := &progressLine{w: &out, width: width}
			p.update(1, 9, "never drawn")
			p.update(2, 9, "\x1b a long name")
			time.Sleep(2 * progressInterval)
			p.warn("late")
			p.update(3, 9, "c")
			time.Sleep(2 * progressInterval)
			p.update(4, 9, "too late")
			p.stop()
			time.Sleep(2 * progressInterval)
			if out.String() != want {
				t.Errorf("width %d: got %q, want %q", width, out.String(), want)
			}
		})
	}
}
