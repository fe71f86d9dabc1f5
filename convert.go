package pincer

import (
	"cmp"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/report"
)

// A converter turns the analysis' results into the report's types.
type converter struct {
	dir    string
	graphs bool
	paths  map[string]string
}

func newConverter(options Options) *converter {
	// Without a working directory, paths stay as they are.
	dir, _ := filepath.Abs(options.Dir)
	return &converter{dir: dir, graphs: options.Graphs, paths: map[string]string{}}
}

// path returns a file's name relative to the directory of the run, if it lies below that.
func (c *converter) path(file string) string {
	short, ok := c.paths[file]
	if !ok {
		short = file
		if relative, err := filepath.Rel(c.dir, file); err == nil && filepath.IsLocal(relative) {
			short = relative
		}
		short = filepath.ToSlash(short)
		c.paths[file] = short
	}
	return short
}

func (c *converter) position(p cfg.Pos) report.Position {
	return report.Position{File: c.path(p.File), Line: int(p.Line), Column: int(p.Column)}
}

func (c *converter) function(r *prove.Result) report.Function {
	f := report.Function{Name: r.Function.Name, Position: c.position(r.Function.Pos), Status: report.Complete}
	if r.Skipped != "" {
		f.Status, f.Reason = report.Skipped, r.Skipped
	} else if r.CutShort {
		f.Status, f.Reason = report.Budget, "the analysis of this function was cut short"
	}
	if contract := r.Function.Contract; contract != nil {
		for _, clause := range contract.Requires {
			f.Assumes = append(f.Assumes, report.Promise{Function: f.Name, Position: c.position(clause.Pos), Text: clause.Text})
		}
	}
	for _, trust := range r.Function.Trusts {
		f.Trusts = append(f.Trusts, report.Promise{Function: trust.Callee, Position: c.position(trust.Clause.Pos), Text: trust.Clause.Text})
	}
	for _, invariant := range r.Invariants {
		f.Invariants = append(f.Invariants, c.invariant(invariant))
	}
	for _, check := range r.Checks {
		f.Checks = append(f.Checks, c.check(check))
	}
	f.Checks = worstAtEachPosition(f.Checks)
	for _, call := range r.ForeignCalls {
		f.ForeignCalls = append(f.ForeignCalls, report.ForeignCall{Call: c.call(call.UnmetCall), Check: call.Check})
	}
	if c.graphs && r.Function.HasBody() {
		f.Graph = graph(r.Function)
	}
	return f
}

func (c *converter) check(from prove.Check) report.Check {
	site := from.Site
	check := report.Check{
		Kind: report.Kind(site.Kind), Position: c.position(site.Pos), Message: site.Message,
		EndLine: int(site.End.Line), EndColumn: int(site.End.Column), Since: int(site.Since),
	}
	switch from.Verdict {
	case prove.Proved:
		check.Verdict, check.ProvedBy = report.Proved, from.ProvedBy
		for _, kind := range from.Assumes {
			check.Assumes = append(check.Assumes, report.Kind(kind))
		}
		check.Ranking = (*report.Ranking)(from.Ranking)
	case prove.Violated:
		check.Verdict, check.Counterexample = report.Violated, c.failingRun(from.Counterexample)
	default:
		check.Verdict, check.Detail = report.Unknown, from.Detail
		check.Reason = [...]report.Reason{
			prove.WeakInvariant: report.WeakInvariant, prove.BudgetSpent: report.BudgetSpent,
			prove.Approximated: report.Approximated, prove.InternalError: report.InternalError,
		}[from.Reason]
		check.Gap = c.gap(from.Gap)
		for _, operand := range from.Known {
			check.Known = append(check.Known, report.Operand{Name: operand.Name, Source: operand.Variable, Inclusive: operand.Inclusive, Range: rangeOf(operand.Interval)})
		}
		if from.Load.IsValid() {
			check.Load = &report.Load{Position: c.position(from.Load)}
		}
	}
	if p := from.Requires; p != nil {
		check.Requires = condition(p.Condition)
		for _, call := range p.Calls {
			check.Calls = append(check.Calls, c.call(call))
		}
	}
	return check
}

func (c *converter) call(from prove.UnmetCall) report.Call {
	call := report.Call{Position: c.position(from.Pos), Caller: from.Caller.Name, Requires: condition(from.Requires)}
	if from.Callee != nil {
		call.Callee = from.Callee.Name
	}
	return call
}

func (c *converter) gap(from prove.Gap) *report.Gap {
	switch {
	case from.OffBy > 0:
		return &report.Gap{Kind: report.NearMiss, By: from.OffBy}
	case from.Unguarded:
		return &report.Gap{Kind: report.Unguarded}
	case from.Pos.IsValid():
		at := c.position(from.Pos)
		return &report.Gap{Kind: report.Lost, What: from.Lost, At: &at}
	}
	return nil
}

func condition(from prove.Condition) (all []report.Fact) {
	for _, constraint := range from.Facts {
		f, first := fact(from.Description, constraint), constraint.Form[0]
		// Go compares no truth value with a number.
		if name := from.Names[first.Dim]; len(constraint.Form) == 1 && constraint.Op == domains.LE && name.Values.Lo.IsZero() && name.Values.Hi.Is(1) {
			if f.Text = name.Text; first.Coef.Sign() > 0 {
				f.Text = "!" + name.Text
			}
		}
		all = append(all, f)
	}
	// The one promise that interfaces make is that a count lies within the data that it counts.
	for _, method := range from.Promises {
		n, size := method+".n", method+".len(p)"
		all = append(all,
			report.Fact{Text: "0 <= n", Terms: map[string]string{n: "-1"}, Op: report.LessEqual, Const: "0", PromisedBy: method},
			report.Fact{Text: "n <= len(p)", Terms: map[string]string{n: "1", size: "-1"}, Op: report.LessEqual, Const: "0", PromisedBy: method})
	}
	return all
}

