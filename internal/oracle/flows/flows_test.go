package flows_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/memory/pointsto"
	"github.com/pincer/pincer/internal/oracle/caudit"
	"github.com/pincer/pincer/internal/oracle/flows"
	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

var drivers = flag.String("stb", "sprintf", "the drivers of package caudit to run, as a pattern")

// claims are what points-to says of the accesses and calls at each position.
type claims struct {
	*pointsto.Result
	reads, writes map[report.Position][]access
	callees       map[report.Position]cfg.Targets
}

type access struct {
	targets pointsto.Set
	*cfg.Access
}

func claimsOf(p *cfg.Program, withFiles bool) claims {
	c := claims{pointsto.Analyze(p, func(*cfg.Function, int) bool { return true }), map[report.Position][]access{}, map[report.Position][]access{}, map[report.Position]cfg.Targets{}}
	for _, f := range p.Functions {
		sets := c.Original(f)
		for v, in := range f.Instrs {
			if in.Pos == nil {
				continue
			}
			at := report.Position{Line: int(in.Pos.Line), Column: int(in.Pos.Column)}
			if withFiles {
				at.File = in.Pos.File
			}
			switch in.Op {
			case cfg.OpRead:
				c.reads[at] = append(c.reads[at], access{sets[in.Args[0]], in.Access})
			case cfg.OpWrite:
				c.writes[at] = append(c.writes[at], access{sets[in.Args[0]], in.Access})
			case cfg.OpCallPointer:
				old, more := c.callees[at], c.Targets(f, cfg.Value(v))
				c.callees[at] = cfg.Targets{Functions: slices.Concat(old.Functions, more.Functions), Others: old.Others || more.Others}
			}
		}
	}
	return c
}

func (c claims) allows(flow flows.Flow) bool {
	return slices.ContainsFunc(c.writes[flow.Store], func(w access) bool {
		return slices.ContainsFunc(c.reads[flow.Load], func(r access) bool { return w.Meets(r.Tag) && c.Overlap(w.targets, w.Size, r.targets, r.Size) })
	})
}

// judge fails the test for each flow that points-to denies, and returns those that it has a claim about.
func (c claims) judge(t *testing.T, all []flows.Flow) (judged []flows.Flow) {
	t.Helper()
	for _, flow := range all {
		// Floating point and the fields of plain locals are no reads and writes.
		if c.writes[flow.Store] == nil || c.reads[flow.Load] == nil {
			continue
		}
		if judged = append(judged, flow); !c.allows(flow) {
			t.Errorf("the load at %v, of %v, has read the store at %v, to %v", flow.Load, c.reads[flow.Load], flow.Store, c.writes[flow.Store])
		}
	}
	t.Logf("%d flows, %d of them judged", len(all), len(judged))
	return judged
}

// audit fails the test for each flow and call that points-to denies, and returns those that it has a claim about.
func audit(t *testing.T, file string) (c claims, judged []flows.Flow, calls []flows.Call) {
	t.Helper()
	tools := sanitize.Tools{Clang: testenv.Tool(t, "clang-19"), Symbolizer: testenv.Tool(t, "llvm-symbolizer-19")}
	dir := workdir.Dir(t.TempDir())
	file, err := filepath.Abs(file)
	if err != nil {
		t.Fatal(err)
	}
	input, err := caudit.Audit{Tools: tools, Dir: dir}.Prepare(t.Context(), `-DFONT="/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"`, file)
	if err != nil {
		t.Fatal(err)
	}
	ir, err := os.ReadFile(dir.Path(input))
	if err != nil {
		t.Fatal(err)
	}
	outside, _ := filepath.Glob(filepath.Join(filepath.Dir(file), "outside", filepath.Base(file)))
	all, calls, err := flows.Observe(t.Context(), sanitize.Program{Tools: tools, Dir: dir}, string(ir), outside...)
	if err != nil {
		t.Fatal(err)
	}
	entry := "main"
	if outside != nil {
		entry = "" // that file calls functions by their names
	}
	p, err := llvm.Lower([]llvm.Source{{Name: "expanded.ll", Text: ir}}, llvm.Options{Entry: entry})
	if err != nil {
		t.Fatal(err)
	}
	c = claimsOf(p, false)
	for _, call := range calls {
		targets, known := c.callees[call.At]
		if known && !targets.Others && !slices.ContainsFunc(targets.Functions, func(f *cfg.Function) bool { return f.Name == call.Callee }) {
			t.Errorf("the call at %v has run %s", call.At, call.Callee)
		}
	}
	t.Logf("%d calls", len(calls))
	return c, c.judge(t, all), calls
}

func TestJustTheRealFlowsAreSeen(t *testing.T) {
	c, judged, calls := audit(t, "testdata/aliases.c")

	if len(judged) != 1 || len(calls) != 1 || calls[0].Callee != "first" {
		t.Fatalf("the run has had %v and %v", judged, calls)
	}
	unread := report.Position{Line: judged[0].Store.Line + 1, Column: judged[0].Store.Column + len("un")}
	if c.writes[unread] == nil || c.allows(flows.Flow{Store: unread, Load: judged[0].Load}) {
		t.Error("a flow from the other store would not be a finding")
	}
}

func TestStb(t *testing.T) {
	testenv.File(t, "/usr/include/stb/stb_sprintf.h")
	files, err := filepath.Glob("../caudit/testdata/stb/" + *drivers + ".c")
	if err != nil || files == nil {
		t.Fatal("no driver matches", err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			if _, judged, _ := audit(t, file); len(judged) < 20 {
				t.Error("the runs show too little")
			}
		})
	}
}
