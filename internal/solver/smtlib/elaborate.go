package smtlib

import (
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// A frame is a list whose items are being elaborated.
type frame struct {
	expr  sexp.Expr
	items sexp.Cursor // those still to come
	stage stage
	mark  int // the height of the stack of values at the start, or of bindings in a let's body
}

type stage uint8

const (
	inArguments stage = iota
	inBindings
	inLetBody
	inAnnotation
)

// term returns the term for e. It keeps its own stack, so depth costs only memory.
func (el *elaborator) term(e sexp.Expr) (term.Term, error) {
	defer el.unbind(len(el.shadows))
	el.frames, el.values = el.frames[:0], el.values[:0]
	err := el.enter(e)
	for err == nil && len(el.frames) > 0 {
		err = el.advance(&el.frames[len(el.frames)-1])
	}
	if err != nil {
		return term.None, err
	}
	return el.values[0], nil
}

// termOfSort returns the term for e, converted to the sort.
func (el *elaborator) termOfSort(e sexp.Expr, sort term.Sort) (term.Term, error) {
	t, err := el.term(e)
	if err != nil {
		return term.None, err
	}
	return el.convert(e, t, sort)
}

// convert applies the conversions that Z3 makes silently: from Bool to Int to Real.
func (el *elaborator) convert(at sexp.Expr, t term.Term, sort term.Sort) (term.Term, error) {
	s := el.store
	switch have := s.Sort(t); {
	case have == sort:
		return t, nil
	case have == term.Bool && sort.IsArith():
		return s.Ite(t, s.Const(sort, num.R(1)), s.Const(sort, num.R(0))), nil
	case have == term.Int && sort == term.Real:
		return s.ToReal(t), nil
	case have == term.Real && sort == term.Int:
		if v, ok := s.Value(t); ok && v.IsInt() {
			return s.Int(v.Num()), nil
		}
		return term.None, refuse(at, "a Real where an Int is expected; use to_int")
	default:
		return term.None, at.Errorf("sort mismatch in %s: expected %s, found %s", brief(at), s.SortName(sort), s.SortName(have))
	}
}

// enter pushes the value of e, or a frame that will compute it.
func (el *elaborator) enter(e sexp.Expr) error {
	if e.Kind() != sexp.List {
		return el.pushValue(el.leaf(e))
	}
	f := frame{expr: e, items: e.Cursor(), mark: len(el.values)}
	if !f.items.More() {
		return e.Errorf("expected a term, found ()")
	}
	switch head := f.items.Next(); head.Reserved() {
	case "_":
		return el.pushValue(el.indexedConstant(e))
	case "let":
		if e.Len() != 3 {
			return e.Errorf("expected (let ((name term) ...) term)")
		}
		bindings := f.items.Next()
		if err := checkPairs(bindings, "(name term)"); err != nil {
			return err
		}
		f.stage, f.items = inBindings, bindings.Cursor()
	case "!", "as":
		if !f.items.More() {
			return e.Errorf("expected a term after %s", head)
		}
		f.stage = inAnnotation
	case "forall", "exists", "lambda", "match":
		return refuse(head, "%s", head)
	default:
		if err := el.checkFunction(head); err != nil {
			return err
		}
	}
	el.frames = append(el.frames, f)
	return nil
}

func (el *elaborator) pushValue(t term.Term, err error) error {
	el.values = append(el.values, t)
	return err
}

// checkPairs checks for a list of pairs that each start with a symbol.
func checkPairs(list sexp.Expr, shape string) error {
	if list.Kind() != sexp.List {
		return list.Errorf("expected a list of %s, found %s", shape, brief(list))
	}
	for pair := range list.All() {
		if pair.Len() != 2 || item(pair, 0).Kind() != sexp.Symbol {
			return pair.Errorf("expected %s, found %s", shape, brief(pair))
		}
	}
	return nil
}

// item returns item i of a list that has it.
func item(list sexp.Expr, i int) sexp.Expr {
	items := list.Cursor()
	for range i {
		items.Next()
	}
	return items.Next()
}

// advance takes the next step in the topmost frame.
func (el *elaborator) advance(f *frame) error {
	var err error
	switch f.stage {
	case inArguments:
		if f.items.More() {
			return el.enter(f.items.Next())
		}
		var t term.Term
		t, err = el.apply(f.expr, item(f.expr, 0), el.values[f.mark:])
		el.values = append(el.values[:f.mark], t)
	case inBindings:
		if f.items.More() {
			return el.enter(item(f.items.Next(), 1))
		}
		return el.enterLetBody(f)
	case inLetBody:
		el.unbind(f.mark)
	case inAnnotation:
		if len(el.values) == f.mark {
			return el.enter(f.items.Next())
		}
		err = el.annotate(f, &el.values[f.mark])
	}
	el.frames = el.frames[:len(el.frames)-1]
	return err
}

func (el *elaborator) enterLetBody(f *frame) error {
	values := el.values[f.mark:]
	el.values = el.values[:f.mark]
	f.stage, f.mark = inLetBody, len(el.shadows)
	bindings := item(f.expr, 1).Cursor()
	for _, value := range values {
		el.bind(item(bindings.Next(), 0).Atom(), value)
	}
	return el.enter(item(f.expr, 2))
}

// annotate handles what follows the term in (as term sort) and (! term attributes).
func (el *elaborator) annotate(f *frame, t *term.Term) error {
	if item(f.expr, 0).Is("as") {
		if f.expr.Len() != 3 {
			return f.expr.Errorf("expected (as name sort)")
		}
		sort, err := el.sort(f.items.Next())
		if err == nil {
			*t, err = el.convert(f.expr, *t, sort)
		}
		return err
	}
	if name, ok := nameOf(f.expr); ok {
		m, err := el.introduce(name, namedTerm)
		if err != nil {
			return err
		}
		m.value = *t
	}
	return nil
}

// nameOf returns the name in (! term ... :named name ...).
func nameOf(e sexp.Expr) (sexp.Expr, bool) {
	if items := e.Cursor(); items.More() && items.Next().Is("!") {
		for items.More() {
			if key := items.Next(); key.Kind() == sexp.Keyword && key.Text() == ":named" && items.More() {
				return items.Next(), true
			}
		}
	}
	return e, false
}

func (el *elaborator) leaf(e sexp.Expr) (term.Term, error) {
	m, text := el.meaningOf(e.Atom()), e.Text()
	switch e.Kind() {
	case sexp.Symbol:
		if m.value != term.None {
			return m.value, nil
		}
		return el.unboundSymbol(e)
	case sexp.Numeral, sexp.Decimal:
		if m.literal == term.None {
			if m.literal = el.number(text); m.literal == term.None {
				return term.None, refuse(e, "numerals of more than %d digits", num.MaxDigits)
			}
		}
		if el.realNumerals {
			return el.store.ToReal(m.literal), nil
		}
		return m.literal, nil
	case sexp.Hex:
		return el.bitVector(e, text[2:], 4)
	case sexp.Binary:
		return el.bitVector(e, text[2:], 1)
	case sexp.String:
		return term.None, refuse(e, "strings")
	default:
		return term.None, e.Errorf("expected a term, found %s", brief(e))
	}
}

// number returns the constant that a numeral or decimal spells, or None.
func (el *elaborator) number(text string) term.Term {
	switch v, ok := num.ParseRat(text); {
	case !ok:
		return term.None
	case strings.ContainsAny(text, "./"):
		return el.store.Real(v)
	default:
		return el.store.Int(v.Num())
	}
}

func (el *elaborator) unboundSymbol(e sexp.Expr) (term.Term, error) {
	text := e.Text()
	// Like Z3, read -5 as a number.
	if len(text) > 1 && text[0] == '-' && strings.Trim(text[1:], "0123456789.") == "" {
		if t := el.number(text); t != term.None {
			return t, nil
		}
		return term.None, refuse(e, "constant %s", brief(e))
	}
	foreign := slices.Contains([]string{"pi", "euler", "RNE", "RNA", "RTP", "RTN", "RTZ", "nil"}, text)
	if foreign || strings.HasPrefix(text, "re.") || strings.HasPrefix(text, "seq.") || strings.HasPrefix(text, "round") {
		return term.None, refuse(e, "constant %s", brief(e))
	}
	if m := el.meaningOf(e.Atom()); m.isFunction() || m.operator != nil {
		return term.None, refusal{e.Errorf("function %s needs arguments", brief(e))}
	}
	return term.None, e.Errorf("unknown constant %s", brief(e))
}

func (el *elaborator) bitVector(e sexp.Expr, digits string, bitsPerDigit int) (term.Term, error) {
	width := len(digits) * bitsPerDigit
	if width > MaxWidth {
		return term.None, tooWide(e)
	}
	v, _ := new(big.Int).SetString(digits, 1<<bitsPerDigit)
	return el.store.BV(width, num.FromBig(v)), nil
}

// indexedConstant reads (_ bv5 8).
func (el *elaborator) indexedConstant(e sexp.Expr) (term.Term, error) {
	if e.Len() == 3 {
		digits, prefixed := strings.CutPrefix(item(e, 1).Text(), "bv")
		if v, ok := num.ParseInt(digits); prefixed && ok {
			width, err := bitWidth(item(e, 2))
			if err != nil {
				return term.None, err
			}
			return el.store.BV(width, v), nil
		}
	}
	return term.None, refuse(e, "constant %s", brief(e))
}
