package smtlib_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
)

func run(script string, steps int64) (string, error) {
	var out strings.Builder
	err := smtlib.Run(strings.NewReader(script), smtlib.Config{Stdout: &out, Stderr: io.Discard, Steps: steps})
	return out.String(), err
}

// TestDialogues runs the scripts in testdata, where each comment that starts with ";;" is a reply.
func TestDialogues(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.smt2")
	if len(paths) == 0 {
		t.Fatal("no scripts")
	}
	for _, path := range paths {
		script, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var want []string
		for _, match := range regexp.MustCompile(`(?m);; (.*)$`).FindAllStringSubmatch(string(script), -1) {
			want = append(want, match[1])
		}
		output, _ := run(string(script), 0)
		got := strings.Join(strings.Fields(regexp.MustCompile(`line \d+ column \d+: `).ReplaceAllString(output, "")), " ")
		for _, reply := range want {
			rest, ok := strings.CutPrefix(got, strings.Join(strings.Fields(reply), " "))
			if !ok {
				t.Fatalf("%s: got %.200s\nwant %s", path, got, reply)
			}
			got = strings.TrimSpace(rest)
		}
		if got != "" {
			t.Errorf("%s: more replies follow: %s", path, got)
		}
	}
}

func TestErrorHasItsPosition(t *testing.T) {
	output, err := run("(declare-const x Int)\n(assert (< x\n   y))(check-sat)", 0)
	fault, ok := errors.AsType[*sexp.Error](err)
	if want := "(error \"line 3 column 4: unknown constant y\")\nsat\n"; !ok || fault.Position != (sexp.Position{Line: 3, Column: 4}) || output != want {
		t.Errorf("got %q and %v, want %q", output, err, want)
	}
}

func TestDeepTermsNeedNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const depth = 100_000
	for _, formula := range []string{
		nest(depth, "(not ", "p", ")"),
		nest(depth, "(or (> x 0) (and p ", "(> x 5)", "))"),
		"(= 5 " + nest(depth, "(+ 1 ", "x", ")") + ")",
		nest(depth, "(let ((x (- x 1))) ", "(> x 0)", ")"),
		"(= u " + nest(depth, "(bvnot (bvor v ", "u", "))") + ")",
		nest(depth, "(! ", "p", " :weight 1)"),
		"(= y " + nest(depth/4, "(f (select (store a y ", "y", ") (f y)))") + ")",
	} {
		const declarations = "(declare-const p Bool)(declare-const x Int)(declare-const u (_ BitVec 1))(declare-const v (_ BitVec 1))" +
			"(declare-const y Int)(declare-fun f (Int) Int)(declare-const a (Array Int Int))"
		output, err := run(declarations+"(assert "+formula+")(check-sat)(get-value ("+formula+"))", 0)
		if err != nil || !strings.HasPrefix(output, "sat\n") || !strings.HasSuffix(output, " true))\n") {
			t.Errorf("%.40s: got %.100s, %v", formula, output, err)
		}
	}
}

func TestEachReplyComesBeforeTheNextCommand(t *testing.T) {
	commands, send := io.Pipe()
	receive, replies := io.Pipe()
	go func() { replies.CloseWithError(smtlib.Run(commands, smtlib.Config{Stdout: replies})) }()
	defer send.Close()
	lines := bufio.NewScanner(receive)
	for _, step := range [][2]string{
		{"(set-option :print-success true)", "success"}, {"(declare-const p Bool)", "success"},
		{"(check-sat-assuming (p))", "sat"}, {"(get-value (p))", "((p true))"}, {"(exit)", "success"},
	} {
		fmt.Fprint(send, step[0])
		if !lines.Scan() || lines.Text() != step[1] {
			t.Fatalf("%s: got %q, want %q", step[0], lines.Text(), step[1])
		}
	}
}

func TestRead(t *testing.T) {
	store := term.NewStore()
	script, err := smtlib.Read(store, strings.NewReader(`(set-option :produce-unsat-cores true)
		(declare-const y Int) (declare-const x Int) (assert (! (<= x 3) :named a))
		(push) (declare-const z Int) (assert (< z 0)) (check-sat) (pop) (get-model)`))
	x, y := store.Var("x", term.Int), store.Var("y", term.Int)
	if want := (smtlib.Script{Vars: []term.Term{y, x}, Assertions: []term.Term{store.Le(x, store.Int64(3))}}); err != nil || fmt.Sprint(script) != fmt.Sprint(want) {
		t.Errorf("got %v, %v, want %v", script, err, want)
	}
	if _, err := smtlib.Read(store, strings.NewReader("(assert (f 1))")); err == nil || err.Error() != "1:10: unsupported: function f" {
		t.Errorf("got %v", err)
	}
}

func FuzzRun(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.smt2")
	for _, path := range paths {
		if script, err := os.ReadFile(path); err == nil {
			f.Add(regexp.MustCompile(`;.*`).ReplaceAllString(string(script), ""))
		}
	}
	f.Fuzz(func(t *testing.T, script string) {
		if strings.Contains(script, "limit") {
			t.Skip("the script could lift the limit on steps")
		}
		output, err := run(script+"(get-info :reason-unknown)", 20_000)
		if _, positioned := errors.AsType[*sexp.Error](err); err != nil && !positioned || strings.Contains(output, "internal error: the model") {
			t.Errorf("got %q, %v", output, err)
		}
	})
}
