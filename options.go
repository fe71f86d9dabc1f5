package pincer

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/product/cache"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

// Options adjust an analysis. The zero Options are the defaults. Strings take
// the values of the command-line flags of the same names.
type Options struct {
	// Domain is "auto", "interval", "zone", "octagon", "tcm", "polyhedra" or "affine".
	Domain string
	// Method is "auto", "symba", "stalmarck" or "bilateral".
	Method string
	// K is how deep Stålmarck's method nests case splits; 0 means all cases of a small block, else 1.
	K int
	// Effort is "low", "normal" or "high".
	Effort string
	// Checks are the kinds to decide; none means all but termination.
	Checks []report.Kind
	// Entry, if set, is the only function at which runs start.
	Entry string
	// Functions, unless empty, names the functions to report.
	Functions []string
	// Templates are linear forms, such as "i + 2*j", to bound at each loop that has their variables.
	Templates []string

	// Dir is where relative inputs are found, and what reported paths are relative to.
	// The default is the working directory.
	Dir string
	// Stdin is read for the input "-".
	Stdin io.Reader
	// Tags are Go build tags, and Tests includes the packages' test files.
	Tags  []string
	Tests bool
	// CFlags are flags for compiling C and C++, such as "-Iinclude", one word in each string.
	CFlags []string
	// Target is the triple that C, C++ and Rust are compiled for, and Features are those of Cargo.
	Target   string
	Features []string
	// Libraries also reports the functions of system headers, of Rust's standard library and of other
	// crates, each with its own checks.
	Libraries bool

	// Overlay maps the absolute paths of files of Go, C and C++ to those of files to read in their place.
	Overlay map[string]string
	// SkipSearch leaves out the search for faults on real data, so checks that it would violate stay unknown.
	SkipSearch bool

	// Graphs adds each function's control-flow graph to the report.
	Graphs bool
	// Line, if its File is set, adds what holds before that line to the function that has it, as an
	// invariant of kind [report.Line]. File is spelled as in the report.
	Line report.Position
	// Ranges lists files, spelled as in the report, whose functions get an invariant of kind [report.Line]
	// for each line, with the range of each variable. Where functions share a line, the last to start has it.
	Ranges []string
	// Dump is "cfg", "smt" or "trace" to write the graphs, the queries of the checks, or the steps of the work to DumpTo.
	Dump   string
	DumpTo io.Writer
	// CertificateDir, if set, gets the SMT-LIB obligations that justify the proofs.
	CertificateDir string
	// ReproduceDir, if set, gives each counterexample a reproducer, whose command expects its files there.
	// The command line writes them.
	ReproduceDir string

	// CacheDir, if set, keeps results for later runs.
	CacheDir string
	// Shard, if its Count is set, is the part of the work to do.
	Shard report.Shard
	// Jobs is the number of threads; 0 means one for each core. It does not change the result.
	Jobs int
	// Progress, if set, is told how far the work is. It may be called from any goroutine.
	Progress func(done, total int, name string)

	// bundle, if set, keeps the work on each function.
	bundle *cache.Bundle
}

// Validate returns an error if an option has a value that it cannot have.
func (o Options) Validate() error {
	_, err := o.forEngine()
	return err
}

func (o Options) forEngine() (prove.Options, error) {
	out := prove.Options{K: o.K, Jobs: o.Jobs, Formulas: o.Dump == "smt", Trace: o.Dump == "trace", Kinds: map[checkkind.Kind]bool{}}
	if o.bundle != nil {
		out.Store = o.bundle
	}
	var err error
	// pick returns the index of a value, whose default is the first.
	pick := func(what, value string, values ...string) int {
		i := slices.Index(values, value)
		if i < 0 && value != "" && err == nil {
			err = fmt.Errorf("unknown %s %q: it is one of %s", what, value, strings.Join(values, ", "))
		}
		return max(i, 0)
	}
	out.Domain = template.Domain(pick("domain", o.Domain, "auto", "interval", "zone", "octagon", "tcm", "polyhedra", "affine"))
	out.Method = alpha.Method(pick("method", o.Method, "auto", "symba", "stalmarck", "bilateral"))
	out.Effort = tuning.Effort(pick("effort", o.Effort, "normal", "low", "high"))
	pick("dump", o.Dump, "cfg", "smt", "trace")
	for _, kind := range checkkind.Decided(o.Checks) {
		pick("kind of check", string(kind), checkkind.All[string]()...)
		out.Kinds[checkkind.Kind(kind)] = true
	}
	for _, text := range o.Templates {
		form, problem := domains.ParseSum(text)
		if problem != nil {
			return out, problem
		}
		out.Templates = append(out.Templates, form)
	}
	return out, err
}

// reports says whether the Functions option lets a function through. A method
// or a function of a package may be named without what qualifies it, and an instance without its type arguments.
func (o Options) reports(f *cfg.Function) bool {
	return len(o.Functions) == 0 || slices.ContainsFunc(o.Functions, func(name string) bool {
		return name == f.Name || name == f.Symbol || strings.HasSuffix(f.Name, "."+name) || strings.HasSuffix(f.Name, "::"+name) ||
			strings.HasSuffix("::"+withoutTypeArguments(f.Name), "::"+name)
	})
}

func withoutTypeArguments(name string) string {
	for depth, i := 0, len(name)-1; i >= 0 && strings.HasSuffix(name, ">"); i-- {
		switch name[i] {
		case '>':
			depth++
		case '<':
			depth--
		}
		if depth == 0 {
			return name[:i]
		}
	}
	return name
}
