package template

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/tcm"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A planner chooses the template of one loop. Only variables that meet in the
// code are related: the loop's phis, and the values that they start from, are
// compared with, or are computed from.
type planner struct {
	*shaper
	*Template
	Strategy
	loop     *cfg.Loop
	bindings []cfg.Binding
	phis     []cfg.Value
	// comparisons are those that end the loop, those that open checks depend on, and the loop's others.
	comparisons []cfg.Value
	// tested are those of the second kind, nearest first, and then those of the first.
	tested []cfg.Value
}

// ForLoop returns the template of a loop, or nil if it has nothing to find.
// The focus holds the values that open checks depend on, nearest first.
func (s Strategy) ForLoop(b *budget.Budget, e *block.Encoder, loop *cfg.Loop, focus []cfg.Value) *Template {
	p := &planner{shaper: newShaper(e.F, e.Ranges, e.F.AfterPhis(loop.Head)), Strategy: s, loop: loop}
	if !e.Ranges.Reaches(p.base) {
		return nil
	}
	if s.Names != nil {
		p.bindings = s.Names(loop.Head)
	}
	for _, b := range p.bindings {
		p.named[b.Value] = true
	}
	p.findComparisons(focus)
	if p.choosePhis(focus); len(p.phis) == 0 {
		return nil
	}
	p.Template = newTemplate(p.phis)
	if s.Level == Modular {
		if p.Width = wrappingWidth(e, slices.DeleteFunc(slices.Clone(focus), func(v cfg.Value) bool { return !loop.Outermost().Defines(v) })); p.Width == 0 {
			return nil
		}
		p.addComparisons()
		p.addAssignments()
		p.rows = nil
	}
	if s.Level >= Polynomial {
		p.addMonomials()
		return p.Template
	}
	for i := range p.phis {
		p.bound(domains.Var(i), true)
	}
	p.addUserRows()
	p.addComparisons()
	p.addAssignments()
	p.addRates(p.measureSteps(b, e, focus))
	switch {
	case s.Domain == Auto:
		p.addForLevel()
		if s.Level == Basic {
			p.splitBy(scanStart(e))
		}
	case s.Domain < TCM:
		p.keepRows(s.Domain)
		p.addUserRows()
	case s.Domain == TCM:
		p.pairs(tuning.PairedDims, true, true)
	}
	return p.Template
}

func (p *planner) findComparisons(focus []cfg.Value) {
	var exits, others []cfg.Value
	for _, b := range p.f.Body(p.loop) {
		if b.End != cfg.Branch || !p.ranges.Reaches(b.Finish()) {
			continue
		}
		leaves := slices.ContainsFunc(b.Succs, func(s *cfg.Block) bool { return !p.loop.Contains(s) && s.End != cfg.Stop })
		if leaves {
			exits = p.atoms(exits, b.Cond)
		} else if b.Loop == p.loop {
			others = p.atoms(others, b.Cond)
		}
	}
	p.tested = slices.DeleteFunc(slices.Concat(focus, exits), func(v cfg.Value) bool { return !p.f.At(v).Op.IsComparison() })
	seen := map[cfg.Value]bool{}
	for _, v := range slices.Concat(exits, focus, others) {
		if op := p.f.At(v).Op; !seen[v] && (op.IsComparison() || op == cfg.OpFits && p.Level > Basic) {
			seen[v] = true
			p.comparisons = append(p.comparisons, v)
		}
	}
}

// atoms appends the parts of a condition.
func (s *shaper) atoms(list []cfg.Value, cond cfg.Value) []cfg.Value {
	in := s.f.At(cond)
	connective := in.Op == cfg.OpNot || in.Op == cfg.OpAnd || in.Op == cfg.OpOr || in.Op == cfg.OpPhi && !in.Block.IsHead()
	if !connective || !in.Type.IsBool() || len(list) > 4*tuning.Comparisons {
		return append(list, cond)
	}
	for _, a := range in.Args {
		list = s.atoms(list, a)
	}
	return list
}

