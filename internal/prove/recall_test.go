package prove

import (
	"crypto/sha256"
	"os"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/prove/memo"
)

type countingStore struct {
	records sync.Map
	misses  atomic.Int64
}

func (s *countingStore) Get(key [sha256.Size]byte) ([]byte, bool) {
	data, found := s.records.Load(key)
	if !found {
		s.misses.Add(1)
		return nil, false
	}
	return data.([]byte), true
}

func (s *countingStore) Put(key [sha256.Size]byte, data []byte) { s.records.Store(key, data) }

// A closure or an interface in a state turns the cache off without a word, so this is the test that says so.
func TestEveryPassIsRestored(t *testing.T) {
	text, err := os.ReadFile("../../examples/escape.ll")
	if err != nil {
		t.Fatal(err)
	}
	store := &countingStore{}
	options := Options{Kinds: map[checkkind.Kind]bool{checkkind.Index: true, checkkind.Overflow: true}, Store: store}
	for _, cold := range []bool{true, false} {
		program, err := llvm.Lower([]llvm.Source{{Name: "escape.ll", Text: text}}, llvm.Options{})
		if err != nil {
			t.Fatal(err)
		}
		a := newAnalysis(t.Context(), memory.Lower(program, memory.Options{}).Program, options)
		a.run()
		if misses := store.misses.Swap(0); cold != (misses > 0) {
			t.Errorf("cold %v: %d misses", cold, misses)
		}
		for f, p := range a.recall.pasts {
			if p.state == (memo.Key{}) {
				t.Errorf("the state of %s has no key", f.source.Name)
			}
		}
	}
}

func TestEveryFieldOfAFunctionIsSavedOrFixed(t *testing.T) {
	f := &function{}
	fixed := []any{&f.source, &f.group, &f.callees, &f.originals, &f.copied, &f.wanted}
	known := slices.Concat(fixed, f.own(), f.offer(), []any{&f.entry, &f.inlined})
	for field, value := range reflect.ValueOf(f).Elem().Fields() {
		if !slices.ContainsFunc(known, func(p any) bool { return reflect.ValueOf(p).Pointer() == value.UnsafeAddr() }) {
			t.Errorf("the cache would lose %s: list it in own or offer", field.Name)
		}
	}
}
