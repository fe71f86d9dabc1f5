package cli

import (
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/product/atomicfile"
	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// writeBaseline replaces the part of the known baseline that r covers by current.
func (c *checkCommand) writeBaseline(cmd *cobra.Command, r *report.Report, known, current *baseline.Baseline) error {
	for _, e := range r.Errors {
		printLines(cmd.ErrOrStderr(), format.LoadErrorText(e))
	}
	if r.CutShort || len(r.Errors) > 0 {
		return fmt.Errorf("%s is not updated from a part of a run (a load error, a time-out or an interrupt)", c.baselinePath)
	}
	coverage := c.coverage(r, current)
	updated, kept := known.Update(current, coverage)
	oldKinds, oldFlags := splitFlags(known.Flags)
	_, flags := splitFlags(current.Flags)
	if kept != (baseline.Kept{}) {
		updated.Flags = joinFlags(append(oldKinds, coverage.Kinds...), flags)
	}
	text, err := updated.Marshal()
	if err != nil {
		return err
	}
	if old, _ := os.ReadFile(c.baselinePath); string(old) == string(text) {
		printLines(cmd.ErrOrStderr(), c.baselinePath+" is up to date")
		return nil
	}
	if err := atomicfile.Write(c.baselinePath, text); err != nil {
		return err
	}
	printLines(cmd.ErrOrStderr(), fmt.Sprintf("wrote %s: %s", c.baselinePath, format.Summary(r)))
	if kept != (baseline.Kept{}) {
		printLines(cmd.ErrOrStderr(), fmt.Sprintf("kept what this run did not cover: %s, and %s of other kinds",
			format.Plural(kept.Functions, "function"), format.Plural(kept.Checks, "check")))
		if oldFlags != flags {
			printLines(cmd.ErrOrStderr(), fmt.Sprintf("pincer: warning: that was written with the flags %q, but this run has %q", oldFlags, flags))
		}
	}
	return nil
}

func (c *checkCommand) coverage(r *report.Report, current *baseline.Baseline) baseline.Coverage {
	coverage := baseline.Coverage{Kinds: checkkind.Decided(c.options.Checks), Files: map[string]bool{}}
	if r.Shard != nil {
		coverage.Shard = *r.Shard
	}
	if r.Scope != nil {
		coverage.Kinds = r.Scope.Kinds
		for _, file := range r.Scope.Files {
			path, inside := c.sources.RepositoryPath(file)
			if coverage.Files[path] = true; inside && filepath.Ext(path) != ".go" {
				coverage.Inputs = append(coverage.Inputs, path)
			}
		}
	}
	whole := len(c.options.Functions) == 0 && (r.Scope == nil || len(r.Scope.Files) > 0)
	// IR may come without its sources, and then a missing file means nothing.
	hasSources, seen := len(coverage.Inputs) > 0, map[string]bool{}
	for _, fn := range current.Functions {
		// A line directive gives Go a file that the scope does not list, and old reports have no scope.
		if whole && (fn.Package != "" || r.Scope == nil) {
			coverage.Files[fn.Path] = true
		}
		hasSources = hasSources && (seen[fn.Path] || fn.Package != "" || !c.isMissing(fn.Path))
		seen[fn.Path] = true
	}
	coverage.IsGone = func(path string) bool {
		return whole && (hasSources || filepath.Ext(path) == ".go") && !seen[path] && c.isMissing(path)
	}
	coverage.Lacks = func(path, function string) bool { return whole && seen[path] && c.lacks(path, function) }
	return coverage
}

// isMissing reports whether a path of a baseline names a file of the project that is not there.
// Outside a repository, paths start where the run did that wrote them, most likely beside the baseline.
func (c *checkCommand) isMissing(path string) bool {
	return filepath.IsLocal(path) && path != textio.StdinName &&
		!slices.ContainsFunc([]string{c.sources.Root(), filepath.Dir(c.baselinePath)}, func(dir string) bool {
			_, err := os.Lstat(filepath.Join(dir, path))
			return !errors.Is(err, fs.ErrNotExist)
		})
}

// lacks reports whether a header cannot define a function: it does not have the name, and pastes none together.
func (c *checkCommand) lacks(path, function string) bool {
	if !filepath.IsLocal(path) || !token.IsIdentifier(function) {
		return false
	}
	file := c.sources.File(filepath.Join(c.sources.Root(), path))
	for n := 1; n <= file.Len(); n++ {
		if line := file.Line(n); strings.Contains(line, function) || strings.Contains(line, "##") {
			return false
		}
	}
	return file.Len() > 0
}

// splitFlags takes apart what [analysis.resultFlags] returns: the kinds that are decided, in order, and the other flags.
func splitFlags(flags string) (kinds []report.Kind, others string) {
	rest, given := strings.CutPrefix(flags, "--checks=")
	if !given {
		return slices.Sorted(slices.Values(checkkind.Decided(kinds))), flags
	}
	list, others, _ := strings.Cut(rest, " ")
	for kind := range strings.SplitSeq(list, ",") {
		kinds = append(kinds, report.Kind(kind))
	}
	return kinds, others
}

func joinFlags(kinds []report.Kind, others string) string {
	kinds = slices.Compact(slices.Sorted(slices.Values(kinds)))
	if defaults, _ := splitFlags(""); slices.Equal(kinds, defaults) {
		return others
	}
	return strings.TrimSpace("--checks=" + join(kinds, ",") + " " + others)
}
