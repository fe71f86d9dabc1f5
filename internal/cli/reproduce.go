package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/product/atomicfile"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/report"
)

// writeReproducers writes the files of those that r has into dir.
func writeReproducers(cmd *cobra.Command, dir string, r *report.Report) error {
	written, missing := 0, 0
	for _, fn := range r.Functions {
		for _, check := range fn.Checks {
			switch run := check.Counterexample; {
			case run == nil:
			case run.Reproducer == nil:
				missing++
			default:
				if err := writeFiles(dir, run.Reproducer.Files); err != nil {
					return err
				}
				written++
			}
		}
	}
	line := fmt.Sprintf("wrote %s to %s", format.Plural(written, "reproducer"), dir)
	if missing > 0 {
		line += "; there is none for " + format.Plural(missing, "violation")
	}
	printLines(cmd.ErrOrStderr(), line)
	return nil
}

func writeFiles(dir string, files []report.File) error {
	for _, file := range files {
		// The name may have come from a cache.
		if !filepath.IsLocal(file.Name) || filepath.Base(file.Name) != file.Name {
			return fmt.Errorf("cannot write %q into %s: it is not the name of a file", file.Name, dir)
		}
		if err := atomicfile.Write(filepath.Join(dir, file.Name), []byte(file.Text)); err != nil {
			return err
		}
	}
	return nil
}

// makeDirectory comes before the analysis, so that a bad name costs no time.
func makeDirectory(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot write to %s: %w", dir, err)
	}
	return nil
}
