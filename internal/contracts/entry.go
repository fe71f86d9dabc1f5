package contracts

import (
	"slices"
	"sync"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/fixpoint"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/post"
	"github.com/pincer/pincer/internal/tuning"
)

// An Entry gathers what the callers of an internal function pass to it: the range of each
// parameter, and bounds on some forms. Joining is commutative, so callers may come in any order.
type Entry struct {
	// Forms are over the parameters. Their bounds are worth a solver's time.
	Forms []domains.Form

	mutex  sync.Mutex
	passed *tcm.Value
}

// NewEntry returns the entry of a function that nothing has called yet. It bounds the first of the forms from both sides.
func NewEntry(params int, forms []domains.Form) *Entry {
	var rows []domains.Form
	for _, form := range forms {
		rows = append(rows, form, form.Neg())
	}
	space, c := domains.Integers(params), &Entry{}
	rows = tcm.New(space, rows).Rows()
	c.Forms = slices.Clip(rows[:min(len(rows), tuning.EntryForms)])
	rows = c.Forms
	for d := range params {
		rows = append(rows, tcm.Intervals([]int{d})...)
	}
	c.passed = tcm.New(space, rows).Bottom()
	return c
}

// IsCalled reports whether some call has passed anything.
func (c *Entry) IsCalled() bool { return !c.passed.IsBottom() }

// AllowAnything records a caller of which nothing is known.
func (c *Entry) AllowAnything() {
	t := c.rows()
	c.join(t.Abstract(slices.Repeat([]num.Ext{num.PosInf()}, len(t.Rows()))))
}

func (c *Entry) rows() *tcm.Template {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.passed.Template()
}

func (c *Entry) join(v *tcm.Value) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.passed = c.passed.Join(v).(*tcm.Value)
}

// image returns what a call that may be reached passes.
func (c *Entry) image(t post.Transformer, e *block.Encoder, call cfg.Value) *tcm.Value {
	at, args, rows := e.F.Before(call), block.Dims(e.F.At(call).Args), c.rows()
	bounds := t.Bound(e, at, args, c.Forms)
	for _, row := range rows.Rows()[len(bounds):] {
		bounds = append(bounds, e.RangeOf(row, args, at).Hi.Ext())
	}
	return rows.Abstract(bounds)
}

// Assume returns an encoder that knows what was passed, or e itself if that says nothing.
func (c *Entry) Assume(e *block.Encoder) *block.Encoder { return assume(e, c.passed) }

func assume(e *block.Encoder, passed *tcm.Value) *block.Encoder {
	facts := passed.Facts()
	given := e.Given(domains.Predicate{Facts: facts}).Tighten()
	facts = slices.DeleteFunc(facts, func(c domains.Constraint) bool {
		return !c.Const.Less(given.RangeOf(c.Form, e.Params(), e.F.Blocks[0].Finish()).Hi)
	})
	if len(facts) == 0 && given.Ranges == e.Ranges {
		return e
	}
	return given.Given(domains.Predicate{Facts: facts})
}

// A Caller is one of some functions that call each other.
type Caller struct {
	*block.Encoder
	// Entry is nil if the function counts as called with anything.
	Entry *Entry
	// Transformer returns the means for one call.
	Transformer func() post.Transformer
	// Calls holds its calls of those that have an entry, by their index.
	Calls map[int][]cfg.Value
}

// A recursion has a node for each caller, and an edge for each pair of caller and callee.
type recursion struct {
	callers []Caller
	edges   []fixpoint.Edge
	// thresholds are the bounds that callers outside the group have passed for a single parameter.
	thresholds []num.Int
}

// CloseEntries grows the entries of functions that call each other until their calls stay inside
// them, and reports whether they do.
func CloseEntries(callers []Caller) bool {
	// A divide-and-conquer function stays within what it was first called with.
	r, start := recursion{callers: callers}, make([]*tcm.Value, len(callers))
	for from, c := range callers {
		for to := range callers {
			if c.Calls[to] != nil {
				r.edges = append(r.edges, fixpoint.Edge{From: []int{from}, To: to, Back: true})
			}
		}
		if c.Entry == nil {
			continue
		}
		if start[from] = c.Entry.passed; c.Entry.IsCalled() {
			for _, fact := range c.Entry.passed.Facts() {
				if k := fact.Const; len(fact.Form) == 1 {
					r.thresholds = append(r.thresholds, k, k.Neg(), k.Add(num.I(1)))
				}
			}
		}
	}
	b := budget.Steps(int64(1 + (tuning.EntryRounds+len(callers))*len(r.edges))) // which counts the edges taken
	closed := fixpoint.Iterator[*tcm.Value]{Edges: r.edges, Domain: r, Budget: b}.Ascend(start)
	for i, v := range closed {
		if v != nil {
			callers[i].Entry.join(v)
		}
	}
	return closed != nil
}

func (r recursion) Post(i int, entries []*tcm.Value) (*tcm.Value, bool) {
	from, to := r.edges[i].From[0], r.edges[i].To
	e, next := r.callers[from].Encoder, entries[to]
	if passed := entries[from]; passed != nil && passed.IsBottom() {
		return next, false
	} else if passed != nil {
		e = assume(e, passed)
	}
	for _, call := range r.callers[from].Calls[to] {
		if e.Ranges.Reaches(e.F.Before(call)) {
			next = next.Join(r.callers[to].Entry.image(r.callers[from].Transformer(), e, call)).(*tcm.Value)
		}
	}
	return next, !next.Leq(entries[to])
}

func (r recursion) Widen(old, next *tcm.Value) *tcm.Value {
	var thresholds []domains.Constraint
	before, rows := old.Bounds(), old.Template().Rows()
	for i, bound := range next.Bounds() {
		stops := []num.Int{num.I(-1), {}, num.I(1)}
		if len(rows[i]) == 1 {
			stops = append(stops, r.thresholds...)
		}
		for _, k := range stops {
			if before[i].Less(bound) {
				thresholds = append(thresholds, domains.AtMost(rows[i], k))
			}
		}
	}
	return old.Widen(next, thresholds).(*tcm.Value)
}
