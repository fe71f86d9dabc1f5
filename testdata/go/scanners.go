// Package cases passes positions through functions that scan from where they are told to.
package cases

func isSpace(c byte) bool {
	return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' || c == '\v' || c == 0x85 || c == 0xa0
}

// skipSpace is too long to be inlined. It ends within the data only if it starts there.
func skipSpace(data []byte, i int) int {
	for i < len(data) && isSpace(data[i]) {
		i++
	}
	for i < len(data) && data[i] == '\\' {
		i++
	}
	return i
}

func AfterMark(data []byte) []byte {
	if len(data) == 0 {
		return nil
	}
	return data[skipSpace(data, 1):] // want index proved
}

func AfterTwoMarks(data []byte) []byte {
	if len(data) == 0 {
		return nil
	}
	return data[skipSpace(data, 2):] // want index unproved
}

func skipUpTo(data []byte, i int, c byte, most int) int {
	n := len(data)
	for i < n && most > 0 && data[i] == c {
		i++
		most--
	}
	return i
}

func blankLine(data []byte) int {
	if len(data) == 0 {
		return 0
	}
	i := 0
	for ; i < len(data) && data[i] != '\n'; i++ {
		if data[i] != ' ' && data[i] != '\t' {
			return 0
		}
	}
	return skipUpTo(data, i, '\n', 1)
}

// TwoBlankLines needs invariants for both loops that it inlines.
func TwoBlankLines(data []byte, at int) bool {
	if at < 0 || at > len(data) {
		return false
	}
	first := blankLine(data[at:])
	return first > 0 && blankLine(data[at+first:]) > 0 // want index proved
}

// AfterGroup tells by the depth alone that the loop was left inside the text.
func AfterGroup(text string) string {
	i, depth := 0, 1
	for ; i < len(text); i++ {
		if text[i] == '(' {
			depth++
		} else if text[i] == ')' {
			if depth--; depth == 0 {
				break
			}
		}
	}
	if depth > 0 {
		return ""
	}
	return text[i+1:] // want index proved
}
