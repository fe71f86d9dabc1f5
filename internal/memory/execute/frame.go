package execute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A frame is a call in progress. Its registers hold one state; the others wait at their blocks.
type frame struct {
	*machine
	*plan
	f      *cfg.Function
	caller *frame
	depth  int       // the calls of f around this one
	start  int64     // the step at which it began
	at     cfg.Value // the call that it is in

	memory    *store.Store
	registers []register
	// epoch counts the states that the registers have had. Only those set in this one have a meaning.
	epoch int64

	waiting []*state // the last block first
	stack   []store.Instance
	ends    []outcome
	// ways counts the outcomes of calls that the present block has been run for.
	ways int
	refinement
}

type register struct {
	store.Value
	epoch  int64
	writes int64 // of the machine, when it was read from memory
}

// fixed is the epoch of constants.
const fixed = 1 << 62

// A state is some runs at the start of a block, after its phis.
type state struct {
	block  *cfg.Block
	memory *store.Store
	values []store.Value // as the plan lists them
}

// An outcome is some runs that return.
type outcome struct {
	memory  *store.Store
	results []store.Value
}

func (r *frame) set(v cfg.Value, x store.Value) { r.registers[v] = register{x, r.epoch, -1} }

func (r *frame) isSet(v cfg.Value) bool { return r.registers[v].epoch >= r.epoch }

func (r *frame) value(v cfg.Value) *store.Value { return &r.registers[v].Value }

// capture returns the present state, as it is after an edge.
func (r *frame) capture(from, to *cfg.Block) *state {
	s, pred := &state{to, r.memory, make([]store.Value, len(r.live[to.Index]))}, to.PredIndex(from)
	r.Steps += int64(len(s.values))
	for i, v := range r.live[to.Index] {
		if in := r.f.At(v); in.Block == to {
			v = in.Args[pred]
		}
		s.values[i] = *r.value(v)
	}
	return s
}

func (r *frame) restore(s *state) {
	r.memory = s.memory
	r.epoch++
	for i, v := range r.live[s.block.Index] {
		r.set(v, s.values[i])
	}
}

// fork returns a copy of s.
func (s *state) fork() *state {
	c := &state{block: s.block, values: slices.Clone(s.values)}
	s.memory, c.memory = s.memory.Fork()
	return c
}

// include adds the runs of another state, which is used up, and reports whether they are new.
func (r *frame) include(s, other *state, combine store.Combination) (grew bool) {
	for i, v := range r.live[s.block.Index] {
		if x := &s.values[i]; !x.Includes(&other.values[i]) {
			if *x, grew = combine(*x, other.values[i], int(r.f.At(v).Type.Width)), true; x.To == nil {
				x.Number = x.Number.Meet(ranges.OfType(r.f.At(v).Type))
			}
		}
	}
	return s.memory.Include(other.memory, combine) || grew
}

// signOf sorts values into the negative, zero, positive and mixed ones.
func signOf(x *store.Value) int {
	switch {
	case x.IsZero():
		return 0
	case x.To != nil && !x.To.Null, x.To == nil && x.Number.Lo.Sign() > 0:
		return 1
	case x.To == nil && x.Number.Hi.Sign() < 0:
		return -1
	}
	return 2
}

// isCovered reports whether one of some states at the block of s has all its runs.
func (r *frame) isCovered(s *state, states []*state) bool {
	return slices.ContainsFunc(states, func(other *state) bool {
		r.Steps++
		return slices.EqualFunc(other.values, s.values, func(x, y store.Value) bool { return x.Includes(&y) }) && other.memory.CoversAll(s.memory)
	})
}

// waitingAt returns where the states are that wait at a block.
func (r *frame) waitingAt(b *cfg.Block) (low, high int) {
	low, _ = slices.BinarySearchFunc(r.waiting, b.Index, func(s *state, index int) int { return index - s.block.Index })
	for high = low; high < len(r.waiting) && r.waiting[high].block == b; {
		high++
	}
	return low, high
}

