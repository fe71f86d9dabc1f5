package smtlib

import (
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	// MaxWidth is the width of the widest bit-vector.
	MaxWidth = 1 << 16
	// maxSortSize bounds the spelling of a sort, which each define-sort could double.
	maxSortSize = 1024
)

// An alias is a name from declare-sort or define-sort: a sort in which placeholders stand for the parameters.
type alias struct {
	arity int
	sort  term.Sort
}

// placeholders returns n sorts that no script can name.
func (el *elaborator) placeholders(n int) (sorts []term.Sort) {
	for i := range n {
		sorts = append(sorts, el.store.NamedSort("|"+strconv.Itoa(i)))
	}
	return sorts
}

func (in *interpreter) declareSort(_ sexp.Expr, args []sexp.Expr) error {
	arity := 0
	if len(args) > 1 {
		var err error
		if arity, err = strconv.Atoi(args[1].Text()); err != nil || args[1].Kind() != sexp.Numeral || arity >= maxSortSize {
			return args[1].Errorf("expected an arity below %d, found %s", maxSortSize, brief(args[1]))
		}
	}
	return in.nameSort(args[0], alias{arity, in.store.NamedSort(args[0].Text(), in.placeholders(arity)...)})
}

func (in *interpreter) defineSort(_ sexp.Expr, args []sexp.Expr) error {
	if args[1].Kind() != sexp.List {
		return args[1].Errorf("expected a list of symbols, found %s", brief(args[1]))
	}
	sort, err := in.resolveSort(args[2], args[1].Items())
	if err != nil {
		return err
	}
	return in.nameSort(args[0], alias{args[1].Len(), sort})
}

func (el *elaborator) nameSort(name sexp.Expr, a alias) error {
	m, err := el.introduce(name, namedSort)
	if err == nil {
		m.alias = &a
	}
	return err
}

// sort resolves a sort expression.
func (el *elaborator) sort(e sexp.Expr) (term.Sort, error) {
	sort, err := el.resolveSort(e, nil)
	if err == nil && el.readOnly && sort.IsOpaque() {
		return 0, refuse(e, "sort %s", brief(e))
	}
	return sort, err
}

// resolveSort resolves a sort expression that may mention the parameters of a definition.
func (el *elaborator) resolveSort(e sexp.Expr, parameters []sexp.Expr) (sort term.Sort, err error) {
	head, args := e, []sexp.Expr(nil)
	if items := e.Items(); len(items) > 0 {
		head, args = items[0], items[1:]
	}
	if head.Kind() != sexp.Symbol {
		return 0, e.Errorf("expected a sort, found %s", brief(e))
	}
	if i := slices.IndexFunc(parameters, func(p sexp.Expr) bool { return e.Is(p.Text()) }); i >= 0 {
		return el.placeholders(i + 1)[i], nil
	}
	a := el.meaningOf(head.Atom()).alias
	switch {
	case a == nil && head.Is("Array") && len(args) == 2:
		parts := el.placeholders(2)
		a = &alias{2, el.store.ArraySort(parts[0], parts[1])}
	case a == nil:
		return builtinSort(e, head, args)
	case a.arity != len(args):
		return 0, e.Errorf("sort %s takes %d arguments", brief(head), a.arity)
	case a.arity == 0:
		return a.sort, nil
	}
	if e.Size() <= 4*maxSortSize {
		parts := make([]term.Sort, len(args))
		for i, arg := range args {
			if parts[i], err = el.resolveSort(arg, parameters); err != nil {
				return 0, err
			}
		}
		if sort = el.store.SubstituteSorts(a.sort, el.placeholders(a.arity), parts); el.store.SortSize(sort) <= maxSortSize {
			return sort, nil
		}
	}
	return 0, refuse(e, "a sort of more than %d parts", maxSortSize)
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
