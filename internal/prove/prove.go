// Package prove analyzes a whole program and gives each check its verdict.
//
// The work is done in passes, each over all functions in parallel:
//
//  1. Callees first: inline small callees, find ranges and loop invariants for
//     all arguments, summarize, and decide the checks.
//  2. Callers first: decide again what is open, under what the callers pass.
//  3. Explore the paths to the checks that are still open.
//  4. Search for runs that fail them.
//  5. Try stronger invariants for the checks that remain.
//
// What is tried on a check in each pass stands in one table, in attempts.go. A small
// program with an entry may then get all five again, with its calls inlined, and last be executed.
//
// Each function has its own budget, and reads only what earlier passes or its
// predecessors in the pass have finished. So no result depends on the schedule.
package prove

import (
	"context"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/prove/ranking"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// Options say what to analyze and how.
type Options struct {
	Domain template.Domain
	// Factors are domains for the Auto domain to have besides its own.
	Factors   []template.Factor
	Method    alpha.Method
	K         int
	Templates []map[string]num.Int
	Effort    tuning.Effort
	// Kinds are the kinds of checks to decide.
	Kinds map[checkkind.Kind]bool
	// Wanted, if set, picks the functions to report. Their results do not depend on it.
	Wanted func(*cfg.Function) bool
	// Imported gives the summaries of functions that have no body here.
	Imported block.Summaries
	// Kept, if set, is what the program assumes of its records. It is reported and certified with the rest.
	Kept *Kept
	// Execute, if set, runs the program from its entry.
	Execute Executor
	// Formulas asks for the query of each check that ranges leave open, and Trace for each step of the work.
	Formulas, Trace bool
	// Line, if set, picks the positions of one line, and asks for what holds before it.
	Line func(cfg.Pos) bool
	// Ranges, if set, picks files, and asks for the ranges of the variables before each of their lines.
	Ranges func(file string) bool
	// Ranking, unless it is Plain, is the only method tried on the loops that Plain leaves. It is for comparisons.
	Ranking ranking.Method
	// Certify, if set, gets the certificate of each wanted function, with a name
	// for its file. It is called from any goroutine.
	Certify func(file string, text []byte)
	// Store, if set, keeps the work on each function for later runs.
	Store memo.Store
	// Jobs is the number of functions analyzed at once; 0 means one for each core.
	Jobs int
	// Progress, if set, is told of each piece of work done. It is called from any goroutine.
	Progress func(done, total int, name string)
}

// settings are what all work on a program reads, and none changes.
type settings struct {
	Options
	tuning.Limits
	ctx      context.Context
	attempts []attempt
}

// isAutomatic reports whether the options name neither a domain nor a method, and so allow all techniques.
func (s *settings) isAutomatic() bool { return s.Domain == template.Auto && s.Method == alpha.Auto }

// strategy returns that of a first look.
func (s *settings) strategy() template.Strategy {
	return template.Strategy{
		Domain: s.Domain, Factors: slices.Concat(template.Factors(), s.Factors),
		Alpha: alpha.Options{Method: s.Method, K: s.K}, Limit: s.FarSlice, Templates: s.Templates,
	}
}

// Analyze returns the results of the wanted functions, in the program's order.
// Once ctx is done it finishes quickly, with less precision.
func Analyze(ctx context.Context, program *cfg.Program, options Options) []*Result {
	a := newAnalysis(ctx, program, options)
	results := a.run()
	a.lookAtWhole(results)
	a.execute(results)
	if a.Kept != nil {
		a.Kept.report(a, results)
		a.Kept.certify(a)
	}
	return results
}

func (a *analysis) run() []*Result {
	a.recall = newRecall(a)
	a.calleesFirst(a.begin)
	a.callersFirst(a.recall.entering(a.enter))
	a.doubted = a.openSites()
	terminator{a}.run()
	refuter{a}.run()
	a.everywhere(func(f *function) {
		if a.matters(f) {
			a.recall.alone("refine", f, func() {
				f.fund()
				f.try(refining)
				f.result = describer{f}.describe()
			})
		}
	})
	a.describeLines(a.Line)
	a.describeRanges(a.Ranges)
	a.auditAssumptions()
	newCertifier(a).run()
	return a.results()
}

// Summarize returns the summaries of a program's functions, and decides no checks.
func Summarize(ctx context.Context, program *cfg.Program, options Options) map[*cfg.Function]*block.Summary {
	options.Kinds, options.Progress = nil, nil
	a := newAnalysis(ctx, program, options)
	a.recall = newRecall(a)
	a.calleesFirst(a.begin)
	all := map[*cfg.Function]*block.Summary{}
	for _, f := range program.Functions {
		if s := a.summaryOf(f); s != nil {
			all[f] = s
		}
	}
	return all
}
