package prove

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/ara"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A describer puts a function's invariants and open checks into the source's terms.
type describer struct{ *function }

func (d describer) describe() (result Result) {
	for _, o := range d.open {
		o.explained = d.explain(o)
	}
	if !d.wanted {
		return result
	}
	if d.relations != nil {
		result.Invariants = d.describeRelations()
	}
	for _, b := range d.F.Blocks {
		if b.LoopPos.IsValid() && d.relations == nil {
			result.Invariants = append(result.Invariants, d.describeLoop(b))
		}
	}
	sieve := facts.NewSieve(d.F)
	sieve.Asked = !d.isAutomatic() || len(d.Templates) > 0
	for i, inv := range result.Invariants {
		result.Invariants[i].Noise = sieve.Sift(inv.Description)
	}
	if exit := d.describeExit(sieve); !exit.IsTrue() {
		result.Invariants = append(result.Invariants, exit)
	}
	if d.Formulas {
		result.Formulas = d.formulas()
	}
	return result
}

// describeRelations returns the affine relations at each loop, and at each branch that has any.
func (d describer) describeRelations() (found []Invariant) {
	branches := ara.Branches(d.F, d.source)
	for _, b := range d.F.Blocks {
		if b.LoopPos.IsValid() {
			found = append(found, Invariant{Place: AtLoop, Pos: b.LoopPos, Description: d.relations.AtLoop(b), Best: d.relations.Best()})
		}
		if _, shown := slices.BinarySearchFunc(branches, b, func(x, y *cfg.Block) int { return x.Index - y.Index }); !shown {
			continue
		}
		if at := d.relations.AtBranch(b); !at.IsTrue() {
			found = append(found, Invariant{Place: AtBranch, Pos: b.EndPos, Description: at, Best: d.relations.Best()})
		}
	}
	return found
}

func (d describer) describeLoop(b *cfg.Block) Invariant {
	var relations []block.Relation
	best := false
	if b.IsHead() {
		relations = d.Invariants[b.Loop.Index]
		best = len(relations) > 0 && !slices.ContainsFunc(relations, func(r block.Relation) bool { return !r.Best })
	}
	scope, pos := d.scopes.At(d.Ranges, b, b.LoopPos.Line), b.LoopPos
	subjects := slices.DeleteFunc(slices.Clone(d.F.Phis(b)), func(v cfg.Value) bool { return scope.Variable(v) == nil })
	if test := closingTest(b); test != nil {
		scope, pos, relations = d.scopes.At(d.Ranges, test, pos.Line), test.Pos, d.carryTo(test, b.Loop)
		for i, v := range subjects {
			subjects[i] = d.heldAt(scope.Bindings, b.Loop, v)
		}
	}
	described := scope.Describe(budget.New(d.ctx, tuning.DescribeSteps), subjects, relations)
	return Invariant{Place: AtLoop, Pos: pos, Description: described, Best: best}
}

// describeExit states the summary. A parameter's name means its value on entry.
func (d describer) describeExit(sieve facts.Sieve) Invariant {
	if !d.hasExit() {
		return Invariant{}
	}
	b := budget.New(d.ctx, tuning.DescribeSteps)
	exit := facts.Tidy(b, d.exit())
	var callees []facts.Description
	for _, callee := range d.callees {
		// The members of a recursion would each leave a fact to the others.
		if len(exit.Facts) > 0 && callee.group != d.group && callee.hasExit() {
			callees = append(callees, callee.exit())
		}
	}
	marks := sieve.Sift(exit)
	marks.MarkRepeated(b, exit, len(d.summary.Results), callees)
	return Invariant{Place: AtExit, Pos: d.source.Pos, Description: exit, Noise: marks, Best: d.summary.Best}
}

func (f *function) hasExit() bool { return f.summary != nil && f.summary.Returns && !f.source.Opaque }

// exit returns the summary in the source's names. Results come first, so that equalities are solved for them.
func (f *function) exit() facts.Description {
	s := f.summary
	count := s.Params + len(s.Results)
	first := func(dim int) int {
		if dim < count {
			return (dim + len(s.Results)) % count
		}
		return dim
	}
	exit := facts.Description{Predicate: s.Rename(first)}
	for _, p := range slices.Concat(f.source.Results, f.source.Params) {
		exit.Names = append(exit.Names, facts.Name{Text: p.Name, Values: ranges.OfType(p.Type)})
	}
	for _, factors := range s.Products {
		exit.Names = append(exit.Names, facts.ProductOf(domains.Select(exit.Names[len(s.Results):], factors)))
	}
	for i, r := range s.Results {
		exit.Facts = append(exit.Facts, domains.Within(i, r)...)
	}
	return exit
}

// formulas returns a script that asks, for each check that a solver was needed
// for, whether it can fail under the invariants.
func (d describer) formulas() string {
	var out strings.Builder
	for i := range d.F.Instrs {
		o := &obligation{check: cfg.Value(i), site: d.F.Instrs[i].Site}
		if o.site == nil || !d.Kinds[o.site.Kind] || d.Ranges.Proves(o.check) {
			continue
		}
		f := d.Slice(d.query(o, max(d.FarSlice, 1))).Encode(block.Linear)
		fmt.Fprintf(&out, "; %s in %q at %d:%d\n(push 1)\n", o.site.Kind, d.source.Name, o.site.Pos.Line, o.site.Pos.Column)
		printer, failure := f.Store.NewPrinter(), f.Failure(o.check)
		for _, t := range slices.Concat(f.Background, failure) {
			commands, expression := printer.Print(t)
			fmt.Fprintf(&out, "%s(assert %s)\n", commands, expression)
		}
		out.WriteString("(check-sat)\n(pop 1)\n")
	}
	return out.String()
}
