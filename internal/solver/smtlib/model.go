package smtlib

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// A modelPrinter spells a model as definitions.
type modelPrinter struct {
	store    *term.Store
	model    *term.Model
	text     strings.Builder
	elements map[term.Term]bool // of uninterpreted sorts, which have to be declared
}

func (in *interpreter) getModel(e sexp.Expr, _ []sexp.Expr) error {
	m, err := in.model(e)
	if err != nil {
		return err
	}
	s, p := in.store, modelPrinter{store: in.store, model: m, elements: map[term.Term]bool{}}
	for _, d := range in.declarations {
		switch meaning := in.meaningOf(d.atom); d.kind {
		case declaredConstant:
			sort := s.Sort(meaning.value)
			p.define(d.name, nil, sort, p.value(sort, m.Eval(meaning.value)))
		case declaredFunction:
			p.function(meaning.function)
		}
	}
	var universe strings.Builder
	for _, element := range slices.Sorted(maps.Keys(p.elements)) {
		fmt.Fprintf(&universe, "  (declare-fun %s () %s)\n", s.String(element), s.SortName(s.Sort(element)))
	}
	in.reply("(\n" + universe.String() + p.text.String() + ")")
	return nil
}

func (p *modelPrinter) define(name string, parameters []string, sort term.Sort, body string) {
	fmt.Fprintf(&p.text, "  (define-fun %s (%s) %s\n    %s)\n", sexp.QuoteSymbol(name), strings.Join(parameters, " "), p.store.SortName(sort), body)
}

func (p *modelPrinter) value(sort term.Sort, v num.Rat) string {
	if s := p.store; sort.IsOpaque() {
		s.Walk(func(t term.Term) {
			if s.Kind(t) == term.Const && s.Sort(t).IsOpaque() {
				p.elements[t] = true
			}
		}, s.Spell(sort, v))
	}
	return p.store.ValueString(sort, v)
}

func (p *modelPrinter) function(f term.Function) {
	d := p.store.Declaration(f)
	var parameters []string
	for i, sort := range d.Domain {
		parameters = append(parameters, fmt.Sprintf("(x!%d %s)", i, p.store.SortName(sort)))
	}
	var body, closing strings.Builder
	entries, otherwise := p.model.Table(f)
	for _, entry := range entries {
		if entry.Value.Eq(otherwise) {
			continue
		}
		var tests []string
		for i, sort := range d.Domain {
			tests = append(tests, fmt.Sprintf("(= x!%d %s)", i, p.value(sort, entry.Args[i])))
		}
		test := strings.Join(tests, " ")
		if len(tests) > 1 {
			test = "(and " + test + ")"
		}
		fmt.Fprintf(&body, "(ite %s %s\n      ", test, p.value(d.Range, entry.Value))
		closing.WriteByte(')')
	}
	p.define(d.Name, parameters, d.Range, body.String()+p.value(d.Range, otherwise)+closing.String())
}
