package pincer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/compile"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/product/cache"
	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

// analyzeLLVM analyzes files of LLVM IR as one program, or as several if a build makes several of them.
func analyzeLLVM(ctx context.Context, files []string, options Options) (all findings, err error) {
	input, err := load(ctx, files, options)
	if err != nil {
		return findings{}, err
	}
	// What only the missing file calls would count as unreachable.
	if len(input.Errors) > 0 && options.Entry != "" {
		return findings{}, input.Errors[0]
	}
	for i, sources := range input.Programs() {
		variant := options
		if i > 0 && options.CertificateDir != "" {
			variant.CertificateDir = filepath.Join(options.CertificateDir, fmt.Sprint("variant", i+1))
		}
		found, err := analyzeProgram(ctx, sources, variant)
		if err != nil {
			return findings{}, err
		}
		all.Functions, found.Functions = mergeVariants(all.Functions, found.Functions), nil
		all.add(found)
	}
	c := newConverter(options)
	all.files = wholeFiles(c, input, all.Functions)
	all.Errors, all.warnings = append(all.Errors, c.loadErrors(input.Errors)...), append(all.warnings, c.loadErrors(input.Warnings)...)
	if options.Shard.Count > 0 {
		all.digest = input.Digest(ctx, source.RepositoryRoot(c.dir))
	}
	return all, nil
}

// A reading is what was found in a program, with the source files that were looked for on the way.
type reading struct {
	Found findings
	Files map[string]cache.Key
}

// analyzeProgram takes a result from the cache only if the source files are as they were. Which ones matter
// is known only from a result, so one that is out of date leads to the key of the next.
func analyzeProgram(ctx context.Context, sources []llvm.Source, options Options) (findings, error) {
	var key cache.Key
	results := options.openCache()
	if results != nil {
		key = llvmKey(sources, options)
	}
	for {
		fresh := false
		r, err := cache.Memo(results, key, func() (r reading, keep bool, err error) {
			fresh, r.Files = true, map[string]cache.Key{}
			r.Found, err = analyzeSources(ctx, sources, options, func(path string) []byte {
				text := options.readSource(path)
				if results != nil {
					r.Files[path] = cache.NewKey(text)
				}
				return text
			})
			return r, ctx.Err() == nil, err
		})
		if fresh {
			return r.Found, err
		}
		before := key
		for _, path := range slices.Sorted(maps.Keys(r.Files)) {
			if now := cache.NewKey(options.readSource(path)); now != r.Files[path] {
				key = cache.NewKey(key[:], []byte(path), now[:])
			}
		}
		if key == before {
			return r.Found, err
		}
	}
}

func analyzeSources(ctx context.Context, sources []llvm.Source, options Options, read func(path string) []byte) (findings, error) {
	name := ""
	if len(sources) > 0 {
		name = sources[0].Name
	}
	options, save := options.withBundle(ctx, name)
	defer save()
	termination := slices.Contains(options.Checks, report.Termination)
	lowering := llvm.Options{Entry: options.Entry, Libraries: options.Libraries, Termination: termination, ReadSource: read}
	withPointers, err := llvm.Lower(sources, lowering)
	if err != nil {
		return findings{}, err
	}
	contracts, err := declare(ctx, withPointers)
	if err != nil {
		return findings{}, err
	}
	// What the search finds depends on all open checks, so only a shard that decides all gives the bytes of a whole run.
	size := withPointers.Size()
	decidesAll := size <= tuning.UnsplitSize && options.CertificateDir == "" && options.Dump == ""
	owned := func(f *cfg.Function) bool { return decidesAll || reportfile.Owns(options.Shard, f.Name) }
	found := contracts.settle(ctx, options, func() job {
		var last *memory.Result
		j := job{owned: owned, progress: options.Progress}.withRecords(ctx, options, withPointers, func(only func(*cfg.Function) bool) *memory.Result {
			last = memory.Lower(withPointers, memory.Options{KeepLoops: termination, Only: only})
			return last
		})
		// The probes of records have been taken out again, so points-to is then not of the code as it is.
		if j.kept == nil {
			j.execute = last.Executor()
		}
		return j
	})
	found.searchLLVM(ctx, sources, lowering, size, options)
	found.Functions = slices.DeleteFunc(found.Functions, func(f report.Function) bool { return !reportfile.Owns(options.Shard, f.Name) })
	return found, nil
}

// wholeFiles returns the inputs and the sources that they were made from, without the headers and
// the libraries of which an input holds only what it uses.
func wholeFiles(c *converter, input compile.Input, functions []report.Function) (files []string) {
	for _, m := range input.Modules {
		files = append(files, c.path(m.Name))
	}
	for _, f := range functions {
		if compile.Accepts(f.File) && (!strings.HasSuffix(f.File, ".rs") || filepath.IsLocal(f.File)) {
			files = append(files, f.File)
		}
	}
	return files
}

func load(ctx context.Context, files []string, options Options) (compile.Input, error) {
	dir, err := filepath.Abs(options.Dir) // a database has its commands run elsewhere
	if err != nil {
		return compile.Input{}, err
	}
	settings := compile.Settings{CFlags: compile.Rebase(dir, options.CFlags), Target: options.Target, Features: options.Features, Overlay: options.Overlay, Stdin: options.Stdin}
	return settings.Load(ctx, files...)
}

func (c *converter) loadErrors(errs []*textio.Error) (converted []report.LoadError) {
	for _, e := range errs {
		at := report.Position{File: c.path(e.File), Line: e.Line, Column: e.Column}
		converted = append(converted, report.LoadError{Position: at, Message: e.Err.Error()})
	}
	return converted
}

// readSource returns a file that debug information names, which may be anything, even a pipe that would block.
func (o Options) readSource(path string) []byte {
	path = cmp.Or(o.Overlay[filepath.Clean(path)], path)
	const maxSource = 64 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 || info.Size() > maxSource {
		return nil
	}
	text, _ := os.ReadFile(path) // without its source, a shift is judged by the IR alone
	return text
}
