package library

// Class reports whether the character c is in the class of the "C" locale that a function such as isalpha tests.
func Class(name string, c int64) bool {
	within := func(low, high int64) bool { return low <= c && c <= high }
	switch name {
	case "isupper":
		return within('A', 'Z')
	case "islower":
		return within('a', 'z')
	case "isalpha":
		return within('A', 'Z') || within('a', 'z')
	case "isdigit":
		return within('0', '9')
	case "isxdigit":
		return within('0', '9') || within('A', 'F') || within('a', 'f')
	case "isspace":
		return within('\t', '\r') || c == ' '
	case "isprint":
		return within(' ', '~')
	case "isgraph":
		return within('!', '~')
	case "isblank":
		return c == ' ' || c == '\t'
	case "iscntrl":
		return within(0, ' '-1) || c == '~'+1
	case "ispunct":
		return Class("isgraph", c) && !Class("isalnum", c)
	}
	return Class("isalpha", c) || Class("isdigit", c)
}

// ClassNames has the functions that test a class, in the order of their bits in glibc's table.
const ClassNames = "isupper islower isalpha isdigit isxdigit isspace isprint isgraph isblank iscntrl ispunct isalnum"

// Recase returns what toupper, or else tolower, does in the "C" locale.
func Recase(c int64, upper bool) int64 {
	if upper && Class("islower", c) || !upper && Class("isupper", c) {
		return c ^ ('a' - 'A')
	}
	return c
}
