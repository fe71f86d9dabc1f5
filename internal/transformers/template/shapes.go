package template

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A shape is a guess that a value is a linear form plus an offset in some range.
// The form's dimensions are values. Shapes ignore wrap-around and conditions:
// they only suggest templates, and nothing rests on their being right.
type shape struct {
	form   domains.Form
	offset interval.Interval
}

// A shaper traces values back to those that exist at one point, its base.
type shaper struct {
	f      *cfg.Function
	ranges *ranges.Ranges
	base   cfg.Point
	// named are the values that are not traced further, because reports can show them.
	named map[cfg.Value]bool
	memo  map[cfg.Value][]shape
	// nesting counts the shapers that this one looks into another loop for.
	nesting int
	// insides holds the shapers of other loops, which all nested shapers share.
	insides map[nestedHead]*inside
}

type nestedHead struct {
	head    *cfg.Block
	nesting int
}

// An inside is the shaper of a loop's body, and the range of the loop's iterations if it counts through a small one.
type inside struct {
	*shaper
	rounds interval.Interval
}

// unbounded is the size of an offset of which nothing is known.
func unbounded() num.Int { return num.Pow2(100) }

func isSmall(n num.Int) bool { return n.BitLen() <= tuning.SmallBits }

func newShaper(f *cfg.Function, r *ranges.Ranges, base cfg.Point) *shaper {
	return &shaper{f: f, ranges: r, base: base, named: map[cfg.Value]bool{}, memo: map[cfg.Value][]shape{}, insides: map[nestedHead]*inside{}}
}

// of returns the shapes that v has on different paths.
func (s *shaper) of(v cfg.Value) []shape { return s.trace(v, tuning.ShapeDepth) }

func (s *shaper) trace(v cfg.Value, depth int) []shape {
	if r := s.ranges.Of(v); r.IsEmpty() {
		return nil
	} else if r.IsPoint() {
		return []shape{{offset: r}}
	}
	if known, ok := s.memo[v]; ok {
		return known
	}
	var shapes []shape
	available := s.f.Available(v, s.base)
	if in := s.f.At(v); depth > 0 && (!available || !s.named[v] && in.Op.IsPure()) {
		shapes = s.expand(v, depth-1)
	}
	switch {
	case available && (len(shapes) != 1 || !shapes[0].offset.IsPoint()):
		shapes = []shape{{form: domains.Var(int(v))}}
	case len(shapes) == 0:
		shapes = []shape{{offset: s.ranges.Of(v)}}
	}
	s.memo[v] = shapes
	return shapes
}

func (s *shaper) expand(v cfg.Value, depth int) []shape {
	in := s.f.At(v)
	operand := func(i int) []shape { return s.trace(in.Args[i], depth) }
	switch in.Op {
	case cfg.OpConvert:
		if !s.f.Available(v, s.base) || ranges.OfType(in.Type).Includes(s.ranges.Unwrapped(v)) {
			return operand(0)
		}
	case cfg.OpAdd:
		return sum(operand(0), operand(1))
	case cfg.OpSub:
		return sum(operand(0), scale(operand(1), num.I(-1)))
	case cfg.OpMul:
		if k := s.ranges.Of(in.Args[1]); k.IsPoint() && isSmall(k.Lo) {
			return scale(operand(0), k.Lo)
		}
	case cfg.OpShl:
		if k := s.ranges.Of(in.Args[1]); k.IsPoint() && interval.Of(0, 16).Includes(k) {
			return scale(operand(0), num.Pow2(cfg.ShiftCount(k.Lo, 16)))
		}
	case cfg.OpMin, cfg.OpMax:
		return union(operand(0), operand(1))
	case cfg.OpSelect:
		return union(operand(1), operand(2))
	case cfg.OpPhi:
		if in.Block.IsHead() {
			return sum(operand(0), []shape{{offset: s.drift(v)}})
		}
		var all []shape
		for i := range in.Args {
			all = union(all, operand(i))
		}
		return all
	}
	return nil
}

// drift guesses what all iterations together add to the phi of a loop, if that counts through a small range.
func (s *shaper) drift(phi cfg.Value) interval.Interval {
	if s.nesting < tuning.ShapeNesting {
		if inner := s.insideOf(s.f.At(phi).Block); !inner.rounds.IsEmpty() {
			if by, only := inner.increments(phi); only && len(by) > 0 {
				return inner.span(by).Mul(inner.rounds)
			}
		}
	}
	return interval.Interval{Lo: unbounded().Neg(), Hi: unbounded()}
}

