// Package contracts carries facts across calls: summaries from callees to their callers, and
// entry facts the other way. Both are iterated to a fixpoint through recursion.
package contracts

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/transformers/template"
)

// A Draft is a relation between a function's parameters and results, on its way up from "never returns".
type Draft interface {
	// Grow joins the runs that return, given what e knows of the callees, and reports whether any was new.
	Grow(b *budget.Budget, e *block.Encoder) (Draft, bool)
	Widen(next Draft) Draft
	// Summary returns the draft's predicate, with its products and whether it is the best.
	Summary() block.Summary
}

// Outline returns the summary that needs no solver: the ranges of the results, and which of them are copies.
func Outline(e *block.Encoder) *block.Summary {
	f := e.F
	s := &block.Summary{Params: len(f.Params), Returns: f.Exit != nil && e.Ranges.Reaches(f.Exit.Finish())}
	if !s.Returns {
		return s
	}
	for i, v := range f.Exit.Results {
		s.Results = append(s.Results, e.Ranges.At(v, f.Exit.Finish()).Meet(ranges.OfType(f.Results[i].Type)))
	}
	s.Facts = evident(e)
	return s
}

// with returns a summary that says what a draft does too.
func with(s *block.Summary, d Draft) *block.Summary {
	more := d.Summary()
	more.Predicate = more.Rename(func(dim int) int {
		if dim < s.Params+len(s.Results) {
			return dim
		}
		return dim + len(s.Products)
	})
	more.Params, more.Returns, more.Products = s.Params, s.Returns, slices.Concat(s.Products, more.Products)
	// A later draft with cases has all that an earlier one had.
	if more.Facts = slices.Concat(s.Facts, more.Facts); more.Cases == nil {
		more.Cases = s.Cases
	}
	for i, r := range s.Results {
		more.Results = append(more.Results, more.Range(s.Params+i, r))
	}
	return &more
}

// A Member is a function whose summary is sought.
type Member struct {
	*block.Encoder
	// Source is what calls name, and Known what holds of it already.
	Source *cfg.Function
	Known  *block.Summary
	Draft  Draft
}

// A Group is functions that are summarized together, as a [fixpoint.Domain].
type Group struct {
	Members []Member
	// Recursive is set if their calls of each other are to go by the drafts.
	Recursive bool
	// Level is that of the drafts.
	Level  template.Level
	Budget *budget.Budget
	// Watch, if set, is told of each new draft.
	Watch func(step fixpoint.Step, spent int64, member int, d Draft)
}

// Summarize returns the members' summaries, which are the known ones if the budget runs out.
func (g Group) Summarize() []*block.Summary {
	it := fixpoint.Iterator[Draft]{Domain: g, Budget: g.Budget, Watch: g.Watch}
	var drafts []Draft
	var summaries []*block.Summary
	for i, m := range g.Members {
		edge := fixpoint.Edge{To: i, Back: g.Recursive}
		for callee, other := range g.Members {
			if g.Recursive && (callee == i || slices.Contains(m.F.Callees(), other.Source)) {
				edge.From = append(edge.From, callee)
			}
		}
		it.Edges, drafts, summaries = append(it.Edges, edge), append(drafts, m.Draft), append(summaries, m.Known)
	}
	if drafts = it.Ascend(drafts); drafts != nil && g.Level == template.Modular {
		for i, d := range drafts {
			drafts[i] = d.(draft).wrap()
		}
		drafts = it.Ascend(drafts)
	}
	for i, d := range drafts {
		if summaries[i] = with(summaries[i], d); slices.ContainsFunc(summaries[i].Results, interval.Interval.IsEmpty) {
			summaries[i] = &block.Summary{Params: summaries[i].Params}
		}
	}
	return summaries
}

// Post implements [fixpoint.Domain].
func (g Group) Post(i int, drafts []Draft) (Draft, bool) {
	e := g.Members[i].Encoder
	if g.Recursive {
		supposed, known := map[*cfg.Function]*block.Summary{}, e.Callees
		for j, m := range g.Members {
			if known.Of(m.Source) != nil { // or else callers may conclude nothing from its body
				supposed[m.Source] = with(m.Known, drafts[j])
			}
		}
		e = e.Calling(func(f *cfg.Function) *block.Summary {
			if s, ok := supposed[f]; ok {
				return s
			}
			return known.Of(f)
		})
	}
	return drafts[i].Grow(g.Budget, e)
}

// Widen implements [fixpoint.Domain].
func (g Group) Widen(old, next Draft) Draft { return old.Widen(next) }
