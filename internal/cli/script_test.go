package cli

import (
	"cmp"
	"encoding/binary"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pincer/pincer/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"pincer": func() { os.Exit(Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) },
	})
}

// TestScripts runs the scenarios in testdata/script. Besides testscript's own commands they have:
//
//	status N PROGRAM ARG...   like exec, and the exit code must be N
//	replace FILE OLD NEW      replace every OLD, which must be there; \n is a line break
//	recode FILE FORM          save FILE again as "bom", "crlf", "cr" or "utf16"
//	need PROGRAM...           put one of these on PATH under the last name, as testenv.Tool finds it
//
// $REPO is the top of the repository.
func TestScripts(t *testing.T) {
	goEnv, err := exec.Command("go", "env", "GOCACHE", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	goCache, modCache, _ := strings.Cut(strings.TrimSpace(string(goEnv)), "\n")
	repo, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "REPO="+repo, "PINCER_CACHE=off", "GOCACHE="+goCache, "GOMODCACHE="+modCache, "GOPROXY=off", "GOTOOLCHAIN=local")
			env.Vars = append(env.Vars, "RUSTUP_HOME="+cmp.Or(os.Getenv("RUSTUP_HOME"), filepath.Join(os.Getenv("HOME"), ".rustup")))
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "replace": replace, "recode": recode, "need": need},
	})
}

type testKey struct{}

func status(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func replace(ts *testscript.TestScript, _ bool, args []string) {
	text, from, to := ts.ReadFile(args[0]), strings.ReplaceAll(args[1], `\n`, "\n"), strings.ReplaceAll(args[2], `\n`, "\n")
	if !strings.Contains(text, from) {
		ts.Fatalf("%s does not contain %q", args[0], from)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, from, to)), 0o666))
}

func recode(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	var raw []byte
	switch args[1] {
	case "bom":
		raw = []byte("\ufeff" + text)
	case "crlf":
		raw = []byte(strings.ReplaceAll(text, "\n", "\r\n"))
	case "cr":
		raw = []byte(strings.ReplaceAll(text, "\n", "\r"))
	case "utf16":
		for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
			raw = binary.LittleEndian.AppendUint16(raw, unit)
		}
	default:
		ts.Fatalf("no form %q", args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), raw, 0o666))
}

// scriptT lets testenv.Tool skip or fail a script.
type scriptT struct {
	testing.TB
	script *testscript.TestScript
	t      testscript.T
}

func (scriptT) Helper()                             {}
func (s scriptT) Fatalf(format string, args ...any) { s.script.Fatalf(format, args...) }
func (s scriptT) Skipf(_ string, args ...any)       { s.t.Skip(append([]any{"not on PATH:"}, args...)...) }

func need(ts *testscript.TestScript, _ bool, args []string) {
	path := testenv.Tool(scriptT{script: ts, t: ts.Value(testKey{}).(testscript.T)}, args...)
	dir := ts.MkAbs(".bin")
	ts.Check(os.MkdirAll(dir, 0o777))
	ts.Check(os.Symlink(path, filepath.Join(dir, args[len(args)-1])))
	ts.Setenv("PATH", dir+string(os.PathListSeparator)+ts.Getenv("PATH"))
}
