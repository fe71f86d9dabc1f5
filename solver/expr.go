package solver

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
)

// Expr is a formula, a number, a bit-vector, an array or an element of an uninterpreted sort. It
// belongs to the Problem that made it. The zero Expr must not be used.
type Expr struct {
	problem *Problem
	term    term.Term // None after an error
	signed  bool
}

// Bool declares a Boolean variable. Names are unique within a problem, and outlast Pop.
func (p *Problem) Bool(name string) Expr { return p.declare(name, term.Bool) }

// Int declares an integer variable, which has no bounds.
func (p *Problem) Int(name string) Expr { return p.declare(name, term.Int) }

// Real declares a real variable.
func (p *Problem) Real(name string) Expr { return p.declare(name, term.Real) }

// BitVec declares a bit-vector variable.
func (p *Problem) BitVec(name string, width int) Expr {
	if width < 1 || width > smtlib.MaxWidth {
		return p.expr(term.None, fmt.Errorf("the width of %s is not between 1 and %d", name, smtlib.MaxWidth))
	}
	return p.declare(name, term.BitVec(width))
}

// DeclareSort declares an uninterpreted sort, which Var and Function can then name.
func (p *Problem) DeclareSort(name string) { p.expr(term.None, p.parser.DeclareSort(name)) }

// Var declares a variable of any sort, spelled as in SMT-LIB: "(Array Int Bool)".
func (p *Problem) Var(name, sort string) Expr {
	resolved, err := p.parser.Sort(sort)
	if err != nil {
		return p.expr(term.None, err)
	}
	return p.declare(name, resolved)
}

// Function declares an uninterpreted function, and returns what applies it. The sorts are those of
// its arguments, of which there is at least one, and then that of its result. Term can name it too.
func (p *Problem) Function(name string, sorts ...string) func(args ...Expr) Expr {
	p.expr(term.None, p.parser.DeclareFunction(name, sorts))
	return func(args ...Expr) Expr { return p.apply(sexp.QuoteSymbol(name), args) }
}

func (p *Problem) declare(name string, sort term.Sort) Expr {
	return p.expr(p.parser.Declare(name, sort))
}

// Const returns an integer constant. It may be used with reals as well.
func (p *Problem) Const(v int64) Expr { return p.expr(p.store.Int64(v), nil) }

// Term reads a term of SMT-LIB, which gives access to every operator and literal. Variables go by
// their names, and $1, $2 and so on stand for the arguments.
func (p *Problem) Term(text string, args ...Expr) Expr {
	terms, ok := p.terms(args)
	if !ok {
		return Expr{problem: p}
	}
	t, err := p.parser.Term(text, terms...)
	if err != nil {
		err = fmt.Errorf("%.80s: %w", text, err)
	}
	return p.expr(t, err)
}

func (p *Problem) expr(t term.Term, err error) Expr {
	if err != nil {
		p.fail(err)
		t = term.None
	}
	return Expr{problem: p, term: t}
}

// terms unwraps expressions, and reports whether all are valid in this problem.
func (p *Problem) terms(exprs []Expr) ([]term.Term, bool) {
	terms := make([]term.Term, len(exprs))
	for i, e := range exprs {
		if e.problem != p {
			p.fail(errors.New("an expression belongs to another problem"))
		}
		if terms[i] = e.term; e.problem != p || e.term == term.None {
			return nil, false
		}
	}
	return terms, true
}

func (p *Problem) apply(operator string, args []Expr) Expr {
	var text strings.Builder
	for i := range args {
		text.WriteString(" $" + strconv.Itoa(i+1))
	}
	return p.Term("("+operator+text.String()+")", args...)
}

// AtMost returns the formula that says that at most k of the formulas hold.
func (p *Problem) AtMost(k int, formulas ...Expr) Expr {
	return p.apply(fmt.Sprintf("(_ at-most %d)", k), formulas)
}

// AtLeast returns the formula that says that at least k of the formulas hold.
func (p *Problem) AtLeast(k int, formulas ...Expr) Expr {
	return p.apply(fmt.Sprintf("(_ at-least %d)", k), formulas)
}

func (e Expr) apply(operator string, others ...Expr) Expr {
	return e.problem.apply(operator, append([]Expr{e}, others...))
}

// Not returns ¬e.
func (e Expr) Not() Expr { return e.apply("not") }

// And returns the conjunction of e and the others.
func (e Expr) And(others ...Expr) Expr { return e.apply("and", others...) }

// Or returns the disjunction of e and the others.
func (e Expr) Or(others ...Expr) Expr { return e.apply("or", others...) }

// Implies returns e → f.
func (e Expr) Implies(f Expr) Expr { return e.apply("=>", f) }

// Eq returns e = f, for any sort.
func (e Expr) Eq(f Expr) Expr { return e.apply("=", f) }

// Le returns e ≤ f, for numbers.
func (e Expr) Le(f Expr) Expr { return e.apply("<=", f) }

// Lt returns e < f, for numbers.
func (e Expr) Lt(f Expr) Expr { return e.apply("<", f) }

// Add returns the sum of e and other numbers.
func (e Expr) Add(others ...Expr) Expr { return e.apply("+", others...) }

// Sub returns e − f, for numbers.
func (e Expr) Sub(f Expr) Expr { return e.apply("-", f) }

// Mul returns e·f, for numbers.
func (e Expr) Mul(f Expr) Expr { return e.apply("*", f) }

// Select returns the element of the array e at an index.
func (e Expr) Select(index Expr) Expr { return e.apply("select", index) }

// Store returns the array that has an element at an index, and elsewhere is e.
func (e Expr) Store(index, element Expr) Expr { return e.apply("store", index, element) }

// Signed returns the same bit-vector, to be read as signed by Maximize, Minimize and Model.Value.
func (e Expr) Signed() Expr {
	e.signed = true
	return e
}

// String returns e in SMT-LIB, as simplified.
func (e Expr) String() string {
	if e.term == term.None {
		return "<invalid>"
	}
	return e.problem.store.String(e.term)
}
