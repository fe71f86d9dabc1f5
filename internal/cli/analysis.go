package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/product/finding"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

// An analysis is what analyze and check share: their flags, and the run itself.
type analysis struct {
	options    pincer.Options
	output     outputFlags
	timeout    time.Duration
	noCache    bool
	configPath string
	compiler   compilerFlags

	// These are set by configure. The inputs are those of the settings.
	sources *source.Set
	inputs  []string
}

func defaultOptions() pincer.Options {
	return pincer.Options{Domain: "auto", Method: "auto", Effort: "normal"}
}

func (a *analysis) define(cmd *cobra.Command) {
	a.options = defaultOptions()
	o, flags := &a.options, cmd.Flags()
	flags.SortFlags = false
	a.output.define(cmd, format.Text)

	choicesFlag(cmd, &o.Checks, "checks", "the kinds of check, by default all but termination", report.Kinds()...)
	flags.StringVar(&o.Entry, "entry", "", "start runs only at the function `NAME`, with globals at their initial values")
	flags.StringArrayVar(&o.Functions, "function", nil, "report only the function `NAME`; may be repeated")
	flags.StringSliceVar(&o.Tags, "tags", nil, "a comma-separated `LIST` of Go build tags")
	flags.BoolVar(&o.Tests, "tests", false, "include Go test files")
	a.compiler.define(cmd)
	flags.StringVar(&o.Target, "target", "", "compile C, C++ and Rust for the `TRIPLE`")
	flags.StringSliceVar(&o.Features, "features", nil, "a comma-separated `LIST` of Cargo's features")
	flags.BoolVar(&o.Libraries, "libraries", false, "also report the functions of system headers and of other crates")

	choiceFlag(cmd, &o.Effort, "effort", "how hard to try", "low", "normal", "high")
	choiceFlag(cmd, &o.Domain, "domain", "the shape of invariants", "auto", "interval", "zone", "octagon", "tcm", "polyhedra", "affine")
	choiceFlag(cmd, &o.Method, "method", "how to compute transformers", "auto", "symba", "stalmarck", "bilateral")
	flags.IntVar(&o.K, "k", 0, "nest the case splits of Stålmarck's method `N` deep (default: all cases of a small block, else 1)")
	flags.StringArrayVar(&o.Templates, "template", nil, "also bound the linear `FORM`, such as 'i + 2*j'; may be repeated")
	flags.StringVar(&o.ReproduceDir, "reproduce", "", "write a test or a driver that fails natively, for each violation, into `DIR`")
	flags.StringVar(&o.CertificateDir, "certificate", "", "write SMT-LIB obligations that justify the proofs into `DIR`")

	flags.DurationVar(&a.timeout, "timeout", 0, "stop after `TIME`, such as 90s or 10m, with a sound report")
	flags.IntVarP(&o.Jobs, "jobs", "j", 0, "use `N` threads (default one for each core)")
	flags.Var((*shardValue)(&o.Shard), "shard", "do only part I of N; see pincer merge")
	flags.StringVar(&o.CacheDir, "cache", "", "keep results in `DIR` (default $PINCER_CACHE, or else the user's cache directory)")
	flags.BoolVar(&a.noCache, "no-cache", false, "neither read nor write the cache")
	flags.StringVar(&a.configPath, "config", "", "read settings from `FILE`, or none (default the nearest pincer.toml)")
}

// configure completes the flags from the configuration file and the environment.
// Paths are the other files that the command reads.
func (a *analysis) configure(cmd *cobra.Command, paths ...string) error {
	if err := oneStdin(append([]string{a.configPath}, paths...)); err != nil {
		return err
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	a.sources = source.NewSet(dir)
	if err := a.applyConfig(cmd, dir); err != nil {
		return err
	}
	a.options.CFlags = a.compiler.words()
	if a.timeout < 0 || a.options.Jobs < 0 || a.options.K < 0 {
		return errors.New("--timeout, --jobs and --k cannot be negative")
	}
	if a.options.CacheDir == "" {
		a.options.CacheDir = defaultCacheDir()
	}
	if a.noCache || a.options.CacheDir == "off" {
		a.options.CacheDir = ""
	}
	return a.options.Validate()
}

// start is configure for a command with inputs. Without any, it returns those of the settings.
func (a *analysis) start(cmd *cobra.Command, inputs []string, others ...string) ([]string, error) {
	if err := a.configure(cmd, slices.Concat(others, inputs)...); err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		inputs = a.inputs
	}
	return inputs, needArguments(1, 0, "an input, such as . for this folder or ./... for Go packages; `pincer init` records one")(cmd, inputs)
}

