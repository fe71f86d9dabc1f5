package store

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/memory/span"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

var seeds = flag.Uint64("seeds", 1500, "the number of random histories")

const objectSize = 24

// A trial does the same to a store and to a real heap. The store gets sets, and the heap one member of each.
type trial struct {
	*rand.Rand
	*heap.Machine
	t       *testing.T
	seed    uint64
	objects []*cfg.Object
	store   *Store
	// isReal is false on a path that the heap does not take.
	isReal       bool
	reads, tight int
}

func pick[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

// offsets returns some of those up to a limit, and one of them.
func (r *trial) offsets(limit int64) (span.Span, int64) {
	first, stride := r.Int64N(limit+1), pick(r.Rand, int64(1), 2, 4, 8)
	if r.IntN(2) == 0 {
		first -= first % stride
	}
	count := pick(r.Rand, 0, 0, r.Int64N((limit-first)/stride+1))
	return span.Scaled(interval.Of(0, count), stride).Add(span.At(first)), first + stride*r.Int64N(count+1)
}

func (r *trial) pointer(size int64) (Value, heap.Value) {
	o := pick(r.Rand, r.objects...)
	p := r.store.Address(o)
	if r.IntN(4) == 0 {
		p = Join(p, r.store.Address(pick(r.Rand, r.objects...)))
	}
	at, k := r.offsets(objectSize - size)
	p.At = at
	return p, r.Global(o).Plus(k)
}

func (r *trial) number() (Value, heap.Value) {
	low, more := pick(r.Rand, 0, 0, 1, -1, 255, 0x1234, -70000, 1<<40), pick(r.Rand, int64(0), 0, 3, 300)
	return Number(interval.Of(int64(low), int64(low)+more)), heap.Number(int64(low) + r.Int64N(more+1))
}

func (r *trial) really(do func()) {
	if r.isReal {
		do()
	}
}

func (r *trial) write() {
	size := pick(r.Rand, int64(1), 2, 4, 4, 8)
	n, k := r.offsets(12)
	switch r.IntN(6) {
	case 0:
		p, actual := r.pointer(8)
		q, target := r.pointer(0)
		r.store.Store(&p, q, 8)
		r.really(func() { r.Store(actual, target, 8) })
	case 1:
		p, actual := r.pointer(n.Hi)
		b := pick(r.Rand, int64(0), 0, 7, 255)
		r.store.Fill(&p, Number(interval.Of(b, b)), n)
		for i := range k {
			r.really(func() { r.Store(actual.Plus(i), heap.Number(b), 1) })
		}
	case 2:
		dst, to := r.pointer(n.Hi)
		src, from := r.pointer(n.Hi)
		r.store.Copy(&dst, &src, n)
		r.really(func() { r.copy(to, from, k) })
	default:
		p, actual := r.pointer(size)
		x, member := r.number()
		r.store.Store(&p, x, size)
		r.really(func() { r.Store(actual, member, size) })
	}
}

// copy runs the heap's own, which keeps the objects of pointers.
func (r *trial) copy(to, from heap.Value, n int64) {
	f := &cfg.Function{Params: []cfg.Param{{Type: cfg.Pointer()}, {Type: cfg.Pointer()}}}
	b := cfg.NewBuilder(f)
	b.Copy(b.Param(0), b.Param(1), b.Int(cfg.Signed(64), n))
	b.Return(nil)
	b.Finish()
	r.Call(f, []heap.Value{to, from})
}

// branch takes two paths, of which the heap takes one, and joins them.
func (r *trial) branch(depth int) {
	first, second := r.store.Fork()
	isReal, taken := r.isReal, r.IntN(2)
	for i, s := range []**Store{&first, &second} {
		r.store, r.isReal = *s, isReal && i == taken
		r.run(r.IntN(4), depth-1)
		*s = r.store
	}
	kept, other := second.Fork()
	first.Include(other, pick(r.Rand, Least, Widening(nil)))
	first.Include(kept, Least) // which may still regroup cells
	if r.store, r.isReal = first, isReal; first.Include(kept, Least) {
		r.t.Fatalf("seed %d: a join keeps growing", r.seed)
	}
}

func (r *trial) check() {
	size := pick(r.Rand, int64(1), 2, 4, 8)
	p, actual := r.pointer(size)
	v, n := r.store.Load(&p, size), r.Load(actual, cfg.Unsigned(int(8*size)), size).N
	switch r.reads++; {
	case v.To == nil && !v.Number.Wrap(int(8*size), false).Contains(n), v.IsZero() && !n.IsZero():
		r.t.Fatalf("seed %d: %v is not among %v", r.seed, n, v)
	case v.To == nil:
		r.tight++
	case v.IsFollowed():
		q := r.Load(actual, cfg.Pointer(), size)
		want := Null()
		if q.Into != nil {
			want = r.store.Address(q.Into.Object)
			want.At = span.Scaled(interval.Point(q.N), 1)
		}
		if !v.Includes(&want) {
			r.t.Fatalf("seed %d: %v is not among %v", r.seed, want, v)
		}
	}
	if count, end := r.store.Find(&p, interval.Of(7, 7)); end.Hi != span.Far {
		var k int64
		for b := r.Load(actual, cfg.Unsigned(8), 1).N; !b.IsZero() && !b.Is(7); b = r.Load(actual.Plus(k), cfg.Unsigned(8), 1).N {
			k++
		}
		if !count.Contains(num.I(k)) {
			r.t.Fatalf("seed %d: the byte is at %d, not at %v", r.seed, k, count)
		}
	}
}

func (r *trial) run(n, depth int) {
	for range n {
		if depth > 0 && r.IntN(5) == 0 {
			r.branch(depth)
		} else {
			r.write()
		}
		for range 3 {
			r.really(r.check)
		}
	}
}

func TestAStoreHoldsWhatARealHeapDoes(t *testing.T) {
	var reads, tight int
	for seed := range *seeds {
		r := &trial{Rand: rand.New(rand.NewPCG(seed, 1)), t: t, seed: seed, isReal: true}
		for range 2 {
			r.objects = append(r.objects, &cfg.Object{Size: objectSize, Zeroed: true})
		}
		r.objects[0].Content = []cfg.Piece{{Size: 4, Number: num.I(-5)}, {Offset: 4, Size: 3, Bytes: "a\x07c"}, {Offset: 8, Size: 8, Target: r.objects[1]}}
		r.Machine = &heap.Machine{Program: &cfg.Program{PointerBits: 64, BigEndian: seed%3 == 0}, Steps: 1 << 30}
		r.store = New(NewLayout(r.Program.BigEndian))
		if outcome := r.Run(func() { r.run(12, 2) }); outcome != heap.Returned {
			t.Fatalf("seed %d: the store has led the heap to the outcome %d", seed, outcome)
		}
		reads, tight = reads+r.reads, tight+r.tight
	}
	if 3*tight < reads {
		t.Errorf("only %d of %d reads had a range", tight, reads)
	}
}

func TestAReplayHasTheEffectOfTheCode(t *testing.T) {
	o := &cfg.Object{Size: 12, Zeroed: true}
	layout := NewLayout(false)
	field := func(k int64) *Value { return &Value{At: span.At(4 * k), To: layout.Address(o).To} }
	before, after := New(layout).Fork()
	footprint := layout.Track()
	after.Store(field(1), Number(after.Load(field(0), 4).Number.Add(interval.Of(1, 1))), 4)
	layout.Untrack()

	elsewhere, within := New(layout), New(layout)
	elsewhere.Store(field(2), Number(interval.Of(9, 9)), 4)
	within.Store(field(0), Number(interval.Of(9, 9)), 4)
	if !before.Covers(elsewhere, footprint) || before.Covers(within, footprint) {
		t.Fatal("just the fields that the code has touched should count")
	}
	elsewhere.Replay(footprint, before, after)
	if written, kept := elsewhere.Load(field(1), 4), elsewhere.Load(field(2), 4); !written.Number.Is(1) || !kept.Number.Is(9) {
		t.Errorf("the fields hold %v and %v", written.Number, kept.Number)
	}
}
