package compile

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/textio"
)

// An Input is the IR of one or more files, and what the user should know of how it was made.
type Input struct {
	Modules  []Module
	Warnings []*textio.Error
	// Errors say why sources have no module.
	Errors []*textio.Error
}

// A Module is the IR of one file under one command.
type Module struct {
	llvm.Source
	// unit is set if clang made the module, and listed if a database asked for it.
	unit   unit
	listed bool
}

// maxCombinations is the number of programs up to which every choice among the files' commands is tried.
const maxCombinations = 4

// Programs returns the sets of modules that may be linked, and adds to the warnings. That is one set, unless a
// database builds for several targets or compiles a file in several ways. Every module is in at least one.
func (in *Input) Programs() (programs [][]llvm.Source) {
	var layouts []string
	for _, m := range in.Modules {
		if m.listed && !slices.Contains(layouts, m.layout()) {
			layouts = append(layouts, m.layout())
		}
	}
	if layouts == nil {
		layouts = []string{""}
	}
	for _, layout := range layouts {
		files := in.variants(layout)
		choices := combinations(files)
		if choices == nil {
			choices = byLikeFlags(files)
			first := files[slices.IndexFunc(files, func(variants []Module) bool { return len(variants) > 1 })][0]
			in.Warnings = append(in.Warnings, textio.Errorf(first.Name, 1, 1,
				"this file and others are compiled in several ways; each way is taken to be linked with those whose flags are most alike"))
		}
		for _, choice := range choices {
			program := make([]llvm.Source, len(files))
			for i, variants := range files {
				program[i] = variants[choice[i]].Source
			}
			programs = append(programs, program)
		}
	}
	return programs
}

func (m Module) layout() string {
	_, rest, _ := bytes.Cut(m.Text, []byte("\ntarget datalayout = "))
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	return string(line)
}

// variants returns, for each file, its different modules for one layout.
func (in *Input) variants(layout string) (files [][]Module) {
	index := map[string]int{}
	for _, m := range in.Modules {
		i, seen := index[m.Name]
		switch {
		case !m.listed:
			files = append(files, []Module{m})
		case m.layout() != layout:
		case !seen:
			index[m.Name], files = len(files), append(files, []Module{m})
		case !slices.ContainsFunc(files[i], m.isLike):
			files[i] = append(files[i], m)
		}
	}
	return files
}

// recordedCommand is the command that made a module, as its debug information has it.
var recordedCommand = regexp.MustCompile(`flags: "[^"]*"`)

// isLike reports whether two modules have the same code under the same rules, whatever their macros and include paths.
func (m Module) isLike(other Module) bool {
	return slices.Equal(m.rules(), other.rules()) && bytes.Equal(recordedCommand.ReplaceAll(m.Text, nil), recordedCommand.ReplaceAll(other.Text, nil))
}

// rules returns the flags that may change what the IR means without changing the IR.
func (m Module) rules() []string {
	return slices.DeleteFunc(slices.Clone(m.unit.flags), func(flag string) bool { return !matchesAny("*-std* -ansi *wrapv* *strict-overflow", flag) })
}

// combinations returns every choice of one variant for each file, or nil if there are too many.
func combinations(files [][]Module) [][]int {
	choices, varied := [][]int{make([]int, len(files))}, 0
	for i, variants := range files {
		if len(variants) > 1 {
			varied++
		}
		if varied > 1 && len(choices)*len(variants) > maxCombinations {
			return nil
		}
		for _, choice := range choices {
			for k := 1; k < len(variants); k++ {
				choices = append(choices, slices.Clone(choice))
				choices[len(choices)-1][i] = k
			}
		}
	}
	return choices
}

// byLikeFlags returns enough choices to have every variant, each beside those whose flags differ least from its own.
func byLikeFlags(files [][]Module) (choices [][]int) {
	for i, variants := range files {
		for k, m := range variants {
			if len(variants) == 1 || slices.ContainsFunc(choices, func(choice []int) bool { return choice[i] == k }) {
				continue
			}
			choice := make([]int, len(files))
			for j, others := range files {
				for n, other := range others {
					if m.distance(other) < m.distance(others[choice[j]]) {
						choice[j] = n
					}
				}
			}
			choice[i] = k
			choices = append(choices, choice)
		}
	}
	return choices
}

// distance counts the flags that only one of two modules has.
func (m Module) distance(other Module) int {
	n := len(m.unit.flags) + len(other.unit.flags)
	for _, flag := range m.unit.flags {
		if slices.Contains(other.unit.flags, flag) {
			n -= 2
		}
	}
	return n
}

// Digest identifies the code of the modules, wherever the folder root that holds their sources lies.
func (in *Input) Digest(ctx context.Context, root string) []byte {
	sum := sha256.New()
	for _, m := range in.Modules {
		text := m.Text
		// __FILE__ puts the path into the code, and its length into types.
		if u := m.unit; u.file != "" && !u.cl && bytes.Contains(text, []byte(`c"`+root)) {
			u.flags = append(slices.Clone(u.flags), "-fmacro-prefix-map="+root+"=.")
			if again, err := u.compile(ctx); err == nil {
				text = again
			}
		}
		if m.unit.file != "" { // the command starts with the path of this machine's clang
			text = fmt.Append(recordedCommand.ReplaceAll(text, nil), m.rules())
		}
		text = bytes.ReplaceAll(text, []byte(root), nil)
		fmt.Fprintf(sum, "%d\n%s", len(text), text)
	}
	return sum.Sum(nil)
}
