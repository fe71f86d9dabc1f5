package pincer

import (
	"context"
	"fmt"
	"go/token"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/project"
	machine "github.com/pincer/pincer/internal/machine/golang"
	"github.com/pincer/pincer/internal/product/cache"
	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// maxOpenPackages bounds the packages in memory at once. The functions of each run in parallel too.
const maxOpenPackages = 4

// A goRun is the analysis of the packages that some patterns match. Another package is
// looked into only when a function that is lowered calls one of its functions.
type goRun struct {
	ctx     context.Context
	options Options
	cache   *cache.Cache
	library *machine.Library
	mutex   sync.Mutex
	shared  map[*loader.Package]*sharedExports
}

type sharedExports struct {
	once    sync.Once
	exports *goExports
}

// A packageResult is what one matched package adds to a run. It can be stored as JSON.
type packageResult struct {
	findings
	HasEntry bool
}

// analyzeGo analyzes the packages that match the patterns.
func analyzeGo(ctx context.Context, packages project.Packages, options Options) (findings, error) {
	// A run that is cut short still lists every check.
	config := loader.Config{Dir: packages.Dir, Tags: options.Tags, Tests: options.Tests, Overlay: options.Overlay}
	matched, err := loader.Packages(context.WithoutCancel(ctx), config, packages.Patterns...)
	if err != nil {
		return findings{}, err
	}
	var all findings
	var owned []*loader.Package
	paths := newConverter(options)
	for _, p := range matched {
		if options.Shard.Count > 0 {
			fingerprint := p.Fingerprint()
			all.digest = append(all.digest, fingerprint[:]...)
		}
		if reportfile.Owns(options.Shard, p.ID) {
			owned = append(owned, p)
			for _, file := range p.Files() {
				all.files = append(all.files, paths.path(file))
			}
		}
	}
	r := &goRun{ctx: ctx, options: options, cache: options.openCache(), library: newLibrary(options), shared: map[*loader.Package]*sharedExports{}}
	hasEntry := false
	for _, result := range r.analyzeAll(owned) {
		all.add(result.findings)
		hasEntry = hasEntry || result.HasEntry
	}
	if options.Entry != "" && !hasEntry && len(all.Errors) == 0 && len(owned) == len(matched) {
		return findings{}, fmt.Errorf("the packages have no function %s to use as the entry", options.Entry)
	}
	return all, nil
}

// analyzeAll starts the packages in order, so that few have to wait for one that they import.
func (r *goRun) analyzeAll(packages []*loader.Package) []packageResult {
	results := make([]packageResult, len(packages))
	jobs := r.options.Jobs
	if jobs <= 0 {
		jobs = runtime.GOMAXPROCS(0)
	}
	progress := r.options.Progress
	var started, done atomic.Int64
	var workers sync.WaitGroup
	for range min(jobs, maxOpenPackages) {
		workers.Go(func() {
			for i := int(started.Add(1)) - 1; i < len(packages); i = int(started.Add(1)) - 1 {
				if len(packages) == 1 {
					results[i] = r.analyze(packages[i], progress)
					continue
				}
				results[i] = r.analyze(packages[i], nil)
				if progress != nil {
					progress(int(done.Add(1)), len(packages), packages[i].Path)
				}
			}
		})
	}
	workers.Wait()
	return results
}

func (r *goRun) analyze(p *loader.Package, progress func(done, total int, name string)) packageResult {
	result, _ := cache.Memo(r.cache, r.key(p, "findings", r.options), func() (packageResult, bool, error) {
		result := r.analyzeAnew(p, progress)
		return result, r.ctx.Err() == nil, nil
	})
	return result
}

func (r *goRun) analyzeAnew(p *loader.Package, progress func(done, total int, name string)) (result packageResult) {
	options, save := r.options.withBundle(r.ctx, p.ID)
	defer save()
	var unit *goUnit
	lower := sync.OnceFunc(func() { unit, result.Errors = r.lower(p) })
	if p.Imported {
		r.exportsOf(p, options, func() *goUnit { lower(); return unit })
	}
	if lower(); unit == nil {
		return result
	}
	result.findings = analyzeUnit(r.ctx, p.Path, unit, r.importsOf(p), options, progress)
	result.searchGo(r.ctx, unit, p, r.library, options)
	result.HasEntry = unit.Program.Entry != nil
	return result
}

// lower returns a unit or errors.
func (r *goRun) lower(p *loader.Package) (*goUnit, []report.LoadError) {
	source, errs := p.Check()
	if errs == nil {
		unit, err := r.importsOf(p).lower(r.ctx, source, r.entryFor(p))
		if err == nil {
			return unit, nil
		}
		for _, e := range textio.Errors(err) {
			errs = append(errs, loader.Error{Position: token.Position{Filename: e.File, Line: e.Line, Column: e.Column}, Message: e.Err.Error()})
		}
	}
	var reported []report.LoadError
	c := newConverter(r.options)
	for _, e := range errs {
		failure := report.LoadError{Package: p.Path, Message: e.Message}
		if at := e.Position; at.Filename != "" {
			failure.Position = c.position(cfg.Pos{File: at.Filename, Line: int32(at.Line), Column: int32(at.Column)})
		}
		reported = append(reported, failure)
	}
	return nil, reported
}

func (r *goRun) entryFor(p *loader.Package) string {
	if p.Matched {
		return r.options.Entry
	}
	return ""
}

// importsOf finds the exports of the packages that p depends on. The result is for one goroutine.
func (r *goRun) importsOf(p *loader.Package) goImports {
	found := map[string]*goExports{}
	return func(path string) *goExports {
		exports, ok := found[path]
		if ok {
			return exports
		}
		if q := p.Dependency(path); q != nil {
			exports = r.exportsOf(q, r.options, func() *goUnit {
				unit, _ := r.lower(q) // its importers do not depend on its function bodies
				return unit
			})
		}
		found[path] = exports
		return exports
	}
}

// exportsOf calls lower only if nobody has found the exports of p before.
func (r *goRun) exportsOf(p *loader.Package, all Options, lower func() *goUnit) *goExports {
	r.mutex.Lock()
	shared := r.shared[p]
	if shared == nil {
		shared = &sharedExports{}
		r.shared[p] = shared
	}
	r.mutex.Unlock()
	shared.once.Do(func() {
		options := forSummaries(all)
		options.Entry, options.Dir = r.entryFor(p), "/" // exports hold no paths, so all directories share them
		shared.exports, _ = cache.Memo(r.cache, r.key(p, "exports", options), func() (*goExports, bool, error) {
			exports := exportUnit(r.ctx, lower(), r.importsOf(p), all)
			return exports, r.ctx.Err() == nil, nil
		})
	})
	return shared.exports
}

// key covers the files of p and of its dependencies, and each option that may change a result.
func (r *goRun) key(p *loader.Package, kind string, options Options) cache.Key {
	if r.cache == nil {
		return cache.Key{}
	}
	options.Shard = report.Shard{} // it takes whole packages
	digest := p.Digest()
	return cache.NewKey([]byte(kind), digest[:], options.resultKey())
}
