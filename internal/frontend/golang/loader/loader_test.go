package loader

import (
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

const module = `
-- go.mod --
module m

go 1.21
-- a/a.go --
package a

import "m/b"

var A = b.B
-- a/tagged.go --
//go:build extra

package a

var Extra int
-- a/a_test.go --
package a

var InTest int
-- a/outside_test.go --
package a_test
-- b/b.go --
package b

var B int

func body() { undefined() }
-- syntax/s.go --
package syntax

func f( {}
-- missing/m.go --
package missing

import _ "m/nowhere"
-- newer/n.go --
package newer

func f() { for range 3 {} }
-- importer/i.go --
package importer

import _ "m/syntax"
`

func write(t *testing.T, archive string) string {
	t.Helper()
	dir := t.TempDir()
	files, err := txtar.FS(txtar.Parse([]byte(archive)))
	if err == nil {
		err = os.CopyFS(dir, files)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func list(t *testing.T, config Config, patterns ...string) []*Package {
	t.Helper()
	packages, err := Packages(t.Context(), config, patterns...)
	if err != nil {
		t.Fatal(err)
	}
	return packages
}

func TestSelection(t *testing.T) {
	dir := write(t, module)
	for _, test := range []struct {
		config  Config
		pattern string
		want    string
	}{
		{Config{}, "./a", "m/a [A]"},
		{Config{Tags: []string{"other", "extra"}}, "./a", "m/a [A Extra]"},
		{Config{Tests: true}, "./a", "m/a [A InTest], m/a_test []"},
		{Config{}, "a/a.go", "command-line-arguments [A]"},
	} {
		test.config.Dir = dir
		var got []string
		for _, p := range list(t, test.config, test.pattern) {
			source, errs := p.Check()
			if errs != nil {
				t.Fatal(errs)
			}
			got = append(got, fmt.Sprint(p.Path, " ", source.Types.Scope().Names()))
		}
		if strings.Join(got, ", ") != test.want {
			t.Errorf("%+v %s: got %v, want %s", test.config, test.pattern, got, test.want)
		}
	}
}

func TestErrors(t *testing.T) {
	want := map[string]string{
		"m/a":        "",
		"m/b":        "b.go:5:15: undefined: undefined",
		"m/syntax":   "s.go:3:9: syntax error: ",
		"m/missing":  "m.go:3:8: could not import m/nowhere: ",
		"m/newer":    "n.go:3:22: cannot range over 3",
		"m/importer": "s.go:3:9: could not import m/syntax: syntax error: ",
	}
	packages := list(t, Config{Dir: write(t, module)}, "./...")
	if len(packages) != len(want) {
		t.Errorf("got %d packages, want %d", len(packages), len(want))
	}
	for _, p := range packages {
		got := ""
		if _, errs := p.Check(); errs != nil {
			got = fmt.Sprintf("%s: %s", filepath.Base(errs[0].Position.String()), errs[0].Message)
		}
		if !strings.HasPrefix(got, want[p.Path]) || want[p.Path] == "" && got != "" {
			t.Errorf("%s: got %q, want %q", p.Path, got, want[p.Path])
		}
	}
}

func TestOrderAndDigest(t *testing.T) {
	config := Config{Dir: write(t, module)}
	before := list(t, config, "./a", "./b", "./newer")
	a := slices.IndexFunc(before, func(p *Package) bool { return p.Path == "m/a" })
	if b := before[a].Dependency("m/b"); !slices.Contains(before[:a], b) || !b.Imported || before[a].Imported {
		t.Fatal("m/b does not precede its importer")
	}
	for _, p := range before {
		p.Digest()
	}
	if err := os.WriteFile(filepath.Join(config.Dir, "b", "b.go"), []byte("package b; var B int8"), 0o666); err != nil {
		t.Fatal(err)
	}
	for i, p := range list(t, config, "./a", "./b", "./newer") {
		if same := p.Digest() == before[i].Digest(); same != (p.Path == "m/newer") {
			t.Errorf("%s keeps its digest: %v", p.Path, same)
		}
	}
}

func TestWorkspaceAndTarget(t *testing.T) {
	t.Setenv("GOARCH", "386")
	t.Setenv("GOOS", "linux")
	dir := write(t, `
-- go.work --
go 1.24

use (
	./one
	./two
)
-- one/go.mod --
module one
-- one/one.go --
package one

import "two"

var One = two.Two
-- two/go.mod --
module two
-- two/two.go --
package two

var Two int
`)
	source, errs := list(t, Config{Dir: dir}, "./one")[0].Check()
	if errs != nil {
		t.Fatal(errs)
	}
	if size := source.Sizes.Sizeof(types.Typ[types.Int]); size != 4 {
		t.Errorf("int has %d bytes", size)
	}
}
