package cfg

import (
	"fmt"
	"strconv"

	"github.com/pincer/pincer/internal/solver/num"
)

// A Type is a range of integers, or the type of pointers. The zero Type belongs
// to instructions that have no value.
type Type struct {
	Width   int32
	Signed  bool
	Pointer bool `json:",omitempty"`
}

// Pointer returns the type of all pointers. Its only constant is null.
func Pointer() Type { return Type{Width: 64, Pointer: true} }

// Extent returns the type of distances within an object, in bytes.
func Extent() Type { return Signed(72) }

// Unbounded returns an extent that is more than any access needs.
func Unbounded() num.Int { return num.Pow2(68) }

// Signed returns the two's complement type of the given width.
func Signed(width int) Type { return Type{Width: int32(width), Signed: true} }

// Unsigned returns the unsigned type of the given width.
func Unsigned(width int) Type { return Type{Width: int32(width)} }

// Bool returns the type of conditions, whose values are 0 and 1.
func Bool() Type { return Type{Width: 1} }

// IsBool reports whether t is the type of conditions.
func (t Type) IsBool() bool { return t == Bool() }

// magnitude is the number of bits that are not the sign.
func (t Type) magnitude() int {
	if t.Signed {
		return int(t.Width) - 1
	}
	return int(t.Width)
}

// Min returns the least value of t.
func (t Type) Min() num.Int {
	if t.Signed {
		return num.Pow2(t.magnitude()).Neg()
	}
	return num.Int{}
}

// Max returns the greatest value of t.
func (t Type) Max() num.Int { return num.Pow2(t.magnitude()).Sub(num.I(1)) }

// Wrap returns the value of t that is congruent to n.
func (t Type) Wrap(n num.Int) num.Int { return n.Wrap(int(t.Width), t.Signed) }

// Includes reports whether every value of u is a value of t.
func (t Type) Includes(u Type) bool {
	return t.Pointer == u.Pointer && (t.Signed || !u.Signed) && t.magnitude() >= u.magnitude()
}

func (t Type) String() string {
	if t.Pointer {
		return "ptr"
	}
	if t.Signed {
		return "i" + strconv.Itoa(int(t.Width))
	}
	return "u" + strconv.Itoa(int(t.Width))
}

// A Pos is a place in the source, counted from 1. A part that is not known is 0.
type Pos struct {
	File         string
	Line, Column int32
}

// IsValid reports whether p names a line.
func (p Pos) IsValid() bool { return p.Line > 0 }

func (p Pos) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }
