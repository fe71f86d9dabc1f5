package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// forwardBudget bounds the blocks and writes that are looked at to forward one load.
const forwardBudget = 200

// A forwarder replaces a load by the value that an earlier access left at the same address. That
// gives p->next one root each time it is read, and a[i] one value. A call of strlen counts as a load.
type forwarder struct {
	*Function
	replaced []*ir.Value // by load
	numbers  []int32     // by value: equal numbers are equal values
	known    map[expression]int32
	latest   map[location][]*ir.Value // the accesses so far
	writers  [][]*ir.Value            // by block
	prints   map[*ir.Value]Footprint
	position []int32     // by value, in its block
	visited  []*ir.Value // by block: the load whose search came by
}

type expression struct {
	op     ir.Op
	flags  ir.Flags
	typ    *ir.Type
	global *ir.Global
	x, y   int64
}

type location struct {
	address int32
	typ     *ir.Type
	op      ir.Op // OpCall for the length of the string there
}

// forwardLoads reports whether it replaced a pointer, or anything by a constant.
func (p *Program) forwardLoads() (changed bool) {
	p.each(p.BottomUp, func(f *Function) { changed = f.forwardLoads() || changed })
	return changed
}

func (f *Function) forwardLoads() (changed bool) {
	w := &forwarder{
		Function: f, replaced: make([]*ir.Value, f.NumValues), numbers: make([]int32, f.NumValues),
		known: map[expression]int32{}, latest: map[location][]*ir.Value{}, prints: map[*ir.Value]Footprint{},
		writers: make([][]*ir.Value, f.Reachable), position: make([]int32, f.NumValues), visited: make([]*ir.Value, f.Reachable),
	}
	for _, b := range f.Blocks[:f.Reachable] {
		for i, v := range b.Instrs {
			if w.position[v.ID] = int32(i); v.Op == ir.OpStore || v.Op == ir.OpCall || synchronizes(v) {
				w.writers[b.Index] = append(w.writers[b.Index], v)
			}
		}
	}
	forwarded := false
	for v := range f.Instrs {
		if (v.Op == ir.OpLoad || v.Op == ir.OpStore || v.Op == ir.OpCall && len(v.Blocks) == 0 && f.calls[v.ID].ReadsString()) && w.visit(v) {
			forwarded, changed = true, changed || v.Type.Kind == ir.Pointer || w.replaced[v.ID].IsConstant()
		}
	}
	if forwarded {
		replaceUses(f.Func, w.replaced)
	}
	return changed
}

// visit reports whether the access v is a load that it could forward.
func (w *forwarder) visit(v *ir.Value) bool {
	t := content(v).Type
	if v.Flags&(ir.Volatile|ir.Atomic) != 0 || t.Kind != ir.Int && t.Kind != ir.Pointer {
		return false
	}
	at := location{w.number(address(v)), t, ir.OpLoad}
	if v.Op == ir.OpCall {
		at.op = ir.OpCall
	}
	earlier := w.latest[at]
	w.latest[at] = append(earlier, v)
	if v.Op == ir.OpStore {
		return false
	}
	const candidates = 8
	for _, e := range slices.Backward(earlier[max(0, len(earlier)-candidates):]) {
		if e.Block.Dominates(v.Block) {
			if value := replacement(content(e), w.replaced); value.Op != ir.OpUndef && w.unchanged(e, v) {
				w.replaced[v.ID] = value
			}
			break
		}
	}
	return w.replaced[v.ID] != nil
}

// content returns the value that an access reads or writes.
func content(access *ir.Value) *ir.Value {
	if access.Op == ir.OpStore {
		return access.Args[0]
	}
	return access
}

// address returns where an access reads or writes.
func address(access *ir.Value) *ir.Value {
	if access.Op == ir.OpStore {
		return access.Args[1]
	}
	return access.Args[0]
}

