package pincer_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

// certify returns the certificates of the inputs by the names of their files.
func certify(t *testing.T, options pincer.Options, inputs ...string) map[string]string {
	options.CertificateDir = "out/proofs"
	r, err := pincer.Analyze(t.Context(), inputs, options)
	if err != nil {
		t.Fatal(err)
	}
	if i := slices.IndexFunc(r.Functions, func(f report.Function) bool { return f.Status == report.Skipped }); i >= 0 {
		t.Fatalf("%s was skipped: %s", r.Functions[i].Name, r.Functions[i].Reason)
	}
	files, _ := filepath.Glob(filepath.Join(options.Dir, options.CertificateDir, "*"))
	texts := map[string]string{}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(file)] = string(data)
	}
	return texts
}

func TestCertificatesOfCases(t *testing.T) {
	for _, pattern := range []string{"testdata/c/*.c", "testdata/ll/*.ll", "testdata/go/*.go"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			t.Run(file, func(t *testing.T) {
				t.Parallel()
				testenv.Tool(t, "z3")
				data, err := os.ReadFile(file)
				if err != nil {
					t.Fatal(err)
				}
				options := caseOptions(t, string(data))
				options.Dir = t.TempDir()
				var scripts []string
				for _, text := range certify(t, options, prepareCase(t, options.Dir, filepath.Base(file), data)) {
					if !strings.Contains(text, "(check-sat)") {
						continue // the list of what only the execution has proved
					}
					if scripts = append(scripts, text); strings.Contains(text, "NOT CERTIFIED") {
						t.Errorf("a proof is missing from\n%s", text)
					}
				}
				if len(scripts) == 0 {
					if strings.Contains(string(data), " proved") {
						t.Error("there is no certificate")
					}
					return
				}
				testenv.Unsatisfiable(t, "z3", scripts...)
				// cvc5 takes too long over invariants with a great many cases.
				testenv.Unsatisfiable(t, "cvc5", slices.DeleteFunc(scripts, func(script string) bool { return len(script) > 200_000 })...)
			})
		}
	}
}

const halving = `
define internal i32 @half(i32 %x) {
  %y = sdiv i32 %x, 2
  ret i32 %y
}
define i32 @"NAME"(i32 %x) {
  %y = call i32 @half(i32 %x)
  %z = add nsw i32 %y, 1
  ret i32 %z
}
`

func writeModules(t *testing.T, dir string, functions ...string) (files []string) {
	for i, name := range functions {
		files = append(files, string(rune('a'+i))+".ll")
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(strings.ReplaceAll(halving, "NAME", name)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return files
}

func TestCertificateFileNames(t *testing.T) {
	dir := t.TempDir()
	names := []string{"../up", "Case", "case", `line\0A(assert false)`, "größe", strings.Repeat("long", 100)}
	texts := certify(t, pincer.Options{Dir: dir}, writeModules(t, dir, names...)...)
	distinct := map[string]bool{}
	for file, text := range texts {
		if distinct[strings.ToLower(file)] = true; !regexp.MustCompile(`^\w{1,80}-[0-9a-f]{12}\.smt2$`).MatchString(file) {
			t.Errorf("a file is called %q", file)
		}
		if strings.Contains(text, "\n(assert false)") {
			t.Errorf("a name became a command:\n%s", text)
		}
	}
	if len(distinct) != 2*len(names) {
		t.Errorf("%d functions got %d files", 2*len(names), len(distinct))
	}
}

func TestUnwritableCertificates(t *testing.T) {
	dir := t.TempDir()
	files := writeModules(t, dir, "f")
	_, err := pincer.Analyze(t.Context(), files, pincer.Options{Dir: dir, CertificateDir: files[0]})
	if err == nil || !strings.Contains(err.Error(), "cannot write certificates") {
		t.Errorf("a file in place of the folder gives the error %v", err)
	}
}

func TestCertificatesNameImportedSummaries(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "digit"), 0o700); err != nil {
		t.Fatal(err)
	}
	prepareCase(t, dir, "digit/digit.go", []byte("package digit\n\nfunc Last(x uint) uint {\n\tfor x > 9 {\n\t\tx -= 10\n\t}\n\treturn x\n}\n"))
	input := prepareCase(t, dir, "use.go", []byte("package cases\n\nimport \"cases/digit\"\n\nfunc Use(a *[10]int, x uint) int { return a[digit.Last(x)] }\n"))
	assumption := regexp.MustCompile(`When ".*Last" returns, .*result0 <= 9.*: ASSUMED`)
	for _, text := range certify(t, pincer.Options{Dir: dir}, input) {
		if assumption.MatchString(text) {
			return
		}
	}
	t.Error("no certificate names the summary of Last as an assumption")
}
