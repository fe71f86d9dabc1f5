package cfg

// maxExactArray is the length up to which each element gets a cell. An access
// at a variable index costs one select for each of them.
const maxExactArray = 16

// An Array tracks the contents of an integer array that only its own methods
// change. A short array is exact. Of a long one, a lower and an upper bound on
// all elements are kept, and a load is a havoc between them.
type Array struct {
	b        *Builder
	typ      Type
	elements []Cell
	lo, hi   Cell
}

// NewArray returns an array of the given length. Call Fill or Clobber where it
// comes into being.
func (b *Builder) NewArray(element Type, length int64) *Array {
	a := &Array{b: b, typ: element}
	if length < 1 || length > maxExactArray {
		a.lo, a.hi = b.NewCell(element, nil), b.NewCell(element, nil)
		return a
	}
	for range length {
		a.elements = append(a.elements, b.NewCell(element, nil))
	}
	return a
}

// Fill sets every element to x.
func (a *Array) Fill(x Value) {
	if a.elements == nil {
		a.b.Store(a.lo, x)
		a.b.Store(a.hi, x)
	}
	for _, c := range a.elements {
		a.b.Store(c, x)
	}
}

// Clobber forgets every element.
func (a *Array) Clobber(reason string) {
	if a.elements == nil {
		a.b.Store(a.lo, a.b.Const(a.typ, a.typ.Min()))
		a.b.Store(a.hi, a.b.Const(a.typ, a.typ.Max()))
	}
	for _, c := range a.elements {
		a.b.Clobber(c, reason)
	}
}

// Load returns an element. The index must be inside the array in every run that
// gets here, as it is after a fatal check; otherwise some element is returned.
func (a *Array) Load(index Value) Value {
	b := a.b
	if a.elements == nil {
		x := b.Havoc(a.typ, "an element of a long array")
		b.Assume(b.Le(b.Load(a.lo), x))
		b.Assume(b.Le(x, b.Load(a.hi)))
		return x
	}
	last := len(a.elements) - 1
	x := b.Load(a.elements[last])
	for i := last - 1; i >= 0; i-- {
		x = b.Select(a.typ, a.is(index, i), b.Load(a.elements[i]), x)
	}
	return x
}

// Store sets an element. An index outside the array sets none.
func (a *Array) Store(index, x Value) {
	b := a.b
	x = b.Convert(a.typ, x)
	if a.elements == nil {
		b.Store(a.lo, b.Binary(OpMin, a.typ, b.Load(a.lo), x))
		b.Store(a.hi, b.Binary(OpMax, a.typ, b.Load(a.hi), x))
	}
	for i, c := range a.elements {
		hit := a.is(index, i)
		if n, constant := b.Constant(hit); !constant || !n.IsZero() {
			b.Store(c, b.Select(a.typ, hit, x, b.Load(c)))
		}
	}
}

func (a *Array) is(index Value, i int) Value { return a.b.Eq(index, a.b.Int(Unsigned(8), int64(i))) }
