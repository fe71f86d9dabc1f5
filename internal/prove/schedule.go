package prove

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pincer/pincer/internal/cfg"
)

// A run is the analysis of one program.
type run struct {
	Options
	limits
	ctx     context.Context
	program *cfg.Program
	units   []*unit // in the program's order
	unitOf  map[*cfg.Function]*unit
	owner   map[*cfg.Site]*unit
	groups  []*group // callees first
	done    atomic.Int64
	// filePrefix starts the names of the certificates.
	filePrefix string
}

// A group is a set of functions that call each other, or a single function.
type group struct {
	members          []*unit
	recursive        bool
	callees, callers []*group
}

// size returns the number of instructions in the group's sources.
func (g *group) size() (n int) {
	for _, u := range g.members {
		n += len(u.source.Instrs)
	}
	return n
}

// reportedPasses is the number of passes that count toward progress.
const reportedPasses = 6

func newRun(ctx context.Context, program *cfg.Program, options Options) *run {
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	r := &run{
		Options: options, limits: options.Effort.limits(), ctx: ctx, program: program,
		unitOf: map[*cfg.Function]*unit{}, owner: map[*cfg.Site]*unit{},
	}
	for _, f := range program.Functions {
		u := &unit{run: r, source: f, skipped: f.Skipped}
		r.units, r.unitOf[f] = append(r.units, u), u
		for _, site := range f.Sites {
			r.owner[site] = u
		}
	}
	for _, u := range r.units {
		for _, f := range u.source.Callees() {
			if callee := r.unitOf[f]; callee != nil {
				u.callees = append(u.callees, callee)
			}
		}
	}
	for _, members := range cfg.Components(r.units, func(u *unit) []*unit { return u.callees }) {
		r.addGroup(members)
	}
	return r
}

func (r *run) addGroup(members []*unit) {
	g := &group{members: members}
	for _, u := range members {
		u.group = g
	}
	for _, u := range members {
		for _, callee := range u.callees {
			if other := callee.group; other == g {
				g.recursive = true
			} else if !slices.Contains(g.callees, other) {
				g.callees, other.callers = append(g.callees, other), append(other.callers, g)
			}
		}
	}
	r.groups = append(r.groups, g)
}

func (r *run) calleesFirst(work func(*group)) {
	r.inOrder(work, func(g *group) (before, after []*group) { return g.callees, g.callers })
}

func (r *run) callersFirst(work func(*group)) {
	r.inOrder(work, func(g *group) (before, after []*group) { return g.callers, g.callees })
}

// inOrder does the work for each group, once that of the groups before it is done.
func (r *run) inOrder(work func(*group), neighbours func(*group) (before, after []*group)) {
	if len(r.groups) == 0 {
		return
	}
	ready := make(chan *group, len(r.groups))
	waiting, left := make(map[*group]int, len(r.groups)), len(r.groups)
	for _, g := range r.groups {
		before, _ := neighbours(g)
		if waiting[g] = len(before); len(before) == 0 {
			ready <- g
		}
	}
	var mutex sync.Mutex
	r.spawn(func() {
		for g := range ready {
			work(g)
			r.advance(g.members...)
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
func (r *run) everywhere(work func(*unit)) {
	queue := slices.Clone(r.units)
	slices.SortStableFunc(queue, func(a, b *unit) int { return len(b.source.Instrs) - len(a.source.Instrs) })
	var next atomic.Int64
	r.spawn(func() {
		for i := int(next.Add(1)); i <= len(queue); i = int(next.Add(1)) {
			queue[i-1].guarded(work)
			r.advance(queue[i-1])
		}
	})
}

func (r *run) spawn(worker func()) {
	var workers sync.WaitGroup
	for range min(r.Jobs, len(r.units)) {
		workers.Go(worker)
	}
	workers.Wait()
}

func (r *run) advance(units ...*unit) {
	if r.Progress != nil {
		done := int(r.done.Add(int64(len(units)))) / reportedPasses
		r.Progress(min(done, len(r.units)), len(r.units), units[0].source.Name)
	}
}

// guarded does work on u unless u was skipped, and skips u if the work fails.
func (u *unit) guarded(work func(*unit)) {
	defer func() {
		if failure := recover(); failure != nil {
			u.skipped = fmt.Sprint("internal error: ", failure)
		}
	}()
	if u.skipped == "" {
		work(u)
	}
}
