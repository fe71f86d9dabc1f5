package claim

import (
	"maps"
	"math/big"
	"slices"

	"github.com/pincer/pincer/report"
)

// A Site is the place of one invariant. There the program passes the values of Names to its
// run-time library, which evaluates the site's [Ledger.Code] on them.
type Site struct {
	// ID is the index in Ledger.Sites.
	ID   int
	Kind report.InvariantKind
	report.Position
	Names []string

	facts []fact
}

// A fact is a claim that all of one of its cases hold.
type fact struct {
	*Claim
	code  []int64
	names []int
}

// addSite states each sort of fact as a list of cases. A new sort of fact about integers needs only a line here.
func (l *Ledger) addSite(function string, invariant report.Invariant) {
	s := &Site{ID: len(l.Sites), Kind: invariant.Kind, Position: invariant.Position}
	add := func(sort, text string, cases ...[]report.Fact) {
		c := l.add(string(s.Kind)+": "+sort, function, s.Position, text)
		s.facts, l.sites[c] = append(s.facts, s.encode(c, cases)), s
	}
	for _, f := range invariant.Facts {
		if f.Modulus == "" {
			add("linear", f.Text, []report.Fact{f})
		} else {
			add("modular", f.Text, []report.Fact{f})
		}
	}
	for _, f := range invariant.Nonlinear {
		add("non-linear", f.Text, []report.Fact{f})
	}
	for _, d := range invariant.Disjunctions {
		add("disjunctive", d.Text, d.Cases...)
	}
	if invariant.Unreachable {
		add("unreachable", "no run gets here")
	}
	if s.facts != nil {
		l.Sites = append(l.Sites, s)
	}
}

// Instrument notes that the program evaluates the site.
func (s *Site) Instrument() {
	for _, f := range s.facts {
		f.Instrument()
	}
}

// Omit notes why it cannot.
func (s *Site) Omit(reason string) {
	for _, f := range s.facts {
		f.Omit(reason)
	}
}

// OmitName notes why the program cannot pass the value of Names[i].
func (s *Site) OmitName(i int, reason string) {
	for _, f := range s.facts {
		if slices.Contains(f.names, i) {
			f.Omit(reason)
		}
	}
}

// Misname notes that Names[i] means no integer at the site, which is a fault of the report.
func (s *Site) Misname(i int, problem string) {
	s.OmitName(i, "a name does not resolve")
	for _, f := range s.facts {
		if slices.Contains(f.names, i) {
			f.finding = s.Names[i] + " does not resolve here: " + problem
		}
	}
}

// Misplace notes that the site cannot be where the report says, which is a fault of the report.
func (s *Site) Misplace(problem string) {
	for _, f := range s.facts {
		f.omission, f.finding = "it is misplaced", problem
	}
}

// The run-time libraries compute with integers of wideBits. A factor is the index of
// a value, or limb, which stands for 2^limbBits and so spells out a long coefficient.
const (
	wideBits = 512
	limb     = -1
	limbBits = 62
)

// Code returns the formulas of all sites, and where that of each starts:
//
//	site     = count {claim}
//	claim    = ID count {case}                  one of the cases holds
//	case     = count {relation}                 all of the relations hold
//	relation = isEquation modulus count {term}  the sum is <= 0 or == 0, modulo modulus unless that is 0
//	term     = coefficient count {factor}
func (l *Ledger) Code() (code []int64, starts []int) {
	for _, s := range l.Sites {
		start := len(code)
		code, starts = append(code, 0), append(starts, start)
		for _, f := range s.facts {
			if f.omission == "" {
				code[start]++
				code = append(code, f.code...)
			}
		}
	}
	return code, starts
}

func (s *Site) encode(c *Claim, cases [][]report.Fact) fact {
	f := fact{Claim: c, code: []int64{int64(c.ID), int64(len(cases))}}
	for _, relations := range cases {
		f.code = append(f.code, int64(len(relations)))
		for _, relation := range relations {
			s.encodeRelation(&f, relation)
		}
	}
	return f
}

func (s *Site) encodeRelation(f *fact, relation report.Fact) {
	number := func(digits string) *big.Int {
		n, ok := new(big.Int).SetString(digits, 10)
		if !ok {
			f.omission, f.finding = "a number cannot be read", "this is no number: "+digits
			return new(big.Int)
		}
		return n
	}
	header := []int64{0, 0, 0}
	if relation.Op == report.Equal {
		header[0] = 1
	}
	if relation.Modulus != "" {
		modulus := number(relation.Modulus)
		if header[1] = modulus.Int64(); !modulus.IsInt64() {
			f.Omit("a number is too long")
		}
	}
	var terms []int64
	addTerm := func(coefficient *big.Int, factors []int64) {
		const roomForTheSum = 16
		if coefficient.BitLen()+64*len(factors) > wideBits-roomForTheSum {
			f.Omit("a number is too long")
		}
		for low := new(big.Int); coefficient.Sign() != 0; factors = append(factors, limb) {
			coefficient.QuoRem(coefficient, big.NewInt(1<<limbBits), low)
			terms = append(append(terms, low.Int64(), int64(len(factors))), factors...)
			header[2]++
		}
	}
	for _, product := range slices.Sorted(maps.Keys(relation.Terms)) {
		var factors []int64
		for _, name := range factorsOf(product) {
			i := s.indexOf(name)
			factors, f.names = append(factors, int64(i)), append(f.names, i)
		}
		addTerm(number(relation.Terms[product]), factors)
	}
	addTerm(new(big.Int).Neg(number(relation.Const)), nil)
	f.code = slices.Concat(f.code, header, terms)
}

func (s *Site) indexOf(name string) int {
	if !slices.Contains(s.Names, name) {
		s.Names = append(s.Names, name)
	}
	return slices.Index(s.Names, name)
}

// factorsOf splits a product at each star that follows an operand. The others dereference.
func factorsOf(product string) (factors []string) {
	start, depth, afterOperand := 0, 0, false
	for i, c := range product {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == '*' && depth == 0 && afterOperand:
			factors, start = append(factors, product[start:i]), i+1
		}
		afterOperand = c != '*'
	}
	return append(factors, product[start:])
}
