package compile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A translation turns a build's command into the arguments with which clang reads the same program,
// unoptimized, and neither writes nor runs anything else.
type translation struct {
	compiler
	language  string // as for -x; empty if the file's extension decides
	level     string // what follows the last -O
	archs     []string
	sanitized bool
	arguments []argument
	// handed holds the words that go past the driver, by the flag that hands them over.
	handed   map[string][]string
	warnings []string
}

// An argument is the words of one option for clang. If it is doubtful, clang may not know it.
type argument struct {
	words    []string
	doubtful bool
}

func (a argument) String() string { return strings.Join(a.words, " ") }

// translate reads a command, and more flags after it. The function isInput recognizes the word that names the source file.
func translate(words, more []string, isInput func(word string) bool) *translation {
	c, before, args := findCompiler(words)
	t := &translation{compiler: c, handed: map[string][]string{}}
	for _, word := range before {
		if matchesAny("CPATH=* *_INCLUDE_PATH=* INCLUDE=* CL=* _CL_=* SDKROOT=* *_DEPLOYMENT_TARGET=* CCC_OVERRIDE_OPTIONS=*", word) {
			t.warn("%s is left out", word)
		}
	}
	for _, word := range args {
		if strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII && unicode.IsSpace(r) }) {
			t.warn("%+q is one word: the space in it is not an ordinary one", word)
		}
	}
	t.cl = t.cl || slices.Contains(args, "--driver-mode=cl")
	t.read(args, isInput)
	t.read(more, func(string) bool { return false })
	for _, flag := range [...]string{"-clang:", "-Xpreprocessor", "-Xclang"} {
		t.readHanded(flag, t.handed[flag])
	}
	return t
}

func (t *translation) warn(format string, args ...any) {
	t.warnings = append(t.warnings, fmt.Sprintf(format, args...))
}

func (t *translation) read(args []string, isInput func(string) bool) {
	language, sawInput := "", false
	for len(args) > 0 {
		word := args[0]
		switch {
		case isInput(word):
			language, sawInput, args = t.language, true, args[1:]
		case word == "--", t.cl && (word == "/link" || word == "-link"), matchesAny("&& || ; | > >> 2> 2>&1", word):
			args = nil
		case strings.HasPrefix(word, "-") || t.cl && strings.HasPrefix(word, "/"):
			args = t.readOption(args)
		default:
			if !IsSource(word) && !matchesAny("*.o *.obj *.a *.lib *.so *.so.* *.dylib *.s *.S", word) {
				t.warn("%s is left out: it is neither a flag nor an input", word)
			}
			args = args[1:]
		}
	}
	if sawInput && !t.cl { // -x holds for the inputs after it
		t.language = language
	}
}

func (t *translation) readOption(args []string) (rest []string) {
	if !t.cl {
		o, rest := gnu.next(args)
		f, _ := gnu.fateOf(o)
		t.take(o, f, "")
		return rest
	}
	o, rest := microsoft.next(append([]string{"-" + args[0][1:]}, args[1:]...))
	f, found := microsoft.fateOf(o)
	if !found && matchesAny("-f* -m* -g* -X* --* -target", o.name) {
		f, _ = gnu.fateOf(o)
	}
	t.take(o, f, "")
	return rest
}

// readHanded reads the words that flag hands past the driver. They are under the same rules as any others.
func (t *translation) readHanded(flag string, words []string) {
	for len(words) > 0 {
		var o option
		if flag != "-clang:" && matchesAny("-MD -MMD -load -plugin* -add-plugin -triple -target-* -main-file-name", words[0]) && len(words) > 1 {
			o, words = option{words[0], words[1], true}, words[2:] // here these take an operand
		} else {
			o, words = gnu.next(words)
		}
		f, _ := gnu.fateOf(o)
		switch {
		case flag == "-clang:":
		case matchesAny("-triple -target-*", o.name) && o.apart:
			f = probed
		case f == replaced && !strings.HasPrefix(o.name, "-O"), o.name == "-load":
			f = refused
		case f == passed && !matchesAny(includeFlags+" -D -U", o.name):
			f = probed // not all that the driver knows is known behind it
		case o.name == "-include-pch" && slices.Contains(words, "-include"):
			f = dropped // CMake names the header too
		}
		t.take(o, f, flag)
	}
}

// take acts on an option that reached the compiler through the flag via, if that is set.
func (t *translation) take(o option, f fate, via string) {
	if (f == passed || f == probed) && (namesResponseFile(o) || hidesFlag(o)) {
		f = refused
	}
	switch f {
	case refused:
		t.warn("%s is left out, and may change what the program means", o)
	case replaced:
		t.replace(o, via)
	case passed, probed:
		t.add(via, f == probed, o.words()...)
	}
}

// namesResponseFile reports whether the driver may make a word "@file" of a part of o. Clang would
// read further flags from there, unchecked.
func namesResponseFile(o option) bool {
	return strings.HasPrefix(o.value, "@") || matchesAny("*=@* *,@* *:@*", o.name) || matches("*@*", o.name) && !strings.Contains(o.name, "=")
}

// plainName matches the name of a target or of one of its features.
var plainName = regexp.MustCompile(`^[\w.+-]*$`)

// hidesFlag reports whether the operand of o would act as a flag, should clang pair the words otherwise.
func hidesFlag(o option) bool {
	isFeature := o.name == "-target-feature" && plainName.MatchString(o.value) && !matchesAny("-load *plugin*", o.value)
	return o.apart && strings.HasPrefix(o.value, "-") && !isFeature
}

