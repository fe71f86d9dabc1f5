// Package compile turns the inputs of the LLVM front end into textual IR. C and C++ sources and
// compilation databases go through the clang on PATH, and bitcode through llvm-dis.
package compile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/textio"
)

// Accepts reports whether path names an input that Load can read.
func Accepts(path string) bool {
	ext := filepath.Ext(path)
	return ext == ".ll" || ext == ".bc" || isSource(path) || isDatabase(path)
}

func isSource(path string) bool {
	switch filepath.Ext(path) {
	case ".c", ".i", ".cc", ".cpp", ".cxx", ".c++", ".C", ".ii":
		return true
	}
	return false
}

func isDatabase(path string) bool { return strings.HasSuffix(path, "compile_commands.json") }

// Load returns the IR of one input, which is several modules for a compilation database. A file of
// no other known kind is taken to be IR already. Errors in the input are of type *textio.Error.
func Load(ctx context.Context, path string) ([]llvm.Source, error) {
	if isDatabase(path) {
		return loadDatabase(ctx, path)
	}
	var text []byte
	var err error
	switch {
	case isSource(path):
		text, err = unit{file: path}.compile(ctx)
	case filepath.Ext(path) == ".bc":
		text, err = disassemble(ctx, path)
	default:
		text, err = textio.ReadFile(path)
	}
	if err != nil {
		return nil, err
	}
	return []llvm.Source{{Name: path, Text: text}}, nil
}

// A unit is a source file and how to compile it.
type unit struct {
	dir, file string
	flags     []string
}

func (u unit) compile(ctx context.Context) ([]byte, error) {
	args := append(append([]string{"-g", "-S", "-emit-llvm"}, u.flags...), operand(u.file))
	clang, err := prepare(u.path(), "clang", args)
	if err != nil {
		return nil, err
	}
	return run(ctx, u.path(), u.dir, clang, append(args, "-w", "-fno-color-diagnostics", "-o", "-"))
}

func (u unit) path() string {
	if filepath.IsAbs(u.file) || u.dir == "" {
		return u.file
	}
	return filepath.Join(u.dir, u.file)
}

func disassemble(ctx context.Context, path string) ([]byte, error) {
	tool, err := prepare(path, "llvm-dis", []string{operand(path)})
	if err != nil {
		return nil, err
	}
	return run(ctx, path, "", tool, []string{operand(path), "-o", "-"})
}

// operand keeps a file's name from being taken for a flag or a response file.
func operand(path string) string {
	if strings.HasPrefix(path, "-") || strings.HasPrefix(path, "@") {
		return "./" + path
	}
	return path
}

// prepare checks that the input can be read and finds the tool, or else says how to do without.
func prepare(input, tool string, args []string) (string, error) {
	f, err := textio.Open(input)
	if err != nil {
		return "", err
	}
	if err := f.Close(); err != nil {
		return "", err
	}
	if path, ok := find(tool); ok {
		return path, nil
	}
	output := strings.TrimSuffix(filepath.Base(input), filepath.Ext(input)) + ".ll"
	command := tool
	for _, arg := range append(args[:len(args):len(args)], "-o", output) {
		if strings.ContainsAny(arg, " \t\"'$&;()<>|*?") {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		command += " " + arg
	}
	return "", textio.Errorf(input, 1, 1, "%s is not on PATH; install it, or run `%s` elsewhere and analyze %s", tool, command, output)
}

// find looks for a tool by its plain name, and then by the versioned names that distributions use.
func find(tool string) (string, bool) {
	const newest, oldest = 40, 14
	path, err := exec.LookPath(tool)
	for version := newest; err != nil && version >= oldest; version-- {
		path, err = exec.LookPath(tool + "-" + strconv.Itoa(version))
	}
	return path, err == nil
}

func run(ctx context.Context, input, dir, tool string, args []string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, textio.Errorf(input, 1, 1, "cannot run %s: %v", tool, err)
	}
	text, readErr := textio.ReadAll(input, stdout)
	if readErr != nil {
		readErr = errors.Join(readErr, cmd.Process.Kill())
	}
	switch err = cmd.Wait(); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case readErr != nil:
		return nil, readErr
	case err != nil:
		return nil, failure(input, dir, fmt.Sprintf("%s failed (%v)", filepath.Base(tool), err), stderr.String())
	}
	return text, nil
}

// failure returns the tool's first error, at its own position if it gives one.
func failure(input, dir, summary, diagnostics string) error {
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
				return textio.Errorf(unit{dir: dir, file: strings.Join(parts[:n-2], ":")}.path(), row, column, "%s", cause)
			}
		}
		return textio.Errorf(input, 1, 1, "%s: %s", summary, cause)
	}
	return textio.Errorf(input, 1, 1, "%s", summary)
}
