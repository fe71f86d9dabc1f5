package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// An instance is one that every path to some point has dealt with. That of the variables has no anchor.
type instance struct {
	address
	layout *cfg.Layout
	// nullable is set if the anchor may be null, and there is then no instance.
	nullable bool
	excused  bool
	// written holds the fields that were written since the last station, and told those whose facts were told since.
	written, told set
}

func (x instance) isOpen() bool { return x.excused || x.written != 0 }

// A state is what the walk knows at a point.
type state struct {
	last      *station
	instances []instance
}

func (s state) clone() state { return state{s.last, slices.Clone(s.instances)} }

func (s state) find(at address) *instance {
	if i := slices.IndexFunc(s.instances, func(x instance) bool { return x.address == at }); i >= 0 {
		return &s.instances[i]
	}
	return nil
}

// A walker places the probes of one subject in one function.
type walker struct {
	*Plan
	*subject
	state
	f       *cfg.Function
	privacy privacy
	// Probes go to this point, and stand for what happens at the position. Privacy is that at the point next.
	at   cfg.Point
	pos  cfg.Pos
	next cfg.Point
	// unless is a condition or a pointer that makes demands needless, if it is true, or if it is false and negated is set.
	unless  cfg.Value
	negated bool
	heads   map[*cfg.Loop]state
}

func (p *Plan) walk(s *subject, f *cfg.Function) {
	w := &walker{Plan: p, subject: s, f: f, privacy: p.privacyOf(f), heads: map[*cfg.Loop]state{}}
	after := make([]state, len(f.Blocks))
	for _, b := range f.Blocks {
		switch {
		case b.Index == 0:
			w.enter()
		case b.IsHead():
			w.enterLoop(b.Loop, after[b.Preds[0].Index])
		case len(b.Preds) == 1:
			w.state = after[b.Preds[0].Index].clone()
		default:
			w.join(b, after)
		}
		w.block(b)
		if after[b.Index] = w.state; b.End == cfg.Jump && b.Succs[0].Index <= b.Index {
			w.closeLoop(b.Succs[0].Loop)
		}
	}
}

func (p *Plan) privacyOf(f *cfg.Function) privacy {
	if p.privacies[f] == nil {
		p.privacies[f] = findPrivacy(f)
	}
	return p.privacies[f]
}

// stationOf returns that at the entries or the exits of f.
func (w *walker) stationOf(all map[*cfg.Function]*station, f *cfg.Function) *station {
	if all[f] == nil {
		all[f] = w.newStation()
	}
	return all[f]
}

// passed returns the instances that the parameters of f point to, given its arguments.
func (w *walker) passed(f *cfg.Function, argument func(int) cfg.Value) (list []instance) {
	if w.Record == w.statics.Record {
		return []instance{{layout: w.statics.Layout}}
	}
	for i, param := range f.Params {
		for _, inner := range param.Records {
			at := addressOf(w.f, argument(i))
			if at.offset += inner.Offset; inner.Record == w.Record && w.f.At(at.anchor).Op != cfg.OpConst {
				list = append(list, instance{address: at, layout: inner.Layout, nullable: w.mayBeNull(at.anchor)})
			}
		}
	}
	return list
}

func (w *walker) mayBeNull(p cfg.Value) bool {
	return p != cfg.None && w.f.At(p).Op != cfg.OpAlloc && w.f.At(p).Op != cfg.OpAddress
}

func (w *walker) enter() {
	w.state = state{&w.invariant, w.passed(w.f, w.f.Param)}
	if len(w.calls.callers[w.f]) > 0 && len(w.instances) > 0 {
		w.last = w.stationOf(w.entries, w.f)
		for i := range w.instances {
			w.instances[i].excused = true
		}
	}
}

func (w *walker) block(b *cfg.Block) {
	if b.Pos.IsValid() {
		w.pos = b.Pos
	}
	for _, v := range b.Instrs {
		in := w.f.At(v)
		if w.at, w.next = w.f.Before(v), w.f.Before(v); in.Pos != nil {
			w.pos = *in.Pos
		} else if in.Site != nil {
			w.pos = in.Site.Pos
		}
		w.instr(in)
	}
	switch w.at, w.next = b.Finish(), b.Finish(); {
	case b == w.f.Exit:
		w.pos = w.f.Pos
		w.leave()
	case w.ends(b):
		w.show()
	}
}

func (w *walker) instr(in *cfg.Instr) {
	switch sight := w.sightOf(in); {
	case sight == unwinding:
		w.unwind(in.Args[0])
	case sight == looking:
		if isMark(in, cfg.Copied) {
			w.copyFrom(in.Args[0])
		}
		w.show()
		w.forget()
	case in.Op == cfg.OpCall && w.touches[in.Callee]:
		w.call(in)
	case in.Op == cfg.OpCall && w.calls.shows[in.Callee]:
		w.show()
		w.forget()
	case in.Op == cfg.OpMark:
		if in.Access.Layout.Record == w.Record {
			w.mark(cfg.Mark(in.Index), in.Access.Layout, in.Args[0])
		}
	default:
		if r, field := w.fieldAt(w.f, in); r == w.record && r.subjectOf[field] == w.subject {
			w.access(in, field)
		} else if w.mayBlur(in) {
			w.cut()
			w.forget()
		}
	}
}

// mayBlur reports whether the memory layer may take an instruction to write the fields.
func (w *walker) mayBlur(in *cfg.Instr) bool {
	switch in.Op {
	case cfg.OpCall, cfg.OpInterfere:
		return true
	case cfg.OpWrite, cfg.OpCopy, cfg.OpFill, cfg.OpScramble:
		to := addressOf(w.f, in.Args[0]).anchor
		return slices.ContainsFunc(w.instances, func(x instance) bool {
			return x.anchor != to && !w.privacy.isPrivate(to, w.next) && w.Record != w.statics.Record &&
				slices.ContainsFunc(w.fields, func(field int) bool { return in.Access.Meets(x.layout.Places[field].Tag) })
		})
	}
	return false
}

