// Package splice adds text to a source file without taking any away.
package splice

import (
	"cmp"
	"slices"
	"strings"
)

// Edits are additions at byte offsets. Of two that nest, the outer one must be made first.
type Edits struct{ insertions []insertion }

type insertion struct {
	offset int
	// rank orders those at one offset: ends of wrappers from the inside out, then starts from the outside in.
	rank int
	text string
}

// Insert adds text in front of what stands at an offset.
func (e *Edits) Insert(offset int, text string) {
	e.insertions = append(e.insertions, insertion{offset, len(e.insertions) + 1, text})
}

// Wrap adds text on both sides of what stands from start up to end, which must not be empty.
func (e *Edits) Wrap(start, end int, before, after string) {
	e.Insert(start, before)
	e.insertions = append(e.insertions, insertion{end, -len(e.insertions), after})
}

// Apply returns the source with the additions. Each passes through adapt, along with its offset.
func (e *Edits) Apply(source string, adapt func(offset int, text string) string) string {
	slices.SortFunc(e.insertions, func(a, b insertion) int { return cmp.Or(a.offset-b.offset, a.rank-b.rank) })
	var out strings.Builder
	done := 0
	for _, in := range e.insertions {
		out.WriteString(source[done:in.offset])
		out.WriteString(adapt(in.offset, in.text))
		done = in.offset
	}
	return out.String() + source[done:]
}
