package requires

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/linear"
	"github.com/pincer/pincer/internal/tuning"
)

// Forms returns the forms over several parameters that one way to a check's failure depends on, such as room - 4*n.
func Forms(b *budget.Budget, e *block.Encoder, check cfg.Value, limit int) (forms []domains.Form) {
	g := Goal{At: check}
	q := g.Query(e)
	q.Limit = limit
	p := g.pose(e, e.Slice(q), func(cfg.Param) bool { return true })
	if !b.Spend(tuning.ValueSteps*int64(len(p.Values))) || p.Check(b, p.failure...) != smt.Sat {
		return nil
	}
	direct, _ := p.project(b, nil)
	for _, c := range direct {
		if len(c.Form) > 1 {
			forms = append(forms, c.Form)
		}
	}
	return forms
}

// A way is the linear constraints under which a model fails a goal. Its first dimensions are the entry's,
// and the next ones those of the counters, which start their loops at a constant.
type way struct {
	entry    []entryValue
	counters int
	// The broken rows say that the goal does not hold, the detours how its operands are chosen
	// or wrap, and the path all else.
	broken, detours, path []domains.Constraint
	// taken is the number of rows in path that the run passes, before those that hold anyway.
	taken int
}

// project returns facts over the parameters, each of which rules out the way that the last model takes to the
// failure. They follow from the goal's own comparison: to avoid the way there is no reason for a check to hold.
// Those of the second list only avoid a wrapped or chosen operand.
func (p *posed) project(b *budget.Budget, given []term.Term) (direct, indirect []domains.Constraint) {
	w := p.way(given)
	b.Spend(tuning.RowSteps * int64(len(w.path)+len(p.Values)))
	w.substitute()
	indirect = p.negate(w.eliminate(b, w.detours))
	for i, c := range indirect {
		// What must not be the least of its type is hardly ever meant to be negative.
		if len(c.Form) == 1 && c.Form[0].Coef.Sign() < 0 && c.Const.BitLen() > tuning.SmallBits && c.Const.Sign() > 0 {
			indirect[i].Const = num.Int{}
		}
	}
	return p.negate(w.eliminate(b, w.broken)), indirect
}

func (p *posed) way(given []term.Term) way {
	var values []cfg.Value
	for _, x := range p.entry {
		values = append(values, x.value)
	}
	for _, v := range p.Values {
		if in := p.e.F.At(v); in.IsLoopPhi() && p.e.F.At(in.Args[0]).Op == cfg.OpConst {
			values = append(values, v)
		}
	}
	numbers := make([]term.Term, len(values))
	for i, v := range values {
		numbers[i] = p.Number(v)
	}
	m, w := linear.NewImplicant(p.Store, p.Model(), numbers), way{entry: p.entry, counters: len(values) - len(p.entry)}
	for i, v := range values {
		if leaf := p.Leaf(v); leaf != term.None {
			m.Bind(leaf, i)
		}
	}
	var visit func(t term.Term, want bool)
	visit = func(t term.Term, want bool) {
		switch kind := p.Store.Kind(t); {
		case p.Model().Holds(t) == want:
		case kind == term.Not, kind == term.And, kind == term.Or:
			for _, a := range p.Store.Args(t) {
				visit(a, want != (kind == term.Not))
			}
		case kind == term.Ite && p.Model().Holds(p.Store.Arg(t, 0)):
			visit(p.Store.Arg(t, 1), want)
		case kind == term.Ite:
			visit(p.Store.Arg(t, 2), want)
		default:
			m.Justify(t)
			if last := len(m.Rows) - 1; last >= 0 {
				w.broken, w.detours = append(w.broken, m.Rows[last].Inequalities()...), append(w.detours, m.Rows[:last]...)
				m.Rows = nil
			}
		}
	}
	for _, t := range p.wanted {
		visit(t, true)
	}
	var wraps []domains.Constraint // the rows that only extreme values meet
	// A condition that covers all that a wide type can hold is never the one that was meant.
	follow := func(terms []term.Term, bits int) {
		for _, t := range terms {
			m.Justify(t)
		}
		isLarge := func(c domains.Constraint) bool {
			return c.Op != domains.EQ && (c.Const.BitLen() > bits || slices.ContainsFunc(c.Form, isSteep))
		}
		for _, c := range m.Rows {
			if !isLarge(c) {
				w.path = append(w.path, c)
			} else if c.Const.BitLen() > tuning.SmallBits && c.Const.Sign() < 0 {
				wraps = append(wraps, c)
			}
		}
		m.Rows = nil
	}
	follow(p.failure, tuning.SmallBits)
	w.taken, m.Rows, w.detours = len(w.path), slices.Clone(w.detours), append(w.detours, wraps...)
	follow(slices.Concat(given, p.Background), tuning.CoveredBits)
	w.detours = slices.DeleteFunc(w.detours, func(c domains.Constraint) bool { return c.Op != domains.LE })
	return w
}

