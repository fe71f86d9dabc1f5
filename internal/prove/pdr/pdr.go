// Package pdr finds invariants backward from a check, by Bradley's
// property-directed reachability with model-based projection.
//
// The states at a loop's head from which a path leads to the failure form a
// cube: a conjunction of linear constraints. If no run gets into the cube within
// some number of steps, where a step ends at a loop's head, its negation is a
// lemma of that level. Lemmas move up a level while they stay true, and once a
// whole level has moved, those above it are inductive. So a check that
// k-induction would prove gets an ordinary invariant, as do those that need a
// disjunction which no partition of the states suggests.
package pdr

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A cube is a conjunction of inequalities and congruences over the system's dimensions.
type cube []domains.Constraint

// A lemma says that no run is in a cube at a head after up to level steps.
type lemma struct {
	head  *head
	cube  cube
	level int
	term  term.Term
}

type prover struct {
	*system
	lemmas  []*lemma
	reached bool // a cube was traced back to the function's start
}

// An Outcome is how a search ended.
type Outcome uint8

// The outcomes.
const (
	Undecided Outcome = iota
	Proved
	// Hopeless means that the values which the check depends on seem to have a way to its failure.
	// That is no run, but no invariant of them is likely to prove the check.
	Hopeless
)

// Prove seeks invariants, by loop, under which a check holds. It looks at about
// limit values, and takes what the encoder knows as given.
func Prove(b *budget.Budget, e *block.Encoder, check cfg.Value, limit int) ([][]block.Relation, Outcome) {
	p := &prover{system: newSystem(b, e, check, limit)}
	for level := 1; level <= tuning.PDRLevels && p.blockFailure(level); level++ {
		if stable, ok := p.propagate(level); ok {
			return p.invariants(stable)
		}
	}
	if p.reached && len(p.f.Values) < limit {
		return nil, Hopeless
	}
	return nil, Undecided
}

// ask reports whether the terms can hold on a path whose heads keep the lemmas of a level.
// The first term says where the path ends.
func (p *prover) ask(level int, terms ...term.Term) smt.Status {
	var assumptions []term.Term
	for _, l := range p.lemmas {
		if l.level >= level {
			assumptions = append(assumptions, l.term)
		}
	}
	for _, h := range p.heads {
		if level == 0 {
			assumptions = append(assumptions, p.f.Store.Not(h.passed))
		}
	}
	if !p.budget.Spend(int64(tuning.PDRQuerySteps + len(assumptions))) {
		return smt.Unknown
	}
	return p.solverOf(terms[0]).Check(p.budget, append(assumptions, terms[1:]...)...)
}

// blockFailure adds lemmas until those of a level imply the check, and reports whether it could.
func (p *prover) blockFailure(level int) bool {
	for {
		if status := p.ask(level, p.failure...); status != smt.Sat {
			return status == smt.Unsat
		}
		if !p.blockOrigin(p.failure, level) {
			return false
		}
	}
}

// blockOrigin blocks the states that the last model's way comes from, and reports whether it could.
func (p *prover) blockOrigin(way []term.Term, level int) bool {
	h, c := p.origin(way)
	p.reached = h == nil
	return h != nil && p.block(h, c, level)
}

// block adds a lemma of a level that excludes a cube, and reports whether it could.
func (p *prover) block(h *head, c cube, level int) bool {
	for {
		core, way, status := p.excludes(h, c, level)
		if status == smt.Unsat {
			p.learn(h, p.generalize(h, core, level), level)
		}
		if status != smt.Sat {
			return status == smt.Unsat
		}
		if !p.blockOrigin(way, level-1) {
			return false
		}
	}
}

// excludes asks for a step into a cube from the level below. It returns the terms
// of one if the answer is Sat, and the part of the cube that has none if it is Unsat.
func (p *prover) excludes(h *head, c cube, level int) (core cube, way []term.Term, status smt.Status) {
	needed := make([]bool, len(c))
	for pred := range h.reach {
		way = p.into(h, pred, c)
		// The first step into the cube comes from outside it.
		if status = p.ask(level-1, append(way, p.outside(h, c))...); status != smt.Unsat {
			return nil, way, status
		}
		used := p.solver.Core()
		for i := range c {
			needed[i] = needed[i] || slices.Contains(used, way[1+i])
		}
	}
	for i, constraint := range c {
		if needed[i] {
			core = append(core, constraint)
		}
	}
	return core, nil, smt.Unsat
}

// learn adds a lemma, in place of those that it implies.
func (p *prover) learn(h *head, c cube, level int) {
	p.lemmas = slices.DeleteFunc(p.lemmas, func(l *lemma) bool { return l.head == h && l.level <= level && c.includes(l.cube) })
	p.lemmas = append(p.lemmas, &lemma{h, c, level, p.outside(h, c)})
}

// propagate raises the lemmas up to top by a level where they stay true. It returns a level that none is left on.
func (p *prover) propagate(top int) (stable int, ok bool) {
	for level := 1; level <= top; level++ {
		ok = true
		for _, l := range p.lemmas {
			if l.level != level {
				continue
			}
			if _, _, status := p.excludes(l.head, l.cube, level+1); status == smt.Unsat {
				l.level++
			} else {
				ok = false
			}
		}
		if ok {
			return level, true
		}
	}
	return 0, false
}

// invariants returns the lemmas of a stable level that the check rests on. It is also the
// last word on them: the check, and each of them on both edges, follows from the others.
func (p *prover) invariants(level int) ([][]block.Relation, Outcome) {
	var needed []*lemma
	follows := func(negation []term.Term) bool {
		if p.ask(level, negation...) != smt.Unsat {
			return false
		}
		used := p.solver.Core()
		for _, l := range p.lemmas {
			if l.level >= level && slices.Contains(used, l.term) && !slices.Contains(needed, l) {
				needed = append(needed, l)
			}
		}
		return true
	}
	if !follows(p.failure) {
		return nil, Undecided
	}
	byLoop := make([][]block.Relation, len(p.e.F.Loops))
	for i := 0; i < len(needed); i++ {
		h, c := needed[i].head, needed[i].cube
		if !follows(p.into(h, 0, c)) || !follows(p.into(h, 1, c)) {
			return nil, Undecided
		}
		byLoop[h.loop.Index] = append(byLoop[h.loop.Index], c.complement(p.dims))
	}
	return byLoop, Proved
}