// paths returns how many states may stay apart. A long call joins them, or their cost would multiply from call to call.
func (r *frame) paths() int {
	if r.Steps-r.start > tuning.ApartSteps {
		return 1
	}
	return r.Paths
}

// wait adds a state to those that wait, or joins it with one of them.
func (r *frame) wait(s *state) {
	b := s.block
	low, high := r.waitingAt(b)
	others, flag, partner := r.waiting[low:high], r.flag[b.Index], -1
	switch {
	case len(others) < r.paths():
		if r.isCovered(s, others) {
			return
		}
	case flag != cfg.None:
		partner = slices.IndexFunc(others, func(other *state) bool { return signOf(&s.values[flag-b.First]) == signOf(&other.values[flag-b.First]) })
	case len(b.Preds) > 1 || len(others) >= tuning.Ways:
		partner = 0
	}
	if partner >= 0 {
		r.include(others[partner], s, store.Least)
	} else {
		r.waiting = slices.Insert(r.waiting, low, s)
	}
}

// runUpTo runs the states that wait at the blocks of a loop after its head, or at any if it is nil.
func (r *frame) runUpTo(loop *cfg.Loop) {
	for !r.isSpent() {
		end := len(r.waiting)
		if loop != nil {
			end, _ = r.waitingAt(loop.Head) // those have been round
		}
		if end == 0 || loop != nil && !loop.Contains(r.waiting[end-1].block) {
			return
		}
		first, s := end-1, r.waiting[end-1]
		if s.block.IsHead() {
			first, _ = r.waitingAt(s.block)
			states := slices.Clone(r.waiting[first:end])
			r.waiting = slices.Delete(r.waiting, first, end)
			r.runLoop(states)
			continue
		}
		r.waiting = slices.Delete(r.waiting, first, end)
		r.restore(s)
		r.runFrom(s.block, 0)
	}
}

// runFrom runs the present state from some instruction of a block on, as long as it meets no other.
func (r *frame) runFrom(b *cfg.Block, first int) {
	for ; b != nil && !r.isSpent(); first = 0 {
		if first == 0 {
			r.ways = 1
		}
		work := r.work[b.Index]
		r.Steps += int64(1 + len(work) - first)
		for i := first; i < len(work); i++ {
			if !r.step(work[i], i) {
				return
			}
		}
		b = r.leave(b)
	}
}

// leave returns the block that the present state goes on with, or nil.
func (r *frame) leave(b *cfg.Block) *cfg.Block {
	switch b.End {
	case cfg.Stop:
		return nil
	case cfg.Return:
		end := outcome{r.memory, make([]store.Value, len(b.Results))}
		for i, v := range b.Results {
			end.results[i] = *r.value(v)
		}
		r.ends = append(r.ends, end)
		return nil
	case cfg.Jump:
		return r.follow(b, b.Succs[0])
	}
	cond := r.value(b.Cond).Number
	if cond.IsPoint() {
		return r.follow(b, b.Succs[1-cond.Lo.Sign()])
	}
	first, second := r.memory.Fork()
	for i, memory := range [...]*store.Store{first, second} {
		r.memory = memory
		r.supposing(b.Cond, i == 0, true, func() { r.wait(r.capture(b, b.Succs[i])) })
	}
	return nil
}

// follow takes an edge, and returns its end if the state need not wait there.
func (r *frame) follow(from, to *cfg.Block) *cfg.Block {
	last := len(r.waiting) - 1
	mayMeet := len(to.Preds) > 1 && last >= 0 && r.waiting[last].block.Index <= to.Index
	if mayMeet || to.IsHead() || to.Loop != from.Loop || r.ways > 1 {
		r.wait(r.capture(from, to))
		return nil
	}
	// No phi of a block that is not a head is the operand of another.
	for _, phi := range r.f.Phis(to) {
		r.set(phi, *r.value(r.f.At(phi).Args[to.PredIndex(from)]))
	}
	return to
}
