package goaudit

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/report"
)

// A plan is what a report says of one file.
type plan struct {
	source string
	sites  map[place]*claim.Site
	// checks has nil for a check that is not proved.
	checks map[place]*claim.Claim
}

// A place is that of a check or an invariant of some kind.
type place struct {
	kind         string
	line, column int
}

func (p *plan) omit(reason string) {
	for _, site := range p.sites {
		site.Omit(reason)
	}
	for _, proof := range p.checks {
		if proof != nil {
			proof.Omit(reason)
		}
	}
}

// plan sorts the report by the absolute paths of its files.
func (a Audit) plan(r *report.Report, ledger *claim.Ledger) (map[string]*plan, error) {
	dir, err := filepath.Abs(string(a.Dir))
	plans := map[string]*plan{}
	of := func(at report.Position) *plan {
		name := filepath.FromSlash(at.File)
		if !filepath.IsAbs(name) {
			name = filepath.Join(dir, name)
		}
		if plans[name] == nil {
			// A line directive may name a file that is not there. Then no package has it either.
			source, _ := os.ReadFile(name)
			plans[name] = &plan{string(source), map[place]*claim.Site{}, map[place]*claim.Claim{}}
		}
		return plans[name]
	}
	for _, function := range r.Functions {
		of(function.Position) // it may see a type of another file
		for _, check := range function.Checks {
			of(check.Position).checks[place{string(check.Kind), check.Line, check.Column}] = nil
		}
	}
	for _, proof := range ledger.Proofs {
		of(proof.Position).checks[place{string(proof.Kind), proof.Line, proof.Column}] = proof.Claim
	}
	for _, site := range ledger.Sites {
		sites, at := of(site.Position).sites, place{string(site.Kind), site.Line, site.Column}
		if sites[at] != nil {
			sites[at].Misplace("another invariant stands here too")
		}
		sites[at] = site
	}
	return plans, err
}

// load type-checks the packages from source, with function bodies only in the files that have a plan.
// A package comes with its test files before it comes without.
func (a Audit) load(ctx context.Context, plans map[string]*plan) ([]*packages.Package, error) {
	config := &packages.Config{Context: ctx, Dir: string(a.Dir), Tests: true, Mode: packages.LoadAllSyntax | packages.NeedModule}
	config.ParseFile = func(fset *token.FileSet, name string, source []byte) (*ast.File, error) {
		syntax, err := parser.ParseFile(fset, name, source, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil || plans[name] != nil {
			return syntax, err
		}
		for _, declaration := range syntax.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok {
				function.Body = nil
			}
		}
		return syntax, nil
	}
	loaded, err := packages.Load(config, a.Patterns...)
	if err != nil {
		return nil, err
	}
	loaded = slices.DeleteFunc(loaded, func(p *packages.Package) bool { return strings.HasSuffix(p.ID, ".test") })
	if len(loaded) == 0 {
		return nil, errors.New("the patterns match no package")
	}
	for _, p := range loaded {
		// Type errors come of the missing bodies. The analysis has seen any others.
		for _, problem := range p.Errors {
			if problem.Kind != packages.TypeError {
				return nil, fmt.Errorf("%s: %w", p.ID, problem)
			}
		}
	}
	slices.SortStableFunc(loaded, func(p, q *packages.Package) int { return len(q.Syntax) - len(p.Syntax) })
	return loaded, nil
}
