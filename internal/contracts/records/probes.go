package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// A probe tells or demands facts of an instance at a point.
//
// In a function it is a check that ends no run, whose Index is its number from 1. The operands are
// the condition that makes it void, the values of its fields, and the conditions of its declared facts.
type probe struct {
	*subject
	instance
	f   *cfg.Function
	at  cfg.Point
	pos cfg.Pos
	// last is the last station. A demand is for the station to, and a tell has none.
	last, to *station
	// A tell has the facts that it may tell, and the field that is about to be read, if any.
	facts, read set
	unless      cfg.Value
	negated     bool

	// carried holds the facts that its operands are enough for.
	carried set
	number  int32
}

func (w *walker) place(p *probe) {
	p.subject, p.f, p.at, p.pos, p.last, p.number = w.subject, w.f, w.at, w.pos, w.last, int32(len(w.probes)+1)
	w.probes, w.placed[w.f] = append(w.probes, p), append(w.placed[w.f], p)
}

// tell places a probe for what the last station says of an instance. No other may be written.
func (w *walker) tell(x *instance, read set) {
	facts := w.invariant.facts &^ w.about(x.written)
	if facts == 0 || read == 0 && x.told != 0 || read != 0 && x.told&read != 0 {
		return
	}
	if w.place(&probe{instance: *x, facts: facts, read: read}); !x.nullable {
		x.told |= read | single(setSize-1)
	}
}

func (w *walker) demand(to *station, x instance) {
	if x.written != 0 || x.excused && to != w.last {
		w.place(&probe{instance: x, to: to, unless: w.unless, negated: w.negated})
	}
}

// active returns the facts that the probe tells or demands, as the stations are now.
func (p *probe) active() set {
	switch {
	case p.to == nil:
		return p.facts & p.last.holds()
	case p.excused:
		return p.to.holds() & (p.about(p.written) | ^p.last.holds())
	}
	return p.to.holds() & p.about(p.written)
}

// Probe puts all probes into the program, until restore is called.
func (p *Plan) Probe() (restore func()) {
	return p.insert(func(q *probe) set {
		switch {
		case q.to == nil:
			return q.active()
		case q.excused:
			return q.to.holds()
		}
		return q.active()
	})
}

// IsProbed reports whether f has a demand that may have to be proved.
func (p *Plan) IsProbed(f *cfg.Function) bool {
	return slices.ContainsFunc(p.placed[f], func(q *probe) bool { return q.to != nil })
}

// insert puts the probes that carry some facts into their functions.
func (p *Plan) insert(carried func(*probe) set) (restore func()) {
	plain, tags := map[*cfg.Function]cfg.Function{}, p.separate()
	for _, f := range p.program.Functions {
		var e *cfg.Editor
		var edited *cfg.Function
		for _, q := range p.placed[f] {
			if q.carried = carried(q); q.carried == 0 {
				continue
			}
			if e == nil {
				f.Code() // so that both versions have one address
				edited = f.Clone()
				e = cfg.Edit(edited)
			}
			e.MoveTo(cfg.Point{Block: edited.Blocks[q.at.Block.Index], Next: q.at.Next})
			e.Insert(cfg.Instr{Op: cfg.OpCheck, Site: p.site, Index: q.number, Args: p.operands(e, q)})
		}
		if e != nil {
			e.Finish()
			plain[f], *f = *f, *edited
		}
	}
	return func() {
		for f, was := range plain {
			*f = was
		}
		for access, was := range tags {
			access.Tag = was
		}
	}
}

// separate gives the accesses to the fields that facts speak of the tags of their places, and returns those that
// they had. Where types promise nothing, no other field is taken to be out of the reach of stray pointers.
func (p *Plan) separate() map[*cfg.Access]cfg.Tag {
	tags := map[*cfg.Access]cfg.Tag{}
	for _, f := range p.program.Functions {
		for i := 0; i < len(f.Instrs) && !p.program.Typed && len(p.subjects) > 0; i++ {
			in := &f.Instrs[i]
			r, field := p.fieldAt(f, in)
			if r == nil || in.Access.Layout == nil || r.subjectOf[field] == nil {
				continue
			}
			if _, done := tags[in.Access]; !done && r.subjectOf[field].speaksOf(field) {
				tags[in.Access], in.Access.Tag = in.Access.Tag, in.Access.Layout.Places[field].Tag
			}
		}
	}
	return tags
}

func (s *subject) speaksOf(field int) bool { return s.fieldsOf(s.invariant.facts).has(s.index(field)) }

func (p *Plan) operands(e *cfg.Editor, q *probe) []cfg.Value {
	void := e.Bool(false)
	switch {
	case q.unless == cfg.None:
	case e.Type(q.unless).Pointer:
		void = e.Ne(q.unless, e.Null())
	case q.negated:
		void = e.Not(q.unless)
	default:
		void = q.unless
	}
	if q.nullable {
		void = e.Or(e.Eq(q.anchor, e.Null()), void)
	}
	read := func(field int) cfg.Value {
		place, base := q.layout.Places[field], q.anchor
		if base == cfg.None {
			base = e.Address(p.statics.objects[field])
		}
		return e.Read(place.Type, e.Field(base, q.offset+place.Offset), cfg.Access{Size: place.Size, Tag: place.Tag, Ghost: true})
	}
	operands := []cfg.Value{void}
	for i := range q.fieldsOf(q.carried &^ q.declared).members() {
		operands = append(operands, p.numberOf(e.Builder, q.Fields[q.fields[i]], read(q.fields[i])))
	}
	for i := range (q.carried & q.declared).members() {
		operands = append(operands, evaluate(e.Builder, q.subject.facts[i].declared, read))
	}
	return operands
}

