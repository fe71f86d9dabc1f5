package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// A guesser gathers what the checks would like to know of fields, and what else the code relates those to.
type guesser struct {
	*Plan
	clues map[*cfg.Record]*clues
}

// clues are inequalities over the fields of one record.
type clues struct {
	// wanted ones might prove a check. The others are tests and assignments, which may hold in either direction.
	wanted, seen []domains.Constraint
	// stored holds the range of the constants that are assigned to each field.
	stored  map[int]interval.Interval
	written map[int]bool
	made    bool
}

func newGuesser(p *Plan) *guesser { return &guesser{p, map[*cfg.Record]*clues{}} }

// A term is a multiple of a field, or of a value that is none.
type term struct {
	of    *record
	field int
	value cfg.Value
	coef  num.Int
}

// A sum is terms and a constant. As a condition, it is at most zero.
type sum struct {
	terms    []term
	constant num.Int
}

// A reader looks for clues in one function.
type reader struct {
	*guesser
	f *cfg.Function
	// compared holds what each value that is no field is tested against.
	compared map[cfg.Value][]term
}

func (g *guesser) read(f *cfg.Function) {
	for i := range f.Instrs {
		if in := &f.Instrs[i]; isMark(in, cfg.Made) || isMark(in, cfg.Begun) {
			g.cluesOf(g.records[in.Access.Layout.Record]).made = true
		}
	}
	if !slices.ContainsFunc(f.Instrs, func(in cfg.Instr) bool { r, _ := g.fieldAt(f, &in); return r != nil }) {
		return
	}
	r := reader{g, f, map[cfg.Value][]term{}}
	for _, b := range f.Blocks {
		for _, s := range r.conditions(b.Cond, true, tuning.GuessDepth) {
			r.noteTest(s)
			r.note(s, false)
		}
	}
	for i := range f.Instrs {
		in := &f.Instrs[i]
		if of, field := g.fieldAt(f, in); of != nil && in.Op == cfg.OpWrite {
			r.noteWrite(term{of: of, field: field, coef: num.I(1)}, in.Args[1])
		} else if in.Op == cfg.OpCheck && in.Site.Kind != checkkind.Conversion && in.Site.Kind != checkkind.Overflow {
			for _, s := range r.goals(in) {
				r.note(s, true)
			}
		}
	}
}

// goals returns what a check asks for. If getting there is the failure, that is the way past it.
func (r reader) goals(check *cfg.Instr) []sum {
	if b := check.Block; r.f.At(check.Args[0]).Op == cfg.OpConst && r.f.At(check.Args[0]).Const.IsZero() && len(b.Preds) == 1 {
		return r.conditions(b.Preds[0].Cond, b.Preds[0].Succs[0] != b, tuning.GuessDepth)
	}
	return r.conditions(check.Args[0], true, tuning.GuessDepth)
}

// conditions returns inequalities that would make a condition have the given outcome.
func (r reader) conditions(cond cfg.Value, outcome bool, depth int) []sum {
	in := r.f.At(cond)
	switch {
	case depth == 0:
	case in.Op == cfg.OpNot:
		return r.conditions(in.Args[0], !outcome, depth)
	case in.Op == cfg.OpAnd && outcome, in.Op == cfg.OpOr && !outcome:
		return append(r.conditions(in.Args[0], outcome, depth-1), r.conditions(in.Args[1], outcome, depth-1)...)
	case in.Op == cfg.OpAnd, in.Op == cfg.OpOr:
		return r.conditions(in.Args[0], outcome, depth-1)
	case in.Op == cfg.OpInside:
		return r.inside(in)
	case in.Op.IsComparison() && !r.f.At(in.Args[0]).Type.Pointer:
		x, y, strict := in.Args[0], in.Args[1], in.Op == cfg.OpLt
		if in.Op == cfg.OpEq {
			return []sum{r.difference(x, y, !outcome), r.difference(y, x, !outcome)}
		} else if !outcome {
			x, y, strict = y, x, !strict
		}
		return []sum{r.difference(x, y, strict)}
	}
	return nil
}

