package reportfile

import (
	"crypto/sha256"
	"encoding/binary"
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
	whole := &report.Report{Generation: parts[0].Report.Generation}
	for _, part := range parts {
		whole.Generation = min(whole.Generation, part.Report.Generation)
		whole.Warnings = append(whole.Warnings, part.Report.Warnings...)
		whole.CutShort = whole.CutShort || part.Report.CutShort
		whole.Errors = append(whole.Errors, part.Report.Errors...)
		whole.Functions = append(whole.Functions, part.Report.Functions...)
	}
	whole.Scope = commonScope(parts)
	whole.Normalize()
	// Each shard that needs a broken package reports it.
	whole.Errors, whole.Warnings = slices.Compact(whole.Errors), slices.Compact(whole.Warnings)
	return whole, nil
}

// commonScope returns all files of the parts, with the kinds that were decided in all of them.
func commonScope(parts []Part) *report.Scope {
	whole := &report.Scope{Kinds: report.Kinds()}
	for _, part := range parts {
		scope := part.Report.Scope
		if scope == nil {
			return nil
		}
		whole.Kinds = slices.DeleteFunc(whole.Kinds, func(kind report.Kind) bool { return !slices.Contains(scope.Kinds, kind) })
		whole.Files = append(whole.Files, scope.Files...)
	}
	return whole
}

// Owns reports whether the function or package of this name is the shard's to
// report. It depends on the name alone, so that shards need not talk to each
// other and a change to the input moves nothing else.
func Owns(shard report.Shard, name string) bool {
	if shard.Count < 1 {
		return true
	}
	sum := sha256.Sum256([]byte(name))
	return binary.BigEndian.Uint64(sum[:])%uint64(shard.Count) == uint64(shard.Index-1)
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
		case shard != nil && want != nil && shard.Input != want.Input && shard.Input != "" && want.Input != "":
			return fmt.Errorf("%s and %s are not shards of one run: they analyzed different sources, or for different targets", first.Name, part.Name)
		case shard == nil || want == nil || shard.Count != want.Count || shard.Run != want.Run || shard.Input != want.Input:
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
