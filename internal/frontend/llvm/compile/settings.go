package compile

import (
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Settings are what the user adds to the commands that compile the inputs.
type Settings struct {
	// CFlags are for C and C++. They come after those of a database, and are translated as those are.
	CFlags []string
	// Target is a triple, for all languages.
	Target string
	// Features are those of Cargo.
	Features []string
	// Overlay maps the absolute paths of files of C and C++ to those of files to read in their place.
	Overlay map[string]string
	// Stdin, if set, is read for the input "-".
	Stdin io.Reader
}

// flagsFor returns the flags for a file in a language, as for -x. A standard of the other language is not for it.
func (s Settings) flagsFor(dialect string) []string {
	flags := slices.DeleteFunc(slices.Clone(s.CFlags), func(flag string) bool {
		return strings.HasPrefix(flag, "-std=") && strings.Contains(flag, "++") != strings.HasPrefix(dialect, "c++")
	})
	if s.Target != "" {
		flags = append(flags, "--target="+s.Target)
	}
	return flags
}

// overlayFlags returns what makes clang go by the overlay.
func (s Settings) overlayFlags() (flags []string) {
	for _, path := range slices.Sorted(maps.Keys(s.Overlay)) {
		flags = append(flags, "-Xclang", "-remap-file", "-Xclang", path+";"+s.Overlay[path])
	}
	return flags
}

// SplitFlags splits a line of flags as a shell would, without expanding anything.
func SplitFlags(line string) []string { return posix.split(line) }

// Rebase returns flags whose relative paths of headers start at dir as they are spelled from the working directory.
func Rebase(dir string, flags []string) (rebased []string) {
	for len(flags) > 0 {
		o, rest := gnu.next(flags)
		words := flags[:len(flags)-len(rest)]
		if matchesAny("-I -isystem -iquote -idirafter -include -imacros -isysroot -F", o.name) && !filepath.IsAbs(o.value) {
			// A header to include may also be one on the search path.
			if path := resolve(dir, o.value); !matchesAny("-include -imacros", o.name) || exists(path) {
				o.value = operand(path)
				words = o.words()
			}
		}
		rebased, flags = append(rebased, words...), rest
	}
	return rebased
}
