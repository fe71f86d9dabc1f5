package project

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// tree makes empty files in a new working directory, which it returns.
func tree(t *testing.T, files string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("GOWORK", "")
	for file := range strings.FieldsSeq(files) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o750), os.WriteFile(file, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	dir, _ := filepath.Abs(".")
	return dir
}

func TestResolve(t *testing.T) {
	for _, c := range []struct{ files, inputs, want string }{
		{"go.mod a.go cgo.c compile_commands.json", ".", "[] [{ [.]}]"},
		{"go.mod a/a.go", ". net/url", "[] [{. [./... net/url]}]"},
		{"go.mod sort/README tool", "sort tool", "[] [{ [sort tool]}]"},
		{"go.mod other/go.mod other/a.go", "other", "[] [{other [./...]}]"},
		{"go.work a/go.mod a/a.go", "./a", "[] [{ [./a]}]"},
		{"b.cpp a.c a.h .hidden.c src/c.c", ".", "[a.c b.cpp] []"},
		{"src/c.c", "./...", "[src/c.c] []"},
		{"a.c Cargo.toml cmake-build-debug/compile_commands.json", ".", "[cmake-build-debug/compile_commands.json] []"},
		{"Cargo.toml src/lib.rs src/a/b.rs examples/e.rs", "src/lib.rs src/a/b.rs examples/e.rs", "[DIR/Cargo.toml examples/e.rs] []"},
		{"Cargo.toml src/lib.rs", "src", "[DIR/Cargo.toml] []"},
		{"a.c b.c c.cpp", "*.c -", "[a.c b.c -] []"},
		{"a.c", "*.cpp", "*.cpp:1:1: no file matches"},
		{"meson.build", ".", "meson.build:1:1: a build is read from its compilation database: run `meson setup build` to write compile_commands.json, and analyze the folder"},
	} {
		dir := tree(t, c.files)
		in, err := Resolve("", strings.Fields(c.inputs))
		got := fmt.Sprint(in.Files, in.Go)
		if err != nil {
			got = err.Error()
		}
		if got = filepath.ToSlash(strings.ReplaceAll(got, dir, "DIR")); got != c.want {
			t.Errorf("%s among %s: got %s, want %s", c.inputs, c.files, got, c.want)
		}
	}
}

func TestOf(t *testing.T) {
	top := tree(t, "c/build/compile_commands.json c/src/a.c r/Cargo.toml r/src/a.rs g/a.go alone.c")
	for file, want := range map[string]string{
		"c/src/a.c": "/c /c/build/compile_commands.json", "r/src/a.rs": "/r /r/Cargo.toml", "g/a.go": "/g .", "alone.c": " /alone.c",
	} {
		dir, input := Of(filepath.Join(top, file))
		if got := filepath.ToSlash(strings.ReplaceAll(dir+" "+input, top, "")); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}
