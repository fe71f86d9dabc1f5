package ranking

import (
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/linear"
	"github.com/pincer/pincer/internal/tuning"
)

// A synthesis makes a ranking for a fixed set of paths. Each component removes
// the parts of the paths on which it falls, and must not rise on the others.
type synthesis struct {
	Ranking
	budget *budget.Budget
	places [][]Variable
	// all holds the paths between cells, left what no component falls on yet, and entries the ways into a loop.
	all, left, entries []path
	points             *smt.Solver
}

// point returns an integer point of a path, and whether there may be one.
func (y *synthesis) point(p path) (domains.Point, bool) {
	s := y.points.Store()
	var dims []term.Term
	sum := func(form domains.Form) term.Term {
		var l term.Linear
		for _, t := range form {
			for len(dims) <= t.Dim {
				dims = append(dims, s.Var("x"+strconv.Itoa(len(dims)), term.Int))
			}
			l.Monomials = append(l.Monomials, term.Monomial{Coef: t.Coef.Rat(), Term: dims[t.Dim]})
		}
		return s.FromLinear(l)
	}
	sum(domains.Var(p.size))
	for _, a := range p.after {
		sum(a.Form)
	}
	var rows []term.Term
	for _, row := range p.rows {
		if row.Op == domains.EQ {
			rows = append(rows, s.Eq(sum(row.Form), s.Int(row.Const)))
		} else {
			rows = append(rows, s.AtMost(sum(row.Form), row.Const.Rat()))
		}
	}
	if status := y.points.Check(y.budget.Sub(tuning.RankQuerySteps/20), rows...); status != smt.Sat {
		return nil, status != smt.Unsat
	}
	point := make(domains.Point, len(dims))
	for i, x := range dims {
		point[i] = y.points.Model().Eval(x)
	}
	return point, true
}

// feasible returns those of the paths that may have a point, with their rows tidied.
func (y *synthesis) feasible(paths ...path) []path {
	var kept []path
	for _, p := range paths {
		if _, ok := y.point(p); ok {
			columns := p.size
			for _, d := range domains.Support(domains.Forms(p.rows)...) {
				columns = max(columns, d+1)
			}
			if rows, ok := domains.Integers(columns).Simplify(p.rows); ok {
				p.rows = rows
				kept = append(kept, p)
			}
		}
	}
	return kept
}

// add appends a component, and leaves the parts of the paths on which it does not fall.
func (y *synthesis) add(component []linear.Expr) {
	component = reduced(component)
	var left []path
	falls := false
	for _, p := range y.left {
		old := component[p.from]
		drop := old.Minus(component[p.to].Of(p.after))
		if _, ok := y.point(p.with(old.AtLeast(1), drop.AtLeast(1))); !ok {
			left = append(left, p)
			continue
		}
		falls = true
		left = append(left, y.feasible(p.with(old.AtMost(0)), p.with(old.AtLeast(1), drop.AtMost(0)))...)
	}
	if y.left = left; falls {
		y.Components = append(y.Components, component)
	}
}

// run adds components until no path is left, and reports whether it got there.
func (y *synthesis) run(t tactic) bool {
	for round := 0; len(y.left) > 0; round++ {
		if round == tuning.RankComponents || y.budget.Exhausted() {
			return false
		}
		progress := false
		for phases := 1; phases <= t.phases && !progress; phases++ {
			progress = y.nested(phases)
		}
		if !progress && (t.joint == separate || !y.joint(t.joint == soft)) {
			return false
		}
	}
	return true
}

// component returns a template for each cell.
func (y *synthesis) component(k farkas) []template {
	templates := make([]template, len(y.Cells))
	for i, cell := range y.Cells {
		templates[i] = k.unknown(len(y.places[cell.Place]))
	}
	return templates
}

// nested adds so many components that together fall on as many whole paths as can be, and
// reports whether there was one. Several are the phases of a nested ranking function (Leike
// and Heizmann): each falls once the one before is no longer positive, and the last is positive.
func (y *synthesis) nested(phases int) bool {
	k := farkas{term.NewStore()}
	s, solver := k.s, smt.New(k.s)
	components := make([][]template, phases)
	for i := range components {
		components[i] = y.component(k)
	}
	var softs []maxsmt.Soft
	var some []term.Term
	for _, p := range y.left {
		var falls, stays []term.Term
		var earlier template
		for _, c := range components {
			old, now := c[p.from], k.after(c[p.to], p)
			ends := k.atLeast(p, k.minus(nil, now), 0)
			falls = append(falls, s.Or(ends, k.atLeast(p, k.plus(k.minus(old, now), s.Int64(1), earlier), 1)))
			stays = append(stays, s.Or(ends, k.atLeast(p, k.minus(old, now), 0)))
			earlier = old
		}
		ranked := s.And(append(falls, k.atLeast(p, earlier, 1))...)
		solver.Assert(s.Or(ranked, s.And(stays...)))
		softs, some = append(softs, maxsmt.Soft{Formula: ranked, Weight: num.R(1)}), append(some, ranked)
	}
	solver.Assert(s.Or(some...))
	model := maxsmt.Solve(y.budget.Sub(4*tuning.RankQuerySteps), s, solver, maxsmt.MaxRes, softs).Model
	if model == nil {
		return false
	}
	templates := slices.Concat(components...)
	model = y.simplest(solver, model, templates, slices.DeleteFunc(some, func(t term.Term) bool { return !model.Holds(t) }))
	for component := range slices.Chunk(values(model, templates), len(y.Cells)) {
		y.add(component)
	}
	return true
}

// simplest returns a model of the assumptions with small coefficients, and then small
// constants. If that takes too long it returns the given one.
func (y *synthesis) simplest(solver *smt.Solver, model *term.Model, templates []template, assumptions []term.Term) *term.Model {
	s, b := solver.Store(), y.budget.Sub(tuning.RankQuerySteps)
	minimize := func(terms []term.Term, weights []int64) {
		total := s.Real(num.Rat{})
		for i, t := range terms {
			size := s.Fresh("size", term.Real)
			solver.Assert(s.And(s.Ge(size, t), s.Ge(size, s.Neg(t))))
			total = s.Sub(total, s.Scale(num.R(weights[i]), size))
		}
		if solver.Observe(total); solver.Check(b, assumptions...) == smt.Sat {
			solver.Maximize(b, total)
			model = solver.Model()
		}
	}
	var weights []int64
	for i := range templates {
		for _, v := range y.places[y.Cells[i%len(y.Cells)].Place] {
			if weights = append(weights, 1); !v.Named {
				weights[len(weights)-1] = tuning.UnnamedCost
			}
		}
	}
	coefficients, constants := unknowns(templates)
	if len(coefficients) > 0 {
		minimize(coefficients, weights)
	}
	factor := denominator(model, coefficients).Rat()
	for _, c := range coefficients {
		assumptions = append(assumptions, s.Compare(term.Eq, c, model.Eval(c).Mul(factor)))
	}
	minimize(constants, slices.Repeat([]int64{1}, len(constants)))
	return model
}
