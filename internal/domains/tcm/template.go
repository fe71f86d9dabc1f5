// Package tcm is the domain of template constraint matrices: a fixed list of linear forms, the
// rows, each with an upper bound. Intervals, zones and octagons are families of rows.
package tcm

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
)

// Intervals returns the rows ±x for the given dimensions.
func Intervals(dims []int) []domains.Form {
	var rows []domains.Form
	for _, d := range dims {
		rows = append(rows, domains.Var(d), domains.Var(d).Neg())
	}
	return rows
}

// Zones returns the rows ±x and x − y.
func Zones(dims []int) []domains.Form { return pairs(dims, domains.Form.Sub, Intervals(dims)) }

// Octagons returns the rows ±x and ±x ± y.
func Octagons(dims []int) []domains.Form { return pairs(dims, domains.Form.Add, Zones(dims)) }

func pairs(dims []int, op func(x, y domains.Form) domains.Form, rows []domains.Form) []domains.Form {
	for i, x := range dims {
		for _, y := range dims[i+1:] {
			row := op(domains.Var(x), domains.Var(y))
			rows = append(rows, row, row.Neg())
		}
	}
	return rows
}

// Template is a list of rows over a space. It is immutable.
type Template struct {
	space  domains.Space
	rows   []domains.Form
	hints  []Row
	places map[string]place // by the key of a row
	packs  []*pack
	packOf []int // by dimension; −1 if no row has it
}

// place locates a row within the packs.
type place struct{ pack, row int }

// pack is a set of rows that shares no dimension with the others, and so is closed on its own.
type pack struct {
	space   domains.Space
	rows    []domains.Form
	indexes []int // of the rows in the template
	dims    []int
	// octagonal is set if shortest paths close the pack. Any other takes linear programming, as
	// does a large one with few rows, for which that is quicker.
	octagonal bool
}

// A Row is a form with hints for iterating on its bound.
type Row struct {
	Form domains.Form
	// Ceiling is the bound from which on the row counts as unbounded.
	Ceiling num.Ext
	// Wanted is set if it is worth a solver's time to win back a bound that widening lost.
	Wanted bool
}

// New returns the template of the given forms, made primitive and without repetitions.
func New(space domains.Space, forms []domains.Form) *Template {
	rows := make([]Row, len(forms))
	for i, form := range forms {
		rows[i] = Row{Form: form, Ceiling: num.PosInf()}
	}
	return WithHints(space, rows)
}

// WithHints is like New for rows with hints.
func WithHints(space domains.Space, rows []Row) *Template {
	t := &Template{space: space, places: map[string]place{}, packOf: slices.Repeat([]int{-1}, len(space.Dims))}
	var keys []string
	for _, row := range rows {
		form, _ := row.Form.Primitive()
		key := form.Key()
		if _, seen := t.places[key]; !seen && len(form) > 0 {
			t.places[key] = place{}
			t.rows, t.hints, keys = append(t.rows, form), append(t.hints, row), append(keys, key)
		}
	}
	for p, indexes := range domains.Components(t.rows) {
		rows := domains.Select(t.rows, indexes)
		dims := domains.Support(rows...)
		t.packs = append(t.packs, &pack{space, rows, indexes, dims, isOctagonal(rows) && len(dims)*len(dims) <= 64+2*len(rows)})
		for i, index := range indexes {
			t.places[keys[index]] = place{p, i}
		}
		for _, d := range dims {
			t.packOf[d] = p
		}
	}
	return t
}

// Rows returns the rows in the order that bounds refer to. The caller must not change them.
func (t *Template) Rows() []domains.Form { return t.rows }

// Ceiling returns the bound from which on a row counts as unbounded.
func (t *Template) Ceiling(row int) num.Ext { return t.hints[row].Ceiling }

// Value returns the value in which each row is at most its bound.
func (t *Template) Value(bounds []num.Ext) *Value {
	v := &Value{template: t, parts: make([]*part, len(t.packs))}
	for p, k := range t.packs {
		v.parts[p] = &part{pack: k, bounds: domains.Select(bounds, k.indexes)}
		for i, row := range k.rows {
			bound := &v.parts[p].bounds[i]
			if *bound = t.space.Round(row, *bound); !bound.Less(t.Ceiling(k.indexes[i])) {
				*bound = num.PosInf()
			}
		}
	}
	return v
}

// Top returns the value that bounds no row.
func (t *Template) Top() *Value { return t.Value(slices.Repeat([]num.Ext{num.PosInf()}, len(t.rows))) }

// Bottom returns the value that holds no point.
func (t *Template) Bottom() *Value { return &Value{template: t, empty: true} }

// Abstract returns the value whose bounds are the maxima of the rows over some set of points.
// Such bounds are closed, which saves the work of closing them.
func (t *Template) Abstract(maxima []num.Ext) *Value {
	if slices.ContainsFunc(maxima, func(b num.Ext) bool { return b.Inf < 0 }) {
		return t.Bottom()
	}
	v := t.Value(maxima)
	for _, p := range v.parts {
		p.tight = p.bounds
	}
	return v
}
