// Package requires infers preconditions: facts over a function's parameters under which a check holds.
//
// It asks for a way to the failure, projects the check's own comparison along that way onto the
// entry, and rules the result out. That is only a guess at what to require next. A condition stands
// once the solver finds no way left, while some run still gets to the check.
package requires

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A Condition makes a goal hold.
type Condition struct {
	// Facts hold on entry. Their dimensions are the parameters.
	Facts []domains.Constraint
	// Promises name the methods of interfaces that keep their promise; see [cfg.Builder.Promise].
	Promises []string
}

// IsTrue reports whether c asks for nothing.
func (c Condition) IsTrue() bool { return len(c.Facts)+len(c.Promises) == 0 }

// A Seeker infers the conditions of one function.
type Seeker struct {
	// Encoder knows what holds for all arguments.
	*block.Encoder
	// Solve returns invariants, by loop, for a query in an encoder that knows a condition. Without it, the loops stay as they are known.
	Solve func(*budget.Budget, *block.Encoder, block.Query) [][]block.Relation
}

// Find returns a condition under which all the goals hold, or a miss if it finds no short one.
func (s Seeker) Find(b *budget.Budget, goals ...Goal) (Condition, *Miss) {
	var c Condition
	for _, g := range goals {
		if !g.isAvoidable(s.Encoder) {
			return Condition{}, &Miss{}
		}
		next, miss := s.extend(b, g, c)
		if miss != nil {
			more := s.promisesFor(g, c.Promises)
			if len(more) == len(c.Promises) {
				return Condition{}, miss
			}
			var again *Miss
			if next, again = s.extend(b, g, Condition{c.Facts, more}); again != nil {
				return Condition{}, miss
			}
		}
		c = next
	}
	// What a later goal needs must not keep runs from an earlier one.
	isCutOff := func(g Goal) bool { return !newSearch(b, s.Encoder, g, g.Query(s.Encoder), nil).admits(c.Facts) }
	if !s.isSayable(c.Facts) || len(c.Facts) > 0 && slices.ContainsFunc(goals[:len(goals)-1], isCutOff) {
		return Condition{}, &Miss{}
	}
	return c, nil
}

// Proves reports whether the goals hold under no condition.
func (s Seeker) Proves(b *budget.Budget, goals ...Goal) bool {
	return !slices.ContainsFunc(goals, func(g Goal) bool {
		x := newSearch(b, s.Encoder, g, g.Query(s.Encoder), nil)
		return x.posed == nil || x.ask(nil, x.failure...) != smt.Unsat
	})
}

// extend adds to c what g needs.
func (s Seeker) extend(b *budget.Budget, g Goal, c Condition) (Condition, *Miss) {
	e := s.Encoder
	if len(c.Promises) > 0 {
		e = s.assuming(Condition{Promises: c.Promises})
	}
	direct := newSearch(b, e, g, g.Query(e), slices.Concat(c.Facts, s.inObjects()))
	var facts []domains.Constraint
	found := direct.close()
	if found {
		facts = direct.minimal(direct.facts, len(c.Facts), len(direct.facts))
	}
	isOdd := func(c domains.Constraint) bool {
		return len(c.Form) > 2 || len(c.Form) == 2 && c.Form[0].Coef.Sign() == c.Form[1].Coef.Sign()
	}
	if s.Solve != nil && direct.posed != nil && len(direct.Loops()) > 0 && (!found || slices.ContainsFunc(facts[len(c.Facts):], isOdd)) {
		if plain, ok := s.fromFirstPass(b, e, g, c); ok {
			facts, found = plain, true
		}
	}
	if !found || direct.picksACase(facts) {
		return c, &Miss{direct}
	}
	return Condition{facts, c.Promises}, nil
}

