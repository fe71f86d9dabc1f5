package compile

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/textio"
)

// An entry is one element of a JSON compilation database.
type entry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
}

func loadDatabase(ctx context.Context, path string) ([]llvm.Source, error) {
	units, err := readDatabase(path)
	if err != nil {
		return nil, err
	}
	sources, errs := make([]llvm.Source, len(units)), make([]error, len(units))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i, u := range units {
		slots <- struct{}{}
		running.Go(func() {
			sources[i].Name = u.path()
			sources[i].Text, errs[i] = u.compile(ctx)
			<-slots
		})
	}
	running.Wait()
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return sources, nil
}

// readDatabase returns the C and C++ files of a database, each with the first command given for it.
func readDatabase(path string) ([]unit, error) {
	text, err := textio.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var entries []entry
	if err := json.Unmarshal(text, &entries); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, textio.ErrorAt(path, text, max(0, int(syntax.Offset)-1), "%v", err)
		}
		return nil, textio.Errorf(path, 1, 1, `expected a list of objects with "directory", "file", and "command" or "arguments"`)
	}
	var units []unit
	seen := map[string]bool{}
	for _, e := range entries {
		u := unit{dir: unit{dir: filepath.Dir(path), file: e.Directory}.path(), file: e.File}
		if !isSource(e.File) || seen[u.path()] {
			continue
		}
		if e.Arguments == nil {
			e.Arguments = split(e.Command)
		}
		words, err := expand(e.Arguments, u.dir)
		if err != nil {
			return nil, err
		}
		u.flags, seen[u.path()] = meaningful(words), true
		units = append(units, u)
	}
	if len(units) == 0 {
		return nil, textio.Errorf(path, 1, 1, "the database lists no C or C++ file")
	}
	return units, nil
}

// split breaks a command into words as a shell does. A backslash before an ordinary character
// stays, since in a Windows path it is no escape.
func split(command string) (words []string) {
	var word []byte
	var quote byte
	started := false
	for i := 0; i < len(command); i++ {
		switch c := command[i]; {
		case c == '\\' && quote != '\'' && i+1 < len(command) && strings.ContainsAny(command[i+1:i+2], "\"'\\ ()$"):
			i++
			word, started = append(word, command[i]), true
		case quote == 0 && (c == '"' || c == '\''):
			quote, started = c, true
		case c == quote:
			quote = 0
		case quote == 0 && (c == ' ' || c == '\t' || c == '\n'):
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

// expand replaces each @file by the words in that file.
func expand(words []string, dir string) (expanded []string, err error) {
	for _, word := range words {
		name, isFile := strings.CutPrefix(word, "@")
		if !isFile {
			expanded = append(expanded, word)
			continue
		}
		text, err := textio.ReadFile(unit{dir: dir, file: name}.path())
		if err != nil {
			return nil, err
		}
		expanded = append(expanded, split(string(text))...)
	}
	return expanded, nil
}

// meaningful returns the flags of a command that decide what the source means. The others would
// optimize, write files, load plug-ins, or be unknown to clang.
func meaningful(words []string) (flags []string) {
	for len(words) > 0 && slices.Contains([]string{"ccache", "sccache", "distcc"}, program(words[0])) {
		words = words[1:]
	}
	if len(words) == 0 {
		return nil
	}
	compiler := program(words[0])
	if strings.Contains(compiler, "++") {
		flags = append(flags, "--driver-mode=g++")
	}
	if target := crossTarget(compiler); target != "" {
		flags = append(flags, "--target="+target)
	}
	for i := 1; i < len(words); i++ {
		word := words[i]
		if compiler == "cl" || compiler == "clang-cl" {
			word = fromMSVC(word)
		}
		switch {
		case word == "-Xclang" || word == "-o" || word == "-mllvm" || word == "-include-pch":
			i++
		case takesOperand(word) && i+1 < len(words):
			i++
			flags = append(flags, word, operand(words[i]))
		case matters(word):
			flags = append(flags, word)
		}
	}
	return flags
}

func program(path string) string {
	return strings.TrimSuffix(strings.ToLower(path[strings.LastIndexAny(path, `/\`)+1:]), ".exe")
}

// crossTarget returns the target in a compiler's name, as in arm-none-eabi-gcc.
func crossTarget(compiler string) string {
	for _, driver := range [...]string{"-gcc", "-g++", "-clang", "-cc", "-c++"} {
		if target, _, ok := strings.Cut(compiler, driver); ok && (target == "avr" || strings.Contains(target, "-")) {
			return target
		}
	}
	return ""
}

func fromMSVC(word string) string {
	if len(word) > 1 && word[0] == '/' && strings.ContainsAny(word[1:2], "IDU") {
		return "-" + word[1:]
	}
	return ""
}

func takesOperand(flag string) bool {
	switch flag {
	case "-I", "-D", "-U", "-x", "-isystem", "-iquote", "-idirafter", "-include", "-imacros", "-isysroot", "--sysroot", "-target", "-arch":
		return true
	}
	return false
}

func matters(flag string) bool {
	switch strings.Replace(flag, "-fno-", "-f", 1) {
	case "-ansi", "-pthread", "-nostdinc", "-nostdinc++", "-m16", "-m32", "-m64", "-mx32", "-mthumb", "-marm", "-mbig-endian",
		"-fwrapv", "-fstrict-overflow", "-fsigned-char", "-funsigned-char", "-fshort-enums", "-fshort-wchar", "-fbuiltin",
		"-ffreestanding", "-fexceptions", "-frtti", "-fms-extensions", "-fcommon", "-fgnu89-inline", "-fblocks", "-fchar8_t":
		return true
	}
	return slices.ContainsFunc([]string{
		"-I", "-D", "-U", "-isystem", "-iquote", "-std=", "-stdlib=", "--sysroot=", "--target=", "-fpack-struct",
		"-march=", "-mcpu=", "-mmcu=", "-mabi=", "-mfpu=", "-mfloat-abi=", "-msse", "-mssse3", "-mavx", "-mbmi", "-mfma", "-maes",
	}, func(prefix string) bool { return strings.HasPrefix(flag, prefix) })
}
