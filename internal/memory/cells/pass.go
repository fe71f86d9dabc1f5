package cells

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
)

// A pass resolves the reads of one function: those of pointers at fixed offsets, or finally all.
type pass struct {
	*Program
	*cfg.Editor
	linear.Writer
	fn    *Function
	f     *cfg.Function
	final bool

	sets  []pointsto.Set // by value
	leaks *origin.Leaks
	// The operands of the instructions from cursor on are not yet resolved. What the tracer ahead
	// finds of them is sound, but soon out of date.
	cursor        cfg.Value
	tracer, ahead *origin.Tracer
	events        []event
	unordered     map[cfg.Value]cfg.Value // by read: where else it may happen

	scalars   map[scalarKey]*scalar
	listed    []*scalar // in order of first use
	selectors selectors
	distances map[[2]cfg.Value]cfg.Value // by pointer and root
	ghosts    ghosts
	later     []func() // sets the operands that back edges give
	steps     int
	depth     int
	lostAt    *cfg.Pos // of the event that is being looked at
}

// An event is an instruction that may write.
type event struct {
	at cfg.Value
	// It has an address, with bytes around it, or else writes.
	writes *effects.Writes
	to     *located
	size   int64
	stale  bool // the address was found ahead of the cursor
}

func newPass(p *Program, fn *Function, final bool, steps int) *pass {
	f := fn.Body
	s := &pass{
		Program: p, fn: fn, f: f, final: final, sets: p.Targets(fn), leaks: origin.FindLeaks(f, p.keeps),
		Editor: cfg.Edit(f), unordered: map[cfg.Value]cfg.Value{}, scalars: map[scalarKey]*scalar{},
		distances: map[[2]cfg.Value]cfg.Value{}, steps: steps,
	}
	s.Writer = linear.Writer{B: s.Builder}
	s.tracer, s.ahead = origin.NewTracer(f, s.Resolve), origin.NewTracer(f, s.Resolve)
	for i := range f.Instrs {
		v, in := cfg.Value(i), &f.Instrs[i]
		if w := s.writesOf(in); w != nil && !w.IsEmpty() || effects.IsWrite(in.Op) {
			s.events = append(s.events, event{at: v, writes: w})
		} else if in.Op == cfg.OpUnordered {
			s.unordered[in.Args[0]] = v
		}
	}
	return s
}

func (s *pass) run() {
	var names *cfg.Names
	if s.final {
		names, s.ghosts.compared = cfg.NewNames(s.f), findCompared(s.f)
		s.findSweeps()
	}
	end := cfg.Value(len(s.f.Instrs))
	for s.cursor = s.f.Blocks[0].Limit; s.cursor < end; s.cursor++ {
		s.Simplify(s.cursor)
		s.instr(s.cursor)
	}
	if s.final {
		s.settle()
		s.describe()
		s.nameLoops(names)
	}
	s.settle()
	if s.final {
		s.removeEffects(end)
	}
	s.Finish()
}

func (s *pass) removeEffects(end cfg.Value) {
	marked := map[cfg.Value]bool{}
	for i := range s.events {
		marked[s.events[i].at] = s.markWrite(&s.events[i])
	}
	for v := cfg.Value(1); v < end; v++ {
		if op := s.f.At(v).Op; op > cfg.OpUse && op.IsMemory() && !marked[v] {
			s.Remove(v)
		}
	}
}

func (s *pass) instr(v cfg.Value) {
	in := *s.f.At(v)
	if in.Op == cfg.OpFind || in.Op == cfg.OpCompare {
		s.MoveTo(s.f.Before(v))
		s.Replace(v, s.Havoc(in.Type, in.Note))
	}
	if in.Op != cfg.OpRead && in.Op != cfg.OpLength || !s.final && !in.Type.Pointer {
		return
	}
	at := s.addressOf(in.Args[0])
	if !s.final && at.varies() {
		return // its index may itself be read from memory
	}
	s.MoveTo(s.f.Before(v))
	defer s.attribute(len(s.f.Instrs), &in)
	var x cfg.Value
	switch {
	case in.Op == cfg.OpLength:
		x = s.Convert(in.Type, s.lengthAt(at, s.f.Before(v)))
	case s.ghostOf(&in) != nil:
		x = s.Convert(in.Type, s.readGhost(at, s.ghostOf(&in), s.f.Before(v)))
	case in.Access.Volatile:
		x = s.havoc(in.Type, s.sets[v], "a volatile load")
	case s.isUnordered(v, s.scalar(at, in.Type, in.Access)):
		x = s.havoc(in.Type, s.sets[v], "a load that a later call may precede")
	default:
		if x = s.read(at, in.Type, in.Access, s.f.Before(v)); in.Type.Pointer {
			break
		}
		if s.assumeBounds(at, v, x); in.Index != bound && !in.Access.Ghost {
			s.assumeTerminator(at, v, x)
			s.noteRead(at, &in, v)
		}
	}
	if marker, ok := s.unordered[v]; ok {
		s.Remove(marker)
	}
	s.Replace(v, x)
}

func (s *pass) isUnordered(read cfg.Value, c *scalar) bool {
	marker, ok := s.unordered[read]
	return ok && s.lastEvent(c, read, marker) != nil
}

// settle finishes the phis of loops.
func (s *pass) settle() {
	for len(s.later) > 0 {
		work := s.later[0]
		s.later = s.later[1:]
		work()
	}
}

// havoc returns an arbitrary value. If it is a pointer, it has the given targets.
func (s *pass) havoc(t cfg.Type, targets pointsto.Set, reason string) cfg.Value {
	if !t.Pointer {
		return s.Havoc(t, reason)
	}
	s.fn.havocs = append(s.fn.havocs, targets)
	v := s.Insert(cfg.Instr{Op: cfg.OpHavoc, Type: t, Index: int32(len(s.fn.havocs)), Note: reason})
	s.setTargets(v, targets)
	return v
}

func (s *pass) setTargets(v cfg.Value, targets pointsto.Set) {
	if !s.IsNew(v) || !s.Type(v).Pointer {
		return
	}
	if int(v) >= len(s.sets) {
		s.sets = append(s.sets, make([]pointsto.Set, int(v)+1-len(s.sets))...)
	}
	s.sets[v] = targets
}

// targets returns those of a pointer, which may be new.
func (s *pass) targets(v cfg.Value) pointsto.Set {
	v = s.Resolve(v)
	switch in := s.f.At(v); {
	case !s.IsNew(v) || int(v) < len(s.sets) && s.sets[v] != nil:
		return s.sets[v]
	case in.Op == cfg.OpAddress:
		return pointsto.Set{{Object: s.Points.ID(in.Object)}}
	case in.Op == cfg.OpOffset:
		return s.locate(s.addressOf(v), s.tracer).targets
	case in.Op == cfg.OpSelect:
		s.setTargets(v, s.targets(in.Args[1]).Union(s.targets(in.Args[2])))
		return s.sets[v]
	}
	return nil
}