// fromFirstPass starts from what the first iteration of g's loops needs. Their invariants
// were found without that, and it may be all that keeps the later ones right.
func (s Seeker) fromFirstPass(b *budget.Budget, e *block.Encoder, g Goal, c Condition) ([]domains.Constraint, bool) {
	q := g.Query(e)
	q.FirstPass = true
	first := newSearch(b, e, g, q, slices.Concat(c.Facts, s.inObjects()))
	if !first.close() {
		return nil, false
	}
	start := first.minimal(first.facts, len(c.Facts), len(first.facts))
	if len(start)+len(c.Promises) == 0 {
		return nil, false
	}
	all, ok := s.underInvariants(b, g, Condition{start, c.Promises})
	if !ok {
		return nil, false
	}
	// What the later iterations need often covers the first.
	if fewer := first.minimal(all, len(c.Facts), len(start)); len(fewer) < len(all) {
		if again, ok := s.underInvariants(b, g, Condition{fewer, c.Promises}); ok && len(again) == len(fewer) {
			return again, true
		}
	}
	return all, true
}

// underInvariants returns the facts of c, and those that g still needs once the loops are known to start under c.
func (s Seeker) underInvariants(b *budget.Budget, g Goal, c Condition) ([]domains.Constraint, bool) {
	if !b.Spend(tuning.RowSteps * int64(len(s.F.Instrs))) {
		return nil, false
	}
	e := s.assuming(c)
	x := newSearch(b, e, g, g.Query(e), slices.Concat(c.Facts, s.inObjects()))
	if !x.close() {
		e = e.With(s.Solve(b, e, g.Query(e)))
		if x = newSearch(b, e, g, g.Query(e), x.facts); !x.close() {
			return nil, false
		}
	}
	facts := x.minimal(x.facts, len(c.Facts), len(x.facts))
	return facts, x.admits(facts)
}

// assuming returns an encoder of the runs in which c holds.
func (s Seeker) assuming(c Condition) *block.Encoder {
	e, values := s.Given(domains.Predicate{Facts: slices.Concat(s.Entry.Facts, c.Facts)}), map[cfg.Value]interval.Interval{}
	for i := range e.F.Instrs {
		switch v, in := cfg.Value(i), &e.F.Instrs[i]; {
		case in.Op == cfg.OpParam:
			values[v] = e.Entry.Range(int(in.Index), e.Ranges.Of(v))
		case in.IsLoopPhi():
			values[v] = e.Ranges.Of(v)
		case slices.Contains(c.Promises, in.Promise()):
			values[v] = interval.Point(num.I(1))
		}
	}
	e.Ranges = ranges.Analyze(e.F, ranges.Givens{Values: values, Callee: e.Callees.Ranges})
	return e
}

// promisesFor adds the promises that g may depend on.
func (s Seeker) promisesFor(g Goal, promises []string) []string {
	q := g.Query(s.Encoder)
	q.Carried = true
	for _, loop := range s.Slice(q).Loops() {
		q.Points = append(q.Points, loop.Latch().Finish())
	}
	for _, v := range s.Slice(q).Members() {
		if p := s.F.At(v).Promise(); p != "" && !slices.Contains(promises, p) {
			promises = append(slices.Clip(promises), p)
		}
	}
	return promises
}

// IsNamed reports whether the source can speak of a parameter.
func IsNamed(p cfg.Param) bool { return p.Name != "" || p.Unit > 0 }

// inObjects returns that the pointers do not lie before their objects, which is implied where their length is mentioned.
func (s Seeker) inObjects() (facts []domains.Constraint) {
	for i, p := range s.F.Params {
		if p.Measures != "" && p.Unit == 0 {
			facts = append(facts, domains.AtLeast(domains.Var(i), num.Int{}))
		}
	}
	return facts
}

// isSayable reports whether the facts are few, and each that has no words is implied by one that has.
func (s Seeker) isSayable(facts []domains.Constraint) bool {
	worded := slices.DeleteFunc(slices.Clone(facts), func(c domains.Constraint) bool { return !IsNamed(s.F.Params[c.Form[0].Dim]) })
	mentioned := domains.Select(s.F.Params, domains.Support(domains.Forms(facts)...))
	return len(worded) <= tuning.RequireFacts && !slices.ContainsFunc(mentioned, func(p cfg.Param) bool {
		return !IsNamed(p) && !slices.ContainsFunc(mentioned, func(q cfg.Param) bool { return q.Measures == p.Measures && q.Unit > 0 })
	})
}
