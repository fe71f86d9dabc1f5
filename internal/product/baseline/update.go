package baseline

import (
	"slices"

	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/report"
)

// A Coverage says what a run looked at. Its paths are like those of a [Function].
type Coverage struct {
	// Kinds and Files are as in [report.Scope], and Inputs are those of Files that are not Go's.
	Kinds  []report.Kind
	Files  map[string]bool
	Inputs []string
	Shard  report.Shard
	// IsGone reports whether a file has been deleted, and Lacks whether it no longer defines a function.
	IsGone func(path string) bool
	Lacks  func(path, function string) bool
}

// Kept counts what an update took over from the old baseline.
type Kept struct {
	// Functions lie outside the run, and Checks are in its functions but of other kinds.
	Functions, Checks int
}

// Update returns the baseline of a run, current, together with what b holds of all that the run did not cover.
//
// A function in a header belongs to no one input. It goes when the header loses it, or when
// the run covers all the Inputs that b was made from and none uses it any more.
func (b *Baseline) Update(current *Baseline, c Coverage) (*Baseline, Kept) {
	updated := &Baseline{Flags: current.Flags, Generation: current.Generation, Functions: slices.Clone(current.Functions)}
	var kept Kept
	m := newMatching(b.Functions, current.Functions)
	m.byKey(func(f Function) string { return key(f.Package, f.Name, f.Path) })
	m.byKey(func(f Function) string { // moved
		if !c.Files[f.Path] && !c.IsGone(f.Path) {
			return ""
		}
		return key(f.Package, f.Name)
	})
	for j := range updated.Functions {
		fn := &updated.Functions[j]
		fn.Checks = slices.Clone(fn.Checks)
		if old := m.partner(j); old != nil {
			others := slices.DeleteFunc(slices.Clone(old.Checks), func(check Check) bool { return slices.Contains(c.Kinds, check.Kind) })
			fn.Checks, kept.Checks = append(fn.Checks, others...), kept.Checks+len(others)
		}
	}

	otherInputs := slices.DeleteFunc(slices.Clone(b.Inputs), func(path string) bool { return c.Files[path] || c.IsGone(path) })
	allInputs := len(b.Inputs) > 0 && len(otherInputs) == 0
	inputsKnown := true
	absent, _ := m.leftOver()
	for _, i := range absent {
		if fn := b.Functions[i]; !c.isDeleted(fn, allInputs) {
			updated.Functions, kept.Functions = append(updated.Functions, fn), kept.Functions+1
			inputsKnown = inputsKnown && (fn.Package != "" || len(b.Inputs) > 0 || c.Files[fn.Path])
		}
	}
	inputs := slices.Compact(slices.Sorted(slices.Values(append(otherInputs, c.Inputs...))))
	inHeader := func(f Function) bool {
		_, isInput := slices.BinarySearch(inputs, f.Path)
		return f.Package == "" && !isInput && !f.isEmpty()
	}
	if inputsKnown && slices.ContainsFunc(updated.Functions, inHeader) {
		updated.Inputs = inputs
	}
	if kept != (Kept{}) {
		updated.Generation = min(updated.Generation, b.Generation)
	}
	updated.sort()
	return updated, kept
}

// isDeleted reports whether the run would have had fn if it still existed.
func (c Coverage) isDeleted(fn Function, allInputs bool) bool {
	switch {
	case c.IsGone(fn.Path):
		return true
	case fn.Package != "": // a shard has whole packages
		return c.Files[fn.Path]
	}
	return reportfile.Owns(c.Shard, fn.Name) && (c.Files[fn.Path] || allInputs || c.Lacks(fn.Path, fn.Name))
}
