package smtlib

import (
	"strconv"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// MaxWidth is the width of the widest bit-vector.
const MaxWidth = 1 << 16

// A meaning is all that one spelling stands for.
type meaning struct {
	value    term.Term // of a constant or a bound variable
	literal  term.Term // of a numeral, once it has been converted
	macro    *macro
	alias    *alias
	operator *operator
}

// An alias is a sort from define-sort. No sort here takes a sort as its argument, so an alias is
// either a fixed sort or one of its own parameters.
type alias struct {
	arity     int
	parameter int // −1 for a fixed sort
	sort      term.Sort
}

// A shadowed value is restored when the let or definition that hides it ends.
type shadowed struct {
	atom  sexp.Atom
	value term.Term
}

// A declaration is one name that a script has introduced.
type declaration struct {
	atom   sexp.Atom
	name   string
	kind   declarationKind
	global bool // it outlives its scope
}

type declarationKind uint8

const (
	declaredConstant declarationKind = iota
	definedFunction
	namedTerm
	definedSort
)

// A refusal is an error about valid SMT-LIB that lies outside the supported theories.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func refuse(e sexp.Expr, format string, args ...any) error {
	return refusal{e.Errorf("unsupported: "+format, args...)}
}

// An elaborator turns expressions into terms, and checks their sorts.
type elaborator struct {
	store        *term.Store
	reader       *sexp.Reader
	meanings     []meaning // by atom
	declarations []declaration
	shadows      []shadowed
	divisions    divisions
	allowance    int64 // the steps that are left for work outside queries
	realNumerals bool  // the logic has no integers
	globalNames  bool  // the option :global-declarations

	frames []frame
	values []term.Term
	call   call
	images term.Map[term.Term] // scratch space of expand
}

func newElaborator(store *term.Store, reader *sexp.Reader) *elaborator {
	el := &elaborator{store: store, reader: reader, divisions: divisions{store: store}, allowance: baseAllowance}
	for _, table := range [][]operator{coreOperators, arithmeticOperators, bitVectorOperators} {
		for i := range table {
			el.meaningOf(reader.Intern(table[i].name)).operator = &table[i]
		}
	}
	el.meaningOf(reader.Intern("true")).value = term.True
	el.meaningOf(reader.Intern("false")).value = term.False
	return el
}

// meaningOf returns a pointer that is valid until a new spelling is read.
func (el *elaborator) meaningOf(atom sexp.Atom) *meaning {
	if int(atom) >= len(el.meanings) {
		el.meanings = append(el.meanings, make([]meaning, el.reader.Atoms()-len(el.meanings))...)
	}
	return &el.meanings[atom]
}

// introduce records a new name, and returns its meaning for the caller to fill in.
func (el *elaborator) introduce(name sexp.Expr, kind declarationKind) (*meaning, error) {
	if name.Kind() != sexp.Symbol {
		return nil, name.Errorf("expected a symbol, found %s", brief(name))
	}
	m := el.meaningOf(name.Atom())
	if kind == definedSort && m.alias != nil || kind != definedSort && (m.value != term.None || m.macro != nil) {
		return nil, name.Errorf("%s is already declared", brief(name))
	}
	el.declarations = append(el.declarations, declaration{name.Atom(), name.Text(), kind, el.globalNames})
	return m, nil
}

// forget removes the names after the first n, except global ones.
func (el *elaborator) forget(n int) {
	kept := el.declarations[:n]
	for _, d := range el.declarations[n:] {
		switch m := el.meaningOf(d.atom); {
		case d.global:
			kept = append(kept, d)
		case d.kind == definedSort:
			m.alias = nil
		default:
			m.value, m.macro = term.None, nil
		}
	}
	el.declarations = kept
}

// bind gives a symbol a value until unbind is called.
func (el *elaborator) bind(atom sexp.Atom, value term.Term) {
	m := el.meaningOf(atom)
	el.shadows = append(el.shadows, shadowed{atom, m.value})
	m.value = value
}

// unbind undoes all bindings after the first n.
func (el *elaborator) unbind(n int) {
	for i := len(el.shadows) - 1; i >= n; i-- {
		el.meanings[el.shadows[i].atom].value = el.shadows[i].value
	}
	el.shadows = el.shadows[:n]
}

func (el *elaborator) declareConstant(name, sortExpr sexp.Expr) error {
	sort, err := el.sort(sortExpr)
	if err != nil {
		return err
	}
	m, err := el.introduce(name, declaredConstant)
	if err == nil {
		m.value = el.store.Var(name.Text(), sort)
	}
	return err
}

// sort resolves a sort expression.
func (el *elaborator) sort(e sexp.Expr) (term.Sort, error) {
	a, err := el.resolveSort(e, nil)
	return a.sort, err
}

// resolveSort resolves a sort expression that may mention the parameters of a definition.
func (el *elaborator) resolveSort(e sexp.Expr, parameters []sexp.Expr) (alias, error) {
	resolved := alias{arity: len(parameters), parameter: -1}
	for {
		head, args := e, []sexp.Expr(nil)
		if items := e.Items(); len(items) > 0 {
			head, args = items[0], items[1:]
		}
		if head.Kind() != sexp.Symbol {
			return resolved, e.Errorf("expected a sort, found %s", brief(e))
		}
		for i, p := range parameters {
			if e.Is(p.Text()) {
				resolved.parameter = i
				return resolved, nil
			}
		}
		var err error
		switch a := el.meaningOf(head.Atom()).alias; {
		case a == nil:
			resolved.sort, err = builtinSort(e, head, args)
		case a.arity != len(args):
			err = e.Errorf("sort %s takes %d arguments", brief(head), a.arity)
		case a.parameter < 0:
			resolved.sort = a.sort
		default:
			e = args[a.parameter]
			continue
		}
		return resolved, err
	}
}

func builtinSort(e, head sexp.Expr, args []sexp.Expr) (term.Sort, error) {
	switch {
	case e.Is("Bool"):
		return term.Bool, nil
	case e.Is("Int"):
		return term.Int, nil
	case e.Is("Real"):
		return term.Real, nil
	case head.Is("_") && len(args) == 2 && args[0].Is("BitVec"):
		width, err := bitWidth(args[1])
		return term.BitVec(width), err
	}
	return 0, refuse(e, "sort %s", brief(e))
}

func bitWidth(e sexp.Expr) (int, error) {
	width, err := strconv.Atoi(e.Text())
	switch {
	case e.Kind() != sexp.Numeral || width == 0:
		return 0, e.Errorf("expected a positive width, found %s", brief(e))
	case err != nil || width > MaxWidth:
		return 0, tooWide(e)
	}
	return width, nil
}

func tooWide(e sexp.Expr) error { return refuse(e, "bit-vectors of more than %d bits", MaxWidth) }

// brief returns the start of e, for a message.
func brief(e sexp.Expr) string {
	const length = 60
	whole := e.String()
	text := []rune(whole[:min(len(whole), 2*utf8.UTFMax*length)])
	if len(text) > length {
		return string(text[:length]) + "..."
	}
	return string(text)
}
