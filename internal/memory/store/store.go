package store

import (
	"iter"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// A Layout numbers the instances of one program, for all stores that are compared.
type Layout struct {
	// Steps counts the work done. One is about as much as an instruction takes.
	Steps int64

	footprint           *Footprint
	bigEndian           bool
	anything, undefined Value
	blank               *cfg.Object // of bytes on their way, which are undefined unless set
	starts              []Value     // by instance
	globals             []*object   // by instance: what a store has that has not written it
	instances           map[*cfg.Object][]Instance
}

// NewLayout returns a layout without instances.
func NewLayout(bigEndian bool) *Layout {
	return &Layout{bigEndian: bigEndian, anything: Anything(), undefined: Undefined(), blank: &cfg.Object{Kind: cfg.Stack}, instances: map[*cfg.Object][]Instance{}}
}

// NewInstance returns a further instance of an object, which no store has yet.
func (s *Layout) NewInstance(o *cfg.Object) Instance {
	i := Instance(len(s.starts))
	s.starts, s.globals, s.instances[o] = append(s.starts, Start(i)), append(s.globals, nil), append(s.instances[o], i)
	return i
}

// Address returns the pointer to a global or a function. Every store has those.
func (s *Layout) Address(o *cfg.Object) Value {
	if s.instances[o] == nil {
		size := interval.Of(o.Size, o.Size)
		if o.Size < 0 {
			size = interval.Of(0, span.Far)
		}
		i := s.NewInstance(o)
		s.globals[i] = &object{Layout: s, kind: o, size: size}
	}
	return s.starts[s.instances[o][0]]
}

const pageSize = 32

type page struct {
	owner   *Store
	objects [pageSize]*object
}

// A Store has the content of all instances that are alive.
type Store struct {
	*Layout
	pages []*page
}

// New returns the store at the start of a run.
func New(layout *Layout) *Store { return &Store{Layout: layout} }

// Fork returns two stores like s, which must not be used again.
func (s *Store) Fork() (*Store, *Store) {
	s.Steps += int64(len(s.pages)) / pageSize
	return &Store{s.Layout, s.pages}, &Store{s.Layout, slices.Clone(s.pages)}
}

// object returns the content of an instance, or nil if it is not alive.
func (s *Store) object(i Instance) *object {
	if n := int(i / pageSize); n < len(s.pages) && s.pages[n] != nil && s.pages[n].objects[i%pageSize] != nil {
		return s.pages[n].objects[i%pageSize]
	}
	return s.globals[i]
}

func (s *Store) set(i Instance, o *object) {
	n := int(i / pageSize)
	if n >= len(s.pages) {
		s.pages = append(s.pages, make([]*page, n+1-len(s.pages))...)
	}
	if old := s.pages[n]; old == nil {
		s.pages[n] = &page{owner: s}
	} else if old.owner != s {
		s.pages[n] = &page{s, old.objects}
	}
	s.pages[n].objects[i%pageSize] = o
}

// own returns the content of a live instance, to change it.
func (s *Store) own(i Instance) *object {
	o := s.object(i)
	if o.owner != s {
		o = o.clone(s)
		s.set(i, o)
	}
	return o
}

// Allocate returns the pointer to a new object. If the instance is alive, it stands for both from now on.
func (s *Store) Allocate(i Instance, kind *cfg.Object, size interval.Interval) Value {
	fresh := &object{Layout: s.Layout, owner: s, kind: kind, size: size}
	if s.touch(i, 0, 0); kind.Kind != cfg.Stack {
		s.open()
	}
	if s.object(i) == nil {
		s.set(i, fresh)
	} else {
		fresh.many = true
		s.own(i).merge(fresh, Least)
	}
	return s.starts[i]
}

// End ends the life of an instance.
func (s *Store) End(i Instance) { s.set(i, nil) }

// Facts are what is known of an instance, apart from its content.
type Facts struct {
	Kind *cfg.Object // nil if it is not alive
	Size interval.Interval
	Many bool // it may stand for several objects at once
}

// Facts describes an instance.
func (s *Store) Facts(i Instance) Facts {
	s.touch(i, 0, 0)
	if o := s.object(i); o != nil {
		return Facts{o.kind, o.size, o.many}
	}
	return Facts{}
}

func (o *object) merge(other *object, combine Combination) (grew bool) {
	if grew = other.many && !o.many || !o.size.Includes(other.size); grew {
		o.many, o.size = o.many || other.many, combine(Number(o.size), Number(other.size), 64).Number
	}
	return o.include(other, 0, o.limit(), span.Span{}, combine) || grew
}

// differences yields the instances for which another store has an object that s has not.
func (s *Store) differences(other *Store) iter.Seq[Instance] {
	return func(yield func(Instance) bool) {
		for n := range max(len(s.pages), len(other.pages)) {
			if s.Steps++; n < len(s.pages) && n < len(other.pages) && s.pages[n] == other.pages[n] {
				continue
			}
			for i := Instance(n * pageSize); int(i) < min((n+1)*pageSize, len(s.starts)); i++ {
				if more := other.object(i); more != nil && more != s.object(i) && !yield(i) {
					return
				}
			}
		}
	}
}

// Include makes s hold what another store does too, and reports whether that is more. The other must not be written again.
func (s *Store) Include(other *Store, combine Combination) (grew bool) {
	for i := range s.differences(other) {
		if s.object(i) == nil {
			s.set(i, other.object(i))
			grew = true
		} else {
			grew = s.own(i).merge(other.object(i), combine) || grew
		}
	}
	return grew
}

// CoversAll reports whether s holds all that another store does.
func (s *Store) CoversAll(other *Store) bool {
	for i := range s.differences(other) {
		if !s.object(i).covers(other.object(i), 0, span.Far) {
			return false
		}
	}
	return true
}

// covers reports whether o holds, from one offset up to another, all that another object does. Either may be nil.
func (o *object) covers(other *object, from, to int64) bool {
	if o == other || o == nil || other == nil {
		return o == other
	}
	stop := func(run, Value) bool { return false }
	return (o.many || !other.many) && o.size.Includes(other.size) && !o.compare(other, from, min(to, other.limit()), span.Span{}, stop)
}

// Forget makes size bytes at some offsets arbitrary, in all instances of an object.
func (s *Store) Forget(kind *cfg.Object, at span.Span, size int64) {
	if kind.Kind == cfg.Global {
		s.Address(kind)
	} else {
		s.open()
	}
	for _, i := range s.instances[kind] {
		s.Steps++
		s.forget(i, at, size)
	}
}

func (s *Store) forget(i Instance, at span.Span, size int64) {
	s.touch(i, at.Lo, at.Hi+size)
	o := s.object(i)
	if o == nil || o.kind.ReadOnly {
		return
	}
	from, to := max(0, at.Lo), min(at.Hi+size, o.limit())
	if from < to && !o.isArbitrary(from, to) {
		s.own(i).put(run{from, to, 1, s.anything})
	}
}

// isArbitrary reports whether one run says that nothing is known of some bytes.
func (o *object) isArbitrary(from, to int64) bool {
	r := o.runAt(from)
	return r.to >= to && r.To != nil && r.To.Lost && r.To.Null
}
