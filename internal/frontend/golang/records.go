package golang

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/golang/record"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// maxMarked bounds the tests that a run is remembered to have passed.
const maxMarked = 8

// smallSizeBits bounds the sizes that make is sure not to panic at, on any target.
const smallSizeBits = 30

// findRecords describes the package's types for the inference of their invariants.
func (p *lowerer) findRecords() *record.Set {
	records := record.Find(record.Package{
		Types: p.source.Types, Info: p.source.Info, Layout: p.layout, Functions: p.program.all, Foreign: p.foreignTypes(),
		Declared: func(name *types.TypeName) bool { return p.declarations.invariants[name] != nil },
		Tag:      func(leaf shape.Leaf) cfg.Tag { return p.tagOf(leaf.Kind()) },
	})
	for _, t := range records.Types {
		t.Pos = p.position(t.Names[0].Pos())
		for i := range t.Fields {
			// The runtime and cgo write memory in ways that their source does not show.
			t.Fields[i].Shared = t.Fields[i].Shared || IsOpaque(p.source.Types.Path()) || len(p.program.glue) > 0
		}
	}
	return records
}

// declareInvariants gives the records what the comments say of them. A type that is none gets one without fields.
func (p *lowerer) declareInvariants() {
	byPosition := func(a, b *types.TypeName) int { return int(a.Pos() - b.Pos()) }
	for _, name := range slices.SortedFunc(maps.Keys(p.declarations.invariants), byPosition) {
		r, layout := p.records.Of(name)
		r.Name, r.Pos = name.Name(), p.position(name.Pos())
		for _, c := range p.declarations.invariants[name] {
			compiled, err := c.Compile([]cfg.Param{{Type: cfg.Pointer()}}, func(b *clause.Builder) clause.Scope { return p.scopeOfType(b, name) })
			if p.declarations.fail(err); err == nil {
				r.Declared = append(r.Declared, cfg.Declared{Clause: compiled, Layout: layout})
			}
		}
	}
}

// scopeOfType has the fields of a value of the type, to which the test's parameter points.
func (p *lowerer) scopeOfType(b *clause.Builder, name *types.TypeName) clause.Scope {
	s := p.newClauseScope(b, p.source.Types, &Declared{Names: map[string]Meaning{}})
	s.view = p.scopes.at(name.Pos())
	if fields, ok := name.Type().Underlying().(*types.Struct); ok {
		for i := range fields.NumFields() {
			s.bound[fields.Field(i).Name()] = s.variable(name.Type(), place{pointer: b.Param(0)}).fieldAt(i)
		}
	}
	return s
}

// foreignTypes returns those of the functions and variables that code in other languages has or names.
func (p *lowerer) foreignTypes() (found []types.Type) {
	for _, object := range p.source.Info.Defs {
		f, isFunction := object.(*types.Func)
		switch {
		case object == nil || !isFunction && object.Parent() != p.source.Types.Scope():
		case p.uses.isLinked(object.Name()), isFunction && p.pkg.Prog.FuncValue(f) != nil && p.pkg.Prog.FuncValue(f).Blocks == nil:
			if found = append(found, object.Type()); isFunction && f.Signature().Recv() != nil {
				found = append(found, f.Signature().Recv().Type())
			}
		}
	}
	return found
}

// listRecords returns the records of the program.
func (p *lowerer) listRecords() (list []*cfg.Record) {
	for _, t := range p.records.Types {
		list = append(list, t.Record)
	}
	return list
}

// recordsBehind returns those that a leaf points to.
func (p *lowerer) recordsBehind(leaf shape.Leaf) []cfg.Embedded {
	if pointer, ok := leaf.Of.Underlying().(*types.Pointer); ok {
		return p.records.Within(pointer.Elem())
	}
	return nil
}

