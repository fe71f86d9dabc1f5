package compile

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/pincer/pincer/internal/textio"
)

// An entry is one element of a JSON compilation database.
type entry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
}

// A database is a compilation database while it is read.
type database struct {
	path   string
	text   []byte
	prober *prober
	units  []unit
	// seen holds the units and the warnings so far, since builds repeat both.
	seen     map[string]bool
	warnings []*textio.Error
}

func loadDatabase(ctx context.Context, path string) (Input, error) {
	d := &database{path: path, prober: newProber(ctx), seen: map[string]bool{}}
	if err := d.read(); err != nil {
		return Input{}, cmp.Or(ctx.Err(), err)
	}
	modules, errs := make([]Module, len(d.units)), make([]error, len(d.units))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i, u := range d.units {
		slots <- struct{}{}
		running.Go(func() {
			modules[i] = Module{unit: u, listed: true}
			modules[i].Name = u.path()
			modules[i].Text, errs[i] = u.compile(ctx)
			<-slots
		})
	}
	running.Wait()
	return Input{modules, d.warnings}, cmp.Or(errs...)
}

func (d *database) read() (err error) {
	if d.text, err = textio.ReadFile(d.path); err != nil {
		return err
	}
	if start := bytes.TrimSpace(d.text); json.Valid(start) && start[0] != '[' {
		return textio.Errorf(d.path, 1, 1, `expected a list of objects with "directory", "file", and "command" or "arguments"`)
	}
	var entries []entry
	if err := textio.UnmarshalJSON(d.path, d.text, &entries); err != nil {
		return err
	}
	for _, e := range entries {
		if err := d.add(e); err != nil {
			return err
		}
	}
	if len(d.units) == 0 {
		return textio.Errorf(d.path, 1, 1, "the database lists no C or C++ file")
	}
	return nil
}

// add makes the units of an entry: none unless it is for C or C++, and one for each architecture.
func (d *database) add(e entry) error {
	u := unit{dir: resolve(filepath.Dir(d.path), e.Directory), file: e.File}
	words, err := e.words(u.dir)
	if err != nil {
		if !isSource(e.File) {
			return nil
		}
		return err
	}
	if e.File == "" || len(words) == 0 && isSource(e.File) {
		return d.at(e, `an entry needs "file", and "command" or "arguments"`)
	}
	t := translate(words, func(word string) bool { return resolve(u.dir, word) == u.path() })
	u.cl, u.language = t.cl, t.language
	switch {
	case !matchesAny("c c++ cpp-output c++-cpp-output", t.language) && (t.language != "" || !isSource(e.File)):
		return nil
	case !t.known:
		return d.at(e, "the target of the compiler %+q is not known, and the sizes of types depend on it: add --target=TRIPLE to the command", t.name)
	case !plainName.MatchString(t.target + strings.Join(t.archs, "")): // clang would take a path for that of its settings
		return d.at(e, "%+q is not the name of a target", t.target+strings.Join(t.archs, " "))
	case t.cxx && t.language == "" && u.dialect() == "c":
		u.language = "c++"
	}
	if len(t.archs) == 0 {
		t.archs = []string{""}
	}
	for _, arch := range t.archs {
		u.flags = t.implied(arch)
		warnings, err := d.prober.complete(&u, t.arguments)
		if err != nil {
			return d.at(e, "%w", err)
		}
		for _, warning := range slices.Concat(t.warnings, warnings) {
			if d.isNew(warning) {
				d.warnings = append(d.warnings, d.at(e, "%s", warning))
			}
		}
		if d.isNew(fmt.Sprintf("%#v", u)) {
			d.units = append(d.units, u)
		}
	}
	return nil
}

func (d *database) isNew(key string) bool {
	seen := d.seen[key]
	d.seen[key] = true
	return !seen
}

// at places a message where the database first names the file of e.
func (d *database) at(e entry, format string, args ...any) *textio.Error {
	return textio.ErrorNear(d.path, d.text, e.File, fmt.Errorf(format, args...))
}

// words returns the command, with what its response files hold.
func (e entry) words(dir string) ([]string, error) {
	words := e.Arguments
	if len(words) == 0 {
		words = windows.split(e.Command)
	}
	if len(words) == 0 {
		return nil, nil
	}
	_, before, _ := findCompiler(words)
	q := quotingOf(words[min(len(before), len(words)-1)])
	if len(e.Arguments) == 0 {
		words = q.split(strings.TrimSpace(e.Command))
	}
	// CMake writes a file of module flags only while it builds.
	words = slices.DeleteFunc(words, func(word string) bool { return matches("@*.modmap", word) })
	return q.expand(words, dir)
}
