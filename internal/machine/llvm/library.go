package llvm

import (
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/rust"
	"github.com/pincer/pincer/internal/refute/search"
)

// A builtin plays a function of a standard library, whose first arguments have to be known.
type builtin struct {
	needs int
	run   func(r *run, args []heap.Value) heap.Value
}

// Library returns a test of whether the machine plays the function of a name.
func Library() func(name string) bool {
	all := builtins()
	return func(name string) bool { return lookUp(all, name).run != nil }
}

// lookUp finds Rust's allocator by the end of its name, since the rest changes with each release.
func lookUp(all map[string]builtin, name string) builtin {
	if at := strings.LastIndex(name, "__rust_"); at >= 0 {
		name = name[at:]
	}
	return all[name]
}

func builtins() map[string]builtin {
	all := map[string]builtin{}
	add := func(names string, needs int, run func(*run, []heap.Value) heap.Value) {
		for name := range strings.FieldsSeq(names) {
			all[name] = builtin{needs, run}
		}
	}
	addStrings(add)
	addStreams(add)
	for name := range strings.FieldsSeq(library.ClassNames) {
		add(name, 1, func(r *run, a []heap.Value) heap.Value { return r.classify(name, a[0]) })
	}
	for name, upper := range map[string]bool{"toupper": true, "tolower": false} {
		add(name, 1, func(r *run, a []heap.Value) heap.Value {
			c := heap.Low(a[0].N)
			return r.h.Derive(cfg.OpAdd, cfg.Signed(32), a[0], heap.Number(library.Recase(c, upper)-c))
		})
	}
	add("free _ZdlPv _ZdaPv _ZdlPvm _ZdaPvm _ZdlPvj _ZdaPvj __rust_dealloc", 1, func(r *run, a []heap.Value) heap.Value { return r.free(a[0]) })
	add("__rust_alloc", 1, func(r *run, a []heap.Value) heap.Value { return r.newBlock(a[0], false) })
	add("__rust_alloc_zeroed", 1, func(r *run, a []heap.Value) heap.Value { return r.newBlock(a[0], true) })
	add("__rust_realloc", 4, func(r *run, a []heap.Value) heap.Value {
		block := r.newBlock(a[3], false)
		r.h.Copy(block, a[0], min(r.h.Count(a[1]), r.h.Count(a[3])))
		r.free(a[0])
		return block
	})
	add(rust.CountChars, 2, func(r *run, a []heap.Value) heap.Value {
		count := a[1]
		for i := range r.h.Count(a[1]) {
			if r.byte(a[0], i).N&0xc0 == 0x80 { // it continues a character
				count = r.h.Derive(cfg.OpSub, cfg.Unsigned(64), count, heap.Number(1))
			}
		}
		return count
	})
	add("__cxa_atexit atexit _ZNSt8ios_base4InitC1Ev __rust_no_alloc_shim_is_unstable_v2 __cxa_guard_abort", 0,
		func(*run, []heap.Value) heap.Value { return heap.Value{} })
	add("__cxa_guard_acquire", 1, func(r *run, a []heap.Value) heap.Value { return heap.Truth(r.byte(a[0], 0).N == 0) })
	add("__cxa_guard_release", 1, func(r *run, a []heap.Value) heap.Value {
		r.h.Store(a[0], heap.Number(1), 1)
		return heap.Value{}
	})
	return all
}

func (r *run) Run(f *heap.Frame, v cfg.Value, callee *cfg.Function, args []heap.Value) []heap.Value {
	if callee == nil {
		return []heap.Value{r.measure(f.F.At(v), args[0])}
	}
	if callee.Symbol != "" && callee.Skipped == "" {
		return r.answer(callee)
	}
	b := lookUp(r.library, callee.Name)
	if b.run == nil || len(args) < b.needs {
		r.h.GiveUp("a call of " + callee.Name)
	}
	for _, x := range args[:b.needs] {
		if x.Unknown {
			r.h.GiveUp("a call of " + callee.Name + " with a value that is not known")
		}
	}
	result := b.run(r, args)
	r.suspects = r.suspects[:0]
	return []heap.Value{result}
}

// reach fails the checks that a call of the library has been let pass, if it does access n bytes at p that are not there.
func (r *run) reach(p heap.Value, n int64) {
	if p.Into == nil || n == 0 || heap.Inside(p, heap.Number(n).N) {
		return
	}
	r.overrun(p)
	for _, check := range r.suspects {
		if f := r.h.Frames()[r.h.Depth()-1]; f.F.At(f.At).Pos != nil && check.Site.Pos == *f.F.At(f.At).Pos {
			r.fail(check)
		}
	}
	r.h.End(heap.Undefined)
}

func (r *run) newBlock(size heap.Value, zeroed bool) heap.Value {
	block := r.h.New(&cfg.Object{Kind: cfg.Heap, Zeroed: zeroed}, r.h.Count(size))
	block.Into.SizeShadow = size.Shadow
	return block
}

func (r *run) free(p heap.Value) heap.Value {
	switch {
	case p.Into == nil && p.N.IsZero():
	case p.Into == nil || p.Into.Object == nil || p.Into.Object.Kind != cfg.Heap || !p.N.IsZero() || p.Into.HasEnded():
		r.h.End(heap.Undefined)
	default:
		p.Into.End()
	}
	return heap.Value{}
}

// classify plays isalpha and its kin. It tells the search where the run of characters around c ends that are alike.
func (r *run) classify(name string, c heap.Value) heap.Value {
	x := plain(c)
	if x.N < -1 || x.N > 255 {
		r.h.GiveUp("a call of " + name + " on no character")
	}
	is := library.Class(name, x.N)
	if x.Shadow != 0 {
		low, high := x.N, x.N
		for low > 0 && library.Class(name, low-1) == is {
			low--
		}
		for high < 255 && library.Class(name, high+1) == is {
			high++
		}
		r.t.Compare(r.here(), search.Le, word(), search.Value{N: low}, x)
		r.t.Compare(^r.here(), search.Le, word(), x, search.Value{N: high})
	}
	return heap.Truth(is)
}