func defaultCacheDir() string {
	if dir := os.Getenv("PINCER_CACHE"); dir != "" {
		return dir
	}
	if dir, err := os.UserCacheDir(); err == nil {
		return filepath.Join(dir, "pincer")
	}
	return ""
}

func (a *analysis) analyze(cmd *cobra.Command, inputs []string, to destinations) (*report.Report, error) {
	options := a.options
	options.DumpTo = cmd.OutOrStdout()
	options.Graphs = to.include(format.HTML) || options.Shard.Count > 0
	if slices.Contains(inputs, "-") {
		// IR without debug information is its own source, and cannot be read twice.
		name, text, err := readInput(cmd, "-")
		if err != nil {
			return nil, err
		}
		a.sources.Add(name, text)
		options.Stdin = bytes.NewReader(text)
	}
	if options.ReproduceDir != "" {
		if err := makeDirectory(options.ReproduceDir); err != nil {
			return nil, err
		}
	}
	progress := newProgressLine(cmd.ErrOrStderr())
	defer progress.stop()
	if options.Dump == "" {
		options.Progress = progress.update
	}
	ctx, cancel := interruptible(cmd.Context(), a.timeout)
	defer cancel()
	defer paceCollector()()
	r, err := pincer.Analyze(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(r.Functions, func(f report.Function) bool { return f.Package != "" }) {
		if a.sources.Overlay, err = loader.ReadOverlay(context.WithoutCancel(ctx), ""); err != nil {
			return nil, err
		}
	}
	for _, warning := range r.Warnings {
		progress.warn(format.LoadErrorText(warning))
	}
	if r.CutShort {
		progress.warn("the run was cut short; what it reports still holds")
	}
	if options.Shard.Count > 0 {
		r.Shard.Run = a.runIdentity(inputs, r.Shard.Input)
	}
	if options.ReproduceDir != "" {
		progress.stop()
		return r, writeReproducers(cmd, options.ReproduceDir, r)
	}
	return r, nil
}

// runIdentity is the same for the shards of one run, even if their machines keep the inputs in different places.
func (a *analysis) runIdentity(inputs []string, digest string) string {
	parts := append([]string{exactVersion(), digest, a.resultFlags()}, a.options.Functions...)
	for _, input := range inputs {
		path, inside := a.sources.RepositoryPath(input)
		if !inside {
			path = filepath.Base(input)
		}
		parts = append(parts, path)
	}
	return finding.Fingerprint(parts...)
}

// resultFlags spells out the flags that influence verdicts and invariants, where they are not the defaults.
func (a *analysis) resultFlags() string {
	var flags []string
	add := func(name, value, byDefault string) {
		if value != byDefault {
			flags = append(flags, "--"+name+"="+value)
		}
	}
	o, defaults := a.options, defaultOptions()
	add("checks", join(o.Checks, ","), "")
	for _, macro := range a.compiler.macros {
		add("define", macro, "")
	}
	add("domain", o.Domain, defaults.Domain)
	add("effort", o.Effort, defaults.Effort)
	add("entry", o.Entry, "")
	add("features", strings.Join(o.Features, ","), "")
	add("k", fmt.Sprint(o.K), "0")
	add("libraries", fmt.Sprint(o.Libraries), "false")
	add("method", o.Method, defaults.Method)
	add("std", strings.Join(a.compiler.standards, ","), "")
	add("tags", strings.Join(o.Tags, ","), "")
	add("target", o.Target, "")
	for _, template := range o.Templates {
		add("template", template, "")
	}
	add("tests", fmt.Sprint(o.Tests), "false")
	return strings.Join(flags, " ")
}

// isPartial reports whether r leaves out, or has not finished, some of what a whole run reports.
func (a *analysis) isPartial(r *report.Report) bool {
	return r.CutShort || r.Shard != nil || len(a.options.Functions) > 0
}
