package compile

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/internal/textio"
)

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o750), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func functionsIn(t *testing.T, path string) (names []string) {
	t.Helper()
	input, err := Settings{}.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	program, err := llvm.Lower(input.Programs()[0], llvm.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range program.Functions {
		names = append(names, f.Name)
	}
	return names
}

func TestSourcesAndBitcode(t *testing.T) {
	clang := testenv.Tool(t, "clang-14", "clang")
	testenv.Tool(t, "llvm-dis", "llvm-dis-19")
	dir := t.TempDir()
	c := write(t, dir, "with space é.c", "int twice(int x) { return 2 * x; }")
	cpp := write(t, dir, "N.CPP", "namespace n { int twice(int x) { return 2 * x; } }")
	bitcode := filepath.Join(dir, "a.bc")
	if out, err := exec.CommandContext(t.Context(), clang, "-c", "-emit-llvm", c, "-o", bitcode).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for path, want := range map[string]string{c: "twice", cpp: "n::twice", bitcode: "twice"} {
		if got := functionsIn(t, path); !Accepts(path) || !slices.Equal(got, []string{want}) {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestBitcodeNewerThanTheDefaultTool(t *testing.T) {
	clang, old, recent := testenv.Tool(t, "clang-19"), testenv.Tool(t, "llvm-dis-14"), testenv.Tool(t, "llvm-dis-19")
	dir := t.TempDir()
	c, bitcode := write(t, dir, "a.c", "int first(int *p) { return *p; }"), filepath.Join(dir, "a.bc")
	err := errors.Join(exec.CommandContext(t.Context(), clang, "-c", "-emit-llvm", c, "-o", bitcode).Run(),
		os.Symlink(old, filepath.Join(dir, "llvm-dis")), os.Symlink(recent, filepath.Join(dir, "llvm-dis-19")))
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	if got := functionsIn(t, bitcode); !slices.Equal(got, []string{"first"}) {
		t.Errorf("got %q", got)
	}
}

func TestDatabase(t *testing.T) {
	testenv.Tool(t, "clang", "clang-19")
	dir := t.TempDir()
	write(t, dir, "my include/name.h", "#define FIRST first")
	write(t, dir, "a.c", "#include <name.h>\nint FIRST(void) { return 1; }")
	write(t, dir, "b.c", "int SECOND(void) { return 2; }")
	write(t, dir, "build/flags.rsp", "-DSECOND=second")
	database := write(t, dir, "build/compile_commands.json", "\ufeff"+`[
		{"directory": "..", "file": "a.c", "command": "ccache gcc -O2 -fconserve-stack -I'my include' -MD -MF a.d -c a.c -o a.o"},
		{"directory": "..", "file": "start.s", "command": "as start.s"},
		{"directory": ".", "file": "../b.c", "arguments": ["cc", "@flags.rsp", "-c", "../b.c"]}]`)
	if got, want := functionsIn(t, database), []string{"first", "second"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if left, _ := filepath.Glob(filepath.Join(dir, "a.*")); len(left) != 1 {
		t.Errorf("compiling wrote files: %q", left)
	}
}

func wantError(t *testing.T, path, want string) {
	t.Helper()
	_, err := Settings{}.Load(t.Context(), path)
	if _, ok := errors.AsType[*textio.Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a positioned error with %q", err, want)
	}
}

func TestErrorsOfTools(t *testing.T) {
	testenv.Tool(t, "clang", "clang-19")
	testenv.Tool(t, "llvm-dis", "llvm-dis-19")
	dir := t.TempDir()
	wantError(t, write(t, dir, "bad.c", "\nint f(void) { return y; }"), "bad.c:2:22: use of undeclared identifier 'y'")
	wantError(t, write(t, dir, "bad.bc", "BC"), "bad.bc:1:1: llvm-dis")
}

func TestErrorsWithoutTools(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	t.Chdir(dir)
	wantError(t, write(t, ".", "a b.c", ""), "run `clang -g -S -emit-llvm 'a b.c' -o 'a b.ll'`")
	wantError(t, write(t, ".", "a.bc", ""), "run `llvm-dis a.bc -o a.ll`")
	write(t, "src", "b.c", "")
	wantError(t, write(t, ".", "compile_commands.json", `[{"directory": "src", "file": "b.c", "command": "cc -Iinc -c b.c"}]`),
		"run `cd src && clang -g -S -emit-llvm -Iinc b.c -o b.ll`")
	wantError(t, "absent.c", "absent.c:1:1: ")
	wantError(t, write(t, ".", "compile_commands.json", "[\n{]"), "compile_commands.json:2:2: invalid JSON")
	wantError(t, write(t, ".", "compile_commands.json", "{}"), "expected a list")
	wantError(t, write(t, ".", "compile_commands.json", "[]"), "lists no C or C++ file")
}
