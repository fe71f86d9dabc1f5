package loader

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// Outline is like [Package.Digest], but blind to the layout of p's own files and to their comments, other than directives
// and contracts. Of the size of a declaration it knows only whether that is above large. It also returns the
// position of each token. The hash is zero if the files are no longer those of the source.
func (p *Package) Outline(source *Source, large token.Pos) (hash [sha256.Size]byte, tokens []token.Position) {
	e := p.environment
	data := fmt.Appendf(nil, "%q %q %q %q %q %v\n", p.ID, p.goVersion(), e.GOOS, e.GOARCH, e.GOEXPERIMENT, p.listed.TypesSizes)
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		data = fmt.Appendf(data, "%q %x\n", path, p.imports[path].Digest())
	}
	for _, name := range p.listed.OtherFiles {
		data = fmt.Appendf(data, "%q %x\n", name, p.hashFile(name))
	}
	for _, syntax := range source.Files {
		parsed := source.Fset.File(syntax.Pos())
		text, err := e.overlay.ReadFile(parsed.Name())
		if err != nil || len(text) != parsed.Size() {
			return hash, nil
		}
		data = fmt.Appendf(data, "%q\n", parsed.Name())
		for _, decl := range syntax.Decls {
			f, isFunction := decl.(*ast.FuncDecl)
			data = fmt.Append(data, decl.End()-decl.Pos() > large, isFunction && hasContract(f.Doc.Text()))
		}
		var s scanner.Scanner
		file := token.NewFileSet().AddFile(parsed.Name(), -1, len(text))
		s.Init(file, text, nil, scanner.ScanComments)
		for at, kind, literal := s.Scan(); kind != token.EOF; at, kind, literal = s.Scan() {
			if kind != token.COMMENT || hasContract(literal) || strings.HasPrefix(literal, "//go:") {
				data, tokens = append(append(append(data, byte(kind)), literal...), 0), append(tokens, file.Position(at))
			}
		}
	}
	return sha256.Sum256(data), tokens
}

func hasContract(comment string) bool {
	return strings.Count(comment, "pincer:") > strings.Count(comment, "pincer:ignore")
}
