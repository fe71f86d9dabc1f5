package compile

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/textio"
)

// A quoting is the rules by which a command line falls into words.
type quoting uint8

const (
	posix quoting = iota
	windows
)

// quotingOf tells the system that a command was written for by the program that it starts.
func quotingOf(program string) quoting {
	program = strings.ToLower(program)
	if program == "cl" || strings.HasSuffix(program, ".exe") || strings.HasSuffix(program, ".bat") || strings.Contains(program, `:\`) {
		return windows
	}
	return posix
}

func (q quoting) split(command string) (words []string) {
	var word []byte
	var quote byte
	started := false
	for i := 0; i < len(command); i++ {
		switch c := command[i]; {
		case c == '\\' && quote != '\'':
			text, length := q.escape(command[i:], quote != 0)
			word, started, i = append(word, text...), started || text != "", i+length-1
		case quote == 0 && (c == '"' || c == '\'' && q == posix):
			quote, started = c, true
		case c == quote && q == windows && strings.HasPrefix(command[i:], `""`):
			word, i = append(word, c), i+1
		case c == quote:
			quote = 0
		case quote == 0 && strings.IndexByte(" \t\n\r", c) >= 0:
			if started {
				words = append(words, string(word))
			}
			word, started = word[:0], false
		default:
			word, started = append(word, c), true
		}
	}
	if started {
		words = append(words, string(word))
	}
	return words
}

// escape returns what the backslash at the start of rest stands for, and the number of bytes that it takes.
func (q quoting) escape(rest string, quoted bool) (text string, length int) {
	if q == windows {
		n := len(rest) - len(strings.TrimLeft(rest, `\`))
		switch {
		case !strings.HasPrefix(rest[n:], `"`):
			return rest[:n], n
		case n%2 == 1:
			return rest[:n/2] + `"`, n + 1
		}
		return rest[:n/2], n
	}
	// Nobody escapes a letter or a dot, but a Windows path may stand in any command.
	special := "\"\\$`"
	if !quoted {
		special += " \t'()<>[]{}&|;#*?!~,=^%@+:/-"
	}
	switch {
	case strings.HasPrefix(rest, "\\\n"):
		return "", 2
	case len(rest) > 1 && strings.Contains(special, rest[1:2]):
		return rest[1:2], 2
	}
	return `\`, 1
}

// maxResponseFiles bounds the files that one command reads, since each may name the next several times.
const maxResponseFiles = 1000

// expand replaces each @file by the words in that file, which may name further files.
// As in GCC and clang, all relative names start at dir.
func (q quoting) expand(words []string, dir string) ([]string, error) {
	words = slices.Clone(words)
	for i, read := 0, 0; i < len(words); {
		name, isFile := strings.CutPrefix(words[i], "@")
		if !isFile {
			i++
			continue
		}
		path := resolve(dir, name)
		if read++; read > maxResponseFiles {
			return nil, textio.Errorf(path, 1, 1, "response files include each other without end")
		}
		text, err := textio.ReadFile(path)
		if err != nil {
			return nil, err
		}
		words = slices.Replace(words, i, i+1, q.split(string(text))...)
	}
	return words, nil
}
