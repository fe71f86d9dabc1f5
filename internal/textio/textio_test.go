package textio

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func encodeUTF16(text string, order binary.AppendByteOrder) []byte {
	var raw []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		raw = order.AppendUint16(raw, unit)
	}
	return raw
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const want = "; größe 𝑥\nline\ntwo\n\nend\n"
	crlf := strings.ReplaceAll(want, "\n", "\r\n")
	for name, raw := range map[string][]byte{
		"clean":             []byte(want),
		"crlf":              []byte(crlf),
		"cr":                []byte(strings.ReplaceAll(want, "\n", "\r")),
		"mixed":             []byte(strings.Replace(want, "\n", "\r", 1)[:len(want)-1] + "\r\n"),
		"utf-16le, cr":      encodeUTF16(strings.ReplaceAll(want, "\n", "\r"), binary.LittleEndian),
		"bom":               []byte("\ufeff" + crlf),
		"utf-16le":          encodeUTF16("\ufeff"+crlf, binary.LittleEndian),
		"utf-16be":          encodeUTF16("\ufeff"+want, binary.BigEndian),
		"utf-16le, no mark": encodeUTF16(crlf, binary.LittleEndian),
		"utf-16be, no mark": encodeUTF16(crlf, binary.BigEndian),
	} {
		if got, err := Decode("f", raw); string(got) != want || err != nil {
			t.Errorf("%s, whole: got %q, %v", name, got, err)
		}
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(bytes.NewReader(raw))))
		if string(got) != want || err != nil {
			t.Errorf("%s, byte by byte: got %q, %v", name, got, err)
		}
	}
}

func TestBadEncodings(t *testing.T) {
	for raw, want := range map[string]string{
		"\xff\xfea\x00\n\x00b\x00c":     "f:2:2: invalid UTF-16: the input ends inside a character",
		"\xff\xfea\x00\x00\xd8b\x00":    "f:1:2: invalid UTF-16: unpaired surrogate",
		"\xff\xfe\x00\x00a\x00\x00\x00": "f:1:1: UTF-32 is not supported: save the file as UTF-8",
	} {
		if _, err := Decode("f", []byte(raw)); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", raw, err, want)
		}
	}
}

func TestReaderDoesNotWaitForMore(t *testing.T) {
	r := NewReader(io.MultiReader(strings.NewReader("(check-sat)\r\n"), iotest.ErrReader(io.ErrNoProgress)))
	buf := make([]byte, 100)
	if n, err := r.Read(buf); string(buf[:n]) != "(check-sat)\n" || err != nil {
		t.Errorf("got %q, %v", buf[:n], err)
	}
}

func TestSizeLimit(t *testing.T) {
	const limit = 1 << 20
	text := strings.Repeat("x", limit)
	if got, err := readLimited("f", strings.NewReader(text), 0, limit); string(got) != text || err != nil {
		t.Errorf("at the limit: %d bytes, %v", len(got), err)
	}
	for _, statedSize := range []int64{0, limit + 1} {
		_, err := readLimited("f", strings.NewReader(text+"x"), statedSize, limit)
		if err == nil || err.Error() != "f:1:1: input is larger than the limit of 1 MiB" {
			t.Errorf("past the limit: %v", err)
		}
	}
}

func TestTruncatedStreamIsAnError(t *testing.T) {
	_, err := ReadAll("f", io.MultiReader(strings.NewReader("text"), iotest.ErrReader(os.ErrClosed)))
	if err == nil {
		t.Error("a failed read passed for the end of the input")
	}
}

func TestUnreadableFiles(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "is a directory", filepath.Join(dir, "none"): "cannot read"} {
		if _, err := ReadFile(path); err == nil || !strings.HasPrefix(err.Error(), path+":1:1: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPrintable(t *testing.T) {
	got := Printable("é\t\x1b[2J\n\u009b\u202e\xff")
	if want := "é\t" + `\x1b[2J\n\u009b\u202e\xff`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
