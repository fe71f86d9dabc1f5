package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// fieldRead returns the field that an instruction of a declared test reads, or -1.
func fieldRead(d *cfg.Declared, in *cfg.Instr) int {
	at := addressOf(d.Test, in.Args[0])
	if d.Layout == nil || at.anchor != d.Test.Param(0) || in.Access.Volatile {
		return -1
	}
	return slices.IndexFunc(d.Layout.Places, func(p cfg.Place) bool {
		return p.Offset == at.offset && p.Size == in.Access.Size && p.Type.Pointer == in.Type.Pointer
	})
}

// decisive marks the values that the branches of a test depend on.
func decisive(test *cfg.Function) []bool {
	used := make([]bool, len(test.Instrs))
	for _, b := range test.Blocks {
		used[b.Cond] = true
	}
	for v := len(used) - 1; v > 0; v-- {
		if in := &test.Instrs[v]; used[v] && in.Op != cfg.OpRead {
			for _, a := range in.Args {
				used[a] = true
			}
		}
	}
	used[cfg.None] = false
	return used
}

// footprint returns the fields that a declared fact depends on, and whether it depends on nothing else.
func footprint(d *cfg.Declared) (fields []int, own bool) {
	for v, used := range decisive(d.Test) {
		switch in := &d.Test.Instrs[v]; {
		case used && in.Op != cfg.OpRead && in.Op != cfg.OpEq && slices.Contains(in.Args, d.Test.Param(0)):
			return nil, false
		case !used, in.Op == cfg.OpConst, in.Op == cfg.OpPhi, in.Op == cfg.OpParam, in.Op.IsPure() && in.Op != cfg.OpToInteger:
		case in.Op == cfg.OpRead && fieldRead(d, in) >= 0:
			fields = union(fields, []int{fieldRead(d, in)})
		default:
			return nil, false
		}
	}
	return fields, len(d.Test.Loops) == 0 && len(fields) > 0
}

// evaluate returns the condition that a declared fact holds of some fields. It turns the test's branches into choices.
func evaluate(b *cfg.Builder, d *cfg.Declared, field func(int) cfg.Value) cfg.Value {
	test, used := d.Test, decisive(d.Test)
	values, reached := make([]cfg.Value, len(test.Instrs)), make([]cfg.Value, len(test.Blocks))
	along := func(from, to *cfg.Block) cfg.Value {
		switch {
		case from.End != cfg.Branch:
			return reached[from.Index]
		case from.Succs[0] == to:
			return b.And(reached[from.Index], values[from.Cond])
		}
		return b.And(reached[from.Index], b.Not(values[from.Cond]))
	}
	for _, block := range test.Blocks {
		reached[block.Index] = b.Bool(len(block.Preds) == 0)
		for _, pred := range block.Preds {
			reached[block.Index] = b.Or(along(pred, block), reached[block.Index])
		}
		for _, v := range block.Instrs {
			switch in := *test.At(v); {
			case !used[v]:
			case in.Op == cfg.OpConst:
				values[v] = b.Const(in.Type, in.Const)
			case in.Op == cfg.OpParam: // only tested against null, since an instance lies there
				values[v] = b.Address(&cfg.Object{Name: "an instance", ReadOnly: true})
			case in.Op == cfg.OpRead:
				values[v] = b.Convert(in.Type, field(fieldRead(d, &in)))
			case in.Op == cfg.OpPhi:
				values[v] = values[in.Args[0]]
				for i, pred := range block.Preds[1:] {
					values[v] = b.Select(in.Type, along(pred, block), values[in.Args[1+i]], values[v])
				}
			default:
				in.Args = slices.Clone(in.Args)
				for i, a := range in.Args {
					in.Args[i] = values[a]
				}
				values[v] = b.Pure(in)
			}
		}
	}
	if test.Exit == nil {
		return b.Bool(false)
	}
	return reached[test.Exit.Index]
}

// A siteKey tells the checks of declared facts apart.
type siteKey struct {
	f      *cfg.Function
	clause *cfg.Clause
	pos    cfg.Pos
}

func (p *Plan) siteOf(q *probe, fact int) (site *cfg.Site, isNew bool) {
	key := siteKey{q.f, q.subject.facts[fact].declared.Clause, q.pos}
	if isNew = p.sites[key] == nil; isNew {
		p.sites[key] = &cfg.Site{Kind: checkkind.Contract, Pos: q.pos, Message: q.Name + " keeps " + key.clause.Text, Since: checkkind.Contracts}
	}
	return p.sites[key], isNew
}

// declarationOf returns a function with the checks that stand at a record's declaration.
func (p *Plan) declarationOf(r *cfg.Record) *cfg.Function {
	f := &cfg.Function{Name: "type " + r.Name, Symbol: "type " + r.Name, Pos: r.Pos, Visibility: cfg.Exported}
	b := cfg.NewBuilder(f)
	for i := range r.Declared {
		d := &r.Declared[i]
		site := &cfg.Site{Kind: checkkind.Contract, Pos: r.Pos, Message: "each new " + r.Name + " has " + d.Text, Since: checkkind.Contracts}
		fields, _ := footprint(d)
		shared := slices.IndexFunc(fields, func(field int) bool { return r.Fields[field].Shared })
		switch {
		case p.unchecked[d.Clause] != "":
			b.Check(site, b.Havoc(cfg.Bool(), p.unchecked[d.Clause]), cfg.None)
			continue
		case p.skips():
			b.Check(site, b.Havoc(cfg.Bool(), "a function that was skipped"), cfg.None)
		case shared >= 0:
			b.Check(site, b.Havoc(cfg.Bool(), "what other code may write to "+r.Fields[fields[shared]].Name), cfg.None)
		default:
			b.Check(site, b.Bool(true), cfg.None)
		}
		for _, content := range r.Initial {
			b.Check(site, evaluate(b, d, func(field int) cfg.Value {
				if x := content[field]; x.Known {
					return b.Const(r.Fields[field].Type, x.N)
				}
				return b.Havoc(r.Fields[field].Type, "the initializer of a variable")
			}), cfg.None)
		}
	}
	b.Return(nil)
	b.Finish()
	return f
}
