package llvm

import (
	"bytes"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// An object is memory that the caller passes. What the run does not choose of it is zero.
type object struct {
	name    string
	element *debuginfo.Type // nil for void
	extent  extent
	pointer heap.Value
	// count is the number of its elements, without the zero that ends a string. Of an ample one, so many bytes were used.
	count heap.Value
	used  int64
	// It starts with a text if its elements are bytes. Otherwise each scalar is chosen when it is first read.
	text   []byte
	isText bool
	fields []field
	// isMade is set if the program's own functions have made it, and isTried if it is what a trial is about.
	isMade, isTried bool
	// doubtful is set on a string that may as well be meant as room to write in.
	doubtful bool
	depth    int
}

type field struct {
	offset int64
	path   string // from its element, as in ".items[2]"
	typ    *debuginfo.Type
	given
}

func (o *object) unit() int64 { return max(1, o.element.Size()) }

func (r *run) allocate(o *object, zeroed bool, size heap.Value) {
	if o.extent == ample {
		size = heap.Number(max(tuning.AmpleSize, o.unit()))
	}
	o.pointer = r.h.New(&cfg.Object{Kind: cfg.Heap, Zeroed: zeroed}, r.h.Count(size))
	o.pointer.Into.SizeShadow, r.objects[o.pointer.Into] = size.Shadow, o
}

// touch notes an access of size bytes at p, and returns its offset.
func (r *run) touch(o *object, p heap.Value, size int64) int64 {
	offset := heap.Low(p.N)
	if o.used = max(o.used, offset+size); o.isTried {
		r.trial.touched = true
	}
	return offset
}

// blank gives an object room for one element, which is not initialized.
func (r *run) blank(o *object) {
	r.allocate(o, false, heap.Value{})
	o.pointer.Into.Touch = func(p heap.Value, size int64, _ cfg.Type, writes bool) {
		// To read what has not been written shows that a function is no maker.
		if r.touch(o, p, size); o.isTried && !writes && r.h.IsUntouched(p, size) {
			r.trial.overrun = true
		}
	}
}

// buffer gives an object its elements.
func (r *run) buffer(o *object, n *search.Node) {
	if _, isInteger := integer(o.element); o.unit() == 1 && (o.element == nil || isInteger && !o.element.IsBool()) {
		r.bytes(o, n)
		return
	}
	t := cfg.Unsigned(8)
	switch {
	case o.isTried:
		o.count = heap.Number(int64(r.trial.length))
	case o.extent != ample:
		o.count = lift(t, r.t.Number(n.Field(0), narrow(t), search.Passed))
	}
	r.allocate(o, true, r.h.Derive(cfg.OpMul, cfg.Extent(), o.count, heap.Number(o.unit())))
	o.pointer.Into.Touch = func(p heap.Value, size int64, _ cfg.Type, writes bool) {
		for offset, end := r.touch(o, p, size), heap.Low(p.N)+size; !writes && offset < end && len(o.fields) < tuning.ChosenFields; {
			offset += r.choose(o, offset, n)
		}
	}
}

// choose gives the scalar at an offset a value, if there is one without, and returns the bytes to go on by.
func (r *run) choose(o *object, offset int64, n *search.Node) int64 {
	for _, size := range [...]int64{8, 4, 2, 1} {
		at := o.pointer.Plus(offset)
		if offset+size > at.Into.Size() || !r.h.IsUntouched(at, size) {
			continue
		}
		r.h.Steps -= tuning.NodeCost
		path, t := o.element.Member("x", offset%o.unit(), size)
		if t == nil {
			continue
		}
		f, node := field{offset: offset, path: path[1:], typ: t, given: given{Value: unknown()}}, n.Field(1+len(o.fields))
		if typ, ok := integer(t); ok {
			f.Value = r.number(node, typ)
		} else if t.IsVoid() || t.Target().IsOpen() && !r.isHidden(t.Target()) {
			f.given = r.behind(o, t, node)
		}
		o.fields = append(o.fields, f)
		r.h.Store(at, f.Value, size)
		return size
	}
	return 1
}

func (r *run) isHidden(t *debuginfo.Type) bool {
	k := r.kinds["struct "+t.Name()]
	return k != nil && k.hidden || isStream(t)
}

// behind chooses a pointer that an object holds.
func (r *run) behind(holder *object, t *debuginfo.Type, n *search.Node) given {
	if holder.depth >= tuning.ChosenDepth || n.Field(0).Choice(2, search.Particular) == 1 {
		return given{}
	}
	o := &object{name: holder.name, element: t.Target(), depth: holder.depth + 1}
	if holder.extent == declared {
		o.extent = declared
	}
	r.buffer(o, n.Field(1))
	return given{o.pointer, o}
}

// bytes gives an object a text.
func (r *run) bytes(o *object, n *search.Node) {
	role := search.Data
	if o.extent == counted {
		role = search.Passed
	}
	text, length, first := r.t.Text(n, role)
	if o.isTried {
		text = bytes.Repeat([]byte{'a'}, r.trial.length)
		length.N = int64(len(text))
	}
	o.text, o.isText, o.count = text, true, lift(cfg.Signed(64), length)
	r.allocate(o, true, r.h.Derive(cfg.OpAdd, cfg.Extent(), o.count, heap.Number(int64(btoi(o.extent == terminated)))))
	r.put(o.pointer, text, first)
	o.pointer.Into.Touch = func(p heap.Value, size int64, _ cfg.Type, writes bool) {
		// The zeros after the text have no shadows, so the search has to learn that it could be longer.
		if offset := r.touch(o, p, size); !writes && offset+size > length.N && r.h.Depth() > 0 {
			r.t.Compare(r.here(), search.Le, word(), search.Value{N: offset + size}, length)
		}
	}
}

// put stores a text whose bytes have the shadows from first on, if that is not 0.
func (r *run) put(p heap.Value, text []byte, first search.Shadow) {
	r.h.Steps -= int64(len(text)) / 2
	for i := len(text) - 1; i >= 0; i-- {
		b := heap.Number(int64(text[i]))
		if first != 0 {
			b.Shadow = heap.Shadow(first) + heap.Shadow(i)
		}
		r.h.Store(p.Plus(int64(i)), b, 1)
	}
}

// here returns a site for the last call or check that the run came to.
func (r *run) here() uint32 { return r.frame().site + uint32(r.h.Frames()[r.h.Depth()-1].At) }
