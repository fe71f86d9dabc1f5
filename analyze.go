// Package pincer is a static analyzer for LLVM IR and Go packages. It finds the
// numeric invariants of loops and functions, and with them proves assertions and
// the absence of overflow, division by zero and bad indexes.
package pincer

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/project"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/report"
)

// Analyze reports the invariants and checks of the inputs: files of LLVM IR, C, C++
// and Rust, which are resolved against each other, patterns of Go packages, and folders.
//
// When ctx is done, Analyze soon returns a report that is sound and marked as
// cut short. It returns an error only for bad options or unreadable input; a Go
// package or a source file that does not compile beside others is listed in the report's Errors.
func Analyze(ctx context.Context, inputs []string, options Options) (*report.Report, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		return nil, errors.New("no input: name a folder, a file or a Go package")
	}
	resolved, err := project.Resolve(options.Dir, inputs)
	if err != nil {
		return nil, err
	}
	all := findings{warnings: newConverter(options).loadErrors(resolved.Warnings)}
	if len(resolved.Files) > 0 {
		found, err := analyzeLLVM(ctx, resolved.Files, options)
		if err != nil {
			return nil, err
		}
		all.add(found)
	}
	for _, packages := range resolved.Go {
		found, err := analyzeGo(ctx, packages, options)
		if err != nil {
			return nil, err
		}
		all.add(found)
	}
	return all.finish(ctx, options)
}

// findings are what one part of the input adds to a run. They can be stored as JSON.
type findings struct {
	Functions []report.Function
	Errors    []report.LoadError
	Dump      string
	// files are as in [report.Scope].
	files    []string
	warnings []report.LoadError
	// digest identifies the whole input, if the run is a shard.
	digest []byte
	// unwritten is why a certificate is missing, if one is.
	unwritten error
}

func (f *findings) add(more findings) {
	f.Functions = append(f.Functions, more.Functions...)
	f.Errors = append(f.Errors, more.Errors...)
	f.Dump += more.Dump
	f.files = append(f.files, more.files...)
	f.warnings = append(f.warnings, more.warnings...)
	f.digest = append(f.digest, more.digest...)
	f.unwritten = cmp.Or(f.unwritten, more.unwritten)
}

func (f *findings) finish(ctx context.Context, options Options) (*report.Report, error) {
	if f.unwritten != nil {
		return nil, f.unwritten
	}
	if len(options.Functions) > 0 && len(f.Functions) == 0 && len(f.Errors) == 0 && options.Shard.Count == 0 {
		return nil, fmt.Errorf("the input has no function %s", strings.Join(options.Functions, " or "))
	}
	if options.DumpTo != nil {
		if _, err := io.WriteString(options.DumpTo, f.Dump); err != nil {
			return nil, err
		}
	}
	r := &report.Report{Functions: f.Functions, Errors: f.Errors, Warnings: f.warnings, CutShort: ctx.Err() != nil}
	r.Generation, r.Scope = int(checkkind.Current), &report.Scope{Kinds: checkkind.Decided(options.Checks)}
	if len(options.Functions) == 0 {
		r.Scope.Files = f.files
	}
	if options.Shard.Count > 0 {
		r.Shard = &options.Shard
		r.Shard.Input = fmt.Sprintf("%.8x", sha256.Sum256(f.digest))
	}
	r.Normalize()
	return r, nil
}

// A job is a program to analyze, with what differs between the front ends.
type job struct {
	program *cfg.Program
	// imported and owned may be nil. Owned picks the functions of this shard.
	imported func(*cfg.Function) *block.Summary
	owned    func(*cfg.Function) bool
	progress func(done, total int, name string)
	kept     *prove.Kept
	execute  prove.Executor
	// watch, if set, sees the result of each function that ensures something, whether that is reported or not.
	watch func(*prove.Result)
}

// run analyzes the program. The options must be valid.
func (j job) run(ctx context.Context, options Options) findings {
	settings, _ := options.forEngine()
	settings.Imported, settings.Progress, settings.Kept = j.imported, j.progress, j.kept
	settings.Execute = j.execute
	reported := func(f *cfg.Function) bool { return options.reports(f) && (j.owned == nil || j.owned(f)) }
	watched := func(f *cfg.Function) bool { return j.watch != nil && f.Contract != nil && len(f.Contract.Ensures) > 0 }
	settings.Wanted = func(f *cfg.Function) bool { return reported(f) || watched(f) }
	var found findings
	settings.Certify = certificateWriter(options, &found.unwritten)
	var dump strings.Builder
	c := newConverter(options)
	if line := options.Line; line.File != "" {
		settings.Line = func(p cfg.Pos) bool { return int(p.Line) == line.Line && c.path(p.File) == line.File }
	}
	if len(options.Ranges) > 0 {
		settings.Ranges = func(file string) bool { return slices.Contains(options.Ranges, c.path(file)) }
	}
	for _, result := range prove.Analyze(ctx, j.program, settings) {
		if watched(result.Function) {
			j.watch(result)
		}
		if !reported(result.Function) {
			continue
		}
		function := c.function(result)
		function.Trusts = c.trusts(result.Function)
		found.Functions = append(found.Functions, function)
		if options.Dump == "cfg" && result.Function.HasBody() {
			fmt.Fprintln(&dump, result.Function)
		}
		if result.Trace != "" {
			fmt.Fprintf(&dump, "function %q\n%s", result.Function.Name, result.Trace)
		}
		dump.WriteString(result.Formulas)
	}
	found.Dump = dump.String()
	return found
}

// summarize returns the summaries of the program's functions by symbol. The options must be valid.
func (j job) summarize(ctx context.Context, options Options) map[string]*block.Summary {
	settings, _ := options.forEngine()
	settings.Imported = j.imported
	summaries := map[string]*block.Summary{}
	for f, s := range prove.Summarize(ctx, j.program, settings) {
		summaries[f.Symbol] = s
	}
	return summaries
}
