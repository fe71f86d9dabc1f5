package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/testenv"
)

// TestMain is the program itself when it is called as z3.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "z3" {
		main()
	}
	m.Run()
}

// link returns the path of a link to the program, named z3, in a folder of its own.
func link(t *testing.T) string {
	self, err := os.Executable()
	path := filepath.Join(t.TempDir(), "z3")
	if err := errors.Join(err, os.Symlink(self, path)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestZ3CommandLine(t *testing.T) {
	const optima = "(declare-const x Int)(declare-const y Int)(assert (<= 0 x (- 3 y) 3))(maximize x)(maximize y)(check-sat)(get-objectives)"
	const endless = "(declare-const x Int)(declare-const y Int)(declare-const z Int)" +
		"(assert (and (> x 0) (> y 0) (= (+ (* x x x) (* y y y)) (* z z z))))(check-sat)(echo \"next\")"
	z3 := link(t)
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a=b", []byte("(echo \"file\")"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ args, input, want string }{
		{"-smt2 -in -v:1 -nw smt.random_seed=7", optima, "sat (objectives (x 3) (y 0) )"},
		{"-in opt.priority=box -T:600", optima, "sat (objectives (x 3) (y 3) )"},
		{"-in smtlib2_compliant=true", "(push)", "success"},
		{"-in -model", "(declare-const p Bool)(assert p)(check-sat)", "sat ( (define-fun p () Bool true) )"},
		{"-in -t:10", endless, "unknown next"},
		{"-in -T:0.05", endless, "timeout"},
		{"-smt2 a=b", "", "file"},
		{"-in colour=red", "(check-sat)", "pincer: unsupported option colour=red exit status 2"},
		{"-in timeout=soon", "(check-sat)", "pincer: option :timeout takes a numeral exit status 2"},
	} {
		command := exec.Command(z3, strings.Fields(c.args)...)
		command.Stdin = strings.NewReader(c.input)
		output, err := command.CombinedOutput()
		if err != nil {
			output = fmt.Append(output, err)
		}
		if got := strings.Join(strings.Fields(string(output)), " "); got != c.want {
			t.Errorf("z3 %s: got %q, want %q", c.args, got, c.want)
		}
	}
}

// TestYosys has yosys-smtbmc check designs with Pincer first on PATH as z3, and write the trace of each failure.
func TestYosys(t *testing.T) {
	yosys, smtbmc, dir := testenv.Tool(t, "yosys"), testenv.Tool(t, "yosys-smtbmc"), filepath.Dir(link(t))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	design, trace := filepath.Join(dir, "design.smt2"), filepath.Join(dir, "trace.vcd")
	verdict := regexp.MustCompile(`(?s).*in step (\d+).*Status: (\w+)`)
	for _, c := range []struct {
		top        string
		bug        int
		mode, want string // the last step, and the status; these are Z3's too
	}{
		{"counter", 0, "-i", "11 PASSED"},
		{"counter", 1, "--presat", "10 FAILED"},
		{"queue", 0, "--noprogress", "11 PASSED"},
		{"queue", 1, "--noprogress", "9 FAILED"},
	} {
		script := fmt.Sprintf("read_verilog -formal testdata/designs.v; chparam -set BUG %d %s; prep -top %[2]s; write_smt2 -wires %s", c.bug, c.top, design)
		if output, err := exec.Command(yosys, "-q", "-p", script).CombinedOutput(); err != nil {
			t.Fatalf("yosys: %v\n%s", err, output)
		}
		output, _ := exec.Command(smtbmc, "-s", "z3", "-t", "12", c.mode, "--dump-vcd", trace, design).CombinedOutput()
		if found := verdict.FindStringSubmatch(string(output)); found == nil || found[1]+" "+found[2] != c.want {
			t.Errorf("%s with BUG=%d: want %s, got\n%s", c.top, c.bug, c.want, output)
		}
	}
}
