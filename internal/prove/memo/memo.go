// Package memo saves what a piece of work has made of some state, and restores that when the same work comes again.
//
// Keys and states are written by reflection, so that a new field is covered without further thought. What
// cannot be written, such as a closure, makes the work uncacheable, never the key incomplete. The program's
// functions, checks and positions are written by names that outlast an edit elsewhere.
package memo

import (
	"context"
	"crypto/sha256"
	"reflect"
	"sync"

	"github.com/pincer/pincer/internal/cfg"
)

// A Key is a hash. The zero Key stands for what could not be hashed, and so does the hash of anything that holds it.
type Key [sha256.Size]byte

// A Store keeps the records of one build of Pincer. It is for any number of goroutines.
type Store interface {
	Get(key [sha256.Size]byte) ([]byte, bool)
	Put(key [sha256.Size]byte, data []byte)
}

// Lasting marks a struct whose values, once they are not zero, never change. In a state,
// they count as covered by the key of the work that made them, and are saved only then.
type Lasting interface{ Lasts() }

// A Memo serves the work on one program, from any number of goroutines.
type Memo struct {
	ctx   context.Context
	store Store
	names *names

	mutex  sync.Mutex
	coders map[reflect.Type]*coder
}

// New returns a memo for a program's functions. Once ctx is done, which costs the work precision, it saves and restores nothing.
func New(ctx context.Context, store Store, functions []*cfg.Function) *Memo {
	m := &Memo{ctx: ctx, store: store, names: newNames(functions), coders: map[reflect.Type]*coder{}}
	m.nameCode()
	return m
}

// Convert has each T written as an S. It must come before the first use of a type that holds a T.
func Convert[T, S any](m *Memo, to func(T) S, from func(S) T) {
	convert(m, func(_ *writer, v T) S { return to(v) }, func(_ *reader, s S) T { return from(s) })
}

// Hash returns a key for some values, which may refer to the blocks and loops of the functions in scope.
func (m *Memo) Hash(scope []*cfg.Function, values ...any) Key {
	w := m.newWriter(scope, true)
	w.values(values...)
	return w.key()
}

// A Step is a piece of work.
type Step struct {
	// Inputs is a hash of all that the work reads besides its state, and of how that state's lasting parts were made.
	Inputs Key
	// State points to all that the work writes.
	State []any
	// Scope holds the functions whose blocks and loops the state may refer to.
	Scope []*cfg.Function
}

// Do runs work, or else gives the state what an earlier run of it has left. The key
// that it returns covers the state as it then is.
func (m *Memo) Do(s Step, work func()) (key Key, restored bool) {
	before := m.newWriter(s.Scope, true)
	before.values(s.Inputs)
	before.skipsLasting = true
	before.state(s.State)
	if key = before.key(); key == (Key{}) || m.ctx.Err() != nil {
		work()
		return Key{}, false
	}
	if data, found := m.store.Get(key); found && m.restore(s, data, before.lasting) {
		return key, true
	}
	work()
	after := m.newWriter(s.Scope, false)
	after.lasting = before.lasting
	if after.state(s.State); !after.failed && m.ctx.Err() == nil {
		m.store.Put(key, after.data)
	}
	return key, false
}

// restore changes all of the state or nothing.
func (m *Memo) restore(s Step, data []byte, kept lasting) bool {
	r := &reader{Memo: m, data: data, scope: s.Scope, lasting: kept}
	fresh := make([]reflect.Value, len(s.State))
	for i, part := range s.State {
		fresh[i] = reflect.New(reflect.TypeOf(part).Elem())
		m.coderOf(fresh[i].Type().Elem()).read(r, fresh[i].UnsafePointer())
	}
	if r.failed {
		return false
	}
	for i, part := range s.State {
		reflect.ValueOf(part).Elem().Set(fresh[i].Elem())
	}
	return true
}
