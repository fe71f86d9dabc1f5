package smtlib

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// An answer is the outcome of a query, with what later commands need to explain it.
type answer struct {
	driver.Outcome
	assumptions []labeled
	steps       int64
}

func (in *interpreter) checkSatAssuming(e sexp.Expr, args []sexp.Expr) error {
	if args[0].Kind() != sexp.List {
		return args[0].Errorf("expected a list of assumptions, found %s", brief(args[0]))
	}
	return in.checkSat(e, args[0].Items())
}

// checkSatUsing takes the tactic for a hint, and has no use for it.
func (in *interpreter) checkSatUsing(e sexp.Expr, _ []sexp.Expr) error { return in.checkSat(e, nil) }

// simplify prints a term as the store has built it. Z3's parameters may follow, and have no effect.
func (in *interpreter) simplify(_ sexp.Expr, args []sexp.Expr) error {
	t, err := in.term(args[0])
	if err == nil {
		in.reply(in.store.String(t))
	}
	return err
}

func (in *interpreter) checkSat(e sexp.Expr, args []sexp.Expr) error {
	a := &answer{}
	for _, arg := range args {
		formula, err := in.termOfSort(arg, term.Bool)
		if err != nil {
			return err
		}
		a.assumptions = append(a.assumptions, labeled{arg.String(), formula})
	}
	b, release := in.newBudget()
	defer release()
	var assumptions []term.Term
	for _, l := range slices.Concat(in.tracked, a.assumptions) {
		assumptions = append(assumptions, l.formula)
	}
	a.Outcome = in.problem.Check(b, in.options.priority, assumptions...)
	in.allowance = max(in.allowance, baseAllowance) // for the values of the new model
	if a.Status != sat.Unsat && in.scope.lostConstraint {
		a.Outcome = driver.Outcome{Reason: "a constraint was refused"}
	}
	a.steps, in.answer = b.Used(), a
	in.reply(a.Status.String())
	if a.Err != nil {
		return e.Errorf("%v", a.Err)
	}
	if a.Status == sat.Sat && in.options.dumpModels {
		return in.getModel(e, nil)
	}
	return nil
}

func (in *interpreter) newBudget() (*budget.Budget, func()) {
	ctx, release := context.Background(), func() {}
	if in.config.Context != nil {
		ctx, release = in.config.Context()
	}
	stop := func() {}
	if in.options.timeout > 0 {
		ctx, stop = context.WithTimeout(ctx, in.options.timeout)
	}
	steps := in.options.steps
	if steps == 0 {
		steps = budget.Unlimited
	}
	return budget.New(ctx, steps), func() { stop(); release() }
}

// model returns the model of the last query, or the best one that it found before it was stopped.
func (in *interpreter) model(e sexp.Expr) (*term.Model, error) {
	if in.answer == nil || in.answer.Model == nil {
		return nil, e.Errorf("model is not available")
	}
	return in.answer.Model, nil
}

func (in *interpreter) value(m *term.Model, t term.Term) string {
	return in.store.ValueString(in.store.Sort(t), m.Eval(t))
}

// evaluate returns the value of each expression in the model.
func (in *interpreter) evaluate(e sexp.Expr, exprs []sexp.Expr) ([]string, error) {
	m, err := in.model(e)
	if err != nil {
		return nil, err
	}
	values := make([]string, len(exprs))
	for i, expr := range exprs {
		t, err := in.term(expr)
		if err != nil {
			return nil, err
		}
		values[i] = in.value(m, t)
	}
	return values, nil
}

func (in *interpreter) getValue(e sexp.Expr, args []sexp.Expr) error {
	exprs := args[0].Items()
	if len(exprs) == 0 {
		return args[0].Errorf("expected a list of terms, found %s", brief(args[0]))
	}
	pairs, err := in.evaluate(e, exprs)
	if err != nil {
		return err
	}
	for i, expr := range exprs {
		pairs[i] = "(" + expr.String() + " " + pairs[i] + ")"
	}
	in.reply("(" + strings.Join(pairs, "\n ") + ")")
	return nil
}

func (in *interpreter) eval(e sexp.Expr, args []sexp.Expr) error {
	values, err := in.evaluate(e, args[:1])
	if err == nil {
		in.reply(values[0])
	}
	return err
}

