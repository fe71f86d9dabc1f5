package checkkind_test

import (
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/report"
)

func TestRowsAreComplete(t *testing.T) {
	for _, kind := range checkkind.All[checkkind.Kind]() {
		d := kind.Definition()
		if d.Kind != kind || slices.Contains([]string{d.Goal, d.Failure, d.Title, d.Description, d.Advice}, "") {
			t.Errorf("%s has the row %+v", kind, d)
		}
	}
}

func TestPublicNames(t *testing.T) {
	defaults := []report.Kind{report.Assert, report.Panic, report.Overflow, report.Division, report.Shift, report.Index, report.Conversion}
	decided := checkkind.Decided[report.Kind](nil)
	for _, kind := range defaults {
		if !slices.Contains(decided, kind) {
			t.Errorf("%s is not decided by default", kind)
		}
	}
	if slices.Contains(decided, report.Termination) || !slices.Contains(report.Kinds(), report.Termination) {
		t.Errorf("termination must be a kind, but no default: %v", decided)
	}
}
