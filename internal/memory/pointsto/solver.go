package pointsto

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/tuning"
)

// pointerSize bounds the bytes of a pointer.
const pointerSize = 8

type nodeID int32

// The fixed nodes: one that always holds Outside, and one that lets all escape that it gets.
const (
	noNode nodeID = iota
	outsideNode
	sinkNode
)

// A node is a pointer variable.
type node struct {
	set    Set
	edges  []edge
	uses   []func(Target) // told of each new target
	told   Set
	growth int32
	queued bool
}

type edge struct {
	to nodeID
	by span.Span
}

// A part is size bytes at some offsets.
type part struct {
	at   span.Span
	size int64
}

func (p part) meets(q part) bool { return p.at.Meets(p.size, q.at, q.size) }

// A field holds the pointers that are stored in a part of an object.
type field struct {
	part
	node nodeID
}

// A store is the fields of an object, or of the bytes that a copy moves.
type store struct {
	fields   []field
	byPart   map[part]nodeID
	watchers []watcher
	watched  map[watchKey]bool
}

// A watcher is told of each field that meets its part.
type watcher struct {
	part
	tell func(field)
}

type watchKey struct {
	part
	by nodeID
}

type solver struct {
	*Result
	keeps func(f *cfg.Function, param int) bool
	nodes []node
	queue []nodeID
	// later holds work that would otherwise nest without bound.
	later []func()
}

func (s *solver) newNode() nodeID {
	s.nodes = append(s.nodes, node{})
	return nodeID(len(s.nodes) - 1)
}

func (s *solver) add(id nodeID, more Set) {
	n := &s.nodes[id]
	if id == sinkNode {
		s.escapeAll(more)
		return
	}
	if n.set.HasOutside() || more.HasOutside() {
		more = s.withoutEscaped(more)
	}
	join := span.Span.Join
	if n.growth > tuning.OffsetGrowth {
		join = span.Span.Widen
	}
	set, grew := n.set.merge(more, join)
	if !grew {
		return
	}
	if len(set) == len(n.set) {
		n.growth++
	}
	if len(set) > tuning.Targets {
		s.escapeAll(set)
		set = s.unknown
	}
	if n.set = set; !n.queued {
		n.queued, s.queue = true, append(s.queue, id)
	}
}

func (s *solver) escapeAll(set Set) {
	for _, t := range set {
		s.escape(t.Object, cfg.Handed)
	}
}

// escape lets outside code of the given reach, or a longer one, at an object.
func (s *solver) escape(id ID, reach cfg.Reach) {
	o := s.objects[id]
	first := o.reach == 0
	if first || reach < o.reach {
		o.reach = reach
	}
	if first {
		s.later = append(s.later, func() { s.expose(o) })
	}
}

func (s *solver) expose(o *object) {
	everywhere := part{span.All(), 1}
	if o.Kind == cfg.Code {
		s.callFromOutside(s.function(o.Function))
	} else if s.watch(o, everywhere, sinkNode, func(f field) { s.flow(f.node, sinkNode, span.Span{}) }); !o.ReadOnly {
		s.flow(outsideNode, s.field(&o.store, everywhere, tuning.Fields), span.Span{})
	}
}

// flow makes to include from, moved by some bytes.
func (s *solver) flow(from, to nodeID, by span.Span) {
	if from == noNode || to == noNode || from == to && by == (span.Span{}) {
		return
	}
	if n := &s.nodes[from]; from != outsideNode && (len(n.edges) == 0 || n.edges[len(n.edges)-1] != edge{to, by}) {
		n.edges = append(n.edges, edge{to, by})
	}
	s.add(to, s.nodes[from].set.Shift(by))
}

// each tells use of every target that a node has or gets.
func (s *solver) each(id nodeID, use func(Target)) {
	if id == noNode {
		return
	}
	if id != outsideNode {
		s.nodes[id].uses = append(s.nodes[id].uses, use)
	}
	for _, t := range s.nodes[id].told {
		use(t)
	}
}

func (s *solver) solve() {
	for len(s.queue)+len(s.later) > 0 {
		for len(s.later) > 0 {
			work := s.later[0]
			s.later = s.later[1:]
			work()
		}
		if len(s.queue) > 0 {
			id := s.queue[0]
			s.queue = s.queue[1:]
			s.propagate(id)
		}
	}
}

