// Package pointsto finds what each pointer of a program may point to, which objects outside code
// can reach, and what each call through a pointer may run.
//
// The analysis is inclusion-based, as Andersen's, and flow-insensitive. An object is a global, a
// function or an allocation site; its fields are told apart by their offsets. One object,
// [Outside], stands for all that has escaped.
package pointsto

import (
	"cmp"
	"iter"
	"slices"
	"sort"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// A Result is the solution for one program.
type Result struct {
	program   *cfg.Program
	objects   []*object
	ids       map[*cfg.Object]ID
	functions map[*cfg.Function]*function
	sets      []Set // by node
	unknown   Set
	outside   cfg.Reach // the longest of the outside code that runs
}

type object struct {
	*cfg.Object
	store
	// reach is the least that outside code needs to get at the object, or 0.
	reach cfg.Reach
}

// isOpen reports whether outside code may write the object.
func (o *object) isOpen() bool { return o.reach != 0 && !o.ReadOnly }

// clip returns the offsets at which an access of up to size bytes may start, and whether there are any.
func (o *object) clip(at span.Span, size int64) (span.Span, bool) {
	if o.Size < 0 {
		return at.Clip(min(0, 1-size), span.Far)
	}
	return at.Clip(min(0, 1-size), o.Size-1)
}

// Analyze solves a program. With an entry, only the code that a run can get to counts. Keeps reports
// whether a function without a body may keep a parameter, or return it.
func Analyze(p *cfg.Program, keeps func(f *cfg.Function, param int) bool) *Result {
	s := &solver{keeps: keeps, Result: &Result{
		program: p, ids: map[*cfg.Object]ID{}, functions: map[*cfg.Function]*function{}, unknown: Unknown(),
		objects: []*object{{Object: &cfg.Object{Name: "outside", Kind: cfg.Heap, Size: -1}, reach: cfg.Handed}},
	}}
	s.nodes = []node{outsideNode: {set: s.unknown, told: s.unknown}, sinkNode: {}}
	s.numberObjects()
	s.start()
	s.solve()
	if p.Entry == nil {
		s.callTheUncalled()
	}
	s.sets = make([]Set, len(s.nodes))
	for i, n := range s.nodes {
		s.sets[i] = n.set
	}
	for _, o := range s.objects {
		o.watchers, o.watched, o.byPart = nil, nil, nil
	}
	for _, fn := range s.functions {
		for _, t := range fn.targets {
			slices.SortFunc(t.Functions, func(f, g *cfg.Function) int { return cmp.Compare(s.ID(f.Code()), s.ID(g.Code())) })
		}
	}
	return s.Result
}

func (s *solver) numberObjects() {
	number := func(o *cfg.Object) {
		if _, ok := s.ids[o]; !ok && o != nil {
			s.ids[o], s.objects = ID(len(s.objects)), append(s.objects, &object{Object: o})
		}
	}
	for _, o := range s.program.Objects {
		number(o)
	}
	for _, f := range s.program.Functions {
		for i := range f.Instrs {
			number(f.Instrs[i].Object)
		}
	}
	for i := 0; i < len(s.objects); i++ {
		for _, piece := range s.objects[i].Content {
			number(piece.Target)
		}
	}
}

func (s *solver) start() {
	p := s.program
	// Nothing is known of what a skipped function names.
	skipped := slices.ContainsFunc(p.Functions, func(f *cfg.Function) bool { return f.Skipped != "" })
	for _, f := range p.Functions {
		if f == p.Entry && !skipped {
			s.callWithAnything(s.function(f))
		} else if f.Visibility != cfg.Internal && !s.IsNamed(f) || skipped {
			s.callFromOutside(s.function(f))
		}
	}
	for _, f := range p.Startup {
		s.callWithAnything(s.function(f))
	}
	for id, o := range s.objects {
		if o.Kind == cfg.Global && (skipped || o.Public && !o.Zeroed && len(o.Content) == 0) {
			s.escape(ID(id), cfg.Named)
		}
	}
	if p.Entry == nil {
		s.runOutside(cfg.Callbacks)
	}
}

// callTheUncalled gives any arguments to the functions that nothing calls, callers first.
func (s *solver) callTheUncalled() {
	idle := slices.DeleteFunc(slices.Clone(s.program.Functions), func(f *cfg.Function) bool { return s.function(f).active })
	for _, group := range slices.Backward(cfg.Components(idle, (*cfg.Function).Callees)) {
		if !s.function(group[0]).active {
			for _, f := range group {
				s.callWithAnything(s.function(f))
			}
			s.solve()
		}
	}
}

// initial tells of the pointers that a part of an object starts with.
func (r *Result) initial(o *object, p part, tell func(part, Set)) {
	if o.Kind != cfg.Global {
		return
	}
	if !o.Zeroed {
		tell(part{span.All(), 1}, r.unknown)
	}
	first := sort.Search(len(o.Content), func(i int) bool { return o.Content[i].Offset+o.Content[i].Size > p.at.Lo })
	numbers := 0
	for _, piece := range o.Content[first:] {
		at := part{span.At(piece.Offset), piece.Size}
		switch {
		case piece.Offset >= p.at.Hi+p.size:
			return
		case piece.Target != nil && p.meets(at):
			offset, _ := piece.Number.Int64()
			tell(at, Set{{r.ID(piece.Target), span.At(offset)}})
		case piece.Target != nil || numbers > tuning.CopiedFields:
		case (piece.Unknown || !r.program.Typed && (piece.Bytes != "" || !piece.Number.IsZero())) && p.meets(at):
			if numbers++; numbers > tuning.CopiedFields {
				at = part{span.All(), 1}
			}
			tell(at, r.unknown)
		}
	}
}

func (r *Result) withoutEscaped(set Set) Set {
	escaped := func(t Target) bool { return t.Object != Outside && r.objects[t.Object].reach != 0 }
	if !slices.ContainsFunc(set, escaped) {
		return set
	}
	return slices.DeleteFunc(slices.Clone(set), escaped)
}

// ID returns the number of an object of the program.
func (r *Result) ID(o *cfg.Object) ID { return r.ids[o] }

// Objects yields the numbers of all objects.
func (r *Result) Objects() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for id := ID(0); int(id) < len(r.objects) && yield(id); {
			id++
		}
	}
}

