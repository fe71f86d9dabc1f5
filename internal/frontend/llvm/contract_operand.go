package llvm

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
)

// An operand is a value that a clause mentions. It is a scalar at hand, or lies at an address, or is
// a struct whose parts are passed under names that start with its path.
type operand struct {
	*clauseScope
	typ            *debuginfo.Type
	name, path     string
	value, address cfg.Value
	// unchecked is set if the address comes from a pointer, which may be null or out of bounds.
	unchecked bool
	isMember  bool
}

func (x operand) size(n int64) cfg.Value { return x.b.Int(cfg.Signed(64), n) }

func (x operand) Scalar() (cfg.Value, error) {
	b := x.b
	bits, signed, isInteger := x.typ.Integer()
	t := intType(bits, signed)
	if x.typ.IsPointer() {
		t = cfg.Pointer()
	}
	_, isArray := x.typ.Count()
	switch {
	case x.typ == nil && x.value != cfg.None && b.Type(x.value).Pointer, x.value != cfg.None && b.Type(x.value).IsBool():
		return x.value, nil
	case x.typ == nil:
		return cfg.None, fmt.Errorf("the debug information does not give the type of %s", x.name)
	case isArray && x.address != cfg.None:
		return x.address, nil
	case !x.typ.IsPointer() && (!isInteger || bits == 0):
		return cfg.None, fmt.Errorf("%s is neither an integer nor a pointer", x.name)
	case x.value != cfg.None && b.Type(x.value).Pointer == t.Pointer:
		return b.Convert(t, x.value), nil
	case x.address == cfg.None:
		return cfg.None, fmt.Errorf("the IR does not show where %s is, as it may not once it is optimized", x.name)
	case x.unchecked:
		b.Need(b.Inside(x.address, x.size(x.typ.Size())))
	}
	access := cfg.Access{Size: x.typ.Size()}
	if access.Size == 1 || x.isMember && !x.rust { // as in the code, or the two would count as different places
		access.Tag = notErrno()
	}
	value := b.Read(t, x.address, access)
	if x.typ.IsBool() {
		return b.Ne(value, x.size(0)), nil
	}
	return value, nil
}

// dereferenced returns what x refers to, if it is a reference of C++, and else x.
func (x operand) dereferenced() operand {
	if !x.typ.IsReference() {
		return x
	}
	p, err := x.Scalar()
	if err != nil {
		return x
	}
	return operand{clauseScope: x.clauseScope, typ: x.typ.Target(), name: x.name, address: p}
}

func (x operand) target() (operand, error) {
	if _, isArray := x.typ.Count(); !isArray && !x.typ.IsPointer() {
		return x, fmt.Errorf("%s is not a pointer", x.name)
	}
	p, err := x.Scalar()
	if err != nil {
		return x, err
	}
	x.b.Need(x.b.Ne(p, x.b.Null()))
	return operand{clauseScope: x.clauseScope, typ: x.typ.Target(), name: "*" + x.name, address: p, unchecked: true}, nil
}

func (x operand) Target() (clause.Operand, error) { return x.target() }

// unpointed follows pointers until it gets to something else.
func (x operand) unpointed() (_ operand, err error) {
	for range 2 {
		if x.typ.IsPointer() && err == nil {
			x, err = x.target()
		}
	}
	return x, err
}

func (x operand) member(name string) (operand, error) {
	owner := x.name
	x, err := x.unpointed()
	if err != nil {
		return x, err
	}
	if _, err := strconv.Atoi(name); err == nil {
		name = "__" + name // of a tuple
	}
	t, offset := x.typ.Field(name)
	if t == nil {
		return x, fmt.Errorf("the debug information gives %s no member %s, unless as a bit-field", owner, name)
	}
	if x.typ, x.name, x.path, x.isMember = t, name, x.path+"."+name, true; x.address != cfg.None {
		x.address = x.b.Field(x.address, offset)
	} else {
		x.value = x.passed[x.path]
	}
	return x.dereferenced(), nil
}

func (x operand) Member(name string) (clause.Operand, error) { return x.member(name) }

