// Package cases holds what is known, and not known, of the standard library.
package cases

import (
	"bytes"
	"iter"
	"maps"
	"slices"
	"strings"
)

func Bracketed(s string) string {
	if len(s) > 0 && s[0] == '[' && s[len(s)-1] == ']' {
		return s[1 : len(s)-1] // want index proved
	}
	if strings.HasPrefix(s, "(") && strings.HasSuffix(s, ")") {
		return s[1 : len(s)-1] // want index proved
	}
	return s
}

func Quoted(s, t string) string {
	if len(s) > 0 && s[0] == '"' && s[len(s)-1] == '"' {
		return s[1 : len(s)-1] // want index unproved
	}
	if strings.HasPrefix(t, "ab") && strings.HasSuffix(t, "b") {
		return t[2 : len(t)-1] // want index unproved
	}
	if strings.HasPrefix(s, "(") && strings.HasSuffix(t, ")") {
		return s[1 : len(s)-1] // want index unproved
	}
	return s
}

func Between(s string) string {
	start, end := strings.IndexByte(s, '<'), strings.LastIndex(s, ">")
	if start < 0 || end < start {
		return ""
	}
	return s[start+1 : end] // want index proved
}

func Iterated(s []int, text string) (n int) {
	for i := range slices.Backward(s) {
		n += s[i] // want index proved
	}
	for pair := range slices.Chunk(s, 2) {
		n += pair[0] // want index proved
		n += pair[1] // want index unproved
	}
	for line := range strings.Lines(text) {
		n += int(line[0]) // want index proved
	}
	for part := range strings.SplitSeq(text, ",") {
		n += int(part[0]) // want index unproved
	}
	return n
}

func Shortened(s []int) {
	for i := range slices.All(s) {
		s[i] = 0 // want index unproved
		s = s[:0]
	}
}

func Counted(m map[int]int, a *[4]int) {
	n := 0
	for range maps.Keys(m) {
		n++
	}
	a[n] = 0 // want index unproved
}

func Found(s []int) int {
	for _, x := range slices.All(s) {
		if x > 5 {
			return x
		}
	}
	return 0
}

func AfterFound(s []int, a *[4]int) { a[Found(s)] = 0 } // want index unproved

type Lexer struct {
	text []byte
	pos  int
}

func (l *Lexer) valid() bool { return 0 <= l.pos && l.pos < len(l.text) }

func (l *Lexer) Copy(w *strings.Builder, b *bytes.Buffer, each iter.Seq[int]) {
	if !l.valid() {
		return
	}
	w.WriteString("<")
	b.WriteByte('<')
	for range slices.Values(l.text) {
	}
	w.WriteByte(l.text[l.pos]) // want index proved
	for range each {
	}
	w.WriteByte(l.text[l.pos]) // want index unproved
}

func Overwritten(b *bytes.Buffer, w *strings.Builder, s []byte, a *[4]int) {
	if len(s) > 0 && s[0] < 4 {
		b.WriteByte(9)
		a[s[0]] = 0 // want index unproved
	}
	if w.Len() == 0 {
		w.WriteString("12345")
		a[w.Len()] = 0 // want index unproved
	}
}

var days, sizes, changed = []string{"Monday", "Sunday"}, []int{1, 2}, []int{1, 2}

func find(names []string, name string) int {
	for i := range names {
		if names[i] == name {
			return i
		}
	}
	return -1
}

func spoil(s []int) { s[0] = 9 }

func Tables(name string, n int, a *[4]int) string {
	if i := slices.Index(sizes, n); i >= 0 {
		a[sizes[i]] = 0 // want index proved
	}
	spoil(changed)
	a[changed[0]] = 0 // want index unproved
	if i := find(days, name); i >= 0 {
		return days[i][:3] // want index proved
	}
	return ""
}

func BracketedBytes(b []byte) []byte {
	if len(b) > 0 && b[0] == '[' {
		if end := bytes.LastIndexByte(b, ']'); end >= 0 {
			return b[1:end] // want index proved
		}
	}
	return nil
}

func InnerDots(b []byte) (n int) {
	if len(b) == 0 || b[0] == '.' || b[len(b)-1] == '.' {
		return 0
	}
	for i, c := range b {
		if c == '.' {
			n += int(b[i-1]) + int(b[i+1]) // want index proved
		}
	}
	return n
}

func Angled(s string) string {
	if s == "" || s[0] != '<' {
		return ""
	}
	for i, r := range s {
		if r == '>' {
			return s[1:i] // want index proved
		}
	}
	return ""
}
