package project

import (
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/compile"
)

// contents returns what a folder has for the LLVM front end: its compilation database, or else
// its Cargo.toml, or else its C and C++ files, or else those of its src folder.
func contents(folder string) []string {
	if database := databaseIn(folder); database != "" {
		return []string{database}
	}
	if manifest := filepath.Join(folder, compile.Manifest); exists(manifest) {
		return []string{manifest}
	}
	for _, dir := range []string{folder, filepath.Join(folder, "src")} {
		files := slices.DeleteFunc(matches(dir, "*"), func(file string) bool { return !compile.IsSource(file) })
		if len(files) > 0 {
			return files
		}
	}
	return nil
}

// databaseIn returns the compilation database of a folder or of a build folder in it, or "".
func databaseIn(folder string) string {
	for _, dir := range slices.Concat([]string{folder, filepath.Join(folder, "build")}, matches(folder, "*build*")) {
		if path := filepath.Join(dir, compile.Database); exists(path) {
			return path
		}
	}
	return ""
}

// A Layout is how a project is best analyzed. Its paths start at the project's folder, and have slashes.
type Layout struct {
	Inputs []string
	// Include has the folders of headers, if no build names them.
	Include []string
	// Prepare is the shell command that makes the inputs in a fresh checkout, if one must.
	Prepare  string
	Warnings []error
}

// Survey looks at the project in a folder. Its inputs keep their meaning when files are added.
func Survey(folder string) (Layout, error) {
	if exists(filepath.Join(folder, "go.mod")) || above(folder, "go.mod", "go.work") != "" && len(contents(folder)) == 0 {
		return Layout{Inputs: []string{"./..."}}, nil
	}
	files := contents(folder)
	if len(files) == 0 {
		return Layout{}, nothingIn(folder)
	}
	var layout Layout
	for _, file := range files {
		if compile.IsSource(file) {
			file = filepath.Join(filepath.Dir(file), "*"+filepath.Ext(file))
		}
		relative, err := filepath.Rel(folder, file)
		if err != nil {
			return Layout{}, err
		}
		layout.Inputs = append(layout.Inputs, filepath.ToSlash(relative))
	}
	layout.Inputs = slices.Compact(slices.Sorted(slices.Values(layout.Inputs)))
	b, file := buildIn(folder)
	if b != nil && compile.IsDatabase(files[0]) {
		layout.Prepare = b.inCI(filepath.ToSlash(filepath.Dir(layout.Inputs[0])))
	}
	if b != nil && compile.IsSource(files[0]) {
		layout.Warnings = append(layout.Warnings, b.unread(file))
	}
	if compile.IsSource(files[0]) && isFolder(filepath.Join(folder, "include")) {
		layout.Include = []string{"include"}
	}
	return layout, nil
}

// matches returns the entries of a folder whose names match, in order, without hidden ones.
func matches(folder, pattern string) (paths []string) {
	entries, _ := os.ReadDir(filepath.Clean(folder)) // what cannot be listed has nothing to offer
	for _, entry := range entries {
		if ok, _ := filepath.Match(pattern, entry.Name()); ok && !strings.HasPrefix(entry.Name(), ".") {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
}

// above returns the nearest folder, from dir upward, that has one of the names, or "".
func above(dir string, names ...string) string {
	for folder := range upward(dir) {
		if slices.ContainsFunc(names, func(name string) bool { return exists(filepath.Join(folder, name)) }) {
			return folder
		}
	}
	return ""
}

func upward(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		folder, _ := filepath.Abs(dir)
		for yield(folder) && folder != filepath.Dir(folder) {
			folder = filepath.Dir(folder)
		}
	}
}

func join(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// isPath reports whether an input cannot be an import path.
func isPath(input string) bool { return strings.HasPrefix(input, ".") || filepath.IsAbs(input) }

// Rebase returns an input that was written in dir as it is spelled from the working directory.
func Rebase(dir, input string) string {
	path := join(dir, input)
	switch {
	case filepath.Clean(dir) == "." || input == "-" || !isPath(input) && !exists(path) && !compile.Accepts(input):
		return input
	case isPath(path):
		return path
	}
	return "." + string(filepath.Separator) + path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