// unchanged reports whether nothing on the way from the access e to the load may write what it reads.
func (w *forwarder) unchanged(e, load *ir.Value) bool {
	span, budget := w.Pointer(address(load)).Root.Whole(), forwardBudget
	if load.Op == ir.OpLoad {
		span = w.Access(load).Span
	}
	clean := func(b *ir.Block, after, before int32) bool {
		writers := w.writers[b.Index]
		start, _ := slices.BinarySearchFunc(writers, after+1, func(v *ir.Value, at int32) int { return int(w.position[v.ID] - at) })
		for _, v := range writers[start:] {
			if w.position[v.ID] >= before {
				break
			}
			if budget--; budget < 0 || w.footprint(v, e).Hits(span) {
				return false
			}
		}
		return true
	}
	const end = 1<<31 - 1
	if e.Block == load.Block {
		return clean(e.Block, w.position[e.ID], w.position[load.ID])
	}
	if !clean(load.Block, -1, w.position[load.ID]) || !clean(e.Block, w.position[e.ID], end) {
		return false
	}
	for work := []*ir.Block{load.Block}; len(work) > 0; {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		for _, pred := range b.Preds {
			if pred == e.Block || w.visited[pred.Index] == load {
				continue
			}
			if budget--; budget < 0 || !clean(pred, -1, end) {
				return false
			}
			w.visited[pred.Index], work = load, append(work, pred)
		}
	}
	return true
}

// footprint returns what v may write, if it runs after the access e and before anything has changed
// what e left. A pointer that has been loaded from there in the meantime is the one that e left.
func (w *forwarder) footprint(v, e *ir.Value) Footprint {
	written, ok := w.prints[v]
	if !ok {
		if written = w.Footprint(v); v.Flags&ir.Invoke != 0 {
			written = w.Thrown(v)
		}
		w.prints[v] = written
	}
	for i, span := range written.spans {
		load := span.Root.Def
		if load == nil || load.Op != ir.OpLoad {
			continue
		}
		pointer := w.replaced[load.ID]
		if pointer == nil && w.rereads(load, e) {
			pointer = replacement(content(e), w.replaced)
		}
		if pointer != nil {
			written.spans = slices.Clone(written.spans)
			written.spans[i] = w.Pointer(pointer).Root.Whole()
		}
	}
	return written
}

// rereads reports whether load always follows the access e and reads the same place.
func (w *forwarder) rereads(load, e *ir.Value) bool {
	p, q := w.Pointer(address(load)), w.Pointer(address(e))
	return load.Flags&(ir.Volatile|ir.Atomic) == 0 && load.Type == content(e).Type &&
		p.Root == q.Root && p.Offset == q.Offset && p.Stride == 0 && q.Stride == 0 &&
		e.Block.Dominates(load.Block) && (e.Block != load.Block || w.position[e.ID] < w.position[load.ID])
}

// number returns a number that only values equal to v share.
func (w *forwarder) number(v *ir.Value) int32 {
	v = replacement(v, w.replaced)
	if !v.IsConstant() && w.numbers[v.ID] != 0 {
		return w.numbers[v.ID]
	}
	e := expression{op: v.Op, flags: v.Flags &^ ir.Indirect, typ: v.Type}
	switch {
	case v.Op == ir.OpGlobal:
		e.global = v.Global
	case v.Op == ir.OpInt && v.Text == "":
		e.x = v.Int
	case v.Op == ir.OpGEP || v.Op >= ir.OpAdd && v.Op <= ir.OpBitCast && v.Op != ir.OpICmp:
		if v.Op == ir.OpGEP {
			e.typ = v.Elem
		}
		for _, arg := range v.Args {
			e.x, e.y = int64(w.intern(e)), int64(w.number(arg))
		}
	default:
		e.x = -int64(len(w.known)) - 1 // like no other
	}
	n := w.intern(e)
	if !v.IsConstant() {
		w.numbers[v.ID] = n
	}
	return n
}

func (w *forwarder) intern(e expression) int32 {
	n := w.known[e]
	if n == 0 {
		n = int32(len(w.known) + 1)
		w.known[e] = n
	}
	return n
}
