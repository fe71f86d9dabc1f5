package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/refute/search"
)

// A stream is the standard input. Each FILE that the caller passes is that too, and so is the first file that is opened to be read.
type stream struct {
	handle heap.Value
	// The text is chosen when it is first read. At counts the bytes that have been.
	text   []byte
	length search.Value
	first  search.Shadow
	at     int64
	// buffered says whether it is read through its FILE or its descriptor, once it is read.
	isRead, buffered, ended bool
	isOpened                bool
}

func isStream(t *debuginfo.Type) bool { return t.Name() == "_IO_FILE" || t.Name() == "__sFILE" }

func (r *run) standardInput() *stream {
	if r.stream == nil {
		r.stream = &stream{handle: r.h.New(nil, 0)}
	}
	return r.stream
}

// connect gives the library's variables for the standard streams their values.
func (r *run) connect() {
	for _, o := range r.streams {
		handle := r.standardInput().handle
		if o.Name != "stdin" {
			handle = r.h.New(nil, 0)
		}
		r.h.Store(r.h.Global(o), handle, o.Size)
	}
}

func addStreams(add adder) {
	add("printf fprintf puts fputs putchar putc fputc fwrite fflush perror", 0, func(*run, []heap.Value) heap.Value { return unknown() })
	add("getchar", 0, func(r *run, _ []heap.Value) heap.Value { return r.next(r.open(r.standardInput().handle, true)) })
	add("getc fgetc _IO_getc", 1, func(r *run, a []heap.Value) heap.Value { return r.next(r.open(a[0], true)) })
	add("feof", 1, func(r *run, a []heap.Value) heap.Value { return heap.Truth(r.open(a[0], true).ended) })
	add("ferror", 1, func(*run, []heap.Value) heap.Value { return heap.Value{} })
	add("fopen fopen64", 2, func(r *run, a []heap.Value) heap.Value {
		s, mode := r.standardInput(), string(r.text(a[1]))
		if r.text(a[0]); mode != "r" && mode != "rb" || s.isRead {
			r.h.GiveUp("a call of fopen other than the first to read")
		}
		s.isOpened = true
		return r.open(s.handle, true).handle
	})
	add("fclose", 1, func(r *run, a []heap.Value) heap.Value {
		r.open(a[0], true).handle.Into.End()
		return heap.Value{}
	})
	add("ftell ftello", 1, func(r *run, a []heap.Value) heap.Value {
		s := r.open(a[0], true)
		if s.at == s.length.N {
			return lift(cfg.Signed(64), s.length)
		}
		return heap.Number(s.at)
	})
	add("rewind", 1, func(r *run, a []heap.Value) heap.Value { return r.open(a[0], true).seek(0, 0) })
	add("fseek fseeko", 3, func(r *run, a []heap.Value) heap.Value {
		if a[1].N.BitLen() > 31 {
			r.h.GiveUp("a seek that a file system may refuse")
		}
		return r.open(a[0], true).seek(heap.Low(a[1].N), heap.Low(a[2].N))
	})
	add("ungetc", 2, func(r *run, a []heap.Value) heap.Value {
		s := r.open(a[1], true)
		if a[0].N.Is(-1) {
			return a[0]
		}
		if s.at == 0 || s.at > s.length.N || !a[0].N.Is(int64(s.text[s.at-1])) {
			r.h.GiveUp("a call of ungetc with another byte than was read")
		}
		s.seek(-1, 1)
		return a[0]
	})
	add("fgets", 3, func(r *run, a []heap.Value) heap.Value {
		room := heap.Low(a[1].N) - 1
		if room <= 0 {
			r.h.GiveUp("a call of fgets without room")
		}
		n := r.transfer(r.open(a[2], true), a[0], room, true)
		if n == 0 {
			return heap.Value{}
		}
		r.reach(a[0], n+1)
		r.h.Store(a[0].Plus(n), heap.Value{}, 1)
		return a[0]
	})
	add("fread", 4, func(r *run, a []heap.Value) heap.Value {
		size := r.h.Count(a[1])
		return heap.Number(r.transfer(r.open(a[3], true), a[0], size*r.h.Count(a[2]), false) / max(size, 1))
	})
	add("read", 3, func(r *run, a []heap.Value) heap.Value {
		if !a[0].N.IsZero() {
			r.h.GiveUp("a read of another descriptor than 0")
		}
		return heap.Number(r.transfer(r.open(r.standardInput().handle, false), a[1], r.h.Count(a[2]), false))
	})
}

func (r *run) open(handle heap.Value, buffered bool) *stream {
	s := r.standardInput()
	if handle.Into != s.handle.Into || handle.Into.HasEnded() || s.isRead && s.buffered != buffered {
		r.h.GiveUp("a read of another stream than the standard input")
	}
	if !s.isRead {
		s.text, s.length, s.first = r.t.Text(r.input.Field(streamField), search.Data)
	}
	s.isRead, s.buffered = true, buffered
	return s
}

// seek moves from the start, the present place or the end, as whence is 0, 1 or 2.
func (s *stream) seek(offset, whence int64) heap.Value {
	if whence < 0 || whence > 2 {
		return heap.Number(-1)
	}
	if offset += [...]int64{0, s.at, s.length.N}[whence]; offset < 0 {
		return heap.Number(-1)
	}
	s.at, s.ended = offset, false
	return heap.Value{}
}

// next returns a byte, or -1.
func (r *run) next(s *stream) heap.Value {
	r.h.Steps -= 2
	if s.ended = !r.t.Compare(r.here(), search.Lt, word(), search.Value{N: s.at}, s.length); s.ended {
		return heap.Number(-1)
	}
	b := search.Value{N: int64(s.text[s.at])}
	if s.first != 0 {
		b.Shadow = s.first + search.Shadow(s.at)
	}
	s.at++
	return lift(cfg.Unsigned(8), b)
}

// transfer reads up to n bytes, or a line of them, and returns how many there were.
func (r *run) transfer(s *stream, to heap.Value, n int64, line bool) (count int64) {
	// All that is asked for might be there.
	r.t.Compare(^r.here(), search.Le, word(), search.Value{N: s.at + n}, s.length)
	for count < n {
		b := r.next(s)
		if s.ended {
			break
		}
		r.reach(to.Plus(count), 1)
		r.h.Store(to.Plus(count), b, 1)
		if count++; line && r.equal(plain(b), search.Value{N: '\n'}) {
			break
		}
	}
	return count
}
