package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A Summary is what holds whenever a function returns, for any arguments. It
// can be stored as JSON.
type Summary struct {
	Params  int
	Returns bool
	Results []interval.Interval
	// The predicate's dimensions are the parameters, and then the results.
	block.Predicate
	best bool
}

// A summarizer is an [invariant.Summarizer], or what stands in for one in the affine domain.
type summarizer interface {
	Absorb(b *budget.Budget) (grew, ok bool)
	Predicate() block.Predicate
	Copies() block.Predicate
	Best() bool
}

// Recursion is followed to a fixpoint only in groups this small, for so many rounds.
const (
	maxRecursiveSize   = 600
	maxRecursiveRounds = 12
)

// summaryOf returns the summary that callers of f may use, or nil.
func (r *run) summaryOf(f *cfg.Function) *Summary {
	var s *Summary
	if u := r.unitOf[f]; u != nil {
		s = u.summary
	} else if r.Imported != nil {
		s = r.Imported(f)
	}
	if s == nil || f.Opaque || s.Params != len(f.Params) || s.Returns && len(s.Results) != len(f.Results) {
		return nil
	}
	return s
}

func (r *run) predicateOf(f *cfg.Function) block.Predicate {
	if s := r.summaryOf(f); s != nil {
		return s.Predicate
	}
	return block.Predicate{}
}

func (r *run) rangesOf(f *cfg.Function) (results []interval.Interval, returns bool) {
	if s := r.summaryOf(f); s != nil {
		return s.Results, s.Returns
	}
	return nil, true
}

func (r *run) summaries() map[*cfg.Function]*Summary {
	all := map[*cfg.Function]*Summary{}
	for _, u := range r.units {
		if s := r.summaryOf(u.source); s != nil {
			all[u.source] = s
		}
	}
	return all
}

// summarize gives each function of a group its summary. In a recursive group
// they ascend together from "never returns", and count only once all are stable.
func (r *run) summarize(g *group) {
	ascend := g.recursive && g.size() <= maxRecursiveSize
	summarizers := make([]summarizer, len(g.members))
	for i, u := range g.members {
		u.guarded(func(u *unit) { summarizers[i] = u.beginSummary(ascend) })
	}
	stable := r.ascend(g, summarizers, ascend)
	for i, u := range g.members {
		if z := summarizers[i]; z != nil && stable {
			u.summary.setPredicate(z.Predicate())
			u.summary.best = z.Best()
		} else if z != nil {
			u.summary.Predicate = z.Copies()
		}
	}
}

// ascend reports whether the summarizers became stable.
func (r *run) ascend(g *group, summarizers []summarizer, recursive bool) bool {
	for range maxRecursiveRounds {
		grew, ok := false, true
		for i, u := range g.members {
			if z := summarizers[i]; z != nil && recursive {
				u.summary.Predicate = z.Predicate()
			}
		}
		for i, u := range g.members {
			if summarizers[i] == nil {
				continue
			}
			finished := false
			u.guarded(func(u *unit) {
				var grown bool
				grown, finished = summarizers[i].Absorb(u.summaryBudget(recursive))
				grew = grew || grown
			})
			ok = ok && finished
		}
		if !ok || !grew || !recursive {
			return ok
		}
	}
	return false
}

// summaryBudget keeps the search for relations short. A long one mostly means a
// hash or the like, which has none.
func (u *unit) summaryBudget(recursive bool) *budget.Budget {
	steps := u.budget.Left() / 2
	if !recursive && u.isAutomatic() {
		steps = min(steps, 3*u.checkSteps)
	}
	return u.budget.Sub(steps)
}

// beginSummary records the ranges of the results, and returns what finds the rest, if anything.
func (u *unit) beginSummary(recursive bool) summarizer {
	exit := u.F.Exit
	s := &Summary{Params: len(u.F.Params), Returns: exit != nil && u.Ranges.Reaches(exit.Finish())}
	if !s.Returns {
		u.summary = s
		return nil
	}
	for i, v := range exit.Results {
		s.Results = append(s.Results, u.Ranges.At(v, exit.Finish()).Meet(ranges.OfType(u.F.Results[i].Type)))
	}
	u.summary = s
	if u.relations != nil {
		return u.relations
	}
	return invariant.NewSummarizer(u.Encoder, u.strategy(), recursive)
}

func (s *Summary) setPredicate(p block.Predicate) {
	s.Predicate = p
	for i, r := range s.Results {
		s.Results[i] = rangeIn(p, s.Params+i, r)
	}
	if slices.ContainsFunc(s.Results, interval.Interval.IsEmpty) {
		*s = Summary{Params: s.Params}
	}
}
