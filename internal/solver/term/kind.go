package term

// Features is a set of things that occur in a term, from which a solver is chosen.
type Features uint8

// The features.
const (
	HasInt Features = 1 << iota
	HasReal
	HasBitVec
	HasNonlinear // a product of terms, or a division by a term
	HasIte       // an Ite of sort Int or Real
	HasFunction  // an uninterpreted function or sort, or an array
	HasSame
)

// Kind is the operator at the root of a term.
type Kind uint8

// The kinds. Operators that are missing here are built from these.
const (
	Const Kind = iota + 1 // see Store.Value
	Var

	Not // of anything but a Not or a constant
	And // of two or more arguments, in the order of their ids
	Or  // likewise
	Iff // of two arguments, neither of them a Not
	Ite // condition, then, else; of any sort

	// The arguments of the three arithmetic atoms are a form and a constant; see Store.Atom.
	Le // form ≤ constant
	Ge // form ≥ constant, only over the reals: over the integers it is the negation of an Le
	Eq // form = constant

	Distinct // of many arithmetic or uninterpreted terms, in the order of their ids

	Sum   // a linear combination of its arguments plus a constant; see Store.Linear
	Mul   // the product of two terms that are not constants
	Div   // Euclidean quotient of integers; a constant divisor is at least 2; x div 0 is 0
	Mod   // Euclidean remainder, likewise; x mod 0 is x
	Quo   // quotient of reals by a term that is not a constant; x / 0 is 0
	ToInt // the floor of a real

	bvFirst // not a kind: the bit-vector kinds follow

	BVEq
	BVUlt
	BVSlt
	BVNot
	BVAnd
	BVOr
	BVXor
	BVNeg
	BVAdd
	BVMul
	BVUdiv
	BVUrem
	BVShl
	BVLshr
	BVAshr
	BVConcat     // the first argument is the high part
	BVExtract    // the bits from Store.Index up, as many as the sort has
	BVSignExtend // to the width of the sort
	BVToInt      // the unsigned value
	BVFromInt    // the value modulo 2^width

	Same      // see Store.Same
	Apply     // of an uninterpreted function; see Store.Function
	Read      // array, index
	Write     // array, index, value
	Fill      // the array that has its argument everywhere
	Pointwise // the array that has at each index a function of what its arguments have there
)

var kindNames = [...]string{
	Const: "const", Var: "var", Not: "not", And: "and", Or: "or", Iff: "=", Ite: "ite",
	Le: "<=", Ge: ">=", Eq: "=", Sum: "+", Mul: "*", Div: "div", Mod: "mod", Quo: "/", ToInt: "to_int",
	Distinct: "distinct", BVEq: "=", BVUlt: "bvult", BVSlt: "bvslt", BVNot: "bvnot", BVAnd: "bvand", BVOr: "bvor", BVXor: "bvxor",
	BVNeg: "bvneg", BVAdd: "bvadd", BVMul: "bvmul", BVUdiv: "bvudiv", BVUrem: "bvurem",
	BVShl: "bvshl", BVLshr: "bvlshr", BVAshr: "bvashr", BVConcat: "concat", BVExtract: "extract",
	BVSignExtend: "sign_extend", BVToInt: "bv2nat", BVFromInt: "int2bv",
	Same: "=", Apply: "apply", Read: "select", Write: "store", Fill: "const", Pointwise: "map",
}

// String returns the operator's name in SMT-LIB.
func (k Kind) String() string { return kindNames[k] }

// IsAtom reports whether k is Le, Ge or Eq.
func (k Kind) IsAtom() bool { return Le <= k && k <= Eq }
