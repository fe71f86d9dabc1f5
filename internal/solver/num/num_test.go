package num

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// sample returns values that cluster around the edges of each representation.
func sample(r *rand.Rand) *big.Int {
	edges := []uint{0, 1, 3, 8, 30, 31, 32, 62, 63, 64, 65, 100, 125, 126, 127, 128, 200}
	v := new(big.Int).Lsh(big.NewInt(1), edges[r.IntN(len(edges))])
	if r.IntN(2) == 0 {
		v.Rsh(v.Mul(v, new(big.Int).SetUint64(r.Uint64())), 64)
	}
	v.Add(v, big.NewInt(r.Int64N(3)-1))
	if r.IntN(2) == 0 {
		v.Neg(v)
	}
	return v
}

func TestIntAgreesWithBig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 15000 {
		x, y, n := sample(r), sample(r), r.IntN(140)
		a, b := FromBig(x), FromBig(y)
		same := func(op string, got Int, want *big.Int) {
			if w := FromBig(want); got.Big().Cmp(want) != 0 || !got.Eq(w) || got.Hash() != w.Hash() {
				t.Fatalf("%s of %v, %v, %d = %v, want %v", op, x, y, n, got, want)
			}
		}
		z := new(big.Int)
		same("Add", a.Add(b), z.Add(x, y))
		same("Sub", a.Sub(b), z.Sub(x, y))
		same("Mul", a.Mul(b), z.Mul(x, y))
		same("Abs", a.Abs(), z.Abs(x))
		same("And", a.And(b), z.And(x, y))
		same("Or", a.Or(b), z.Or(x, y))
		same("Xor", a.Xor(b), z.Xor(x, y))
		same("Not", a.Not(), z.Not(x))
		same("Lsh", a.Lsh(n), z.Lsh(x, uint(n)))
		same("Rsh", a.Rsh(n), z.Rsh(x, uint(n)))
		same("GCD", GCD(a, b), z.GCD(nil, nil, x, y))
		_, u, v := Bezout(a, b)
		same("Bezout", a.Mul(u).Add(b.Mul(v)), z)
		modulus := Pow2(n + 1).Big()
		same("Wrap", a.Wrap(n+1, false), z.Mod(x, modulus))
		if z.Bit(n) == 1 {
			z.Sub(z, modulus)
		}
		same("signed Wrap", a.Wrap(n+1, true), z)
		if y.Sign() != 0 {
			same("Quo", a.Quo(b), z.Quo(x, y))
			same("Rem", a.Rem(b), z.Rem(x, y))
			same("Div", a.Div(b), z.Div(x, y))
			same("Mod", a.Mod(b), z.Mod(x, y))
			q := new(big.Rat).SetFrac(x, y)
			same("FloorDiv", a.FloorDiv(b), z.Div(q.Num(), q.Denom()))
			same("CeilDiv", a.CeilDiv(b), z.Neg(z.Div(z.Neg(q.Num()), q.Denom())))
		}
		parsed, _ := ParseInt(a.String())
		same("ParseInt", parsed, x)
		_, signed := a.Int64()
		_, unsigned := a.Uint64()
		if a.Cmp(b) != x.Cmp(y) || a.Sign() != x.Sign() || a.BitLen() != x.BitLen() || a.Bit(n) != x.Bit(n) ||
			a.TrailingZeros() != int(x.TrailingZeroBits()) || signed != x.IsInt64() || unsigned != x.IsUint64() {
			t.Fatalf("a query on %v, %v, %d differs", x, y, n)
		}
	}
}

func TestRatAgreesWithBig(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	draw := func() (Rat, *big.Rat) {
		n, d := sample(r), sample(r)
		if d.Sign() == 0 || r.IntN(3) == 0 {
			d.SetInt64(1)
		}
		return Frac(FromBig(n), FromBig(d)), new(big.Rat).SetFrac(n, d)
	}
	for range 8000 {
		a, x := draw()
		b, y := draw()
		same := func(op string, got Rat, want *big.Rat) {
			w, _ := ParseRat(want.RatString())
			if got.String() != want.RatString() || !got.Eq(w) || got.Hash() != w.Hash() || got.IsInt() != want.IsInt() {
				t.Fatalf("%s of %v, %v = %v, want %v", op, x, y, got, want)
			}
		}
		z := new(big.Rat)
		same("Add", a.Add(b), z.Add(x, y))
		same("Sub", a.Sub(b), z.Sub(x, y))
		same("Sub", a.Sub(a), z.Sub(x, x))
		same("Mul", a.Mul(b), z.Mul(x, y))
		if y.Sign() != 0 {
			same("Quo", a.Quo(b), z.Quo(x, y))
		}
		same("Floor", a.Floor().Rat(), z.SetInt(new(big.Int).Div(x.Num(), x.Denom())))
		if a.Cmp(b) != x.Cmp(y) || a.Sign() != x.Sign() {
			t.Fatalf("comparing %v and %v differs", x, y)
		}
	}
}

func TestParseRat(t *testing.T) {
	for text, want := range map[string]string{"1.250": "5/4", "-0.5": "-1/2", "0.0": "0", "6/4": "3/2", "1/0": "", ".-5": "", "x": "", "": ""} {
		if got, ok := ParseRat(text); ok != (want != "") || ok && got.String() != want {
			t.Errorf("ParseRat(%q) = %v, %v; want %q", text, got, ok, want)
		}
	}
}

func TestExtOrder(t *testing.T) {
	rising := []Ext{NegInf(), {Val: R(3), Eps: R(-2)}, {Val: R(3), Eps: R(-1)}, R(3).Ext(), {Val: R(3), Eps: R(1)}, PosInf()}
	names := []string{"-oo", "3-2e", "3-e", "3", "3+e", "oo"}
	for i, a := range rising {
		if a.String() != names[i] {
			t.Errorf("%s is printed as %s", names[i], a)
		}
		for j, b := range rising {
			if a.Less(b) != (i < j) || b.Neg().Less(a.Neg()) != (i < j) {
				t.Errorf("%v and %v are out of order", a, b)
			}
		}
	}
}

func TestMachineRangesDoNotAllocate(t *testing.T) {
	a, b := Pow2(64), Pow2(63).Sub(I(1))
	var sum Rat
	allocations := testing.AllocsPerRun(10, func() {
		sum = Frac(b, a).Add(R(5)).Mul(a.Rat()).Sub(a.Add(b).Mul(I(1000)).Quo(a).Rat())
	})
	if allocations != 0 || sum.String() != "101457092405402532388" {
		t.Errorf("got %v with %v allocations", sum, allocations)
	}
}
