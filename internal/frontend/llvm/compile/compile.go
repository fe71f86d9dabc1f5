// Package compile turns the inputs of the LLVM front end into textual IR. C and C++ sources and
// compilation databases go through the clang on PATH, Rust through rustc or cargo, and bitcode through llvm-dis.
package compile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/textio"
)

// The names of the files that describe a build.
const (
	Database = "compile_commands.json"
	Manifest = "Cargo.toml"
)

// Accepts reports whether path names an input that Load can read.
func Accepts(path string) bool {
	ext := extension(path)
	return ext == ".ll" || ext == ".bc" || ext == ".rs" || IsSource(path) || IsDatabase(path) || IsManifest(path)
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// IsSource reports whether path names a file of C or C++.
func IsSource(path string) bool {
	switch extension(path) {
	case ".c", ".i", ".cc", ".cpp", ".cxx", ".c++", ".ii":
		return true
	}
	return false
}

// IsDatabase reports whether path names a compilation database.
func IsDatabase(path string) bool { return strings.HasSuffix(strings.ToLower(path), Database) }

// IsManifest reports whether path names a manifest of Cargo.
func IsManifest(path string) bool { return filepath.Base(path) == Manifest }

// Load returns the IR of the inputs, of which a database or a manifest may have several modules. A file of no other
// known kind is taken to be IR already. A source that does not compile is among the Input's errors, and spares the
// others. Errors in the input are of type *textio.Error.
func (s Settings) Load(ctx context.Context, paths ...string) (in Input, err error) {
	p := newProber(ctx)
	loose := newDatabase(p, s) // of the files that no build lists
	for _, path := range paths {
		var more Input
		m := Module{Source: llvm.Source{Name: path}}
		switch {
		case path == "-" && s.Stdin != nil:
			m.Name = textio.StdinName
			m.Text, err = textio.ReadAll(m.Name, s.Stdin)
			more.add(m, nil)
		case IsDatabase(path):
			more, err = newDatabase(p, s).read(path)
		case IsManifest(path):
			more, err = loadCargo(ctx, path, s)
		case IsSource(path):
			more, err = loose.single(path)
		case extension(path) == ".rs":
			more.add(loadRustFile(ctx, path, s))
		case extension(path) == ".bc":
			m.Text, err = unit{file: path}.disassemble(ctx)
			more.add(m, nil)
		default:
			m.Text, err = textio.ReadFile(path)
			more.add(m, nil)
		}
		if err != nil {
			return Input{}, cmp.Or(ctx.Err(), err)
		}
		in.Modules, in.Errors = append(in.Modules, more.Modules...), append(in.Errors, more.Errors...)
		in.Warnings = append(in.Warnings, more.Warnings...)
	}
	in.compile(ctx, s.overlayFlags())
	if len(in.Errors) > 0 && (len(in.Modules) == 0 || ctx.Err() != nil) {
		return Input{}, cmp.Or(ctx.Err(), error(in.Errors[0]))
	}
	return in, nil
}

// compile runs clang, with more flags, for the modules that have a unit, and keeps those that it takes.
func (in *Input) compile(ctx context.Context, more []string) {
	modules, errs := in.Modules, make([]error, len(in.Modules))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i, m := range modules {
		if m.unit.file != "" {
			m.unit.flags = slices.Concat(m.unit.flags, more)
			slots <- struct{}{}
			running.Go(func() {
				modules[i].Text, errs[i] = m.unit.compile(ctx)
				<-slots
			})
		}
	}
	running.Wait()
	in.Modules = nil
	for i, m := range modules {
		in.add(m, errs[i])
	}
}

// add takes a module, or why there is none. Files that share a header may well fail alike.
func (in *Input) add(m Module, err error) {
	if err == nil {
		in.Modules = append(in.Modules, m)
	} else if !slices.ContainsFunc(in.Errors, func(e *textio.Error) bool { return e.Error() == err.Error() }) {
		in.Errors = append(in.Errors, textio.Errors(err)...)
	}
}

// A unit is an input file, and where and how to compile it.
type unit struct {
	dir, file string
	flags     []string
	// language is as for -x. If it is empty, the file's extension decides.
	language string
	// cl is set if the flags are those of clang-cl.
	cl bool
}

func (u unit) compile(ctx context.Context) ([]byte, error) {
	found, err := u.findTools("clang", u.irArguments())
	if err != nil {
		return nil, err
	}
	// Clang hands the bare name to its second stage, which would read flags from the file that it names.
	if name, isFile := strings.CutPrefix(filepath.Base(u.file), "@"); isFile && exists(resolve(u.dir, name)) {
		return nil, textio.Errorf(u.path(), 1, 1, "clang would take this name for the response file %s: rename it", name)
	}
	text, _, err := u.run(ctx, found[0], u.clangArguments("-w", "-Wno-everything")) // also those that only a recent clang makes errors
	return text, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// dialect returns the language of the file, as for -x.
func (u unit) dialect() string {
	switch ext := extension(u.file); {
	case u.language != "":
		return u.language
	case ext == ".i":
		return "cpp-output"
	case ext == ".ii":
		return "c++-cpp-output"
	case ext == ".c" && (u.cl || filepath.Ext(u.file) == ".c"):
		return "c"
	}
	return "c++"
}

// irArguments returns what makes clang write the IR of the file, with more flags.
func (u unit) irArguments(more ...string) []string {
	if u.cl {
		language := "-TC"
		if strings.HasPrefix(u.dialect(), "c++") {
			language = "-TP"
		}
		return slices.Concat(u.flags, []string{"-gdwarf", "-clang:-S", "-clang:-emit-llvm", language}, more, []string{"--", operand(u.file)})
	}
	args := slices.Concat([]string{"-g", "-S", "-emit-llvm"}, u.flags, more)
	if u.language != "" || filepath.Ext(u.file) != extension(u.file) { // clang knows few extensions in capitals
		args = append(args, "-x", u.dialect())
	}
	return append(args, operand(u.file))
}

// clangArguments returns what makes clang write the IR to standard output, and nothing anywhere else.
func (u unit) clangArguments(more ...string) []string {
	// Only the recorded command tells the front end the exact standard, and -fwrapv.
	if u.cl {
		more = append(more, "-clang:-grecord-command-line", "-clang:-o-", "-clang:-fdiagnostics-format=clang")
	} else {
		more = append(more, "-grecord-command-line", "-o-")
	}
	// For Windows, clang leaves out columns unless asked, and checks on one line would count as one.
	return u.irArguments(append(more, "-gcolumn-info", "-fno-color-diagnostics", "-fno-crash-diagnostics")...)
}

func (u unit) path() string { return resolve(u.dir, u.file) }

func resolve(dir, file string) string {
	if filepath.IsAbs(file) {
		return filepath.Clean(file)
	}
	return filepath.Join(dir, file)
}

// disassemble tries each llvm-dis in turn, since none reads the bitcode of a later release.
func (u unit) disassemble(ctx context.Context) (text []byte, err error) {
	found, err := u.findTools("llvm-dis", []string{operand(u.file)})
	for _, tool := range found {
		var failed error
		if text, _, failed = u.run(ctx, tool, []string{operand(u.file), "-o", "-"}); failed == nil {
			return text, nil
		}
		err = cmp.Or(err, failed)
	}
	return nil, err
}

// operand keeps a file's name from being taken for a flag or a response file.
func operand(path string) string {
	if strings.HasPrefix(path, "-") || strings.HasPrefix(path, "@") {
		return "./" + path
	}
	return path
}

// findTools checks that the file can be read, and returns the tool of the given name followed by the
// versioned ones that distributions install, newest first. If there is none, it says how to do without.
func (u unit) findTools(name string, args []string) (found []string, err error) {
	f, err := textio.Open(u.path())
	if err != nil {
		return nil, err
	}
	if err := f.Close(); err != nil {
		return nil, err
	}
	const newest, oldest = 40, 14
	names := []string{name}
	for version := newest; version >= oldest; version-- {
		names = append(names, name+"-"+strconv.Itoa(version))
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			found = append(found, path)
		}
	}
	if len(found) > 0 {
		return found, nil
	}
	output := strings.TrimSuffix(filepath.Base(u.file), filepath.Ext(u.file)) + ".ll"
	command := shellCommand(slices.Concat([]string{name}, args, []string{"-o", output})...)
	if u.dir != "" {
		command = shellCommand("cd", u.dir) + " && " + command
	}
	return nil, textio.Errorf(u.path(), 1, 1, "%s is not on PATH; install it, or run `%s` elsewhere and analyze %s", name, command, output)
}

func shellCommand(words ...string) string {
	for i, word := range words {
		if strings.ContainsAny(word, " \t\"'$&;()<>|*?") {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

func (u unit) run(ctx context.Context, tool string, args []string) (text []byte, diagnostics string, err error) {
	input := u.path()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Dir, cmd.Stderr = u.dir, &stderr
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, "", textio.Errorf(input, 1, 1, "cannot run %s: %v", tool, err)
	}
	text, readErr := textio.ReadAll(input, stdout)
	if readErr != nil {
		readErr = errors.Join(readErr, cmd.Process.Kill())
	}
	switch err = cmd.Wait(); {
	case ctx.Err() != nil:
		return nil, "", ctx.Err()
	case readErr != nil:
		return nil, "", readErr
	case err != nil:
		return nil, stderr.String(), u.failure(fmt.Sprintf("%s failed (%v)", filepath.Base(tool), err), stderr.String())
	}
	return text, stderr.String(), nil
}

// failure returns the tool's first error, at its own position if it gives one.
func (u unit) failure(summary, diagnostics string) error {
	for line := range strings.Lines(diagnostics) {
		place, cause, ok := strings.Cut(strings.TrimSpace(line), "error: ")
		if !ok {
			continue
		}
		parts := strings.Split(strings.TrimSuffix(strings.TrimSuffix(place, "fatal "), ": "), ":")
		if n := len(parts); n >= 3 {
			row, err1 := strconv.Atoi(parts[n-2])
			column, err2 := strconv.Atoi(parts[n-1])
			if err1 == nil && err2 == nil {
				if strings.HasSuffix(cause, "file not found") {
					cause += "; name its folder with -I"
				}
				return textio.Errorf(resolve(u.dir, strings.Join(parts[:n-2], ":")), row, column, "%s", cause)
			}
		}
		return textio.Errorf(u.path(), 1, 1, "%s: %s", summary, cause)
	}
	return textio.Errorf(u.path(), 1, 1, "%s", summary)
}
