package execute

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/memory/store"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// activations are the calls of one function.
type activations struct {
	f      *cfg.Function
	frames []*frame // by depth, kept for later calls
	depth  int
	// since is the step at which the outermost began, and longest the most that one has taken.
	since, longest int64
	histories      map[*cfg.Instr]*history
}

func (m *machine) newFrame(f *cfg.Function, depth int) *frame {
	if m.plans[f] == nil {
		m.plans[f] = newPlan(f)
	}
	r := &frame{machine: m, plan: m.plans[f], f: f, depth: depth, registers: make([]register, len(f.Instrs))}
	m.Steps += int64(len(f.Instrs))
	for i := range f.Instrs {
		switch in := &f.Instrs[i]; {
		case in.Op == cfg.OpAddress:
			r.registers[i] = register{Value: m.Address(in.Object), epoch: fixed}
		case in.Op == cfg.OpConst && in.Type.Pointer:
			r.registers[i] = register{Value: store.Null(), epoch: fixed}
		case in.Op == cfg.OpConst:
			r.registers[i] = register{Value: store.Number(interval.Point(in.Const)), epoch: fixed}
		}
	}
	return r
}

// call returns the ways in which a call may return. It uses up the memory.
func (m *machine) call(f *cfg.Function, args []store.Value, memory *store.Store, caller *frame) []outcome {
	a := m.activations[f]
	if a == nil {
		a = &activations{f: f, histories: map[*cfg.Instr]*history{}}
		m.activations[f] = a
	}
	if a.depth == 0 {
		a.since = m.Steps
	}
	if m.Steps-a.since > m.Allowance || a.depth >= tuning.RecursionDepth || !f.HasBody() || f.Opaque {
		m.passOver(f)
		m.forgetWrites(memory, writer{callee: f})
		return []outcome{{memory: memory}}
	}
	if a.longest > m.Allowance || a.longest >= tuning.MemoSteps && m.fixpoints > 0 {
		return a.recall(m, args, memory, caller)
	}
	return a.run(m, args, memory, caller)
}

func (a *activations) run(m *machine, args []store.Value, memory *store.Store, caller *frame) []outcome {
	f, start := a.f, m.Steps
	if a.depth == len(a.frames) {
		a.frames = append(a.frames, m.newFrame(f, a.depth))
	}
	r := a.frames[a.depth]
	r.caller, r.start, r.memory, r.ends, r.stack = caller, start, memory, nil, r.stack[:0]
	r.epoch++
	for i, param := range f.Params {
		r.set(f.Param(i), converted(args[i], param.Type))
	}
	a.depth++
	r.runFrom(f.Blocks[0], 0)
	r.runUpTo(nil)
	a.depth--
	a.longest = max(a.longest, m.Steps-start)
	for _, end := range r.ends {
		for _, i := range r.stack {
			end.memory.End(i)
		}
	}
	return r.ends
}

// callees returns what a call may run, and whether that may be outside code.
func (r *frame) callees(v cfg.Value) cfg.Targets {
	targets, in := r.Points.Callees(r.f, v), r.f.At(v)
	if in.Op == cfg.OpCall || !r.value(in.Args[0]).IsFollowed() {
		return targets
	}
	var followed []*cfg.Function
	for _, i := range r.value(in.Args[0]).To.Instances {
		kind := r.memory.Facts(i).Kind
		if kind == nil || !slices.Contains(targets.Functions, kind.Function) {
			return targets
		}
		followed = append(followed, kind.Function)
	}
	return cfg.Targets{Functions: followed}
}

// outcomes runs a call in each way that it may go. Those without results may have any.
func (r *frame) outcomes(v cfg.Value) (all []outcome) {
	in, targets := r.f.At(v), r.callees(v)
	operands := in.Args
	if in.Op != cfg.OpCall {
		operands = operands[1:]
	}
	args := make([]store.Value, len(operands))
	for i, a := range operands {
		args[i] = *r.value(a)
	}
	rest := r.memory
	for i, callee := range targets.Functions {
		memory := rest
		if targets.Others || i+1 < len(targets.Functions) {
			memory, rest = rest.Fork()
		}
		r.at = v
		all = append(all, r.call(callee, args, memory, r)...)
	}
	if targets.Others {
		r.forgetWrites(rest, writer{reach: cfg.Callbacks})
		all = append(all, outcome{memory: rest})
	}
	return all
}

