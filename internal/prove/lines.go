package prove

import (
	"maps"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// describeRanges adds the ranges of the variables before each line to the results of the functions in some files.
// A function may have a copy of a later one's line, which says nothing of that function's other calls.
func (a *analysis) describeRanges(inFile func(string) bool) {
	for _, f := range a.functions {
		if inFile != nil && f.wanted && f.source.HasBody() && len(f.source.Instrs) <= tuning.RangesSize && inFile(f.source.Pos.File) {
			guard(func() { f.result.Invariants = append(f.result.Invariants, describer{f}.rangesByLine()...) }, f)
		}
	}
}

func (d describer) rangesByLine() (found []Invariant) {
	known, start := d.Ranges, d.source.Pos
	if d.restricted && d.inlined.Load() {
		known = d.demands.general.Ranges
	}
	sieve := facts.NewSieve(d.F)
	for _, line := range d.ownLines() {
		at, pos, ok := d.pointOf(func(p cfg.Pos) bool { return p.Line == line && p.File == start.File })
		if !ok {
			continue
		}
		scope, described := d.scopes.Within(known, at, line), facts.Description{Unreachable: !known.Reaches(at)}
		for _, b := range scope.Bindings {
			r, all := known.At(b.Value, at), ranges.OfType(b.Variable.Type)
			if !described.Unreachable && b.Variable.Name != "" && all.Includes(r) {
				described.Facts = append(described.Facts, domains.Within(len(described.Names), r)...)
				described.Names = append(described.Names, facts.Name{Text: b.Variable.Name, Values: all})
			}
		}
		found = append(found, Invariant{Place: AtLine, Pos: pos, Description: described, Noise: sieve.Sift(described)})
	}
	return found
}

// ownLines returns those of the function's file, from its start on, on which its source may have code.
func (d describer) ownLines() []int32 {
	lines := map[int32]bool{}
	note := func(p cfg.Pos) {
		if p.File == d.source.Pos.File && p.Line >= d.source.Pos.Line {
			lines[p.Line] = true
		}
	}
	for _, b := range d.source.Blocks {
		note(b.LoopPos)
		note(b.Pos)
		note(b.EndPos)
	}
	for _, in := range d.source.Instrs {
		if in.Site != nil {
			note(in.Site.Pos)
		} else if in.Pos != nil {
			note(*in.Pos)
		}
	}
	return slices.Sorted(maps.Keys(lines))
}
