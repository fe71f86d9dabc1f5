package certificate

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/transformers/block"
)

// Listing adds the code that the obligations speak of, as a comment.
func (s *Script) Listing(f *cfg.Function) {
	for line := range strings.Lines(f.String()) {
		s.Comment("%s", strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    "))
	}
}

// PredicateText returns p in the syntax of C, with the given names for its dimensions.
func PredicateText(p block.Predicate, names []string) string {
	d := facts.Description{Predicate: p}
	for _, name := range names {
		d.Names = append(d.Names, facts.Name{Text: name})
	}
	var parts []string
	for _, c := range p.Facts {
		if c.IsFalse() {
			return "false"
		}
		parts = append(parts, d.Text(c))
	}
	if len(p.Cases) > 0 {
		parts = append(parts, "("+d.CasesText()+")")
	}
	return strings.Join(parts, " && ")
}

func relationText(r block.Relation) string {
	names := make([]string, len(r.Dims))
	for i, d := range r.Dims {
		for v := range d.Values() {
			names[i] += fmt.Sprint("*v", v)
		}
		names[i] = names[i][1:]
	}
	return PredicateText(r.Predicate, names)
}

func loopText(loop *cfg.Loop) string {
	if pos := loop.Head.LoopPos; pos.IsValid() {
		return fmt.Sprintf("the loop b%d at %d:%d", loop.Head.Index, pos.Line, pos.Column)
	}
	return fmt.Sprintf("the loop b%d", loop.Head.Index)
}

func checkText(f *cfg.Function, v cfg.Value) string {
	site := f.At(v).Site
	return fmt.Sprintf("the %s check at %d:%d (number %d, in b%d)", site.Kind, site.Pos.Line, site.Pos.Column, v, f.At(v).Block.Index)
}