// choosePhis takes those in the focus, a counter to measure them by and, the
// first time, the source's variables that move by steps.
func (p *planner) choosePhis(focus []cfg.Value) {
	take := func(v cfg.Value) {
		in, r := p.f.At(v), p.ranges.Of(v)
		if in.Op == cfg.OpPhi && in.Block == p.loop.Head && r.Lo.Less(r.Hi) && len(p.phis) < tuning.Phis && !slices.Contains(p.phis, v) {
			p.phis = append(p.phis, v)
		}
	}
	for _, v := range focus {
		take(v)
	}
	all := p.f.Phis(p.loop.Head)
	for _, phi := range all {
		by, _ := p.increments(phi)
		span := p.span(by)
		steady := !span.IsEmpty() && (isSmall(span.Lo) || isSmall(span.Hi))
		if p.named[phi] && (p.Domain != Auto || p.Level == Basic && (steady || p.isCompared(phi))) {
			take(phi)
		}
	}
	isCounter := func(v cfg.Value) bool { return !p.stride(v).IsZero() }
	isTested := func(v cfg.Value) bool { return isCounter(v) && p.isCompared(v) }
	for _, counts := range [...]func(cfg.Value) bool{isTested, isCounter} {
		if i := slices.IndexFunc(all, counts); i >= 0 && len(p.phis) > 0 && !slices.ContainsFunc(p.phis, counts) {
			take(all[i])
		}
	}
}

func (p *planner) isCompared(phi cfg.Value) bool {
	return slices.ContainsFunc(p.comparisons[:min(len(p.comparisons), tuning.Comparisons)], func(c cfg.Value) bool {
		return slices.ContainsFunc(p.difference(c), func(x shape) bool { return !x.form.Coef(int(phi)).IsZero() })
	})
}

func (p *planner) addUserRows() {
	for _, coefs := range p.Templates {
		var terms []domains.Term
		for _, b := range p.bindings {
			if k, ok := coefs[b.Variable.Name]; ok {
				terms = append(terms, domains.Term{Dim: int(b.Value), Coef: k})
			}
		}
		if len(terms) == len(coefs) {
			p.maxDims += len(terms)
			if form, ok := p.local(domains.NewForm(terms...)); ok {
				p.bound(form, true)
			}
		}
	}
}

// addComparisons asks for bounds on what the code compares, close to where the outcome changes.
func (p *planner) addComparisons() {
	one, taken := num.I(1), 0
	for _, c := range p.comparisons {
		before := len(p.rows)
		for _, x := range p.difference(c) {
			var near []num.Int
			if in := p.f.At(c); in.Op == cfg.OpFits {
				near = []num.Int{in.Into.Min(), in.Into.Max()}
			} else if k := x.offset.Lo.Neg(); x.offset.FewerThan(tuning.NearOffset) {
				near = []num.Int{k, k.Sub(one), k.Add(one), x.offset.Hi.Neg()}
			}
			p.boundValues(x.form, true, near...)
		}
		if taken += min(1, len(p.rows)-before); taken == tuning.Comparisons {
			return
		}
	}
}

// addAssignments relates each phi to what it starts from and to what it is set to.
func (p *planner) addAssignments() {
	for _, phi := range p.phis {
		self := domains.Var(int(phi))
		for _, operand := range p.f.At(phi).Args {
			for _, x := range p.of(operand) {
				switch {
				case !x.form.Coef(int(phi)).IsZero():
					p.local(x.form.Sub(self))
				case x.offset.FewerThan(tuning.BoundedOffset):
					p.boundValues(self.Sub(x.form), p.Level > Basic, x.offset.Lo, x.offset.Hi)
				}
			}
		}
	}
}

// progress returns a phi less what it starts from, but for a constant.
func (p *planner) progress(phi cfg.Value) domains.Form {
	start, _ := exactly(p.of(p.f.At(phi).Args[0]))
	return domains.Var(int(phi)).Sub(start.form)
}

// counter returns a phi that each iteration moves by the same step, or None.
func (p *planner) counter() (cfg.Value, num.Int) {
	for _, phi := range p.phis {
		if d := p.stride(phi); !d.IsZero() {
			return phi, d
		}
	}
	return cfg.None, num.Int{}
}

// measureSteps returns how much one iteration adds to each phi in the focus.
// That is worth asking where inner loops or conditions hide it from the shapes.
func (p *planner) measureSteps(b *budget.Budget, e *block.Encoder, focus []cfg.Value) map[cfg.Value]interval.Interval {
	phis := slices.DeleteFunc(slices.Clone(p.phis), func(phi cfg.Value) bool { return !slices.Contains(focus, phi) })
	if p.Level != Wide || len(phis) == 0 {
		return nil
	}
	var rows []tcm.Row
	for i := range phis {
		step, ceiling := domains.Var(len(phis)+i).Sub(domains.Var(i)), num.Pow2(tuning.SmallBits).Ext()
		rows = append(rows, tcm.Row{Form: step.Neg(), Ceiling: ceiling}, tcm.Row{Form: step, Ceiling: ceiling})
	}
	dims := slices.Concat(block.Dims(phis), block.Across(p.f, block.Dims(phis), p.loop.Head, 1))
	found := p.Transformer(b).To(e, p.loop.Latch().Finish(), dims).Maximize(rows)
	finite := func(x num.Ext) num.Int {
		if !x.IsFinite() {
			return unbounded()
		}
		return x.Floor()
	}
	steps := map[cfg.Value]interval.Interval{}
	for i, phi := range phis {
		steps[phi] = interval.Interval{Lo: finite(found[2*i]).Neg(), Hi: finite(found[2*i+1])}
	}
	return steps
}

