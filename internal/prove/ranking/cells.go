package ranking

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/linear"
	"github.com/pincer/pincer/internal/tuning"
)

// stateRows returns the inequalities of a path that speak only of the state before it.
func (p path) stateRows() []domains.Constraint {
	var rows []domains.Constraint
	for _, row := range p.rows {
		if p.isOfState(row.Form) && !isRemote(row) {
			rows = append(rows, row.Inequalities()...)
		}
	}
	return rows
}

// commonRows returns the bounds on the state that hold on every path.
func commonRows(paths []path) []domains.Constraint {
	var common []domains.Constraint
	for i, p := range paths {
		rows := p.stateRows()
		if i == 0 {
			common = rows
		}
		var kept []domains.Constraint
		for _, c := range common {
			if j := slices.IndexFunc(rows, func(row domains.Constraint) bool { return row.Form.Cmp(c.Form) == 0 }); j >= 0 {
				kept = append(kept, domains.AtMost(c.Form, num.Max(c.Const, rows[j].Const)))
			}
		}
		common = kept
	}
	return common
}

// dividers returns conditions on the state that decide how a step behaves: what tells
// the paths apart, and then whether each variable rises or falls.
func (y *synthesis) dividers(paths []path) []domains.Constraint {
	var found []domains.Constraint
	offer := func(c domains.Constraint) {
		space := domains.Integers(paths[0].size)
		c = space.Tighten(c)
		opposite := space.Tighten(c.Negate())
		isTaken := func(side domains.Constraint) bool {
			return slices.ContainsFunc(paths, func(p path) bool { return len(y.feasible(p.with(side))) > 0 })
		}
		known := slices.ContainsFunc(found, func(d domains.Constraint) bool { return d.Cmp(c) == 0 || d.Cmp(opposite) == 0 })
		if !known && len(found) < tuning.RankCells && isTaken(c) && isTaken(opposite) {
			found = append(found, c)
		}
	}
	for _, p := range paths {
		for _, row := range p.stateRows() {
			offer(row)
		}
	}
	for _, p := range paths {
		for i, a := range p.after {
			if change := a.Minus(linear.Expr{Form: domains.Var(i)}); p.isOfState(change.Form) {
				offer(change.AtMost(0))
				offer(change.AtMost(-1))
			}
		}
	}
	return found
}

// divide splits the one place into cells by the dividers, as far as there is room,
// and the paths by the cells where they start and end.
func (y *synthesis) divide(paths []path, dividers []domains.Constraint) {
	y.Domain = commonRows(paths)
	space := domains.Integers(paths[0].size)
	for _, divider := range dividers {
		var cells []Cell
		for _, cell := range y.Cells {
			var halves []Cell
			for _, side := range [...]domains.Constraint{divider, space.Tighten(divider.Negate())} {
				guard, _ := space.Simplify(append(slices.Clip(cell.Guard), side))
				if slices.ContainsFunc(paths, func(p path) bool { return len(y.feasible(p.with(cell.Guard...).with(side))) > 0 }) {
					halves = append(halves, Cell{Guard: guard})
				}
			}
			if len(halves) < 2 {
				halves = []Cell{cell}
			}
			cells = append(cells, halves...)
		}
		if len(cells) <= tuning.RankCells {
			y.Cells = cells
		}
	}
	y.all = nil
	for _, p := range paths {
		for from, start := range y.Cells {
			for to, end := range y.Cells {
				part := p.with(start.Guard...)
				for _, c := range slices.Concat(y.Domain, end.Guard) {
					part.rows = append(part.rows, linear.Substitute(c, p.after))
				}
				part.from, part.to = from, to
				y.all = append(y.all, y.feasible(part)...)
			}
		}
	}
}
