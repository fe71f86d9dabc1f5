package golang

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/tuning"
)

// A finding is the outcome of a search in a string.
type finding struct {
	*contract.Search
	scope scope
	text  operand
	// loaded is set if the text comes from memory, where another load may find the same.
	loaded bool
	// part is nil for a word.
	part ssa.Value
}

// search tells a search what the earlier ones have found in its text.
func (l library) search(c *callee, names scope) {
	_, loaded := c.arguments[0].(*ssa.UnOp)
	now := finding{Search: c.contract.Search, scope: names, text: l.operand(c.arguments[0]), loaded: loaded}
	if !now.Words {
		now.part = c.arguments[1]
	}
	for _, earlier := range l.passed.found {
		if now.Given != nil {
			l.learn(now, earlier)
		}
	}
	l.note(now)
	if result := names[c.contract.Results[0]]; now.Words && shape.Is(result.typ, types.IsString) {
		now.text, now.loaded = result, false
		l.note(now)
	}
}

func (l library) note(f finding) {
	found := l.passed.found
	l.passed.found = append(slices.Clone(found[max(0, len(found)+1-tuning.RelatedSearches):]), f)
}

func (l library) learn(now, earlier finding) {
	identical, each := slices.Equal(now.text.leaves, earlier.text.leaves), 1
	if now.part != earlier.part {
		each = now.Within(constantPart(earlier), constantPart(now))
	}
	if each == 0 || !identical && (!now.loaded || !earlier.loaded) {
		return
	}
	count := l.layout.Int()
	known := l.b.Convert(count, l.evaluate(earlier.Finds, earlier.scope))
	if now.part != earlier.part && (each > 1 || now.Words) {
		known = l.b.Select(count, l.b.Lt(l.number(0), known), l.b.Int(count, int64(each)), l.b.Int(count, 0))
	}
	for i := 0; !identical && i < len(now.text.leaves); i++ {
		known = l.b.Select(count, l.b.Eq(now.text.leaves[i], earlier.text.leaves[i]), known, l.b.Int(count, 0))
	}
	now.scope["known"] = operand{types.Typ[types.Int], []cfg.Value{known}}
	l.assume(l.evaluate(now.Given, now.scope))
}

func constantPart(f finding) string {
	if f.part == nil {
		return ""
	}
	return asciiOf(f.part)
}
