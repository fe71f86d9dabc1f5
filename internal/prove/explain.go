package prove

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// describeSteps is the budget for tidying one invariant.
const describeSteps = 1_000_000

// explain puts the invariants and the open checks into the source's terms.
func (u *unit) explain() {
	for _, o := range u.open {
		o.explained = u.explainCheck(o)
	}
	if !u.isWanted() {
		return
	}
	for _, b := range u.F.Blocks {
		if b.LoopPos.IsValid() && u.relations == nil {
			u.result.Invariants = append(u.result.Invariants, u.describeLoop(b))
		}
	}
	if u.relations != nil {
		u.result.Invariants = u.describeRelations()
	}
	if exit := u.describeExit(); !exit.IsTrue() {
		u.result.Invariants = append(u.result.Invariants, exit)
	}
	if u.Formulas {
		u.result.Formulas = u.formulas()
	}
}

func (u *unit) scope(b *cfg.Block, line int32) facts.Scope {
	return facts.Scope{F: u.F, Ranges: u.Ranges, At: u.F.AfterPhis(b), Bindings: u.bindingsAt(b), Line: line}
}

func (u *unit) describeLoop(b *cfg.Block) Invariant {
	var relations []block.Relation
	best := false
	if b.IsHead() {
		relations = u.Invariants[b.Loop.Index]
		best = len(relations) > 0 && !u.inexact[b.Loop]
	}
	scope, pos := u.scope(b, b.LoopPos.Line), b.LoopPos
	subjects := slices.DeleteFunc(slices.Clone(u.F.Phis(b)), func(v cfg.Value) bool { return scope.Variable(v) == nil })
	if test := closingTest(b); test != nil && u.Domain != invariant.Affine {
		scope, pos, relations = u.scope(test, pos.Line), test.Pos, u.carryTo(test, b.Loop)
		for i, v := range subjects {
			subjects[i] = u.heldAt(test, b.Loop, v)
		}
	}
	return Invariant{AtLoop, pos, scope.Describe(budget.New(u.ctx, describeSteps), subjects, relations), best}
}

// describeExit states the summary. A parameter's name means its value on entry.
func (u *unit) describeExit() Invariant {
	s := u.summary
	if s == nil || !s.Returns || u.source.Opaque {
		return Invariant{}
	}
	// Results come first, so that equalities are solved for them.
	count := s.Params + len(s.Results)
	d := facts.Description{Predicate: s.Rename(func(dim int) int { return (dim + len(s.Results)) % count })}
	for _, p := range slices.Concat(u.F.Results, u.F.Params) {
		d.Names = append(d.Names, facts.Name{Text: p.Name, Values: ranges.OfType(p.Type)})
	}
	for i, r := range s.Results {
		d.Facts = append(d.Facts, facts.Within(i, r)...)
	}
	return Invariant{AtExit, u.source.Pos, facts.Tidy(budget.New(u.ctx, describeSteps), d), s.best}
}

func (u *unit) explainCheck(o *obligation) Check {
	check := Check{Reason: WeakInvariant}
	switch {
	case o.undecided:
		check.Reason = BudgetSpent
	case o.havoc != "":
		check.Reason, check.Detail = Approximated, "it depends on "+o.havoc
	case len(o.params) > 0:
		if name := u.F.Params[u.F.At(o.params[0]).Index].Name; name != "" {
			check.Detail = "it depends on the argument " + name
		}
	}
	if in := u.F.At(o.check); len(in.Args) > 1 {
		check.Known = []Operand{{u.nameOf(in.Args[1], o.site.Kind), u.Ranges.Operand(o.check, 1)}}
	}
	return check
}

// nameOf returns what to call the subject of a check.
func (u *unit) nameOf(v cfg.Value, kind checkkind.Kind) string {
	if subject := kind.Definition().Subject; subject != "" && (kind != checkkind.Overflow || u.F.At(v).Op.IsPure()) {
		return subject
	}
	return "the value"
}

// formulas returns a script that asks, for each check that a solver was needed
// for, whether it can fail under the invariants.
func (u *unit) formulas() string {
	var out strings.Builder
	for i := range u.F.Instrs {
		o := &obligation{check: cfg.Value(i), site: u.F.Instrs[i].Site}
		if o.site == nil || !u.Kinds[o.site.Kind] || u.Ranges.Proves(o.check) {
			continue
		}
		f := u.Slice(u.query(o, max(u.farSlice, 1))).Encode(block.Linear)
		fmt.Fprintf(&out, "; %s in %q at %d:%d\n(push 1)\n", o.site.Kind, u.source.Name, o.site.Pos.Line, o.site.Pos.Column)
		printer, failure := f.Store.NewPrinter(), f.Failure(o.check)
		for _, t := range slices.Concat(f.Background, failure) {
			commands, expression := printer.Print(t)
			fmt.Fprintf(&out, "%s(assert %s)\n", commands, expression)
		}
		out.WriteString("(check-sat)\n(pop 1)\n")
	}
	return out.String()
}
