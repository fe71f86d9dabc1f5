// Package execute runs a whole program from its entry, on ranges and an abstract heap, and so finds
// checks that no run fails.
//
// Each call is run in its own context, so a function is seen apart for callers that pass it different
// objects or constants. Loops and recursions are unrolled while an allowance lasts. After that, a
// loop is iterated to a fixpoint, and a recursive call is passed over. Paths are joined where they
// meet, unless they differ in a result or a flag that is about to be tested.
//
// Points-to stands in where a pointer is lost, and the effects of calls for all that is not run.
package execute

import (
	"context"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/tuning"
)

// A Program is one with pointers and an entry, but not a typed one, and what is known of it apart from any order.
type Program struct {
	*cfg.Program
	Points  *pointsto.Result
	Effects *effects.Result
}

// Prove returns those of the open checks that no run fails, and the steps that it took. A proof may
// take it that runs end at the fatal checks before it, but only at those that count. Effort multiplies the steps.
func (p *Program) Prove(ctx context.Context, open []*cfg.Site, counts func(*cfg.Site) bool, effort int64) (proved map[*cfg.Site]bool, used int64) {
	proved, plans, last := map[*cfg.Site]bool{}, map[*cfg.Function]*plan{}, int64(0)
	for _, try := range tuning.Tries() {
		m := p.newMachine(ctx, plans)
		open = slices.DeleteFunc(slices.Clone(open), func(site *cfg.Site) bool { return proved[site] || !m.holds(site) })
		m.Try, m.limit = try, effort*tuning.ExecuteSteps(m.size, len(open))-used
		finished := len(open) > 0 && last*try.Growth <= m.limit && m.start()
		if last, used = m.Steps, used+m.Steps; !finished {
			break
		}
		if !slices.ContainsFunc(m.failures.list, func(site *cfg.Site) bool { return site.Fatal && !counts(site) }) {
			for _, site := range open {
				proved[site] = m.holds(site)
			}
		}
	}
	return proved, used
}

// A machine makes one execution.
type machine struct {
	*Program
	*store.Layout
	ctx   context.Context
	plans map[*cfg.Function]*plan
	tuning.Try
	limit int64 // of the steps
	size  int   // the instructions that may run

	// unseen holds the functions that may run without the machine, and checks the sites of the others.
	unseen   map[*cfg.Function]bool
	checks   map[*cfg.Site]bool
	failures siteSet

	activations map[*cfg.Function]*activations
	instances   map[birthplace]store.Instance
	touched     map[writer][]*cfg.Object
	// fixpoints counts those in progress, and tests holds the comparisons of the innermost's last round.
	fixpoints int
	tests     []store.Test
	writes    int64 // counts the changes of memory
}

func (p *Program) newMachine(ctx context.Context, plans map[*cfg.Function]*plan) *machine {
	m := &machine{
		Program: p, Layout: store.NewLayout(p.BigEndian), ctx: ctx, plans: plans,
		unseen: map[*cfg.Function]bool{}, checks: map[*cfg.Site]bool{}, failures: newSiteSet(),
		activations: map[*cfg.Function]*activations{}, instances: map[birthplace]store.Instance{}, touched: map[writer][]*cfg.Object{},
	}
	for _, f := range p.Effects.Order {
		if p.Points.IsActive(f) {
			m.size += len(f.Instrs)
		}
		for i := range f.Instrs {
			m.checks[f.Instrs[i].Site] = !f.Instrs[i].IsGhost()
		}
	}
	for _, f := range p.Effects.Order {
		if p.Points.IsRoot(f) && f != p.Entry || p.Points.IsExternal(f) || p.Points.IsPostponed(f) || slices.Contains(p.Startup, f) {
			m.passOver(f)
		}
	}
	return m
}

// passOver notes that f may run unseen, and so all that it calls.
func (m *machine) passOver(f *cfg.Function) {
	if m.unseen[f] {
		return
	}
	m.unseen[f] = true
	for i := range f.Instrs {
		delete(m.checks, f.Instrs[i].Site)
	}
	for _, callee := range m.Effects.Of(f).Callees {
		m.passOver(callee)
	}
}

// holds reports whether all runs so far pass a check.
func (m *machine) holds(site *cfg.Site) bool { return m.checks[site] && !m.failures.has[site] }

// start runs the program, and reports whether it got to the end.
func (m *machine) start() bool {
	if m.unseen[m.Entry] || !m.Entry.HasBody() {
		return false
	}
	memory, args := store.New(m.Layout), make([]store.Value, len(m.Entry.Params))
	for _, f := range m.Startup {
		m.forgetWrites(memory, writer{callee: f})
	}
	for i, param := range m.Entry.Params {
		args[i] = arbitrary(param.Type)
	}
	m.call(m.Entry, args, memory, nil)
	return !m.isSpent()
}

func (m *machine) isSpent() bool { return m.Steps > m.limit }

// poll ends the execution if it is no longer wanted.
func (m *machine) poll() {
	if m.ctx.Err() != nil {
		m.limit = -1
	}
}