// requireBoth makes the condition of a check cover another copy that is not proved.
func requireBoth(c *report.Check, other report.Check) {
	if len(c.Requires) == 0 || len(other.Requires) == 0 {
		c.Requires, c.Calls = nil, nil
		return
	}
	c.Requires, c.Calls = union(c.Requires, other.Requires), union(c.Calls, other.Calls)
}

func union[T report.Fact | report.Call](list, more []T) []T {
	for _, x := range more {
		if !slices.ContainsFunc(list, func(y T) bool { return reflect.DeepEqual(x, y) }) {
			list = append(slices.Clip(list), x)
		}
	}
	return list
}

// worstAtEachPosition keeps one check of a kind at each position.
func worstAtEachPosition(checks []report.Check) []report.Check {
	severity := func(c report.Check) int {
		return slices.Index([]report.Verdict{report.Proved, report.Unknown, report.Violated}, c.Verdict)
	}
	place := func(a, b report.Check) int { return cmp.Or(a.Compare(b.Position), cmp.Compare(a.Kind, b.Kind)) }
	slices.SortStableFunc(checks, func(a, b report.Check) int { return cmp.Or(place(a, b), severity(b)-severity(a)) })
	var worst []report.Check
	for _, c := range checks {
		if len(worst) == 0 || place(worst[len(worst)-1], c) != 0 {
			worst = append(worst, c)
			continue
		}
		first := &worst[len(worst)-1]
		if c.Verdict != report.Proved {
			requireBoth(first, c)
		}
		if first.Verdict == c.Verdict {
			first.Since = min(first.Since, c.Since)
			first.Assumes = slices.Compact(slices.Sorted(slices.Values(append(first.Assumes, c.Assumes...))))
		}
	}
	return worst
}

func rangeOf(r interval.Interval) report.Range {
	return report.Range{Min: r.Lo.String(), Max: r.Hi.String()}
}

func (c *converter) invariant(from prove.Invariant) report.Invariant {
	kinds := [...]report.InvariantKind{
		prove.AtLoop: report.Loop, prove.AtExit: report.Exit, prove.AtBranch: report.Branch, prove.AtType: report.Type,
		prove.AtLine: report.Line,
	}
	inv := report.Invariant{Kind: kinds[from.Place], Position: c.position(from.Pos), Name: from.Name, Unreachable: from.Unreachable, Best: from.Best}
	isProduct := func(t domains.Term) bool { return from.Names[t.Dim].Product }
	for i, f := range marked(from.Description, from.Facts, from.Noise.Facts) {
		if slices.ContainsFunc(from.Facts[i].Form, isProduct) {
			inv.Nonlinear = append(inv.Nonlinear, f)
		} else {
			inv.Facts = append(inv.Facts, f)
		}
	}
	if len(from.Cases) > 0 {
		d := report.Disjunction{Text: from.CasesText()}
		for i, constraints := range from.Cases {
			d.Cases = append(d.Cases, marked(from.Description, constraints, from.Noise.Cases[i]))
		}
		inv.Disjunctions = []report.Disjunction{d}
	}
	for _, constraint := range slices.Concat(from.Facts, slices.Concat(from.Cases...)) {
		if inv.Types == nil {
			inv.Types = map[string]report.Range{}
		}
		for _, t := range constraint.Form {
			inv.Types[from.Names[t.Dim].Text] = rangeOf(from.Names[t.Dim].Values)
		}
	}
	return inv
}

func fact(d facts.Description, c domains.Constraint) report.Fact {
	f := report.Fact{Text: d.Text(c), Terms: map[string]string{}, Op: report.Equal, Const: c.Const.String()}
	for _, t := range c.Form {
		f.Terms[d.Names[t.Dim].Text] = t.Coef.String()
	}
	switch c.Op {
	case domains.LE:
		f.Op = report.LessEqual
	case domains.Mod:
		f.Modulus = c.Modulus.String()
	}
	return f
}

func marked(d facts.Description, constraints []domains.Constraint, noise []facts.Noise) (all []report.Fact) {
	names := [...]report.Noise{facts.TypeLimit: report.TypeLimit, facts.Accident: report.Accident, facts.Repeated: report.Repeated}
	for i, c := range constraints {
		f := fact(d, c)
		f.Noise = names[noise[i]]
		all = append(all, f)
	}
	return all
}

func graph(f *cfg.Function) *report.Graph {
	g := &report.Graph{}
	for _, b := range f.Blocks {
		node := report.Block{Label: "b" + strconv.Itoa(b.Index), CutPoint: b.Index == 0 || b.IsHead() || b == f.Exit}
		if pos := cmp.Or(b.LoopPos, b.Pos); pos.File == f.Pos.File {
			node.Line = int(pos.Line)
		}
		for _, succ := range b.Succs {
			node.Successors = append(node.Successors, succ.Index)
		}
		g.Blocks = append(g.Blocks, node)
	}
	return g
}
