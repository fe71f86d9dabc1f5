package memorytest

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// A Verdict says whether an integer form has a run with given events.
type Verdict struct {
	// Missing is set if it has none. It has one if neither this nor Undecided is set.
	Missing, Undecided bool
	// Matched is the number of events that some run has, and Exact the number of those that it could not have had otherwise.
	Matched, Exact int
}

// A frame is a call in progress. It has a range for each value, which stands for all choices of the havocs.
type frame struct {
	f       *cfg.Function
	at      cfg.Point
	values  []interval.Interval
	results []interval.Interval
}

func (r *frame) Get(v cfg.Value) interval.Interval { return r.values[v] }

func (r *frame) Narrow(v cfg.Value, to interval.Interval) { r.values[v] = to }

// A path is a run so far.
type path struct {
	stack       []*frame
	seen, exact int
}

// Follow searches the integer form of a call's function for a run with the call's events.
func Follow(integerForm func(*cfg.Function) *cfg.Function, c *Call) Verdict {
	const maxSteps = 400_000
	f := integerForm(c.Function)
	if f.Visibility == cfg.Internal {
		return Verdict{Missing: true}
	}
	start := enter(f)
	start.values[f.Param(0)] = interval.Point(c.Argument)
	verdict, work := Verdict{}, []*path{{stack: []*frame{start}}}
	for steps := 0; len(work) > 0; steps++ {
		p := work[len(work)-1]
		if p.seen >= verdict.Matched {
			verdict.Matched, verdict.Exact = p.seen, p.exact
		}
		if verdict.Undecided = steps > maxSteps; verdict.Undecided || p.seen == len(c.Events) {
			return verdict
		}
		if r := p.top(); r.at.Next == r.at.Block.Limit {
			work = append(work[:len(work)-1], p.leave()...)
		} else if callee := c.Events[p.seen].Starts; r.f.At(r.at.Next).Op == cfg.OpMayStop && callee != nil && integerForm(callee).Visibility != cfg.Internal {
			r.at.Next++
			p.skipCall(c.Events)
		} else if !p.step(c.Events) {
			work = work[:len(work)-1]
		}
	}
	verdict.Missing = true
	return verdict
}

func enter(f *cfg.Function) *frame {
	r := &frame{f: f, at: f.Blocks[0].Start(), values: make([]interval.Interval, len(f.Instrs))}
	for i, p := range f.Params {
		r.values[f.Param(i)] = ranges.OfType(p.Type)
	}
	return r
}

// skipCall passes over a call that counts as one by outside code.
func (p *path) skipCall(events []Event) {
	for depth := events[p.seen].Depth; p.seen < len(events) && events[p.seen].Depth >= depth; {
		p.seen++
	}
}

func (p *path) top() *frame { return p.stack[len(p.stack)-1] }

func (p *path) clone() *path {
	q := &path{make([]*frame, len(p.stack)), p.seen, p.exact}
	for i, r := range p.stack {
		q.stack[i] = &frame{r.f, r.at, slices.Clone(r.values), r.results}
	}
	return q
}

func (r *frame) gather(values []cfg.Value) []interval.Interval {
	list := make([]interval.Interval, len(values), len(values)+3)
	for i, v := range values {
		list[i] = r.values[v]
	}
	return list
}

// leave returns the paths that go on from the end of a block.
func (p *path) leave() (next []*path) {
	b := p.top().at.Block
	if b.End == cfg.Return && len(p.stack) > 1 {
		results := p.top().gather(b.Results)
		p.stack = p.stack[:len(p.stack)-1]
		p.top().results = results
		return []*path{p}
	}
	for i, succ := range b.Succs {
		q := p
		if b.End == cfg.Branch && !p.top().values[b.Cond].Contains(num.I(int64(1-i))) {
			continue
		} else if b.End == cfg.Branch && i == 0 && !p.top().values[b.Cond].IsPoint() {
			q = p.clone()
		}
		if r := q.top(); b.End == cfg.Jump || ranges.Assume(r.f, r, b.Cond, i == 0) {
			var incoming []interval.Interval
			for _, phi := range r.f.Phis(succ) {
				incoming = append(incoming, r.values[r.f.At(phi).Args[succ.PredIndex(b)]])
			}
			copy(r.values[succ.First:], incoming)
			r.at, next = succ.Start(), append(next, q)
		}
	}
	return next
}

// step reports whether the path goes on.
func (p *path) step(events []Event) bool {
	r := p.top()
	v, in := r.at.Next, r.f.At(r.at.Next)
	r.at.Next++
	switch args := r.gather(in.Args); {
	case in.Op == cfg.OpConst:
		r.values[v] = interval.Point(in.Const)
	case in.Op == cfg.OpHavoc, in.Op == cfg.OpInput:
		r.values[v] = ranges.OfType(in.Type)
	case in.Op == cfg.OpAssume:
		return ranges.Assume(r.f, r, in.Args[0], true)
	case in.Op == cfg.OpCheck:
		return p.check(in, events[p.seen])
	case in.Op == cfg.OpCall:
		p.stack = append(p.stack, enter(in.Callee))
		copy(p.top().values[1:], args)
	case in.Op == cfg.OpResult:
		r.values[v] = r.results[in.Index]
	case in.Op.IsPure():
		args = args[:3]
		r.values[v] = ranges.Transfer(in, args[0], args[1], args[2])
	}
	return true
}

func (p *path) check(in *cfg.Instr, e Event) bool {
	r, subject := p.top(), in.Args[len(in.Args)-1]
	exact := r.values[subject].IsPoint()
	if in.Site != e.Site || !ranges.Assume(r.f, r, in.Args[0], e.Holds) || !ranges.Restrict(r.f, r, subject, interval.Point(e.Subject)) {
		return false
	}
	if p.seen++; exact {
		p.exact++
	}
	return true
}
