package facts

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// Noise says why a fact tells a reader nothing, true as it is.
type Noise uint8

// The sorts of noise.
const (
	Signal    Noise = iota
	TypeLimit       // it follows from how wide the types are, or how large an object can be
	Accident        // its numbers come from the few points that it was fitted to
	Repeated        // a callee or a precondition says it already
)

// Marks holds the noise of each of a description's facts, and of each fact in its cases.
type Marks struct {
	Facts []Noise
	Cases [][]Noise
}

// A Sieve tells noise by the constants that a function's code has.
type Sieve struct {
	constants []num.Int // magnitudes, in order
	// Asked is set if the user chose the shape of the facts, so that none counts as an accident.
	Asked bool
}

// NewSieve returns the sieve for the facts of f.
func NewSieve(f *cfg.Function) Sieve {
	var s Sieve
	for i := range f.Instrs {
		if in := &f.Instrs[i]; in.Op == cfg.OpConst {
			s.constants = append(s.constants, in.Const.Abs())
		}
	}
	slices.SortFunc(s.constants, num.Int.Cmp)
	return s
}

// has reports whether the code has n or -n, give or take the slack.
func (s Sieve) has(n num.Int, slack int64) bool {
	i, _ := slices.BinarySearchFunc(s.constants, n.Abs().Sub(num.I(slack)), num.Int.Cmp)
	return i < len(s.constants) && !n.Abs().Add(num.I(slack)).Less(s.constants[i])
}

// Sift returns the marks of d, as far as each fact by itself tells.
func (s Sieve) Sift(d Description) Marks {
	sift := func(cs []domains.Constraint) []Noise {
		marks := make([]Noise, len(cs))
		for i, c := range cs {
			if s.isTypeLimit(d, c) || echoesLength(d, c, cs) {
				marks[i] = TypeLimit
			} else if !s.Asked && s.isAccident(d, c) {
				marks[i] = Accident
			}
		}
		return marks
	}
	m := Marks{Facts: sift(d.Facts)}
	for _, c := range d.Cases {
		m.Cases = append(m.Cases, sift(c))
	}
	return m
}

func (s Sieve) isTypeLimit(d Description, c domains.Constraint) bool {
	if c.Op != domains.LE {
		return false
	}
	// C++ and Rust keep a bool in a byte.
	if name := d.Names[c.Form[0].Dim]; len(c.Form) == 1 && c.Const.Is(1) && name.isFinal() && name.Values.Hi.Is(255) {
		return true
	}
	const thousand = 1000 // no limit of a type is a round decimal number, nor next to one
	bits, round := c.Const.Abs().BitLen(), c.Const.Abs().Add(num.I(1)).Mod(num.I(thousand)).Less(num.I(2))
	return bits >= tuning.LimitBits && !round && (bits > tuning.MemoryBits || !s.has(c.Const, 1))
}

// echoesLength reports whether c says of a slice's capacity only what holds of its length.
func echoesLength(d Description, c domains.Constraint, all []domains.Constraint) bool {
	for _, t := range c.Form {
		slice, isCapacity := strings.CutPrefix(d.Names[t.Dim].Text, "cap(")
		length := slices.IndexFunc(d.Names, func(n Name) bool { return n.Text == "len("+slice })
		if !isCapacity || length < 0 || c.Op != domains.LE || t.Coef.Sign() > 0 {
			continue
		}
		form := c.Form.Add(domains.Var(length).Sub(domains.Var(t.Dim)).Scale(t.Coef))
		same := func(o domains.Constraint) bool {
			return o.Op != domains.Mod && o.Form.Cmp(form) == 0 && !c.Const.Less(o.Const)
		}
		return len(form) == 0 || slices.ContainsFunc(all, same)
	}
	return false
}

func (s Sieve) isAccident(d Description, c domains.Constraint) bool {
	// Shifts, sizes and the largest byte explain what is a power of two, or next to one.
	foreign := func(n num.Int) bool { return n.Abs().OnesCount() > 1 && !n.Abs().Is(255) && !s.has(n, 0) }
	solved := slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Coef.Abs().Is(1) })
	explained := !slices.ContainsFunc(c.Form, func(t domains.Term) bool { return foreign(t.Coef) })
	switch {
	case slices.ContainsFunc(c.Form, func(t domains.Term) bool { return d.Names[t.Dim].Product }):
		return false
	case c.Op == domains.Mod:
		return foreign(c.Modulus)
	case c.Op == domains.LE && len(c.Form) > tuning.ReadTerms:
		return true
	case len(c.Form) <= 2:
		return !solved && !explained
	}
	return !solved || !explained
}

// isFinal reports whether the name is that of a place in memory as a function leaves it.
func (n Name) isFinal() bool { return strings.HasSuffix(n.Text, "'") }

// member returns a name without the way to it: "len(buf)" for "len(p.in.buf)".
func (n Name) member() string {
	last := strings.LastIndexAny(n.Text, ".>")
	if last < 0 {
		return n.Text
	}
	return n.Text[:strings.LastIndexByte(n.Text[:last], '(')+1] + n.Text[last+1:]
}

// MarkRepeated marks the facts on exit that are about the arguments alone, and those about memory that a
// callee has on its own exit. The first dimensions of d are its results.
func (m Marks) MarkRepeated(b *budget.Budget, d Description, results int, callees []Description) {
	for i, c := range d.Facts {
		returned := slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Dim < results && !d.Names[t.Dim].isFinal() })
		if m.Facts[i] != Signal || returned {
			continue
		}
		if !slices.ContainsFunc(c.Form, func(t domains.Term) bool { return t.Dim < results }) ||
			slices.ContainsFunc(callees, func(callee Description) bool { return callee.says(b, d, c) }) {
			m.Facts[i] = Repeated
		}
	}
}

// says reports whether d implies a fact of another description, for the members of the same names.
func (d Description) says(b *budget.Budget, other Description, c domains.Constraint) bool {
	own := map[int]int{}
	for _, t := range c.Form {
		member := other.Names[t.Dim].member()
		dim := slices.IndexFunc(d.Names, func(n Name) bool { return n.member() == member })
		if dim < 0 {
			return false
		}
		own[t.Dim] = dim
	}
	c = c.Rename(func(dim int) int { return own[dim] })
	return len(c.Form) == len(own) && (&minimizer{budget: b, names: d.Names}).implies(d.Facts, c)
}