// unwinds marks a panic that happens unless the operand, if there is one, is true or not nil.
func (l *emitter) unwinds(unless ...cfg.Value) {
	if l.lowerer == nil || len(l.records.Types) == 0 {
		return // a body of another package is copied in only when the marks are gone
	}
	for _, x := range unless {
		earlier := l.passed.marked
		if n, constant := l.b.Constant(x); constant && !n.IsZero() || slices.Contains(earlier, x) {
			return
		}
		l.passed.marked = append(slices.Clone(earlier[max(0, len(earlier)+1-maxMarked):]), x)
	}
	l.b.Mark(cfg.Unwinds, nil, unless...)
}

// access describes that of a leaf of the variable at a place.
func (l *storage) access(at place, leaf shape.Leaf) cfg.Access {
	access := cfg.Access{Size: leaf.Size, Tag: l.tag(at, leaf.Kind())}
	if at.field != nil && len(leaf.Path) == 0 {
		access.Layout, access.Field = l.records.Field(at.field, leaf.Part)
	}
	return access
}

// markCopied says that values of type t are read from a place.
func (l *storage) markCopied(at place, t types.Type) {
	for _, layout := range l.records.Copied(t) {
		l.b.Mark(cfg.Copied, layout, at.pointer)
	}
}

// markOvertaken says that the loads which may wait for a call may panic after it, or copy a record.
func (l *storage) markOvertaken(call ssa.Instruction) {
	if _, ok := call.(*ssa.Call); !ok || len(l.records.Types) == 0 {
		return
	} else if len(l.order.Loose) > 0 {
		l.unwinds()
	}
	for _, instr := range l.order.Overtaken[call] {
		load, ok := instr.(*ssa.UnOp)
		if !ok || load.Op != token.MUL || l.records.Copied(load.Type()) != nil {
			l.unwinds()
			continue
		}
		base := load.X
		for field, ok := base.(*ssa.FieldAddr); ok; field, ok = base.(*ssa.FieldAddr) {
			base = field.X
		}
		if _, isElement := base.(*ssa.IndexAddr); isElement {
			l.unwinds()
		} else if leaves := l.leaves(base); len(leaves) == 1 {
			l.b.Mark(cfg.Unwinds, nil, leaves[0])
		}
	}
}

// markWithin marks each record in the variable of type t at a pointer.
func (l *storage) markWithin(m cfg.Mark, pointer cfg.Value, t types.Type) {
	for _, inner := range l.records.Within(t) {
		l.b.Mark(m, inner.Layout, l.b.Field(pointer, inner.Offset))
	}
}

// A literal is a record that the package's initializer fills in without any instruction being lowered.
type literal struct {
	object *cfg.Object
	cfg.Embedded
}

// noteLiterals notes the records in a new variable of the initializer.
func (r *initializer) noteLiterals(variable *ssa.Alloc) {
	for _, inner := range r.records.Within(shape.Pointee(variable.Type())) {
		r.contentOf(literal{r.statics.objects[variable], inner})
	}
}

func (r *initializer) contentOf(at literal) []cfg.Datum {
	if r.literals[at] == nil {
		r.literals[at] = record.Zero(at.Record)
		at.Initial = append(at.Initial, r.literals[at])
	}
	return r.literals[at]
}

// noteStore notes a store of the initializer at an offset into an object.
func (r *initializer) noteStore(store *ssa.Store, object *cfg.Object, offset int64, pieces []piece) {
	address, ok := store.Addr.(*ssa.FieldAddr)
	if !ok {
		return
	}
	for _, leaf := range r.layout.Leaves(store.Val.Type()) {
		layout, field := r.records.Field(address, leaf.Part)
		if layout == nil || len(leaf.Path) > 0 {
			continue
		}
		content := r.contentOf(literal{object, cfg.Embedded{Layout: layout, Offset: offset + leaf.Offset - layout.Places[field].Offset}})
		for _, p := range pieces {
			if p.Offset <= leaf.Offset && leaf.Offset < p.Offset+p.Size {
				content[field] = cfg.Datum{N: p.Number, Known: !p.Unknown && p.Target == nil}
			}
		}
	}
}
