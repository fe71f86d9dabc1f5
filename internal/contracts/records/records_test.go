package records

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

func TestComparisonsMeanTheirFacts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	small := func() num.Int { return num.I(random.Int64N(7) - 3) }
	for range 2000 {
		c := domains.AtMost(domains.NewForm(domains.Term{Dim: 0, Coef: small()}, domains.Term{Dim: 1, Coef: small()}), small())
		if len(c.Form) == 0 {
			continue
		}
		content := []cfg.Datum{cfg.Known(small()), cfg.Known(small())}
		b := cfg.NewBuilder(&cfg.Function{})
		got, constant := b.Constant(compare(b, c, func(d int) cfg.Value { return b.Const(cfg.Signed(3), content[d].N) }))
		if want := c.Holds(domains.Point{content[0].N.Rat(), content[1].N.Rat()}); !constant || got.IsZero() == want || holdsOf(c, content) != want {
			t.Fatalf("%v at %v: got %v, want %v", c, content, got, want)
		}
	}
}

// A sample is a program with a record of one field, and a function that needs that to be below 8.
type sample struct {
	program *cfg.Program
	layout  *cfg.Layout
}

func newSample() *sample {
	field := cfg.Unsigned(32)
	r := &cfg.Record{Name: "T", Fields: []cfg.Field{{Name: "n", Type: field}}, Initial: [][]cfg.Datum{{cfg.Known(num.Int{})}}}
	s := &sample{&cfg.Program{Records: []*cfg.Record{r}, Typed: true, PointerBits: 64}, &cfg.Layout{Record: r, Places: []cfg.Place{{Size: 4, Type: field}}}}
	s.add("get", cfg.Exported, func(b *cfg.Builder) {
		n := b.Read(field, b.Param(0), s.layout.Access(0))
		b.Check(&cfg.Site{Kind: checkkind.Index, Fatal: true}, b.Lt(n, b.Int(field, 8)), cfg.None)
	})
	return s
}

func (s *sample) add(name string, visibility cfg.Visibility, write func(*cfg.Builder)) *cfg.Function {
	f := &cfg.Function{Name: name, Visibility: visibility, Params: []cfg.Param{{Type: cfg.Pointer(), Records: []cfg.Embedded{{Layout: s.layout}}}}}
	b := cfg.NewBuilder(f)
	write(b)
	b.Return(nil)
	b.Finish()
	s.program.Functions = append(s.program.Functions, f)
	return f
}

func (s *sample) write(b *cfg.Builder, p cfg.Value) {
	b.Write(p, b.Havoc(cfg.Unsigned(32), "anything"), s.layout.Access(0))
}

// demands counts those of the invariant itself in f, once no station has a fact left.
func (s *sample) demands(f *cfg.Function) (n int) {
	p := NewPlan(s.program, true)
	for _, q := range p.probes {
		if q.to != nil && q.to != &q.invariant {
			q.to.drop(^set(0))
		}
	}
	for _, q := range p.placed[f] {
		if q.to == &q.invariant && q.active() != 0 {
			n++
		}
	}
	return n
}

func TestWhereTheInvariantIsDemanded(t *testing.T) {
	for name, c := range map[string]struct {
		between func(*sample, *cfg.Builder)
		want    int // besides that at the exit
	}{
		"nothing":      {func(*sample, *cfg.Builder) {}, 0},
		"outside code": {func(_ *sample, b *cfg.Builder) { b.Interfere(cfg.Callbacks, "a call") }, 1},
		"a panic":      {func(_ *sample, b *cfg.Builder) { b.Mark(cfg.Unwinds, nil) }, 1},
		"its own nil":  {func(_ *sample, b *cfg.Builder) { b.Mark(cfg.Unwinds, nil, b.Param(0)) }, 0},
		"a copy":       {func(s *sample, b *cfg.Builder) { b.Mark(cfg.Copied, s.layout, b.Param(0)) }, 1},
		"a helper": {func(s *sample, b *cfg.Builder) {
			b.Call(s.add("helper", cfg.Internal, func(b *cfg.Builder) { s.write(b, b.Param(0)) }), []cfg.Value{b.Param(0)})
		}, 0},
		"a new object that nothing points to": {func(s *sample, b *cfg.Builder) {
			s.write(b, b.Alloc(&cfg.Object{Size: 4}, b.Int(cfg.Signed(64), 4)))
		}, 0},
		"a new object that escapes": {func(s *sample, b *cfg.Builder) {
			p := b.Alloc(&cfg.Object{Size: 4}, b.Int(cfg.Signed(64), 4))
			s.write(b, p)
			b.Escape(p)
		}, 1},
	} {
		s := newSample()
		f := s.add("set", cfg.Exported, func(b *cfg.Builder) {
			s.write(b, b.Param(0))
			c.between(s, b)
			s.write(b, b.Param(0))
		})
		if got := s.demands(f); got != c.want+1 {
			t.Errorf("with %s between two writes: got %d demands, want %d", name, got, c.want+1)
		}
	}
}

func TestProbesLeaveNoTrace(t *testing.T) {
	s := newSample()
	f := s.add("set", cfg.Exported, func(b *cfg.Builder) { s.write(b, b.Param(0)) })
	before, p := f.String(), NewPlan(s.program, true)
	restore := p.Probe()
	if err := f.Verify(); err != nil || !slices.ContainsFunc(f.Instrs, func(in cfg.Instr) bool { return in.Site == p.site }) {
		t.Errorf("no probe, or %v, in\n%s", err, f)
	}
	if restore(); f.String() != before {
		t.Errorf("got\n%s\nwant\n%s", f, before)
	}
}