func (x operand) Element(index cfg.Value) (clause.Operand, error) {
	b := x.b
	if x.rust {
		count, err := x.rustLength()
		if err != nil {
			return nil, err
		}
		b.Need(b.And(b.Le(x.size(0), index), b.Lt(index, count)))
		if x, _ = x.unpointed(); x.typ.Name() != "" {
			if x, err = x.member("data_ptr"); err != nil {
				return nil, err
			}
		}
	}
	first, err := x.target()
	if err != nil || first.typ.Size() == 0 {
		return nil, cmp.Or(err, fmt.Errorf("the size of the elements of %s is not known", x.name))
	}
	b.Need(b.Fits(cfg.Signed(48), index))
	first.address = b.Element(first.address, b.Convert(cfg.Signed(48), index), first.typ.Size(), 0)
	return first, nil
}

func (x operand) Measure(function string) (cfg.Value, error) {
	switch {
	case function == "sizeof" && x.typ.Size() > 0:
		return x.size(x.typ.Size()), nil
	case function == "length" && x.rust && !x.typ.IsPointer(), function == "len" && x.rust:
		return x.rustLength()
	case function == "length":
		return x.length()
	case function == "strlen":
		text, err := x.target()
		if err != nil {
			return cfg.None, err
		}
		n := x.b.StringLength(cfg.Unsigned(x.layout.PointerBits()-1), text.address)
		x.b.Need(x.b.Inside(text.address, x.b.Exact(cfg.OpAdd, n, x.size(1))))
		return n, nil
	case function == "is_null":
		p, err := x.Scalar()
		if err != nil || !x.typ.IsPointer() {
			return cfg.None, cmp.Or(err, fmt.Errorf("%s is not a pointer", x.name))
		}
		return x.b.Eq(p, x.b.Null()), nil
	}
	return cfg.None, fmt.Errorf("a clause cannot take %s of %s: it has length, strlen, sizeof, min and max, and in Rust len", function, x.name)
}

// length returns the elements from a pointer to the end of its object, which is none if it is null or outside.
func (x operand) length() (cfg.Value, error) {
	b, unit := x.b, x.typ.Target().Size()
	count, isArray := x.typ.Count()
	switch {
	case count > 0:
		return x.size(count), nil
	case x.typ.IsVoid():
		unit = 1
	case x.typ != nil && !isArray && !x.typ.IsPointer():
		return cfg.None, fmt.Errorf("%s is not a pointer", x.name)
	case unit == 0:
		return cfg.None, fmt.Errorf("the debug information does not give the size of what %s points to", x.name)
	}
	p, err := x.Scalar()
	if err != nil {
		return cfg.None, err
	}
	valid := b.And(b.Ne(p, b.Null()), b.Inside(p, x.size(1)))
	// No object is larger than a difference of pointers can say.
	room := b.Binary(cfg.OpMin, cfg.Extent(), b.Room(p), b.Const(cfg.Extent(), cfg.Signed(x.layout.PointerBits()).Max()))
	return b.Select(cfg.Extent(), valid, b.Binary(cfg.OpDiv, cfg.Extent(), room, x.size(unit)), x.size(0)), nil
}

// rustLength returns that of an array, a slice, a str, a Vec or a String.
func (x operand) rustLength() (cfg.Value, error) {
	name := x.name
	x, err := x.unpointed()
	if count, isArray := x.typ.Count(); isArray || err != nil {
		return x.size(count), err
	}
	if x.typ.Name() == "String" {
		x, _ = x.member("vec")
	}
	field := "length"
	if pointer, _ := x.typ.Field("data_ptr"); strings.HasPrefix(x.typ.Name(), "Vec<") {
		field = "len"
	} else if pointer == nil {
		return cfg.None, fmt.Errorf("%s is not an array, a slice, a str, a Vec or a String", name)
	}
	if x, err = x.member(field); err != nil {
		return cfg.None, err
	}
	if field == "len" && x.address != cfg.None && x.hasHeaders { // as in the code
		return x.b.Read(cfg.Unsigned(x.layout.PointerBits()), x.address, cfg.Access{Size: x.typ.Size(), Tag: headerTag(), Ghost: true}), nil
	}
	return x.Scalar()
}
