package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/record"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
)

// An invariant is a declaration of a type that has clauses, in a module that includes it.
type invariant struct {
	translation
	*source.Declaration
}

// typeOf returns the struct that the declaration is of, or nil if the module does not describe it.
func (d invariant) typeOf() *debuginfo.Type {
	for _, name := range append([]string{baseName(d.Name)}, d.Aliases...) {
		if t := d.info.Named(name); t.IsRecord() && !t.IsIncomplete() && (!t.Position().IsValid() || t.Position().Line <= d.Pos.Line) {
			return t
		}
	}
	return nil
}

// findRecords describes the program's types for the inference of their invariants, with those that are declared.
func (p *program) findRecords() error {
	// From an entry, fields are followed through all calls anyway.
	in := record.Input{Modules: p.modules, Infos: p.infos, Library: p.library, Sources: p.sources, Private: p.entry == nil}
	var described []invariant
	for _, d := range p.invariants {
		if d.typeOf() != nil && !slices.ContainsFunc(described, func(other invariant) bool { return other.Declaration == d.Declaration }) {
			described, in.Declared = append(described, d), append(in.Declared, d.typeOf())
		}
	}
	if p.records = record.Find(in); p.records == nil {
		return nil
	}
	p.out.Records = p.records.Records()
	for _, d := range described {
		layout := p.records.Layout(d.typeOf())
		layout.Name, layout.Pos = d.Name, d.Pos
		for _, c := range d.Clauses {
			compiled, err := c.Compile([]cfg.Param{{Type: cfg.Pointer()}}, func(b *clause.Builder) clause.Scope {
				s := d.newScope(b, d.Declaration)
				s.own["this"] = operand{clauseScope: s, name: "this", typ: d.typeOf(), address: b.Param(0)}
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