// runCall makes the call that is instruction number n of its block's work. If that has several
// outcomes, it runs the rest of the block for all but one. It reports whether one is left.
func (r *frame) runCall(v cfg.Value, n int) bool {
	all, b := r.outcomes(v), r.f.At(v).Block
	r.writes++
	if len(all) == 0 {
		return false
	}
	for len(all) > 1 && r.ways+len(all)-1 > max(tuning.Ways, r.paths()) {
		last := all[len(all)-1]
		all = all[:len(all)-1]
		all[max(0, slices.IndexFunc(all, last.isLike))].include(last)
	}
	r.ways += len(all) - 1
	for _, o := range all[1:] {
		saved := r.save(v)
		r.resume(v, o)
		r.runFrom(b, n+1)
		saved()
	}
	r.resume(v, all[0])
	return true
}

func (o *outcome) isLike(other outcome) bool {
	return len(o.results) > 0 && len(other.results) > 0 && signOf(&o.results[0]) == signOf(&other.results[0])
}

func (o *outcome) include(other outcome) {
	o.memory.Include(other.memory, store.Least)
	o.results = o.results[:min(len(o.results), len(other.results))]
	for i := range o.results {
		o.results[i] = store.Join(o.results[i], other.results[i])
	}
}

// save returns a function that brings back the registers as they are before v.
func (r *frame) save(v cfg.Value) (restore func()) {
	b := r.f.At(v).Block
	needed := slices.Concat(r.live[b.Index], b.Instrs[:slices.Index(b.Instrs, v)])
	needed = slices.DeleteFunc(needed, func(v cfg.Value) bool { return isFixed(r.f.At(v)) })
	values := make([]store.Value, len(needed))
	for i, v := range needed {
		values[i] = *r.value(v)
	}
	r.Steps += int64(len(needed))
	return func() {
		r.epoch++
		for i, v := range needed {
			r.set(v, values[i])
		}
	}
}

func (r *frame) resume(call cfg.Value, o outcome) {
	r.memory = o.memory
	for v := call + 1; v < r.f.At(call).Block.Limit && r.f.At(v).Op == cfg.OpResult; v++ {
		if in := r.f.At(v); int(in.Index) < len(o.results) {
			r.set(v, converted(o.results[in.Index], in.Type))
		} else {
			r.set(v, arbitrary(in.Type))
		}
	}
}

// abandon has the writes of a call that does not return.
func (r *frame) abandon(v cfg.Value) {
	targets := r.callees(v)
	for _, callee := range targets.Functions {
		r.forgetWrites(r.memory, writer{callee: callee})
	}
	if targets.Others {
		r.forgetWrites(r.memory, writer{reach: cfg.Callbacks})
	}
}

// A writer is code that is not run: a function of the program, or else outside code of some reach.
type writer struct {
	callee *cfg.Function
	reach  cfg.Reach
}

// forgetWrites makes arbitrary each object that a writer may change.
func (m *machine) forgetWrites(memory *store.Store, w writer) {
	objects, known := m.touched[w]
	if !known {
		writes := &effects.Writes{Reach: w.reach}
		if w.callee != nil {
			writes = &m.Effects.Of(w.callee).All
		}
		for id := range m.Points.Objects() {
			whole := effects.Place{Targets: pointsto.Set{{Object: id, Span: span.All()}}, Size: 1}
			if m.Steps++; m.Effects.Touches(m.Effects.Of(m.Entry), writes, whole) {
				objects = append(objects, m.Points.Object(id))
			}
		}
		m.touched[w] = objects
	}
	for _, o := range objects {
		memory.Forget(o, span.All(), 1)
	}
	m.writes++
}

// A birthplace tells apart the objects that are made where nothing else does.
type birthplace struct {
	object  *cfg.Object
	depth   int
	callers [2]*cfg.Instr
}

// allocate returns the pointer to a new object. Only a fixpoint needs their number to be bounded.
func (r *frame) allocate(o *cfg.Object, size interval.Interval) store.Value {
	place := birthplace{object: o, depth: r.depth}
	if o.Kind != cfg.Stack && r.fixpoints == 0 {
		return r.memory.Allocate(r.NewInstance(o), o, size)
	}
	for i, caller := 0, r.caller; o.Kind != cfg.Stack && i < len(place.callers) && caller != nil; i, caller = i+1, caller.caller {
		place.callers[i] = caller.f.At(caller.at)
	}
	i, known := r.instances[place]
	if !known {
		i = r.NewInstance(o)
		r.instances[place] = i
	}
	if o.Kind == cfg.Stack && !slices.Contains(r.stack, i) {
		r.stack = append(r.stack, i)
	}
	return r.memory.Allocate(i, o, size)
}
