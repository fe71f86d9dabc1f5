package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/product/reportfile"
	"github.com/pincer/pincer/internal/product/source"
	"github.com/pincer/pincer/report"
)

func newMergeCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "merge [flags] REPORT...",
		Short: "Join the JSON reports of shards into the report of one run",
		Long: `Merge joins the reports that "pincer analyze --shard I/N --format json" wrote. The
result is what one run would have given. A missing, repeated or foreign shard is
an error. Given one whole report, merge converts it to another format.`,
		Example: `  pincer merge shard-*.json > report.json
  pincer merge --format html -o report.html shard-*.json`,
		Args: needArguments(1, 0, "at least one JSON report"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			dir, err := os.Getwd()
			if err != nil {
				return err
			}
			to, err := output.destinations(paths...)
			if err != nil {
				return err
			}
			r, err := readReports(cmd, paths)
			if err != nil {
				return err
			}
			return output.write(cmd, to, format.Run{Report: r, Sources: source.NewSet(dir)})
		},
	}
	output.define(cmd, format.JSON)
	return cmd
}

func readReports(cmd *cobra.Command, paths []string) (*report.Report, error) {
	if err := oneStdin(paths); err != nil {
		return nil, err
	}
	var parts []reportfile.Part
	for _, path := range paths {
		name, text, err := readInput(cmd, path)
		if err != nil {
			return nil, err
		}
		r, err := reportfile.Parse(name, text)
		if err != nil {
			return nil, err
		}
		parts = append(parts, reportfile.Part{Name: name, Report: r})
	}
	return reportfile.Merge(parts)
}
