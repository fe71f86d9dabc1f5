// Package project says what the inputs of a run stand for: which files a folder means, which crate
// a Rust file belongs to, and which inputs are left to the go command.
package project

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/compile"
	"github.com/pincer/pincer/internal/textio"
)

// Inputs are what the front ends are to read.
type Inputs struct {
	// Files are for package compile, or "-".
	Files    []string
	Go       []Packages
	Warnings []*textio.Error
}

// Packages are patterns for the go command, and the folder to run it in.
type Packages struct {
	Dir      string
	Patterns []string
}

// Resolve reads inputs whose relative paths start at dir. Its errors are of type *textio.Error.
func Resolve(dir string, inputs []string) (Inputs, error) {
	var in Inputs
	for _, input := range inputs {
		if err := in.add(dir, input); err != nil {
			return Inputs{}, err
		}
	}
	return in, nil
}

func (in *Inputs) add(dir, input string) error {
	path := join(dir, input)
	name := filepath.Base(path)
	tree, isTree := strings.CutSuffix(filepath.ToSlash(input), "/...")
	switch {
	case input == "-":
		in.Files = append(in.Files, input)
	case isFolder(path):
		return in.addFolder(dir, input)
	case isTree && isPath(tree) && above(join(dir, tree), "go.mod", "go.work") == "" && len(contents(join(dir, tree))) > 0:
		return in.addFolder(dir, tree)
	case strings.Contains(name, "*") && compile.Accepts(name) && !exists(path):
		return in.addMatches(path)
	case compile.IsDatabase(path) && !exists(path):
		return missingDatabase(path)
	case compile.Accepts(path):
		in.addFile(crateOf(path))
	case !exists(path):
		in.addGo(dir, input)
	case name == "go.mod":
		in.addGo(filepath.Dir(path), "./...")
	case buildOf(name) != nil:
		return buildOf(name).refusal(path)
	case slices.Contains([]string{".h", ".hh", ".hpp", ".hxx"}, filepath.Ext(name)):
		return textio.Errorf(path, 1, 1, "a header is analyzed with the code that uses it: name a file that includes it")
	case filepath.Ext(name) == ".go" || filepath.Ext(name) == "" && !isPath(input): // a program may have the name of its package
		in.addGo(dir, input)
	default:
		return textio.Errorf(path, 1, 1, "this is not C, C++, Rust, Go or LLVM IR, by its name")
	}
	return nil
}

func (in *Inputs) addFolder(dir, input string) error {
	folder := join(dir, input)
	files := contents(folder)
	isModule := exists(filepath.Join(folder, "go.mod"))
	switch {
	case isModule && isForeign(folder, dir):
		in.addGo(folder, "./...")
	case len(matches(folder, "*.go")) > 0:
		in.addGo(dir, input) // one package, as for the go command
	case isModule && (len(files) == 0 || compile.IsSource(files[0])):
		in.addGo(folder, "./...")
	case len(files) == 0 && len(matches(folder, "*.rs")) > 0:
		for _, file := range matches(folder, "*.rs") {
			in.addFile(crateOf(file))
		}
	case len(files) > 0:
		in.Files = append(in.Files, files...)
		if b, file := buildIn(folder); b != nil && compile.IsSource(files[0]) {
			in.Warnings = append(in.Warnings, b.unread(file))
		}
	case !isPath(input) && above(dir, "go.mod", "go.work") != "":
		in.addGo(dir, input)
	default:
		return nothingIn(folder)
	}
	return nil
}

// addMatches expands a pattern that no shell has, as one from the settings.
func (in *Inputs) addMatches(pattern string) error {
	files := matches(filepath.Dir(pattern), filepath.Base(pattern))
	if len(files) == 0 {
		return textio.Errorf(pattern, 1, 1, "no file matches")
	}
	for _, file := range files {
		in.addFile(crateOf(file))
	}
	return nil
}

func (in *Inputs) addFile(path string) {
	if !compile.IsManifest(path) || !slices.Contains(in.Files, path) {
		in.Files = append(in.Files, path)
	}
}

func (in *Inputs) addGo(dir, pattern string) {
	i := slices.IndexFunc(in.Go, func(p Packages) bool { return filepath.Clean(p.Dir) == filepath.Clean(dir) })
	if i < 0 {
		i, in.Go = len(in.Go), append(in.Go, Packages{Dir: dir})
	}
	in.Go[i].Patterns = append(in.Go[i].Patterns, pattern)
}

// isForeign reports whether the go command, run in dir, does not know the module in folder.
func isForeign(folder, dir string) bool {
	return above(dir, "go.work") == "" && os.Getenv("GOWORK") == "" && above(dir, "go.mod") != above(folder, "go.mod")
}

// crateOf returns the manifest of the package in whose src folder a Rust file lies, and any other path as it is.
func crateOf(path string) string {
	if filepath.Ext(path) != ".rs" || !exists(path) {
		return path
	}
	root := above(filepath.Dir(path), compile.Manifest)
	if full, _ := filepath.Abs(path); root == "" || !strings.HasPrefix(full, filepath.Join(root, "src")+string(filepath.Separator)) {
		return path
	}
	return filepath.Join(root, compile.Manifest)
}

// Of returns the input that analyzes a source file as a part of its project, and the folder to do that in.
// The file's path is absolute.
func Of(file string) (dir, input string) {
	dir = filepath.Dir(file)
	if filepath.Ext(file) == ".go" {
		return dir, "."
	}
	if filepath.Ext(file) == ".rs" {
		return filepath.Dir(crateOf(file)), crateOf(file)
	}
	for folder := range upward(dir) {
		if database := databaseIn(folder); database != "" {
			return folder, database
		}
	}
	return dir, file
}