// isSteep reports whether a coefficient comes from the limit of a type, as in the bounds on a product.
func isSteep(t domains.Term) bool { return t.Coef.BitLen() > tuning.CoveredBits }

// locals returns the part of a row that is not over the entry.
func (w *way) locals(c domains.Constraint) domains.Form {
	first, _ := slices.BinarySearchFunc(c.Form, len(w.entry), func(t domains.Term, dim int) int { return t.Dim - dim })
	return c.Form[first:]
}

// substitute solves each equation for a local.
func (w *way) substitute() {
	for i := range w.path {
		by := w.path[i]
		if locals := w.locals(by); by.Op == domains.EQ && len(locals) > 0 {
			for _, rows := range [...][]domains.Constraint{w.broken, w.detours, w.path} {
				for j := range rows {
					rows[j] = rows[j].Cancel(by, locals[len(locals)-1].Dim)
				}
			}
		}
	}
}

// isDifference reports whether a row compares locals with each other.
func (w *way) isDifference(c domains.Constraint) bool {
	locals := w.locals(c)
	return slices.ContainsFunc(locals, func(t domains.Term) bool { return t.Coef.Sign() != locals[0].Coef.Sign() })
}

// isMakeshift reports whether the step from a row to the next makes up for a relation that the
// analysis has lost. What came of it would be enough, but it would not be what the code relies on.
func (w *way) isMakeshift(row, by, next domains.Constraint) bool {
	onEntry := func(c domains.Constraint) domains.Form { return c.Form[:len(c.Form)-len(w.locals(c))] }
	isPositive := func(t domains.Term) bool { return t.Coef.Sign() > 0 }
	local := w.locals(row)[0]
	switch {
	case w.isDifference(row) && !w.isDifference(next) && len(w.locals(next)) >= len(w.locals(row))-1:
		return true // the sides of a difference are bounded apart
	case slices.ContainsFunc(onEntry(next), func(t domains.Term) bool { return w.entry[t.Dim].capacity }):
		return true // a slice may reach past its length, but no loop that runs that far is meant to
	case slices.ContainsFunc(onEntry(by), func(t domains.Term) bool { return row.Form.Coef(t.Dim).Sign() == t.Coef.Sign() }):
		return true // the parts of a sum each get all of one limit
	case len(onEntry(row)) > 0 && len(onEntry(next)) == 0:
		return true // the local is bounded by the limit itself, and no argument makes that tighter
	case len(onEntry(by)) == 0 && len(onEntry(row)) > 0 && !slices.ContainsFunc(onEntry(row), isPositive):
		// Arguments would have to stay below the least that a limit can be. Only a counter is known to be that.
		return isPositive(local) && local.Dim >= len(w.entry)+w.counters
	}
	return false
}

// eliminate returns what follows for the entry from one of some rows, by Fourier and Motzkin's steps with the path.
func (w *way) eliminate(b *budget.Budget, rows []domains.Constraint) (found []domains.Constraint) {
	queue := slices.Clone(rows)
	for i := 0; i < len(queue); i++ {
		row := queue[i]
		locals := w.locals(row)
		if len(locals) == 0 {
			found = append(found, row)
			continue
		}
		b.Spend(int64(len(w.path)))
		for _, by := range w.path {
			if by.Form.Coef(locals[0].Dim).Sign() != -locals[0].Coef.Sign() || len(queue) >= tuning.RequireRows {
				continue
			}
			next := row.Cancel(by, locals[0].Dim).Normalize()
			isWeaker := func(c domains.Constraint) bool { return c.Form.Cmp(next.Form) == 0 && !next.Const.Less(c.Const) }
			if len(next.Form) <= 2*tuning.RequireTerms && !w.isMakeshift(row, by, next) && !slices.ContainsFunc(queue, isWeaker) {
				queue = append(queue, next)
			}
		}
	}
	return found
}

// negate returns the negations of those rows that are short, over the parameters, and the likeliest first.
func (p *posed) negate(rows []domains.Constraint) (facts []domains.Constraint) {
	space := domains.Integers(len(p.e.F.Params))
	for _, row := range rows {
		fact := space.Tighten(row.Rename(func(d int) int { return p.entry[d].index }).Negate())
		if len(fact.Form) > 0 && len(fact.Form) <= tuning.RequireTerms && !slices.ContainsFunc(fact.Form, isSteep) {
			facts = append(facts, fact)
		}
	}
	slope := func(c domains.Constraint) (sum num.Int) {
		for _, t := range c.Form {
			sum = sum.Add(t.Coef.Abs())
		}
		return sum
	}
	// A relation says more of the intent than a number does, a steep one mostly comes by way of
	// another variable, and a divisor is more often positive than negative.
	slices.SortStableFunc(facts, func(a, b domains.Constraint) int {
		return cmp.Or(min(len(b.Form), 2)-min(len(a.Form), 2), len(a.Form)-len(b.Form), slope(a).Cmp(slope(b)), b.Const.Cmp(a.Const), a.Form[0].Coef.Sign()-b.Form[0].Coef.Sign())
	})
	return facts
}
