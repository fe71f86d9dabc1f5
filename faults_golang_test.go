package pincer_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

// faultyModule unpacks testdata/faults.txt, which says what its comments mean.
func faultyModule(t *testing.T) (*txtar.Archive, pincer.Options) {
	archive, err := txtar.ParseFile("testdata/faults.txt")
	if err != nil {
		t.Fatal(err)
	}
	options := pincer.Options{Dir: t.TempDir(), ReproduceDir: "failing tests"}
	files, err := txtar.FS(archive)
	if err == nil {
		err = os.CopyFS(options.Dir, files)
	}
	if err != nil {
		t.Fatal(err)
	}
	return archive, options
}

func violations(r *report.Report) (all []report.Check) {
	for _, f := range r.Functions {
		for _, check := range f.Checks {
			if check.Verdict == report.Violated {
				all = append(all, check)
			}
		}
	}
	return all
}

func TestGoFaults(t *testing.T) {
	t.Parallel()
	archive, options := faultyModule(t)
	r := analyzePackages(t, options, "./...")
	found := map[string]*report.Counterexample{}
	for _, check := range violations(r) {
		found[fmt.Sprint(check.File, ":", check.Line, " ", check.Kind)] = check.Counterexample
	}
	expectation := regexp.MustCompile(`// (index|panic|division) (\w+)(?:: (.*))?$`)
	for _, file := range archive.Files {
		for i, line := range strings.Split(string(file.Data), "\n") {
			m := expectation.FindStringSubmatch(line)
			if m == nil {
				continue
			}
			place := fmt.Sprint(file.Name, ":", i+1, " ", m[1])
			switch run := found[place]; {
			case run == nil && m[2] == "never", m[2] == "harmless" && (run == nil || !run.Cause.IsFault()):
			case run == nil || string(run.Cause) != m[2] || m[3] != "" && run.Call != m[3]:
				t.Errorf("%s: want %s %s, found %+v", place, m[2], m[3], run)
			}
		}
	}
	options.Jobs = 1
	if again := analyzePackages(t, options, "./..."); !reflect.DeepEqual(r, again) {
		t.Error("a second analysis gives another report")
	}
}

// The tests that need no overlay are linked together, but for one that is run by its command too.
func TestGoReproducersFailNatively(t *testing.T) {
	t.Parallel()
	_, options := faultyModule(t)
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the commands need a shell")
	}
	run := func(name string, args ...string) (string, error) {
		command := exec.CommandContext(t.Context(), name, args...)
		command.Dir = options.Dir
		out, err := command.CombinedOutput()
		return string(out), err
	}
	checks, dir := violations(analyzePackages(t, options, "./...")), filepath.Join(options.Dir, options.ReproduceDir)
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	binary := filepath.Join(dir, "all.exe")
	link := []string{"test", "-c", "-o", binary}
	for _, check := range checks {
		if check.Counterexample.Reproducer == nil {
			t.Fatalf("%v has no reproducer", check.Position)
		}
		files := check.Counterexample.Reproducer.Files
		for _, file := range files {
			if err := os.WriteFile(filepath.Join(dir, file.Name), []byte(file.Text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if len(files) == 1 {
			link = append(link, filepath.Join(dir, files[0].Name))
		}
	}
	if out, err := run("go", link...); err != nil || len(checks) < 15 {
		t.Fatalf("%d reproducers: %v\n%s", len(checks), err, out)
	}
	for i, check := range checks {
		reproducer := check.Counterexample.Reproducer
		command := []string{"sh", "-c", reproducer.Command}
		if i > 0 && len(reproducer.Files) == 1 {
			command = []string{binary, "-test.run", strings.TrimSuffix(reproducer.Files[0].Name, "_test.go")}
		}
		// The frame that has panicked is the first of the module's.
		out, err := run(command[0], command[1:]...)
		frame := regexp.MustCompile(`(?m)^example\.com/m/.*\n\t(\S+)`).FindStringSubmatch(out)
		if err == nil || frame == nil || !strings.HasSuffix(frame[1], fmt.Sprint(check.File, ":", check.Line)) {
			t.Errorf("%s does not fail at %v:\n%s\n%s", reproducer.Command, check.Position, reproducer.Files[0].Text, out)
		}
	}
}
