package template

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/affine"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/tuning"
)

// A Template says what is sought at a cut point.
type Template struct {
	Dims []block.Dim
	// Width, unless it is 0, says that equations modulo 2^Width are all that is sought.
	Width int
	// changing is the number of leading dimensions that the code being
	// summarized sets. The others are what those are related to.
	changing int
	rows     []row
	grid     affine.GridFactor
	// cells, unless empty, are conjunctions that partition the states. Each gets bounds of its own.
	cells [][]domains.Constraint
	// first, if set, describes the states of a loop's first iteration, which then need no cell.
	first []domains.Constraint

	// horizon is the size from which a bound between variables is taken to echo
	// their types, unless the code suggests one as large.
	horizon num.Int

	index   map[string]int // of the rows, by form
	maxDims int
}

// A row is a form whose upper bound is sought.
type row struct {
	form domains.Form
	// thresholds are the bounds that widening tries before it gives up, in order.
	thresholds []num.Int
	// wanted is set if the row is worth solver calls to win back a bound that widening lost.
	wanted bool
	// largest is the greatest number that the code suggests for the row.
	largest num.Int
}

func newTemplate(changing []cfg.Value) *Template {
	return &Template{
		Dims: block.Dims(changing), changing: len(changing), index: map[string]int{},
		maxDims: len(changing) + tuning.Anchors, horizon: num.Pow2(tuning.SmallBits),
	}
}

// Reaches reports whether the template has what a level is for, and so may find more than the levels below it.
func (t *Template) Reaches(level Level) bool {
	return level < Split || level == Modular || t.cells != nil || slices.ContainsFunc(t.Dims, block.Dim.IsProduct)
}

// dim returns the index of d, adding it if there is room, or else -1.
func (t *Template) dim(d block.Dim) int {
	i := slices.Index(t.Dims, d)
	if i < 0 && len(t.Dims) < t.maxDims {
		t.Dims = append(t.Dims, d)
		return len(t.Dims) - 1
	}
	return i
}

// extraDim is like dim, but makes room.
func (t *Template) extraDim(d block.Dim) int {
	t.maxDims++
	return t.dim(d)
}

// local turns a form over values into one over the template's dimensions.
func (t *Template) local(form domains.Form) (domains.Form, bool) {
	for _, term := range form {
		if t.dim(block.Dim{Value: cfg.Value(term.Dim)}) < 0 {
			return nil, false
		}
	}
	return form.Rename(func(v int) int { return t.dim(block.Dim{Value: cfg.Value(v)}) }), len(form) > 0
}

// changes reports whether a form over values has a changing dimension.
func (t *Template) changes(form domains.Form) bool {
	return slices.ContainsFunc(form, func(term domains.Term) bool {
		return slices.Contains(t.Dims[:t.changing], block.Dim{Value: cfg.Value(term.Dim)})
	})
}

// bound asks for both bounds of a form over dimensions, and suggests that they
// may be among the given numbers.
func (t *Template) bound(form domains.Form, wanted bool, near ...num.Int) {
	if len(form) == 0 {
		return
	}
	form, factor := form.Primitive()
	for _, sign := range [...]num.Int{num.I(1), num.I(-1)} {
		signed := form.Scale(sign)
		i, ok := t.index[signed.Key()]
		if !ok {
			i = len(t.rows)
			t.index[signed.Key()] = i
			t.rows = append(t.rows, row{form: signed})
		}
		r := &t.rows[i]
		r.wanted = r.wanted || wanted
		for _, k := range near {
			k = k.Mul(sign).FloorDiv(factor)
			r.largest = num.Max(r.largest, k)
			if at, found := slices.BinarySearchFunc(r.thresholds, k, num.Int.Cmp); !found && len(r.thresholds) < tuning.Thresholds {
				r.thresholds = slices.Insert(r.thresholds, at, k)
			}
		}
	}
}

// boundValues is like bound for a form over values, which must have a changing one.
func (t *Template) boundValues(form domains.Form, wanted bool, near ...num.Int) {
	if !t.changes(form) {
		return
	}
	if local, ok := t.local(form); ok {
		t.bound(local, wanted, near...)
	}
}

// pairs asks for the difference, and perhaps the sum, of each changing
// dimension with each other one among the first n.
func (t *Template) pairs(n int, sums, wanted bool) {
	for i := range min(n, t.changing) {
		for j := i + 1; j < min(n, len(t.Dims)); j++ {
			t.bound(domains.Var(i).Sub(domains.Var(j)), wanted)
			if sums {
				t.bound(domains.Var(i).Add(domains.Var(j)), wanted)
			}
		}
	}
}

// split cuts each cell by the given alternatives, unless that makes more than limit.
func (t *Template) split(alternatives [][]domains.Constraint, limit int) {
	cells := t.cells
	if cells == nil {
		cells = [][]domains.Constraint{nil}
	}
	if len(cells)*len(alternatives) > limit {
		return
	}
	t.cells = nil
	for _, cell := range cells {
		for _, a := range alternatives {
			t.cells = append(t.cells, slices.Concat(cell, a))
		}
	}
}

// around returns the alternatives into which the cuts divide the values of a
// form: each cut k separates the values up to k from those above.
func around(form domains.Form, cuts []num.Int) [][]domains.Constraint {
	slices.SortFunc(cuts, num.Int.Cmp)
	cuts = slices.CompactFunc(cuts, num.Int.Eq)
	alternatives := make([][]domains.Constraint, len(cuts)+1)
	for i, k := range cuts {
		alternatives[i] = append(alternatives[i], domains.AtMost(form, k))
		alternatives[i+1] = append(alternatives[i+1], domains.AtLeast(form, k.Add(num.I(1))))
	}
	return alternatives
}

// modulo returns an alternative for each residue of a form.
func modulo(form domains.Form, modulus int64) (alternatives [][]domains.Constraint) {
	for k := range modulus {
		alternatives = append(alternatives, []domains.Constraint{domains.Congruent(form, num.I(k), num.I(modulus))})
	}
	return alternatives
}
