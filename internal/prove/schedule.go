package prove

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pincer/pincer/internal/cfg"
)

// An analysis is the work on one program.
type analysis struct {
	*settings
	program    *cfg.Program
	functions  []*function // in the program's order
	functionOf map[*cfg.Function]*function
	owner      map[*cfg.Site]*function
	groups     []*group // callees first
	done       atomic.Int64
	// doubted holds the checks that the first two passes leave open, whichever functions are wanted.
	doubted []*cfg.Site
	// filePrefix starts the names of the certificates.
	filePrefix string
	recall     *recall
}

// A group is a set of functions that call each other, or a single function.
type group struct {
	members          []*function
	recursive        bool
	callees, callers []*group
	// sent is what the second pass has told the members' callees.
	sent []message
}

// size returns the number of instructions in the group's sources.
func (g *group) size() (n int) {
	for _, f := range g.members {
		n += len(f.source.Instrs)
	}
	return n
}

// each does work on each member.
func (g *group) each(work func(*function)) {
	for _, f := range g.members {
		guard(func() { work(f) }, f)
	}
}

// reportedPasses is the number of passes that count toward progress.
const reportedPasses = 6

func newAnalysis(ctx context.Context, program *cfg.Program, options Options) *analysis {
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	a := &analysis{
		settings: &settings{options, options.Effort.Limits(), ctx, attempts()}, program: program,
		functionOf: map[*cfg.Function]*function{}, owner: map[*cfg.Site]*function{},
	}
	for _, source := range program.Functions {
		f := &function{source: source, skipped: source.Skipped, wanted: !source.Hidden && (options.Wanted == nil || options.Wanted(source))}
		if f.settings, f.isEntry = a.settings, source == program.Entry; options.Trace && f.wanted {
			f.trace = &trace{}
		}
		a.functions, a.functionOf[source] = append(a.functions, f), f
		for _, site := range source.Sites {
			a.owner[site] = f
		}
	}
	for _, f := range a.functions {
		for _, source := range f.source.Callees() {
			if callee := a.functionOf[source]; callee != nil {
				f.callees = append(f.callees, callee)
			}
		}
		for _, source := range f.source.Copies {
			if original := a.functionOf[source]; original != nil {
				f.callees, f.originals, original.copied = append(f.callees, original), append(f.originals, original), true
			}
		}
	}
	for _, members := range cfg.Components(a.functions, func(f *function) []*function { return f.callees }) {
		a.addGroup(members)
	}
	return a
}

func (a *analysis) addGroup(members []*function) {
	g := &group{members: members}
	for _, f := range members {
		f.group = g
	}
	for _, f := range members {
		for _, callee := range f.callees {
			if other := callee.group; other == g {
				g.recursive = true
			} else if !slices.Contains(g.callees, other) {
				g.callees, other.callers = append(g.callees, other), append(other.callers, g)
			}
		}
	}
	a.groups = append(a.groups, g)
}

func (a *analysis) calleesFirst(work func(*group)) {
	a.inOrder(work, func(g *group) (before, after []*group) { return g.callees, g.callers })
}

func (a *analysis) callersFirst(work func(*group)) {
	a.inOrder(work, func(g *group) (before, after []*group) { return g.callers, g.callees })
}

// inOrder does the work for each group, once that of the groups before it is done.
func (a *analysis) inOrder(work func(*group), neighbours func(*group) (before, after []*group)) {
	if len(a.groups) == 0 {
		return
	}
	ready := make(chan *group, len(a.groups))
	waiting, left := make(map[*group]int, len(a.groups)), len(a.groups)
	for _, g := range a.groups {
		before, _ := neighbours(g)
		if waiting[g] = len(before); len(before) == 0 {
			ready <- g
		}
	}
	var mutex sync.Mutex
	a.spawn(func() {
		for g := range ready {
			work(g)
			a.advance(g.members...)
			_, after := neighbours(g)
			mutex.Lock()
			for _, next := range after {
				if waiting[next]--; waiting[next] == 0 {
					ready <- next
				}
			}
			if left--; left == 0 {
				close(ready)
			}
			mutex.Unlock()
		}
	})
}

// everywhere does the work for each function, the largest first so that the workers end together.
func (a *analysis) everywhere(work func(*function)) {
	queue := slices.Clone(a.functions)
	slices.SortStableFunc(queue, func(x, y *function) int { return len(y.source.Instrs) - len(x.source.Instrs) })
	var next atomic.Int64
	a.spawn(func() {
		for i := int(next.Add(1)); i <= len(queue); i = int(next.Add(1)) {
			guard(func() { work(queue[i-1]) }, queue[i-1])
			a.advance(queue[i-1])
		}
	})
}

func (a *analysis) spawn(worker func()) {
	var workers sync.WaitGroup
	for range min(a.Jobs, len(a.functions)) {
		workers.Go(worker)
	}
	workers.Wait()
}

func (a *analysis) advance(functions ...*function) {
	if a.Progress != nil {
		done := int(a.done.Add(int64(len(functions)))) / reportedPasses
		a.Progress(min(done, len(a.functions)), len(a.functions), functions[0].source.Name)
	}
}

// reachedFrom returns the groups that some functions are in, or call.
func (a *analysis) reachedFrom(picks func(*function) bool) map[*group]bool {
	reached := map[*group]bool{}
	for _, g := range slices.Backward(a.groups) {
		reached[g] = slices.ContainsFunc(g.members, picks) || slices.ContainsFunc(g.callers, func(caller *group) bool { return reached[caller] })
	}
	return reached
}

// matters reports whether the open checks of f bear on a wanted result.
func (a *analysis) matters(f *function) bool {
	return f.wanted || slices.ContainsFunc(f.open, func(o *obligation) bool { return a.owner[o.site].wanted })
}
