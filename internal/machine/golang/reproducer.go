package golang

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"hash/crc32"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute/search"
)

// reproducer returns a test that makes the calls of a run, and the command that runs it. If no other
// folder can import the subject, an overlay puts the test beside it, in place of its own tests.
func (m *machine) reproducer(t *text, entry string, at cfg.Pos) (files []search.File, command string) {
	base := filepath.Base(at.File)
	// The sum keeps apart packages of one name, and no file's name may end in that of a platform.
	name := identifier(fmt.Sprintf("%s_%s_%d_%d_x%04x", m.pkg.Name(), strings.TrimSuffix(base, ".go"), at.Line, at.Column, uint16(crc32.ChecksumIEEE([]byte(m.pkg.Path())))))
	isInside := m.pkg.Name() == "main" || m.pkg.Path() == "command-line-arguments"
	isBeside := isInside || isInternal(m.pkg.Path())
	clause, qualifier := "reproduce_test", m.pkg.Name()+"."
	if isInside {
		clause, qualifier = m.pkg.Name(), ""
	} else if t.imports[strings.TrimPrefix(m.pkg.Path(), "vendor/")] = m.pkg.Name(); isBeside {
		clause = m.pkg.Name() + "_test"
	}
	lines, parameter := t.lines(qualifier), "*testing.T"
	if t.hasFile {
		test := t.unique("t")
		lines, parameter = slices.Insert(lines, 0, test+".Chdir("+test+".TempDir())"), test+" "+parameter
	}
	body := fmt.Sprintf("// The call of %s panics at %q, line %d.\nfunc Test_%s(%s) {\n\t%s\n}\n", entry, base, at.Line, name, parameter, strings.Join(lines, "\n\t"))
	test := search.File{Name: name + "_test.go", Text: "package " + clause + "\n\n" + importsOf(body, t.imports) + "\n" + body}
	words := []string{"go", "test", "-vet=off"}
	if len(m.Tags) > 0 {
		words = append(words, "-tags="+strings.Join(m.Tags, ","))
	}
	if !isBeside {
		return []search.File{test}, shell(append(words, local(filepath.Join(m.ReproduceDir, test.Name))))
	}

	dir := m.relative(filepath.Dir(at.File))
	beside := filepath.Join(dir, test.Name)
	test.Name = "_" + test.Name // where it lies, the go command is to ignore it
	replace := map[string]string{beside: filepath.Join(m.ReproduceDir, test.Name)}
	others, _ := os.ReadDir(filepath.Dir(at.File))
	for _, other := range others {
		if strings.HasSuffix(other.Name(), "_test.go") {
			replace[filepath.Join(dir, other.Name())] = ""
		}
	}
	overlay, _ := json.MarshalIndent(map[string]map[string]string{"Replace": replace}, "", "\t")
	words = append(words, "-overlay="+filepath.Join(m.ReproduceDir, name+".json"))
	if m.pkg.Path() != "command-line-arguments" {
		words = append(words, m.pkg.Path())
	} else {
		for _, file := range m.source.Files {
			words = append(words, filepath.Join(dir, filepath.Base(m.source.Fset.Position(file.Package).Filename)))
		}
		words = append(words, beside)
	}
	return []search.File{test, {Name: name + ".json", Text: string(overlay) + "\n"}}, shell(words)
}

// importsOf returns the declaration of those imports that a function uses.
func importsOf(function string, imports map[string]string) string {
	used := map[string]bool{}
	if file, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+function, parser.SkipObjectResolution); err == nil {
		for node := range ast.Preorder(file) {
			if selector, ok := node.(*ast.SelectorExpr); ok {
				if name, ok := selector.X.(*ast.Ident); ok {
					used[name.Name] = true
				}
			}
		}
	}
	imports["testing"] = "testing"
	var lines strings.Builder
	for _, path := range slices.Sorted(maps.Keys(imports)) {
		if name := imports[path]; used[name] && name == path[strings.LastIndexByte(path, '/')+1:] {
			fmt.Fprintf(&lines, "\t%s\n", strconv.Quote(path))
		} else if used[name] {
			fmt.Fprintf(&lines, "\t%s %s\n", name, strconv.Quote(path))
		}
	}
	return "import (\n" + lines.String() + ")\n"
}

// relative returns a path from the directory of the run, if it lies below that.
func (m *machine) relative(path string) string {
	dir, _ := filepath.Abs(m.Dir)
	if short, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}

// local keeps a path from looking like a flag.
func local(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

func isWordly(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '_'
}

func identifier(text string) string {
	return strings.TrimLeft(strings.Map(func(r rune) rune {
		if isWordly(r) {
			return r
		}
		return '_'
	}, text), "_")
}

// shell quotes the words that a shell would read otherwise.
func shell(words []string) string {
	for i, word := range words {
		if strings.ContainsFunc(word, func(r rune) bool { return !isWordly(r) && !strings.ContainsRune("-=./,", r) }) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
