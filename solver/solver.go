// Package solver is Pincer's SMT solver and optimizer, for quantifier-free formulas over Booleans,
// integers, reals, bit-vectors, arrays and uninterpreted functions.
//
// Build a [Problem] and call its Solve method, or hand a whole SMT-LIB script to [Run].
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/textio"
)

// Priority says how several objectives combine.
type Priority uint8

// The priorities.
const (
	// Lex optimizes each objective among the optima of those before it.
	Lex = Priority(driver.Lex)
	// Box optimizes each objective on its own.
	Box = Priority(driver.Box)
	// Pareto makes each Solve give another point of the Pareto front, and Unsat after the last.
	Pareto = Priority(driver.Pareto)
)

// MaxSMT is an algorithm for soft constraints. All find the same optimum.
type MaxSMT uint8

// The algorithms.
const (
	MaxRes         = MaxSMT(maxsmt.MaxRes)
	FuMalik        = MaxSMT(maxsmt.FuMalik)
	BranchAndBound = MaxSMT(maxsmt.BranchAndBound)
)

// Options adjust a problem. The zero value is the default.
type Options struct {
	Priority Priority
	MaxSMT   MaxSMT
	// Steps, unless it is 0, bounds the effort of each Solve, with the same result on any machine.
	// Some tens of millions take a second.
	Steps int64
}

// Problem is a set of assertions and objectives. It is not safe for concurrent use.
//
// The methods that build it return no errors. The first misuse, such as a mismatch of sorts, is
// kept, and every later Solve returns it.
type Problem struct {
	options Options
	store   *term.Store
	parser  *smtlib.Parser
	driver  *driver.Problem
	depth   int
	err     error
}

// New returns an empty problem.
func New(options Options) *Problem {
	store := term.NewStore()
	return &Problem{
		options: options, store: store, parser: smtlib.NewParser(store),
		driver: driver.New(store, driver.Options{MaxSMT: maxsmt.Engine(options.MaxSMT)}),
	}
}

func (p *Problem) fail(err error) {
	if p.err == nil {
		p.err = fmt.Errorf("solver: %w", err)
	}
}

// formulas unwraps expressions that must be Boolean.
func (p *Problem) formulas(exprs ...Expr) ([]term.Term, bool) {
	terms, ok := p.terms(exprs)
	for _, t := range terms {
		if sort := p.store.Sort(t); sort != term.Bool {
			p.fail(fmt.Errorf("expected a formula, found a term of sort %s", p.store.SortName(sort)))
			return nil, false
		}
	}
	return terms, ok
}

// Assert requires the formulas to hold.
func (p *Problem) Assert(formulas ...Expr) {
	terms, _ := p.formulas(formulas...)
	for _, t := range terms {
		p.driver.Assert(t)
	}
}

// AssertSoft charges a weight to a group where the formula does not hold. Each group is an
// objective, whose total is minimized; it takes its place with its first constraint.
func (p *Problem) AssertSoft(formula Expr, weight int64, group string) {
	if terms, ok := p.formulas(formula); ok {
		p.driver.AssertSoft(group, maxsmt.Soft{Formula: terms[0], Weight: num.R(weight)})
	}
}

// Maximize adds a number or a bit-vector as the next objective.
func (p *Problem) Maximize(e Expr) { p.addObjective(e, false) }

// Minimize adds a number or a bit-vector as the next objective.
func (p *Problem) Minimize(e Expr) { p.addObjective(e, true) }

func (p *Problem) addObjective(e Expr, minimize bool) {
	switch _, ok := p.terms([]Expr{e}); {
	case !ok:
	case p.store.Sort(e.term) == term.Bool || p.store.Sort(e.term).IsOpaque():
		p.fail(errors.New("an objective must be a number or a bit-vector"))
	default:
		name := fmt.Sprint("objective ", len(p.driver.Objectives())+1)
		p.driver.AddObjective(driver.Objective{Name: name, Term: e.term, Minimize: minimize, Signed: e.signed})
	}
}

// Push opens a scope.
func (p *Problem) Push() {
	p.depth++
	p.driver.Push()
}

// Pop removes the assertions and objectives that were added since the matching Push.
func (p *Problem) Pop() {
	if p.depth == 0 {
		p.fail(errors.New("no scope is open to pop"))
		return
	}
	p.depth--
	p.driver.Pop()
}

// Solve decides whether the assertions and the assumptions can hold together, and optimizes the
// objectives. If ctx ends or the steps run out first, the status is Unknown, with the best bounds
// and model so far; that is no error.
func (p *Problem) Solve(ctx context.Context, assumptions ...Expr) (*Result, error) {
	terms, _ := p.formulas(assumptions...)
	if p.err != nil {
		return nil, p.err
	}
	b := budget.New(ctx, cmp.Or(p.options.Steps, budget.Unlimited))
	return p.result(p.driver.Check(b, driver.Priority(p.options.Priority), terms...), assumptions), nil
}

// Run executes an SMT-LIB 2.6 script as "pincer solve" does, except that the script cannot write to
// files. Each reply goes to output as soon as it is known. A faulty command gets an (error ...)
// reply and the script goes on; Run returns the first such error. Once ctx has ended, queries
// answer unknown.
func Run(ctx context.Context, script io.Reader, output io.Writer) error {
	return smtlib.Run(textio.NewReader(script), smtlib.Config{
		Stdout: output, Stderr: io.Discard,
		Context: func() (context.Context, context.CancelFunc) { return context.WithCancel(ctx) },
	})
}
