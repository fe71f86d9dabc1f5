// Package config finds, reads and writes pincer.toml, whose keys are the names of flags.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/pincer/pincer/internal/textio"
)

const (
	// newestVersion is the last that this release reads. A file that states none is of version 1.
	newestVersion = 1
	// maxSize is the size in bytes of the largest file.
	maxSize = 1 << 20
)

// A Setting is one key of the file.
type Setting struct {
	Key string
	// Values holds the value as it would be typed after the flag, or one such per element of a list.
	Values []string
	IsList bool
	Line   int
}

// Find returns the pincer.toml or .pincer.toml in the absolute directory dir or
// the nearest one above it, or "" if there is none.
func Find(dir string) string {
	for ; ; dir = filepath.Dir(dir) {
		for _, name := range []string{"pincer.toml", ".pincer.toml"} {
			path := filepath.Join(dir, name)
			if _, err := os.Lstat(path); err == nil {
				return path
			}
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// Read returns the settings in r, sorted by key. Its errors are of type [*textio.Error], and call the file path.
func Read(path string, r io.Reader) ([]Setting, error) {
	text, err := textio.ReadAtMost(path, r, maxSize)
	if err != nil {
		return nil, err
	}
	var table map[string]any
	if err := toml.Unmarshal(text, &table); err != nil {
		line, column := 1, 1
		if positioned, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, column = positioned.Position()
		}
		cause := strings.TrimPrefix(err.Error(), "toml: ")
		if r := runeAt(text, line, column); r > unicode.MaxASCII && r != utf8.RuneError { // the parser would name its first byte
			cause = fmt.Sprintf("unexpected character %#U: outside strings and comments, use plain spaces, quotes and letters", r)
		}
		return nil, textio.Errorf(path, line, column, "invalid TOML: %s", cause)
	}
	if err := checkVersion(table["version"]); err != nil {
		return nil, textio.Errorf(path, lineOf(text, "version"), 1, "%w", err)
	}
	delete(table, "version")
	var settings []Setting
	for _, key := range slices.Sorted(maps.Keys(table)) {
		setting := Setting{Key: key, Line: lineOf(text, key)}
		if !setting.set(table[key]) {
			return nil, textio.Errorf(path, setting.Line, 1, "%s must be a string, an integer, a boolean or a list of them", key)
		}
		settings = append(settings, setting)
	}
	return settings, nil
}

// Text returns a file that [Read] reads as the settings.
func Text(settings []Setting) []byte {
	text := fmt.Appendf(nil, "version = %d\n", newestVersion)
	for _, s := range settings {
		values := slices.Clone(s.Values)
		for i, value := range values {
			if s.IsList || !bareValue.MatchString(value) {
				values[i] = quote(value)
			}
		}
		value := strings.Join(values, ", ")
		if s.IsList {
			value = "[" + value + "]"
		}
		text = fmt.Appendf(text, "%s = %s\n", s.Key, value)
	}
	return text
}

var bareValue = regexp.MustCompile(`^(true|false|[1-9][0-9]{0,8})$`)

func quote(value string) string {
	var quoted strings.Builder
	for _, r := range value {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

// runeAt returns the character at a position, or [utf8.RuneError].
func runeAt(text []byte, line, column int) rune {
	lines := bytes.Split(text, []byte("\n"))
	if line < 1 || line > len(lines) || column < 1 || column > len(lines[line-1]) {
		return utf8.RuneError
	}
	r, _ := utf8.DecodeRune(lines[line-1][column-1:])
	return r
}

func checkVersion(value any) error {
	switch version, _ := value.(int64); {
	case value == nil:
		return nil
	case version < 1:
		return errors.New("version must be a positive integer")
	case version > newestVersion:
		return fmt.Errorf("the file has version %d, but this release reads up to %d: upgrade pincer", version, newestVersion)
	}
	return nil
}

func (s *Setting) set(value any) bool {
	var elements []any
	if elements, s.IsList = value.([]any); !s.IsList {
		elements = []any{value}
	}
	for _, element := range elements {
		switch v := element.(type) {
		case string:
			s.Values = append(s.Values, v)
		case int64:
			s.Values = append(s.Values, strconv.FormatInt(v, 10))
		case bool:
			s.Values = append(s.Values, strconv.FormatBool(v))
		default:
			return false
		}
	}
	return true
}

// lineOf returns the line that defines a top-level key or table.
func lineOf(text []byte, key string) int {
	for i, line := range strings.Split(string(text), "\n") {
		if end := strings.IndexAny(line, "=.]"); end >= 0 && strings.Trim(line[:end], " \t\"'[") == key {
			return i + 1
		}
	}
	return 1
}
