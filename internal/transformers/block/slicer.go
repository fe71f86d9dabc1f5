package block

import (
	"slices"
	"sort"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
)

// A slicer grows a slice breadth-first. What lies on every path to a point
// comes before what lies on only some.
type slicer struct {
	*Slice
	*Encoder
	near    []cfg.Value
	detours []*cfg.Block // joins to gate once near is empty
	gated   []*cfg.Block // and those whose other phis are looked at last
}

// Slice returns the part of the function that q depends on.
func (e *Encoder) Slice(q Query) *Slice {
	e.fillIndex()
	q.Points = slices.Clone(q.Points)
	sort.Slice(q.Points, func(i, j int) bool { return q.Points[i].Precedes(q.Points[j]) })
	s := &slicer{
		Slice:   &Slice{encoder: e, query: q, roles: map[cfg.Value]role{}, parts: map[*cfg.Block]*part{}},
		Encoder: e,
	}
	if q.Limit == Everything {
		s.keepAll()
	} else {
		s.grow()
	}
	for _, loop := range q.Open {
		s.part(loop.Head)
	}
	for b, p := range s.parts {
		slices.Sort(p.instrs)
		s.marked = append(s.marked, b.Index)
	}
	slices.Sort(s.marked)
	return s.Slice
}

func (s *slicer) keepAll() {
	last := s.query.Points[len(s.query.Points)-1]
	for _, b := range s.F.Blocks[:last.Block.Index+1] {
		s.part(b).branch = true
		for _, v := range b.Instrs {
			if in := s.F.At(v); in.Restricts() || in.Op == cfg.OpCall {
				s.keep(v)
			} else if in.Type.Width > 0 && !s.isConstant(v) {
				s.keep(v)
				s.Values = append(s.Values, v)
			}
		}
	}
}

func (s *slicer) grow() {
	for _, v := range s.query.Values {
		s.want(v)
	}
	if s.query.Path {
		for _, p := range s.query.Points {
			s.followPath(p.Block)
		}
	}
	for {
		for len(s.near) == 0 && len(s.detours) > 0 {
			join := s.detours[0]
			s.detours = s.detours[1:]
			s.gate(join)
		}
		for ; len(s.near) == 0 && len(s.gated) > 0; s.gated = s.gated[1:] {
			s.wantTelltales(s.gated[0])
		}
		if len(s.near) == 0 {
			return
		}
		if len(s.Values) >= s.query.Limit {
			s.Truncated = true
			return
		}
		v := s.near[0]
		s.near = s.near[1:]
		s.define(v)
	}
}

// followPath keeps the last branch before b, and queues those before that.
func (s *slicer) followPath(b *cfg.Block) {
	for n := 0; ; n, b = n+1, b.Idom {
		switch b = s.flow[b.Index].decided; {
		case b.Idom == nil:
			return
		case n == 0:
			s.gate(b)
		case n > s.query.Limit/4:
			s.Truncated = true
			return
		default:
			s.detours = append(s.detours, b)
		}
	}
}

func (s *slicer) isConstant(v cfg.Value) bool {
	r := s.Ranges.Of(v)
	return v == cfg.None || !r.Lo.Less(r.Hi)
}

func (s *slicer) want(v cfg.Value) {
	if s.roles[v] == 0 && !s.isConstant(v) {
		s.roles[v] = free
		s.near = append(s.near, v)
	}
}

func (s *slicer) keep(v cfg.Value) {
	if s.roles[v] != defined {
		s.roles[v] = defined
		p := s.part(s.F.At(v).Block)
		p.instrs = append(p.instrs, v)
	}
}

// define adds the definition of v, and queues what bears on it.
func (s *slicer) define(v cfg.Value) {
	s.keep(v)
	s.Values = append(s.Values, v)
	switch in := s.F.At(v); {
	case in.Op == cfg.OpParam:
		s.relate(s.entryRelation(), v)
	case in.Op == cfg.OpResult:
		s.keepGuard(guard(s.F.Before(in.Args[0])))
		s.relate(s.CallRelation(in.Args[0]), v)
	case in.IsLoopPhi() && s.query.FirstPass:
		s.want(in.Args[0])
		s.wantFlags(in.Block)
	case in.IsLoopPhi():
		for _, r := range s.Invariants[in.Block.Loop.Index] {
			s.relate(r, v)
		}
		if s.query.Carried {
			s.want(in.Args[0])
			s.want(in.Args[1])
			s.wantFlags(in.Block)
		}
	case in.Op == cfg.OpPhi:
		for i, pred := range in.Block.Preds {
			if s.Ranges.Takes(pred, pred.SuccIndex(in.Block)) {
				s.want(in.Args[i])
			}
		}
		s.gate(in.Block)
	default:
		for _, a := range in.Args {
			s.want(a)
		}
	}
	s.addGuards(v)
}

