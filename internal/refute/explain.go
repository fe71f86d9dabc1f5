package refute

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A Counterexample is a run, told for a reader.
type Counterexample struct {
	Entry *cfg.Function
	// Inputs holds the arguments that were chosen, and then the inputs in their order.
	Inputs         []Input
	Path           []Step
	NeedsArguments bool
	Cause          search.Cause
}

// An Input is one free choice.
type Input struct {
	Name  string
	Value num.Int
}

// A Step is a place that a run passes.
type Step struct {
	Pos  cfg.Pos
	Note string
}

// Explain makes the choices of a run small, and replays it to tell its path. Owner has its check.
func (p Problem) Explain(run *Run, owner *cfg.Function) *Counterexample {
	r := p.newReplay(run.Entry, p.shrink(run), run.Steps)
	t := &tracer{replay: r}
	r.Visit = t.visit
	var c *Counterexample
	r.Fail = func(site *cfg.Site) {
		if site == run.Site && c == nil {
			c = &Counterexample{run.Entry, r.choices(), t.path(site), run.NeedsArguments, run.Cause(owner)}
		}
	}
	r.run()
	return c
}

func (r *replay) choices() []Input {
	var inputs []Input
	for i, arg := range r.args {
		switch p := r.entry.Params[i]; {
		case !arg.Known:
		case p.Name != "":
			inputs = append(inputs, Input{p.Name, arg.N})
		case !p.Type.IsBool():
			inputs = append(inputs, Input{fmt.Sprint("parameter ", i+1), arg.N})
		case arg.N.IsZero(): // a condition without a name says whether a pointer is set
			inputs = append(inputs, Input{"a pointer argument", arg.N})
		}
	}
	for i, n := range r.inputs {
		inputs = append(inputs, Input{r.sources[i], n})
	}
	return inputs
}

// shrink leaves out the arguments that do not matter, and moves the other choices toward 0.
func (p Problem) shrink(run *Run) seed {
	b := budget.Steps(tuning.ShrinkSteps)
	choices := seed{slices.Clone(run.args), slices.Clone(run.inputs)}
	fails := func() bool { return run.Steps < b.Left() && p.fails(b, run, choices) }
	for i, arg := range run.args {
		if choices.args[i] = (cfg.Datum{}); arg.Known && !fails() {
			choices.args[i] = arg
		}
	}
	// The cheap steps come first, and may make room for each other.
	for _, bisect := range [...]bool{false, true} {
		for i := range choices.args {
			lessen(&choices.args[i].N, bisect, fails)
		}
		for i := range choices.inputs {
			lessen(&choices.inputs[i], bisect, fails)
		}
	}
	return choices
}

// lessen moves n to 0, next to it, or as far as a bisection finds, so that holds stays true.
func lessen(n *num.Int, bisect bool, holds func() bool) {
	good, unit := *n, num.I(int64(n.Sign()))
	try := func(candidate num.Int) bool {
		if *n = candidate; !holds() {
			*n = good
			return false
		}
		good = candidate
		return true
	}
	if good.IsZero() || try(num.Int{}) || good.Eq(unit) || try(unit) || !bisect || !try(good.Sub(unit)) {
		return
	}
	for bad := unit; !good.Sub(bad).Eq(unit); {
		if middle := good.Add(bad).Quo(num.I(2)); !try(middle) {
			bad = middle
		}
	}
}

// A tracer keeps the way through each call in progress, with only the last iteration of each loop.
type tracer struct {
	*replay
	calls []call
}

type call struct {
	f     *cfg.Function
	last  *cfg.Block
	marks []mark
}

// A mark is a block that a branch chose, or the head of a loop.
type mark struct {
	block      *cfg.Block
	iterations int
}

func (t *tracer) visit(f *cfg.Function, b *cfg.Block, _ []cfg.Datum) bool {
	if b.Index == 0 {
		t.calls = append(t.calls[:t.Depth()-1], call{f: f, last: b})
		return true
	}
	c := &t.calls[t.Depth()-1]
	switch {
	case b.IsHead() && c.last == b.Loop.Latch():
		for c.marks[len(c.marks)-1].block != b {
			c.marks = c.marks[:len(c.marks)-1]
		}
		c.marks[len(c.marks)-1].iterations++
	case b.IsHead() || c.last.End == cfg.Branch:
		c.marks = append(c.marks, mark{block: b})
	}
	c.last = b
	return true
}

// path returns the way to a check that is failing now. A long one loses its earliest branches.
func (t *tracer) path(site *cfg.Site) []Step {
	var path []Step
	add := func(pos cfg.Pos, note string) {
		repeats := len(path) > 0 && path[len(path)-1].Pos.Line == pos.Line && path[len(path)-1].Pos.File == pos.File
		if pos.IsValid() && (note != "" || !repeats && (pos.Line != site.Pos.Line || pos.File != site.Pos.File)) {
			path = append(path, Step{pos, note})
		}
	}
	for i, c := range t.calls[:t.Depth()] {
		if i == 0 {
			add(c.f.Pos, "start in "+c.f.Name)
		} else {
			add(c.f.Pos, "call of "+c.f.Name)
		}
		for _, m := range c.marks {
			if m.block.LoopPos.IsValid() && m.iterations > 0 {
				add(m.block.LoopPos, iterations(m.iterations))
			} else {
				add(m.block.Pos, "")
			}
		}
	}
	surplus := len(path) + 1 - tuning.PathSteps
	path = slices.DeleteFunc(path, func(s Step) bool {
		drop := surplus > 0 && s.Note == ""
		if drop {
			surplus--
		}
		return drop
	})
	if surplus > 0 {
		path = slices.Delete(path, 1, 1+surplus)
	}
	return append(path, Step{site.Pos, "the check fails"})
}

func iterations(n int) string {
	if n == 1 {
		return "1 iteration"
	}
	return fmt.Sprint(n, " iterations")
}
