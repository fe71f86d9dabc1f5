package reportfile

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/report"
)

// A Part is a report, and the name by which errors refer to it.
type Part struct {
	Name   string
	Report *report.Report
}

// Merge joins all the shards of one run, in any order, into the report of the
// whole run. Reports that are not shards are joined as they are. There must be
// at least one part.
func Merge(parts []Part) (*report.Report, error) {
	if err := checkShards(parts); err != nil {
		return nil, err
	}
	whole := new(report.Report)
	for _, part := range parts {
		whole.CutShort = whole.CutShort || part.Report.CutShort
		whole.Errors = append(whole.Errors, part.Report.Errors...)
		whole.Functions = append(whole.Functions, part.Report.Functions...)
	}
	whole.Normalize()
	// Each shard that needs a broken package reports it.
	whole.Errors = slices.Compact(whole.Errors)
	return whole, nil
}

// checkShards makes sure that a lost or stale shard cannot pass for a clean run.
func checkShards(parts []Part) error {
	first := parts[0]
	want := first.Report.Shard
	seen := map[int]string{}
	for _, part := range parts {
		shard := part.Report.Shard
		switch {
		case shard == nil && want == nil:
			continue
		case shard == nil || want == nil || shard.Count != want.Count || shard.Run != want.Run:
			return fmt.Errorf("%s and %s are not shards of one run: inputs, flags and the release of pincer must agree", first.Name, part.Name)
		case seen[shard.Index] != "":
			return fmt.Errorf("%s and %s are both shard %d/%d", seen[shard.Index], part.Name, shard.Index, shard.Count)
		}
		seen[shard.Index] = part.Name
	}
	for i := 1; want != nil && i <= want.Count; i++ {
		if seen[i] == "" {
			return fmt.Errorf("shard %d/%d is missing", i, want.Count)
		}
	}
	return nil
}
