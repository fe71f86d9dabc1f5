package compile

import (
	"regexp"
	"slices"
	"strings"
)

// A compiler is what the name of a command's program says.
type compiler struct {
	name string
	// known is set if the name tells the target: that of the host, unless target is set.
	known  bool
	target string
	// cl is set if it takes the flags of Microsoft's compiler, and cxx if it takes C files for C++.
	cl, cxx, gcc bool
}

var (
	// driverName is a prefix, a driver, and a version or a thread model.
	driverName = regexp.MustCompile(`^(?:(.+?)[-_])??(clang-cl|clang\+\+|clang|gcc|g\+\+|cc|c\+\+|cl)(?:-?[0-9][0-9.]*|-mp-[0-9.]+)?(?:-posix|-win32|-fast|-lto)?$`)
	hostName   = regexp.MustCompile(`^(c89|c99|tcc|icc|icx|icpc|icpx|mpii?(cc|cxx|c\+\+|cpc|cx|cpx)|(gclang|wllvm|amdclang|hfuzz-clang)(\+\+)?)$`)
	launcher   = regexp.MustCompile(`^(ccache|sccache|buildcache|clcache|cachepot|distcc|icecc|icerun|pump|gomacc|rewrapper|` +
		`env|time|nice|nohup|xcrun|cmake|libtool|sh|bash|python[0-9.]*|perl|cd)$`)
	assignment = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*=`)
)

func programName(path string) string {
	name := strings.ToLower(path[strings.LastIndexAny(path, `/\`)+1:])
	for _, ext := range [...]string{".exe", ".bat", ".cmd", ".py", ".sh"} {
		name = strings.TrimSuffix(name, ext)
	}
	return name
}

func compilerAt(path string) compiler {
	name := programName(path)
	c := compiler{name: name, known: true, cxx: strings.Contains(name, "++") || strings.HasSuffix(name, "cxx")}
	parts := driverName.FindStringSubmatch(name)
	switch {
	case name == "emcc" || name == "em++":
		c.target = "wasm32-unknown-emscripten"
	case name == "cl":
		c.cl, c.target = true, microsoftTarget(path)
	case name == "cc_wrapper" || hostName.MatchString(name): // the first is Bazel's
	case parts == nil:
		c.known = false
	default:
		c.cl, c.gcc = strings.HasSuffix(parts[2], "cl"), parts[2][0] == 'g'
		if !slices.Contains([]string{"", "llvm", "musl", "afl", "color", "wrapped", "c89", "c99"}, parts[1]) {
			c.target = parts[1]
		}
	}
	return c
}

// microsoftTarget reads the target from the folder of cl, as in bin\Hostx64\x86\cl.exe.
func microsoftTarget(path string) string {
	folder := programName(path[:max(0, strings.LastIndexAny(path, `/\`))])
	switch folder[strings.LastIndexByte(folder, '_')+1:] {
	case "x86":
		return "i686-pc-windows-msvc"
	case "arm":
		return "thumbv7-pc-windows-msvc"
	case "arm64":
		return "aarch64-pc-windows-msvc"
	}
	return "x86_64-pc-windows-msvc"
}

// findCompiler steps over launchers such as ccache, which stand in before, and returns the compiler and its arguments.
func findCompiler(words []string) (c compiler, before, args []string) {
	launches := func(word string) bool { return launcher.MatchString(programName(word)) || assignment.MatchString(word) }
	for i, word := range words {
		// Only a launcher that is known may have flags of its own.
		if word == "-c" || word == "-o" || word == "-I" || strings.HasPrefix(word, "-") && !launches(words[0]) {
			break
		}
		if c = compilerAt(word); c.known && !strings.HasPrefix(word, "-") && !assignment.MatchString(word) {
			return c, words[:i], words[i+1:]
		}
	}
	first := slices.IndexFunc(words, func(word string) bool { return !launches(word) })
	switch {
	case first < 0:
		return compiler{known: true}, words, nil
	case first > 0 && programName(words[first-1]) == "distcc" && strings.HasPrefix(words[first], "-"):
		return compilerAt("cc"), words[:first], words[first:]
	}
	return compiler{name: programName(words[first])}, words[:first], words[first+1:]
}
