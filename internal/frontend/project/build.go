package project

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/textio"
)

// A build is a build system of C and C++, and the way to get a compilation database from it.
type build struct {
	files []string
	// command writes the database into the folder DIR, or where it runs. It needs a Debian package, if one is named.
	command, needs string
}

// builds has those first that make the files of the others.
var builds = []build{
	{files: []string{"CMakeLists.txt"}, command: "cmake -B DIR -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"},
	{files: []string{"meson.build"}, command: "meson setup DIR", needs: "meson"},
	{files: []string{"configure", "configure.ac", "Makefile.am", "Makefile.in"}, command: "./configure && bear -- make -B", needs: "bear"},
	{files: []string{"Makefile", "makefile", "GNUmakefile"}, command: "bear -- make -B", needs: "bear"},
	{files: []string{"build.ninja"}, command: "ninja -t compdb > compile_commands.json", needs: "ninja-build"},
}

func buildOf(name string) *build {
	if i := slices.IndexFunc(builds, func(b build) bool { return slices.Contains(b.files, name) }); i >= 0 {
		return &builds[i]
	}
	return nil
}

// buildIn returns the build system of a folder and its file, or nil.
func buildIn(folder string) (*build, string) {
	for i, b := range builds {
		for _, name := range b.files {
			if path := filepath.Join(folder, name); exists(path) {
				return &builds[i], path
			}
		}
	}
	return nil, ""
}

func (b *build) advice() string {
	return fmt.Sprintf("run `%s` to write compile_commands.json, and analyze the folder", strings.Replace(b.command, "DIR", "build", 1))
}

// inCI returns the commands that write the database into dir on a fresh machine.
func (b *build) inCI(dir string) string {
	if strings.Trim(dir, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-") != "" {
		dir = "'" + strings.ReplaceAll(dir, "'", `'\''`) + "'"
	}
	command := strings.Replace(b.command, "DIR", dir, 1)
	if b.needs == "" {
		return command
	}
	return "sudo apt-get update && sudo apt-get install -y " + b.needs + " && " + command
}

func (b *build) unread(file string) *textio.Error {
	return textio.Errorf(file, 1, 1, "the files are read without the flags of this build; for those, %s", b.advice())
}

func nothingIn(folder string) error {
	if b, file := buildIn(folder); b != nil {
		return b.refusal(file)
	}
	return textio.Errorf(folder, 1, 1, "this folder has no compile_commands.json, Cargo.toml, go.mod, or files of Go, C, C++ or Rust")
}

func (b *build) refusal(file string) error {
	return textio.Errorf(file, 1, 1, "a build is read from its compilation database: %s", b.advice())
}

func missingDatabase(path string) error {
	for _, folder := range []string{filepath.Dir(path), filepath.Join(filepath.Dir(path), "..")} {
		if b, _ := buildIn(folder); b != nil {
			return textio.Errorf(path, 1, 1, "cannot read: there is no such file; %s", b.advice())
		}
	}
	return textio.Errorf(path, 1, 1, "cannot read: there is no such file")
}
