package smtlib

import (
	"errors"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// Parser reads single terms, outside any script.
type Parser struct{ el *elaborator }

// NewParser returns a parser that knows only the built-in symbols.
func NewParser(store *term.Store) *Parser { return &Parser{newElaborator(store, sexp.NewReader(nil))} }

func (p *Parser) read(text string) (sexp.Expr, error) {
	p.el.reader.Reset(strings.NewReader("(" + text + "\n)"))
	list, err := p.el.reader.Read()
	if err != nil || list.Len() != 1 || !p.el.reader.AtEnd() {
		if fault, ok := errors.AsType[*sexp.Error](err); ok {
			return list, errors.New(fault.Cause)
		}
		return list, errors.New("expected exactly one expression")
	}
	return item(list, 0), nil
}

// Declare returns a new variable, which later terms can name.
func (p *Parser) Declare(name string, sort term.Sort) (term.Term, error) {
	m := p.el.meaningOf(p.el.reader.Intern(name))
	switch {
	case m.value != term.None:
		return term.None, errors.New(sexp.QuoteSymbol(name) + " is already declared")
	case strings.ContainsAny(name, `|\`):
		return term.None, errors.New(`a name cannot contain | or \`)
	}
	m.value = p.el.store.Var(name, sort)
	return m.value, nil
}

// Term reads a term in which $1, $2 and so on stand for the arguments.
func (p *Parser) Term(text string, args ...term.Term) (term.Term, error) {
	e, err := p.read(text)
	if err != nil {
		return term.None, err
	}
	defer p.el.unbind(0)
	for i, arg := range args {
		p.el.bind(p.el.reader.Intern("$"+strconv.Itoa(i+1)), arg)
	}
	var t term.Term
	p.el.allowance = baseAllowance
	err = p.el.metered(e, func() (err error) {
		t, err = p.el.term(e)
		return err
	})
	if fault, ok := errors.AsType[*sexp.Error](err); ok {
		return term.None, errors.New(fault.Cause)
	}
	return t, err
}

// Solve runs a query on a problem whose terms the parser has read.
func (p *Parser) Solve(b *budget.Budget, problem *driver.Problem, priority driver.Priority, assumptions ...term.Term) Solution {
	return p.el.divisions.solve(b, problem, priority, assumptions)
}
