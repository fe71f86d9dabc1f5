package memo

import (
	"context"
	"crypto/sha256"
	"math/big"
	"reflect"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

type store map[[sha256.Size]byte][]byte

func (s store) Get(key [sha256.Size]byte) ([]byte, bool) { data, ok := s[key]; return data, ok }
func (s store) Put(key [sha256.Size]byte, data []byte)   { s[key] = data }

type node struct {
	name         string
	small        int8
	wide         uint64
	pair         [2]bool
	none, empty  []int
	children     []*node
	parent, twin *node
	table        map[string]*node
	huge         *big.Int
	hook         func()
}

func graph() *node {
	root := &node{name: "r\xffoot", small: -3, wide: 1<<64 - 1, pair: [2]bool{false, true}, empty: []int{}, huge: new(big.Int).Lsh(big.NewInt(-5), 200)}
	root.children = []*node{{name: "a", parent: root}, nil, {name: "b", parent: root}}
	root.twin, root.table = root.children[2], map[string]*node{"x": root.children[0], "y": {name: "c"}, "z": nil}
	return root
}

// run does a step that sets a state to a value, and returns the state.
func run[T any](m *Memo, value T) (state T, restored bool) {
	_, restored = m.Do(Step{Inputs: m.Hash(nil, "step"), State: []any{&state}}, func() { state = value })
	return state, restored
}

func TestAStateComesBackWithWhatItShares(t *testing.T) {
	s := store{}
	run(New(t.Context(), s, nil), graph())
	got, restored := run(New(t.Context(), s, nil), &node{})
	if !restored || !reflect.DeepEqual(got, graph()) {
		t.Fatalf("restored %v: %+v", restored, got)
	}
	if got.twin != got.children[2] || got.table["x"] != got.children[0] || got.twin.parent != got {
		t.Error("what was one object is now two")
	}
}

func TestEveryFieldIsInAKey(t *testing.T) {
	m := New(t.Context(), store{}, nil)
	seen := map[Key]int{m.Hash(nil, graph()): -1}
	if _, same := seen[m.Hash(nil, graph())]; !same {
		t.Error("equal values have different keys")
	}
	for i, change := range []func(*node){
		func(n *node) { n.name = "" },
		func(n *node) { n.small++ },
		func(n *node) { n.wide >>= 1 },
		func(n *node) { n.pair[0] = true },
		func(n *node) { n.none = []int{} },
		func(n *node) { n.twin = &node{name: "b", parent: n} },
		func(n *node) { n.table["y"].small = 1 },
		func(n *node) { n.huge.Neg(n.huge) },
	} {
		n := graph()
		change(n)
		if j, same := seen[m.Hash(nil, n)]; same {
			t.Errorf("change %d has the key of %d", i, j)
		}
		seen[m.Hash(nil, n)] = i
	}
}

func TestWhatCannotBeWrittenIsNotSaved(t *testing.T) {
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	s := store{}
	m := New(t.Context(), s, nil)
	run(m, &node{hook: func() {}})
	run(m, map[*node]bool{{}: true})
	run(m, &cfg.Function{Name: "of another program"})
	Convert(m, func(n *int) int { return *n }, func(n int) *int { return &n })
	run[*int](m, nil)
	run(New(canceled, s, nil), 1)
	if len(s) > 0 {
		t.Errorf("%d records", len(s))
	}
	if m.Hash(nil, m.Hash(nil, node{hook: func() {}})) != (Key{}) {
		t.Error("a closure has a key")
	}
}

type index struct{ filled []int }

func (*index) Lasts() {}

type holder struct {
	*index
	count int
}

func TestALastingPartIsKeptOnceItIsFilled(t *testing.T) {
	s := store{}
	for range 2 {
		m, state := New(t.Context(), s, nil), &holder{index: &index{}}
		step := Step{Inputs: m.Hash(nil, "step"), State: []any{&state}}
		m.Do(step, func() { state.filled = []int{7} })
		filled := state.index
		m.Do(step, func() { state.count++ })
		if state.index != filled || len(filled.filled) != 1 || state.count != 1 {
			t.Errorf("got %+v with %v", state, state.filled)
		}
	}
}

// program returns two functions that start at some lines. The second checks that its parameter is below a limit.
func program(first, second int32, limit int64, adjust func(*cfg.Variable)) []*cfg.Function {
	word := cfg.Signed(32)
	f := &cfg.Function{Name: "f", Pos: cfg.Pos{File: "a.c", Line: second}, Params: []cfg.Param{{Type: word}}}
	b, at := cfg.NewBuilder(f), cfg.Pos{File: "a.c", Line: second + 2, Column: 5}
	x := &cfg.Variable{Name: "x", Type: word, LastLine: second + 1}
	adjust(x)
	b.Bind(x, f.Param(0))
	b.Check(&cfg.Site{Kind: checkkind.Index, Pos: at}, b.Lt(f.Param(0), b.Int(word, limit)), cfg.None)
	b.Return(nil)
	b.Finish()
	return []*cfg.Function{{Name: "e", Pos: cfg.Pos{File: "a.c", Line: first}}, f}
}

func TestADigestSeesAllButAMove(t *testing.T) {
	digest := func(functions []*cfg.Function) Key { return New(t.Context(), nil, functions).Digest(functions[1]) }
	plain := func(*cfg.Variable) {}
	want := digest(program(1, 10, 4, plain))
	if want == (Key{}) || digest(program(3, 50, 4, plain)) != want {
		t.Error("a move changes the digest")
	}
	hidden := func(answer bool) func(*cfg.Variable) {
		return func(v *cfg.Variable) { v.Hidden = func(cfg.Pos) bool { return answer } }
	}
	if digest(program(1, 10, 5, plain)) == want || digest(program(1, 10, 4, func(v *cfg.Variable) { v.LastLine += 5 })) == want ||
		digest(program(1, 10, 4, hidden(true))) == digest(program(1, 10, 4, hidden(false))) {
		t.Error("a change leaves the digest as it is")
	}
}

func TestAStateMovesWithItsFunction(t *testing.T) {
	type state struct {
		site *cfg.Site
		at   cfg.Pos
	}
	s, old, moved := store{}, program(1, 10, 4, func(*cfg.Variable) {}), program(1, 50, 4, func(*cfg.Variable) {})
	run(New(t.Context(), s, old), state{old[1].Sites[0], old[1].Sites[0].Pos})
	if got, _ := run(New(t.Context(), s, moved), state{}); got.site != moved[1].Sites[0] || got.at != moved[1].Sites[0].Pos {
		t.Errorf("got %+v", got)
	}
	if got, restored := run(New(t.Context(), s, moved[:1]), state{}); restored || got != (state{}) {
		t.Errorf("without the function: got %+v", got)
	}
}