// inside returns what keeps an element inside the object that a field points to.
func (r reader) inside(in *cfg.Instr) []sum {
	p, index := r.f.At(addressOf(r.f, in.Args[0]).anchor), in.Args[1]
	var upper, lower sum
	if p.Op == cfg.OpOffset {
		p, index, upper.constant = r.f.At(addressOf(r.f, p.Args[0]).anchor), p.Args[1], num.I(1)
	}
	r.add(&upper, index, num.I(1), tuning.GuessDepth)
	r.add(&lower, index, num.I(-1), tuning.GuessDepth)
	if of, field := r.fieldAt(r.f, p); of != nil && of.Fields[field].Unit > 0 {
		upper.terms = append(upper.terms, term{of: of, field: field, coef: num.I(-1)})
	} else if p.Object != nil && p.Object.Size > 0 {
		upper.constant = upper.constant.Sub(num.I(p.Object.Size / max(1, r.elementSize(in))))
	}
	return []sum{upper, lower}
}

func (r reader) elementSize(inside *cfg.Instr) int64 {
	if p := r.f.At(addressOf(r.f, inside.Args[0]).anchor); p.Op == cfg.OpOffset {
		size, _ := r.f.At(p.Args[2]).Const.Int64()
		return size
	}
	return 1
}

func (r reader) difference(x, y cfg.Value, strict bool) (s sum) {
	if strict {
		s.constant = num.I(1)
	}
	r.add(&s, x, num.I(1), tuning.GuessDepth)
	r.add(&s, y, num.I(-1), tuning.GuessDepth)
	return s
}

// add adds a multiple of a value to a sum, as if nothing wrapped.
func (r reader) add(s *sum, v cfg.Value, coef num.Int, depth int) {
	in, t := r.f.At(v), term{value: v, coef: coef}
	switch {
	case in.Op == cfg.OpConst:
		s.constant = s.constant.Add(coef.Mul(in.Const))
		return
	case depth > 0 && in.Op == cfg.OpConvert:
		r.add(s, in.Args[0], coef, depth-1)
		return
	case depth > 0 && (in.Op == cfg.OpAdd || in.Op == cfg.OpSub):
		if r.add(s, in.Args[0], coef, depth-1); in.Op == cfg.OpSub {
			coef = coef.Neg()
		}
		r.add(s, in.Args[1], coef, depth-1)
		return
	case in.Op == cfg.OpRead && !in.Type.Pointer:
		if of, field := r.fieldAt(r.f, in); of != nil {
			t = term{of: of, field: field, coef: coef}
		}
	}
	if i := slices.IndexFunc(s.terms, func(u term) bool { return u.of == t.of && u.field == t.field && u.value == t.value }); i < 0 {
		s.terms = append(s.terms, t)
	} else if s.terms[i].coef = s.terms[i].coef.Add(coef); s.terms[i].coef.IsZero() {
		s.terms = slices.Delete(s.terms, i, i+1)
	}
}

// noteTest remembers the fields that the other values of a test are held against.
func (r reader) noteTest(s sum) {
	for _, t := range s.terms {
		for _, u := range s.terms {
			if t.of == nil && u.of != nil && t.coef.Sign() != u.coef.Sign() {
				r.compared[t.value] = append(r.compared[t.value], term{of: u.of, field: u.field, coef: num.I(1)})
			}
		}
	}
}