func (in *interpreter) getAssignment(e sexp.Expr, _ []sexp.Expr) error {
	m, err := in.model(e)
	if err != nil {
		return err
	}
	var pairs []string
	for _, d := range in.declarations {
		if t := in.meaningOf(d.atom).value; d.kind == namedTerm && in.store.Sort(t) == term.Bool {
			pairs = append(pairs, "("+sexp.QuoteSymbol(d.name)+" "+in.value(m, t)+")")
		}
	}
	in.reply("(" + strings.Join(pairs, " ") + ")")
	return nil
}

func (in *interpreter) getUnsatCore(e sexp.Expr, _ []sexp.Expr) error {
	if in.answer == nil || in.answer.Status != sat.Unsat {
		return e.Errorf("unsat core is not available")
	}
	candidates := in.answer.assumptions
	if item(e, 0).Is("get-unsat-core") {
		if !in.options.produceCores {
			return e.Errorf("unsat core construction is not enabled, use command (set-option :produce-unsat-cores true)")
		}
		candidates = slices.Concat(in.tracked, candidates)
	}
	var inCore term.Map[bool]
	for _, t := range in.answer.Core {
		inCore.Set(t, true)
	}
	var labels []string
	for _, l := range candidates {
		if inCore.Get(l.formula) {
			inCore.Set(l.formula, false)
			labels = append(labels, l.label)
		}
	}
	in.reply("(" + strings.Join(labels, " ") + ")")
	return nil
}

func (in *interpreter) getObjectives(sexp.Expr, []sexp.Expr) error {
	var text strings.Builder
	for i, objective := range in.problem.Objectives() {
		optimum := driver.Optimum{Lower: num.NegInf(), Upper: num.PosInf()}
		if in.answer != nil && i < len(in.answer.Optima) {
			optimum = in.answer.Optima[i]
		}
		value := extended(optimum.Lower)
		if !optimum.Lower.Eq(optimum.Upper) {
			value = " (interval " + value + " " + extended(optimum.Upper) + ")"
		}
		fmt.Fprintf(&text, " (%s %s)\n", objective.Name, value)
	}
	in.reply("(objectives\n" + text.String() + ")")
	return nil
}

// extended spells a·∞ + b + c·ε as Z3 does. Only the sign of c has a meaning.
func extended(v num.Ext) string {
	switch {
	case v.Inf > 0:
		return "oo"
	case v.Inf < 0:
		return "(* (- 1) oo)"
	case v.Eps.IsZero() && v.Val.IsInt():
		return term.Literal(term.Int, v.Val)
	case v.Eps.IsZero():
		return term.Literal(term.Real, v.Val)
	}
	epsilon := "epsilon"
	if v.Eps.Sign() < 0 {
		epsilon = "(* (- 1.0) epsilon)"
	}
	if v.Val.IsZero() {
		return epsilon
	}
	return "(+ " + term.Literal(term.Real, v.Val) + " " + epsilon + ")"
}

func (in *interpreter) getAssertions(e sexp.Expr, _ []sexp.Expr) error {
	if !in.options.produceAssertions {
		return e.Errorf("assertions are not kept, use command (set-option :produce-assertions true)")
	}
	in.reply("(" + strings.Join(in.texts, "\n ") + ")")
	return nil
}

func (in *interpreter) getInfo(_ sexp.Expr, args []sexp.Expr) error {
	last := in.answer
	if last == nil {
		last = &answer{}
	}
	key, value := args[0].Text(), ""
	switch key {
	case ":name":
		value = `"Pincer"`
	case ":version":
		value = sexp.QuoteString(in.config.Version)
	case ":authors":
		value = `"The Pincer project"`
	case ":error-behavior":
		value = "continued-execution"
	case ":assertion-stack-levels":
		value = fmt.Sprint(in.depth)
	case ":reason-unknown":
		value = sexp.QuoteString(last.Reason)
	case ":all-statistics":
		key, value = ":rlimit-count", fmt.Sprint(last.steps)
	case ":rlimit":
		value = fmt.Sprint(last.steps)
	default:
		in.reply("unsupported")
		return nil
	}
	in.reply("(" + key + " " + value + ")")
	return nil
}

func (in *interpreter) echo(_ sexp.Expr, args []sexp.Expr) error {
	if args[0].Kind() != sexp.String {
		return args[0].Errorf("expected a string, found %s", brief(args[0]))
	}
	in.reply(args[0].Text())
	return nil
}
