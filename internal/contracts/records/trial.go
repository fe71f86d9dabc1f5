package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// A Trial holds the probed functions in integer form, for a prover to go over until no guess is dropped.
type Trial struct {
	*Plan
	// Cases are in the order in which they are best tried.
	Cases []*Case
}

// A Case is a function with demands.
type Case struct {
	plan *Plan
	body *cfg.Function
	// probes are those that it has: its own, and the copies that are its to prove or to use.
	probes []*probe
	// state is what they told and demanded when the demands were last proved.
	told, demanded []set
}

// A Demand is a check that must be proved, or else its fact dropped.
type Demand struct {
	Check cfg.Value
	// Group is the same for those of one probe.
	Group int

	probe *probe
	fact  int
}

// IsOpen reports whether the fact is still demanded.
func (d Demand) IsOpen() bool { return d.probe.active().has(d.fact) }

// Drop gives up the fact where it is demanded.
func (d Demand) Drop() { d.probe.to.drop(single(d.fact)) }

// Text says which fact is demanded.
func (d Demand) Text() string {
	q := d.probe
	if f := q.subject.facts[d.fact]; f.declared != nil {
		return f.declared.Text
	}
	c := q.subject.facts[d.fact].guess
	return c.Form.Format(func(i int) string { return q.Fields[q.fields[i]].Name }) + " <= " + c.Const.String()
}

// NewTrial is given the integer form of each function that was probed, which it does not change.
//
// A function that runs only as its inlined copies has its demands proved in those.
func (p *Plan) NewTrial(lowered func(*cfg.Function) *cfg.Function) *Trial {
	t, called := &Trial{Plan: p}, map[*cfg.Function]bool{}
	for _, f := range p.program.Functions {
		if body := lowered(f); body != nil {
			for _, callee := range body.Callees() {
				called[callee] = true
			}
		}
	}
	isEntered := func(f *cfg.Function) bool {
		return p.calls.external[f] || called[lowered(f)] || slices.ContainsFunc(p.calls.callers[f], func(g *cfg.Function) bool { return !hasBody(lowered(g)) })
	}
	for _, f := range p.program.Functions {
		body := lowered(f)
		if !isEntered(f) {
			continue
		}
		c := &Case{plan: p, body: body}
		for i := 0; hasBody(body) && i < len(body.Instrs); i++ {
			if q := p.probeAt(&body.Instrs[i]); q != nil && (q.to == nil || q.f == f || !isEntered(q.f)) {
				c.probes = append(c.probes, q)
			}
		}
		if !hasBody(body) {
			c.probes = p.placed[f]
		}
		if slices.ContainsFunc(c.probes, func(q *probe) bool { return q.to != nil }) {
			t.Cases = append(t.Cases, c)
		}
	}
	// Most guesses fail in some small function.
	slices.SortStableFunc(t.Cases, func(a, b *Case) int { return a.size() - b.size() })
	return t
}

func hasBody(f *cfg.Function) bool { return f != nil && f.HasBody() }

func (c *Case) size() int {
	if c.body == nil {
		return 0
	}
	return len(c.body.Instrs)
}

// needs returns the facts that a probe has to be proved for. A declared invariant is checked with the program.
func needs(q *probe) set {
	switch q.to {
	case nil:
		return 0
	case &q.invariant:
		return q.active() &^ q.declared
	}
	return q.active()
}

// IsStale reports whether a fact that the proofs may rest on has been dropped, or more is demanded.
func (c *Case) IsStale() bool {
	demands, changed := false, c.told == nil
	for i, q := range c.probes {
		demands = demands || needs(q) != 0
		changed = changed || needs(q)&^c.demanded[i] != 0 || q.to == nil && q.active() != c.told[i]
	}
	return demands && changed
}

// Open returns the function with assumptions for what is told now, and the demands in it. The case is then
// no longer stale, so each must be proved or dropped. Without a function, all have been dropped.
func (c *Case) Open() (*cfg.Function, []Demand) {
	c.told, c.demanded = make([]set, len(c.probes)), make([]set, len(c.probes))
	for i, q := range c.probes {
		if c.told[i], c.demanded[i] = q.active(), needs(q); !hasBody(c.body) && q.to != nil {
			q.to.drop(needs(q))
		}
	}
	if !hasBody(c.body) {
		return nil, nil
	}
	f, all, groups := c.body.Clone(), map[*cfg.Site]Demand{}, map[cfg.Point]int{}
	c.plan.realize(f, func(e *cfg.Editor, q *probe, fact int, holds func() cfg.Value) {
		if !needs(q).has(fact) || !slices.Contains(c.probes, q) {
			return
		}
		at := e.MoveTo(cfg.Point{})
		if e.MoveTo(at); groups[at] == 0 {
			groups[at] = len(groups) + 1
		}
		site := &cfg.Site{Kind: checkkind.Contract, Pos: q.pos}
		all[site] = Demand{Group: groups[at], probe: q, fact: fact}
		site.Message = all[site].Text()
		e.Insert(cfg.Instr{Op: cfg.OpCheck, Site: site, Args: []cfg.Value{holds()}})
	})
	var demands []Demand
	for v := range cfg.Value(len(f.Instrs)) {
		if d, ok := all[f.At(v).Site]; ok {
			d.Check = v
			demands = append(demands, d)
		}
	}
	return f, demands
}

// Abandon drops all that the case demands, for a prover that has failed.
func (c *Case) Abandon() { c.body, c.told = nil, nil }
