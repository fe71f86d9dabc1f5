package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

func newDiffCommand() *cobra.Command {
	outputFormat, all := format.Text, false
	cmd := &cobra.Command{
		Use:   "diff [flags] OLD NEW",
		Short: "Compare two baselines or JSON reports by meaning",
		Long: `Diff lists lost and new proofs, and says of each invariant whether it became
stronger, weaker or incomparable. The solver decides, so an invariant that is only
written differently is equal. Moved code, comments and renumbered temporaries
change nothing.

It exits 1 if NEW lost a proof or a fact, or has a new violation that needs no
particular arguments.`,
		Example: `  pincer diff old.json new.json
  git show main:pincer-baseline.json | pincer diff - pincer-baseline.json`,
		Args: needArguments(2, 2, "two files, each a baseline or a JSON report"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			changes, err := diffFiles(cmd, paths[0], paths[1])
			if err != nil {
				return err
			}
			summary := summarize(changes)
			if !all {
				changes = slices.DeleteFunc(changes, func(c baseline.Change) bool { return c.Kind == baseline.Equal })
			}
			if outputFormat == format.JSON {
				err = format.WriteJSON(cmd.OutOrStdout(), diffDocument{report.Schema, append([]baseline.Change{}, changes...)})
			} else {
				writeChanges(cmd.OutOrStdout(), changes, summary)
			}
			if err == nil && slices.ContainsFunc(changes, func(c baseline.Change) bool { return c.Regression }) {
				return exitFindings
			}
			return err
		},
	}
	choiceFlag(cmd, &outputFormat, "format", "the format of the comparison", format.Text, format.JSON)
	cmd.Flags().BoolVar(&all, "all", false, "list equal invariants too")
	return cmd
}

type diffDocument struct {
	Schema  int               `json:"schema"`
	Changes []baseline.Change `json:"changes"`
}

func diffFiles(cmd *cobra.Command, oldPath, newPath string) ([]baseline.Change, error) {
	if err := oneStdin([]string{oldPath, newPath}); err != nil {
		return nil, err
	}
	before, err := readRecord(cmd, oldPath)
	if err != nil {
		return nil, err
	}
	after, err := readRecord(cmd, newPath)
	if err != nil {
		return nil, err
	}
	return baseline.Changes(baseline.Diff(before, after)), nil
}

// readRecord reads a baseline, or a JSON report as one.
func readRecord(cmd *cobra.Command, path string) (*baseline.Baseline, error) {
	name, text, err := readInput(cmd, path)
	if err != nil {
		return nil, err
	}
	b, err := baseline.Parse(name, text)
	if !errors.Is(err, baseline.ErrNotBaseline) {
		return b, err
	}
	r, err := reportfile.Parse(name, text)
	if err != nil {
		return nil, err
	}
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	return newBaseline(r, "", source.NewSet(dir)), nil
}

func newBaseline(r *report.Report, flags string, sources *source.Set) *baseline.Baseline {
	return baseline.New(r, flags, func(file string) string {
		path, _ := sources.RepositoryPath(file)
		return path
	})
}

func writeChanges(w io.Writer, changes []baseline.Change, summary string) {
	line := func(format string, args ...any) { fmt.Fprintln(w, textio.Printable(fmt.Sprintf(format, args...))) }
	for _, c := range changes {
		text := fmt.Sprintf("%s: %s: %s", c.Position, c.Function, c.Kind)
		if c.Subject != "" {
			text += ": " + c.Subject
		}
		if c.Code != "" {
			text += " at `" + c.Code + "`"
		}
		line("%s", text)
		for _, fact := range c.Lost {
			line("  - %s", fact)
		}
		for _, fact := range c.Gained {
			line("  + %s", fact)
		}
	}
	line("%s", summary)
}

func summarize(changes []baseline.Change) string {
	n := map[baseline.ChangeKind]int{}
	for _, c := range changes {
		n[c.Kind]++
	}
	invariants := n[baseline.Equal] + n[baseline.Stronger] + n[baseline.Weaker] + n[baseline.Incomparable]
	if n[baseline.Equal] == len(changes) {
		return "no changes; " + format.Plural(invariants, "invariant") + " equal"
	}
	return fmt.Sprintf("%s, %s, %s; %s: %d equal, %d stronger, %d weaker, %d incomparable",
		format.Plural(n[baseline.LostProof], "lost proof"), format.Plural(n[baseline.NewProof], "new proof"),
		format.Plural(n[baseline.NewViolation], "new violation"), format.Plural(invariants, "invariant"),
		n[baseline.Equal], n[baseline.Stronger], n[baseline.Weaker], n[baseline.Incomparable])
}
