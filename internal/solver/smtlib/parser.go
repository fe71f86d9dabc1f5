package smtlib

import (
	"errors"
	"strconv"
	"strings"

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

// unused returns the meaning of a name, unless it is malformed or is taken.
func (p *Parser) unused(name string, kind declarationKind) (*meaning, error) {
	m := p.el.meaningOf(p.el.reader.Intern(name))
	switch {
	case m.has(kind):
		return nil, errors.New(sexp.QuoteSymbol(name) + " is already declared")
	case strings.ContainsAny(name, `|\`):
		return nil, errors.New(`a name cannot contain | or \`)
	}
	return m, nil
}

// Declare returns a new variable, which later terms can name.
func (p *Parser) Declare(name string, sort term.Sort) (term.Term, error) {
	m, err := p.unused(name, declaredConstant)
	if err != nil {
		return term.None, err
	}
	m.value = p.el.store.Var(name, sort)
	return m.value, nil
}

// DeclareSort declares an uninterpreted sort.
func (p *Parser) DeclareSort(name string) error {
	m, err := p.unused(name, namedSort)
	if err == nil {
		m.alias = &alias{sort: p.el.store.NamedSort(name)}
	}
	return err
}

// DeclareFunction declares an uninterpreted function by the sorts of its arguments and of its result.
func (p *Parser) DeclareFunction(name string, texts []string) (err error) {
	if len(texts) < 2 {
		return errors.New(sexp.QuoteSymbol(name) + " needs the sorts of an argument and of its result")
	}
	sorts := make([]term.Sort, len(texts))
	for i, text := range texts {
		if sorts[i], err = p.Sort(text); err != nil {
			return err
		}
	}
	m, err := p.unused(name, declaredFunction)
	if err == nil {
		m.function = p.el.newFunction(name, sorts)
	}
	return err
}

// Sort reads a sort.
func (p *Parser) Sort(text string) (term.Sort, error) {
	e, err := p.read(text)
	if err != nil {
		return 0, err
	}
	sort, err := p.el.sort(e)
	return sort, withoutPosition(err)
}

func withoutPosition(err error) error {
	if fault, ok := errors.AsType[*sexp.Error](err); ok {
		return errors.New(fault.Cause)
	}
	return err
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
	return t, withoutPosition(err)
}