// forget has the facts told anew.
func (w *walker) forget() {
	for i := range w.instances {
		w.instances[i].told = 0
	}
}

func (w *walker) isPrivate(x instance) bool { return w.privacy.isPrivate(x.anchor, w.next) }

// meet returns the state's entry for an instance, after closing the writes to any other that it may be.
func (w *walker) meet(x instance) *instance {
	if !w.isPrivate(x) && slices.ContainsFunc(w.instances, func(y instance) bool { return y.written != 0 && y.anchor != x.anchor && !w.isPrivate(y) }) {
		w.cut()
	}
	if w.find(x.address) == nil {
		w.instances = append(w.instances, x)
	}
	known := w.find(x.address)
	known.nullable = known.nullable && x.nullable
	return known
}

func (w *walker) access(in *cfg.Instr, field int) {
	x := instance{layout: w.statics.Layout}
	if in.Access.Layout != nil {
		x = instance{address: addressOf(w.f, in.Args[0]), layout: in.Access.Layout}
		x.offset -= x.layout.Places[field].Offset
	}
	if w.f.At(x.anchor).Op == cfg.OpConst {
		return
	}
	known := w.meet(x)
	if in.Op == cfg.OpRead {
		w.tell(known, single(w.index(field)))
		return
	}
	w.tell(known, 0)
	known.written |= single(w.index(field))
}

func (w *walker) mark(m cfg.Mark, layout *cfg.Layout, p cfg.Value) {
	x := instance{address: addressOf(w.f, p), layout: layout}
	switch {
	case w.f.At(x.anchor).Op == cfg.OpConst:
	case m == cfg.Copied:
		if w.copyFrom(p); !w.isPrivate(x) {
			w.show()
		}
	case m == cfg.Made || m == cfg.Begun:
		x.nullable = m == cfg.Made && w.mayBeNull(x.anchor)
		w.meet(x).written = ^set(0)
	case m == cfg.Assigned:
		// Whatever else it is, that has been overwritten too.
		known := w.meet(x)
		known.written, known.told, known.excused = 0, 0, false
	}
}

// copyFrom demands the invariant of what a private object holds.
func (w *walker) copyFrom(p cfg.Value) {
	root := addressOf(w.f, p).anchor
	for i, x := range w.instances {
		if x.anchor == root && w.isPrivate(x) {
			w.demand(&w.invariant, x)
			w.instances[i].written, w.instances[i].told = 0, 0
		}
	}
}

// open returns the exposed instances that are written or excused.
func (w *walker) open() []instance {
	return slices.DeleteFunc(slices.Clone(w.instances), func(x instance) bool { return !x.isOpen() || w.isPrivate(x) })
}

// arrive demands the facts of a station, and makes it the last one.
func (w *walker) arrive(t *station) {
	for i := range w.instances {
		if x := &w.instances[i]; x.isOpen() && !w.isPrivate(*x) {
			w.demand(t, *x)
			x.written, x.told, x.excused = 0, 0, t != &w.invariant
		}
	}
	w.last = t
}

// show is for a point at which other code may look.
func (w *walker) show() { w.arrive(&w.invariant) }

// cut makes a station here, if an exposed instance is written.
func (w *walker) cut() {
	if w.isWritten() {
		w.arrive(w.newStation())
	}
}

func (w *walker) isWritten() bool {
	return slices.ContainsFunc(w.instances, func(x instance) bool { return x.written != 0 && !w.isPrivate(x) })
}

// unwind is for a panic that happens unless a value is true or not null.
func (w *walker) unwind(unless cfg.Value) {
	pointer := w.f.At(unless).Type.Pointer
	if pointer && (!w.mayBeNull(unless) || slices.ContainsFunc(w.instances, func(x instance) bool { return x.anchor == unless && !x.nullable })) {
		return
	}
	w.cut()
	w.unless = unless
	for _, x := range w.open() {
		if !pointer || x.anchor != unless {
			w.demand(&w.invariant, x)
		}
	}
	w.unless = cfg.None
}

// release demands the invariant of the open instances that are not kept, which are then no longer open.
func (w *walker) release(kept func(instance) bool) {
	for i := range w.instances {
		if x := &w.instances[i]; x.isOpen() && !kept(*x) && !w.isPrivate(*x) {
			w.demand(&w.invariant, *x)
			x.written, x.told, x.excused = 0, 0, false
		}
	}
}

func among(list []instance) func(instance) bool {
	return func(x instance) bool { return state{instances: list}.find(x.address) != nil }
}

func (w *walker) call(in *cfg.Instr) {
	passed := w.passed(in.Callee, func(i int) cfg.Value { return in.Args[i] })
	if len(passed) == 0 {
		w.show()
		w.forget()
		return
	}
	w.cut()
	for _, x := range passed {
		w.tell(w.meet(x), 0)
	}
	w.release(among(passed))
	for _, x := range w.open() {
		w.demand(w.stationOf(w.entries, in.Callee), x)
	}
	if w.forget(); w.changes[in.Callee] {
		w.last = w.stationOf(w.exits, in.Callee)
		for _, x := range passed {
			w.find(x.address).excused = true
		}
	}
}

func (w *walker) leave() {
	switch passed := w.passed(w.f, w.f.Param); {
	case !w.changes[w.f]:
	case w.calls.external[w.f]:
		w.show()
	default:
		w.release(among(passed))
		w.arrive(w.stationOf(w.exits, w.f))
	}
}
