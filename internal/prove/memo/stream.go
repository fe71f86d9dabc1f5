package memo

import (
	"crypto/sha256"
	"encoding/binary"
	"reflect"
	"unsafe"

	"github.com/pincer/pincer/internal/cfg"
)

// lasting lists the lasting parts of a state before some work.
type lasting []unsafe.Pointer

// An object is what a pointer points to. A struct and its first field have the same address.
type object struct {
	at unsafe.Pointer
	of *coder
}

// A writer turns values into bytes.
type writer struct {
	*Memo
	data   []byte
	failed bool
	// forKey is set if the bytes will be hashed, and not read.
	forKey bool
	scope  []*cfg.Function
	recent int // the function in scope that had the last block
	seen   map[object]int
	// lasting is filled if skipsLasting is set, and else referred to.
	lasting      lasting
	skipsLasting bool
	// For a digest: the lines of the positions and variables so far, and what says where those are hidden.
	lines  []int32
	hidden []func(cfg.Pos) bool
	// If places are ignored: the positions so far, and their numbers.
	places  []cfg.Pos
	numbers map[cfg.Pos]int64
}

func (m *Memo) newWriter(scope []*cfg.Function, forKey bool) *writer {
	return &writer{Memo: m, scope: scope, forKey: forKey, seen: map[object]int{}}
}

func (w *writer) number(n int64) {
	if n == 0 {
		w.data = append(w.data, 0)
	} else {
		w.data = binary.AppendVarint(w.data, n)
	}
}

func (w *writer) text(s string) {
	w.number(int64(len(s)))
	w.data = append(w.data, s...)
}

// values writes each with its type.
func (w *writer) values(values ...any) {
	defer w.survive()
	for _, v := range values {
		held := reflect.New(reflect.TypeOf(v))
		held.Elem().Set(reflect.ValueOf(v))
		w.text(held.Type().String())
		w.coderOf(held.Type().Elem()).write(w, held.UnsafePointer())
	}
}

// state writes what some pointers point to.
func (w *writer) state(parts []any) {
	defer w.survive()
	for _, part := range parts {
		w.coderOf(reflect.TypeOf(part).Elem()).write(w, reflect.ValueOf(part).UnsafePointer())
	}
}

// survive lets a conversion that fails cost only the cache.
func (w *writer) survive() { w.failed = recover() != nil || w.failed }

func (w *writer) key() Key {
	if w.failed {
		return Key{}
	}
	return sha256.Sum256(w.data)
}

// A reader reads what a writer of the same build has written. It fails only at a name that the program no longer has.
type reader struct {
	*Memo
	data    []byte
	failed  bool
	scope   []*cfg.Function
	seen    []unsafe.Pointer
	lasting lasting
}

func (r *reader) number() int64 {
	n, size := binary.Varint(r.data)
	r.data = r.data[size:]
	return n
}

func (r *reader) text() string {
	n := r.number()
	s := string(r.data[:n])
	r.data = r.data[n:]
	return s
}
