package llvm

import (
	"path"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/record"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

// An invariant is a declaration of a type that has clauses, in a module that includes it.
type invariant struct {
	translation
	*source.Declaration
}

// types returns the structs that the declaration is of, as far as the module describes them. A template has several.
func (d invariant) types() []*debuginfo.Type {
	all, _ := d.info.Records()
	return slices.DeleteFunc(all, func(t *debuginfo.Type) bool {
		if at := t.Position(); at.IsValid() && (path.Clean(at.File) != path.Clean(d.Pos.File) || t.Name() != "" && at.Line != d.Pos.Line) {
			return true
		}
		return withoutArguments(t.Name()) != baseName(d.Name) && !slices.ContainsFunc(d.Aliases, func(alias string) bool { return d.info.Typedef(alias) == t })
	})
}

// A described is an invariant with one of its types.
type described struct {
	invariant
	typ *debuginfo.Type
}

// findRecords describes the program's types for the inference of their invariants, with those that are declared.
func (p *program) findRecords() (err error) {
	defer func() {
		// Damaged debug information costs only the inferred invariants.
		if fault := recover(); fault != nil {
			if p.out.Records = nil; len(p.invariants) > 0 {
				err = p.invariants[0].Clauses[0].Errorf(0, "the debug information of the types cannot be read: %v", fault)
			}
		}
	}()
	// From an entry, fields are followed through all calls anyway.
	in := record.Input{Modules: p.modules, Infos: p.infos, Library: p.library, Sources: p.sources, Private: p.entry == nil}
	var all []described
	for _, d := range p.invariants {
		for _, t := range d.types() {
			if !slices.ContainsFunc(all, func(other described) bool { return other.typ.Key() == t.Key() }) {
				all, in.Declared = append(all, described{d, t}), append(in.Declared, t)
			}
		}
	}
	if p.records = record.Find(in); p.records == nil {
		return nil
	}
	p.out.Records = p.records.Records()
	for _, d := range all {
		layout := p.records.Layout(d.typ)
		layout.Name, layout.Pos = d.Name, d.Pos
		for _, c := range d.Clauses {
			compiled, err := c.Compile([]cfg.Param{{Type: cfg.Pointer()}}, func(b *clause.Builder) clause.Scope {
				s := d.newScope(b, d.Declaration)
				s.own["this"] = operand{clauseScope: s, name: "this", typ: d.typ, address: b.Param(0)}
				s.own["self"] = s.own["this"]
				return s
			})
			if err != nil {
				return err
			}
			layout.Declared = append(layout.Declared, cfg.Declared{Clause: compiled, Layout: layout})
		}
	}
	return nil
}

// elsewhere is the field of the accesses that touch none of a record's own.
const elsewhere = "elsewhere"

// withRecords lowers an instruction, and says what that does to records.
func (l *body) withRecords(v *ir.Value, lower func()) {
	// Such as operator new. Other code that throws may also call back, which lets it see as much.
	if v.Op == ir.OpCall && l.call(v).Unwinds && l.call(v).Body == nil && l.call(v).Reach < library.Callback {
		l.b.Mark(cfg.Unwinds, nil)
	}
	if len(l.program.out.Records) == 0 {
		lower()
		return
	}
	note := l.program.records.At(v)
	l.mark(note.Marks, true)
	first := len(l.out.Instrs)
	lower()
	for i := first; i < len(l.out.Instrs); i++ {
		switch in := &l.out.Instrs[i]; {
		case in.Access == nil, note.Overlaps, note.Marks != nil:
		case note.Layout != nil && slices.Contains(l.program.out.Records, note.Layout.Record):
			*in.Access = note.Layout.Access(note.Field)
			in.Access.Tag.Field = "" // until the field is found to have an invariant
		case note.Layout == nil:
			in.Access.Tag.Field = elsewhere
		}
	}
	l.mark(note.Marks, false)
}

// mark adds the marks that go before an instruction, or else those after it.
func (l *body) mark(marks []record.Mark, before bool) {
	for _, m := range marks {
		if before == (m.Mark == cfg.Copied) && slices.Contains(l.program.out.Records, m.Record) && l.locals.at(m.Pointer) == nil {
			l.b.Mark(m.Mark, m.Layout, l.b.Field(l.pointer(m.Pointer), m.Offset))
		}
	}
}

// enterRecords says which instances the parameters point to, and which of them the function makes.
func (l *body) enterRecords() {
	if len(l.program.out.Records) == 0 {
		return
	}
	next := 0
	for _, v := range l.Params {
		if v.Type.Kind == ir.Pointer && !v.Attrs.Args[0].Has(ir.ByValue) {
			l.out.Params[next].Records = l.program.records.Behind(v)
		}
		l.mark(l.program.records.At(v).Marks, false)
		next += len(v.Type.Leaves())
	}
}
