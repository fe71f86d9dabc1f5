package textio

import (
	"encoding/json"
	"strings"
	"testing"
)

func logged(t *testing.T, text string, piece int) string {
	t.Helper()
	var out strings.Builder
	w := NewLogWriter(&out)
	for ; text != ""; text = text[min(piece, len(text)):] {
		part := text[:min(piece, len(text))]
		if n, err := w.Write([]byte(part)); n != len(part) || err != nil {
			t.Fatalf("wrote %d of %d bytes: %v", n, len(part), err)
		}
	}
	return out.String()
}

func TestLogWriter(t *testing.T) {
	for text, want := range map[string]string{
		"::error::x\n \t\u00a0::add-mask::y\r:::z":     ":\\u003aerror::x\n \t\u00a0:\\u003aadd-mask::y\r:\\u003a:z",
		"a ##[error]b ###vso[task.x] #a##[c":           `a ##\u005berror]b ###vso\u005btask.x] #a##\u005bc`,
		"## Title [a]\n 3 | ::f(a#b#c[i]) #[derive]\n": "## Title [a]\n 3 | ::f(a#b#c[i]) #[derive]\n",
	} {
		for _, piece := range []int{1, 2, len(text)} {
			if got := logged(t, text, piece); got != want {
				t.Errorf("in pieces of %d: got %q, want %q", piece, got, want)
			}
		}
	}
	var back string
	if err := json.Unmarshal([]byte(logged(t, `"##[error]"`, 99)), &back); err != nil || back != "##[error]" {
		t.Errorf("JSON reads back as %q, %v", back, err)
	}
}
