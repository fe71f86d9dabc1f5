package sanitize_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

const subject = `#include <assert.h>
#include <string.h>
void oracle_run(int count, void (*work)(int run));
int a[4], *p = a, *null, big = 2147483647, zero;
static void work(int run) {
  if (run == 0) assert(zero);
  if (run == 1) big + 1;
  if (run == 2) big << 1;
  if (run == 3) 1u << big;
  if (run == 4) 1 / zero;
  if (run == 5) p[4] = 0;
  if (run == 6) a[zero + 4] = 0;
  if (run == 7) memset(p, 0, zero + 17);
  if (run == 8) *null = 0;
}
int main(void) { oracle_run(10, work); }
`

func failure(kind report.Kind, line, column int) sanitize.Failure {
	return sanitize.Failure{Kind: kind, Position: report.Position{File: "subject.c", Line: line, Column: column}}
}

func TestEachRunEndsAtItsFailure(t *testing.T) {
	tools := sanitize.Tools{Clang: testenv.Tool(t, "clang-19"), Symbolizer: testenv.Tool(t, "llvm-symbolizer-19")}
	p := sanitize.Program{Tools: tools, Dir: workdir.Dir(t.TempDir()), Subject: "subject.c"}
	if err := p.Dir.Write(map[string]string{"subject.c": subject}); err != nil {
		t.Fatal(err)
	}
	if err := p.Link(t.Context(), "-g", sanitize.Address, sanitize.Undefined, "subject.c"); err != nil {
		t.Fatal(err)
	}
	_, got, err := p.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	subscript := failure(report.Index, 12, 17)
	subscript.Subscript = true
	want := map[int]sanitize.Failure{
		0: failure(report.Assert, 6, 17), 1: failure(report.Overflow, 7, 21), 2: failure(report.Overflow, 8, 21),
		3: failure(report.Shift, 9, 20), 4: failure(report.Division, 10, 19), 5: failure(report.Index, 11, 22),
		6: subscript, 7: failure(report.Index, 13, 17), 8: got[8],
	}
	if diff := cmp.Diff(want, got); diff != "" || got[8].Kind != sanitize.Other {
		t.Errorf("the last failure is %v; want - got +:\n%s", got[8], diff)
	}
}

func TestAFailureDisprovesOnlyWhatMustHaveFailed(t *testing.T) {
	check := func(line, column int, verdict report.Verdict) report.Check {
		return report.Check{Kind: report.Index, Position: report.Position{File: "subject.c", Line: line, Column: column}, Verdict: verdict}
	}
	r := &report.Report{Functions: []report.Function{{Checks: []report.Check{
		check(1, 1, report.Proved), check(1, 5, report.Unknown), check(2, 1, report.Proved), check(2, 5, report.Proved),
	}}}}
	for f, want := range map[sanitize.Failure]int{
		failure(report.Index, 1, 1): 1, failure(report.Index, 1, 5): 0, failure(report.Index, 1, 0): 0,
		failure(report.Index, 2, 0): 2, failure(report.Index, 2, 9): 0, failure(report.Shift, 1, 1): 0,
	} {
		if got := f.Disproves(r); len(got) != want {
			t.Errorf("%s at %v disproves %v, want %d checks", f.Kind, f.Position, got, want)
		}
	}
}
