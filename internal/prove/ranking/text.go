package ranking

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/linear"
)

// A Description is a ranking in the source's names.
type Description struct {
	Components []string
	// Bound is the most iterations that a loop makes, or empty if that is not known.
	Bound string
}

func describer(values []cfg.Value, name func(cfg.Value) string) facts.Description {
	var d facts.Description
	for _, v := range values {
		d.Names = append(d.Names, facts.Name{Text: name(v)})
	}
	return d
}

// Text returns the components at one place, whose state is given, as expressions in the syntax of C.
func (r *Ranking) Text(place int, state []cfg.Value, name func(cfg.Value) string) []string {
	d := describer(state, name)
	texts := []string{}
	for _, component := range r.Components {
		// Cells with the same function make one case, and the last case needs no condition.
		var sums, conditions []string
		for i, cell := range r.Cells {
			if cell.Place != place {
				continue
			}
			d.Cases = [][]domains.Constraint{cell.Guard}
			sum := d.Sum(component[i].Form, component[i].Const)
			if j := slices.Index(sums, sum); j >= 0 {
				conditions[j] += " || " + d.CasesText()
			} else {
				sums, conditions = append(sums, sum), append(conditions, d.CasesText())
			}
		}
		for i := range sums[:len(sums)-1] {
			sums[i] = conditions[i] + " ? " + sums[i]
		}
		texts = append(texts, strings.Join(sums, " : "))
	}
	return texts
}

// Bound returns the most iterations that a loop makes once it is entered, if its ranking is one
// function: that function's value on entry, which counts as 0 if it is negative. Name returns
// what a value is called on entry, or "". Without names the bound is a number, from e's ranges.
func (r *Ranking) Bound(e *block.Encoder, loop *cfg.Loop, entry Step, name func(cfg.Value) string) string {
	if len(r.Components) != 1 || len(r.Cells) != 1 {
		return ""
	}
	starts := make([]linear.Expr, len(entry.After))
	for i, v := range entry.After {
		if known := e.Ranges.At(v, entry.At); known.IsPoint() {
			starts[i].Const = known.Lo
		} else {
			starts[i].Form = domains.Var(slices.Index(entry.After, v))
		}
	}
	bound := r.Components[0][0].Of(starts)
	// These iterations start without making the function fall.
	var extra num.Int
	for _, uncounted := range [...]bool{len(r.Domain) > 0, !testsFirst(loop)} {
		if uncounted {
			extra = extra.Add(num.I(1))
		}
	}
	known := e.RangeOf(bound.Form, block.Dims(entry.After), entry.At)
	unnamed := slices.ContainsFunc(bound.Form, func(t domains.Term) bool { return name(entry.After[t.Dim]) == "" })
	if unnamed || len(bound.Form) == 0 {
		return num.Max(known.Hi.Add(bound.Const), num.Int{}).Add(extra).String()
	}
	d := describer(entry.After, name)
	if text := d.Sum(bound.Form, bound.Const.Add(extra)); extra.IsZero() || known.Lo.Add(bound.Const).Sign() >= 0 {
		return text
	}
	return "max(" + d.Sum(bound.Form, bound.Const.Add(extra)) + ", " + extra.String() + ")"
}

// testsFirst reports whether a loop starts with a test for its end, which its body follows.
func testsFirst(loop *cfg.Loop) bool {
	head, latch := loop.Head, loop.Latch()
	leaves := slices.ContainsFunc(head.Succs, func(b *cfg.Block) bool { return !loop.Contains(b) })
	return leaves && (len(latch.Instrs) > 0 || !slices.Contains(head.Succs, latch))
}

// Expression returns what to call v: its name, or else how it is computed from values that have one.
func Expression(f *cfg.Function, v cfg.Value, name func(cfg.Value) string) string {
	const depth = 3
	return expression(f, v, name, depth)
}

func expression(f *cfg.Function, v cfg.Value, name func(cfg.Value) string, depth int) string {
	in := f.At(v)
	if in.Op == cfg.OpConst {
		return in.Const.String()
	} else if text := name(v); text != "" {
		return text
	}
	operand := func(i int) string { return expression(f, in.Args[i], name, depth-1) }
	symbol, isInfix := map[cfg.Op]string{
		cfg.OpAdd: "+", cfg.OpSub: "-", cfg.OpMul: "*", cfg.OpDiv: "/", cfg.OpRem: "%", cfg.OpShl: "<<", cfg.OpShr: ">>",
		cfg.OpAnd: "&", cfg.OpOr: "|", cfg.OpXor: "^", cfg.OpEq: "==", cfg.OpLt: "<", cfg.OpLe: "<=",
	}[in.Op]
	switch {
	case depth == 0:
	case in.Op == cfg.OpConvert:
		return expression(f, in.Args[0], name, depth)
	case isInfix:
		return "(" + operand(0) + " " + symbol + " " + operand(1) + ")"
	case in.Op == cfg.OpMin, in.Op == cfg.OpMax:
		return in.Op.String() + "(" + operand(0) + ", " + operand(1) + ")"
	case in.Op == cfg.OpResult:
		return f.At(in.Args[0]).Callee.Name + "()"
	case in.Op == cfg.OpInput:
		return in.Note + "()"
	case in.Op == cfg.OpHavoc:
		return "<" + in.Note + ">"
	case isPosition(f, v):
		return "<position>"
	}
	return fmt.Sprintf("<v%d>", v)
}

// isPosition reports whether v starts at 0 and is then added to, as the hidden index of a range loop is.
func isPosition(f *cfg.Function, v cfg.Value) bool {
	in := f.At(v)
	if !in.IsLoopPhi() {
		return false
	}
	start, next := f.At(in.Args[0]), f.At(in.Args[1])
	if next.Op == cfg.OpConvert {
		next = f.At(next.Args[0])
	}
	return start.Op == cfg.OpConst && start.Const.IsZero() && next.Op == cfg.OpAdd && next.Args[0] == v
}
