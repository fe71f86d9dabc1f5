// Package cases holds what is known of regular expressions, of searches that follow one another, and of counts.
package cases

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	digits   = regexp.MustCompile(`[0-9]+`)
	pair     = regexp.MustCompile(`(\w+)=(\w+)?`)
	variable = regexp.MustCompile(`%\([^)]+\)s`)
)

func FirstNumber(s string, log func()) string {
	span := digits.FindStringIndex(s)
	if span == nil {
		return ""
	}
	from := span[0] // want index proved
	log()
	_ = s[from]            // want index proved
	_ = s[from:span[1]]    // want index proved
	return s[span[1]:][:1] // want index unproved
}

func AnyPattern(re *regexp.Regexp, b []byte) {
	for range 3 {
		span := re.FindIndex(b)
		if span == nil {
			break
		}
		b = b[span[1]:] // want index proved
	}
	if span := re.FindIndex(b); len(span) > 0 {
		_ = b[span[0]] // want index unproved
	}
	if m := re.FindSubmatch(b); m != nil {
		_ = m[0] // want index proved
		_ = m[1] // want index unproved
	}
}

func NoMatch(s string) string {
	return pair.FindStringSubmatch(s)[0] // want index unproved
}

func Groups(s string) {
	if m := pair.FindStringSubmatch(s); m != nil {
		_ = m[2]    // want index proved
		_ = m[1][0] // want index proved
		_ = m[2][0] // want index unproved
		_ = m[3]    // want index unproved
	}
}

func Positions(s string) {
	if m := pair.FindStringSubmatchIndex(s); m != nil {
		_ = s[m[2]:m[3]] // want index proved
		if m[4] >= 0 {
			_ = s[m[4]:m[5]] // want index proved
		}
		_ = s[m[4]:m[5]] // want index unproved
	}
}

func All(s string, use func([]string)) (out []string) {
	for _, m := range pair.FindAllStringSubmatch(s, -1) {
		out = append(out, m[2]) // want index proved
		use(m)
	}
	for _, span := range digits.FindAllStringIndex(s, -1) {
		out = append(out, s[span[0]:span[1]]) // want index proved
	}
	return out
}

func Shortest(s string) string {
	if found := variable.FindString(s); found != "" {
		return found[2 : len(found)-2] // want index proved
	}
	if local, err := regexp.Compile(`^..(.)`); err == nil && local.MatchString(s) {
		_ = s[2] // want index proved
		_ = s[3] // want index unproved
	}
	return ""
}

func Port(addr string) string {
	if !strings.Contains(addr, ":") {
		return ""
	}
	_ = addr[strings.LastIndexByte(addr, ':')] // want index proved
	_ = strings.SplitN(addr, ":", 2)[1]        // want index proved
	return strings.Split(addr, ":")[2]         // want index unproved
}

type request struct{ line string }

func Found(r *request, s, sep string) {
	if strings.HasPrefix(s, "refs/heads/") {
		_ = strings.Split(s, "/")[2] // want index proved
		_ = strings.Split(s, ",")[1] // want index unproved
	}
	if strings.Count(r.line, ".") == 3 {
		_ = strings.Split(r.line, ".")[3] // want index proved
		r.line = s
		_ = strings.Split(r.line, ".")[1] // want index unproved
	}
	if strings.Contains(s, sep) {
		before, _, _ := strings.Cut(s, sep)
		_ = s[len(before)+len(sep):] // want index proved
		_ = strings.Split(s, sep)[1] // want index unproved
	}
}

func Words(s, t string, use func([]string)) {
	if s = strings.TrimSpace(s); s != "" {
		_ = strings.Fields(s)[0] // want index proved
	}
	if strings.Contains(t, "go version") {
		_ = strings.Fields(t)[1] // want index proved
		_ = strings.Fields(t)[2] // want index unproved
	}
	if words := strings.Fields(s); len(words) > 1 {
		_ = words[1:][0][0] // want index proved
		use(words)
		_ = words[0][0] // want index unproved
	}
}

func Peeked(r *bufio.Reader) byte {
	head, err := r.Peek(2)
	if err != nil {
		return head[0] // want index unproved
	}
	return head[1] // want index proved
}

func Counts(known *bufio.Reader, any io.Reader, buffer *bytes.Buffer, p []byte) {
	n, _ := io.ReadFull(known, p)
	_ = p[:n] // want index proved
	n, _ = io.ReadFull(any, p)
	_ = p[:n] // want index unproved
	n, _ = buffer.Write(p)
	_ = p[n:] // want index proved
	n, _ = buffer.Read(p)
	_ = p[n:] // want index proved
}

func Copied(b *bytes.Reader, s *strings.Reader, p []byte) {
	n, _ := b.Read(p)
	_ = p[n:] // want index proved
	n, _ = s.Read(p)
	_ = p[n:] // want index proved
}

func Others(name string) {
	_ = name[:len(name)-len(filepath.Ext(name))] // want index proved
	if ip := net.ParseIP(name).To4(); ip != nil {
		_ = ip[3] // want index proved
	}
}