// relate queues the values that share a constraint of r with v.
func (s *slicer) relate(r Relation, v cfg.Value) {
	mentions := func(c domains.Constraint) bool {
		return slices.ContainsFunc(c.Form, func(t domains.Term) bool {
			return !r.Dims[t.Dim].every(func(other cfg.Value) bool { return other != v })
		})
	}
	wantAll := func(c domains.Constraint) {
		for _, t := range c.Form {
			for v := range r.Dims[t.Dim].Values() {
				s.want(v)
			}
		}
	}
	for _, c := range r.Facts {
		if mentions(c) {
			wantAll(c)
		}
	}
	if cases := slices.Concat(r.Cases...); slices.ContainsFunc(cases, mentions) {
		for _, c := range cases {
			wantAll(c)
		}
	}
}

// addGuards keeps the conditions on v that come before the points, nearest first.
func (s *slicer) addGuards(v cfg.Value) {
	points := s.query.Points
	guards := s.guards[v]
	end := sort.Search(len(guards), func(i int) bool { return !cfg.Point(guards[i]).Precedes(points[len(points)-1]) })
	// A value with very many conditions must not crowd out all else.
	room := s.query.Limit / 4
	for i, g := range slices.Backward(guards[:end]) {
		if room == 0 || end-i > 8*s.query.Limit {
			s.Truncated = true
			return
		}
		if s.addGuard(g) {
			room--
		}
	}
}

// addGuard reports whether it kept g at once.
func (s *slicer) addGuard(g guard) bool {
	if g.isBranch() && s.isConstant(g.Block.Cond) || !g.isBranch() && (s.Has(g.Next) || s.isIdle(g.Next)) {
		return false
	}
	var first *cfg.Block // of the first point after g
	for _, p := range s.query.Points {
		if !cfg.Point(g).Precedes(p) {
			continue
		}
		if s.onEveryPath(g, p.Block) {
			s.keepGuard(g)
			return true
		}
		if first == nil {
			first = p.Block
		}
	}
	// The guard lies on some paths at most. It counts if they get to the next dominator.
	switch join := s.flow.firstAfter(first, g.Block.Index); {
	case len(join.Forward()) < 2:
	case !g.isBranch():
		s.keepGuard(g)
		s.detours = append(s.detours, join)
	case !s.flow.inevitable(join):
		s.detours = append(s.detours, join)
	}
	return false
}

func (s *slicer) onEveryPath(g guard, to *cfg.Block) bool {
	if !g.isBranch() {
		return g.Block.Dominates(to)
	}
	return slices.ContainsFunc(g.Block.Succs, func(succ *cfg.Block) bool {
		return len(succ.Preds) == 1 && succ.Dominates(to)
	})
}

// isIdle reports whether v is an assumption or a check that the ranges imply.
func (s *slicer) isIdle(v cfg.Value) bool {
	in := s.F.At(v)
	return in.Restricts() && s.isConstant(in.Args[0])
}

func (s *slicer) keepGuard(g guard) {
	if g.isBranch() {
		s.part(g.Block).branch = true
		s.want(g.Block.Cond)
		return
	}
	s.keep(g.Next)
	if in := s.F.At(g.Next); in.Restricts() {
		s.want(in.Args[0])
		return
	}
	for _, arg := range s.restricted(g.Next) {
		s.want(arg)
	}
}

// gate keeps the branches that decide by which edge, if any, a run gets from
// the dominator of b to b.
func (s *slicer) gate(b *cfg.Block) {
	p := s.part(b)
	if p.gated {
		return
	}
	p.gated, s.gated = true, append(s.gated, b)
	climbed := map[*cfg.Block]bool{}
	for _, pred := range b.Forward() {
		if !s.Ranges.Takes(pred, pred.SuccIndex(b)) {
			continue
		}
		if pred.End == cfg.Branch {
			s.keepGuard(guard(pred.Finish()))
		}
		for on := pred; on != b.Idom; on = on.Idom {
			if climbed[on] {
				break
			}
			climbed[on] = true
			if len(on.Preds) == 1 && !s.flow.inevitable(on) {
				s.gate(on)
			} else if !s.flow.inevitable(on) {
				s.detours = append(s.detours, on)
			}
		}
	}
}

// wantFlags adds the Booleans that a loop carries. A test of one often stands for a fact about its other variables.
func (s *slicer) wantFlags(head *cfg.Block) {
	for _, phi := range s.F.Phis(head) {
		if s.F.At(phi).Type.IsBool() {
			s.want(phi)
		}
	}
}

// wantTelltales adds the phis of a join that are tested on the way to the last point. Such a test may show by which edge the run came.
func (s *slicer) wantTelltales(join *cfg.Block) {
	last := s.query.Points[len(s.query.Points)-1].Block
	for _, phi := range s.F.Phis(join) {
		if !join.IsHead() && slices.ContainsFunc(s.guards[phi], func(g guard) bool { return g.isBranch() && s.onEveryPath(g, last) }) {
			s.want(phi)
		}
	}
}
