package transformers

import (
	"iter"
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// Vocabulary turns atoms into constraints. It starts with the dimensions of a problem, and adds
// one for each term that is not linear in others: a variable, a conditional, a quotient.
// A bit-vector stands for its unsigned value.
type Vocabulary struct {
	store   *term.Store
	terms   []term.Term // by dimension
	dims    []domains.Dim
	index   map[term.Term]int
	defined int // the dimensions before this one have had their facts listed
}

// Fact is a constraint that holds in every model of its guard.
type Fact struct {
	Guard      term.Term
	Constraint domains.Constraint
}

// NewVocabulary returns the vocabulary in which dimension d of space stands for terms[d].
func NewVocabulary(store *term.Store, terms []term.Term, space domains.Space) *Vocabulary {
	v := &Vocabulary{store: store, terms: slices.Clone(terms), dims: slices.Clone(space.Dims), index: map[term.Term]int{}}
	for d, t := range slices.Backward(terms) {
		if space.Dims[d] == exactDim(store.Sort(t)) {
			v.index[t] = d
		}
	}
	return v
}

// DimOf returns the kind of dimension that the values of a sort need.
func DimOf(sort term.Sort) domains.Dim {
	if sort.IsBitVec() {
		return domains.Dim{Width: sort.Width()}
	}
	return exactDim(sort)
}

// exactDim has no width, so that a bit-vector can be related to wider ones by its whole value.
func exactDim(sort term.Sort) domains.Dim { return domains.Dim{Real: sort == term.Real} }

// Terms returns the term of each dimension so far.
func (v *Vocabulary) Terms() []term.Term { return v.terms }

// Space returns the space of the dimensions so far.
func (v *Vocabulary) Space(meter *budget.Budget) domains.Space {
	return domains.Space{Dims: slices.Clip(v.dims), Meter: meter}
}

// Dim returns the dimension of t, adding it if need be.
func (v *Vocabulary) Dim(t term.Term) int {
	d, ok := v.index[t]
	if !ok {
		d = len(v.terms)
		v.index[t], v.terms, v.dims = d, append(v.terms, t), append(v.dims, exactDim(v.store.Sort(t)))
	}
	return d
}

// expression is (form + offset) / divisor, with a positive divisor.
type expression struct {
	form            domains.Form
	offset, divisor num.Int
}

func constant(k num.Int) expression { return expression{offset: k, divisor: num.I(1)} }

func dimension(d int) expression { return expression{form: domains.Var(d), divisor: num.I(1)} }

// plus returns e + k·f.
func (e expression) plus(k num.Int, f expression) expression {
	k = k.Mul(e.divisor)
	return expression{domains.Combine(f.divisor, e.form, k, f.form), f.divisor.Mul(e.offset).Add(k.Mul(f.offset)), e.divisor.Mul(f.divisor)}
}

// relate returns the constraint e op f.
func (e expression) relate(op domains.Op, f expression) domains.Constraint {
	difference := e.plus(num.I(-1), f)
	return domains.Constraint{Form: difference.form, Op: op, Const: difference.offset.Neg()}
}

// congruent returns e ≡ f (mod 2^width) for integer expressions.
func (e expression) congruent(f expression, width int) domains.Constraint {
	c := e.relate(domains.Mod, f)
	c.Modulus = num.Pow2(width)
	return c
}

func (v *Vocabulary) sum(l term.Linear) expression {
	e := expression{divisor: l.Const.Den()}
	for _, m := range l.Monomials {
		e.divisor = num.LCM(e.divisor, m.Coef.Den())
	}
	terms := make([]domains.Term, len(l.Monomials))
	for i, m := range l.Monomials {
		terms[i] = domains.Term{Dim: v.Dim(m.Term), Coef: m.Coef.Mul(e.divisor.Rat()).Num()}
	}
	e.form, e.offset = domains.NewForm(terms...), l.Const.Mul(e.divisor.Rat()).Num()
	return e
}

// value returns the exact value of an arithmetic or bit-vector term.
func (v *Vocabulary) value(t term.Term) expression {
	if v.store.Sort(t).IsArith() {
		return v.sum(v.store.Linear(t))
	}
	if k, ok := v.store.Value(t); ok {
		return constant(k.Num())
	}
	return dimension(v.Dim(t))
}

// equation returns the constraint that e, which lies in the range of t's sort, equals t.
func (v *Vocabulary) equation(e expression, t term.Term) domains.Constraint {
	if v.store.Sort(t).IsArith() {
		return e.relate(domains.EQ, v.value(t))
	}
	return e.congruent(v.word(t), v.store.Width(t))
}

// Constraint returns the constraint that is equivalent to an atom, if there is one.
func (v *Vocabulary) Constraint(atom term.Term) (domains.Constraint, bool) {
	args := v.store.Args(atom)
	switch v.store.Kind(atom) {
	case term.Le:
		return v.value(args[0]).relate(domains.LE, v.value(args[1])), true
	case term.Ge:
		return v.value(args[1]).relate(domains.LE, v.value(args[0])), true
	case term.Eq:
		return v.equation(v.value(args[0]), args[1]), true
	case term.BVEq:
		return v.equation(v.word(args[0]), args[1]), true
	case term.BVUlt:
		return v.value(args[0]).relate(domains.LT, v.value(args[1])), true
	}
	return domains.Constraint{}, false
}

// Facts yields what defines each dimension, also those that are added meanwhile. For linear
// arithmetic the facts say all there is to say.
func (v *Vocabulary) Facts() iter.Seq[Fact] {
	return func(yield func(Fact) bool) {
		for v.defined < len(v.terms) {
			v.defined++
			for _, fact := range v.define(v.defined - 1) {
				if !yield(fact) {
					return
				}
			}
		}
	}
}

func always(cs ...domains.Constraint) []Fact {
	facts := make([]Fact, len(cs))
	for i, c := range cs {
		facts[i] = Fact{term.True, c}
	}
	return facts
}

func (v *Vocabulary) define(d int) []Fact {
	s, t, self := v.store, v.terms[d], dimension(d)
	kind, args := s.Kind(t), s.Args(t)
	if first, ok := v.index[t]; !ok || first != d || kind == term.Const || kind == term.Sum {
		return always(v.alias(self, t)...)
	}
	var facts []Fact
	if kind == term.Ite {
		facts = []Fact{{args[0], v.equation(self, args[1])}, {s.Not(args[0]), v.equation(self, args[2])}}
	}
	if s.Sort(t).IsBitVec() {
		return append(facts, always(v.defineWord(self, t)...)...)
	}
	switch kind {
	case term.ToInt:
		return always(v.floor(self, num.I(1), args[0])...)
	case term.BVToInt:
		return always(self.relate(domains.EQ, v.value(args[0])))
	case term.Div, term.Mod:
		divisor, ok := s.Value(args[1])
		if ok && kind == term.Div {
			return always(v.floor(self, divisor.Num(), args[0])...)
		} else if ok {
			return always(self.plus(divisor.Num(), v.value(s.Div(args[0], args[1]))).relate(domains.EQ, v.value(args[0])),
				constant(num.Int{}).relate(domains.LE, self), self.relate(domains.LT, constant(divisor.Num())))
		}
	}
	return facts
}

// alias says that one of the problem's dimensions, self, is the term t.
func (v *Vocabulary) alias(self expression, t term.Term) []domains.Constraint {
	if kind := v.store.Kind(t); kind == term.BVAdd || kind == term.BVNeg || kind == term.BVMul {
		return append(inRange(self, v.store.Width(t)), v.equation(self, t))
	}
	return []domains.Constraint{self.relate(domains.EQ, v.value(t))}
}

// floor returns k·quotient ≤ t < k·quotient + k.
func (v *Vocabulary) floor(quotient expression, k num.Int, t term.Term) []domains.Constraint {
	low, dividend := constant(num.Int{}).plus(k, quotient), v.value(t)
	return []domains.Constraint{low.relate(domains.LE, dividend), dividend.relate(domains.LT, low.plus(k, constant(num.I(1))))}
}