// Object returns the object with a number.
func (r *Result) Object(id ID) *cfg.Object { return r.objects[id].Object }

// Reach returns the least with which outside code can get at an object, or 0 if it has not escaped.
func (r *Result) Reach(id ID) cfg.Reach { return r.objects[id].reach }

// IsExternal reports whether outside code may call f. The start of a run does not count.
func (r *Result) IsExternal(f *cfg.Function) bool {
	return r.functions[f] != nil && r.functions[f].external
}

// IsNamed reports whether f is exported from a program that has an entry elsewhere. Outside code is
// taken not to call it, but what it writes counts as if it did.
func (r *Result) IsNamed(f *cfg.Function) bool {
	return f.Visibility == cfg.Exported && r.program.Entry != nil && f != r.program.Entry
}

// IsRoot reports whether f may get arguments that no instruction of the program passes.
func (r *Result) IsRoot(f *cfg.Function) bool { return r.functions[f] != nil && r.functions[f].root }

// IsPostponed reports whether f may run while a caller is unwound.
func (r *Result) IsPostponed(f *cfg.Function) bool {
	return r.functions[f] != nil && r.functions[f].postponed
}

// IsAbandoned reports whether f may run in a call that has only its writes.
func (r *Result) IsAbandoned(f *cfg.Function) bool {
	return r.functions[f] != nil && r.functions[f].abandoned
}

// IsActive reports whether a run may get to f.
func (r *Result) IsActive(f *cfg.Function) bool {
	return r.functions[f] != nil && r.functions[f].active
}

// Param returns the targets of a parameter.
func (r *Result) Param(f *cfg.Function, i int) Set {
	if !r.IsActive(f) {
		return nil
	}
	return r.sets[r.functions[f].params[i]]
}

// Returned returns the targets of a result.
func (r *Result) Returned(f *cfg.Function, i int) Set {
	if !r.IsActive(f) {
		return nil
	}
	return r.sets[r.functions[f].results[i]]
}

// Targets returns what a call through a pointer may run.
func (r *Result) Targets(f *cfg.Function, call cfg.Value) cfg.Targets {
	if !r.IsActive(f) {
		return cfg.Targets{Others: true}
	}
	return *r.functions[f].targets[call]
}

// Contents returns the targets of a pointer of the given size that is read through a set.
func (r *Result) Contents(address Set, size int64) (set Set) {
	for _, t := range address {
		o := r.objects[t.Object]
		at, inside := o.clip(t.Span, size)
		if o.isOpen() {
			set = set.Union(r.unknown)
		} else if p := (part{at, size}); inside {
			r.initial(o, p, func(_ part, more Set) { set = set.Union(more) })
			for _, f := range o.fields {
				if p.meets(f.part) {
					set = set.Union(r.sets[f.node])
				}
			}
		}
	}
	if set.HasOutside() {
		return r.withoutEscaped(set)
	}
	return set
}

// Overlap reports whether size bytes through one set may overlap other bytes through another.
func (r *Result) Overlap(s Set, size int64, t Set, other int64) bool {
	escaped := func(x Target) bool { return r.objects[x.Object].reach != 0 }
	if s.HasOutside() && slices.ContainsFunc(t, escaped) || t.HasOutside() && slices.ContainsFunc(s, escaped) {
		return true
	}
	for len(s) > 0 && len(t) > 0 {
		switch {
		case s[0].Object < t[0].Object:
			s = s[1:]
		case t[0].Object < s[0].Object:
			t = t[1:]
		case s[0].Meets(size, t[0].Span, other):
			return true
		default:
			s, t = s[1:], t[1:]
		}
	}
	return false
}
