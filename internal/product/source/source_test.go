package source

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/report"
)

func file(name, text string) *File {
	s := NewSet("/")
	s.Add(name, []byte(text))
	return s.File(name)
}

func TestCodeOfLastLine(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a.c", "  x  =\ta / b; // why", "x = a / b;"},
		{"a.c", "/* one\n\n two */ f(/* three */ \"// \\\" /*\", '\"'); /* four", `f( "// \" /*", '"');`},
		{"a.cc", "n = 1'000; // it's", "n = 1'000;"},
		{"a.cc", "s = R\"x(\n // )\" )x\"; // why", `// )" )x";`},
		{"a.go", "s := `\\\n// text` // why", "// text`"},
		{"a.rs", "fn f<'a>(s: &'a str) { // it's", "fn f<'a>(s: &'a str) {"},
		{"a.rs", "let s = r#\"\n\" // \"#; // why", `" // "#;`},
		{"a.ll", `  %12 = call i32 @"a;b"(i32 %x1, i32 7) #3, !dbg !45 ; why`, `%_ = call i32 @"a;b"(i32 %x1, i32 7) #_, !dbg !_`},
		{"a.ll", "17:   ; preds = %3", "_:"},
	} {
		if f := file(c.name, c.text); f.Code(f.Len()) != c.want {
			t.Errorf("%s: got %s, want %s", c.text, f.Code(f.Len()), c.want)
		}
	}
}

func TestSpan(t *testing.T) {
	const line = "\tx += p->a[f(i, \")\")].b / s[1:]; // why"
	f := file("a.c", line)
	for from, want := range map[string]string{"+=": "+=", "p->": `p->a[f(i, ")")].b`, "/ s": "/", "[1": "[1:]", ";": ";"} {
		if start, end := f.Span(1, strings.Index(line, from)+1); line[start-1:end-1] != want {
			t.Errorf("at %s: got %s, want %s", from, line[start-1:end-1], want)
		}
	}
	if start, end := f.Span(1, 0); start != 2 || line[end-2] != ';' {
		t.Errorf("without a column: got %q", line[start-1:end-1])
	}
}

func TestBlockEnd(t *testing.T) {
	f := file("a.c", "int f(void)\n{\n  if (c == '}') { // }\n  }\n}\nint g(void);")
	if got := [2]int{f.BlockEnd(1), f.BlockEnd(6)}; got != [2]int{5, 6} {
		t.Errorf("got %v", got)
	}
}

func TestWaivers(t *testing.T) {
	s := NewSet("/")
	s.Add("a.go", []byte(strings.ReplaceAll(`a[i] // IGNORE index on its line
//IGNORE index,division above
// another comment

a[i/j]
a[i] /* IGNORE division wrong kind */
a[i] // IGNORE index
a[i] // IGNORE indexes typo
a[len("// IGNORE index in a string")]
a[i] // prose that mentions IGNORE index only
a[i] //nolint // IGNORE index after another
a[0] // IGNORE index proved anyway
`, "IGNORE", directive)))
	fn := report.Function{}
	for _, line := range []int{1, 5, 6, 7, 8, 9, 10, 11, 12} {
		fn.Checks = append(fn.Checks, report.Check{Kind: report.Index, Position: report.Position{File: "a.go", Line: line}, Verdict: report.Unknown})
	}
	fn.Checks[8].Verdict = report.Proved

	var got []string
	for _, w := range s.Annotate(&report.Report{Functions: []report.Function{fn}}) {
		got = append(got, fmt.Sprintf("%v %s used=%v malformed=%v", w.Position, w.Kind, w.Used, w.Problem != ""))
	}
	for _, check := range fn.Checks {
		if check.Waiver != "" {
			got = append(got, fmt.Sprint(check.Line, " waived: ", check.Waiver))
		}
	}
	want := []string{
		"a.go:1:9 index used=true malformed=false",
		"a.go:2:3 index used=true malformed=false",
		"a.go:2:3 division used=false malformed=false",
		"a.go:6:9 division used=false malformed=false",
		"a.go:7:9  used=false malformed=true",
		"a.go:8:9 indexes used=false malformed=true",
		"a.go:11:18 index used=true malformed=false",
		"a.go:12:9 index used=false malformed=false",
		"1 waived: on its line", "5 waived: above", "11 waived: after another",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestWaiversWorkOrWarn(t *testing.T) {
	const works, warns, prose = "works", "warns", "prose"
	for comment, want := range map[string]string{
		"\u00a0pincer:ignore\u00a0index\u00a0why": works, "\xa0pincer:ignore\xa0index why": works,
		"\u200b\u3000pincer:ignore index\u200b why": works, "/< pincer:ignore shift, index why": works,
		" pincer: ignore index why": warns, " Pincer:Ignore index why": warns, " PINCER:IGNORE": warns, " pincer\u00a0:ignore index why": warns,
		" pincer-ignore index why": warns, " pincer\uff1aignore index why": warns, " pincer:disable index why": warns, " pincer:ignore Index why": warns,
		" Pincer ignores index checks here": prose, " pincer ignore this": prose, " pincer:requires index < 3": prose,
	} {
		s := NewSet("/")
		s.Add("a.c", []byte("a[i]; //"+comment))
		checks := []report.Check{{Kind: report.Index, Position: report.Position{File: "a.c", Line: 1}, Verdict: report.Unknown}}
		waivers := s.Annotate(&report.Report{Functions: []report.Function{{Checks: checks}}})
		got := prose
		if checks[0].Waiver == "why" {
			got = works
		} else if len(waivers) == 1 && waivers[0].Problem != "" {
			got = warns
		}
		if got != want {
			t.Errorf("%+q: %s, want %s: %+v", comment, got, want, waivers)
		}
	}
}

func TestLinesAreThoseOfTheCompiler(t *testing.T) {
	dir := t.TempDir()
	for name, want := range map[string]string{"a.c": "b", "a.go": "c"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("a\rb\r\nc\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := NewSet(dir).File(name).Line(2); got != want {
			t.Errorf("line 2 of %s is %q, want %q", name, got, want)
		}
	}
}
