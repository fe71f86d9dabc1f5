package pincer_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

// TestCases runs the programs in testdata, whose comments say what to expect on their line:
//
//	want KIND proved       the check of that kind is proved
//	want KIND unproved     it can fail, so it is unknown or violated
//	want KIND violated     a counterexample is found
//	want KIND holds        it cannot fail, so it is anything but violated
//	want KIND absent       there is no such check; any other verdict may be named too
//	want invariant EXPR    the loop's facts imply EXPR
//	want reaches EXPR      the loop's facts allow a state that satisfies EXPR
//	want exits EXPR        the function's exit facts allow such a state
//
// A comment "flags: --domain affine" sets options, and may name inputs that come first, as "{here}/other.c".
// A comment "compile: -std=c89" gives flags for clang.
func TestCases(t *testing.T) {
	for _, pattern := range []string{"testdata/c/*.c", "testdata/c/nonlinear/*.c", "testdata/c/*.cc", "testdata/rust/*.rs", "testdata/ll/*.ll", "testdata/go/*.go"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			t.Run(file, func(t *testing.T) {
				t.Parallel()
				runCase(t, file)
			})
		}
	}
}

var otherInput = regexp.MustCompile(` \{here\}(\S+)`)

func runCase(t *testing.T, file string) {
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	options := caseOptions(t, string(data))
	options.Dir = t.TempDir()
	var inputs []string
	for _, m := range otherInput.FindAllStringSubmatch(string(data), -1) {
		other, err := os.ReadFile(filepath.Join(filepath.Dir(file), m[1]))
		if err != nil {
			t.Fatal(err)
		}
		inputs = append(inputs, prepareCase(t, options.Dir, filepath.Base(m[1]), other))
	}
	r, err := pincer.Analyze(t.Context(), append(inputs, prepareCase(t, options.Dir, filepath.Base(file), data)), options)
	if err != nil || len(r.Errors) > 0 {
		t.Fatal(err, r)
	}
	for _, f := range r.Functions {
		if f.Status == report.Skipped {
			t.Errorf("%s was skipped: %s", f.Name, f.Reason)
		}
	}
	want := regexp.MustCompile(`want (\w+) ([^;]+)`)
	for i, line := range strings.Split(string(data), "\n") {
		for _, m := range want.FindAllStringSubmatch(line, -1) {
			at := report.Position{File: filepath.Base(file), Line: i + 1}
			if found, ok := meets(t, r, at, m[1], strings.TrimSpace(m[2])); !ok {
				t.Errorf("%s:%d: %s, found %s", file, i+1, m[0], found)
			}
		}
	}
}

func caseOptions(t testing.TB, text string) pincer.Options {
	var options pincer.Options
	for _, m := range regexp.MustCompile(`(?://|;) flags: (.*)`).FindAllStringSubmatch(otherInput.ReplaceAllString(text, ""), -1) {
		for pair := range slices.Chunk(strings.Fields(m[1]), 2) {
			switch pair[0] {
			case "--domain":
				options.Domain = pair[1]
			case "--method":
				options.Method = pair[1]
			case "--entry":
				options.Entry = pair[1]
			case "--template":
				options.Templates = append(options.Templates, pair[1])
			case "--checks":
				for kind := range strings.SplitSeq(pair[1], ",") {
					options.Checks = append(options.Checks, report.Kind(kind))
				}
			default:
				t.Fatalf("unknown flag %s", pair[0])
			}
		}
	}
	return options
}

// prepareCase puts a case into dir, and returns the input to analyze.
func prepareCase(t *testing.T, dir, name string, data []byte) string {
	for name, data := range map[string][]byte{name: data, "go.mod": []byte("module cases\n\ngo 1.24\n")} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	switch filepath.Ext(name) {
	case ".go":
		return "."
	case ".ll":
		return name
	}
	tools, flags := []string{"clang-19", "clang"}, []string{"-w", "-S", "-emit-llvm"}
	if filepath.Ext(name) == ".rs" {
		tools, flags = []string{"rustc"}, []string{"--crate-type=lib", "--emit=llvm-ir"}
	}
	compiler := exec.Command(testenv.Tool(t, tools...), append(flags, "-g", name, "-o", name+".ll")...)
	if m := regexp.MustCompile(`compile: (.*)`).FindSubmatch(data); m != nil {
		compiler.Args = append(compiler.Args, strings.Fields(string(m[1]))...)
	}
	compiler.Dir = dir
	if out, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return name + ".ll"
}

func meets(t *testing.T, r *report.Report, at report.Position, kind, wanted string) (found string, ok bool) {
	here := func(p report.Position) bool { return filepath.Base(p.File) == at.File && p.Line == at.Line }
	severity := []report.Verdict{"absent", report.Proved, report.Unknown, report.Violated}
	worst := 0
	for _, f := range r.Functions {
		for _, inv := range f.Invariants {
			if kind == "exits" && inv.Kind == report.Exit && here(inv.Position) {
				return fmt.Sprint(inv.Facts), allows(t, inv, wanted, false)
			}
			if (kind == "invariant" || kind == "reaches") && inv.Kind == report.Loop && here(inv.Position) {
				return fmt.Sprint(inv.Facts), allows(t, inv, wanted, kind == "invariant") == (kind == "reaches")
			}
		}
		for _, check := range f.Checks {
			if string(check.Kind) == kind && here(check.Position) {
				worst = max(worst, slices.Index(severity, check.Verdict))
			}
		}
	}
	return string(severity[worst]), string(severity[worst]) == wanted || wanted == "unproved" && worst > 1 || wanted == "holds" && worst < 3
}

// allows reports whether a state satisfies the facts and the expression, or its negation.
func allows(t *testing.T, inv report.Invariant, expression string, negated bool) bool {
	s := term.NewStore()
	solver := smt.New(s)
	for _, fact := range inv.Facts {
		sum := s.Neg(number(s, fact.Const))
		for name, coef := range fact.Terms {
			sum = s.Add(sum, s.Mul(number(s, coef), s.Var(name, term.Int)))
		}
		if fact.Modulus != "" {
			sum = s.Mod(sum, number(s, fact.Modulus))
		}
		if solver.Assert(s.Le(sum, s.Int64(0))); fact.Op == report.Equal {
			solver.Assert(s.Ge(sum, s.Int64(0)))
		}
	}
	parsed, err := parser.ParseExpr(expression)
	if err != nil {
		t.Fatal(err)
	}
	return !inv.Unreachable && solver.Check(nil, s.Xor(termOf(s, parsed), s.Bool(negated))) == smt.Sat
}

func number(s *term.Store, text string) term.Term {
	n, _ := num.ParseInt(text)
	return s.Int(n)
}

func termOf(s *term.Store, e ast.Expr) term.Term {
	switch e := e.(type) {
	case *ast.BasicLit:
		return number(s, e.Value)
	case *ast.ParenExpr:
		return termOf(s, e.X)
	case *ast.UnaryExpr:
		return s.Neg(termOf(s, e.X))
	case *ast.BinaryExpr:
		x, y := termOf(s, e.X), termOf(s, e.Y)
		switch e.Op {
		case token.LAND:
			return s.And(x, y)
		case token.ADD:
			return s.Add(x, y)
		}
		return map[token.Token]func(x, y term.Term) term.Term{
			token.SUB: s.Sub, token.MUL: s.Mul, token.REM: s.Mod,
			token.LSS: s.Lt, token.LEQ: s.Le, token.GTR: s.Gt, token.GEQ: s.Ge, token.EQL: s.Eq,
		}[e.Op](x, y)
	}
	return s.Var(types.ExprString(e), term.Int)
}
