package heap

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
)

func TestPointersKeepTheirObjects(t *testing.T) {
	m := &Machine{Program: &cfg.Program{PointerBits: 64}}
	outcome := m.Run(func() {
		target, holder := m.New(&cfg.Object{}, 4), m.New(&cfg.Object{}, 16)
		m.Store(holder, target.Plus(2), 8)
		if got := m.Load(holder, cfg.Pointer(), 8); got.Into != target.Into || !got.N.Is(2) || target.Into.Escaped {
			t.Errorf("got %v", got)
		}
		m.Store(holder.Plus(8), m.Load(holder, cfg.Unsigned(64), 8), 8)
		if got := m.Load(holder.Plus(8), cfg.Pointer(), 8); got.Into != target.Into || !got.N.Is(2) || !target.Into.Escaped {
			t.Errorf("through a number, got %v", got)
		}
		m.Store(target.Plus(1), Number(0), 4)
	})
	if outcome != Undefined {
		t.Errorf("a store past the end gives the outcome %d", outcome)
	}
}

func TestByteOrder(t *testing.T) {
	for big, want := range map[bool]int64{false: 0x34, true: 0x12} {
		m := &Machine{Program: &cfg.Program{BigEndian: big}}
		p := m.New(nil, 2)
		m.Store(p, Number(0x1234), 2)
		if got := m.Load(p, cfg.Unsigned(8), 1); !got.N.Is(want) {
			t.Errorf("big-endian %v: the first byte is %v", big, got.N)
		}
	}
}