func (s *solver) propagate(id nodeID) {
	n := &s.nodes[id]
	set, told, edges, uses := n.set, n.told, n.edges, n.uses
	n.queued, n.told = false, set
	news := slices.DeleteFunc(slices.Clone(set), func(t Target) bool {
		old, found := told.Find(t.Object)
		return found && old == t.Span
	})
	for _, e := range edges {
		s.add(e.to, news.Shift(e.by))
	}
	for _, use := range uses {
		for _, t := range news {
			use(t)
		}
	}
}

// field returns the node for a part of a store.
func (s *solver) field(st *store, p part, limit int) nodeID {
	if id, ok := st.byPart[p]; ok {
		return id
	}
	if everywhere := (part{span.All(), 1}); len(st.fields) >= limit && p != everywhere {
		return s.field(st, everywhere, limit)
	}
	if st.byPart == nil {
		st.byPart = map[part]nodeID{}
	}
	f := field{p, s.newNode()}
	st.fields, st.byPart[p] = append(st.fields, f), f.node
	watchers := st.watchers
	s.later = append(s.later, func() {
		for _, w := range watchers {
			if w.meets(p) {
				w.tell(f)
			}
		}
	})
	return f.node
}

// watch tells of the fields and the first content in a part of an object. The node by tells one
// watcher from another.
func (s *solver) watch(o *object, p part, by nodeID, tell func(field)) {
	if !s.watchStore(&o.store, p, by, tell) {
		return
	}
	s.initial(o, p, func(at part, set Set) {
		id := outsideNode
		if !set.HasOutside() {
			id = s.newNode()
			s.add(id, set)
		}
		tell(field{at, id})
	})
}

// watchStore reports whether the watcher is new.
func (s *solver) watchStore(st *store, p part, by nodeID, tell func(field)) bool {
	key := watchKey{p, by}
	if st.watched[key] {
		return false
	}
	if st.watched == nil {
		st.watched = map[watchKey]bool{}
	}
	st.watched[key], st.watchers = true, append(st.watchers, watcher{p, tell})
	for _, f := range st.fields {
		if p.meets(f.part) {
			tell(f)
		}
	}
	return true
}

// read makes to include the pointers in size bytes at some offsets from an address.
func (s *solver) read(address nodeID, from span.Span, size int64, to nodeID) {
	s.each(address, func(t Target) {
		o := s.objects[t.Object]
		at, inside := o.clip(t.Add(from), size)
		switch {
		case o.isOpen():
			s.add(to, s.unknown)
		case inside:
			s.watch(o, part{at, size}, to, func(f field) { s.flow(f.node, to, span.Span{}) })
		}
	})
}

// write stores the pointers of a node in size bytes at some offsets from an address.
func (s *solver) write(address nodeID, from span.Span, size int64, value nodeID) {
	if value != noNode {
		s.each(address, func(t Target) { s.put(t.Object, part{t.Add(from), size}, value, tuning.Fields) })
	}
}

func (s *solver) put(id ID, p part, value nodeID, limit int) {
	o := s.objects[id]
	at, inside := o.clip(p.at, p.size)
	switch {
	case o.isOpen():
		s.flow(value, sinkNode, span.Span{})
	case inside && !o.ReadOnly:
		s.flow(value, s.field(&o.store, part{at, p.size}, limit), span.Span{})
	}
}

// move copies the pointers in up to size bytes, each to its own offset.
func (s *solver) move(dst, src nodeID, size int64) {
	moved, self := &store{}, s.newNode()
	whole := part{span.Span{}, size}
	s.each(src, func(t Target) {
		o := s.objects[t.Object]
		at, inside := o.clip(t.Span, 1)
		if o.isOpen() {
			s.flow(outsideNode, s.field(moved, whole, tuning.CopiedFields), span.Span{})
		} else if inside {
			s.watch(o, part{at, size}, self, func(f field) {
				if offsets, ok := f.at.Add(at.Neg()).Clip(1-f.size, size-1); ok {
					s.flow(f.node, s.field(moved, part{offsets, f.size}, tuning.CopiedFields), span.Span{})
				}
			})
		}
	})
	s.each(dst, func(t Target) {
		s.watchStore(moved, part{span.All(), 1}, s.newNode(), func(f field) {
			if !whole.meets(f.part) {
				return
			}
			if f.at == span.All() || f.size > pointerSize {
				f.part = whole
			}
			s.put(t.Object, part{t.Add(f.at), f.size}, f.node, tuning.Fields)
		})
	})
}
