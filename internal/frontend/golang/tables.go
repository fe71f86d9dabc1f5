package golang

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// maxTable bounds the entries of a table.
const maxTable = 1 << 12

// A selection is a part of constant data, or its address: the two need no telling apart.
type selection struct {
	root  ssa.Value // a fixed global or a string constant
	steps []selector
}

// A selector is a field, or an index into what has the given type.
type selector struct {
	field string
	index ssa.Value
	from  types.Type
}

type tableKey struct {
	root  ssa.Value
	steps string
	part  shape.Part
}

// selectionOf returns the constant data that v is or points to, or nil.
func (l *function) selectionOf(v ssa.Value) *selection {
	switch v := v.(type) {
	case *ssa.Global:
		if _, fixed := l.constants.fixed[v]; fixed {
			return &selection{root: v}
		}
	case *ssa.Const:
		if d := constantDatum(v); d != nil && d.text != nil {
			return &selection{root: v}
		}
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return l.selectedThrough(v.X)
		}
	case *ssa.FieldAddr:
		return l.selectedThrough(v.X).with(selector{field: fieldName(v.X.Type(), v.Field)})
	case *ssa.Field:
		return l.selectionOf(v.X).with(selector{field: fieldName(v.X.Type(), v.Field)})
	case *ssa.IndexAddr:
		return l.selectedThrough(v.X).with(selector{index: v.Index, from: v.X.Type()})
	case *ssa.Index:
		return l.selectionOf(v.X).with(selector{index: v.Index, from: v.X.Type()})
	}
	return nil
}

// selectedThrough returns the constant data that a pointer or a slice leads to, or nil.
func (l *function) selectedThrough(v ssa.Value) *selection {
	s := l.selectionOf(v)
	switch v.(type) {
	case *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
		return s
	}
	if s == nil || shape.ClassOf(v.Type()) != shape.Slice {
		return nil
	}
	if global, ok := s.root.(*ssa.Global); !ok || !l.constants.fixed[global] {
		return nil
	}
	return s
}

func (s *selection) with(step selector) *selection {
	if s == nil {
		return nil
	}
	return &selection{s.root, append(slices.Clip(s.steps), step)}
}

// lookUp returns the leaves of constant data of type t.
func (l *function) lookUp(s *selection, t types.Type) []cfg.Value {
	leaves := l.layout.Leaves(t)
	if len(leaves) == 0 {
		return nil
	}
	data, index, steps := l.candidates(s)
	values := make([]cfg.Value, len(leaves))
	for i, leaf := range leaves {
		key := tableKey{s.root, leaf.Name(steps), leaf.Part}
		table, ok := l.constants.tables[key]
		if !ok {
			table = tableOf(data, leaf)
			l.constants.tables[key] = table
		}
		switch {
		case table == nil:
			values[i] = l.b.Havoc(leaf.Type, "a load from memory")
		case table.Min.Eq(table.Max):
			values[i] = l.b.Const(leaf.Type, table.Min)
		default:
			values[i] = l.b.Lookup(leaf.Type, table, index)
		}
	}
	return values
}

// candidates returns the data that s may select, row by row, with the index of the one
// that it does, and a text that tells it from other selections of the same root.
func (l *function) candidates(s *selection) (data []*datum, index cfg.Value, steps string) {
	if global, ok := s.root.(*ssa.Global); ok {
		data = []*datum{l.constants.initial[global]}
	} else {
		data = []*datum{constantDatum(s.root.(*ssa.Const))}
	}
	for _, step := range s.steps {
		if step.index == nil {
			for i, d := range data {
				data[i] = d.field(step.field)
			}
			steps += "." + step.field
			continue
		}
		at := l.scalar(step.index)
		first, count := int64(0), longest(data, step.from)
		if n, ok := l.b.Constant(at); ok && n.Sign() >= 0 && n.Less(num.I(count)) {
			first, _ = n.Int64()
			count, steps = 1, steps+"["+n.String()+"]"
		} else if steps += "[]"; index == cfg.None {
			index = at
		} else {
			index = l.b.Exact(cfg.OpAdd, l.b.Exact(cfg.OpMul, index, l.number(count)), at)
		}
		if count > maxTable || count*int64(len(data)) > maxTable {
			return nil, cfg.None, "?"
		}
		var elements []*datum
		for _, d := range data {
			for i := range count {
				elements = append(elements, d.element(first+i))
			}
		}
		data = elements
	}
	return data, index, steps
}

// longest returns the greatest length among data of type t. Shorter ones are padded with
// zeros, which no run reads.
func longest(data []*datum, t types.Type) int64 {
	if array := shape.Array(t); array != nil {
		return array.Len()
	}
	length := int64(1)
	for _, d := range data {
		n, _ := d.leaf(nil, shape.Length)
		small, _ := n.Int64()
		length = max(length, small)
	}
	return length
}

func tableOf(data []*datum, leaf shape.Leaf) *cfg.Table {
	if len(data) == 0 {
		return nil
	}
	entries := make([]num.Int, len(data))
	for i, d := range data {
		n, ok := d.leaf(leaf.Path, leaf.Part)
		if !ok {
			return nil
		}
		entries[i] = leaf.Type.Wrap(n)
	}
	return cfg.NewTable(entries)
}
