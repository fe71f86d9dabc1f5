package ranking

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/refute"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A Lasso is a replayed run that comes back to a state that it was in, and so can go on for ever.
type Lasso struct {
	// Loop is the loop that it goes round, or nil if it is a recursion.
	Loop *cfg.Loop
	refute.Counterexample
}

// FindLassos returns runs from entry that never leave a loop of f, or that call f again
// and again: at most one for each. It guesses small values, constants and the ends of types.
func FindLassos(b *budget.Budget, entry, f *cfg.Function) []*Lasso {
	g := &guesser{Rand: rand.New(rand.NewPCG(0, 0))}
	for _, in := range slices.Concat(entry.Instrs, f.Instrs) {
		if in.Op == cfg.OpConst {
			g.constants = append(g.constants, in.Const)
		}
	}
	var found []*Lasso
	for g.round = 0; g.round < tuning.LassoGuesses && !b.Exhausted(); g.round++ {
		w := &watcher{guesser: g, target: f}
		steps := int64(tuning.LassoRunSteps)
		if g.round < tuning.LongGuesses {
			steps *= tuning.LongFactor
		}
		b.Spend(w.run(entry, min(steps, b.Left()/2)))
		if l := w.lasso; l != nil && !slices.ContainsFunc(found, func(other *Lasso) bool { return other.Loop == l.Loop }) {
			found = append(found, l)
		}
		if g.round > 0 && len(w.inputs) == 0 {
			break // there is nothing to choose
		}
	}
	return found
}

// A guesser makes the choices of runs. The first run leaves the arguments unknown.
type guesser struct {
	*rand.Rand
	constants []num.Int
	round     int
}

func (g *guesser) draw(t cfg.Type) num.Int {
	if uniform := [...]num.Int{num.I(1), {}, t.Max(), num.I(-1), num.I(1)}; g.round < len(uniform) {
		return t.Wrap(uniform[g.round])
	}
	near := num.I(g.Int64N(3) - 1)
	switch roll := g.IntN(8); {
	case roll == 0:
		near = near.Add(t.Max())
	case roll < 4 && len(g.constants) > 0:
		near = near.Add(g.constants[g.IntN(len(g.constants))])
	case roll < 6:
		near = num.I(g.Int64N(41) - 20)
	}
	return t.Wrap(near)
}

// A watcher follows one run. Nothing unknown decides its way, so from equal states,
// in which the same values are unknown, the same inputs lead the same way.
type watcher struct {
	*guesser
	target *cfg.Function
	inputs []refute.Input
	frames []frame // the calls of the target that have not returned
	lasso  *Lasso
}

type frame struct {
	state string
	// seen holds, for the loops that the run is in, the number of the iteration that started in each state.
	seen map[*cfg.Loop]map[string]int
}

// run returns the steps taken.
func (w *watcher) run(entry *cfg.Function, steps int64) int64 {
	args := make([]cfg.Datum, len(entry.Params))
	for i, p := range entry.Params {
		if p.Free && w.round > 0 {
			args[i] = cfg.Known(w.draw(p.Type))
			w.inputs = append(w.inputs, refute.Input{Name: p.Name, Value: args[i].N})
		}
	}
	needsArguments, poisoned := len(w.inputs) > 0, false
	m := cfg.Interpreter{Steps: steps, Visit: w.visit, Choose: w.choose}
	m.Fail = func(site *cfg.Site) {
		poisoned = poisoned || site.Kind == checkkind.Overflow || site.Kind == checkkind.Shift
	}
	if m.Run(entry, args); poisoned {
		w.lasso = nil
	} else if w.lasso != nil {
		w.lasso.Entry, w.lasso.Inputs, w.lasso.NeedsArguments = entry, w.inputs, needsArguments
	}
	return steps - m.Steps
}

func (w *watcher) choose(f *cfg.Function, v cfg.Value) cfg.Datum {
	in := f.At(v)
	if in.Op != cfg.OpInput {
		return cfg.Datum{}
	}
	n := w.draw(in.Type)
	w.inputs = append(w.inputs, refute.Input{Name: in.Note + "()", Value: n})
	return cfg.Known(n)
}

func (w *watcher) visit(f *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
	switch {
	case f != w.target:
	case b.Index == 0:
		state := stateOf(values[1 : 1+len(f.Params)])
		if i := slices.IndexFunc(w.frames, func(outer frame) bool { return outer.state == state }); i >= 0 {
			w.found(nil, f.Pos, "is called again with the same arguments", len(w.frames)-i, "call")
		}
		w.frames = append(w.frames, frame{state, map[*cfg.Loop]map[string]int{}})
	case b == f.Exit:
		w.frames = w.frames[:len(w.frames)-1]
	case b.IsHead():
		seen, state := w.frames[len(w.frames)-1].seen[b.Loop], stateOf(values[b.First:f.AfterPhis(b).Next])
		if earlier, ok := seen[state]; ok {
			w.found(b.Loop, Position(f, b.Loop), "is back in the same state", len(seen)-earlier, "iteration")
		}
		seen[state] = len(seen)
	}
	if f == w.target && b.End == cfg.Jump && b.Succs[0].IsHead() && b.Succs[0].Loop.Entry() == b {
		w.frames[len(w.frames)-1].seen[b.Succs[0].Loop] = map[string]int{}
	}
	return w.lasso == nil
}

func (w *watcher) found(loop *cfg.Loop, pos cfg.Pos, what string, period int, unit string) {
	subject := "the loop"
	if loop == nil {
		subject = w.target.Name
	}
	if period > 1 {
		unit += "s"
	}
	w.lasso = &Lasso{Loop: loop}
	w.lasso.Path = []refute.Step{{Pos: pos, Note: fmt.Sprintf("%s %s after %d %s", subject, what, period, unit)}}
}

func stateOf(data []cfg.Datum) string {
	var text []byte
	for _, d := range data {
		if d.Known {
			text = append(text, d.N.String()...)
		}
		text = append(text, ',')
	}
	return string(text)
}

// Position returns where a loop stands. One that the source has no statement for stands where its code starts.
func Position(f *cfg.Function, loop *cfg.Loop) cfg.Pos {
	if loop.Head.LoopPos.IsValid() {
		return loop.Head.LoopPos
	}
	for _, b := range f.Body(loop) {
		if b.Pos.IsValid() {
			return b.Pos
		}
	}
	return f.Pos
}
