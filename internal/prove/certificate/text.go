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

func relationText(r block.Relation) string { return facts.Scope{}.Verbatim(r).String() }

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