func (t *translation) add(via string, doubtful bool, words ...string) {
	a := argument{doubtful: doubtful}
	for _, word := range words {
		switch via {
		case "":
			a.words = append(a.words, word)
		case "-clang:":
			a.words = append(a.words, via+word)
		default:
			a.words = append(a.words, via, word)
		}
	}
	t.arguments = append(t.arguments, a)
}

// replace handles the options that cannot be passed on as they are.
func (t *translation) replace(o option, via string) {
	name, value, _ := strings.Cut(o.name, "=")
	switch value = cmp.Or(o.value, value); {
	case namesResponseFile(o) && !matchesAny("-Wp,* -clang:* -X* -ffile-prefix-map=*", o.name):
		t.take(o, refused, via)
	case strings.HasPrefix(name, "-O"):
		t.optimize(name[len("-O"):], via)
	case name == "-x":
		t.language = strings.TrimPrefix(value, "none")
	case name == "-TC" || name == "-Tc":
		t.language = "c"
	case name == "-TP" || name == "-Tp":
		t.language = "c++"
	case name == "-arch":
		t.archs = append(t.archs, value)
	case name == "-target" || name == "--target":
		t.known, t.target = true, value
	case name == "--driver-mode":
		t.cxx = value == "g++"
	case name == "-Xpreprocessor" && !t.cl, name == "-Xclang":
		t.handed[name] = append(t.handed[name], value)
	case strings.HasPrefix(name, "-Wp,") && !t.cl:
		t.handed["-Xpreprocessor"] = append(t.handed["-Xpreprocessor"], strings.Split(o.name, ",")[1:]...)
	case strings.HasPrefix(name, "-clang:"):
		t.handed["-clang:"] = append(t.handed["-clang:"], o.name[len("-clang:"):])
	case name == "-ffile-prefix-map": // positions must still lead to the source
		t.take(option{name: "-fmacro-prefix-map=" + value}, passed, via)
	case name == "-fsanitize" || name == "-fno-sanitize":
		t.sanitize(name, value, via)
	default:
		t.take(o, refused, via)
	}
}

func (t *translation) optimize(level, via string) {
	switch {
	case !t.cl || via != "":
		t.level = cmp.Or(level, "1")
	case t.name == "cl": // it has no macro for that
	case strings.HasPrefix(level, "d"):
		t.level = ""
	case strings.HasPrefix(level, "1"):
		t.level = "s"
	case strings.HasPrefix(level, "2"), strings.HasPrefix(level, "x"):
		t.level = "2"
	}
}

// sanitize keeps the sanitizers that a program can test for. The others put their own checks in the place of
// the operations that are to be checked.
func (t *translation) sanitize(flag, list, via string) {
	for name := range strings.SplitSeq(list, ",") {
		if !matchesAny("address kernel-address hwaddress thread memory", name) && (name != "all" || flag == "-fsanitize") {
			continue
		}
		t.sanitized = true
		t.add(via, true, flag+"="+name)
		// GCC's macros, which only the latest clangs have too.
		for _, macro := range [...]string{"address", "hwaddress", "thread"} {
			if name == "all" || macro == strings.TrimPrefix(name, "kernel-") {
				verb := "-U"
				if flag == "-fsanitize" {
					verb = "-D"
				}
				t.add("", false, verb+"__SANITIZE_"+strings.ToUpper(macro)+"__")
			}
		}
	}
}

func (t *translation) has(pattern string) bool {
	return slices.ContainsFunc(t.arguments, func(a argument) bool { return matches(pattern, a.String()) })
}

// implied returns the flags that stand for the compiler and its level of optimization. The command's own
// come after them, and so override them. The target is that for one of its archs, if it names any.
func (t *translation) implied(arch string) (flags []string) {
	if t.cl {
		flags = append(flags, "--driver-mode=cl")
	} else if t.cxx {
		flags = append(flags, "--driver-mode=g++")
	}
	target := t.target
	if _, system, _ := strings.Cut(target, "-"); arch != "" {
		target = arch + "-" + cmp.Or(system, "apple-darwin")
	}
	if target != "" {
		flags = append(flags, "--target="+target)
	}
	if t.gcc && matchesAny("arm*-eabi arm*-eabihf thumb*-eabi*", target) && !strings.Contains(target, "linux") {
		flags = append(flags, "-fshort-enums") // GCC's default there, but not clang's
	}
	if t.level != "" && t.level != "0" {
		flags = append(flags, "-D__OPTIMIZE__")
		if !t.has("-fno-inline") {
			flags = append(flags, "-U__NO_INLINE__")
		}
		if t.has("*_FORTIFY_SOURCE*") {
			// These guards keep out glibc's wrappers, which would move the checks of all calls into one line of a header.
			flags = append(flags, "-D_BITS_STRING_FORTIFIED_H", "-D__STRINGS_FORTIFIED", "-D_BITS_STDIO2_H")
		}
	}
	switch {
	case t.level == "s" || t.level == "z":
		flags = append(flags, "-D__OPTIMIZE_SIZE__")
	case t.level == "fast" && !t.cl:
		flags = append(flags, "-ffast-math")
	}
	if t.sanitized {
		flags = append(flags, "-Xclang", "-disable-llvm-passes") // they would instrument the code
	}
	return flags
}
