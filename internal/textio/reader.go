package textio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

type encoding int

const (
	undecided encoding = iota
	utf8Encoding
	utf16LE
	utf16BE
	utf32Encoding
)

// sniff returns the encoding of text that starts with head, and the length of
// its byte-order mark. Every format we read starts with ASCII, so a zero byte
// beside a non-zero one gives away UTF-16 that has no mark.
func sniff(head []byte) (enc encoding, mark int) {
	has := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	switch {
	case has("\xef\xbb\xbf"):
		return utf8Encoding, 3
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32Encoding, 4
	case has("\xff\xfe"):
		return utf16LE, 2
	case has("\xfe\xff"):
		return utf16BE, 2
	case len(head) < 4:
		return utf8Encoding, 0
	case head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return utf16LE, 0
	case head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return utf16BE, 0
	}
	return utf8Encoding, 0
}

// NewReader decodes a stream. It hands on what has arrived without waiting for
// more, so it suits an interactive pipe. It sets no limit on size.
func NewReader(r io.Reader) io.Reader {
	return &reader{src: r, buf: make([]byte, 16<<10)}
}

type reader struct {
	src     io.Reader
	buf     []byte
	enc     encoding
	raw     []byte // read, not yet decoded
	text    []byte // decoded
	next    int    // how much of text was handed on
	afterCR bool   // the last character was a "\r"
	err     error
}

func (r *reader) Read(p []byte) (int, error) {
	for r.next == len(r.text) {
		if r.err != nil {
			return 0, r.err
		}
		r.fill()
	}
	n := copy(p, r.text[r.next:])
	r.next += n
	return n, nil
}

func (r *reader) fill() {
	n, err := r.src.Read(r.buf)
	r.raw, r.err = append(r.raw, r.buf[:n]...), err
	r.text, r.next = r.text[:0], 0
	if r.enc == undecided {
		if len(r.raw) < 4 && err == nil {
			return
		}
		var mark int
		r.enc, mark = sniff(r.raw)
		r.raw = r.raw[mark:]
	}
	switch r.enc {
	case utf16LE:
		r.decodeUTF16(binary.LittleEndian)
	case utf16BE:
		r.decodeUTF16(binary.BigEndian)
	case utf32Encoding:
		r.err = errors.New("UTF-32 is not supported: save the file as UTF-8")
	default:
		r.text, r.raw = append(r.text, r.raw...), r.raw[:0]
	}
	if len(r.text) > 0 {
		endsInCR := r.text[len(r.text)-1] == '\r'
		if r.afterCR && r.text[0] == '\n' {
			r.next++
		}
		r.text, r.afterCR = withLineFeeds(r.text), endsInCR
	}
}

// withLineFeeds returns text, or a copy of it, in which all lines end in "\n".
func withLineFeeds(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
}

func (r *reader) decodeUTF16(order binary.ByteOrder) {
	raw := r.raw
	for len(raw) >= 2 {
		c, size := rune(order.Uint16(raw)), 2
		if utf16.IsSurrogate(c) {
			if len(raw) < 4 {
				break
			}
			c, size = utf16.DecodeRune(c, rune(order.Uint16(raw[2:]))), 4
			if c == utf8.RuneError {
				r.err = errors.New("invalid UTF-16: unpaired surrogate")
				return
			}
		}
		r.text, raw = utf8.AppendRune(r.text, c), raw[size:]
	}
	r.raw = append(r.raw[:0], raw...)
	if len(r.raw) > 0 && errors.Is(r.err, io.EOF) {
		r.err = errors.New("invalid UTF-16: the input ends inside a character")
	}
}
