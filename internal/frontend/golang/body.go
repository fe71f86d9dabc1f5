package golang

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// A body has at most so many instructions that compute something, and its tables so many entries.
const (
	maxBodySize  = 40
	maxBodyTable = 256
)

// A Body is a small function without loops or calls, in a form that can be stored. It is its own
// exact summary: importers copy it into their graphs. Its checks are its package's to report,
// so here they only end runs, and mark the calls that may fail them.
type Body []BodyBlock

// A BodyBlock is a block of a [Body]. It follows its predecessors, and names blocks by their index.
type BodyBlock struct {
	Instrs       []BodyInstr `json:",omitempty"`
	End          cfg.End     `json:",omitempty"`
	Cond         cfg.Value   `json:",omitempty"`
	Results      []cfg.Value `json:",omitempty"`
	Preds, Succs []int       `json:",omitempty"`
}

// A BodyInstr is what matters of a [cfg.Instr].
type BodyInstr struct {
	Value cfg.Value
	Op    cfg.Op
	// Type is the one that is asked about, for [cfg.OpFits].
	Type cfg.Type    `json:",omitzero"`
	Args []cfg.Value `json:",omitempty"`
	// Numbers holds a constant or a table.
	Numbers []num.Int `json:",omitempty"`
	// Note is, for a check in the function's own source, its place as in "list.go:8:16: index".
	Note    string `json:",omitempty"`
	MayHang bool   `json:",omitempty"`
}

// flatten returns f with its callees inlined, where they have a body. It must not be recursive.
func flatten(f *cfg.Function) *cfg.Function {
	if !f.HasBody() || f.Opaque {
		return nil
	}
	if len(f.Callees()) == 0 {
		return f
	}
	return cfg.Inline(f, cfg.Expansion{Body: flatten})
}

// bodyOf returns nil if f is not fit to be copied.
func bodyOf(f *cfg.Function) Body {
	if f = flatten(f); f == nil || len(f.Loops) > 0 {
		return nil
	}
	body, size := make(Body, len(f.Blocks)), 0
	for i, block := range f.Blocks {
		body[i] = BodyBlock{End: block.End, Cond: block.Cond, Results: block.Results, Preds: indexes(block.Preds), Succs: indexes(block.Succs)}
		for _, v := range block.Instrs {
			in := f.At(v)
			copied := BodyInstr{Value: v, Op: in.Op, Type: in.Type, Args: in.Args, Note: in.Note, MayHang: in.MayHang()}
			switch in.Op {
			case cfg.OpBind, cfg.OpParam:
				continue
			case cfg.OpCheck:
				if holds := f.At(in.Args[0]); !in.Site.Fatal || holds.Op == cfg.OpConst && !holds.Const.IsZero() {
					continue
				}
				if at := in.Site.Pos; in.Via == nil {
					copied.Note = fmt.Sprintf("%s:%d:%d: %s", filepath.Base(at.File), at.Line, at.Column, in.Site.Kind)
				}
			case cfg.OpConst:
				copied.Numbers = []num.Int{in.Const}
				size--
			case cfg.OpLookup:
				copied.Numbers = in.Table.Entries
			case cfg.OpFits:
				copied.Type = in.Into
			}
			if size++; size > maxBodySize || in.Op == cfg.OpCall || len(copied.Numbers) > maxBodyTable {
				return nil
			}
			body[i].Instrs = append(body[i].Instrs, copied)
		}
	}
	return body
}

func indexes(blocks []*cfg.Block) []int {
	list := make([]int, len(blocks))
	for i, block := range blocks {
		list[i] = block.Index
	}
	return list
}

// graph returns a function that has the body, and the signature of callee, which is of the package with a path.
func (body Body) graph(callee *cfg.Function, path string) *cfg.Function {
	f := &cfg.Function{Name: callee.Name, Params: callee.Params, Results: callee.Results}
	l := &emitter{b: cfg.NewBuilder(f)}
	b, values := l.b, map[cfg.Value]cfg.Value{}
	for i := range f.Params {
		values[f.Param(i)] = b.Param(i)
	}
	blocks, phis := make([]*cfg.Block, len(body)), map[cfg.Value]cfg.Cell{}
	for i, block := range body {
		blocks[i] = b.NewBlock()
		for _, in := range block.Instrs {
			if in.Op == cfg.OpPhi {
				phis[in.Value] = b.NewCell(in.Type, nil)
			}
		}
	}
	b.Jump(blocks[0])
	for i, block := range body {
		b.SetBlock(blocks[i])
		for _, in := range block.Instrs {
			if in.Op == cfg.OpCheck && in.Note != "" {
				l.failUnless(values[in.Args[0]], path+"/"+in.Note)
			} else {
				values[in.Value] = l.spliceInstr(in, values, phis)
			}
		}
		for _, succ := range block.Succs {
			for _, in := range body[succ].Instrs {
				if in.Op == cfg.OpPhi {
					b.Store(phis[in.Value], values[in.Args[slices.Index(body[succ].Preds, i)]])
				}
			}
		}
		switch block.End {
		case cfg.Jump:
			b.Jump(blocks[block.Succs[0]])
		case cfg.Branch:
			b.Branch(values[block.Cond], blocks[block.Succs[0]], blocks[block.Succs[1]])
		case cfg.Return:
			results := make([]cfg.Value, len(block.Results))
			for j, r := range block.Results {
				results[j] = values[r]
			}
			b.Return(results)
		}
	}
	b.Finish()
	return f
}

func (l *emitter) failUnless(holds cfg.Value, check string) {
	next, failed := l.b.NewBlock(), l.b.NewBlock()
	l.b.Branch(holds, next, failed)
	l.b.SetBlock(failed)
	l.b.FailForeign(check)
	l.b.SetBlock(next)
}

func (l *emitter) spliceInstr(in BodyInstr, values map[cfg.Value]cfg.Value, phis map[cfg.Value]cfg.Cell) cfg.Value {
	b := l.b
	arg := func(i int) cfg.Value { return values[in.Args[i]] }
	switch in.Op {
	case cfg.OpConst:
		return b.Const(in.Type, in.Numbers[0])
	case cfg.OpHavoc:
		return b.Havoc(in.Type, in.Note)
	case cfg.OpPhi:
		return b.Load(phis[in.Value])
	case cfg.OpConvert:
		return b.Convert(in.Type, arg(0))
	case cfg.OpSelect:
		return b.Select(in.Type, arg(0), arg(1), arg(2))
	case cfg.OpLookup:
		return b.Lookup(in.Type, cfg.NewTable(in.Numbers), arg(0))
	case cfg.OpNot:
		return b.Not(arg(0))
	case cfg.OpFits:
		return b.Fits(in.Type, arg(0))
	case cfg.OpAssume:
		b.Assume(arg(0))
	case cfg.OpCheck:
		l.stopUnless(arg(0))
	case cfg.OpMayStop:
		if in.MayHang {
			b.MayStop(in.Note)
		} else {
			b.MayEnd(in.Note)
		}
	default:
		return b.Binary(in.Op, in.Type, arg(0), arg(1))
	}
	return cfg.None
}
