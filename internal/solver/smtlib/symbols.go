package smtlib

import (
	"unicode/utf8"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// A meaning is all that one spelling stands for.
type meaning struct {
	value    term.Term // of a constant or a bound variable
	literal  term.Term // of a numeral, once it has been converted
	function term.Function
	macro    *macro
	alias    *alias
	operator *operator
}

// isFunction reports whether the script has declared or defined a function of this name.
func (m *meaning) isFunction() bool { return m.function != 0 || m.macro != nil }

// has reports whether the name is taken for declarations of a kind. Sorts have names of their own.
func (m *meaning) has(kind declarationKind) bool {
	if kind == namedSort {
		return m.alias != nil
	}
	return m.value != term.None || m.isFunction()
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
	declaredFunction
	definedFunction
	namedTerm
	namedSort
)

// A refusal is an error about valid SMT-LIB that lies outside the supported theories.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

func refuse(e sexp.Expr, format string, args ...any) error {
	return refusal{e.Errorf("unsupported: "+format, args...)}
}

// settings are what an elaborator keeps through reset.
type settings struct {
	globalNames  bool // the option :global-declarations
	openDivision bool // the option :rewriter.hi_div0 is false
	readOnly     bool // the script is read for its formulas, which must have no opaque sort
}

// An elaborator turns expressions into terms, and checks their sorts.
type elaborator struct {
	store        *term.Store
	reader       *sexp.Reader
	meanings     []meaning // by atom
	declarations []declaration
	shadows      []shadowed
	macros       macros
	builtins     []term.Function
	allowance    int64 // the steps that are left for work outside queries
	realNumerals bool  // the logic has no integers
	settings

	frames []frame
	values []term.Term
	call   call
}

func newElaborator(store *term.Store, reader *sexp.Reader) *elaborator {
	el := &elaborator{store: store, reader: reader, allowance: baseAllowance}
	el.call.builtin = el.builtin
	for _, table := range [][]operator{coreOperators, arithmeticOperators, bitVectorOperators, arrayOperators} {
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
	if m.has(kind) {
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
		case d.kind == namedSort:
			m.alias = nil
		default:
			m.value, m.function, m.macro = term.None, 0, nil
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