func (s *shaper) insideOf(head *cfg.Block) *inside {
	key := nestedHead{head, s.nesting + 1}
	if known := s.insides[key]; known != nil {
		return known
	}
	inner := &inside{newShaper(s.f, s.ranges, s.f.AfterPhis(head)), interval.Empty()}
	inner.nesting, inner.insides, s.insides[key] = key.nesting, s.insides, inner
	for _, counter := range s.f.Phis(head) {
		r := s.ranges.Of(counter)
		if !r.FewerThan(tuning.BoundedOffset) {
			continue
		}
		if stride := inner.stride(counter); !stride.IsZero() {
			inner.rounds = interval.Interval{Hi: r.Hi.Sub(r.Lo).Quo(stride.Abs())}
			break
		}
	}
	return inner
}

// union returns the shapes of both lists, with one shape for each form.
func union(a, b []shape) []shape {
	all := slices.Clone(a)
	for _, y := range b {
		if i := slices.IndexFunc(all, func(x shape) bool { return x.form.Cmp(y.form) == 0 }); i >= 0 {
			all[i].offset = all[i].offset.Join(y.offset)
		} else if len(all) < tuning.Shapes && len(y.form) <= tuning.ShapeTerms {
			all = append(all, y)
		}
	}
	return all
}

func sum(a, b []shape) []shape {
	var all []shape
	for _, x := range a {
		for _, y := range b {
			all = union(all, []shape{{x.form.Add(y.form), x.offset.Add(y.offset)}})
		}
	}
	return all
}

func scale(a []shape, k num.Int) []shape {
	var scaled []shape
	for _, x := range a {
		if form := x.form.Scale(k); !slices.ContainsFunc(form, func(t domains.Term) bool { return !isSmall(t.Coef) }) {
			scaled = append(scaled, shape{form, x.offset.Mul(interval.Point(k))})
		}
	}
	return scaled
}

// difference returns the shapes of what a comparison compares with 0, or of
// what a range check tests.
func (s *shaper) difference(comparison cfg.Value) []shape {
	in := s.f.At(comparison)
	if in.Op == cfg.OpFits {
		return s.of(in.Args[0])
	}
	return sum(s.of(in.Args[0]), scale(s.of(in.Args[1]), num.I(-1)))
}

// exactly returns the one shape of a list, if its offset is a number.
func exactly(shapes []shape) (shape, bool) {
	if len(shapes) != 1 {
		return shape{}, false
	}
	return shapes[0], shapes[0].offset.IsPoint()
}

// increments returns what one iteration may add to a loop's phi, and whether it
// does nothing else to it.
func (s *shaper) increments(phi cfg.Value) (by []shape, only bool) {
	shapes := s.of(s.f.At(phi).Args[1])
	for _, x := range shapes {
		if x.form.Coef(int(phi)).Is(1) {
			by = append(by, shape{x.form.Sub(domains.Var(int(phi))), x.offset})
		}
	}
	return by, len(by) == len(shapes)
}

// span returns the range of values with these shapes.
func (s *shaper) span(shapes []shape) interval.Interval {
	all := interval.Empty()
	for _, x := range shapes {
		all = all.Join(x.offset.Add(x.form.Range(func(v int) interval.Interval { return s.ranges.At(cfg.Value(v), s.base) })))
	}
	return all
}

// stride returns the constant that each iteration adds to a counter, or 0 for another phi.
func (s *shaper) stride(phi cfg.Value) num.Int {
	by, only := s.increments(phi)
	if x, ok := exactly(by); ok && only && len(x.form) == 0 && isSmall(x.offset.Lo) {
		return x.offset.Lo
	}
	return num.Int{}
}

// A StepSize says how a value changes from one iteration to the next.
type StepSize uint8

// The step sizes, by how much a second look at the loop is likely to find.
const (
	ConstantStep  StepSize = iota // it just counts, or is no loop's phi
	UnboundedStep                 // it takes values or steps that have no small bound
	BoundedStep                   // its steps vary within small bounds
)

// StepOf returns the step size of v.
func StepOf(e *block.Encoder, v cfg.Value) StepSize {
	in := e.F.At(v)
	if !in.IsLoopPhi() {
		return ConstantStep
	}
	switch s := newShaper(e.F, e.Ranges, e.F.AfterPhis(in.Block)); {
	case !s.stride(v).IsZero():
		return ConstantStep
	case slices.ContainsFunc(s.of(in.Args[1]), func(x shape) bool { return !x.offset.FewerThan(tuning.BoundedOffset) }):
		return UnboundedStep
	}
	return BoundedStep
}
