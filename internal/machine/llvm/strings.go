package llvm

import (
	"bytes"
	"math"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/refute/search"
)

type adder func(names string, needs int, run func(*run, []heap.Value) heap.Value)

func addStrings(add adder) {
	const all = math.MaxInt64
	limit := func(x heap.Value) int64 {
		if n, small := x.N.Int64(); small && n >= 0 {
			return n
		}
		return all
	}
	add("strcmp", 2, func(r *run, a []heap.Value) heap.Value { return r.compare(a[0], a[1], all, true, false) })
	add("strncmp", 3, func(r *run, a []heap.Value) heap.Value { return r.compare(a[0], a[1], limit(a[2]), true, false) })
	add("strcasecmp", 2, func(r *run, a []heap.Value) heap.Value { return r.compare(a[0], a[1], all, true, true) })
	add("strncasecmp", 3, func(r *run, a []heap.Value) heap.Value { return r.compare(a[0], a[1], limit(a[2]), true, true) })
	add("memcmp bcmp", 3, func(r *run, a []heap.Value) heap.Value { return r.compare(a[0], a[1], limit(a[2]), false, false) })
	add("strchr index", 2, func(r *run, a []heap.Value) heap.Value { return r.find(a[0], a[1], int64(len(r.text(a[0])))+1, 1) })
	add("strrchr rindex", 2, func(r *run, a []heap.Value) heap.Value { return r.find(a[0], a[1], int64(len(r.text(a[0])))+1, -1) })
	add("memchr", 3, func(r *run, a []heap.Value) heap.Value { return r.find(a[0], a[1], limit(a[2]), 1) })
	add("strspn", 2, func(r *run, a []heap.Value) heap.Value { return heap.Number(r.span(a[0], r.text(a[1]), true)) })
	add("strcspn", 2, func(r *run, a []heap.Value) heap.Value { return heap.Number(r.span(a[0], r.text(a[1]), false)) })
	add("strpbrk", 2, func(r *run, a []heap.Value) heap.Value {
		if at := r.span(a[0], r.text(a[1]), false); r.byte(a[0], at).N != 0 {
			return a[0].Plus(at)
		}
		return heap.Value{}
	})
	add("strstr", 2, func(r *run, a []heap.Value) heap.Value {
		text, word := r.text(a[0]), r.text(a[1])
		if at := bytes.Index(text, word); at >= 0 {
			return a[0].Plus(int64(at))
		}
		r.suggest(a[0], int64(len(text)), 0, word)
		return heap.Value{}
	})
	add("atoi atol atoll", 1, func(r *run, a []heap.Value) heap.Value { return r.parse(a[0], heap.Value{}, 10) })
	add("strtol strtoll strtoul strtoull strtoimax strtoumax", 3, func(r *run, a []heap.Value) heap.Value {
		return r.parse(a[0], a[1], heap.Low(a[2].N))
	})
}

func (r *run) byte(p heap.Value, i int64) search.Value {
	if r.h.Steps -= 2; r.h.Steps < 0 {
		r.h.End(heap.Exhausted)
	}
	r.reach(p.Plus(i), 1)
	b := r.h.Load(p.Plus(i), cfg.Unsigned(8), 1)
	if b.Unknown {
		r.h.GiveUp("a string that is not known")
	}
	return plain(b)
}

func (r *run) text(p heap.Value) (text []byte) {
	for b := r.byte(p, 0); b.N != 0; b = r.byte(p, int64(len(text))) {
		text = append(text, byte(b.N))
	}
	return text
}

func (r *run) equal(x, y search.Value) bool {
	return r.t.Compare(r.here(), search.Eq, search.Type{Width: 8}, x, y)
}

// measure runs an OpLength. Its check says what happens to a string that does not end.
func (r *run) measure(in *cfg.Instr, p heap.Value) heap.Value {
	if p.Unknown || in.Op != cfg.OpLength {
		return unknown()
	}
	n := int64(0)
	for ; p.Into == nil || heap.Inside(p.Plus(n), heap.Number(1).N); n++ {
		r.h.Steps--
		if b := r.h.Load(p.Plus(n), cfg.Unsigned(8), 1); b.Unknown {
			return b
		} else if b.N.IsZero() {
			break
		}
	}
	if o := r.objects[p.Into]; o != nil && o.isText && heap.Low(p.N)+n == int64(len(o.text)) {
		return r.h.Derive(cfg.OpSub, in.Type, o.count, p)
	}
	return heap.Number(n)
}

