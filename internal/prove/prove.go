// Package prove analyzes a whole program: it orders the functions, carries
// facts across calls, and gives each check its verdict.
//
// The work is done in passes, each over all functions in parallel:
//
//  1. Callees first: inline small callees, find ranges and loop invariants for
//     all arguments, decide the checks, and summarize.
//  2. Callers first: decide again what is open, under what the callers pass.
//  3. Explore the paths to the checks that are still open.
//  4. Search for runs that fail them.
//  5. Try stronger invariants for the checks that remain.
//
// A small program with an entry may then get all five again, with its calls inlined.
//
// Each function has its own budget, and reads only what earlier passes or its
// predecessors in the pass have finished. So no result depends on the schedule.
package prove

import (
	"context"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
)

// Options say what to analyze and how.
type Options struct {
	Domain    invariant.Domain
	Method    alpha.Method
	K         int
	Templates []map[string]num.Int
	Effort    Effort
	// Kinds are the kinds of checks to decide.
	Kinds map[checkkind.Kind]bool
	// Wanted, if set, picks the functions to report. Their results do not depend on it.
	Wanted func(*cfg.Function) bool
	// Imported returns the summary of a function that has no body here, or nil.
	Imported func(*cfg.Function) *Summary
	// Formulas asks for the query of each check that ranges leave open.
	Formulas bool
	// Ranking, unless it is Plain, is the only method tried on the loops that Plain leaves. It is for comparisons.
	Ranking ranking.Method
	// Certify, if set, gets the certificate of each wanted function, with a name
	// for its file. It is called from any goroutine.
	Certify func(file string, text []byte)
	// Jobs is the number of functions analyzed at once; 0 means one for each core.
	Jobs int
	// Progress, if set, is told of each piece of work done. It is called from any goroutine.
	Progress func(done, total int, name string)
}

// isAutomatic reports whether the options name neither a domain nor a method, and so allow all techniques.
func (o *Options) isAutomatic() bool { return o.Domain == invariant.Auto && o.Method == alpha.Auto }

// Analyze returns the results of the wanted functions, in the program's order.
// Once ctx is done it finishes quickly, with less precision.
func Analyze(ctx context.Context, program *cfg.Program, options Options) []*Result {
	r := newRun(ctx, program, options)
	results := r.analyze()
	r.lookAtWhole(results)
	return results
}

func (r *run) analyze() []*Result {
	r.calleesFirst(r.analyzeGroup)
	r.callersFirst(r.applyContexts)
	r.terminate()
	r.search()
	r.everywhere((*unit).refine)
	r.certify()
	return r.results()
}

// Summarize returns the summaries of a program's functions, and decides no checks.
func Summarize(ctx context.Context, program *cfg.Program, options Options) map[*cfg.Function]*Summary {
	options.Kinds, options.Progress = nil, nil
	r := newRun(ctx, program, options)
	r.calleesFirst(r.analyzeGroup)
	return r.summaries()
}
