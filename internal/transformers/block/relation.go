package block

import (
	"iter"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
)

// MaxDegree is the most values that a dimension multiplies.
const MaxDegree = 6

// A Dim is what a dimension of a relation stands for: a value, or its product
// with others. The zero Dim stands for a result that the caller does not use.
type Dim struct {
	Value   cfg.Value
	factors [MaxDegree - 1]cfg.Value // None follows the last
}

// Product returns the dimension for the product of one to MaxDegree values, in whatever order they come.
func Product(values ...cfg.Value) Dim {
	values = slices.Sorted(slices.Values(values))
	d := Dim{Value: values[0]}
	copy(d.factors[:len(values)-1], values[1:])
	return d
}

// IsProduct reports whether d stands for more than its Value.
func (d Dim) IsProduct() bool { return d.factors[0] != cfg.None }

// Values yields the values that d is the product of.
func (d Dim) Values() iter.Seq[cfg.Value] {
	return func(yield func(cfg.Value) bool) {
		for i, more := 0, yield(d.Value); more && i < len(d.factors) && d.factors[i] != cfg.None; i++ {
			more = yield(d.factors[i])
		}
	}
}

// Map returns d with each value v replaced by to(v).
func (d Dim) Map(to func(cfg.Value) cfg.Value) Dim {
	d.Value = to(d.Value)
	for i := 0; i < len(d.factors) && d.factors[i] != cfg.None; i++ {
		d.factors[i] = to(d.factors[i])
	}
	return d
}

// every reports whether all values of d pass a test.
func (d Dim) every(test func(cfg.Value) bool) bool {
	for v := range d.Values() {
		if !test(v) {
			return false
		}
	}
	return true
}

// ValuesOf returns the values that the dimensions are made of.
func ValuesOf(dims []Dim) (values []cfg.Value) {
	for _, d := range dims {
		values = slices.AppendSeq(values, d.Values())
	}
	return values
}

// Dims returns a dimension for each value.
func Dims(values []cfg.Value) []Dim {
	dims := make([]Dim, len(values))
	for i, v := range values {
		dims[i].Value = v
	}
	return dims
}

// A Relation is a predicate over values of a function.
type Relation struct {
	Dims []Dim
	domains.Predicate
	// Best is set if all transformers that led to it are known to have been the best ones.
	Best bool
}

// Across returns dims as seen from a predecessor of b: each phi of b is
// replaced by its operand number pred.
func Across(f *cfg.Function, dims []Dim, b *cfg.Block, pred int) []Dim {
	operand := func(v cfg.Value) cfg.Value {
		if in := f.At(v); in.Op == cfg.OpPhi && in.Block == b {
			return in.Args[pred]
		}
		return v
	}
	moved := make([]Dim, len(dims))
	for i, d := range dims {
		moved[i] = d.Map(operand)
	}
	return moved
}