// addRates measures the phis by the counter and, on a second look at a few of them, by
// each that only sometimes takes a step. Steps holds measured ranges of their steps.
func (p *planner) addRates(steps map[cfg.Value]interval.Interval) {
	if counter, d := p.counter(); counter != cfg.None {
		p.addRatesBy(counter, d, steps)
	}
	for _, phi := range p.phis {
		by, only := p.increments(phi)
		span := p.span(by)
		if sometimes := span.Lo.IsZero() != span.Hi.IsZero(); p.Level == Wide && len(p.phis) <= tuning.FewPhis && only && sometimes && span.FewerThan(tuning.NearOffset) {
			p.addRatesBy(phi, span.Lo.Add(span.Hi), steps)
		}
	}
}

// addRatesBy asks whether a phi that moves by at most k for each step d of a counter stays within k/d times that.
func (p *planner) addRatesBy(counter cfg.Value, d num.Int, steps map[cfg.Value]interval.Interval) {
	for _, phi := range p.phis {
		if phi == counter || p.Domain == Auto && !p.stride(phi).IsZero() {
			continue
		}
		by, _ := p.increments(phi)
		spans := []interval.Interval{p.span(by)}
		if measured, ok := steps[phi]; ok {
			spans = append(spans, measured)
		} else if !spans[0].IsEmpty() && !isSmall(spans[0].Lo) && p.isCompared(phi) {
			// A scanner that skips ahead by an unknown amount mostly moves by one at least.
			spans = append(spans, interval.Of(1, 1))
		}
		for _, span := range spans {
			for _, k := range [...]num.Int{span.Lo, span.Hi} {
				if !span.IsEmpty() && !k.IsZero() && isSmall(k) {
					p.boundValues(domains.Combine(d, p.progress(phi), k.Neg(), p.progress(counter)), false)
				}
			}
		}
	}
}

// keepRows leaves the rows that a zone, an octagon or intervals have, and adds the missing ones.
func (p *planner) keepRows(d Domain) {
	rows := p.rows
	p.rows = nil
	clear(p.index)
	for _, r := range rows {
		pair := len(r.form) == 2 && r.form[0].Coef.Abs().Is(1) && r.form[1].Coef.Abs().Is(1)
		if len(r.form) == 1 || pair && (d == Octagon || d == Zone && r.form[0].Coef.Add(r.form[1].Coef).IsZero()) {
			p.bound(r.form, true, r.thresholds...)
		}
	}
	if d > Interval {
		p.pairs(tuning.PairedDims, d == Octagon, true)
	}
}

func (p *planner) addForLevel() {
	for i, phi := range p.phis {
		by, _ := p.increments(phi)
		ones := slices.ContainsFunc(by, func(x shape) bool { return len(x.form) > 0 || x.offset.Lo.Abs().Is(1) || x.offset.Hi.Abs().Is(1) })
		if span := p.span(by); p.Level > Basic || !ones && !span.IsEmpty() && isSmall(span.Lo) && isSmall(span.Hi) {
			p.grid.Strided = append(p.grid.Strided, domains.Var(i))
			if form, ok := p.local(p.progress(phi)); ok && len(form) > 1 {
				p.grid.Strided = append(p.grid.Strided, form)
			}
		}
	}
	if p.Level == Basic {
		if len(p.phis) <= tuning.FewPhis {
			p.pairs(len(p.phis), false, false)
		}
		return
	}
	p.grid.Congruences = true
	p.pairs(tuning.PairedDims, true, true)
	switch p.Level {
	case Wide:
		p.addCounterProducts()
	case Peeled:
		p.peel()
	case Split:
		p.splitBy(p.tests(p.modes(p.branches(nil))))
	case SplitByChecks:
		p.splitBy(p.modes(p.branches(p.tests(nil))))
	}
}
