package prove

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

// explain says why a check stays open, and what is known of its operands.
func (d describer) explain(o *obligation) Check {
	check := Check{Reason: WeakInvariant, Known: d.operands(o)}
	switch {
	case o.undecided:
		check.Reason = BudgetSpent
	case o.havoc != "":
		check.Reason, check.Detail = Approximated, "it depends on "+o.havoc
		for _, v := range o.sources {
			if in := d.F.At(v); in.Note == o.havoc && in.ReadAt != nil && !check.Load.IsValid() {
				check.Load = *in.ReadAt
			}
		}
	default:
		if source := d.sourceOf(o); source != "" {
			check.Detail = "it depends on " + source
		}
	}
	return check
}

// sourceOf names what a check's operands are computed from: the size of an outside object,
// or else what a loop or a call has made, or else an argument. Of each sort it takes the nearest.
func (d describer) sourceOf(o *obligation) string {
	var size, made, argument string
	for _, v := range slices.Backward(o.sources) {
		switch in := d.F.At(v); {
		case in.Op == cfg.OpParam && d.F.Params[in.Index].Measures != "":
			size = "the size of the object that " + d.F.Params[in.Index].Measures + " points into"
		case in.Op == cfg.OpParam && d.F.Params[in.Index].Name != "":
			argument = "the argument " + d.F.Params[in.Index].Name
		case in.IsLoopPhi():
			made = "how a loop changes " + cmp.Or(d.variableOf(v), "a value")
		case in.Op == cfg.OpResult:
			made = "what " + d.F.At(in.Args[0]).Callee.Name + " returns or leaves"
		case in.Op == cfg.OpInput:
			made = "what " + in.Note + " returns"
		}
	}
	return cmp.Or(size, made, argument)
}

// variableOf returns the name of the first variable that holds the number v, or "".
func (d describer) variableOf(v cfg.Value) string {
	switch in, name := d.F.At(v), d.scopes.FirstName(v); {
	case in.Op == cfg.OpConst:
		return ""
	case in.Op == cfg.OpParam:
		return d.F.Params[in.Index].Name
	case name == "" && in.Op == cfg.OpConvert && d.isExact(v):
		return d.variableOf(in.Args[0])
	default:
		return name
	}
}

// operands returns the number that a check is about and, for an index, the length that it is held against.
func (d describer) operands(o *obligation) []Operand {
	in := d.F.At(o.check)
	if len(in.Args) < 2 {
		return nil
	}
	subject := Operand{Name: o.site.Kind.Definition().Subject, Interval: d.Ranges.Operand(o.check, 1)}
	switch {
	case subject.Name == "", o.site.Kind == checkkind.Overflow && !d.F.At(in.Args[1]).Op.IsPure():
		subject.Name = "the value"
	case o.site.Subject == cfg.Count:
		subject.Name = "the count"
	case o.site.Kind == checkkind.Index:
		subject.Variable = d.variableOf(in.Args[1])
		return append([]Operand{subject}, d.limits(o)...)
	}
	return []Operand{subject}
}

// limits returns what the condition of a check compares its index with: the length, and the start of a slice.
func (d describer) limits(o *obligation) []Operand {
	var length, start []Operand
	args, at := d.F.At(o.check).Args, d.F.Before(o.check)
	index := d.bare(args[1])
	for _, c := range d.comparisons(args[0]) {
		low := d.bare(c.Args[0])
		if last, bounds := d.lastIndex(c, index, at); bounds && length == nil {
			if o.site.Subject != cfg.Bound {
				last = last.Add(interval.Of(1, 1))
			}
			length = []Operand{{Name: "the length", Inclusive: o.site.Subject == cfg.Bound, Interval: last.Max(interval.Of(0, 0))}}
		} else if o.site.Subject == cfg.Bound && d.bare(c.Args[1]) == index && d.F.At(low).Op != cfg.OpConst {
			start = []Operand{{Name: "the start", Variable: d.variableOf(c.Args[0]), Interval: d.Ranges.At(c.Args[0], at)}}
		}
	}
	return append(length, start...)
}

// comparisons returns those of order that a condition is made of.
func (d describer) comparisons(cond cfg.Value) []*cfg.Instr {
	switch in := d.F.At(cond); in.Op {
	case cfg.OpAnd, cfg.OpOr:
		return append(d.comparisons(in.Args[0]), d.comparisons(in.Args[1])...)
	case cfg.OpLe, cfg.OpLt:
		return []*cfg.Instr{in}
	}
	return nil
}

// bare returns v without the conversions that keep its value.
func (d describer) bare(v cfg.Value) cfg.Value {
	for d.F.At(v).Op == cfg.OpConvert && d.isExact(v) {
		v = d.F.At(v).Args[0]
	}
	return v
}

func (d describer) isExact(v cfg.Value) bool {
	t := d.F.At(v).Type
	return interval.Machine(int(t.Width), t.Signed).Includes(d.Ranges.Unwrapped(v))
}

// lastIndex returns the range of the largest index that a comparison allows, which for a pointer is one of bytes.
func (d describer) lastIndex(c *cfg.Instr, index cfg.Value, at cfg.Point) (last interval.Interval, bounds bool) {
	slack := domains.Var(int(c.Args[1])).Sub(d.sum(c.Args[0], []cfg.Value{index}, maxSumDepth))
	step := slack.Coef(int(index)).Neg()
	if step.Sign() <= 0 {
		return last, false
	}
	room := slack.Add(domains.Var(int(index)).Scale(step)).Range(func(v int) interval.Interval { return d.Ranges.At(cfg.Value(v), at) })
	if c.Op == cfg.OpLt {
		room = room.Sub(interval.Of(1, 1))
	}
	floor := func(n num.Int) num.Int { return n.Sub(n.Mod(step)).Quo(step) }
	return interval.Interval{Lo: floor(room.Lo), Hi: floor(room.Hi)}, true
}

// maxSumDepth bounds the operations that one sum is read from.
const maxSumDepth = 8

// sum writes v as a linear form over values, in which some stay whole.
func (d describer) sum(v cfg.Value, whole []cfg.Value, depth int) domains.Form {
	in := d.F.At(v)
	if slices.Contains(whole, v) || depth == 0 || !slices.Contains([]cfg.Op{cfg.OpConvert, cfg.OpAdd, cfg.OpSub, cfg.OpMul}, in.Op) || !d.isExact(v) {
		return domains.Var(int(v))
	}
	x, y := in.Args[0], in.Args[len(in.Args)-1]
	switch {
	case in.Op == cfg.OpConvert:
		return d.sum(x, whole, depth-1)
	case in.Op == cfg.OpAdd:
		return d.sum(x, whole, depth-1).Add(d.sum(y, whole, depth-1))
	case in.Op == cfg.OpSub:
		return d.sum(x, whole, depth-1).Sub(d.sum(y, whole, depth-1))
	case d.F.At(y).Op == cfg.OpConst:
		return d.sum(x, whole, depth-1).Scale(d.F.At(y).Const)
	case d.F.At(x).Op == cfg.OpConst:
		return d.sum(y, whole, depth-1).Scale(d.F.At(x).Const)
	}
	return domains.Var(int(v))
}
