package execute

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/tuning"
)

// A memo is a call that has been run. One with the same arguments, and the same in the memory that it
// has touched, goes the same way. The rounds of a fixpoint make many of those.
type memo struct {
	args      []store.Value
	before    *store.Store
	footprint *store.Footprint
	outcomes  []outcome
	failures  siteSet
	tests     []store.Test
	steps     int64
	// blends counts the earlier calls whose memory it was run on too.
	blends int
}

// covers reports whether the memo may stand for a call with its arguments. One for more memory
// does unless it has failed checks that no call is known to.
func (c *memo) covers(memory *store.Store) bool {
	return c.before.Covers(memory, c.footprint) && (len(c.failures.list) == 0 || c.blends > 0 || memory.Covers(c.before, c.footprint))
}

// A history is the latest calls from one place.
type history struct {
	memos []*memo
	// isDelicate is set once a blend has failed a further check.
	isDelicate bool
}

// recall is like run, but repeats an earlier call if one covers this. A call that takes more than
// the allowance is run on a blend of its memory and the last one's, so that it covers later ones.
func (a *activations) recall(m *machine, args []store.Value, memory *store.Store, caller *frame) []outcome {
	h := a.histories[caller.f.At(caller.at)]
	if h == nil {
		h = &history{}
		a.histories[caller.f.At(caller.at)] = h
	}
	var last, c *memo
	for i, old := range h.memos {
		if !slices.EqualFunc(old.args, args, func(x, y store.Value) bool { return x.Includes(&y) && y.Includes(&x) }) {
			continue
		}
		if last = cmp.Or(last, old); old.covers(memory) {
			h.memos[0], h.memos[i] = old, h.memos[0]
			return m.repeat(old, memory)
		}
	}
	if last != nil && last.steps > m.Allowance && !h.isDelicate {
		var wider *store.Store
		wider, memory = memory.Fork()
		wider.Blend(last.before, last.footprint, blending(last.blends))
		c = a.record(m, args, wider, caller)
		c.blends = last.blends + 1
		h.isDelicate = slices.ContainsFunc(c.failures.list, func(site *cfg.Site) bool { return !last.failures.has[site] })
	}
	if c == nil || h.isDelicate {
		c = a.record(m, args, memory, caller)
	}
	m.report(c)
	if c.footprint.IsOpen {
		return c.outcomes
	}
	h.memos = slices.Insert(h.memos[:min(len(h.memos), tuning.Memos-1)], 0, c)
	outcomes := slices.Clone(c.outcomes)
	for i := range outcomes {
		c.outcomes[i].memory, outcomes[i].memory = outcomes[i].memory.Fork()
		outcomes[i].results = slices.Clone(outcomes[i].results)
	}
	return outcomes
}

// blending returns how memory is blended with that of a call which has been blended so often.
func blending(times int) store.Combination {
	if times < tuning.PlainBlends {
		return store.Least
	}
	widen := store.Widening(nil)
	return func(present, last store.Value, bits int) store.Value { return widen(last, present, bits) }
}

// record runs a call, and keeps what it finds to itself.
func (a *activations) record(m *machine, args []store.Value, memory *store.Store, caller *frame) *memo {
	c, failures, tests, start := &memo{args: args}, m.failures, m.tests, m.Steps
	c.before, memory = memory.Fork()
	c.footprint, m.failures, m.tests = m.Track(), newSiteSet(), nil
	c.outcomes = a.run(m, args, memory, caller)
	m.Untrack()
	c.failures, c.tests, c.steps, m.failures, m.tests = m.failures, m.tests, m.Steps-start, failures, tests
	return c
}

func (m *machine) repeat(c *memo, memory *store.Store) []outcome {
	m.report(c)
	m.Retrace(c.footprint)
	outcomes := make([]outcome, len(c.outcomes))
	for i, o := range c.outcomes {
		outcomes[i] = outcome{memory, slices.Clone(o.results)}
		if i+1 < len(outcomes) {
			outcomes[i].memory, memory = memory.Fork()
		}
		outcomes[i].memory.Replay(c.footprint, c.before, o.memory)
	}
	return outcomes
}

func (m *machine) report(c *memo) {
	for _, site := range c.failures.list {
		m.failures.add(site)
	}
	for _, t := range c.tests {
		m.note(t)
	}
}

// A siteSet remembers the order of its members, so that the latest can be taken back.
type siteSet struct {
	list []*cfg.Site
	has  map[*cfg.Site]bool
}

func newSiteSet() siteSet { return siteSet{has: map[*cfg.Site]bool{}} }

func (s *siteSet) add(site *cfg.Site) {
	if !s.has[site] {
		s.has[site], s.list = true, append(s.list, site)
	}
}

// truncate keeps the first n members.
func (s *siteSet) truncate(n int) {
	for _, site := range s.list[n:] {
		delete(s.has, site)
	}
	s.list = s.list[:n]
}