// behind returns the fields and the constants that a value is likely to come from, or to be bounded by.
func (r reader) behind(v cfg.Value, coef num.Int, seen map[cfg.Value]bool) (terms []term, constants []num.Int) {
	if seen[v] || len(seen) > tuning.GuessValues {
		return nil, nil
	}
	seen[v] = true
	for _, t := range r.compared[v] {
		terms = append(terms, term{of: t.of, field: t.field, coef: coef})
	}
	in, sources := r.f.At(v), r.f.At(v).Args
	switch in.Op {
	case cfg.OpPhi, cfg.OpMin, cfg.OpMax, cfg.OpAnd:
	case cfg.OpSelect, cfg.OpRem:
		sources = sources[1:]
	default:
		return terms, nil
	}
	for _, source := range sources {
		var s sum
		if r.add(&s, source, coef, tuning.GuessDepth); len(s.terms) == 0 {
			constants = append(constants, s.constant)
		}
		for _, t := range s.terms {
			if t.of != nil {
				terms = append(terms, t)
			} else {
				more, numbers := r.behind(t.value, t.coef, seen)
				terms, constants = append(terms, more...), append(constants, numbers...)
			}
		}
	}
	return terms, constants
}

func (r reader) noteWrite(field term, x cfg.Value) {
	s := sum{terms: []term{field}}
	r.cluesOf(field.of).written[field.field] = true
	if in := r.f.At(x); in.Op == cfg.OpConst {
		stored, held := r.cluesOf(field.of).stored, interval.Point(in.Const)
		if before, ok := stored[field.field]; ok {
			held = held.Join(before)
		}
		stored[field.field] = held
	}
	if !r.f.At(x).Type.Pointer && !field.of.Fields[field.field].Incidental {
		r.add(&s, x, num.I(-1), tuning.GuessDepth)
		r.note(s, false)
	}
}

// note draws the clues from an inequality.
func (r reader) note(s sum, wanted bool) {
	var fields []term
	constants, exact := []num.Int{s.constant}, true
	for _, t := range s.terms {
		if t.of != nil {
			fields = append(fields, t)
		} else {
			more, numbers := r.behind(t.value, t.coef, map[cfg.Value]bool{})
			fields, exact = append(fields, more...), false
			for _, n := range numbers {
				constants = append(constants, s.constant.Add(n))
			}
		}
	}
	fields = slices.DeleteFunc(fields, func(t term) bool { return t.of.Fields[t.field].Shared || t.of.Fields[t.field].Type.IsBool() })
	for i, t := range fields {
		one, paired := domains.Var(t.field).Scale(num.I(int64(t.coef.Sign()))), false
		for j, u := range fields {
			if u.of == t.of && u.field != t.field && u.coef.Sign() != t.coef.Sign() {
				if paired = true; i < j {
					r.offer(t.of, domains.AtMost(one.Sub(domains.Var(u.field).Scale(num.I(int64(t.coef.Sign())))), s.constant.Neg()), wanted)
				}
			}
		}
		for _, n := range constants {
			// What else the sum has makes a small constant meaningless, but for the sign.
			if (!paired || n.Cmp(s.constant) != 0) && (exact || !wanted || n.BitLen() > 1 || t.coef.Sign() < 0) {
				r.offer(t.of, domains.AtMost(one, n.Neg()), wanted)
			}
		}
	}
	if exact && wanted && len(fields) == 3 && len(s.terms) == 3 && fields[0].of == fields[1].of && fields[0].of == fields[2].of {
		var form domains.Form
		for _, t := range fields {
			form = form.Add(domains.Var(t.field).Scale(t.coef))
		}
		r.offer(fields[0].of, domains.AtMost(form, s.constant.Neg()), true)
	}
}

func (g *guesser) cluesOf(r *record) *clues {
	if g.clues[r.Record] == nil {
		g.clues[r.Record] = &clues{stored: map[int]interval.Interval{}, written: map[int]bool{}}
	}
	return g.clues[r.Record]
}

func (g *guesser) offer(r *record, c domains.Constraint, wanted bool) {
	list := &g.cluesOf(r).seen
	if wanted {
		list = &g.cluesOf(r).wanted
	}
	if len(*list) < tuning.RecordClues && !slices.ContainsFunc(*list, func(d domains.Constraint) bool { return c.Cmp(d) == 0 }) {
		*list = append(*list, c)
	}
}
