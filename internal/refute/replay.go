package refute

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
)

// A seed is the free choices of a run. Inputs past the last are 0.
type seed struct {
	args   []cfg.Datum
	inputs []num.Int
}

// A replay is an interpreter that makes only the choices that a counterexample may.
type replay struct {
	cfg.Interpreter
	entry *cfg.Function
	limit int64
	// The seed holds the choices so far, and sources the functions that gave the inputs.
	seed
	sources []string
	outcome cfg.Outcome
}

func (p Problem) newReplay(entry *cfg.Function, choices seed, steps int64) *replay {
	r := &replay{entry: entry, limit: steps, seed: seed{args: choices.args}}
	r.Steps, r.Generous = steps, true
	r.Passes = func(in *cfg.Instr) bool { return in.Op == cfg.OpCheck && p.Proved(in.Site) }
	r.Choose = func(f *cfg.Function, v cfg.Value) cfg.Datum {
		in := f.At(v)
		if in.Op != cfg.OpInput {
			return cfg.Datum{}
		}
		var n num.Int
		if len(r.inputs) < len(choices.inputs) {
			n = in.Type.Wrap(choices.inputs[len(r.inputs)])
		}
		r.inputs, r.sources = append(r.inputs, n), append(r.sources, in.Note)
		return cfg.Known(n)
	}
	return r
}

func (r *replay) run() { _, r.outcome = r.Run(r.entry, r.args) }

func (r *replay) used() int64 { return r.limit - r.Steps }

// fails reports whether other choices fail the check of a run too, in no more steps.
func (p Problem) fails(b *budget.Budget, run *Run, choices seed) bool {
	r, failed := p.newReplay(run.Entry, choices, run.Steps), false
	r.Fail = func(site *cfg.Site) { failed = failed || site == run.Site }
	r.run()
	b.Spend(r.used())
	return failed
}
