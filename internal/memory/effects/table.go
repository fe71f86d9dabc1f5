package effects

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/memory/span"
)

// A Place is Size bytes through any of some targets.
type Place struct {
	Targets pointsto.Set
	Size    int64
	Tag     cfg.Tag
	// Least is the size that its object has at least, if that is one of the outside's.
	Least int64
}

// Writes is a set of places.
type Writes struct {
	regions bitset
	// Reach is that of the outside code that runs, or 0.
	Reach cfg.Reach
}

// Include adds other to w.
func (w *Writes) Include(other Writes) {
	w.regions.include(other.regions)
	w.Reach = max(w.Reach, other.Reach)
}

// IsEmpty reports whether nothing is written.
func (w *Writes) IsEmpty() bool { return w.Reach == 0 && len(w.regions) == 0 }

// A region is a place in one object.
type region struct {
	pointsto.Target
	size int64
	tag  cfg.Tag
}

// A Table numbers the regions that a program writes.
type Table struct {
	points   *pointsto.Result
	regions  []region
	numbers  map[region]int
	byObject map[pointsto.ID][]int
	escaped  map[escapedKey]*escapedRegions
}

type escapedKey struct {
	tag   cfg.Tag
	least int64
}

// escapedRegions are those, among the first so many, that a pointer from outside may reach.
type escapedRegions struct {
	all, outside bitset
	upTo         int
}

// maxLeast bounds the sizes that Place.Least tells apart.
const maxLeast = 16

// Add puts a place into w.
func (t *Table) Add(w *Writes, p Place) {
	for _, target := range p.Targets {
		r := region{target, p.Size, p.Tag}
		if o := t.points.Object(target.Object); o.ReadOnly || p.Size == 0 {
			continue
		} else if target.Object == pointsto.Outside {
			r.Span, r.size = span.All(), 1
		}
		n, ok := t.numbers[r]
		if !ok {
			n = len(t.regions)
			t.regions, t.numbers[r], t.byObject[r.Object] = append(t.regions, r), n, append(t.byObject[r.Object], n)
		}
		w.regions.add(n)
	}
}

// TooSmall reports whether an object belongs to the outside and has fewer bytes than given. An
// outside pointer lies in its object, so an access at a larger offset from it is elsewhere.
func TooSmall(o *cfg.Object, least int64) bool {
	return o.Kind == cfg.Global && !o.Zeroed && len(o.Content) == 0 && 0 < o.Size && o.Size < least
}

func (t *Table) escapedFor(p Place) *escapedRegions {
	key := escapedKey{p.Tag, min(p.Least, maxLeast)}
	e := t.escaped[key]
	if e == nil {
		e = &escapedRegions{}
		t.escaped[key] = e
	}
	for ; e.upTo < len(t.regions); e.upTo++ {
		r := t.regions[e.upTo]
		if t.points.Reach(r.Object) != 0 && r.tag.Meets(p.Tag) && !TooSmall(t.points.Object(r.Object), key.least) {
			if e.all.add(e.upTo); r.Object == pointsto.Outside {
				e.outside.add(e.upTo)
			}
		}
	}
	return e
}

// touches leaves out what callbacks write.
func (t *Table) touches(w *Writes, p Place) bool {
	for _, target := range p.Targets {
		reach := t.points.Reach(target.Object)
		switch {
		case t.points.Object(target.Object).ReadOnly:
			continue
		case w.Reach == cfg.Everything, reach != 0 && reach <= w.Reach && !p.Tag.Sealed:
			return true
		case target.Object == pointsto.Outside:
			if w.regions.meets(t.escapedFor(p).all) {
				return true
			}
			continue
		case reach != 0 && w.regions.meets(t.escapedFor(p).outside):
			return true
		}
		for _, n := range t.byObject[target.Object] {
			if r := &t.regions[n]; w.regions.has(n) && r.Meets(r.size, target.Span, p.Size) && r.tag.Meets(p.Tag) {
				return true
			}
		}
	}
	return false
}

// Tags returns the tags with which w writes what outside code can see.
func (t *Table) Tags(w Writes) (tags []cfg.Tag) {
	for n := range w.regions.members() {
		tag := t.regions[n].tag
		if tag.Sealed = false; t.points.Reach(t.regions[n].Object) != 0 && !slices.Contains(tags, tag) {
			tags = append(tags, tag)
		}
	}
	return tags
}

type bitset []uint64

func (b *bitset) grow(words int) {
	if len(*b) < words {
		*b = append(*b, make(bitset, words-len(*b))...)
	}
}

func (b *bitset) add(n int) {
	b.grow(n/64 + 1)
	(*b)[n/64] |= 1 << (n % 64)
}

func (b *bitset) include(other bitset) {
	b.grow(len(other))
	for i, word := range other {
		(*b)[i] |= word
	}
}

func (b bitset) has(n int) bool { return n/64 < len(b) && b[n/64]>>(n%64)&1 != 0 }

func (b bitset) meets(other bitset) bool {
	for i := range min(len(b), len(other)) {
		if b[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

func (b bitset) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
