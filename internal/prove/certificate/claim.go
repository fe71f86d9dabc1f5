package certificate

import (
	"context"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A Claim says that something holds whenever a run gets to a point.
type Claim struct {
	// Text says what holds and where, and tells the claim from all others of its function.
	Text string
	At   cfg.Point
	// Holds returns the claim's term, which speaks of Values, in any encoding.
	Holds  func(*block.Formula) term.Term
	Values []cfg.Value

	path    bool // it may hold only because no run gets there
	modular bool // it has only equations, some of them modulo a machine word
}

// relationClaim returns the claim that r holds at a point.
func relationClaim(text string, at cfg.Point, r block.Relation) Claim {
	c := Claim{Text: text, At: at, Holds: func(f *block.Formula) term.Term { return f.Relation(r) }}
	all := slices.Concat(r.Facts, slices.Concat(r.Cases...))
	c.modular = slices.ContainsFunc(all, func(c domains.Constraint) bool { return c.Modulus.BitLen() > tuning.WordBits }) &&
		!slices.ContainsFunc(all, func(c domains.Constraint) bool { return c.Op == domains.LE })
	for _, constraint := range all {
		c.path = c.path || constraint.IsFalse()
		for _, t := range constraint.Form {
			for v := range r.Dims[t.Dim].Values() {
				if v != cfg.None && !slices.Contains(c.Values, v) {
					c.Values = append(c.Values, v)
				}
			}
		}
	}
	return c
}

// An attempt is a formula with the terms that say that a claim fails.
type attempt struct {
	*block.Formula
	failure []term.Term
}

func (c Claim) attempt(s *block.Slice, encoding block.Encoding) attempt {
	f := s.Encode(encoding)
	return attempt{f, []term.Term{f.Reach(c.At), f.Store.Not(c.Holds(f))}}
}

func (a attempt) check(b *budget.Budget) smt.Status { return a.Check(b, a.failure...) }

func (a attempt) terms() []term.Term { return slices.Concat(a.Background, a.failure) }

// A rung is a size of slice, with the steps that one query on it may take.
type rung struct {
	limit int
	steps int64
	path  bool
}

// search returns the smallest formula on which the solver confirms the claim, if there is one.
func (c Claim) search(b *budget.Budget, e *block.Encoder) (found attempt, confirmed bool) {
	for i, r := range [...]rung{
		{24, 1_000_000, c.path}, {128, 10_000_000, c.path}, {128, 10_000_000, true},
		{640, 30_000_000, true}, {block.Everything, 30_000_000, true},
	} {
		q := block.Query{Points: []cfg.Point{c.At}, Values: c.Values, Path: r.path, Limit: r.limit}
		if r.limit != block.Everything {
			q.Limit += len(c.Values)
		}
		if found, confirmed = c.searchEncodings(b, e.Slice(q), r.steps, i > 0); confirmed {
			return found, true
		}
	}
	return attempt{}, false
}

// searchEncodings tries linear arithmetic and, if exactly is set, what is exact where that is not.
func (c Claim) searchEncodings(b *budget.Budget, slice *block.Slice, steps int64, exactly bool) (attempt, bool) {
	if c.modular {
		if a := c.attempt(slice, block.Bits); a.check(b.Sub(steps)) == smt.Unsat {
			return a, true
		}
	}
	linear := c.attempt(slice, block.Linear)
	status := linear.check(b.Sub(steps))
	if status == smt.Unsat || !exactly {
		return linear, status == smt.Unsat
	}
	if linear.Bounded.Products {
		if a := c.attempt(slice, block.Nonlinear); a.check(b.Sub(steps)) == smt.Unsat {
			return a, true
		}
	}
	if !c.modular && (linear.Bounded.Bits || status == smt.Unknown) {
		if a := c.attempt(slice, block.Bits); a.check(b.Sub(steps)) == smt.Unsat {
			return a, true
		}
	}
	return linear, false
}

// Confirm reports whether the solver shows that the claim follows from what e knows.
func (c Claim) Confirm(b *budget.Budget, e *block.Encoder) bool {
	if !e.Ranges.Reaches(c.At) {
		return true
	}
	_, confirmed := c.search(b, e)
	return confirmed
}

// A Part justifies what an encoder knows of its function, and claims that follow from that.
type Part struct {
	*Script
	ctx context.Context
	e   *block.Encoder
	// cutOff holds, for a block that runs do not leave in every way, the lemmas that say so.
	cutOff map[*cfg.Block]*lemma
	// unguided is set if claims get the whole formula at once.
	unguided bool
}

// Justify adds the obligations of the ranges and the invariants that e knows.
// They take its entry facts, the ranges of the parameters, and the callees' summaries as given.
func (s *Script) Justify(ctx context.Context, e *block.Encoder) *Part {
	p := &Part{Script: s, ctx: ctx, e: e, cutOff: map[*cfg.Block]*lemma{}}
	p.ranges()
	p.invariants(e.Invariants)
	return p
}

// With adds the obligations of further invariants, by loop, and returns a part whose claims may rest on them.
func (p *Part) With(invariants [][]block.Relation) *Part {
	if invariants == nil {
		return p
	}
	more := *p
	more.e = p.e.With(invariants)
	more.invariants(invariants)
	return &more
}

// Explored adds the proof of checks that follow from the states that were reached at each loop.
func (p *Part) Explored(states []block.Relation, checks []cfg.Value) {
	more := *p
	var byLoop [][]block.Relation
	for _, r := range states {
		byLoop, more.unguided = append(byLoop, []block.Relation{r}), more.unguided || len(r.Cases) > tuning.GuidedCases
	}
	under := more.With(byLoop)
	for _, v := range checks {
		under.Check(v)
	}
}

func (p *Part) invariants(byLoop [][]block.Relation) {
	for i, relations := range byLoop {
		for _, r := range relations {
			p.invariant(p.e.F.Loops[i], 0, r)
			p.invariant(p.e.F.Loops[i], 1, r)
		}
	}
}

// Claim adds the obligation of a claim. Our own solver only picks its slice. If that confirms
// none, the obligation has the formula that leaves nothing out and approximates nothing.
func (p *Part) Claim(c Claim) {
	if !p.e.Ranges.Reaches(c.At) || p.ctx.Err() != nil || !p.isNew(c.Text) {
		return
	}
	a, confirmed := attempt{}, false
	if !p.unguided {
		a, confirmed = c.search(budget.New(p.ctx, budget.Unlimited), p.e)
	}
	if !confirmed {
		a = c.attempt(p.e.Slice(block.Query{Points: []cfg.Point{c.At}, Limit: block.Everything}), block.Bits)
	}
	p.refute(c.Text, a.Store, a.terms())
}

// Holds adds the obligation that r holds at a point. What says what r is.
func (p *Part) Holds(what string, at cfg.Point, r block.Relation) {
	if !r.IsTrue() {
		p.Claim(relationClaim(what+": "+relationText(r), at, r))
	}
}

// invariant adds that r holds when a loop's head is reached from its entry (0) or its latch (1).
func (p *Part) invariant(loop *cfg.Loop, pred int, r block.Relation) {
	text := [...]string{"on entry to ", "after each iteration of "}[pred] + loopText(loop) + ": " + relationText(r)
	r.Dims = block.Across(p.e.F, r.Dims, loop.Head, pred)
	if !r.IsTrue() {
		p.Claim(relationClaim(text, loop.Head.Preds[pred].Finish(), r))
	}
}

// Check adds the obligation that the check v never fails.
func (p *Part) Check(v cfg.Value) {
	f, r := p.e.F, p.e.Ranges
	at, text := f.Before(v), checkText(f, v)
	switch {
	case !r.Reaches(at):
		p.unreachable(at.Block, text+" is not reached")
	case r.Proves(v):
		p.checkByRanges(v, text+" holds")
	default:
		p.Claim(p.checkClaim(v))
	}
}

func (p *Part) checkClaim(v cfg.Value) Claim {
	cond := p.e.F.At(v).Args[0]
	return Claim{
		Text: checkText(p.e.F, v) + " holds", At: p.e.F.Before(v), Values: []cfg.Value{cond},
		Holds: func(f *block.Formula) term.Term { return f.Holds(cond) }, path: p.e.Ranges.Of(cond).IsPoint(),
	}
}

// Reprove adds the obligation of a check whose first proof was not kept, if it follows
// from what the part knows within a budget. Otherwise it says that there is none.
func (p *Part) Reprove(b *budget.Budget, v cfg.Value) {
	if p.checkClaim(v).Confirm(b, p.e) {
		p.Check(v)
	} else {
		p.Comment("NOT CERTIFIED: %s was proved by running through more states than were kept.", checkText(p.e.F, v))
	}
}

// unreachable files a consequence of a block's being dead under a lemma that cuts it off.
func (p *Part) unreachable(b *cfg.Block, text string) {
	if !p.isNew(text) {
		return
	}
	for p.cutOff[b] == nil && len(b.Preds) > 0 && !p.e.Ranges.Reaches(b.Finish()) {
		b = b.Preds[0]
	}
	if l := p.cutOff[b]; l != nil {
		l.uses = append(l.uses, text)
	} else {
		p.Comment("%s", text)
	}
}
