package compile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm"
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
	path     string
	text     []byte
	prober   *prober
	settings Settings
	// found has modules that are still to be compiled.
	found Input
	// seen holds the units and the warnings so far, since builds repeat both.
	seen map[string]bool
}

func newDatabase(p *prober, s Settings) *database {
	return &database{prober: p, settings: s, seen: map[string]bool{}}
}

func (d *database) read(path string) (_ Input, err error) {
	d.path = path
	if d.text, err = textio.ReadFile(d.path); err != nil {
		return Input{}, err
	}
	if start := bytes.TrimSpace(d.text); json.Valid(start) && start[0] != '[' {
		return Input{}, textio.Errorf(d.path, 1, 1, `expected a list of objects with "directory", "file", and "command" or "arguments"`)
	}
	var entries []entry
	if err := textio.UnmarshalJSON(d.path, d.text, &entries); err != nil {
		return Input{}, err
	}
	for _, e := range entries {
		if err := d.add(e, resolve(filepath.Dir(d.path), e.Directory)); err != nil {
			return Input{}, err
		}
	}
	if len(d.found.Modules) == 0 {
		return Input{}, textio.Errorf(d.path, 1, 1, "the database lists no C or C++ file")
	}
	for i := range d.found.Modules {
		d.found.Modules[i].listed = true
	}
	return d.found, nil
}

// single reads a file as if a database had the plainest command for it.
func (d *database) single(path string) (Input, error) {
	u := unit{file: path}
	if len(d.settings.flagsFor(u.dialect())) == 0 {
		return Input{Modules: []Module{{Source: llvm.Source{Name: path}, unit: u}}}, nil
	}
	d.path, d.found = path, Input{}
	err := d.add(entry{File: path, Arguments: []string{"clang", operand(path)}}, "")
	return d.found, err
}

// add makes the units of an entry: none unless it is for C or C++, and one for each architecture.
func (d *database) add(e entry, dir string) error {
	u := unit{dir: dir, file: e.File}
	words, err := e.words(u.dir)
	if err != nil {
		if !IsSource(e.File) {
			return nil
		}
		return err
	}
	if e.File == "" || len(words) == 0 && IsSource(e.File) {
		return d.at(e, `an entry needs "file", and "command" or "arguments"`)
	}
	t := translate(words, d.settings.flagsFor(u.dialect()), func(word string) bool { return resolve(u.dir, word) == u.path() })
	u.cl, u.language = t.cl, t.language
	switch {
	case !matchesAny("c c++ cpp-output c++-cpp-output", t.language) && (t.language != "" || !IsSource(e.File)):
		return nil
	case !t.known:
		return d.at(e, "the target of the compiler %+q is not known, and the sizes of types depend on it: add --target=TRIPLE", t.name)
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
				d.found.Warnings = append(d.found.Warnings, d.at(e, "%s", warning))
			}
		}
		if d.isNew(fmt.Sprintf("%#v", u)) {
			d.found.Modules = append(d.found.Modules, Module{Source: llvm.Source{Name: u.path()}, unit: u})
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
