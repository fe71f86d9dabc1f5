package pincer

import (
	"context"
	"encoding/json"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"os"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/report"
)

// A Package is a Go package that the caller has type-checked, as a driver of go/analysis does.
type Package struct {
	Fset *token.FileSet
	// Files must have their comments, and Info all its maps.
	Files []*ast.File
	Info  *types.Info
	Types *types.Package
	Sizes types.Sizes
	// OtherFiles are the paths of its files in other languages.
	OtherFiles []string
	// Facts, if set, returns what AnalyzePackage returned for a package that this one depends on, or nil.
	Facts func(path string) []byte
	// OnlyFacts asks for no report, which saves most of the work.
	OnlyFacts bool
}

// AnalyzePackage analyzes one package. Besides the report it returns facts for the analysis of
// its importers, which only the same version of Pincer can read.
func AnalyzePackage(ctx context.Context, pkg Package, options Options) (r *report.Report, facts []byte, err error) {
	if err := options.Validate(); err != nil {
		return nil, nil, err
	}
	decoded := map[string]*goExports{}
	imports := goImports(func(path string) *goExports {
		exports, ok := decoded[path]
		if !ok && pkg.Facts != nil && json.Unmarshal(pkg.Facts(path), &exports) != nil {
			exports = nil // without facts, the package's functions may do anything
		}
		decoded[path] = exports
		return exports
	})
	source := &loader.Source{Fset: pkg.Fset, Files: pkg.Files, Types: pkg.Types, Info: pkg.Info, Sizes: pkg.Sizes, OtherFiles: pkg.OtherFiles}
	source.Experiments = os.Getenv("GOEXPERIMENT") // the go command hands its own on to a tool
	var unit *goUnit
	if !pkg.OnlyFacts || !golang.IsOpaque(pkg.Types.Path()) {
		// What is wrong in a dependency is not for its importers to mend. They learn nothing of it.
		if unit, err = imports.lower(ctx, source, options.Entry); err != nil && !pkg.OnlyFacts {
			return nil, nil, err
		}
	}
	if facts, err = json.Marshal(exportUnit(ctx, unit, imports, options)); err != nil || pkg.OnlyFacts {
		return nil, facts, err
	}
	found := analyzeUnit(ctx, pkg.Types.Path(), unit, imports, options, options.Progress)
	found.searchGo(ctx, unit, nil, newLibrary(options), options)
	r, err = found.finish(ctx, options)
	return r, facts, err
}

// goExports are what importers know of a Go package. They can be stored as JSON.
type goExports struct {
	Facts     golang.Facts
	Memory    map[string]*memory.Summary
	Summaries map[string]*block.Summary
}

// goImports returns the exports of a package by its path, or nil.
type goImports func(path string) *goExports

func (imports goImports) facts(path string) golang.Facts {
	if exports := imports(path); exports != nil {
		return exports.Facts
	}
	return nil
}

// A goUnit is a lowered package with its declared contracts.
type goUnit struct {
	*golang.Unit
	declared
	source *loader.Source
}

func (imports goImports) lower(ctx context.Context, source *loader.Source, entry string) (*goUnit, error) {
	unit, err := golang.Lower(source, golang.Options{Facts: imports.facts, Entry: entry})
	if err != nil {
		return nil, err
	}
	contracts, err := declare(ctx, unit.Program)
	if err != nil {
		return nil, err
	}
	return &goUnit{unit, contracts, source}, nil
}

// summaries returns those that a unit uses, for any number of goroutines.
func (imports goImports) summaries(unit *goUnit) func(*cfg.Function) *block.Summary {
	all := map[string]*block.Summary{}
	for _, imported := range unit.Imports {
		all[imported.Function.Symbol] = imports(imported.Path).Summaries[imported.Function.Symbol]
	}
	return func(f *cfg.Function) *block.Summary { return all[f.Symbol] }
}

// lowerMemory turns a unit into integer form.
func (imports goImports) lowerMemory(unit *goUnit, options memory.Options) (*memory.Result, *golang.Integers) {
	all := map[*cfg.Function]*memory.Summary{}
	for _, imported := range unit.Imports {
		all[imported.Function] = imports(imported.Path).Memory[imported.Function.Symbol]
	}
	options.Imported = func(f *cfg.Function) *memory.Summary { return all[f] }
	lowered := memory.Lower(unit.Program, options)
	return lowered, unit.Finish(lowered.Program, lowered.Of)
}

func (imports goImports) job(ctx context.Context, unit *goUnit, options Options) job {
	return job{imported: imports.summaries(unit)}.withRecords(ctx, options, unit.Program, func(only func(*cfg.Function) bool) *memory.Result {
		lowered, _ := imports.lowerMemory(unit, memory.Options{KeepLoops: slices.Contains(options.Checks, report.Termination), Only: only})
		return lowered
	})
}

// forSummaries keeps the options that summaries depend on.
func forSummaries(o Options) Options {
	return Options{Domain: o.Domain, Method: o.Method, K: o.K, Effort: o.Effort, Jobs: o.Jobs, bundle: o.bundle}
}

// exportUnit returns nil for a package that could not be lowered.
func exportUnit(ctx context.Context, unit *goUnit, imports goImports, options Options) *goExports {
	if unit == nil {
		return nil
	}
	if unit.Promises() {
		unit.settle(ctx, forSummaries(options), func() job {
			j := imports.job(ctx, unit, forSummaries(options))
			j.owned = func(*cfg.Function) bool { return false }
			return j
		})
	}
	unit.weaveUnproved()
	lowered, integers := imports.lowerMemory(unit, memory.Options{Only: func(f *cfg.Function) bool { return unit.Summarized[f] }})
	exports := &goExports{Memory: map[string]*memory.Summary{}}
	var shared *cfg.Program
	exports.Facts, shared = integers.Share(func(c *cfg.Clause) bool { return !unit.Doubts(c) })
	for _, f := range unit.Exports {
		if exports.Memory[f.Symbol] = lowered.Effects(f); unit.Summarized[f] {
			exports.Memory[f.Symbol] = lowered.Summary(f)
		}
	}
	exports.Summaries = job{program: shared, imported: imports.summaries(unit)}.summarize(ctx, forSummaries(options))
	maps.DeleteFunc(exports.Summaries, func(symbol string, _ *block.Summary) bool {
		return exports.Facts[symbol] == nil || !exports.Facts[symbol].Summarized
	})
	return exports
}

func analyzeUnit(ctx context.Context, path string, unit *goUnit, imports goImports, options Options, progress func(done, total int, name string)) findings {
	found := unit.settle(ctx, options, func() job {
		j := imports.job(ctx, unit, options)
		j.progress = progress
		return j
	})
	for i := range found.Functions {
		found.Functions[i].Package = path
	}
	return found
}