// suggest tells the search that a word in place of some bytes, from an offset on, would make a difference.
func (r *run) suggest(p heap.Value, offset int64, length int, word []byte) {
	if !r.t.Shadowed() {
		return
	}
	var first, count search.Shadow
	if heap.Inside(p.Plus(offset), heap.Number(1).N) {
		first = search.Shadow(r.h.Load(p.Plus(offset), cfg.Unsigned(8), 1).Shadow)
	}
	if o := r.objects[p.Into]; o != nil && o.isText {
		count = search.Shadow(o.count.Shadow)
	}
	if first|count != 0 {
		r.t.Match(r.here(), first, count, length, word)
	}
}

// peek returns up to n bytes at p, as far as they are there and known, and for a text before its end.
func (r *run) peek(p heap.Value, n int64, isText bool) (text []byte) {
	const longest = 256
	for i := int64(0); i < min(n, longest) && heap.Inside(p.Plus(i), heap.Number(1).N); i++ {
		b := r.h.Load(p.Plus(i), cfg.Unsigned(8), 1)
		if b.Unknown || isText && b.N.IsZero() {
			break
		}
		text = append(text, byte(heap.Low(b.N)))
	}
	return text
}

// compare plays memcmp and its kin. Only the sign of its result is the library's.
func (r *run) compare(p, q heap.Value, n int64, isText, folds bool) heap.Value {
	for i := range n {
		x, y := r.byte(p, i), r.byte(q, i)
		if folds {
			x.N, y.N = library.Recase(x.N, false), library.Recase(y.N, false)
		}
		if !r.equal(x, y) {
			if r.t.Shadowed() {
				left, right := r.peek(p, n, isText), r.peek(q, n, isText)
				r.suggest(p, 0, len(left), right)
				r.suggest(q, 0, len(right), left)
			}
			return heap.Number(max(-1, min(1, x.N-y.N)))
		}
		if isText && x.N == 0 {
			break
		}
	}
	return heap.Value{}
}

// find returns the first of n bytes at p that is c, or with a step of -1 the last, or null.
func (r *run) find(p, c heap.Value, n, step int64) heap.Value {
	wanted := plain(r.h.Derive(cfg.OpConvert, cfg.Unsigned(8), c, heap.Value{}))
	for k := range n {
		if step < 0 {
			k = n - 1 - k
		}
		if r.equal(r.byte(p, k), wanted) {
			return p.Plus(k)
		}
	}
	r.suggest(p, 0, 0, []byte{byte(wanted.N)})
	return heap.Value{}
}

// span returns the number of bytes at p that are in a set, or that are not.
func (r *run) span(p heap.Value, set []byte, inside bool) (n int64) {
	for b := r.byte(p, 0); b.N != 0 && bytes.IndexByte(set, byte(b.N)) >= 0 == inside; b = r.byte(p, n) {
		n++
	}
	if len(set) > 0 {
		r.suggest(p, n, 0, set[:1])
	}
	return n
}

// parse plays strtol and its kin, for the numbers that all of them read alike.
func (r *run) parse(p, end heap.Value, base int64) heap.Value {
	at, negative := int64(0), false
	for library.Class("isspace", r.byte(p, at).N) {
		at++
	}
	if sign := r.byte(p, at); r.equal(sign, search.Value{N: '-'}) || sign.N == '+' {
		at, negative = at+1, sign.N == '-'
	}
	if r.byte(p, at).N == '0' && (base == 0 || base != 10 && library.Class("isalpha", r.byte(p, at+1).N)) || base < 0 || base == 1 || base > 36 {
		r.h.GiveUp("a number with a prefix")
	} else if base == 0 {
		base = 10
	}
	first, sum := at, search.Value{}
	for ; ; at++ {
		digit := r.digit(r.byte(p, at))
		if digit.N >= base {
			break
		}
		if sum.N > math.MaxInt64/base-1 || r.Program.PointerBits < 64 && sum.N > math.MaxInt32/base-1 {
			r.h.GiveUp("a number that may be out of range")
		}
		r.t.Cover(r.here())
		sum = r.derive(search.Add, word(), r.derive(search.Mul, word(), sum, search.Value{N: base}), digit)
	}
	if r.suggest(p, at, 0, []byte("9")); at == first {
		at = 0
	}
	if end.Into != nil {
		r.h.Store(end, p.Plus(at), int64(r.Program.PointerBits/8))
	}
	if negative {
		sum = r.derive(search.Sub, word(), search.Value{}, sum)
	}
	return lift(cfg.Signed(64), sum)
}

// digit returns the value of one, or a number above all bases.
func (r *run) digit(c search.Value) search.Value {
	switch {
	case r.t.Compare(r.here(), search.Le, word(), search.Value{N: '0'}, c) && r.t.Compare(^r.here(), search.Le, word(), c, search.Value{N: '9'}):
		return r.derive(search.Sub, word(), c, search.Value{N: '0'})
	case library.Class("isalpha", c.N):
		return search.Value{N: library.Recase(c.N, false) - 'a' + 10}
	}
	return search.Value{N: math.MaxInt64}
}