// numberOf returns what facts mean by a field that holds x.
func (p *Plan) numberOf(b *cfg.Builder, field cfg.Field, x cfg.Value) cfg.Value {
	if !field.Type.Pointer {
		return x
	}
	t := cfg.Extent()
	inside := b.And(b.Ne(x, b.Null()), b.Inside(x, b.Int(t, 1)))
	// No object is larger, and so an index below this is not negative when it is taken as signed.
	room := b.Binary(cfg.OpMin, t, b.Room(x), b.Const(t, cfg.Signed(p.program.PointerBits).Max()))
	return b.Select(t, inside, b.Binary(cfg.OpDiv, t, room, b.Int(t, field.Unit)), b.Int(t, 0))
}

// holds returns that a fact which the probe carries is true of its operands, or that the probe is void.
func (p *probe) holds(e *cfg.Editor, operands []cfg.Value, fact int) cfg.Value {
	fields, below := p.fieldsOf(p.carried&^p.declared), func(s set, i int) int { return (s & (single(i) - 1)).count() }
	if p.declared.has(fact) {
		return e.Or(operands[1+fields.count()+below(p.carried&p.declared, fact)], operands[0])
	}
	return e.Or(compare(e.Builder, p.subject.facts[fact].guess, func(d int) cfg.Value { return operands[1+below(fields, d)] }), operands[0])
}

// compare returns the condition that an inequality holds, with each term on the side where it is positive.
func compare(b *cfg.Builder, c domains.Constraint, value func(int) cfg.Value) cfg.Value {
	constant := func(n num.Int) cfg.Value { return b.Const(cfg.Signed(n.BitLen()+2), n) }
	var sides [2]cfg.Value
	add := func(side int, x cfg.Value) {
		if sides[side] != cfg.None {
			x = b.Exact(cfg.OpAdd, sides[side], x)
		}
		sides[side] = x
	}
	for _, t := range c.Form {
		x := value(t.Dim)
		if t.Coef.Abs().Cmp(num.I(1)) != 0 {
			x = b.Exact(cfg.OpMul, x, constant(t.Coef.Abs()))
		}
		add((1-t.Coef.Sign())/2, x)
	}
	switch {
	case sides[0] == cfg.None:
		add(0, constant(c.Const.Neg()))
	case sides[1] != cfg.None && c.Const.Cmp(num.I(-1)) == 0:
		return b.Lt(sides[0], sides[1])
	case sides[1] == cfg.None || !c.Const.IsZero():
		add(1, constant(c.Const))
	}
	return b.Le(sides[0], sides[1])
}

// probeAt returns the probe that an instruction is, or nil.
func (p *Plan) probeAt(in *cfg.Instr) *probe {
	if in.Site != p.site {
		return nil
	}
	return p.probes[in.Index-1]
}

// realize replaces the probes of a function in integer form: each tell by assumptions, and each fact of a demand by what check makes of it.
func (p *Plan) realize(f *cfg.Function, check func(e *cfg.Editor, q *probe, fact int, holds func() cfg.Value)) {
	e, assumed := cfg.Edit(f), map[toldKey][]*cfg.Block{}
	for v := cfg.Value(1); !e.IsNew(v); v++ {
		q, in := p.probeAt(f.At(v)), *f.At(v)
		if q == nil {
			continue
		}
		e.Remove(v)
		e.MoveTo(f.Before(v))
		facts := q.active() & q.carried
		if q.to == nil {
			facts = q.strongest(facts)
		}
		for fact := range facts.members() {
			if q.to != nil {
				check(e, q, fact, func() cfg.Value { return q.holds(e, in.Args, fact) })
			} else if key := q.keyOf(in.Args, fact); !slices.ContainsFunc(assumed[key], func(b *cfg.Block) bool { return b.Dominates(in.Block) }) {
				assumed[key] = append(assumed[key], in.Block)
				if holds := q.holds(e, in.Args, fact); f.At(holds).Op != cfg.OpConst || f.At(holds).Const.IsZero() {
					e.Assume(holds)
				}
			}
		}
	}
	e.Finish()
}

// strongest leaves out the facts that another one of the same form implies.
func (s *subject) strongest(facts set) set {
	for i := range (facts &^ s.declared).members() {
		if facts&s.facts[i].stronger != 0 {
			facts &^= single(i)
		}
	}
	return facts
}

// A toldKey is the same for two tells of one fact about the same values.
type toldKey struct {
	*subject
	fact     int
	operands [4]cfg.Value
}

func (p *probe) keyOf(operands []cfg.Value, fact int) toldKey {
	key, fields := toldKey{p.subject, fact, [4]cfg.Value{operands[0]}}, p.fieldsOf(p.carried&^p.declared)
	if p.declared.has(fact) {
		key.operands[1] = operands[1+fields.count()+(p.carried&p.declared&(single(fact)-1)).count()]
	}
	for i, t := range p.subject.facts[fact].guess.Form {
		key.operands[1+i] = operands[1+(fields&(single(t.Dim)-1)).count()]
	}
	return key
}
